"""Periodic integrands, over several periods or infinitely many."""

from liouville_kernel.algebra.balls import precision, real_ball
from liouville_kernel.definite.intervals.isolation import excludes_zero
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.fourier import harmonics
from liouville_kernel.definite.reasons import Divergent
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.special_values import floor_of
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, Outcome, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import (
    PI,
    Expr,
    number,
)
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.verdict import Statement

PERIODIC = Criterion("periodic integrand", "Cauchy's criterion, on the same part of every period")


def by_whole_periods(problem: Problem) -> Outcome:
    f, search = problem.f, problem.search
    if not (periods := whole_periods(f, problem.interval)):
        return NOT_MINE
    count, first, rest = periods
    found = search.reduce_to(f, first, problem.depth).scaled(number(count))
    template = "{} is periodic, and the period from {} to {} counts {} times"
    found = found.after("period", template, f, first.lower, first.upper, number(count))
    if isinstance(found, Divergence) or not rest:
        return found
    return total([found, search.reduce_to(f, rest, problem.depth)])


def by_periodicity(problem: Problem) -> Outcome:
    """On an infinite interval, each period has a part with the same integral, which is not zero."""
    f, interval, line = problem.f, problem.interval, problem.interval.line
    if interval.is_finite or interval.has_parameters or not harmonics(f, line):
        return NOT_MINE
    with precision(BITS):
        around = line.point(interval.sample + real_ball(0, 2.0**-40)).value(f)
    return Divergence(Statement.of(Divergent.PERIODIC)) if PERIODIC.applies(excludes_zero(around)) else NOT_MINE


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
