"""A graph as unbroken lines. A chord is halved until it follows the slopes at its ends, or else is a break."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from liouville_kernel.graphs.samples import OVERFLOW

_CHORDS = 241
_HALVINGS = 32
_MOST_POINTS = 8000
_TOLERANCE = 1 / 400  # of the height of the picture
_OVERSHOOT = 1.5  # how far beyond its usual values a graph with poles is shown


class Spot(NamedTuple):
    x: float
    y: float  # NaN where nothing is drawn
    slope: float
    sides: tuple[int, ...]


Curve = Callable[[float], Spot]
Chord = tuple[Spot, Spot]


@dataclass
class Trace:
    lines: list[list[Spot]]
    poles: list[float]
    open_ends: list[Spot]  # the limits on each side of a jump
    bottom: float
    top: float


def trace(curve: Curve, left: float, right: float, stops: list[float]) -> Trace | None:
    """None if the curve has no point in the range. It is sampled at the `stops` too."""
    # Unequal steps, so that no period fits the grid, and no pole at a round number falls on it.
    inner = [left + (right - left) * (k + 0.3 * math.sin(k * k)) / _CHORDS for k in range(1, _CHORDS)]
    grid = [curve(x) for x in sorted({left, *inner, *[x for x in stops if left < x < right], right})]
    values = sorted(spot.y for spot in grid if abs(spot.y) < OVERFLOW)
    if not values:
        return None
    low, high = values[len(values) // 10], values[-1 - len(values) // 10]
    spare = _OVERSHOOT * (high - low) or math.inf
    found = _Tracer(curve, max(values[0], low - spare), min(values[-1], high + spare), right - left).run(grid)
    if not found.poles and not any(abs(spot.y) == OVERFLOW for spot in grid):
        found = _Tracer(curve, values[0], values[-1], right - left).run(grid)
        drawn = [spot.y for line in found.lines for spot in line]
        if drawn and not found.poles:
            found.bottom, found.top = min(drawn), max(drawn)
    return found


class _Tracer:
    def __init__(self, curve: Curve, bottom: float, top: float, width: float) -> None:
        self._curve, self._bottom, self._top, self._width = curve, bottom, top, width
        self._tolerance = _TOLERANCE * (top - bottom or abs(top) or 1.0)

    def run(self, grid: list[Spot]) -> Trace:
        spots, rough = list(grid), [chord for chord in pairwise(grid) if not self._is_settled(*chord)]
        for _ in range(_HALVINGS):
            if len(spots) + len(rough) > _MOST_POINTS:
                breaks = [(a, b) for a, b in rough if a.sides != b.sides]
                return self._traced(spots, breaks, [], [])
            middles = [self._curve((a.x + b.x) / 2) for a, b in rough]
            halves = [half for (a, b), m in zip(rough, middles, strict=True) for half in ((a, m), (m, b))]
            spots += middles
            rough = [chord for chord in halves if not self._is_settled(*chord)]
        return self._classified(spots, rough)

    def _is_settled(self, a: Spot, b: Spot) -> bool:
        if a.sides != b.sides or math.isnan(a.y) != math.isnan(b.y):
            return False
        if math.isnan(a.y):
            return True
        tolerance = self._tolerance
        if min(a.y, b.y) > self._top or max(a.y, b.y) < self._bottom:  # out of sight, where only a pole matters
            if a.slope * b.slope > 0 or abs(a.y) == abs(b.y) == OVERFLOW:
                return True
            tolerance = max(tolerance, min(abs(a.y), abs(b.y)) / 100)
        rises = [slope * (b.x - a.x) if math.isfinite(slope) else 0.0 for slope in (a.slope, b.slope)]
        return all(abs(b.y - a.y - rise) <= 4 * tolerance for rise in rises)

    def _classified(self, spots: list[Spot], rough: list[Chord]) -> Trace:
        """Each place that is still rough is a pole, a jump, an end of the domain, or no break at all."""
        breaks: list[Chord] = []
        poles: list[float] = []
        open_ends: list[Spot] = []
        for a, b in self._merged(rough):
            if a.sides == b.sides and OVERFLOW in (abs(a.y), abs(b.y)):
                continue
            if self._is_unbounded(a, -1) or self._is_unbounded(b, 1):
                poles.append((a.x + b.x) / 2)
                breaks.append((a, b))
            elif abs(b.y - a.y) > self._tolerance:
                open_ends += [a, b]
                breaks.append((a, b))
            elif math.isfinite(a.y - b.y):  # such as sin(x)/x, which may have been sampled at 0
                spots = [spot for spot in spots if not a.x < spot.x < b.x]
        return self._traced(spots, breaks, poles, open_ends)

    def _merged(self, rough: list[Chord]) -> list[Chord]:
        places: list[Chord] = []
        for a, b in rough:
            if places and a.x - places[-1][1].x < 1e-9 * self._width:
                a = places.pop()[0]
            places.append((a, b))
        return places

    def _is_unbounded(self, spot: Spot, way: int) -> bool:
        """It keeps growing as the place is approached, if only as a logarithm does."""
        ys = [self._curve(spot.x + way * self._width * share).y for share in (1e-3, 1e-6, 1e-9)] + [spot.y]
        first, second, last = (nearer - farther for farther, nearer in pairwise(ys))
        is_steady = first * second > 0 and second * last > 0 and abs(last) > max(self._tolerance, abs(second) / 2)
        return is_steady or abs(spot.y) == OVERFLOW

    def _traced(self, spots: list[Spot], breaks: list[Chord], poles: list[float], open_ends: list[Spot]) -> Trace:
        lines: list[list[Spot]] = [[]]
        ends, resume = {a.x: b.x for a, b in breaks}, -math.inf
        for spot in sorted({spot.x: spot for spot in spots}.values()):
            if spot.x >= resume and abs(spot.y) < OVERFLOW:
                lines[-1].append(spot)
            if spot.x in ends or not abs(spot.y) < OVERFLOW:
                resume = ends.get(spot.x, resume)
                lines.append([])
        return Trace([line for line in lines if len(line) > 1], poles, open_ends, self._bottom, self._top)
