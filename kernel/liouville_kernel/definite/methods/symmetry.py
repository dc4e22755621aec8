"""Changes of variable that map an interval to itself. They are sound only for integrals that converge."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from liouville_kernel.algebra.balls import precision
from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.antiderivative import FundamentalTheorem, analytic_normal_form
from liouville_kernel.definite.quadrature import gauss_agrees
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value, total
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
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
    call,
    split_coefficient,
    sqrt,
    substitute,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_protocol.errors import DomainError

_MAX_CENTRES = 3
_COFUNCTIONS = {"sin": "cos", "cos": "sin", "tan": "cot", "cot": "tan", "sec": "csc", "csc": "sec"}


class Fold(NamedTuple):
    """The integral of f over an interval is that of `integrand` over `half`."""

    integrand: Expr
    half: Interval
    weights: tuple[Expr, ...]  # simple functions that the integrand may be a constant multiple of


def by_fold_to_constant(problem: Problem) -> Outcome:
    """The folded integrand is, on each piece, a constant multiple of a simple function."""
    return _first_value(problem, _constant_fold)


def by_fold_to_simpler(problem: Problem) -> Outcome:
    return _first_value(problem, _simpler_fold)


def _first_value(problem: Problem, on_pieces: Callable[[Problem, Fold], Iterator[Outcome]]) -> Outcome:
    """The integral converges, so a part of it that diverges only rules out that fold."""
    for fold in _folds(problem.f, problem.interval):
        with suppress(UndecidedError, DomainError):
            if isinstance(found := total(on_pieces(problem, fold)), Value):
                template = "folding the interval leaves the integral of {} from {} to {}"
                return found.after("substitution", template, fold.integrand, fold.half.lower, fold.half.upper)
    return NOT_MINE


def _constant_fold(problem: Problem, fold: Fold) -> Iterator[Outcome]:
    if (found := _as_multiple_of_weight(fold)) is None:
        yield NOT_MINE
        return
    weight, quotient = found
    for f, piece, _ in problem.search.parts(quotient, fold.half):
        if (c := piece.as_constant(f)) is None:
            yield NOT_MINE
            return
        yield Value(ZERO, (partial(_has_mean, f, piece, c),))
        if not piece.line.constants.enclosure(c).is_zero():
            yield FundamentalTheorem(problem.search).integrate(weight, piece).scaled(c)


def _simpler_fold(problem: Problem, fold: Fold) -> Iterator[Outcome]:
    for f, piece, _ in problem.search.parts(fold.integrand, fold.half):
        simpler = analytic_normal_form(f, piece)
        if simpler is None or simpler.size > problem.f.size + 4:
            yield NOT_MINE
        else:
            yield problem.search.reduce_to(simpler, piece, problem.depth - 1)


def _has_mean(f: Expr, piece: Interval, c: Expr) -> bool:
    """By quadrature on the middle of the piece. One is added, so that the tolerance has a scale."""
    lower, upper = piece.middle
    return gauss_agrees(f + 1, piece.line, lower, upper, 1, piece.line.constants.ball((c + 1) * (upper - lower)))


def _folds(f: Expr, interval: Interval) -> Iterator[Fold]:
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


def _as_multiple_of_weight(fold: Fold) -> tuple[Expr, Expr] | None:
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
