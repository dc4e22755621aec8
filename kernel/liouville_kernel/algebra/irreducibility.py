"""Factoring a polynomial that has no content in some variable. Most are irreducible, and that is cheap to prove."""

from math import isqrt
from typing import Final

from flint import fmpz_poly

from liouville_kernel.algebra.flat import Poly, constant, variable
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.sizes import MAX_FACTORED_DEGREE, check_factoring
from liouville_kernel.algebra.small_factors import irreducible_factor, is_small

_PRIMES: Final = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
_LONGEST_ROOT: Final = 12
_POINTS: Final = [[Rational(3 + 2 * ((var * step + 1) % 11), 1) for var in range(64)] for step in (3, 7)]


def is_surely_irreducible(coefficients: dict[int, Poly]) -> bool:
    """For coprime integer coefficients, highest first. Factors would stay factors at a point that keeps the degree."""
    top = next(iter(coefficients))
    if top == 1:
        return True
    numbers = all(c.is_constant() for c in coefficients.values())
    if top > (3 if numbers else 24):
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
    """False proves nothing."""
    if len(dense) == 3:
        discriminant = dense[1] * dense[1] - 4 * dense[0] * dense[2]
        return discriminant < 0 or isqrt(discriminant) ** 2 != discriminant
    if len(dense) == 4:
        return any(dense[3] % prime and not _has_root(dense, prime) for prime in _PRIMES)
    factors = fmpz_poly(dense).factor()[1]
    return len(factors) == 1 and bool(factors[0][1] == 1)


def _has_root(cubic: list[int], prime: int) -> bool:
    d, c, b, a = cubic[0] % prime, cubic[1] % prime, cubic[2] % prime, cubic[3] % prime
    return any((((a * x + b) * x + c) * x + d) % prime == 0 for x in range(prime))


def linear_factor(coefficients: dict[int, Poly], var: int) -> Poly | None:
    """A multiple of a factor of a quadratic in `var`, if its discriminant is a square."""
    a = coefficients[2]
    b = coefficients.get(1, constant(a.layout, 0, 1))
    root = _square_root(b * b - (a * coefficients[0]).times(4))
    return None if root is None else (a * variable(a.layout, var)).times(2) + b + root


def _square_root(square: Poly) -> Poly | None:
    """Term by term, for integer coefficients; it gives up on a long one."""
    if not square:
        return square
    lead, size = square.leading_coefficient().p, square.layout.size
    root = constant(square.layout, isqrt(abs(lead)), 1)
    for var, k in enumerate(square.monomial(0)):
        if k:
            root = root * variable(square.layout, var) ** (k // 2)
    if root.leading_coefficient() ** 2 != lead:
        return None
    double = root.times(2)
    for _ in range(_LONGEST_ROOT):
        rest = square - root * root
        if not rest:
            return root
        term = rest.leading_monomial(size).times(rest.leading_coefficient()).exact_quotient(double)
        if term is None:
            return None
        root = root + term
    return None


def factor_with_flint(poly: Poly) -> list[tuple[Poly, int]]:
    """For coprime integer coefficients and a positive leading one, which the factors then have too."""
    if poly.total_degree() > MAX_FACTORED_DEGREE:
        check_factoring(poly.flint())
    var = poly.mask.bit_length() - 1
    if poly.mask != 1 << var or not poly.den:
        return [(poly.like(factor), int(k)) for factor, k in poly.flint().factor()[1]]
    factors = fmpz_poly(_dense(poly, var)).factor()[1]
    if len(factors) == 1 and factors[0][1] == 1:
        return [(poly, 1)]
    return [(_sparse([int(c) for c in factor.coeffs()], poly, var), int(k)) for factor, k in factors]


def small_factor(poly: Poly, var: int) -> Poly | None:
    """An irreducible factor of such a polynomial in `var` alone, if that is quicker to find without FLINT."""
    if poly.degree(var) > 4 or not is_small(dense := _dense(poly, var)):
        return None
    factor = irreducible_factor(dense)
    return poly if factor is dense else _sparse(factor, poly, var)


def _dense(poly: Poly, var: int) -> list[int]:
    dense = [0] * (poly.degree(var) + 1)
    for index in range(len(poly)):
        dense[poly.exponent(index, var)] = poly.coefficient(index).p
    return dense


def _sparse(dense: list[int], like: Poly, var: int) -> Poly:
    total, gen = constant(like.layout, 0, 1), variable(like.layout, var)
    for c in reversed(dense):
        total = total * gen + constant(like.layout, c, 1)
    return total
