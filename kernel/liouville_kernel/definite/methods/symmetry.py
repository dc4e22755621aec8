"""Changes of variable that map an interval to itself. They are sound only for integrals that converge."""

from collections.abc import Iterator
from typing import NamedTuple

from liouville_kernel.algebra.balls import precision
from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.fourier import harmonics
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.special_values import floor_of
from liouville_kernel.definite.values.trees import as_integer, as_linear, base_and_exponent, constant_factor, minus
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    OO,
    PI,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Sym,
    add,
    call,
    rebuild,
    split_coefficient,
    sqrt,
    substitute,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import differentiate

_MAX_CENTRES = 3
_COFUNCTIONS = {"sin": "cos", "cos": "sin", "tan": "cot", "cot": "tan", "sec": "csc", "csc": "sec"}


class Fold(NamedTuple):
    """The integral of f over an interval is that of `integrand` over `half`."""

    integrand: Expr
    half: Interval
    weights: tuple[Expr, ...]  # simple functions that the integrand may be a constant multiple of


def folds(f: Expr, interval: Interval) -> Iterator[Fold]:
    line, lower, upper = interval.line, interval.lower, interval.upper
    x, constants = line.x, line.constants

    def fold(image: Expr, start: Expr, stop: Expr, direction: int, *weights: Expr) -> Fold:
        other = _with_plain_arguments(substitute(f, {line.variable: image}), line.variable)
        slope = direction * differentiate(image, line.variable)
        return Fold(f + other * slope, Interval(line, start, stop), (1 + slope, *weights))

    if interval.is_finite:
        yield fold(minus(lower + upper, x), lower, interval.centre, -1)
        if any(type(node) is Call and node.name in TRIGONOMETRIC for node in walk(f)):
            yield fold(x + minus(interval.centre, lower), lower, interval.centre, 1)
    if (lower, upper) == (MINUS_OO, OO):
        lines = [found for node in walk(f) if type(node) is Add and (found := as_linear(node, line.variable))]
        centres = [ZERO, *[-a / b for a, b in lines if type(a) is Num and type(b) is Num and b != ZERO]]
        for centre in list(dict.fromkeys(centres))[:_MAX_CENTRES]:
            yield fold(2 * centre - x, centre, OO, -1)
    elif (lower, upper) == (ZERO, OO):
        yield fold(1 / x, ZERO, ONE, -1, 1 / (1 + x**2), 1 / (1 + x) ** 2)
    elif (lower, upper) == (ZERO, ONE):
        yield fold((1 - x) / (1 + x), ZERO, sqrt(ONE + 1) - 1, -1, 1 / (1 + x**2), 1 / (1 + x))
    elif interval.is_finite and constants.ball(lower).real > 0 and not interval.has_parameters:
        product = constants.simplify(lower * upper)
        if type(product) is Num:
            yield fold(product / x, lower, sqrt(product), -1, 1 / x, 1 / (product + x**2))


def _with_plain_arguments(tree: Expr, variable: str) -> Expr:
    """1 - (1 - x) as x and sin(pi/2 - x) as cos(x), so that the two parts of a fold show what they share."""

    def shifted(node: Expr) -> Expr:
        if type(node) is Add and variable in node.free and (own := as_linear(node, variable)):
            return own[0] + own[1] * Sym(variable)
        linear = as_linear(node.args[0], variable) if type(node) is Call and node.name in TRIGONOMETRIC else None
        quarters = linear and as_integer(2 * linear[0] / PI)
        if not linear or quarters is None or linear[1] == ZERO:
            return node
        assert type(node) is Call
        name, sign = node.name, 1
        for _ in range(quarters % 4):
            name, sign = _COFUNCTIONS[name], sign if name in ("sin", "csc") else -sign
        backwards = split_coefficient(linear[1])[0] < 0
        angle = linear[1] * Sym(variable) * (-1 if backwards else 1)
        return call(name, angle) * (-sign if backwards and name not in ("cos", "sec") else sign)

    return transform(tree, shifted)


def as_multiple_of_weight(fold: Fold) -> tuple[Expr, Expr] | None:
    """A weight, and the quotient of the integrand by it, if that seems to be constant."""
    half = fold.half
    for weight in fold.weights:
        quotient = fold.integrand / weight
        with precision(BITS):
            point = half.line.point(half.sample)
            slope, size = point.slope(quotient), abs(point.value(quotient)) + 1
        if slope.contains(0) and abs(slope) < size * 1e-20:
            return weight, quotient
    return None


def whole_periods(f: Expr, interval: Interval) -> tuple[int, Interval, Interval | None] | None:
    """How many periods of f the interval holds, if at least two; the first of them; and what is left over."""
    line, constants = interval.line, interval.line.constants
    found = harmonics(f, line) if interval.is_finite and not interval.has_parameters else None
    if found is None:
        return None
    period, length = 2 * PI / found.frequency, minus(interval.upper, interval.lower)
    if not constants.ball(length / period).real > 1.5:
        return None
    count = floor_of(constants, length / period)
    rest = constants.simplify(interval.upper - count * period)
    first = Interval(line, interval.lower, constants.simplify(interval.lower + period))
    left = Interval(line, interval.lower, rest) if constants.compare(rest, interval.lower) else None
    return (count, first, left) if count > 1 else None


def by_glasser(f: Expr, interval: Interval) -> Expr | None:
    """g/|k|, where f = g(k*x + c - the sum of k*a/(x - b)) with a > 0: over the line both have the same integral."""
    line = interval.line
    if (interval.lower, interval.upper) != (MINUS_OO, OO):
        return None
    for u in dict.fromkeys(node for node in walk(f) if type(node) is Add):
        slope = _glasser_slope(u, interval)
        outer = slope and _replaced(f, u, line.x)
        if slope and outer:
            return outer / (slope * line.constants.sign(slope))
    return None


def _glasser_slope(u: Expr, interval: Interval) -> Expr | None:
    variable, constants = interval.line.variable, interval.line.constants
    line_part = as_linear(add(*[term for term in u.args if as_linear(term, variable)]), variable)
    poles = [constant_factor(term, variable) for term in u.args if not as_linear(term, variable)]
    if not poles or not line_part or line_part[1] == ZERO or not all(map(constants.is_real, line_part)):
        return None
    for weight, fraction in poles:
        base, exponent = base_and_exponent(fraction)
        below = as_linear(base, variable) if exponent == MINUS_ONE else None
        if below is None or not all(map(constants.is_real, (weight, *below))):
            return None
        if constants.sign(weight * below[1] * line_part[1]) >= 0:
            return None
    return line_part[1]


def _replaced(tree: Expr, u: Expr, x: Expr) -> Expr | None:
    """The tree with x in place of u; None if x occurs elsewhere too."""
    if tree == u or tree.free.isdisjoint(x.free):
        return x if tree == u else tree
    args = [new for arg in tree.args if (new := _replaced(arg, u, x))]
    return rebuild(tree, args) if args and len(args) == len(tree.args) else None
