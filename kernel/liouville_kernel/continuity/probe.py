"""A numerical look at the suspect places, for sample values of the parameters."""

import math
from enum import Enum
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.continuity.closeup import CloseUp, Part, Place, side, size_at
from liouville_kernel.continuity.factors import calls
from liouville_kernel.continuity.suspects import IMAGINARY_CUTS, Suspects
from liouville_kernel.continuity.views import Views
from liouville_kernel.expressions.tree import TRIGONOMETRIC, Call, Expr, reduced
from liouville_kernel.functions.evaluation import Point, alphabetical

_BITS: Final = 128
_FEW_BITS: Final = 64
_FEW_PLACES: Final = 4  # at which a costly answer is tried
_NUMERATORS: Final = [2213, 1471, 839, 1907, 601, 1193, 2617, 433, 1699, 977, 2393, 757, 1319]
# For each round, by rank of the parameter. Any three neighbours take all their eight choices.
_SIGNS: Final = [[1], [1], [1, -1], [-1, 1], [1, 1, -1, -1], [-1, 1, 1, -1], [1, -1, -1, 1], [-1, -1, 1, 1], [-1]]
_HALVINGS: Final = 10
_STRAY: Final = 1e-3
_COARSE: Final = 2.0**-11


class Finding(Enum):
    CONTINUOUS = "continuous"
    NOT_SEEN = "no jump was seen, but the places were sought on a grid"
    JUMPS = "it jumps, or a place could not be cleared"


