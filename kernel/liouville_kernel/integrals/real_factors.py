"""Factors of degree one and two by radicals, for the polynomials where radicals stay short.

A polynomial is the list of its constant coefficients, lowest first.
"""

from math import comb
from typing import Final

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients, from_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import any_root, cosine, exact_square_root, scratch_variable
from liouville_kernel.fields.signs import known_sign, likely_sign

Dense = list[Element]
_BINOMIAL_DEGREES: Final = (3, 4, 5, 6, 8)


def real_factors(field: Field, polynomial: Dense) -> list[Dense] | None:
    """Monic factors of a squarefree polynomial, real where signs allow; None if they would be long."""
    n = len(polynomial) - 1
    if n > max(_BINOMIAL_DEGREES):
        return None
    inverse = polynomial[-1].inverse()
    monic = [c * inverse for c in polynomial]
    if n <= 2:
        return [monic]
    if not monic[-2]:
        return _depressed_factors(field, monic)
    centre = monic[-2] / n
    factors = _depressed_factors(field, _shift(monic, -centre))
    return factors and [_shift(factor, centre) for factor in factors]


def _shift(polynomial: Dense, by: Element) -> Dense:
    """p(z + by)."""
    size = len(polynomial)
    return [by.ring.sum([polynomial[j] * by ** (j - k) * comb(j, k) for j in range(k, size)]) for k in range(size)]


def _depressed_factors(field: Field, p: Dense) -> list[Dense] | None:
    n = len(p) - 1
    if not any(p[1:-1]):
        return _binomial_factors(field, -p[0], n) if n in _BINOMIAL_DEGREES else None
    if n != 4:
        return None
    return _quartic_factors(field, *p[:3]) if p[1] else _biquadratic_factors(field, p[2], p[0])


def _binomial_factors(field: Field, c: Element, n: int) -> list[Dense]:
    """z**n - c."""
    zero, one = field.ring.zero, field.ring.one
    negative = n % 2 == 0 and likely_sign(field, c) < 0
    radius = any_root(field, -c if negative else c, n)
    square = radius * radius
    factors = [] if negative else [[-radius, one]] if n % 2 else [[-square, zero, one]]
    angles = range(1 if negative else 2, n, 2)
    return factors + [[square, radius * cosine(field, rational(k, 2 * n)) * -2, one] for k in angles]


def _biquadratic_factors(field: Field, b: Element, c: Element) -> list[Dense]:
    """z**4 + b*z**2 + c."""
    zero, one = field.ring.zero, field.ring.one
    discriminant = b * b - c * 4
    root = exact_square_root(c)
    if root is not None and likely_sign(field, root * 2 - b) < 0:
        root = -root if likely_sign(field, root * -2 - b) > 0 else None
    if root is None and known_sign(field, discriminant) < 0:
        root = any_root(field, c, 2)
        root = root * likely_sign(field, root)
    if root is not None:
        middle = any_root(field, root * 2 - b, 2)
        return [[root, middle, one], [root, -middle, one]]
    gap = any_root(field, discriminant, 2)
    return [[(b - gap) / 2, zero, one], [(b + gap) / 2, zero, one]]


def _quartic_factors(field: Field, r: Element, q: Element, p: Element) -> list[Dense] | None:
    """z**4 + p*z**2 + q*z + r, if Descartes' resolvent cubic has a positive root in the field."""
    ring, var = field.ring, scratch_variable(field)
    resolvent = from_coefficients(ring, {3: ring.one, 2: p * 2, 1: p * p - r * 4, 0: -(q * q)}, var)
    for factor in resolvent.factor()[1]:
        if factor.top == var and factor.degree == 1:
            low, high = dense_coefficients(ring.irreducible(factor), var)
            if likely_sign(field, square := -low / high) > 0:
                s = any_root(field, square, 2)
                return [[(p + square - q / s) / 2, s, ring.one], [(p + square + q / s) / 2, -s, ring.one]]
    return None
