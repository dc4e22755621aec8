"""Where to look. Periodic zeros and a grid cover a stretch around 0, and the formula may change far from there.

So they are also sought around the far breakpoints of the integrand and the answer, and on the scale of slow or fast
waves: sqrt(x - 100)*Abs(sin(x)) has no jump near 0.
"""

import math
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.continuity.factors import calls
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.expressions.tree import PI, TRIGONOMETRIC, Call, Expr, Sym, number, rebuild, reduced, substitute
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.branch_points import distinct_nodes
from liouville_kernel.indefinite.breakpoints import Breakpoints

Zero = tuple[float, float]  # a place, and a bound on its error

_NEAR: Final = [way * (0.0171 + 0.5321 * k) for way in (1, -1) for k in range(13)]
_GRID: Final = sorted([*_NEAR, *[way * x for way in (1, -1) for x in (8.3, 11.9, 19.7, 43.0, 701.0)]])
_FINE: Final = 2.0**-20  # a double zero is known to half the digits of a float
_COARSE: Final = 2.0**-11  # beyond the error of a zero from a grid
_REACH: Final = 6.0  # of the dense part of a grid
_MAX_LANDMARKS: Final = 6
_FARTHEST: Final = 2.0**40  # beyond it, floats do not tell one period from the next
_LARGEST: Final = 1e150  # its square is still a float
_ORDINARY: Final = 8.0  # a length between this and its reciprocal needs no view of its own


class Views:
    """For given values of the parameters."""

    def __init__(self, suspects: Suspects, values: dict[str, Ball]) -> None:
        self._suspects, self._x, self._values = suspects, suspects.variable, values
        self._breakpoints: list[float] | None = None
        self.has_farther = False  # a breakpoint too far for a view

    def zeros(self, g: Expr) -> tuple[list[Zero], bool]:
        """And whether some may have been missed, on a grid or beyond the reach of floats."""
        found, scanned = self._zeros_around(g, 0.0, 1.0)
        if scanned:
            for centre, length in self._views():
                found += self._zeros_around(self._moved(g, centre, length), centre, length)[0]
        elif len(found) > 1 and calls(g, TRIGONOMETRIC):
            places = sorted([z for z, _ in found])
            for centre in self._landmarks(places[1], places[-2], 4 * (places[-1] - places[0])):
                for turns in (-1, 1):
                    found += self._zeros_around(self._turned(g, centre, turns), 0.0, 1.0)[0]
        size = abs(Point({**self._values, self._x: ball(_NEAR[2])}).value(g))
        return list(dict.fromkeys(found)), scanned or bool(size > _LARGEST)

    def grid(self) -> list[float]:
        others = [centre + length * x for centre, length in self._views() for x in _NEAR]
        return sorted({*_GRID, *others}) if others else _GRID

    def _zeros_around(self, g: Expr, centre: float, length: float) -> tuple[list[Zero], bool]:
        solver = Breakpoints(self._x, self._values)
        zeros = solver.zeros(g)
        errors = [_COARSE * (1 + abs(z)) if solver.has_scanned else _FINE * _scale(z, zeros) for z in zeros]
        places = [centre + length * z for z in zeros]
        found = [(z, max(length * error, abs(z) * 2.0**-48)) for z, error in zip(places, errors, strict=True)]
        return found, solver.has_scanned

    def _views(self) -> list[tuple[float, float]]:
        """Centres and units of length."""
        landmarks = self._landmarks(-_REACH, _REACH, 0.0)
        lengths = [abs(c) / 2 for c in self._all_breakpoints() if c]
        waves = self._wavelengths()
        extremes = [min(lengths + waves), max(lengths + waves)] if lengths or waves else []
        odd = [length for length in dict.fromkeys(extremes) if not 1 / _ORDINARY < length < _ORDINARY]
        return [(0.0, length) for length in odd] + [(centre, min([1.0, *waves])) for centre in landmarks]

    def _wavelengths(self) -> list[float]:
        """In units of 2*pi."""
        point = Point({**self._values, self._x: ball(_NEAR[2])}, self._x)
        nodes = [node for node in distinct_nodes([self._suspects.integrand]) if _is_wave(node, self._x)]
        slopes = [float(abs(point.slope(node.args[0]))) for node in nodes]
        return [1 / slope for slope in slopes if 1 / _FARTHEST < slope < _FARTHEST]

    def _all_breakpoints(self) -> list[float]:
        """Those that do not recur."""
        if self._breakpoints is None:
            suspects, solver = self._suspects, Breakpoints(self._x, self._values)
            nodes = [node for node in distinct_nodes([suspects.integrand]) if not calls(node, TRIGONOMETRIC)]
            found = solver.of(nodes)
            for g in suspects.factors:
                if not calls(g, TRIGONOMETRIC):
                    found += solver.zeros(g)
            self.has_farther = any(abs(c) >= _FARTHEST for c in found)
            self._breakpoints = sorted([c for c in found if not c or 1 / _FARTHEST < abs(c) < _FARTHEST])
        return self._breakpoints

    def _landmarks(self, low: float, high: float, span: float) -> list[float]:
        """The breakpoints outside these bounds, and a point in each half of a wave that is longer than the span."""
        found: list[float] = []
        for c in self._all_breakpoints():
            if not low <= c <= high and not (found and c - found[-1] < (high - low) / 4):
                found.append(c)
        if len(found) > _MAX_LANDMARKS:
            found = found[: _MAX_LANDMARKS // 2] + found[-_MAX_LANDMARKS // 2 :]
        longest = max([0.0, *self._wavelengths()]) if span else 0.0
        return found + [longest * angle for angle in (-2.4, -0.8, 0.8, 2.4) if 2 * math.pi * longest > span > 0]

    def _moved(self, g: Expr, centre: float, length: float) -> Expr:
        return substitute(g, {self._x: _exact(centre) + _exact(length) * Sym(self._x)})

    def _turned(self, g: Expr, centre: float, turns: int) -> Expr:
        """The same function, with whole turns taken off its angles, so that they are small near the centre."""
        if not calls(g, TRIGONOMETRIC):
            return g
        if type(g) is Call and _is_wave(g, self._x):
            angle = float(Point({**self._values, self._x: ball(centre)}).value(g.args[0]).real)
            whole = round(angle / (2 * math.pi)) + turns if math.isfinite(angle) else 0
            return Call(g.name, (g.args[0] - number(2 * whole) * PI,))
        return rebuild(g, [self._turned(arg, centre, turns) for arg in g.args])


def _is_wave(node: Expr, x: str) -> bool:
    return type(node) is Call and node.name in TRIGONOMETRIC and x in node.free


def _exact(value: float) -> Expr:
    top, bottom = value.as_integer_ratio()
    return reduced(top, bottom)


def _scale(z: float, zeros: list[float]) -> float:
    """A length within which z is the only zero. The two halves of a double zero are not apart."""
    apart = 1e-5 * max([abs(other) for other in zeros])
    return min([1 + abs(z), 64.0, *[abs(other - z) for other in zeros if abs(other - z) > apart]])
