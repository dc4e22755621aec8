"""Checking a cell's verdict at further points of the cell, which would show a condition that was not recorded."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.condition import Condition, with_sign
from liouville_kernel.conditions.linear import row_of
from liouville_kernel.conditions.points import points_of
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.cases.cells import Cell
from liouville_kernel.definite.estimate import estimate_matches
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.quadrature import agrees
from liouville_kernel.definite.search import Search
from liouville_kernel.definite.table import METHODS
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.verdict import Divergence, UndecidedError
from liouville_kernel.expressions.tree import ONE, Call, Expr, I, Sym, number, substitute, walk
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import DomainError

logger = logging.getLogger(__name__)
_POINTS = 2  # at least
_STRIP = number(1, 4)
_WAVES = ("sin", "cos", "besselj", "bessely")
_FAR, _NEGLIGIBLE = number(1000), 1e-15


def is_confirmed(cell: Cell) -> bool:
    """False if a point contradicts the verdict. The verdict's own point has confirmed it already."""
    for point in _points(cell):
        with suppress(UndecidedError, DomainError, NoDerivativeError), precision(BITS):
            if _contradicts(cell, point):
                logger.error("the case %r of %r fails at %r", cell.needs, cell.question, point)
                return False
    return True


def _points(cell: Cell) -> Iterator[dict[str, Expr]]:
    """Of all that the verdict is claimed for, which may be more than the cell.

    One lies beside each boundary. The cell beyond it does the same for the other side.
    """
    names, region = cell.question.parameters, cell.assumed.where(*cell.needs)
    if not names:
        return
    beside = [point for strip in _strips(cell.needs, region) for point in islice(points_of(strip, names), 1)]
    anywhere = islice(points_of(region, names), max(0, _POINTS - len(beside)))
    for point in chain(beside, anywhere):
        yield {name: point[name] for name in names}


def _strips(needs: Sequence[Condition], region: Region) -> Iterator[Region]:
    """Along the boundaries that are flat, so that a point is easily found."""
    for need in needs:
        if len(need.signs) == 1 and all(type(unknown) is Sym for unknown in row_of(need.gap, True).shares):
            (side,) = need.signs
            width = ONE if region.is_integer(need.gap) else _STRIP
            if side and not (strip := region.where(with_sign(need.gap - side * width, -side, 0))).is_empty:
                yield strip


def _contradicts(cell: Cell, point: dict[str, Expr]) -> bool:
    """The values are put in, so that nothing is taken over from the computation with parameters."""
    assert cell.verdict is not None
    f, variable, lower, upper = cell.question.at(point)
    line = Line(variable, Constants({}, {}))
    if not all(is_infinite(end) or line.constants.is_real(end) for end in (lower, upper)):
        return False
    direction = line.compare(upper, lower)
    if not direction:
        return cell.verdict.status == "divergent"
    interval = Interval(line, *((lower, upper) if direction > 0 else (upper, lower)))
    search = Search(METHODS, line, Options())
    if cell.verdict.status == "divergent":
        return not isinstance(search.integrate(f, interval).outcome, Divergence)
    if cell.verdict.value is None:
        return False
    parts, value = search.parts(f, interval), direction * substitute(cell.verdict.value, point)
    checks = (estimate_matches, agrees) if _has_long_waves(f, interval) else (agrees, estimate_matches)
    return next((not outcome for check in checks if (outcome := check(parts, value)) is not None), False)


def _has_long_waves(f: Expr, interval: Interval) -> bool:
    """An oscillating tail that dies slowly, on which an enclosure takes long to fail."""
    line = interval.line
    if not any(node == I or (type(node) is Call and node.name in _WAVES) for node in walk(f)):
        return False
    far = [way * _FAR for way, end in ((-1, interval.lower), (1, interval.upper)) if is_infinite(end)]
    return any(abs(line.constants.ball(substitute(f, {line.variable: x}))) > _NEGLIGIBLE for x in far)
