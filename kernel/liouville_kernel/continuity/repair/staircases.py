"""Jumps that recur with a period, and the `floor` terms that have the same ones."""

from typing import NamedTuple

from liouville_kernel.continuity.repair.gaps import gap, new_line
from liouville_kernel.continuity.repair.periods import shifted
from liouville_kernel.continuity.repair.sums import partial_sums
from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import OO, ZERO, Expr, Sym, add, call, number, substitute
from liouville_kernel.present.products import shorter

_SHIFT = Sym("the shift")  # no identifiers, so no names of the user's
_INDEX = Sym("the index")
_FAR = number(40961, 1024)
_MAX_EXCEPTIONS = 24


class Progression(NamedTuple):
    start: Expr
    spacing: Expr

    def index_at(self, x: Expr) -> Expr:
        """0 from the start on, and 1 more at each later point."""
        offset = minus(x, self.start)
        return call("floor", shorter(times(offset, 1 / self.spacing), offset / self.spacing))


def as_progression(points: list[Expr], period: Expr, constants: Constants) -> Progression | None:
    """For the points of one period, in rising order."""
    spacing = period / len(points)
    even = all(constants.ball(p - points[0] - k * spacing).contains(0) for k, p in enumerate(points))
    return Progression(points[0], spacing) if even else None


class Staircases:
    """The jump at p + shift is found as a function of the shift, which stands for any multiple of the period.

    It may be another function for large negative shifts than for positive ones, and yet others in between. The points
    in between are `exceptions`, to be closed one by one.
    """

    def __init__(self, f: Expr, answer: Expr, line: Line, points: list[Expr], period: Expr) -> None:
        self.line, self.points, self.period = line, points, period
        self._f, self._answer = (shifted(tree, line.variable, _SHIFT) for tree in (f, answer))
        self._turns: list[Expr] = []  # the shifts at which a jump changes its formula
        ahead = self._gaps(_FAR)
        behind = self._gaps(-_FAR) if _SHIFT.name in self._f.free | self._answer.free else ahead
        # Where the integrand is real on one side only, any formula will do on the other.
        self.total = self._sum([b if a is None else a for a, b in zip(ahead, behind, strict=True)])
        for point, a, b in zip(points, ahead, behind, strict=True):
            if a is not None and b is not None and a != b:
                self.total += self._before_start(point, minus(b, a))
        self.exceptions = self._exceptions()

    def _gaps(self, sample: Expr) -> list[Expr | None]:
        own = self.line.constants
        line = new_line(self.line.variable, own.signs, {**own.samples, _SHIFT.name: sample})
        found = [gap(self._f, self._answer, line, point) for point in self.points]
        for condition, sign in line.constants.conditions.items():
            if _SHIFT.name not in condition.free:
                own.conditions[condition] = sign
            elif condition.free != {_SHIFT.name}:
                raise UndecidedError(Obstacle.ZEROS_WITH_PARAMETERS)
            else:
                shifts = new_line(_SHIFT.name, {}, {})
                ends = [piece.lower for piece in pieces_of(1 / condition, Interval(shifts, MINUS_OO, OO))[1:]]
                self._turns += [number(round(float(shifts.constants.ball(end).real))) for end in ends]
        return found

    def _exceptions(self) -> list[Expr]:
        if not self._turns:
            return []
        constants = self.line.constants
        reach = max(abs(float(constants.ball(turn).real)) for turn in self._turns) + 1
        periods = int(reach / float(constants.ball(self.period).real)) + 1
        if reach > _FAR.value or periods * len(self.points) > _MAX_EXCEPTIONS:
            raise UndecidedError(Obstacle.TOO_MANY_POINTS, str(_MAX_EXCEPTIONS))
        return [p + k * self.period for k in range(-periods, periods + 1) for p in self.points]

    def _sum(self, gaps: list[Expr | None]) -> Expr:
        jumps = {p: size for p, size in zip(self.points, gaps, strict=True) if size is not None and size != ZERO}
        if any(not p.free.isdisjoint(self.line.constants.roots) for p in jumps):
            raise UndecidedError(Obstacle.NOT_WRITABLE)
        if jumps and (progression := as_progression(list(jumps), self.period, self.line.constants)):
            for ratio in (1, -1) if len(jumps) % 2 == 0 else (1,):
                if self._follow_one_formula(list(jumps.values()), progression.spacing, ratio):
                    return self._staircase(progression, jumps[progression.start], ratio)
        return add(*[self._staircase(Progression(p, self.period), size, 1) for p, size in jumps.items()])

    def _follow_one_formula(self, sizes: list[Expr], spacing: Expr, ratio: int) -> bool:
        constants = Constants({}, {**self.line.constants.samples, _SHIFT.name: _FAR})
        moved = [ratio**k * substitute(sizes[0], {_SHIFT.name: _SHIFT + k * spacing}) for k in range(len(sizes))]
        return all(constants.ball(a - b).contains(0) for a, b in zip(moved, sizes, strict=True))

    def _sums(self, size: Expr, spacing: Expr, ratio: int) -> Expr:
        constants = Constants({}, {**self.line.constants.samples, _INDEX.name: number(7, 5)})
        return partial_sums(substitute(size, {_SHIFT.name: _INDEX * spacing}), _INDEX, ratio, constants)

    def _staircase(self, progression: Progression, size: Expr, ratio: int) -> Expr:
        return substitute(
            self._sums(size, progression.spacing, ratio), {_INDEX.name: progression.index_at(self.line.x)}
        )

    def _before_start(self, point: Expr, size: Expr) -> Expr:
        """A staircase that is level from the point on."""
        count = Progression(point, self.period).index_at(self.line.x)
        self._turns.append(ZERO)
        sums = self._sums(size, self.period, 1)
        rise = minus(*[substitute(sums, {_INDEX.name: index}) for index in (count, ZERO)])
        return rise * (1 - call("sign", minus(self.line.x, point))) / 2
