"""Checking a cell's verdict at further points of the cell, which would show a condition that was not recorded."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from liouville_kernel.algebra.balls import precision
from liouville_kernel.conditions.points import points_of
from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.cases.cells import Cell
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.quadrature import agrees
from liouville_kernel.definite.search import Search
from liouville_kernel.definite.table import METHODS
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.verdict import Divergence, UndecidedError
from liouville_kernel.expressions.tree import Expr, substitute
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import DomainError

logger = logging.getLogger(__name__)
_POINTS = 2


def is_confirmed(cell: Cell) -> bool:
    """False if a point contradicts the verdict. The verdict's own point has confirmed it already."""
    for point in _points(cell):
        with suppress(UndecidedError, DomainError, NoDerivativeError), precision(BITS):
            if _contradicts(cell, point):
                logger.error("the case %r of %r fails at %r", cell.needs, cell.question, point)
                return False
    return True


def _points(cell: Cell) -> Iterator[dict[str, Expr]]:
    """Of all that the verdict is claimed for, which may be more than the cell."""
    if names := cell.question.parameters:
        for point in islice(points_of(cell.assumed.where(*cell.needs), names), _POINTS):
            yield {name: point[name] for name in names}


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
    return agrees(search.parts(f, interval), direction * substitute(cell.verdict.value, point)) is False
