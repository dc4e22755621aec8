"""The zeros of a real analytic function, by subdivision in ball arithmetic. Near the ends, germs exclude them."""

from fractions import Fraction
from functools import reduce

from liouville_kernel.algebra.balls import Ball, ball, midpoint, precision, real_ball
from liouville_kernel.definite.asymptotics.germs import Germ
from liouville_kernel.definite.asymptotics.limits import End
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import ONE, PI, Expr, number

_MAX_CELLS, _QUICK_CELLS = 3000, 24
_HALVINGS = (2, 4, 7, 12, 20, 40)
_NARROWEST = 2.0**-40
_SPLIT = 0.4873046875  # off centre, so that no cell ends at a simple zero
_ROOT_BITS = 4 * BITS


def _cell(lower: Ball, upper: Ball) -> Ball:
    return ball(lower.union(upper))


def excludes_zero(value: Ball) -> bool:
    return bool(value.is_finite() and not value.contains(0))


def is_plainly_nonzero(g: Expr, interval: Interval) -> bool:
    """On the closed interval, by a few balls."""
    line = interval.line
    if not interval.is_finite or interval.has_parameters:
        return False
    with precision(BITS):
        cells = [(line.constants.ball(interval.lower).real.lower(), line.constants.ball(interval.upper).real.upper())]
        for _ in range(_QUICK_CELLS):
            lower, upper = cells.pop(0)
            if not excludes_zero(line.point(_cell(lower, upper)).value(g)):
                middle = ((lower + upper) / 2).mid()
                cells += [(lower, middle), (middle, upper)]
            if not cells:
                return True
    return False


def range_of(u: Expr, interval: Interval) -> Ball:
    """A ball that holds all the values; it is not finite if no bound is found."""
    line, edges, values = interval.line, [], []
    with precision(BITS):
        for end in interval.ends:
            halvings = interval.first_step(end) + _HALVINGS[0]
            values.append(Germ(line.limits, halvings, BITS).enclosure(end.function(u, line.variable)))
            edges.append(_edge(interval, end, halvings))
        step = (edges[1] - edges[0]) / _QUICK_CELLS
        cells = [_cell(edges[0] + k * step, edges[0] + (k + 1) * step) for k in range(_QUICK_CELLS)]
        return ball(reduce(real_ball.union, [value.real for value in values + [line.point(c).value(u) for c in cells]]))


def _edge(interval: Interval, end: End, halvings: int) -> Ball:
    """An exact number that the germ at this end reaches."""
    edge = interval.line.constants.ball(end.at(number(1, 2**halvings)), _ROOT_BITS).real
    return edge.lower() if end.side > 0 else edge.upper()


def isolate(g: Expr, interval: Interval) -> list[Expr]:
    """All the zeros. One that is not recognised as a simple number becomes a root symbol of the constants."""
    if interval.has_parameters:
        raise UndecidedError(Obstacle.ZEROS_WITH_PARAMETERS)
    line, brackets = interval.line, []
    with precision(BITS):
        cells = [(_clear_up_to(g, interval, interval.ends[0]), _clear_up_to(g, interval, interval.ends[1]))]
        for _ in range(_MAX_CELLS):
            lower, upper = cells.pop()
            cell = _cell(lower, upper)
            point = line.point(cell)
            value, slope = point.value(g), point.slope(g)
            if not excludes_zero(value):
                left, right = (line.point(ball(x)).value(g) for x in (lower, upper))
                if excludes_zero(slope) and excludes_zero(left) and excludes_zero(right):
                    brackets += [(lower, upper)] if (left * right).real < 0 else []
                elif upper - lower < _NARROWEST * (1 + abs(lower)):
                    return _around_multiple_zero(g, interval, cell)
                elif not excludes_zero(left + slope * (cell - lower)):
                    middle = _between(lower, upper)
                    cells += [(middle, upper), (lower, middle)]
            if not cells:
                return [_named_zero(g, interval, *bracket) for bracket in brackets]
            if cell.real.rad() < 1e-3 and value.contains(0) and slope.contains(0) and _recognised(g, interval, cell):
                return _around_multiple_zero(g, interval, cell)
    raise UndecidedError(Obstacle.ZEROS)


def _between(lower: Ball, upper: Ball) -> Ball:
    """Long cells are cut nearer their small end."""
    if lower * upper > 0 and not 1 / 16 < upper / lower < 16:
        return ((lower * upper).sqrt() * (_SPLIT * 2 if lower > 0 else -_SPLIT * 2)).mid()
    return (lower + (upper - lower) * _SPLIT).mid()


def _clear_up_to(g: Expr, interval: Interval, end: End) -> Ball:
    """An inner point with no zero between it and the end."""
    line = interval.line
    local, first = end.function(g, line.variable), interval.first_step(end)
    for extra in _HALVINGS:
        if Germ(line.limits, first + extra, BITS).is_nonzero(local):
            return _edge(interval, end, first + extra)
    raise UndecidedError(Obstacle.ZEROS)


def _around_multiple_zero(g: Expr, interval: Interval, cell: Ball) -> list[Expr]:
    zero = _recognised(g, interval, cell)
    if zero is None:
        raise UndecidedError(Obstacle.ZEROS)
    left, right = interval.cut([zero])
    return [*isolate(g, left), zero, *isolate(g, right)]


def _recognised(g: Expr, interval: Interval, cell: Ball) -> Expr | None:
    """A small rational, or such a multiple of pi, at which g is proved to vanish."""
    line = interval.line
    for unit in (ONE, PI):
        centre = midpoint(cell / line.constants.ball(unit))
        guess = Fraction(centre.p, centre.q).limit_denominator(60)
        point = number(guess.numerator, guess.denominator) * unit
        at = line.constants.ball(point)
        likely = at.overlaps(cell) and line.point(at).value(g).contains(0)
        if likely and interval.contains(point) and line.constants.is_zero(line.at(g, point)):
            return point
    return None


def _named_zero(g: Expr, interval: Interval, lower: Ball, upper: Ball) -> Expr:
    """The one zero of a monotonic function, narrowed by bisection and then by the interval Newton method."""
    line = interval.line
    with precision(_ROOT_BITS):
        rising = line.point(ball(upper), _ROOT_BITS).value(g).real > 0
        for _ in range(_ROOT_BITS):
            middle = ((lower + upper) / 2).mid()
            value = line.point(ball(middle), _ROOT_BITS).value(g).real
            step = middle - value / line.point(_cell(lower, upper), _ROOT_BITS).slope(g).real
            if step.is_finite():
                lower, upper = lower.max(step.lower()), upper.min(step.upper())
            if value.contains(0):
                break
            lower, upper = (lower, upper.min(middle)) if (value > 0) == rising else (lower.max(middle), upper)
            if upper - lower < real_ball(2) ** (32 - _ROOT_BITS):
                break
        enclosure = _cell(lower, upper)
    return _recognised(g, interval, enclosure) or line.constants.new_root(enclosure, g, line.variable)
