"""Hermite reduction, one irreducible pole at a time (Bronstein, section 5.3)."""

from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.sizes import check_series
from liouville_kernel.algebra.univariate import Modulus, highest
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind


class HermiteParts:
    """f = D(sum of `integrated`) + the sum of simple[p]/p + polynomial + special.

    The poles of `special` are those of the generator's own derivative: t for an exponential, t**2 + 1 for a tangent.
    """

    def __init__(
        self, integrated: list[Element], simple: dict[Irreducible, Element], polynomial: Element, special: Element
    ) -> None:
        self.integrated, self.simple, self.polynomial, self.special = integrated, simple, polynomial, special


def is_special(p: Irreducible, t: Generator) -> bool:
    """Whether p divides D(p)."""
    if t.kind is Kind.EXPONENTIAL:
        return p.is_variable
    return t.kind is Kind.TANGENT and p.mask == 1 << t.var and not (1 + t.element**2 * t.sign).num % p.poly


def hermite_reduce(field: Field, f: Element, t: Generator) -> HermiteParts:
    ring = field.ring
    fractions = partial_fractions(f, t.var)
    integrated: list[Element] = []
    simple, polynomial, special = {}, [fractions.polynomial], []
    for p, digits in fractions.poles.items():
        if is_special(p, t):
            special += [digit * ring.product({p: -order}) for order, digit in digits.items()]
            continue
        modulus = Modulus.of(ring, p)
        quotient, remainder = modulus.divide(_lower_order(field, p, modulus, digits, integrated))
        polynomial.append(quotient)
        if remainder:
            simple[p] = remainder
    return HermiteParts(integrated, simple, ring.sum(polynomial), ring.sum(special))


def _lower_order(
    field: Field, p: Irreducible, modulus: Modulus, digits: dict[int, Element], integrated: list[Element]
) -> Element:
    """The numerator of the simple pole that is left: D(b/p**k) = D(b)/p**k - k*b*D(p)/p**(k + 1)."""
    ring, top = field.ring, highest(digits)
    a = digits[top]
    if top == 1:
        return a
    slope = field.derivative(modulus.divisor)
    inverse: Element | None = None
    k = top
    while (k := k - 1 if a else max([j for j in digits if j < k], default=0)) > 0:
        if a:
            b = modulus.small_ratio(a, slope) if inverse is None else None
            if b is None:
                inverse = inverse or modulus.invert(slope)
                b = modulus.reduce(a * inverse)
            b = b / -k
            integrated.append(b * ring.product({p: -k}))
            if not len(integrated) & 255:
                check_series(len(integrated), b.num.bytes())
            a = modulus.quotient(a + b * slope * k) - field.derivative(b)
        if k in digits:
            a = a + digits[k]
    return a
