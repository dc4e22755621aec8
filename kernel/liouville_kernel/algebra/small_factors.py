"""Factors of small integer polynomials of degree 2 to 4, by trying the divisors of their end coefficients."""

from math import isqrt
from typing import Final

_LARGEST_END: Final = 400


def is_small(dense: list[int]) -> bool:
    """Coefficients are lowest first, here and below."""
    return 2 < len(dense) < 6 and 0 < abs(dense[0]) <= _LARGEST_END and 0 < dense[-1] <= _LARGEST_END


def irreducible_factor(dense: list[int]) -> list[int]:
    """Of a primitive polynomial that `is_small`. The factor is primitive, with a positive leading coefficient."""
    leads, ends = _divisors(dense[-1]), _divisors(abs(dense[0]))
    ends += [-end for end in ends]
    # With the least leads first, a root is met in lowest terms before it is in any other.
    for lead in leads:
        for end in ends:
            if _has_root(dense, -end, lead):
                return [end, lead]
    if len(dense) == 5:
        for lead in leads:
            for end in ends:
                if (middle := _middle_coefficient(dense, lead, end)) is not None:
                    return [end, middle, lead]
    return dense


def _divisors(n: int) -> list[int]:
    return [*[d for d in range(1, n // 2 + 1) if n % d == 0], n]


def _has_root(dense: list[int], top: int, bottom: int) -> bool:
    value, scale = 0, 1
    for c in dense:
        value, scale = value * bottom + c * scale, scale * top
    return value == 0


def _middle_coefficient(quartic: list[int], a: int, c: int) -> int | None:
    """b with quartic = (a*x**2 + b*x + c)*(u*x**2 + v*x + w) over the integers."""
    u, w = quartic[4] // a, quartic[0] // c
    product = quartic[2] - a * w - u * c  # b*v; also a*v + u*b and c*v + w*b are coefficients
    determinant, excess = a * w - u * c, a * quartic[1] - c * quartic[3]
    if determinant:
        candidates = [excess // determinant]
    else:
        root = isqrt(max(quartic[3] ** 2 - 4 * u * a * product, 0))
        candidates = [(quartic[3] + root) // (2 * u), (quartic[3] - root) // (2 * u)]
    for b in candidates:
        v = (quartic[3] - u * b) // a
        if a * v + u * b == quartic[3] and b * v == product and c * v + w * b == quartic[1]:
            return b
    return None
