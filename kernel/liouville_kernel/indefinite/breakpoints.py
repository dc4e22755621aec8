"""Where on the real line trees change their branch, roughly. It chooses the points of a check, and proves nothing."""

import math
from typing import Any, Final

from liouville_kernel.algebra.balls import Ball, ball, ball_polynomial
from liouville_kernel.algebra.rough_roots import nearly_real_roots
from liouville_kernel.expressions.tree import HYPERBOLIC, TRIGONOMETRIC, Add, Call, Expr, Mul, Num, Pow, Sym, add, mul
from liouville_kernel.functions.evaluation import Point, apply
from liouville_kernel.indefinite.branch_points import argument_of, branch_points, distinct_nodes

_INVERSES: Final = {
    **{name: "a" + name for name in TRIGONOMETRIC + HYPERBOLIC},
    **{"a" + name: name for name in TRIGONOMETRIC + HYPERBOLIC},
    "exp": "log",
    "log": "exp",
}
_POLES: Final = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin", "coth": "sinh", "csch": "sinh"}
_MAX_DEGREE: Final = 40
_MAX_POINTS: Final = 48
_MAX_SOLUTIONS: Final = 24
_HALVINGS: Final = 12
_NEAR: Final = [0.0171 + 0.4321 * k for k in range(16)]
_FAR: Final = [8.3, 11.9, 19.7, 43.0, 131.0, 701.0, 1e4, 1e6]
_GRID: Final = sorted([-x for x in _NEAR + _FAR] + _NEAR + _FAR)


