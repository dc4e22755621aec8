"""Integrands with a step in each period, over infinitely many periods or a symbolic number: a sum over the periods."""

from contextlib import suppress
from functools import partial

from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.integrands.inner import Inner, forms_of
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.antidifference import antidifference
from liouville_kernel.definite.methods.mellin.gammas import NoClosedFormError
from liouville_kernel.definite.quadrature import agrees
from liouville_kernel.definite.search import Problem, Search
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import as_linear, rational_gcd
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value
from liouville_kernel.expressions.expanded import expanded, minus, times
from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    INNER_INTEGRAL,
    ONE,
    OO,
    PI,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Expr,
    Num,
    Pow,
    Sym,
    coefficient_of,
    fresh_symbol,
    number,
    rebuild,
    substitute,
    walk,
)
from liouville_protocol.errors import DomainError

_STAIRS = ("floor", "ceiling")
_SWITCHES = ("Abs", "sign", "Heaviside", "Max", "Min", "Piecewise")
_CHECKED_PERIODS = (0, 1, 4)


def by_sum_over_periods(problem: Problem) -> Outcome:
    f, interval = problem.f, problem.interval
    variable, constants = interval.line.variable, interval.line.constants
    if is_infinite(interval.lower) or (interval.is_finite and not problem.search.assumed.integers):
        return NOT_MINE
    if not any(_breaks_each_period(node, variable, interval.is_finite) for node in walk(f)):
        return NOT_MINE
    if any(is_call(node, DIRAC_DELTA, INNER_INTEGRAL) for node in walk(f)):
        return NOT_MINE
    recorded = constants.recorded()
    with suppress(UndecidedError, DomainError):
        return _summed(problem)
    constants.return_to(recorded)
    return NOT_MINE


def _breaks_each_period(node: Expr, variable: str, is_finite: bool) -> bool:
    """Under a periodic denominator, it is the antiderivative that does."""
    if is_call(node, *_SWITCHES) or (
        is_finite and type(node) is Pow and type(node.base) is Add and coefficient_of(node.exponent).value < 0
    ):
        return any(is_call(inner, *TRIGONOMETRIC) and variable in inner.free for inner in walk(node))
    return is_call(node, *_STAIRS) and variable in node.free


def _frequency(node: Expr, variable: str) -> Expr | None:
    """The reciprocal of the period of a sine, of its absolute value, of a staircase, or of -1 to the power of one."""
    inner = _oscillation(node)
    if not (is_call(inner, *TRIGONOMETRIC, *_STAIRS) and (linear := as_linear(inner.args[0], variable))):
        return None
    if is_call(inner, *_STAIRS):
        return linear[1] / (1 if inner is node else 2)
    return linear[1] / (2 * PI if inner is node else PI)


def _oscillation(node: Expr) -> Expr:
    if is_call(node, "Abs") and is_call(node.args[0], *TRIGONOMETRIC):
        return node.args[0]
    return node.exponent if type(node) is Pow and node.base == -ONE and is_call(node.exponent, *_STAIRS) else node


def _frequencies(tree: Expr, variable: str) -> list[Expr]:
    if variable not in tree.free:
        return []
    own = _frequency(tree, variable)
    return [own] if own else [each for arg in tree.args for each in _frequencies(arg, variable)]


def _period(f: Expr, line: Line) -> Expr:
    frequencies = _frequencies(f, line.variable)
    shares = [share.value for each in frequencies if type(share := expanded(each / frequencies[0])) is Num]
    if not shares or len(shares) < len(frequencies) or not line.constants.is_real(frequencies[0]):
        raise NoClosedFormError
    return line.constants.sign(frequencies[0]) / (frequencies[0] * number(rational_gcd(shares)))


def _on_period(tree: Expr, x: Sym, start: Expr, period: Expr, k: Expr) -> Expr:
    """The tree at start + period*(k + x), for an integer k."""
    if x.name not in tree.free:
        return tree
    if tree == x:
        return start + period * (k + x)
    if not (frequency := _frequency(tree, x.name)):
        return rebuild(tree, [_on_period(arg, x, start, period, k) for arg in tree.args])
    inner = _oscillation(tree)
    first = rebuild(inner, [expanded(substitute(inner.args[0], {x.name: start + period * x}))])
    if is_call(tree, *_STAIRS):
        return first + expanded(frequency * period) * k
    return first if inner is tree else rebuild(tree, [*tree.args[:-1], first])


def _summed(problem: Problem) -> Value:
    f, interval, search = problem.f, problem.interval, problem.search
    x, constants = interval.line.x, interval.line.constants
    period = _period(f, interval.line)
    count = expanded(minus(interval.upper, interval.lower) / period) if interval.is_finite else OO
    if interval.is_finite and (not count.free or not search.assumed.is_integer(count)):
        raise NoClosedFormError
    k = fresh_symbol("k", frozenset((*f.free, *constants.samples, *constants.signs)))
    axis = Interval(Line(k.name, constants), ZERO, OO)
    skipped = expanded(interval.lower / period)
    start, index = (ZERO, k + skipped) if search.assumed.is_integer(skipped) else (interval.lower, k)
    g = _on_period(f, x, start, period, index)

    def over_one_period(h: Expr) -> Expr:
        (value, _), *others = forms_of(Inner(h, x.name, ZERO, ONE), axis, search)
        if value is None or others:
            raise NoClosedFormError
        return value

    def at_infinity(tree: Expr) -> Expr:
        limit = axis.line.limits.limit(axis.ends[1].function(tree, k.name))
        if limit is None:
            raise NoClosedFormError
        return limit

    term = period * over_one_period(g)
    partial_sum = antidifference(term, axis)
    if interval.is_finite:
        end = axis.line.at(partial_sum, count)
    else:
        end = at_infinity(partial_sum)
        # By Cauchy and Schwarz, the integral over a part of a period then tends to 0 as well.
        first = search.parts(f, Interval(interval.line, interval.lower + period, interval.lower + 2 * period))
        if not all(piece.parts(h).is_real for h, piece, _ in first) or at_infinity(over_one_period(g**2)) != ZERO:
            raise NoClosedFormError
    value = Value(minus(end, axis.line.at(partial_sum, ZERO)), (partial(_confirm, problem, period, partial_sum, k),))
    template = "over period {} from {} on, of length {}, the integral is {}, and these add up to {}"
    return value.after("period", template, k, interval.lower, period, term, value.expr)


def _confirm(problem: Problem, period: Expr, partial_sum: Expr, k: Sym) -> bool:
    """By quadrature of the integrand as it was given, over some periods."""
    interval, samples = problem.interval, problem.interval.line.constants.samples
    line = Line(interval.line.variable, Constants({}, {}))
    search, f = Search(problem.search.methods, line, problem.search.options), substitute(problem.f, samples)
    for j in _CHECKED_PERIODS:
        piece = Interval(line, *[substitute(interval.lower + times(number(i), period), samples) for i in (j, j + 1)])
        rise = minus(*[substitute(partial_sum, {**samples, k.name: number(i)}) for i in (j + 1, j)])
        with suppress(UndecidedError):  # which leaves the pieces of a step function behind
            search.integrate(f, piece)
        if not agrees(search.parts(f, piece), rise):
            return False
    return True