class Probe:
    """It stops at the first place that it cannot clear, unless it is `thorough`."""

    def __init__(self, suspects: Suspects, thorough: bool = False) -> None:
        self._suspects, self._x, self._is_thorough = suspects, suspects.variable, thorough
        self._values: dict[str, Ball] = {}
        self._points: dict[float, Point] = {}
        self._scanned: list[list[Expr]] = []
        self._close_up: CloseUp | None = None
        self.samples: dict[str, Expr] = {}  # of the parameters, in the last round
        self.factors: list[Expr] = []  # at a zero of which it jumps
        self._jump = (0.0, 0.0)  # the place of one, and a step that is sure to cross it
        self.has_imaginary_jump = False
        self._is_costly, self._tried = suspects.are_costly(), 0
        self._on_grid: set[Expr] = set()  # the factors whose zeros were sought there
        self.finding = Finding.CONTINUOUS
        if not suspects.are_none():
            with precision(_FEW_BITS if self._is_costly else _BITS):
                jumps = self._look()
            used_grid = bool(suspects.crossings or suspects.unbounded or self._on_grid)
            self.finding = Finding.JUMPS if jumps else Finding.NOT_SEEN if used_grid else Finding.CONTINUOUS

    def beside_jump(self, steps: int) -> tuple[Point, Point]:
        z, step = self._jump
        left, right = self._at(z - steps * step), self._at(z + steps * step)
        return Point(left.values), Point(right.values)

    @property
    def is_clear(self) -> bool:
        """With parameters, no exact search could cover all their values, so the grid has the last word."""
        return self.finding is Finding.CONTINUOUS or (self.finding is Finding.NOT_SEEN and bool(self.samples))

    @property
    def may_have_missed_zeros(self) -> bool:
        """Of a factor that is not among its `factors`."""
        return any(g not in self.factors for g in self._on_grid) or self._tried > _FEW_PLACES

    def _look(self) -> bool:
        suspects, factors = self._suspects, self._suspects.factors
        names = alphabetical([name for name in suspects.answer.free | suspects.integrand.free if name != self._x])
        for round_ in range(min(len(_SIGNS), 3 ** len(names))):
            self._take_samples(names, round_)
            views, open_factors = Views(suspects, self._values), []
            for g in factors:
                place = self._at_zeros(g, views)
                if place is Place.JUMP:
                    self.factors.append(g)
                    if not self._is_thorough:
                        return True
                # Else it is a factor of a radicand or a denominator, written otherwise.
                elif place is not Place.END or suspects.exponents:
                    open_factors.append(g)
            factors = open_factors
            if not self.factors and suspects.crossings and self._jumps_at_a_cut(views):
                return True
            if not self.factors and suspects.unbounded and self._jumps_anywhere(views):
                return True
            if not (factors or suspects.crossings):
                break
        return bool(self.factors)

    def _at_zeros(self, g: Expr, views: Views) -> Place:
        """JUMP if one is not cleared, END if all are ends or poles, and else SMOOTH."""
        zeros, scanned = views.zeros(g)
        if scanned:
            self._on_grid.add(g)
        if views.has_farther and calls(g, TRIGONOMETRIC):
            return Place.JUMP
        only_ends = bool(zeros)
        for z, error in zeros:
            place = self._place(g, Part.WHOLE, z, error)
            if place is Place.JUMP:
                return place
            only_ends = only_ends and (place is Place.END or place is Place.POLE)
        return Place.END if only_ends else Place.SMOOTH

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

    def _jumps_at_a_cut(self, views: Views) -> bool:
        """One round is enough for each set of constants that are not real, unless a cut ends at 1, as in polylog."""
        suspects, constants = self._suspects, Point(self._values)
        unreal = [c for c in suspects.constants if not constants.value(c).imag.is_zero()]
        rounds = 3 if calls(suspects.answer, ("polylog",)) else 1
        if self._scanned.count(unreal) >= rounds or not (unreal or suspects.leaves_real_line):
            return False
        self._scanned.append(unreal)
        grid = views.grid()
        points = [self._at(x) for x in grid]
        for node, u in suspects.crossings:
            part = Part.REAL if type(node) is Call and node.name in IMAGINARY_CUTS else Part.IMAGINARY
            sides = [side(point.value(u), part) for point in points]
            for k in range(len(grid) - 1):
                if sides[k] * sides[k + 1] < 0:
                    left, right = grid[k], grid[k + 1]
                    for _ in range(_HALVINGS + int(math.log2(1 + right - left))):
                        middle = (left + right) / 2
                        stays = side(self._at(middle).value(u), part) == sides[k]
                        left, right = (middle, right) if stays else (left, middle)
                    if self._place(u, part, left, 4 * (right - left)) is Place.JUMP:
                        return True
        return False

    def _jumps_anywhere(self, views: Views) -> bool:
        """Where the answer strays from Simpson's rule, and goes on doing so as the interval is halved."""
        if self._suspects.are_beyond_reach():
            return False
        grid = views.grid()
        for k in range(len(grid) - 1):
            left, right = grid[k], grid[k + 1]
            strays, width = self._strays(left, right), _COARSE * min(1.0, right - left)
            while strays > _STRAY and right - left > width:
                middle = (left + right) / 2
                first, second = self._strays(left, middle), self._strays(middle, right)
                left, right, strays = (left, middle, first) if first > second else (middle, right, second)
            if strays > _STRAY and self._place(None, Part.WHOLE, left, 2 * width) is Place.JUMP:
                return True
        return False

    def _strays(self, left: float, right: float) -> float:
        """0 where the integrand is not real."""
        f, answer = self._suspects.integrand, self._suspects.answer
        a, middle, b = self._at(left), self._at((left + right) / 2), self._at(right)
        if any(size_at(point, self._suspects) is None for point in (a, middle, b)):
            return 0.0
        area = (a.value(f) + 4 * middle.value(f) + b.value(f)) * (right - left) / 6
        return float(abs(b.value(answer) - a.value(answer) - area))

    def _place(self, g: Expr | None, part: Part, z: float, error: float) -> Place:
        """What cannot be cleared counts as a jump."""
        suspects = self._suspects
        if self._x in suspects.signs and suspects.signs[self._x] * z < error:
            return Place.OUTSIDE
        if self._is_costly and self._tried >= _FEW_PLACES:
            self._tried += 1
            return Place.SMOOTH
        close_up = self._close_up = self._close_up or CloseUp(suspects, self._values)
        if g is None or self._is_costly:
            place = close_up.across(ball(z), ball(error))
            self._tried += int(self._is_costly and (place is Place.SMOOTH or place is Place.UNCLEAR))
            place = Place.SMOOTH if place is Place.UNCLEAR else place
        else:
            place = close_up.at_zero(g, part, z, error)
        if place is not Place.JUMP and place is not Place.UNCLEAR:
            return place
        self._jump, self.has_imaginary_jump = (z, error), place is Place.JUMP and close_up.is_imaginary
        return Place.JUMP
