"""A numerical look at the suspect places, for sample values of the parameters."""

from enum import Enum
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.continuity.factors import calls
from liouville_kernel.continuity.suspects import IMAGINARY_CUTS, Suspects
from liouville_kernel.expressions.tree import Call, Expr, reduced
from liouville_kernel.functions.evaluation import Point, alphabetical
from liouville_kernel.indefinite.breakpoints import Breakpoints

_BITS: Final = 128
_FEW_BITS: Final = 64
_FEW_PLACES: Final = 4  # at which a costly answer is tried
_NUMERATORS: Final = [2213, 1471, 839, 1907, 601, 1193, 2617, 433, 1699, 977, 2393, 757, 1319]
# For each round, by rank of the parameter. Any three neighbours take all their eight choices.
_SIGNS: Final = [[1], [1], [1, -1], [-1, 1], [1, 1, -1, -1], [-1, 1, 1, -1], [1, -1, -1, 1], [-1, -1, 1, 1], [-1]]
_NEAR: Final = [0.0171 + 0.5321 * k for k in range(13)]
_GRID: Final = sorted([way * x for way in (1, -1) for x in [*_NEAR, 8.3, 11.9, 19.7, 43.0, 701.0]])
_HALVINGS: Final = 14
_STRAY: Final = 1e-3
_FINE: Final = 2.0**-20  # a double zero is known to half the digits of a float
_COARSE: Final = 2.0**-11  # beyond the error of a zero from a grid


class Finding(Enum):
    CONTINUOUS = "continuous"
    NOT_SEEN = "no jump was seen, but the places were sought on a grid"
    JUMPS = "jumps"


class _Place(Enum):
    OUTSIDE = "the integrand is real on neither side"
    END = "the integrand has a pole, or is real on one side only"
    SMOOTH = "smooth"
    JUMP = "jump"


