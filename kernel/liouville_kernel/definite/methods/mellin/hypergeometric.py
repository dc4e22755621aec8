"""Hypergeometric series as named functions (DLMF 13.6 and 15.4).

The argument is sign*R**2 for a positive R, so that each formula is real. A series whose parameters differ by integers
from those of a known one comes from it by differentiation (DLMF 13.3 and 15.5; Roach 1996).
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

from liouville_kernel.definite.methods.mellin.gammas import MAX_SHIFT, NoClosedFormError, is_pole, offset, rising
from liouville_kernel.expressions.expanded import as_integer, expanded
from liouville_kernel.expressions.tree import HALF, ONE, PI, TWO, Expr, Sym, add, call, mul, number, sqrt
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.families.hypergeometric_series import name_of
from liouville_kernel.functions.table import function_named
from liouville_protocol.errors import DomainError

R = Sym("root of the argument")
MAX_STEPS = 5
_MOST_LOWER = 2  # a longer series says little more than the integral does
_THREE_HALVES = number(3, 2)


class _Known(NamedTuple):
    parameters: tuple[Expr, ...]  # the upper ones, and the lower one
    value: Expr


def theta(f: Expr) -> Expr:
    """z * df/dz."""
    return expanded(R * differentiate(f, R.name) / 2)


def bessel(kind: str, order: Expr, u: Expr) -> Expr:
    name, order = f"bessel{kind}", expanded(order)
    elementary = function_named(name, 2).in_primitives
    return (elementary and elementary(order, u)) or call(name, order, u)


def upper_gamma(order: Expr, root: Expr) -> Expr:
    """At root**2."""
    order = expanded(order)
    n = as_integer(2 * order)
    if n is None or abs(n) > MAX_SHIFT:
        return call("uppergamma", order, root**2)
    if n in (0, 1):
        return sqrt(PI) * call("erfc", root) if n else -call("Ei", -(root**2))
    if n < 0:
        return (upper_gamma(order + 1, root) - root**n * call("exp", -(root**2))) / order
    return (order - 1) * upper_gamma(order - 1, root) + root ** (n - 2) * call("exp", -(root**2))


def named(upper: list[Expr], lower: list[Expr], sign: int) -> Expr:
    z = sign * R**2
    degree = min((-(as_integer(a) or 0) for a in upper if is_pole(a)), default=MAX_SHIFT + 1)
    if degree <= MAX_SHIFT:
        above, below = (
            [mul(*[rising(a, k) for a in row]) for k in range(degree + 1)] for row in (upper, [*lower, ONE])
        )
        return add(*[above[k] / below[k] * z**k for k in range(degree + 1)])
    for a, c in ((a, c) for a in upper for c in lower):
        if (n := offset(a, c)) is not None and 0 <= n <= MAX_STEPS:
            f = named(without(upper, a), without(lower, c), sign)
            for k in range(n):
                f = f + theta(f) / (c + k)
            return f
    match upper, lower:
        case [], []:
            return call("exp", z)
        case [a], []:
            return (1 - z) ** -a
        case [], [c]:
            return call("gamma", c) * R ** (1 - c) * bessel("i" if sign > 0 else "j", c - 1, 2 * R)
        case [a], [c] if found := _from_nearest([(a, c)], _kummer(a, c, sign), z):
            return found
        case [a, b], [c]:
            return _from_nearest([(a, b, c), (b, a, c)], _gauss(a, b, c, sign), z) or call("hyper", a, b, c, z)
    if len(lower) > _MOST_LOWER:
        raise NoClosedFormError
    return call(name_of(len(upper), len(lower)), *upper, *lower, z)


def without(row: list[Expr], item: Expr) -> list[Expr]:
    index = row.index(item)
    return row[:index] + row[index + 1 :]


def _kummer(a: Expr, c: Expr, sign: int) -> Iterator[_Known]:
    z = sign * R**2
    yield _Known((ONE, TWO), (call("exp", z) - 1) / z)
    yield _Known((HALF, _THREE_HALVES), sqrt(PI) * call("erfi" if sign > 0 else "erf", R) / (2 * R))
    yield _Known((ONE, _THREE_HALVES), sqrt(PI) * call("exp", z) * call("erf" if sign > 0 else "erfi", R) / (2 * R))
    if not is_pole(a + HALF):
        scale = call("gamma", a + HALF) * call("exp", z / 2) * (R / 2) ** (1 - 2 * a)
        yield _Known((a, 2 * a), scale * bessel("i", a - HALF, R**2 / 2))
    if not is_pole(s := a if sign < 0 else c - 1):
        incomplete = s * R ** (-2 * s) * (call("gamma", s) - upper_gamma(s, R))
        yield _Known((a, a + 1), incomplete) if sign < 0 else _Known((ONE, c), call("exp", z) * incomplete)


def _gauss(a: Expr, b: Expr, c: Expr, sign: int) -> Iterator[_Known]:
    z = sign * R**2
    root, h = sqrt(1 - z), "h" * (sign < 0)
    yield _Known((ONE, ONE, TWO), -call("log", 1 - z) / z)
    yield _Known((HALF, ONE, _THREE_HALVES), call("atanh" if sign > 0 else "atan", R) / R)
    yield _Known((HALF, HALF, _THREE_HALVES), call("asin" + h, R) / R)
    yield _Known((ONE, ONE, _THREE_HALVES), call("asin" + h, R) / (R * root))
    yield _Known((HALF, HALF, ONE), 2 * call("elliptic_k", z) / PI)
    yield _Known((-HALF, HALF, ONE), 2 * call("elliptic_e", z) / PI)
    for p, q in permutations((a, b)):
        yield _Known((p, q, q), (1 - z) ** -p)
        yield _Known((p, p + HALF, 2 * p + 1), ((1 + root) / 2) ** (-2 * p))
        yield _Known((p, p + HALF, 2 * p), ((1 + root) / 2) ** (1 - 2 * p) / root)
        yield _Known((p, -p, HALF), call("cos" + h, 2 * p * call("asin" + h, R)))
        if sign > 0:
            yield _Known((p, p + HALF, HALF), ((1 + R) ** (-2 * p) + (1 - R) ** (-2 * p)) / 2)
        else:
            yield _Known((p, p + HALF, HALF), call("cos", 2 * p * call("atan", R)) * (1 - z) ** -p)
        if p == HALF:
            continue
        odd = 1 - 2 * p
        yield _Known((p, 1 - p, _THREE_HALVES), call("sin" + h, odd * call("asin" + h, R)) / (odd * R))
        if sign > 0:
            yield _Known((p, p + HALF, _THREE_HALVES), ((1 + R) ** odd - (1 - R) ** odd) / (2 * odd * R))
        else:
            yield _Known(
                (p, p + HALF, _THREE_HALVES), call("sin", odd * call("atan", R)) * (1 - z) ** (odd / 2) / (odd * R)
            )


def _from_nearest(wanted: list[tuple[Expr, ...]], known: Iterator[_Known], z: Expr) -> Expr | None:
    routes: list[tuple[int, _Known, list[int]]] = []
    for start in known:
        for parameters in wanted:
            steps = [n for pair in zip(parameters, start.parameters, strict=True) if (n := offset(*pair)) is not None]
            if len(steps) == len(parameters) and (length := sum(map(abs, steps))) <= MAX_STEPS:
                routes.append((length, start, steps))
    for _, start, steps in sorted(routes, key=lambda route: route[0]):
        for order in permutations(range(len(steps))):
            with suppress(DomainError):  # a step on this way divides by zero
                return _shifted(start, [(k, 1 if steps[k] > 0 else -1) for k in order for _ in range(abs(steps[k]))], z)
    return None


def _shifted(start: _Known, steps: list[tuple[int, int]], z: Expr) -> Expr:
    parameters, f = [expanded(p) for p in start.parameters], start.value
    for index, way in steps:
        *upper, c = parameters
        own, slope, lead = parameters[index], theta(f), 1 - z if len(upper) == 2 else ONE
        if is_pole(c):
            raise DomainError("a pole of the hypergeometric series")
        if (index < len(upper)) == (way > 0):
            f = f + slope / (own if way > 0 else c - 1)
        elif index < len(upper):
            f = f + (lead * slope - mul(*without(upper, own)) * z * f) / expanded(c - own)
        elif len(upper) == 2:
            f = c * (lead * slope / z + expanded(c - add(*upper)) * f) / mul(*[expanded(c - a) for a in upper])
        else:
            f = c * (f - slope / z) / expanded(c - upper[0])
        parameters[index] = own + way
    return f
