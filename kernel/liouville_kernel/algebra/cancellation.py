"""That a sum of fractions is zero, shown pole by pole.

The common denominator of 1/((x + a1)*...*(x + an)) and its partial fractions has n! terms when it is multiplied out.
A residue is a product of short factors, and stays one here.
"""

from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree


def cancel_at_each_pole(fractions: list[Element], var: int) -> bool:
    """True only if they add up to zero: each is proper in `var`, with simple poles, and their residues cancel.

    `var` is the greatest variable in them, and is not algebraic.
    """
    residues: dict[Irreducible, list[Element]] = {}
    for fraction in fractions:
        poles = [p for p in fraction.den if p.mask >> var & 1]
        if degree(fraction, var) >= sum([p.poly.degree(var) for p in poles]):
            return False
        for p in poles:
            if fraction.den[p] > 1:
                return False
            residues.setdefault(p, []).append(fraction)
    return all(not group[0].ring.sum([_residue(each, p) for each in group]) for p, group in residues.items())


def _residue(fraction: Element, p: Irreducible) -> Element:
    """p times the fraction, modulo p."""
    ring = fraction.ring
    modulus = Modulus.of(ring, p)
    fixed: Powers = {q: exponent for q, exponent in fraction.den.items() if not q.mask >> p.top & 1}
    found = modulus.reduce(fraction.numerator()) * ring.product(fixed, 1, -1)
    for q in fraction.den:
        if q is not p and q not in fixed:
            found = modulus.reduce(found * modulus.invert(ring.irreducible(q)))
    return found
