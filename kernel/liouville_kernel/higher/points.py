"""Points of the projective line, each as the linear polynomial that vanishes there. Infinity is the constant 1."""

from __future__ import annotations

from typing import NamedTuple

from liouville_kernel.algebra.balls import approximate_roots, ball
from liouville_kernel.algebra.polynomials import Irreducible, top_variable
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree, dense_coefficients, formal_derivative, horner
from liouville_kernel.expressions.tree import Expr, Sym, call
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.integrals.simple_poles import live_factor
from liouville_kernel.substitutions.darboux.chart import Chart


class Point(NamedTuple):
    """The zero of low + high*u."""

    low: Element
    high: Element

    @staticmethod
    def of(linear: Element, var: int) -> Point:
        low, high, *_ = *dense_coefficients(linear, var), linear.ring.zero
        return Point(low, high)

    @staticmethod
    def infinity(chart: Chart) -> Point:
        return Point(chart.ring.one, chart.ring.zero)

    def linear(self, chart: Chart) -> Element:
        return self.low + self.high * chart.u

    def at(self, other: Point) -> Element:
        """The value of this polynomial at the other point, in homogeneous coordinates."""
        return self.low * other.high - self.high * other.low

    def weight(self) -> int:
        """About how long it is to write."""
        return len(self.low.num) + len(self.high.num) if self.high else 0


class Layout:
    """Where some points and the samples lie, roughly, and how long their differences are to write."""

    def __init__(self, chart: Chart, points: list[Point]) -> None:
        setting = chart.setting
        self.chart, self.points = chart, points
        self._places = [(setting.value(point.low), setting.value(point.high)) for point in points]
        self._samples = [setting.value(chart.u, k) for k in range(len(setting.samples))]
        self._weights: dict[frozenset[int], int] = {}

    def ratio(self, zero: int, pole: int, one: int) -> list[complex]:
        """At each sample, the Möbius function with these values at the three points."""
        (a, b), (c, d), (e, f) = (self._places[k] for k in (zero, pole, one))
        scale = _quotient(c * f - d * e, a * f - b * e)
        return [scale * _quotient(a + b * u, c + d * u) for u in self._samples]

    def gap(self, first: int, second: int) -> int:
        key = frozenset((first, second))
        if key not in self._weights:
            e = self.points[first].at(self.points[second])
            self._weights[key] = 0 if e.is_number else len(e.num) + len(e.den)
        return self._weights[key]

    def is_turning(self, index: int) -> bool:
        """Whether the variable halts there as x goes on, as x**3 does, or turns back, as x**2 and cos(x) do."""
        chart, point = self.chart, self.points[index]
        if point.high and not point.low and any(k > 1 and v == chart.u for k, v in chart.relations.values()):
            return True
        for base in chart.smooth if point.high else ():
            square = chart.relations[base].value.numerator()
            if not horner(dense_coefficients(square, chart.var), -point.low / point.high):
                return True
        for angle in chart.angles:
            ratio = angle.sine / angle.cosine
            ends = [ratio.numerator(), ratio.denominator()]
            if max(degree(end, chart.var) for end in ends) == 1 and not all(
                Point.of(end, chart.var).at(point) for end in ends
            ):
                return True
        return False


def _quotient(top: complex, bottom: complex) -> complex:
    return top / bottom if bottom else complex("nan")


def is_below_one(z: complex) -> bool:
    return abs(z.imag) <= 1e-9 * abs(z) and z.real < 1


def moebius(chart: Chart, zero: Point, pole: Point, one: Point) -> Element:
    return zero.linear(chart) / pole.linear(chart) * (pole.at(one) / zero.at(one))


def discriminant(quadratic: Element, var: int) -> Element:
    c, b, a = dense_coefficients(quadratic, var)
    return b * b - a * c * 4


def roots_of_quadratic(chart: Chart, quadratic: Element) -> list[Point]:
    _, b, a = dense_coefficients(quadratic, chart.var)
    gap = any_root(chart.field, discriminant(quadratic, chart.var), 2)
    if not b:
        return [Point(gap * way / (a * 2), chart.ring.one) for way in (-1, 1)]
    return [Point(b + gap * way, a * 2) for way in (-1, 1)]


class Pole(NamedTuple):
    """weight over the linear polynomial of the point. With a `polynomial`, it is summed over the roots of that."""

    point: Point
    weight: Element
    polynomial: Element | None = None

    def sample_root(self, chart: Chart, real: bool) -> None:
        """Let a root, real or not if there is a choice, stand for all of them where a form is chosen."""
        setting = chart.setting
        if self.polynomial is not None:
            terms = dense_coefficients(self.polynomial, top_variable(self.point.low.mask))
            roots = approximate_roots([setting.value(c) for c in terms])
            root = (min if real else max)(roots, key=lambda z: abs(z.imag))
            for sample in setting.samples:
                sample.values[setting.bound] = ball(root)

    def summed(self, chart: Chart, term: Expr) -> Expr:
        if self.polynomial is None:
            return term
        chart.setting.root_sums.append(self.polynomial)
        return call("RootSum", chart.write(self.polynomial), Sym(chart.setting.bound), term)


def poles_of(chart: Chart, a: Element, p: Irreducible) -> list[Pole]:
    """The partial fractions of a/p: by square roots where those are real, and else as a sum over roots."""
    var, whole = chart.var, chart.ring.irreducible(p)
    if p.degree == 1:
        return [Pole(Point.of(whole, var), a)]
    live, setting = live_factor(a, p), chart.setting
    polynomial = None
    if degree(live, var) == 1:
        points = [Point.of(live, var)]
    elif degree(live, var) == 2 and (a.mask & chart.ring.algebraic or _has_real_roots(chart, live)):
        points = roots_of_quadratic(chart, live)
    else:
        root = chart.field.symbol(setting.bound)
        points, polynomial = [Point(-root, chart.ring.one)], horner(dense_coefficients(live, var), root)
    top, slope = dense_coefficients(a, var), dense_coefficients(formal_derivative(whole, var), var)
    found = []
    for point in points:
        root = -point.low / point.high
        if residue := horner(top, root):
            found.append(Pole(point, residue / horner(slope, root) * point.high, polynomial))
    return found


def _has_real_roots(chart: Chart, quadratic: Element) -> bool:
    return chart.setting.value(discriminant(quadratic, chart.var)).real > 0
