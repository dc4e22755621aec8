"""Fraction-free remainder sequences of flat polynomials in one chosen variable (Bronstein, section 1.5)."""

from collections.abc import Iterator

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Space


class Remainder:
    """poly = cofactor * a, modulo the modulus."""

    def __init__(self, degree: int, poly: Poly, cofactor: Poly) -> None:
        self.degree, self.poly, self.cofactor = degree, poly, cofactor


def _pseudo_divide(space: Space, a: Poly, b: Poly, var: int) -> tuple[Poly, Poly, Poly]:
    """(m, q, r) with m*a = q*b + r and m = lc(b)**(deg a - deg b + 1)."""
    degree, lead = b.degree(var), b.leading(var)
    steps = a.degree(var) - degree + 1
    multiplier = lead**steps
    if b.exponent(0, var) == degree:  # then division by the leading term is division in `var`
        quotient, remainder = (a * multiplier).divide(b)
        return multiplier, quotient, remainder
    gen, quotient = space.gens[var], space.zero
    for shift in range(steps - 1, -1, -1):
        top = (a // gen ** (degree + shift)) * gen**shift
        quotient, a = quotient * lead + top, a * lead - top * b
    return multiplier, quotient, a


def subresultant_sequence(space: Space, modulus: Poly, a: Poly, var: int) -> Iterator[Remainder]:
    """The nonzero remainders, starting with `a`, whose degree is at most that of the modulus."""
    previous = Remainder(modulus.degree(var), modulus, space.zero)
    current = Remainder(a.degree(var), a, space.one)
    g = h = space.one
    yield current
    while current.degree > 0:
        gap = previous.degree - current.degree
        multiplier, quotient, remainder = _pseudo_divide(space, previous.poly, current.poly, var)
        if not remainder:
            return
        divisor = g * h**gap
        cofactor = (previous.cofactor * multiplier - quotient * current.cofactor) / divisor
        previous, current = current, Remainder(remainder.degree(var), remainder / divisor, cofactor)
        yield current
        g = previous.poly.leading(var)
        if gap:
            h = g**gap / h ** (gap - 1)


def last_remainder(space: Space, modulus: Poly, a: Poly, var: int) -> Remainder:
    """Of degree 0, and then a divisor of the resultant, unless `a` and the modulus share a factor."""
    *_, last = subresultant_sequence(space, modulus, a, var)
    return last