class Probe:
    def __init__(self, suspects: Suspects) -> None:
        self._suspects, self._x = suspects, suspects.variable
        self._values: dict[str, Ball] = {}
        self._points: dict[float, Point] = {}
        self._scanned: list[list[Expr]] = []
        self.samples: dict[str, Expr] = {}  # of the parameters, in the last round
        self.factor: Expr | None = None  # at a zero of which it jumps
        self._jump = (0.0, 0.0)  # the place of one, and a step that is sure to cross it
        self.has_imaginary_jump = False
        self._is_costly, self._tried = suspects.are_costly(), 0
        self.finding = Finding.NOT_SEEN if suspects.crossings or suspects.unbounded else Finding.CONTINUOUS
        if not suspects.are_none():
            with precision(_FEW_BITS if self._is_costly else _BITS):
                self._look()

    def beside_jump(self, steps: int) -> tuple[Point, Point]:
        z, step = self._jump
        left, right = self._at(z - steps * step), self._at(z + steps * step)
        return Point(left.values), Point(right.values)

    @property
    def is_clear(self) -> bool:
        """With parameters, no exact search could cover all their values, so the grid has the last word."""
        return self.finding is Finding.CONTINUOUS or (self.finding is Finding.NOT_SEEN and bool(self.samples))

    def _look(self) -> None:
        suspects, factors = self._suspects, self._suspects.factors
        names = alphabetical([name for name in suspects.answer.free | suspects.integrand.free if name != self._x])
        for round_ in range(min(len(_SIGNS), 3 ** len(names))):
            self._take_samples(names, round_)
            open_factors = []
            for g in factors:
                solver = Breakpoints(self._x, self._values)
                zeros, only_ends = solver.zeros(g), True
                for z in zeros:
                    place = self._place(z, _COARSE * (1 + abs(z)) if solver.has_scanned else _FINE * _scale(z, zeros))
                    if place is _Place.JUMP:
                        self.finding, self.factor = Finding.JUMPS, g
                        return
                    only_ends = only_ends and place is _Place.END
                if solver.has_scanned:
                    self.finding = Finding.NOT_SEEN
                # Else it is a factor of a radicand or a denominator, written otherwise.
                if not (zeros and only_ends) or suspects.exponents:
                    open_factors.append(g)
            factors = open_factors
            if (suspects.crossings and self._jumps_at_a_cut()) or (suspects.unbounded and self._jumps_anywhere()):
                self.finding = Finding.JUMPS
                return
            if not (factors or suspects.crossings):
                return

    def _take_samples(self, names: list[str], round_: int) -> None:
        self._points.clear()
        pattern = _SIGNS[round_ if len(names) > 1 or round_ < 2 else -1]
        for rank, name in enumerate(names):
            size = _NUMERATORS[(rank + 7 * round_) % len(_NUMERATORS)] + 16 * (rank // len(_NUMERATORS))
            sign = -1 if round_ == 1 and name in self._suspects.exponents else pattern[rank % len(pattern)]
            top = (self._suspects.signs.get(name) or sign) * size
            self.samples[name], self._values[name] = reduced(top, 1024), ball(top / 1024)

    def _at(self, x: float) -> Point:
        if x not in self._points:
            self._points[x] = Point({**self._values, self._x: ball(x)})
        return self._points[x]

    def _jumps_at_a_cut(self) -> bool:
        """One round is enough for each set of constants that are not real, unless a cut ends at 1, as in polylog."""
        suspects, constants = self._suspects, Point(self._values)
        unreal = [c for c in suspects.constants if not constants.value(c).imag.is_zero()]
        rounds = 3 if calls(suspects.answer, ("polylog",)) else 1
        if self._scanned.count(unreal) >= rounds or not (unreal or suspects.leaves_real_line):
            return False
        self._scanned.append(unreal)
        grid = [self._at(x) for x in _GRID]
        for node, u in suspects.crossings:
            upright = type(node) is Call and node.name in IMAGINARY_CUTS
            values = [point.value(u) for point in grid]
            sides = [_side(value, upright) for value in values]
            for k in range(len(grid) - 1):
                if sides[k] * sides[k + 1] < 0:
                    left, right = _GRID[k], _GRID[k + 1]
                    for _ in range(_HALVINGS):
                        middle = (left + right) / 2
                        stays = _side(self._at(middle).value(u), upright) == sides[k]
                        left, right = (middle, right) if stays else (left, middle)
                    if self._place(left, _COARSE * (1 + abs(left))) is _Place.JUMP:
                        return True
        return False

    def _jumps_anywhere(self) -> bool:
        """Where the answer strays from Simpson's rule, and goes on doing so as the interval is halved."""
        if self._suspects.are_beyond_reach():
            return False
        for k in range(len(_GRID) - 1):
            left, right = _GRID[k], _GRID[k + 1]
            strays = self._strays(left, right)
            while strays > _STRAY and right - left > _COARSE:
                middle = (left + right) / 2
                first, second = self._strays(left, middle), self._strays(middle, right)
                left, right, strays = (left, middle, first) if first > second else (middle, right, second)
            if strays > _STRAY and self._place(left, _COARSE * (1 + abs(left))) is _Place.JUMP:
                return True
        return False

    def _strays(self, left: float, right: float) -> float:
        """0 where the integrand is not real."""
        f, answer = self._suspects.integrand, self._suspects.answer
        a, middle, b = self._at(left), self._at((left + right) / 2), self._at(right)
        if self._size(a) is None or self._size(middle) is None or self._size(b) is None:
            return 0.0
        area = (a.value(f) + 4 * middle.value(f) + b.value(f)) * (right - left) / 6
        return float(abs(b.value(answer) - a.value(answer) - area))

    def _place(self, z: float, step: float) -> _Place:
        """At a jump, the answer rises by more than the size of the integrand allows."""
        suspects = self._suspects
        if self._x in suspects.signs and suspects.signs[self._x] * z < step:
            return _Place.OUTSIDE
        left, right = self._at(z - step), self._at(z + step)
        below, above = self._size(left), self._size(right)
        if below is None or above is None:
            return _Place.OUTSIDE if below is None and above is None else _Place.END
        near, far = below.max(above), self._size(self._at(z + (32 if above > below else -32) * step))
        if far is not None and near > 1.5 * far:
            return _Place.END
        self._tried += 1
        if self._is_costly and self._tried > _FEW_PLACES:
            return _Place.SMOOTH
        rise = right.value(suspects.answer) - left.value(suspects.answer)
        if not (rise.is_finite() and abs(rise) > 4 * step * near):
            return _Place.SMOOTH
        self._jump, self.has_imaginary_jump = (z, step), not rise.imag.contains(0)
        return _Place.JUMP

    def _size(self, point: Point) -> Ball | None:
        """Of the integrand, where that is real. It may be too large for a float."""
        value = point.value(self._suspects.integrand)
        return abs(value) if value.is_finite() and (point.real or self._suspects.is_complex) else None


def _scale(z: float, zeros: list[float]) -> float:
    """A length on which the integrand may change much near z. The two halves of a double zero are not apart."""
    apart = 1e-5 * max([abs(other) for other in zeros])
    return min([1 + abs(z), 64.0, *[abs(other - z) for other in zeros if abs(other - z) > apart]])


def _side(value: Ball, upright: bool) -> int:
    """Of the real axis, or of the imaginary one."""
    part = value.real if upright else value.imag
    return 1 if part > 0 else -1 if part < 0 else 0
