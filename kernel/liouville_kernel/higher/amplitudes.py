"""The amplitude and the parameter that bring du/sqrt(P) to Legendre's form (DLMF 19.14).

Four real branch points go to sin(phi)**2 = 0, 1, 1/m and infinity. Two real ones beside a conjugate pair go to
tan(phi/2)**2 = 0 and infinity. Whatever the signs, dF(phi, m) is then a multiple of du/sqrt(P) by a factor that is
constant on each interval; the samples only choose the form that is real.
"""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.fields.signs import is_real, known_sign
from liouville_kernel.higher.points import Layout, Point, is_below_one
from liouville_kernel.substitutions.darboux.angles import alongside, by_sine, by_tangent, has_real_root, joins
from liouville_kernel.substitutions.darboux.chart import Chart, Product
from liouville_kernel.substitutions.darboux.roots import principal_power, write_short


class Amplitude(NamedTuple):
    """z = top/bottom is a Möbius function: sin(phi)**2, or tan(phi/2)**2 if the amplitude is `halved`."""

    tree: Expr
    m: Element
    top: Element
    bottom: Element
    halved: bool
    pace: Product  # du/dF
    rate: Element  # the logarithmic derivative of that
    tangent_pace: Product | None = None  # du/d(phi/2), if halved


def from_real_points(chart: Chart, points: list[Point], kernel: Product) -> Amplitude:
    layout = Layout(chart, points)
    turning = [layout.is_turning(k) for k in range(4)]
    order = min(permutations(range(4)), key=lambda order: _cost(layout, turning, *order))
    zero, one, pole, last = (points[k] for k in order)
    top, bottom = zero.linear(chart) * pole.at(one), pole.linear(chart) * zero.at(one)
    m = (pole.at(last) * zero.at(one)) / (zero.at(last) * pole.at(one))
    t, half = top / bottom, chart.ring.number(rational(1, 2))
    reaches_one = (
        layout.ratio(order[0], order[2], order[1])[0].real >= layout.ratio(order[0], order[2], order[3])[0].real
    )
    found = alongside(chart, top, bottom - top)
    delta: Product | None = None
    # Beyond I, an arctangent reaches the cuts of F from the side that is not the principal one; an arcsine never does.
    by_arctangent = not (one.high or turning[order[2]]) and has_real_root(chart, top / (bottom - top), kernel)
    if by_arctangent or (found and (found[1] == 1 or (reaches_one and has_real_root(chart, found[1], kernel)))):
        angle = by_tangent(chart, top, bottom - top, kernel)
    elif joins(chart, 1 - t, 1 - m * t, known_sign(chart.field, m) < 0 and is_real(chart.field, t), kernel):
        angle, delta = by_sine(chart, top, bottom - top, kernel, 1 - m * t), Product(chart.ring.one, {})
    else:
        angle = by_sine(chart, top, bottom - top, kernel, None)
    pace = angle.pace.times(delta or principal_power(chart, 1 - m * t, half, kernel))
    return Amplitude(angle.tree, m, top, bottom, False, pace, chart.rate_of(pace))


def _cost(layout: Layout, turning: list[bool], zero: int, one: int, pole: int, last: int) -> float:
    """Real at the samples, then continuous, then short."""
    points, gap = layout.points, layout.gap
    ts, mts = layout.ratio(zero, pole, one), layout.ratio(zero, pole, last)
    real = [is_below_one(t) and is_below_one(mt) and t.real > 0 for t, mt in zip(ts, mts, strict=True)]
    total = (0 if real[0] else 200) + 40 * real.count(False) / len(real)
    m = (mts[0] / ts[0]).real if ts[0] else 0.0
    far_end = one if m < 1 else last
    if turning[far_end] and not (turning[zero] and far_end == one):
        total += 100
    elif turning[far_end] and points[pole].high:
        total += 6  # the amplitude may need a term that undoes the jumps of an arctangent
    if turning[zero] and not ((turning[one] and layout.chart.angles) or turning[pole]) and sum(turning) > 1:
        total += 30  # the other turning point would come into the amplitude
    weights = [point.weight() for point in points]
    if turning[zero] and turning[one] and layout.chart.angles:
        total += 2 * weights[pole] - 6
    elif turning[zero] and turning[pole]:
        total += 2 * weights[pole]
    else:
        total += 2 * weights[zero] + 4 * weights[pole] + (weights[one] > 0) - 2 * turning[zero]
    total += 3 * (gap(pole, one) + gap(zero, one)) + 2 * (gap(pole, last) + gap(zero, last) + gap(zero, pole))
    return total + (0 if 0 < m < 1 else 0.5) + zero / 100


def from_conjugate_points(chart: Chart, ends: list[Point], quadratic: Element, kernel: Product) -> Amplitude:
    """With T = tan(phi/2)**2, the quadratic is a multiple of 1 + (2 - 4*m)*T + T**2."""
    field, ring, layout = chart.field, chart.ring, Layout(chart, ends)
    first = min((0, 1), key=lambda k: (not ends[k].high, not layout.is_turning(k), ends[k].weight()))
    zero, pole = ends[first], ends[1 - first]
    c, b, a = dense_coefficients(quadratic, chart.var)

    def polar(p: Point, q: Point) -> Element:
        return a * p.low * q.low - b * (p.low * q.high + q.low * p.high) / 2 + c * p.high * q.high

    scale = any_root(field, polar(pole, pole) / polar(zero, zero), 2)
    if chart.setting.value(scale * zero.linear(chart)).real * chart.setting.value(pole.linear(chart)).real < 0:
        scale = -scale
    m = (1 + polar(zero, pole) / (polar(zero, zero) * scale)) / 2
    top, bottom = zero.linear(chart) * scale, pole.linear(chart)
    angle = by_tangent(chart, top, bottom, kernel)
    square = quadratic * (zero.at(pole) ** 2 / polar(zero, zero))  # of Legendre's root times top + bottom
    half = ring.number(rational(1, 2))
    if known_sign(field, top + bottom) > 0:
        root = principal_power(chart, square, half, kernel)
        pace = Product(angle.pace.coefficient / ((top + bottom) * 2), angle.pace.powers).times(root)
        rate = chart.rate_of(pace)
    else:
        base = chart.setting.times([write_short(chart, square), write_short(chart, top + bottom) ** -2])
        pace = angle.pace.scaled(half).times(Product(ring.one, {base: half}))
        without_sum = Product(angle.pace.coefficient / (top + bottom), angle.pace.powers)
        rate = chart.rate_of(without_sum) + field.log_derivative(square) / 2
    if square != (top + bottom) ** 2 - m * top * bottom * 4:
        raise ArithmeticError("a parameter failed its exact check")
    return Amplitude(2 * angle.tree, m, top, bottom, True, pace, rate, angle.pace)
