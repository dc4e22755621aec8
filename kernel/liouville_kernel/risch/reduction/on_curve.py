"""Hermite reduction on the curve z**n = radicand(x) (Trager, chapter 4).

With r the product of the branch polynomials, D(q*z) = (r*D(q) + s*q) * z/r for a polynomial s. That operator removes
every pole at a branch point, all but the simple ones elsewhere, and the powers of x from deg(r) - 1 up.
"""

from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, degree, from_coefficients, highest, poles_in
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field


class Reduced:
    """g*z = D(integrated*z) + (polynomial + the sum of simple[p]/p) * z/branch."""

    def __init__(
        self, integrated: Element, polynomial: Element, simple: dict[Irreducible, Element], branch: Element
    ) -> None:
        self.integrated, self.polynomial, self.simple, self.branch = integrated, polynomial, simple, branch

    def remainder(self) -> Element:
        """The coefficient of z in what is left."""
        ring = self.branch.ring
        return ring.sum([self.polynomial, *[a * ring.product({p: -1}) for p, a in self.simple.items()]]) / self.branch


def reduce_on_curve(field: Field, g: Element, curve: Curve) -> Reduced:
    return reduce_with_rate(field, g, field.log_derivative(curve.radicand) / curve.n, curve.x.var)


def reduce_with_rate(field: Field, g: Element, rate: Element, var: int) -> Reduced:
    """For any z with D(z) = rate*z that has no whole exponent at a pole of the rate, nor one below 1 at infinity."""
    ring = field.ring
    r = ring.product(dict.fromkeys(poles_in(rate, var), 1))
    s = rate * r
    fractions = partial_fractions(g * r, var)
    integrated, polynomial, simple = [], [fractions.polynomial], {}
    for p, digits in fractions.poles.items():
        modulus, ramified = Modulus.of(ring, p), p in rate.den
        slope = field.derivative(modulus.divisor)
        cofactor = modulus.quotient(r) if ramified else r
        a = ring.zero
        for order in range(highest(digits), 0 if ramified else 1, -1):
            a = a + digits.get(order, ring.zero)
            if not a:
                continue
            k = order if ramified else order - 1
            lead = s - slope * cofactor * k if ramified else slope * r * -k
            b = modulus.reduce(a * (modulus.invert(lead) if ramified else modulus.invert(slope * r) / -k))
            integrated.append(b * ring.product({p: -k}))
            a = modulus.quotient(a - b * lead) - cofactor * field.derivative(b)
            if not ramified:
                a = a - s * b
        if not ramified:
            a, left = modulus.divide(a + digits.get(1, ring.zero))
            if left:
                simple[p] = left
        polynomial.append(a)
    q, rest = _lower_degree(ring.sum(polynomial), r, s, var)
    return Reduced(ring.sum([*integrated, q]), rest, simple, r)


def _lower_degree(polynomial: Element, r: Element, s: Element, var: int) -> tuple[Element, Element]:
    ring, gap = r.ring, degree(r, var) - 1
    rest, of_r, of_s = coefficients(polynomial, var), coefficients(r, var), coefficients(s, var)
    q = {}
    for j in range(highest(rest) - gap, -1, -1):
        if not rest.get(j + gap):
            continue
        image = {k: of_r.get(k + 1, ring.zero) * j + of_s.get(k, ring.zero) for k in range(-1, gap + 1)}
        c = q[j] = rest.pop(j + gap) / image.pop(gap)
        for k, coefficient in image.items():
            if coefficient:
                rest[j + k] = rest.get(j + k, ring.zero) - c * coefficient
    return from_coefficients(ring, q, var), from_coefficients(ring, {k: c for k, c in rest.items() if c}, var)
