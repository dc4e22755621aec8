"""The functions of Gauss and Appell in ball arithmetic. On a cut, each is its limit from below.

Those that are integrals obey an equation of the first order, which gives their slopes from their values.
"""

from typing import Any

from liouville_kernel.algebra.balls import NAN, Ball, ball, current_precision
from liouville_kernel.algebra.euler_integral import Factor, euler_bound, euler_integral
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import ONE, ZERO, Add, Expr, Mul, Pow
from liouville_kernel.functions.families.interfaces import Place

Jet = tuple[Ball, Ball | None]

_MAX_DEGREE = 200
_MAX_POWER = 4


def _fraction(c: Expr) -> tuple[Expr, Expr]:
    """Numerator and denominator, multiplied out."""
    if type(c) is Pow and (n := as_integer(c.exponent)) is not None and abs(n) <= _MAX_POWER:
        parts = [_fraction(c.base)[:: 1 if n > 0 else -1]] * abs(n)
    elif type(c) is Add or type(c) is Mul:
        parts = [_fraction(arg) for arg in c.args]
    else:
        return c, ONE
    top, bottom = parts[0]
    for p, q in parts[1:]:
        top = times(top, q) + times(p, bottom) if type(c) is Add else times(top, p)
        bottom = times(bottom, q)
    return top, bottom


def is_successor(c: Expr, a: Expr) -> bool:
    """True only if c = a + 1."""
    gap = minus(c, a)
    return gap == ONE or (bool(gap.free) and _fraction(minus(gap, ONE))[0] == ZERO)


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


def _normalisation(a: Ball, c: Ball) -> Ball:
    return c.gamma() * a.rgamma() * (c - a).rgamma()


def appell_f1(a: Ball, b1: Ball, b2: Ball, c: Ball, x: Ball, y: Ball) -> Ball:
    """By Euler's integral (DLMF 16.15.1), or as a polynomial where its normalisation fails (16.16.8)."""
    if not (a.is_finite() and c.is_finite()):
        return NAN
    if (degree := _degree(a)) is not None:
        return _polynomial(degree, b1, b2, c, x, y)
    if (degree := _degree(c - a)) is not None:
        return (1 - x) ** -b1 * (1 - y) ** -b2 * _polynomial(degree, b1, b2, c, x / (x - 1), y / (y - 1))
    return _normalisation(a, c) * euler_integral(a, c - a, [(x, -b1), (y, -b2)])


def gauss_2f1(a: Ball, b: Ball, c: Ball, z: Ball) -> Ball:
    """Arb's transformations fail where inexact parameters differ by an integer. Euler's integral does not."""
    value = z.hypgeom_2f1(a, b, c)
    if value.is_finite() or z.rel_accuracy_bits() < current_precision() // 2:
        return value
    value = appell_f1(b, a, ball(0), c, z, ball(0))
    return value if value.is_finite() else appell_f1(a, b, ball(0), c, z, ball(0))


def _constants(place: Place, trees: tuple[Expr, ...]) -> list[Ball] | None:
    jets = [place.plain_jet(tree) for tree in trees]
    return [value for value, _ in jets] if all(slope is None for _, slope in jets) else None


def _bound(a: Ball, factors: list[Factor]) -> Any:
    """For the lower parameter a + 1."""
    return abs(a) * euler_bound(a, ball(1), factors)


def gauss_jet(place: Place, *args: Expr) -> Jet | None:
    parameters, (z, rate) = _constants(place, args[:3]), place.plain_jet(args[3])
    if parameters is None or rate is None or z.contains(0) or z.contains(1):
        return None
    a, b, c = parameters
    is_integral = is_successor(args[2], args[1])
    if not is_integral and (is_successor(args[2], args[0]) or args[1] == ONE):
        a, b, is_integral = b, a, is_successor(args[2], args[0])
    if not (is_integral or a == 1):
        return None
    value = None
    if place.loose:
        bound = _bound(b, [(z, -a)]) if is_integral else abs(c - 1) * euler_bound(a, c - 1, [(z, -b)])
        value = place.unknown(bound) if bound.is_finite() else None
    if value is None:
        value = gauss_2f1(a, b, c, z)
    if is_integral:
        return value, (value * -1 + (1 - z) ** -a) * (b * rate / z)
    return value, (value * (b * z - c + 1) + (c - 1)) * (rate / (z * (1 - z)))


def appell_jet(place: Place, *args: Expr) -> Jet | None:
    """For c = a + 1, x*F_x + y*F_y = a*((1 - x)**-b1 * (1 - y)**-b2 - F). In an integral, x/y is constant."""
    parameters, (x, dx), (y, dy) = _constants(place, args[:4]), place.plain_jet(args[4]), place.plain_jet(args[5])
    if parameters is None or dx is None or dy is None or y.contains(0) or not is_successor(args[3], args[0]):
        return None
    a, b1, b2, c = parameters
    drift = (dx - x * dy / y) * a * b1 / c
    steeper = _bound(c, [(x, -b1 - 1), (y, -b2)])
    bound = _bound(a, [(x, -b1), (y, -b2)]) if place.loose else NAN
    if bound.is_finite() and steeper.is_finite():
        value, rest = place.unknown(bound), place.unknown(steeper) * drift
    else:
        value, rest = appell_f1(a, b1, b2, c, x, y), appell_f1(c, b1 + 1, b2, c + 1, x, y) * drift
    return value, (value * -1 + (1 - x) ** -b1 * (1 - y) ** -b2) * (a * dy / y) + rest
