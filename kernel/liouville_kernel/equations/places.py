"""The finite places of K(x), for the field K of the constants that occur. Conjugate points make one place."""

from __future__ import annotations

from itertools import count
from math import isqrt

from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element, ZeroDivisorError
from liouville_kernel.algebra.splitting import split, split_irreducible
from liouville_kernel.algebra.univariate import (
    Modulus,
    degree,
    dense_coefficients,
    formal_derivative,
    gcd,
    leading_coefficient,
    monic,
    poles_in,
    without_poles,
)


class Place:
    """An irreducible polynomial. Its residue field holds the values at its roots, as remainders."""

    def __init__(self, poly: Element, var: int) -> None:
        self.poly, self.var = poly, var
        self.modulus = Modulus(poly, var)
        self.degree = self.modulus.degree
        self.slope = formal_derivative(poly, var)

    def leading(self, e: Element) -> tuple[int, Element]:
        """(v, c) with e = c*poly**v + higher powers, for a nonzero e."""
        modulus, poles = self.modulus, poles_in(e, self.var)
        order, value = self._stripped(without_poles(e, poles))
        for p, exponent in poles.items():
            own, rest = self._stripped(e.ring.irreducible(p))
            order -= own * exponent
            value = modulus.reduce(value * modulus.power(modulus.invert(rest), exponent))
        return order, value

    def _stripped(self, poly: Element) -> tuple[int, Element]:
        order = 0
        while True:
            poly, remainder = self.modulus.divide(poly)
            if remainder:
                return order, remainder
            order += 1

    def ratio(self, top: Element, bottom: Element) -> Element:
        return self.modulus.reduce(top * self.modulus.invert(bottom))

    def residue(self, e: Element) -> Element:
        """Where e has at most a simple pole."""
        order, value = self.leading(e)
        return self.ratio(value, self.slope) if order == -1 else e.ring.zero


def places_below(e: Element, var: int, over: int) -> list[Place]:
    """The factors of the denominator over the algebraic constants of `over`. The numerator may cancel some."""
    ring, found = e.ring, []
    for p, exponent in poles_in(e, var).items():
        parts = _known_factors(ring.irreducible(p), var, over) if over and p.degree > 1 else []
        if len(parts) < 2:
            found += split_irreducible(ring, p, over)
            continue
        for part in parts:
            if Modulus(part**exponent, var).reduce(e.numerator()):
                found += split(part, var, over)
    return [Place(factor.numerator(), var) for factor in found]


def _known_factors(poly: Element, var: int, over: int) -> list[Element]:
    """A denominator is often the norm of what was inverted. Dividing by that is far quicker than factoring."""
    ring, found = poly.ring, []
    for p in list(ring.inverted):
        if p.top == var and not p.mask & ring.algebraic & ~over and p.degree < degree(poly, var):
            factor = monic(ring.irreducible(p), var).numerator()
            quotient, remainder = Modulus(factor, var).divide(poly)
            if not remainder:
                found.append(factor)
                poly = quotient.numerator()
    return [*found, poly]


def at_infinity(e: Element, var: int) -> tuple[int, Element]:
    """(n, c) with e = c*x**n + lower powers, for a nonzero e."""
    poles = poles_in(e, var)
    top = without_poles(e, poles)
    power, value = degree(top, var), leading_coefficient(top, var)
    for p, exponent in poles.items():
        power -= p.degree * exponent
        value = value / leading_coefficient(e.ring.irreducible(p), var) ** exponent
    return power, value


def rational_root(square: Element) -> Rational | None:
    """The non-negative rational number with this square, if there is one."""
    if not square.is_number or square.value < 0:
        return None
    value = square.value
    top, bottom = isqrt(value.p), isqrt(value.q)
    return rational(top, bottom) if top * top == value.p and bottom * bottom == value.q else None


def square_root(square: Element, place: Place | None, over: int) -> Element | None:
    """A root in the residue field of the place, or in K without one. None is a proof that there is none."""
    ring = square.ring
    if not square:
        return square
    if square.mask & ring.reducible:  # K is then no field, and nothing is proved over it
        return None
    if square.is_constant:
        root = _constant_root(square, over)
        if root is not None or place is None or place.degree % 2:  # a field of odd degree has no quadratic subfield
            return root
    assert place is not None
    if not over and not _has_square_norm(square, place):
        return None
    # Trager: where the norm of (T - shift*x)**2 - square is squarefree, its factors are the norms of the factors.
    x, unknown = ring.variable(place.var), ring.variable(0)
    for shift in count():
        norm = ring.polynomial(place.poly.num.resultant(((unknown - x * shift) ** 2 - square).num, place.var))
        factors = _distinct_factors(norm, over)
        if factors is not None:
            return None if len(factors) == 1 else _root_of_factor(factors[0], x * shift, square, place)
        if shift > 2 * place.degree**2:  # each pair of roots of the norm meets for one shift at most
            break
    raise ZeroDivisorError


def _has_square_norm(e: Element, place: Place) -> bool:
    """The product of its conjugates is the resultant, over powers of the leading coefficient and the denominator."""
    ring, var = e.ring, place.var
    resultant = ring.polynomial(place.poly.num.resultant(e.num, var))
    scale = leading_coefficient(place.poly, var) ** (degree(e, var) % 2) * e.denominator() ** (place.degree % 2)
    return _constant_root(resultant * scale, 0) is not None


def _constant_root(square: Element, over: int) -> Element | None:
    ring = square.ring
    if not square.mask & ring.algebraic:
        unit, powers = square.factor()
        outside = rational_root(ring.number(unit))
        if outside is not None and not any(exponent % 2 for exponent in powers.values()):
            return ring.product({p: exponent // 2 for p, exponent in powers.items()}, outside)
        if not over:
            return None
    factors = split((ring.variable(0) ** 2 - square).numerator(), 0, over)
    return None if len(factors) == 1 else dense_coefficients(factors[0], 0)[0]


def _distinct_factors(poly: Element, over: int) -> list[Element] | None:
    """Of a polynomial in variable 0; None unless it is squarefree."""
    if over:
        return None if gcd(poly, formal_derivative(poly, 0), 0).has(0) else split(monic(poly, 0).numerator(), 0, over)
    powers = {p: exponent for p, exponent in poly.factor()[1].items() if p.mask & 1}
    return None if max(powers.values()) > 1 else [poly.ring.irreducible(p) for p in powers]


def _root_of_factor(factor: Element, offset: Element, square: Element, place: Place) -> Element:
    """factor(T + offset) is even + odd*T modulo T**2 - square, and vanishes at one of the two roots."""
    modulus = place.modulus
    even = odd = square.ring.zero
    for c in dense_coefficients(factor, 0)[::-1]:
        even, odd = modulus.reduce(even * offset + odd * square + c), modulus.reduce(odd * offset + even)
    root = place.ratio(even, odd)
    if modulus.reduce(root * root - square):
        raise ZeroDivisorError
    return root
