"""Where a solution of D(y) + f*y = g can have normal poles, and of what order (Bronstein, sections 6.1 and 7.1).

A pole of order n of y gives D(y) + f*y one of order n + max(1, order of f). The exception is a simple pole of f
whose residue is n: weak normalisation is the search for these.
"""

from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split_irreducible
from liouville_kernel.algebra.univariate import Modulus, poles_in, without_poles
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.risch.reduction.hermite import is_special


def normal_poles(elements: list[Element], t: Generator) -> Powers:
    """The highest order of each normal pole."""
    orders: Powers = {}
    for e in elements:
        for p, order in e.den.items():
            if p.top == t.var and order > orders.get(p, 0) and not is_special(p, t):
                orders[p] = order
    return orders


def denominator_bound(field: Field, f: Element, gs: list[Element], t: Generator) -> Powers:
    """h such that y*h has no normal pole, for every solution y with any constant combination of `gs` on the right."""
    ring = field.ring
    of_f = normal_poles([f], t)
    bound = {p: order - max(1, of_f.get(p, 0)) for p, order in normal_poles(gs, t).items()}
    for p, order in of_f.items():
        factors = split_irreducible(ring, p, f.mask | field.log_derivative_of(p).mask)
        if len(factors) > 1 and p in bound:
            bound[p] += order - 1  # f may have a lower order at one of the factors
        if order == 1 or len(factors) > 1:
            bound[p] = max(bound.get(p, 0), *[_integer_residue(field, f, p, q) for q in factors])
    return {p: order for p, order in bound.items() if order > 0}


def _integer_residue(field: Field, f: Element, p: Irreducible, q: Element) -> int:
    """The residue of f at the factor q of p, if the pole is simple and the residue an integer; else 0."""
    ring, modulus = field.ring, Modulus(q, p.top)
    poles = poles_in(f, p.top)
    top = without_poles(f, poles)
    for _ in range(poles[p] - 1):
        top, remainder = modulus.divide(top)
        if remainder:
            return 0
    bottom = field.derivative(q) * modulus.quotient(ring.irreducible(p)) ** poles[p]
    for other, order in poles.items():
        if other is not p:
            bottom = modulus.reduce(bottom * modulus.power(modulus.reduce(ring.irreducible(other)), order))
    shares = rational_combination(modulus.reduce(top), [modulus.reduce(bottom)])
    return shares[0].p if shares and shares[0].q == 1 else 0
