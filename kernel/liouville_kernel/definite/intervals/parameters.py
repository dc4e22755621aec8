"""Parameters beside an interval: which samples to try first, and which conditions follow from bounds."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.definite.asymptotics.limits import MINUS_OO, is_infinite
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.intervals.zeros import zeros
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import OO, ZERO, Expr
from liouville_kernel.functions.evaluation import Point
from liouville_protocol.errors import DomainError

_SHARES = (1 / 256, 0.21875, 0.53125, 0.8125, 255 / 256)
_MAX_SIZE = 30


def real_cases_first(
    f: Expr, variable: str, ends: tuple[Expr, Expr], points: Iterable[dict[str, Expr]]
) -> Iterator[dict[str, Expr]]:
    """The samples. Those at which the integrand is seen not to be real come last."""
    later = []
    for samples in points:
        if samples and _leaves_real_line(f, variable, ends, samples):
            later.append(samples)
        else:
            yield samples
    yield from later


def _leaves_real_line(f: Expr, variable: str, ends: tuple[Expr, Expr], samples: dict[str, Expr]) -> bool:
    with precision(BITS):
        values = {name: Point({}).value(sample) for name, sample in samples.items()}
        lower, upper = (
            ball(16 if end == OO else -16) if is_infinite(end) else Point(values).value(end) for end in ends
        )
        if is_infinite(ends[0]) != is_infinite(ends[1]):
            lower, upper = (upper + lower, upper) if is_infinite(ends[0]) else (lower, lower + upper)
        places = (lower + (upper - lower) * share for share in _SHARES)
        return any(not Point({**values, variable: x}).value(f).imag.contains(0) for x in places)


def drop_implied_conditions(constants: Constants) -> None:
    """Those on one parameter that hold wherever its bounds do, as sin(a) > 0 does for 0 < a < pi."""
    for name in constants.samples:
        own = {c: sign for c, sign in constants.conditions.items() if c.free == {name}}
        if len(own) < 2 - (name in constants.signs):
            continue
        with suppress(UndecidedError):
            interval, bounds = _allowed(name, own, constants.signs.get(name, 0))
            for c in own:
                if c.args and c not in bounds and c.size < _MAX_SIZE and _keeps_its_sign(c, interval):
                    del constants.conditions[c]


def _allowed(name: str, conditions: dict[Expr, int], sign: int) -> tuple[Interval, list[Expr | None]]:
    """The interval that the linear conditions leave, and those that give its ends. It holds the sample."""
    line = Line(name, Constants({}, {}))
    ends: list[Expr] = [ZERO if sign > 0 else MINUS_OO, ZERO if sign < 0 else OO]
    bounds: list[Expr | None] = [None, None]
    for c, wanted in conditions.items():
        if wanted and (linear := as_linear(c, name)) and (way := wanted * line.constants.sign(linear[1])):
            point, side = -linear[0] / linear[1], int(way < 0)
            if line.compare(point, ends[side]) == way:
                ends[side], bounds[side] = point, c
    return Interval(line, *ends), bounds


def _keeps_its_sign(c: Expr, interval: Interval) -> bool:
    with suppress(UndecidedError, DomainError):
        if len(pieces_of(c, interval)) == 1 and interval.parts(c).is_real:
            return not zeros(c, interval)
    return False
