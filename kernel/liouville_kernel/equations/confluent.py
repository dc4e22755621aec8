"""Equations that are Airy's, Bessel's or Kummer's in a rational function t, up to an exponential factor.

The irregular points are the poles of t, and their orders give those of the poles. A regular point is a zero of t, or
a critical point whose multiplicity is its exponent difference. That determines t' or t'/t, and the equation in t is
then compared with the standard one.
"""

from __future__ import annotations

from itertools import combinations
from typing import Final

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.basis import Basis, gauge, weight_of
from liouville_kernel.equations.normal_form import Equation, Singularity
from liouville_kernel.equations.places import Place, at_infinity
from liouville_kernel.equations.pullback import potential_in
from liouville_kernel.equations.quadrature import RationalIntegral, Writer
from liouville_kernel.expressions.tree import PI, call, number
from liouville_kernel.fields.radicals import any_root, real_square_root
from liouville_kernel.fields.signs import likely_sign
from liouville_kernel.present.products import product

_MAX_CRITICAL: Final = 6  # places that may be critical points; each subset is tried
_MAX_MULTIPLICITY: Final = 64


def confluent_basis(equation: Equation, writer: Writer) -> Basis | None:
    if all(point.is_regular for point in equation.points):
        return None
    critical = [point for point in equation.finite if 2 <= (point.whole_difference or 0) <= _MAX_MULTIPLICITY]
    if len(critical) > _MAX_CRITICAL:
        return None
    subsets = [list(chosen) for size in range(len(critical), -1, -1) for chosen in combinations(critical, size)]
    found = _airy(equation, critical, writer)
    for hidden in _hidden_zeros(equation):
        for chosen in subsets:
            found = found or _bessel(equation, chosen, hidden, writer)
    found = found or _weber(equation, critical, writer)
    for hidden in _hidden_zeros(equation):
        for chosen in subsets:
            found = found or _whittaker(equation, chosen, hidden, writer)
    return found


def _hidden_zeros(equation: Equation) -> list[Element]:
    """A zero of t is an ordinary point if its exponent difference comes to 1, as in y'' = x**5*y. Then r vanishes."""
    ring = equation.ring
    multiple = {p: 1 for p, k in equation.r.factor()[1].items() if k > 1 and p.mask & ring.functions}
    return [ring.one, ring.product(multiple)] if multiple else [ring.one]


def _polynomial_of(point: Singularity) -> Element:
    assert point.place is not None
    return point.place.poly


def _critical_factor(equation: Equation, critical: list[Singularity]) -> Element:
    found = equation.ring.one
    for point in critical:
        found = found * _polynomial_of(point) ** ((point.whole_difference or 1) - 1)
    return found


def _polynomial_in(e: Element, t: Element, degree: int) -> list[Element] | None:
    """The constants c with e = c[0] + c[1]*t + ..., where the last is not zero."""
    for relation in constant_relations([*[t**k for k in range(degree + 1)], e]):
        if degree + 1 in relation and degree in relation:
            return [-relation.get(k, e.ring.zero) for k in range(degree + 1)]
    return None


