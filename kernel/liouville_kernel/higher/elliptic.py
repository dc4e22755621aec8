"""Forms on curves of genus 1: reduce, find the branch points, and bring what is left to Legendre's form."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree, dense_coefficients, horner, poles_in
from liouville_kernel.expressions.tree import Expr, call, number, sqrt
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.higher.amplitudes import Amplitude, from_conjugate_points, from_real_points
from liouville_kernel.higher.legendre import Legendre
from liouville_kernel.higher.points import Layout, Point, Pole, discriminant, moebius, poles_of, roots_of_quadratic
from liouville_kernel.higher.quartics import small_factors
from liouville_kernel.higher.reduction import Reduction, reduce
from liouville_kernel.substitutions.darboux.angles import alongside, by_sine, by_tangent
from liouville_kernel.substitutions.darboux.changes import (
    by_moebius,
    by_root,
    centred,
    deflated,
    symmetry,
)
from liouville_kernel.substitutions.darboux.chart import Angle, Chart, Form, Product, half_of
from liouville_kernel.substitutions.darboux.roots import write_short
from liouville_kernel.substitutions.darboux.writing import write_product

Integrate = Callable[[Form], list[Expr]]


def on_square_root(form: Form, integrate: Integrate) -> list[Expr]:
    """For a normalised form whose kernel is the square root of a cubic or a quartic. `integrate` takes any form."""
    chart = form.chart
    branches = poles_in(form.rate, chart.var)
    reduction = reduce(form.shifted(dict.fromkeys(branches, -1)))
    rest, algebraic, terms = reduction.rest, reduction.integrated, list[Expr]()
    if not rest.rational:
        pass
    elif (even := _even_quartic(rest)) is not None:
        terms = [term for part in deflated(even, 2) for term in integrate(part)]
    else:
        factors = [factor for p in branches for factor in small_factors(chart, chart.ring.irreducible(p))]
        amplitude = _amplitude(chart, factors, rest.kernel)
        if amplitude is None:
            terms = integrate(_made_even(rest, *factors))
        else:
            legendre = Legendre(rest, prod(factors, start=chart.ring.one), amplitude)
            terms = legendre.integrate(*_with_poles(chart, reduction))
            algebraic = algebraic + legendre.algebraic
    return [write_product(chart, rest.kernel.scaled(algebraic)), *terms] if algebraic else terms


def _with_poles(chart: Chart, reduction: Reduction) -> tuple[Element, list[Pole]]:
    """The poles, and the rest less those that are summed over roots."""
    rest, poles = reduction.rest.rational, []
    for p, a in reduction.simple.items():
        own = poles_of(chart, a, p)
        poles += own
        if own[0].polynomial is not None:
            rest = rest - a * chart.ring.product({p: -1})
    return rest, poles


def _even_quartic(form: Form) -> Form | None:
    branches = poles_in(form.rate, form.chart.var)
    if sum(p.degree for p in branches) < 4:
        return None
    if symmetry(form, False) % 2 == 0:
        return form
    moved = centred(form) if any(p.degree > 1 for p in branches) else None
    return moved if moved and symmetry(moved, False) % 2 == 0 else None


def _amplitude(chart: Chart, factors: list[Element], kernel: Product) -> Amplitude | None:
    """None for two conjugate pairs of branch points."""
    var, value = chart.var, chart.setting.value
    points = [Point.of(factor, var) for factor in factors if degree(factor, var) == 1]
    quadratics = [factor for factor in factors if degree(factor, var) == 2]
    if len(points) % 2:
        points.append(Point.infinity(chart))
    for quadratic in list(quadratics):
        if value(discriminant(quadratic, var)).real > 0:
            quadratics.remove(quadratic)
            points += roots_of_quadratic(chart, quadratic)
    if not quadratics:
        return from_real_points(chart, points, kernel)
    return from_conjugate_points(chart, points, quadratics[0], kernel) if points else None


def _made_even(form: Form, first: Element, second: Element) -> Form:
    """Two quadratics are both even in v = (u - p)/(u - q), where p and q are the roots of their Jacobian.

    The constants of the new curve get names of their own, since its factors would else be norms.
    """
    chart, setting, field, var = form.chart, form.chart.setting, form.chart.field, form.chart.var
    jacobian = field.derivative(first) * second - first * field.derivative(second)
    p, q = (-point.low / point.high for point in roots_of_quadratic(chart, jacobian))
    ratios = []
    for quadratic in (first, second):
        c, b, a = terms = dense_coefficients(quadratic, var)
        if a * p * q * 2 + b * (p + q) + c * 2:
            raise ArithmeticError("a Möbius function failed its exact check")
        ratios.append(horner(terms, q) / horner(terms, p))  # the quadratic is a multiple of 1 + ratio*v**2
    c, b, a = terms = dense_coefficients(first, var)
    gap = any_root(field, -discriminant(first, var), 2)
    # atan(k*v) would jump at u = q; this differs from it by a constant on each side.
    turn = [call("atan", write_short(chart, (a * at * 2 + b) / gap)) for at in (chart.u, p)]
    k, other, p, q = (
        setting.named(write_short(chart, e)) if e.mask & chart.ring.algebraic else e
        for e in (gap * (p - q) / (horner(terms, p) * 2), ratios[1], p, q)
    )
    moved = by_moebius(form._replace(rate=chart.ring.zero), (chart.u - p) / (chart.u - q))
    new, v = moved.chart, moved.chart.u
    slope, square = (p - q) / (1 - v) ** 2, 1 + (k * v) ** 2
    new.angles = [Angle(turn[0] - turn[1], (k * v) ** 2, chart.ring.one, Product(square / k, {}))]
    rate = field.log_derivative(square * (1 + other * v * v)) / -2
    return Form(new, moved.rational / slope, moved.kernel.scaled(slope), rate)


def as_square_root(form: Form, points: list[Point], indices: list[int]) -> Form:
    """Branch points of the indices 2, 4, 4 or 2, 3, 6, in that order, as the square root of a cubic or a quartic.

    The new variable is a square or cube root of the Möbius function with a zero and a pole at the last two.
    """
    chart, layout = form.chart, Layout(form.chart, points)
    n = 2 if indices[1] == 4 else 3
    inside = [k for k in (1, 2) if 0 < layout.ratio(k, 3 - k, 0)[0].real < 1]
    zero = inside[0] if inside and n == 2 else min((1, 2), key=lambda k: (not points[k].high, indices[k]))
    radicand = moebius(chart, points[zero], points[3 - zero], points[0])
    if layout.ratio(zero, 3 - zero, 0)[0].real < 0:
        radicand = -radicand
    if n == 3 or not inside:
        return by_root(form, radicand, n, write_short(chart, radicand) ** number(1, n))
    return _by_half_angle(form, radicand, not points[zero].high)


def _by_half_angle(form: Form, square: Element, secant: bool) -> Form:
    """The new variable is the cosine or secant of an angle with this squared cosine. Its half is the amplitude."""
    chart, found = form.chart, alongside(form.chart, 1 - square, square)
    radicand = 1 / square if secant else square
    if found and found[1] == 1:
        angle, tree = found[0], call("sec" if secant else "cos", found[0].tree)
    elif secant:
        angle, tree = by_tangent(chart, 1 - square, square, form.kernel, False), sqrt(write_short(chart, radicand))
    else:
        angle, tree = by_sine(chart, 1 - square, square, form.kernel, None), sqrt(write_short(chart, radicand))
    chart.angles.append(angle)
    moved = by_root(form, radicand, 2, tree)
    chart.angles.pop()
    new = moved.chart
    cosine, pace = 1 / new.u if secant else new.u, new.angles[-1].pace.scaled(new.ring.number(2))
    new.angles = [Angle(half_of(angle.tree), 1 - cosine, 1 + cosine, pace)]
    return moved
