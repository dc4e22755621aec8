"""A function of one real variable, as floats from ball arithmetic."""

import math
from typing import NamedTuple

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.expressions.tree import SINE_AND_COSINE, Call, Expr, Pow, call
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.table import record_of
from liouville_kernel.indefinite.branch_points import argument_of, branch_points, distinct_nodes

_BITS = (64, 192, 640)
_ACCURACY = 24  # bits
_NEGLIGIBLE = 1e-150
OVERFLOW = 1e150  # stands for all that is larger


class Sample(NamedTuple):
    """`value` and `slope` are NaN where there is none. Between samples of equal `sides`, no break is expected."""

    x: float
    value: complex
    slope: complex
    sides: tuple[int, ...] = ()
    trend: tuple[int, int] = (0, 0)  # the signs of the real parts of value and slope, also where floats underflow

    @property
    def is_real(self) -> bool:
        return math.isfinite(self.value.real) and self.value.imag == 0


class Sampler:
    def __init__(self, expr: Expr, variable: str) -> None:
        self._expr, self._variable = expr, variable
        nodes = [node for node in distinct_nodes([expr]) if variable in node.free]
        self._guards = list(dict.fromkeys(guard for node in nodes for guard in _guards(node) if variable in guard.free))
        self._known: dict[float, Sample] = {}

    def __call__(self, x: float) -> Sample:
        if x not in self._known:
            self._known[x] = self._sample(x)
        return self._known[x]

    def _sample(self, x: float) -> Sample:
        for bits in _BITS:
            with precision(bits):
                point = Point({self._variable: ball(x)}, self._variable)
                value, slope = point.value(self._expr), point.slope(self._expr)
                sides = tuple(_sign(point.value(guard)) for guard in self._guards)
            if _is_sharp(value.real, value) and (_is_sharp(value.imag, value) or bits == _BITS[-1]):
                return Sample(x, _complex(value), _complex(slope), sides, (_sign(value), _sign(slope)))
        return Sample(x, complex(math.nan), complex(math.nan), sides)


def _guards(node: Expr) -> list[Expr]:
    """What changes its sign at the poles, jumps and branch points of a node."""
    if type(node) is Pow:
        return [node.base]
    if type(node) is not Call or node.name == "RootSum":
        return []
    u, breaks = argument_of(node), record_of(node).breaks
    if node.name in SINE_AND_COSINE:
        return [call(name, u) for name, n in zip(("sin", "cos"), SINE_AND_COSINE[node.name], strict=True) if n < 0]
    return [u - level for level in branch_points(node) or ()] + ([breaks(u)] if breaks else [])


def _sign(value: Ball) -> int:
    return 1 if value.real > 0 else -1 if value.real < 0 else 0


def _is_sharp(part: Ball, value: Ball) -> bool:
    """Known to many more digits than a picture shows."""
    return bool(part.is_finite() and part.rad() <= abs(value.mid()) / 2**_ACCURACY + _NEGLIGIBLE)


def _complex(value: Ball) -> complex:
    parts = [0.0 if part.contains(0) and part.is_finite() else float(part) for part in (value.real, value.imag)]
    return complex(*[part if math.isnan(part) else max(-OVERFLOW, min(OVERFLOW, part)) for part in parts])
