"""Which curves picture an integral."""

import math
from dataclasses import dataclass
from typing import Literal

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.graphs.extent import extent
from liouville_kernel.graphs.samples import Sampler
from liouville_kernel.graphs.tracing import Curve, Spot, Trace, trace

Part = Literal["whole", "real", "imaginary"]
_PROBES = 97


@dataclass
class Graph:
    of: Literal["integrand", "antiderivative"]
    part: Part
    trace: Trace


@dataclass
class Picture:
    left: float
    right: float
    graphs: list[Graph]


def picture(
    integrand: Expr, antiderivative: Expr | None, variable: str, limits: list[float], given: list[float]
) -> Picture:
    """`limits` are those of a definite integral, and `given` the ends of the range; either may be empty.

    An integrand is drawn where it is real. If it is so nowhere, or not throughout the limits, both its parts are.
    """
    f = Sampler(integrand, variable)
    left, right = given or extent(f, *sorted(limits))
    low, high = (max(left, min(limits)), min(right, max(limits))) if limits else (left, right)
    probes = [f(low + (high - low) * (k + 0.37) / _PROBES) for k in range(_PROBES)]
    real = [probe.is_real for probe in probes if math.isfinite(probe.value.real)]
    is_complex = not all(real) if limits and low < high else not any(real)
    curves: list[tuple[Literal["integrand", "antiderivative"], Sampler]] = [("integrand", f)]
    if antiderivative is not None:
        curves.append(("antiderivative", Sampler(antiderivative, variable)))
    graphs = []
    for of, g in curves:
        parts: tuple[Part, ...] = ("real", "imaginary") if is_complex else ("whole",)
        for part in parts:
            if found := trace(_curve(g, part, None if is_complex else f), left, right, limits):
                # Where the integrand is real, the imaginary part of its antiderivative is a constant, as in log(-1).
                shifted = part == "whole" and not all(g(spot.x).is_real for line in found.lines for spot in line)
                graphs.append(Graph(of, "real" if shifted else part, found))
    return Picture(left, right, graphs)


def _curve(g: Sampler, part: Part, where_real: Sampler | None) -> Curve:
    def spot(x: float) -> Spot:
        if where_real is not None and not where_real(x).is_real:
            return Spot(x, math.nan, math.nan, where_real(x).sides)
        sample = g(x)
        if part == "imaginary" and math.isfinite(sample.value.real):
            return Spot(x, sample.value.imag, sample.slope.imag, sample.sides)
        return Spot(x, sample.value.real, sample.slope.real, sample.sides)

    return spot