class Breakpoints:
    """For given values of the parameters."""

    def __init__(self, variable: str, values: dict[str, Ball]) -> None:
        self._variable, self._values, self._constants = variable, values, Point(values)
        self._solved: dict[tuple[Expr, float], list[float]] = {}
        self._grid: list[Point] = []

    def of(self, nodes: list[Expr]) -> list[float]:
        """In rising order."""
        found: list[float] = []
        for node in nodes:
            if self._variable not in node.free:
                continue
            levels = branch_points(node)
            if levels is not None:
                u = argument_of(node)
                for level in levels:
                    found += self._solve(u, self._number(level))
                found += self._poles(u)
            elif type(node) is Call and node.name == "floor":
                for k in (-1.0, 0.0, 1.0):
                    found += self._solve(node.args[0], k)
        points: list[float] = []
        for x in sorted([x for x in found if math.isfinite(x)]):
            if not points or x - points[-1] > 1e-12 * abs(x):
                points.append(x)
        if len(points) > _MAX_POINTS:
            half = _MAX_POINTS // 2
            return points[:half] + points[-half:]
        return points

    @property
    def has_scanned(self) -> bool:
        """Whether a point was sought on the grid, where it may be missed."""
        return bool(self._grid)

    def zeros(self, h: Expr) -> list[float]:
        return [x for x in self._solve(h, 0.0) if math.isfinite(x)]

    def _number(self, constant: Expr) -> float:
        return _real(self._constants.value(constant))

    def _poles(self, u: Expr) -> list[float]:
        found: list[float] = []
        for node in distinct_nodes([u]):
            if type(node) is Pow and type(node.exponent) is Num and node.exponent.top < 0:
                found += self._solve(node.base, 0.0)
            elif type(node) is Call and node.name in _POLES:
                found += self._solve(Call(_POLES[node.name], node.args), 0.0)
        return found

    def _solve(self, h: Expr, c: float) -> list[float]:
        """The x with h = c, and perhaps others. Of a periodic set, those of two periods."""
        if self._variable not in h.free or not math.isfinite(c):
            return []
        if type(h) is Sym:
            return [c]
        known = self._solved.get((h, c))
        if known is None:
            known = self._solved[h, c] = self._solutions(h, c)[:_MAX_SOLUTIONS]
        return known

    def _solutions(self, h: Expr, c: float) -> list[float]:
        if type(h) is Add or type(h) is Mul:
            varying = [arg for arg in h.args if self._variable in arg.free]
            if type(h) is Mul and not c:
                return [x for factor in varying for x in self._solve(factor, 0.0)]
            if len(varying) == 1:
                fixed = [arg for arg in h.args if self._variable not in arg.free]
                if type(h) is Add:
                    return self._solve(varying[0], c - self._number(add(*fixed)))
                scale = self._number(mul(*fixed))
                return self._solve(varying[0], c / scale) if scale else []
            polynomial = self._polynomial(h)
            if polynomial is not None:
                return nearly_real_roots(polynomial - c)
        elif type(h) is Pow and self._variable not in h.exponent.free:
            n = self._number(h.exponent)
            if not (c and n):
                return self._solve(h.base, 0.0)
            root = _real(ball(abs(c)) ** (1 / ball(n)))
            roots = [root if c > 0 else -root] if n % 2 == 1 else [] if c < 0 else [root] if n % 2 else [root, -root]
            return [x for value in roots for x in self._solve(h.base, value)]
        elif type(h) is Pow and self._variable not in h.base.free:
            return self._solve(h.exponent, _real(ball(c).log() / self._constants.value(h.base).log()))
        elif type(h) is Call and (h.name in _INVERSES or h.name == "Abs"):
            return [x for value in _preimages(h.name, c) for x in self._solve(h.args[0], value)]
        return self._scan(h, c)

    def _polynomial(self, h: Expr) -> Any:
        """None unless it is one, of moderate degree."""
        if self._variable not in h.free:
            value = self._constants.value(h)
            return ball_polynomial([value]) if math.isfinite(_real(value)) else None
        if type(h) is Sym:
            return ball_polynomial([0, 1])
        if type(h) is Pow and type(h.exponent) is Num and h.exponent.bottom == 1 and h.exponent.top > 0:
            base = self._polynomial(h.base)
            small = base is not None and max(1, base.degree()) * h.exponent.top <= _MAX_DEGREE
            return base**h.exponent.top if small else None
        if type(h) is not Add and type(h) is not Mul:
            return None
        total: Any = ball_polynomial([int(type(h) is Mul)])
        for arg in h.args:
            part = self._polynomial(arg)
            if part is None:
                return None
            total = total + part if type(h) is Add else total * part
        return total if total.degree() <= _MAX_DEGREE else None

    def _scan(self, h: Expr, c: float) -> list[float]:
        """Changes of sign on a grid. A turning point between equal signs may be a double zero, or hide two."""
        if not self._grid:
            self._grid = [self._at(x) for x in _GRID]
        values = [_real(point.value(h)) - c for point in self._grid]
        found: list[float] = []
        for k in range(len(_GRID) - 1):
            left, right, value = _GRID[k], _GRID[k + 1], values[k]
            if value * values[k + 1] < 0:
                found.append(self._bisect(h, c, left, right, value, False))
            elif value * _real(self._grid[k].slope(h)) < 0 < value * _real(self._grid[k + 1].slope(h)):
                turn = self._bisect(h, c, left, right, -value, True)
                least = _real(self._at(turn).value(h)) - c
                if least * value < 0:
                    found += [
                        self._bisect(h, c, left, turn, value, False),
                        self._bisect(h, c, turn, right, least, False),
                    ]
                elif abs(least) < 0.01 * max(abs(value), abs(values[k + 1])):
                    found.append(turn)
        return found

    def _at(self, x: float) -> Point:
        return Point({**self._values, self._variable: ball(x)}, self._variable)

    def _bisect(self, h: Expr, c: float, left: float, right: float, sign: float, of_slope: bool) -> float:
        """`sign` is that at the left end."""
        for _ in range(_HALVINGS + int(math.log2(1 + right - left))):
            middle = (left + right) / 2
            point = self._at(middle)
            if (_real(point.slope(h)) if of_slope else _real(point.value(h)) - c) * sign > 0:
                left = middle
            else:
                right = middle
        return (left + right) / 2


def _real(value: Ball) -> float:
    """NaN unless it is real."""
    return float(value.real) if value.is_finite() and value.imag.contains(0) else math.nan


def _preimages(name: str, c: float) -> list[float]:
    if name == "Abs":
        return [c, -c]
    u = math.pi / 2 if name == "cot" and not c else _real(apply(_INVERSES[name], ball(c)))
    if name in ("tan", "cot"):
        return [u + k * math.pi for k in (0, -1, 1, -2)]
    if name in TRIGONOMETRIC:
        other = math.pi - u if name in ("sin", "csc") else -u
        return [u, other, u - 2 * math.pi, other + 2 * math.pi * (-1 if other > 0 else 1)]
    return [u, -u] if name in ("cosh", "sech") else [u]


def between(points: list[float], covered: list[float]) -> list[float]:
    """A number in each of the intervals that rising points cut the line into, but for those that hold a covered one."""
    ends, found = [-math.inf, *points, math.inf], []
    for k in range(len(ends) - 1 if points else 0):
        left, right = ends[k], ends[k + 1]
        if not any(left < x < right for x in covered):
            if k == 0:
                found.append(right - 0.6171875 - abs(right) / 64)
            elif k == len(points):
                found.append(left + 0.7265625 + abs(left) / 64)
            else:
                found.append(0.4140625 * left + 0.5859375 * right)
    return found
