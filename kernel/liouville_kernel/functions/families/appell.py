"""Appell's first hypergeometric function of two variables (DLMF 16.13)."""

from liouville_kernel.algebra.balls import NAN, Ball, ball
from liouville_kernel.algebra.euler_integral import euler_integral
from liouville_kernel.expressions.tree import call
from liouville_kernel.functions.record import Function

_MAX_DEGREE = 200


def _degree(a: Ball) -> int | None:
    """n, if a is exactly -n."""
    whole = a.unique_fmpz() if a.is_exact() else None
    return -int(whole) if whole is not None and -_MAX_DEGREE <= whole <= 0 else None


def _polynomial(degree: int, b1: Ball, b2: Ball, c: Ball, x: Ball, y: Ball) -> Ball:
    left, right = [ball(1)], [ball(1)]
    total = weight = ball(1)
    for n in range(1, degree + 1):
        left.append(left[-1] * (b1 + (n - 1)) * x / n)
        right.append(right[-1] * (b2 + (n - 1)) * y / n)
        weight = weight * (n - 1 - degree) / (c + (n - 1))
        total = total + weight * sum((u * v for u, v in zip(left, reversed(right), strict=True)), ball(0))
    return total


def appell_f1(a: Ball, b1: Ball, b2: Ball, c: Ball, x: Ball, y: Ball) -> Ball:
    """By Euler's integral (DLMF 16.15.1), or as a polynomial where its normalisation fails (16.16.8)."""
    if not (a.is_finite() and c.is_finite()):
        return NAN
    if (degree := _degree(a)) is not None:
        return _polynomial(degree, b1, b2, c, x, y)
    if (degree := _degree(c - a)) is not None:
        return (1 - x) ** -b1 * (1 - y) ** -b2 * _polynomial(degree, b1, b2, c, x / (x - 1), y / (y - 1))
    return c.gamma() * a.rgamma() * (c - a).rgamma() * euler_integral(a, c - a, [(x, -b1), (y, -b2)])


APPELL = Function(
    "appellf1",
    arity=6,
    mathematica="AppellF1",
    derivative=lambda a, b1, b2, c, x, y: a * b2 / c * call("appellf1", a + 1, b1, b2 + 1, c + 1, x, y),
    ball=appell_f1,
    slope=lambda v, a, b1, b2, c, x, y: a * b2 / c * appell_f1(a + 1, b1, b2 + 1, c + 1, x, y),
    partials={
        4: (
            lambda a, b1, b2, c, x, y: a * b1 / c * call("appellf1", a + 1, b1 + 1, b2, c + 1, x, y),
            lambda v, a, b1, b2, c, x, y: a * b1 / c * appell_f1(a + 1, b1 + 1, b2, c + 1, x, y),
        )
    },
)
