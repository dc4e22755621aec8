"""Equations that are Gauss's hypergeometric equation in a rational function t, up to an exponential factor."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients
from liouville_kernel.equations.basis import Basis, gauge, weight_of
from liouville_kernel.equations.kovacic import Invariant
from liouville_kernel.equations.normal_form import Equation, Singularity, singularities
from liouville_kernel.equations.places import at_infinity, places_below
from liouville_kernel.equations.pullback import potential_in
from liouville_kernel.equations.quadrature import Writer
from liouville_kernel.equations.symmetric_powers import polars
from liouville_kernel.expressions.tree import call
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.present.products import product

_MAX_DEGREE: Final = 4  # of t
_MAX_PLACES: Final = 8


class Fibre:
    """Points with their multiplicities, over one point whose exponent difference has this square."""

    def __init__(self, points: dict[Singularity, int], square: Element) -> None:
        self.points, self.square = points, square
        self.degree = sum([point.degree * k for point, k in points.items()])
        self.polynomial = square.ring.one
        for point, k in points.items():
            if point.place is not None:
                self.polynomial = self.polynomial * point.place.poly**k


def klein_basis(equation: Equation, invariant: Invariant, writer: Writer) -> Basis:
    """For a finite primitive group (van Hoeij and Weil, 2005).

    The form vanishes at the vertices of an octahedron or an icosahedron, its Hessian at the faces, and their Jacobian
    at the edges. The syzygy among the three gives t.
    """
    ring = equation.ring
    _, a1, a2, a3 = polars(equation, invariant.n, invariant.rate(equation))
    faces, edges = (a2 - a1 * a1) ** 3 * 4, (a3 - a1 * a2 * 3 + a1**3 * 2) ** 2
    differences = [ring.number(rational(1, order)) for order in (3, 2, 4 if invariant.n == 6 else 5)]
    return _basis(equation, faces / (faces + edges), differences, writer)


def gauss_basis(equation: Equation, writer: Writer) -> Basis | None:
    """A search for t of low degree whose zeros and poles are singular points."""
    points = equation.points
    if len(points) > _MAX_PLACES or not all(point.is_regular for point in points):
        return None
    found = _search(equation, points, writer)
    quadratics = [point.place for point in points if point.place is not None and point.degree == 2]
    if found is None and len(quadratics) == 1 and sum([point.degree for point in points if point.order]) == 3:
        c, b, a = dense_coefficients(quadratics[0].poly, equation.var)
        root = any_root(equation.field, b * b - a * c * 4, 2)
        found = _search(equation, singularities(equation.r, equation.var, equation.over | root.mask), writer)
    return found


def _search(equation: Equation, points: list[Singularity], writer: Writer) -> Basis | None:
    # Infinity and 0 come first, so that t is x where it can be.
    x = equation.field.x.element
    points = sorted(points, key=lambda point: 0 if point.place is None else 1 if point.place.poly == x else 2)
    fibres = _fibres(points)
    for degree in range(1, _MAX_DEGREE + 1):
        own = [fibre for fibre in fibres if fibre.degree == degree]
        for index, poles in enumerate(own):
            for zeros in own[index + 1 :]:
                if any(point in poles.points for point in zeros.points):
                    continue
                others = [point for point in points if point not in poles.points and point not in zeros.points]
                quotient = zeros.polynomial / poles.polynomial
                for value in _third_values(equation, quotient, others):
                    t = quotient / value
                    third = _third_square(equation, t, zeros.square, poles.square)
                    if third.is_constant:
                        squares = (zeros.square, third, poles.square)
                        if _has_ordinary_zero(equation, 1 - t):  # only the series about it are smooth there
                            t, squares = 1 - t, (third, zeros.square, poles.square)
                        return _basis(equation, t, [any_root(equation.field, s, 2) for s in squares], writer)
    return None


def _has_ordinary_zero(equation: Equation, e: Element) -> bool:
    return any(p.mask >> equation.var & 1 and p not in equation.r.den for p in e.numerator().factor()[1])


def _fibres(points: list[Singularity]) -> list[Fibre]:
    found: list[Fibre] = []
    for point in points:
        if point.square.is_constant:
            earlier = list(found)
            for k in range(1, _MAX_DEGREE // point.degree + 1):
                square = point.square / (k * k)
                found.append(Fibre({point: k}, square))
                found += [
                    Fibre({**fibre.points, point: k}, square)
                    for fibre in earlier
                    if fibre.degree + k * point.degree <= _MAX_DEGREE and fibre.square == square
                ]
    return found


def _third_values(equation: Equation, quotient: Element, others: list[Singularity]) -> list[Element]:
    """What the quotient may be where t = 1: its value at the other singular points, or else a critical value."""
    var = equation.var
    values = [(at_infinity(quotient, var) if p.place is None else p.place.leading(quotient))[1] for p in others]
    needed = [value for point, value in zip(others, values, strict=True) if point.whole_difference is None]
    if needed:
        return needed[:1] if needed[0].is_constant and all(value == needed[0] for value in needed) else []
    critical = places_below(equation.field.log_derivative(quotient).inverse(), var, equation.over)
    return [value for value in values + [place.leading(quotient)[1] for place in critical] if value.is_constant]


def _third_square(equation: Equation, t: Element, at_zero: Element, at_pole: Element) -> Element:
    """The squared difference m at t = 1 that fits the equation, if the result is constant. In Gauss's normal form,

    4*R = (at_zero - 1)/t**2 + (m - 1)/(1 - t)**2 + (at_zero + m - at_pole - 1)/(t*(1 - t)).
    """
    scaled = potential_in(equation, equation.field.derivative(t)) * t * (1 - t) * 4
    return (scaled - (at_zero - 1) * (1 - t) / t - at_zero + at_pole) * (1 - t) + 1


def _basis(equation: Equation, t: Element, differences: list[Element], writer: Writer) -> Basis:
    """For the exponent differences at t = 0, 1 and infinity."""
    at_zero, at_one, at_pole = differences
    if at_zero.as_integer() is not None and at_one.as_integer() is None:  # one solution at 0 has a logarithm
        t, at_zero, at_one = 1 - t, at_one, at_zero
    if at_zero.as_integer() is not None:
        at_zero, at_one = -at_zero, -at_one
    c, slope, weight = 1 - at_zero, equation.field.derivative(t), (t * (1 - t)).inverse()
    a, b = (c - at_one - at_pole) / 2, (c - at_one + at_pole) / 2
    rate = gauge(equation, slope * slope, (c - (a + b + 1) * t) * weight * slope, -a * b * weight)
    if at_zero.as_integer() is None:  # Euler's transformation may shorten the factors
        other, step = rate + slope / (t - 1) * at_one, slope / t * at_zero
        if weight_of([other, other + step]) < weight_of([rate, rate + step]):
            a, b = c - b, c - a
            rate = gauge(equation, slope * slope, (c - (a + b + 1) * t) * weight * slope, -a * b * weight)
    return _series(t, slope, a, b, c, rate, writer)


def _series(t: Element, slope: Element, a: Element, b: Element, c: Element, rate: Element, writer: Writer) -> Basis:
    write, at_zero, at_one = writer.write, 1 - c, c - a - b
    factor, argument = writer.exponential(rate), write(t)
    first = factor * call("hyper", write(a), write(b), write(c), argument)
    if c.as_integer() is not None:  # the solutions without logarithms at 0 and at 1
        return Basis([first, factor * call("hyper", write(a), write(b), write(1 - at_one), write(1 - t))])
    other = writer.exponential(rate + slope / t * at_zero)
    second = other * call("hyper", write(a + at_zero), write(b + at_zero), write(1 + at_zero), argument)
    wronskian = product([factor, other, write(slope / t * at_zero), write(1 - t) ** write(at_one - 1)], False)
    return Basis([first, second], wronskian, [t], [c]).shorter_first()
