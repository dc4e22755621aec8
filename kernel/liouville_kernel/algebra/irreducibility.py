"""Factoring a polynomial that has no content in some variable. Most are irreducible, and that is cheap to prove."""

from math import isqrt
from typing import Final

from flint import fmpz_poly

from liouville_kernel.algebra.flat import Poly, constant, variable
from liouville_kernel.algebra.rationals import Rational

_POINTS: Final = [[Rational(3 + 2 * ((var * step + 1) % 11), 1) for var in range(64)] for step in (3, 7)]


def is_surely_irreducible(coefficients: dict[int, Poly]) -> bool:
    """For integer coefficients with no common factor. Factors would stay factors at a point that keeps the degree."""
    top = max(coefficients)
    if top == 1:
        return True
    numbers = all(c.is_constant() for c in coefficients.values())
    if top > (2 if numbers else 24):
        return False
    for point in _POINTS:
        image = [0] * (top + 1)
        for k, c in coefficients.items():
            image[k] = c.value_at(point).p
        if image[top] and _is_irreducible(image):
            return True
        if numbers:
            break
    return False


def _is_irreducible(dense: list[int]) -> bool:
    if len(dense) == 3:
        discriminant = dense[1] * dense[1] - 4 * dense[0] * dense[2]
        return discriminant < 0 or isqrt(discriminant) ** 2 != discriminant
    factors = fmpz_poly(dense).factor()[1]
    return len(factors) == 1 and bool(factors[0][1] == 1)


def factor_with_flint(poly: Poly) -> list[tuple[Poly, int]]:
    """For coprime integer coefficients and a positive leading one, which the factors then have too."""
    var = poly.mask.bit_length() - 1
    if poly.mask != 1 << var or not poly.den:
        return [(poly.like(factor), int(k)) for factor, k in poly.flint().factor()[1]]
    dense = [0] * (poly.degree(var) + 1)
    for index in range(len(poly)):
        dense[poly.exponent(index, var)] = poly.coefficient(index).p
    factors = fmpz_poly(dense).factor()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return [(poly, 1)]
    found, gen = [], variable(poly.layout, var)
    for factor, k in factors:
        total = constant(poly.layout, 0, 1)
        for c in reversed(factor.coeffs()):
            total = total * gen + constant(poly.layout, int(c), 1)
        found.append((total, int(k)))
    return found
