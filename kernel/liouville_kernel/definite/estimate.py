"""Quadrature that proves nothing, but reaches the ends that no enclosure does. It only confirms closed forms.

Towards each end the integrand is cut off smoothly, ever farther out. That damps an oscillation faster than any power,
and Wynn's algorithm removes the powers that are left.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from math import erfc, isfinite

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.algebra.numerics import Integrand, gauss_legendre
from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.limits import End, is_infinite
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.values.evaluator import evaluator
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import ONE, Expr, substitute

_NODES = 24
_STEP, _SOFTNESS, _REACH = 0.35, 0.15, 3  # in -log(t): of a panel, and of the cut-off; the panels that it takes to fall
_MAX_PANELS, _MAX_EVALUATIONS = 120, 40_000
_PRECISIONS = (80, 240, 900)
_RESOLVED, _SETTLED, _CLOSE = 1e-6, 1e-10, 3e-8
_HISTORY = 15

Samples = list[tuple[float, complex]]  # places, and weighted values


class _UnsettledError(Exception):
    pass


def estimate_agrees(parts: Sequence[Part], value: Expr) -> bool:
    """To seven digits. The integral must be known to converge."""
    return estimate_matches(parts, value) is True


def estimate_matches(parts: Sequence[Part], value: Expr) -> bool | None:
    """None if it does not settle, or the difference is lost in what cancels."""
    wanted = parts[0].interval.line.constants.ball(value, 256)
    unit = ball(1) if wanted.contains(0) else ball(abs(wanted).mid())
    halves = [_Half(f, piece, end, unit) for f, piece, _ in parts for end in piece.ends]
    try:
        found = sum(half.integral() for half in halves)
    except (_UnsettledError, OverflowError):
        return None
    mass, error = sum(half.mass for half in halves), abs(found - complex(wanted / unit))
    if error <= _CLOSE * (mass / 100 if wanted.contains(0) else 1):
        return True
    return False if error > _RESOLVED * mass else None


@cache
def _rule() -> list[tuple[float, float, float, float]]:
    """Gauss's nodes and weights, and the last two Legendre polynomials that they resolve."""
    rule = []
    for node, weight in gauss_legendre(_NODES):
        x, before, last = float(node), 1.0, float(node)
        for n in range(1, _NODES - 1):
            before, last = last, ((2 * n + 1) * x * last - n * before) / (n + 1)
        rule.append((x, float(weight), before, last))
    return rule


def _local(f: Expr, piece: Interval, end: End) -> Expr:
    """The integrand between the centre and the end, for t from 1 to 0."""
    variable, centre = piece.line.variable, piece.centre
    if is_infinite(end.point):
        return substitute(f, {variable: centre + end.side - end.side / T}) / T**2
    length = end.side * minus(centre, end.point) if piece.is_finite else ONE
    return substitute(f, {variable: end.at(length * T)}) * length


class _Half:
    def __init__(self, f: Expr, piece: Interval, end: End, unit: Ball) -> None:
        self.local, self.constants, self.unit = _local(f, piece, end), piece.line.constants, unit
        self.mass = 0.0  # the integral of the absolute value, so far
        self._functions: dict[int, Integrand] = {}
        self._splits, self._evaluations = 1, 0

    def integral(self) -> complex:
        panels: list[Samples] = []
        sums: list[complex] = []
        passed = 0j
        for index in range(_MAX_PANELS):
            before = self.mass
            panels.append(self._panel(index * _STEP))
            if self.mass - before < self.mass * 1e-16:
                return passed + sum(value for panel in panels for _, value in panel)
            if len(panels) < 2 * _REACH:
                continue
            edge = (index + 1 - _REACH) * _STEP
            sums.append(passed + sum(v * erfc((u - edge) / _SOFTNESS) for panel in panels for u, v in panel) / 2)
            passed += sum(value for _, value in panels.pop(0))
            if (limit := _extrapolated(sums[-_HISTORY:], _SETTLED * min(self.mass, 10))) is not None:
                return limit
        raise _UnsettledError

    def _panel(self, start: float) -> Samples:
        while True:
            half, samples = _STEP / (2 * self._splits), []
            for k in range(self._splits):
                if (found := self._gauss(start + (2 * k + 1) * half, half)) is None:
                    break
                samples += found
            else:
                self.mass += sum(abs(value) for _, value in samples)
                return samples
            self._splits += 1 + self._splits // 3

    def _gauss(self, centre: float, half: float) -> Samples | None:
        """None if the integrand varies too quickly for the rule."""
        samples, even, odd = [], 0j, 0j
        for node, weight, before, last in _rule():
            place = centre + half * node
            value = self._value(place) * weight * half
            samples.append((place, value))
            even, odd = even + value * before, odd + value * last
        size = sum(abs(value) for _, value in samples) + self.mass * _RESOLVED
        return samples if abs(even) + abs(odd) <= size * _RESOLVED else None

    def _value(self, place: float) -> complex:
        self._evaluations += 1
        for bits in _PRECISIONS if self._evaluations <= _MAX_EVALUATIONS else ():
            with precision(bits):
                if bits not in self._functions:
                    self._functions[bits] = evaluator(self.local, T.name, self.constants, bits)
                t = ball(-place).exp().mid()
                value = self._functions[bits](t, False) * t / self.unit
                if value.is_finite() and (value.rel_accuracy_bits() > 50 or value.rad() < 1e-20):
                    if not isfinite(abs(found := complex(value))):
                        break
                    return found
        raise _UnsettledError


def _extrapolated(sums: list[complex], tolerance: float) -> complex | None:
    """The limit, if the last three entries of an even column of Wynn's table agree."""
    before, column, even = [0j] * len(sums), sums, True
    while len(column) >= 3:
        if even and abs(column[-1] - column[-2]) + abs(column[-2] - column[-3]) < tolerance:
            return column[-1]
        steps = [b - a for a, b in pairwise(column)]
        if not all(steps):
            return None
        before, column, even = column, [c + 1 / step for c, step in zip(before[1:], steps, strict=False)], not even
    return None