def _polynomial_potential(
    equation: Equation, critical: list[Singularity], degree: int
) -> tuple[Element, list[Element]] | None:
    """t, and the coefficients of the polynomial R with Z'' = R(t)*Z."""
    slope = _critical_factor(equation, critical)
    for point in equation.finite:
        if point not in critical:
            if point.is_regular or (point.order - 2) % (degree + 2):
                return None
            slope = slope / _polynomial_of(point) ** ((point.order - 2) // (degree + 2) + 1)
    t = RationalIntegral(equation.field, slope).rational
    found = _polynomial_in(potential_in(equation, slope), t, degree) if equation.field.derivative(t) == slope else None
    return None if found is None else (t, found)


def _logarithmic_potential(
    equation: Equation, critical: list[Singularity], hidden: Element, degree: int
) -> tuple[Element, list[Element]] | None:
    """t, and the coefficients of the polynomial R with Z'' = R(t)*Z in the variable log(t)."""
    irregular = [point for point in equation.points if not point.is_regular]
    if any((point.order - 2) % degree for point in irregular):
        return None
    rate = _critical_factor(equation, critical) / hidden
    for point in equation.finite:
        if point not in critical:
            rate = rate / _polynomial_of(point)
    pole: Place | None = irregular[0].place
    power, lead = at_infinity(rate, equation.var)
    residue = -lead if pole is None else pole.residue(rate)
    if not residue.is_constant or power > -1 or (pole is None and power < -1):
        return None
    rate = rate / residue * -((irregular[0].order - 2) // degree)
    parts, t = RationalIntegral(equation.field, rate), equation.ring.one
    for base, multiplicity in parts.logarithms:
        k = multiplicity.as_integer()
        if k is None or abs(k) > max([_MAX_MULTIPLICITY, *[point.order for point in irregular]]):
            return None
        t = t * base**k
    found = None if parts.rest or parts.rational else _polynomial_in(potential_in(equation, rate), t, degree)
    return None if found is None else (t, found)


def _airy(equation: Equation, critical: list[Singularity], writer: Writer) -> Basis | None:
    found = _polynomial_potential(equation, critical, 1)
    if found is None:
        return None
    t, (constant, linear) = found
    t, slope = t + constant / linear, equation.field.derivative(t)
    factor = writer.exponential(gauge(equation, slope * slope * linear, equation.ring.zero, -t))
    sign = likely_sign(equation.field, linear)
    scale = writer.write(linear * sign) ** number(1, 3) * sign  # all three cube roots serve
    argument = product([scale, writer.write(t)], False)
    wronskian = product([factor, factor, scale, writer.write(slope), 1 / PI], False)
    return Basis([factor * call(name, argument) for name in ("airyai", "airybi")], wronskian, [linear])


def _bessel(equation: Equation, critical: list[Singularity], hidden: Element, writer: Writer) -> Basis | None:
    """In the variable log(z), Bessel's equation is Z'' = (order**2 - z**2)*Z. Here t is a multiple of z**2."""
    found = _logarithmic_potential(equation, critical, hidden, 1)
    if found is None:
        return None
    field = equation.field
    t, (constant, linear) = found
    rate = field.log_derivative(t) / 2
    growth = gauge(equation, rate * rate, equation.ring.zero, (constant + linear * t) * -4)
    index = any_root(field, constant * 4, 2)
    if hidden != 1 and index.as_integer() is None:
        return _bessel_series(t, linear, index, growth, writer)
    factor = writer.exponential(growth)
    unit, powers = (linear * t * 4).factor()
    scale = field.ring.product({p: k for p, k in powers.items() if not p.mask & field.ring.functions}, unit)
    sign, root = real_square_root(field, scale)
    parts = [writer.power(p, number(k, 2)) for p, k in powers.items() if p.mask & field.ring.functions]
    argument, order = product([writer.write(root), *parts], False), writer.write(index)
    names, at_one = (("besseli", "besselk"), number(-1)) if sign > 0 else (("besselj", "bessely"), 2 / PI)
    wronskian = product([factor, factor, writer.write(rate), at_one], False)
    return Basis([factor * call(name, order, argument) for name in names], wronskian, [linear])


def _bessel_series(t: Element, scale: Element, order: Element, growth: Element, writer: Writer) -> Basis:
    """By DLMF 10.39.9. Unlike sqrt(x)*besselj(1/4, x**2), these pass smoothly through an ordinary zero of t."""
    rate, write = writer.field.log_derivative(t) / 2, writer.write
    factors = [writer.exponential(growth + rate * own) for own in (-order, order)]
    series = [call("hyp0f1", write(1 + own), write(scale * t)) for own in (-order, order)]
    wronskian = product([*factors, write(rate * order * 2)], False)
    return Basis([factors[0] * series[0], factors[1] * series[1]], wronskian, [scale], [order]).shorter_first()


def _weber(equation: Equation, critical: list[Singularity], writer: Writer) -> Basis | None:
    """Z'' = (A*s**2 + e)*Z is Kummer's equation in sqrt(A)*s**2, with b = 1/2."""
    found = _polynomial_potential(equation, critical, 2)
    if found is None:
        return None
    s, (constant, linear, quadratic) = found
    s, constant = s + linear / (quadratic * 2), constant - linear * linear / (quadratic * 4)
    root, half = any_root(equation.field, quadratic, 2), equation.ring.number(rational(1, 2))
    return _kummer(equation, root * s * s, (1 + constant / root) / 4, half, writer)


def _whittaker(equation: Equation, critical: list[Singularity], hidden: Element, writer: Writer) -> Basis | None:
    """In the variable log(t), Whittaker's equation is Z'' = (t**2/4 - kappa*t + mu**2)*Z."""
    found = _logarithmic_potential(equation, critical, hidden, 2)
    if found is None:
        return None
    t, (constant, linear, quadratic) = found
    root, b = any_root(equation.field, quadratic * 4, 2), any_root(equation.field, constant * 4, 2) + 1
    return _kummer(equation, root * t, b / 2 + linear / root, b, writer)


def _kummer(equation: Equation, t: Element, a: Element, b: Element, writer: Writer) -> Basis:
    """t*F'' + (b - t)*F' - a*F = 0. For an integer b, the second solution has a logarithm and stays an integral."""
    write, slope = writer.write, equation.field.derivative(t)
    rate = gauge(equation, slope * slope, (b / t - 1) * slope, -a / t)
    if weight_of([rate + slope]) < weight_of([rate]):  # Kummer's transformation
        t, slope, a = -t, -slope, b - a
        rate = gauge(equation, slope * slope, (b / t - 1) * slope, -a / t)
    factor, argument = writer.exponential(rate), write(t)
    series = call("hyp1f1", write(a), write(b), argument)
    if b.as_integer() is not None:
        integrand = writer.exponential(-equation.p - rate * 2) / series**2
        first = factor * series
        return Basis([first, first * writer.integrator.unevaluated(integrand)], first**2 * integrand, [t])
    other = writer.exponential(rate + slope / t * (1 - b))
    second = other * call("hyp1f1", write(a - b + 1), write(2 - b), argument)
    wronskian = product([factor, other, write(slope / t * (1 - b)), call("exp", argument)], False)
    return Basis([factor * series, second], wronskian, [t], [b]).shorter_first()
