"""Elements seen as polynomials in one variable over the field of all the lesser ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, NamedTuple

from liouville_kernel.algebra.caches import Cache
from liouville_kernel.algebra.dense import invert_over_rationals, small_quotient
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import ANY, Element, Ring, ZeroDivisorError
from liouville_kernel.algebra.sizes import check_dense_degree
from liouville_kernel.algebra.subresultants import last_remainder

_HIGH_DEGREE: Final = 30
_INVERSES: Final[Cache[tuple[Poly, Powers]]] = Cache("bezout", 4_000_000)


def degree(e: Element, var: int) -> int:
    """The degree of the numerator; -1 for zero."""
    if not e.bound >> var & 1:
        return 0 if e.num else -1
    return e.num.degree(var)


def coefficients(e: Element, var: int) -> dict[int, Element]:
    """The nonzero coefficients of a Laurent polynomial in `var`, highest first."""
    ring, den, shift = e.ring, e.den, 0
    if not e.mask >> var & 1:
        return {0: e} if e.num else {}
    if (gen := ring.space.variables[var]) in den:
        shift = den[gen]
        den = {p: exponent for p, exponent in den.items() if p is not gen}
    bound = e.bound & ~(1 << var)
    return {k - shift: ring.fraction(c, den, bound) for k, c in e.num.coefficients(var).items()}


def highest(terms: dict[int, Element]) -> int:
    """The greatest key; 0 if there is none. Compiled, this is far quicker than `max`."""
    found, first = 0, True
    for k in terms:
        if first or k > found:
            found, first = k, False
    return found


def dense_coefficients(e: Element, var: int) -> list[Element]:
    """The coefficients of a polynomial in `var`, lowest first."""
    found = coefficients(e, var)
    check_dense_degree(highest(found))
    return [found.get(k, e.ring.zero) for k in range(highest(found) + 1)] if found else []


def from_coefficients(ring: Ring, terms: dict[int, Element], var: int) -> Element:
    gen = ring.variable(var)
    return ring.sum([c * gen**k if k else c for k, c in terms.items()])


def reverse(e: Element, var: int, length: int) -> Element:
    """x**length * e(1/x)."""
    return from_coefficients(e.ring, {length - k: c for k, c in coefficients(e, var).items()}, var)


def horner(terms: Sequence[Element], at: Element) -> Element:
    """The polynomial with these coefficients, lowest first, at a point."""
    total = at.ring.zero
    for c in reversed(terms):
        total = total * at + c
    return total


def leading_coefficient(e: Element, var: int) -> Element:
    ring = e.ring
    return ring.fraction(e.num and e.num.leading(var), e.den, e.bound & ~(1 << var))


def monic(e: Element, var: int) -> Element:
    whole = e.numerator()
    return whole / leading_coefficient(whole, var)


def formal_derivative(e: Element, var: int) -> Element:
    """d/d var of a polynomial in `var`."""
    return e.ring.fraction(e.num.derivative(var), e.den, e.bound)


def components(e: Element, mask: int) -> list[tuple[Element, Element]]:
    """Pairs (monomial, coefficient) that sum to e, for variables that the denominator lacks."""
    ring = e.ring
    parts = [(ring.space.one, e.num)]
    for var in range(ring.space.size):
        if (mask & e.mask) >> var & 1:
            gen = ring.space.gens[var]
            parts = [(m * gen**k, c) for m, part in parts for k, c in part.coefficients(var).items()]
    return [(Element(ring, m, {}, mask & e.mask), ring.fraction(c, e.den, e.bound & ~mask)) for m, c in parts]


class Modulus:
    """Division by a polynomial in `var`, its greatest variable. Dividends are polynomials in `var` too."""

    def __init__(self, divisor: Element, var: int) -> None:
        self.divisor, self.var, self.ring = divisor, var, divisor.ring
        self.degree = degree(divisor, var)
        self._lead = leading_coefficient(divisor.numerator(), var)
        self._lead_inverse = None if self._lead.is_number else self._lead.inverse()

    @classmethod
    def of(cls, ring: Ring, p: Irreducible) -> Modulus:
        modulus = ring.moduli.get(p)
        if modulus is None:
            modulus = ring.moduli[p] = cls(ring.irreducible(p), p.top)
        return modulus

    def _pseudo_divide(self, e: Element, steps: int) -> tuple[Poly, Poly]:
        num = e.num if self._lead_inverse is None else e.num * self._lead.num**steps
        return num.divide(self.divisor.num)

    def _rescale(self, poly: Poly, e: Element, steps: int) -> Element:
        ring, bound = self.ring, e.bound | self.divisor.bound
        if self.divisor.mask & ring.algebraic:
            poly, bound = ring.reduce(poly), ANY
        result = ring.fraction(poly, e.den, bound)
        return result if self._lead_inverse is None else result * self._lead_inverse**steps

    def divide(self, e: Element) -> tuple[Element, Element]:
        """The quotient and the remainder."""
        steps = degree(e, self.var) - self.degree + 1
        if steps <= 0:
            return self.ring.zero, e
        upper, lower = self._pseudo_divide(e, steps)
        quotient = self._rescale(upper, e, steps)
        return quotient * self.divisor.denominator() if self.divisor.den else quotient, self._rescale(lower, e, steps)

    def quotient(self, e: Element) -> Element:
        steps = degree(e, self.var) - self.degree + 1
        if steps <= 0:
            return self.ring.zero
        quotient = self._rescale(self._pseudo_divide(e, steps)[0], e, steps)
        return quotient * self.divisor.denominator() if self.divisor.den else quotient

    def reduce(self, e: Element) -> Element:
        steps = degree(e, self.var) - self.degree + 1
        return self._rescale(self._pseudo_divide(e, steps)[1], e, steps) if steps > 0 else e

    def power(self, e: Element, exponent: int) -> Element:
        if exponent == 1:
            return e
        half = self.power(e, exponent >> 1)
        return self.reduce(half * half * e if exponent & 1 else half * half)

    def invert(self, e: Element) -> Element:
        """The Bézout inverse: s with s*e = 1 modulo the divisor."""
        ring, e = self.ring, self.reduce(e)
        if not e:
            raise ZeroDivisorError
        if not e.has(self.var):
            return e.inverse()
        if (e.mask | self.divisor.mask) & ring.algebraic:
            return self._invert_numerator(e) * e.denominator()
        key = self.var, e.num, self.divisor.num
        known = _INVERSES.get(key)
        if known is None:
            inverse = self._invert_numerator(e)
            known = inverse.num, inverse.den
            _INVERSES.put(key, known, e.num.bytes() + self.divisor.num.bytes() + 2 * inverse.num.bytes())
        return Element(ring, known[0], known[1], ANY) * e.denominator()

    def small_ratio(self, a: Element, b: Element) -> Element | None:
        """a/b modulo a divisor of high degree over Q, where it can be had without the inverse of b."""
        if self.degree < _HIGH_DEGREE or a.mask | b.mask | self.divisor.mask != 1 << self.var or a.den or b.den:
            return None
        found = small_quotient(self.ring.space, a.num, b.num, self.divisor.num, self.var)
        return None if found is None else self.ring.polynomial(found)

    def _invert_numerator(self, e: Element) -> Element:
        ring = self.ring
        if self.degree > 4 and e.numerator().mask | self.divisor.numerator().mask == 1 << self.var:
            return ring.polynomial(invert_over_rationals(ring.space, e.num, self.divisor.num, self.var))
        last = last_remainder(ring.space, self.divisor.num, e.num, self.var)
        resultant = ring.polynomial(last.poly)
        if last.degree or not resultant:
            raise ZeroDivisorError
        return ring.polynomial(last.cofactor) / resultant

    def image(self, e: Element) -> Element:
        """The class of a fraction whose denominator is coprime to the divisor."""
        ring = self.ring
        poles = {p: exponent for p, exponent in e.den.items() if p.mask >> self.var & 1}
        result = self.reduce(without_poles(e, poles))
        for p, exponent in poles.items():
            result = self.reduce(result * self.power(self.invert(ring.irreducible(p)), exponent))
        return result


def without_poles(e: Element, poles: Powers) -> Element:
    """e times some of the factors of its denominator."""
    return Element(e.ring, e.num, {p: exponent for p, exponent in e.den.items() if p not in poles}, e.bound)


def poles_in(e: Element, var: int) -> Powers:
    """The factors of the denominator that hold `var`."""
    return {p: exponent for p, exponent in e.den.items() if p.mask >> var & 1}


def gcd(a: Element, b: Element, var: int) -> Element:
    """The monic gcd, by Euclid: for coefficients with algebraic variables, where FLINT's does not apply."""
    while b:
        if not b.has(var):
            return a.ring.one
        b = monic(b, var)
        a, b = b, Modulus(b, var).reduce(a)
    return monic(a, var)


class Bezout(NamedTuple):
    """remainder = first*a + second*b."""

    remainder: Element
    first: Element
    second: Element


def extended_euclid(a: Element, b: Element, var: int, stop_degree: int = 0) -> Bezout:
    """The first remainder of degree at most `stop_degree`, or else the gcd."""
    ring = a.ring
    previous, current = Bezout(a, ring.one, ring.zero), Bezout(b, ring.zero, ring.one)
    while degree(current.remainder, var) > stop_degree:
        quotient, remainder = Modulus(current.remainder, var).divide(previous.remainder)
        if not remainder:
            break
        following = Bezout(
            remainder, previous.first - quotient * current.first, previous.second - quotient * current.second
        )
        previous, current = current, following
    return current
