"""A basis from what Kovacic's algorithm has found."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, degree, gcd
from liouville_kernel.equations.basis import Basis, ExactCheckError, check_exponential, gauge
from liouville_kernel.equations.gauss import gauss_basis, klein_basis
from liouville_kernel.equations.kovacic import Decision, Exponential, Invariant, exponential_solutions
from liouville_kernel.equations.normal_form import Equation
from liouville_kernel.equations.places import places_below, rational_root
from liouville_kernel.equations.quadrature import Writer, split_constant
from liouville_kernel.equations.variation import with_short_exponents
from liouville_kernel.expressions.tree import Expr, call, is_negative, number, terms_of
from liouville_kernel.fields.radicals import any_root, real_square_root
from liouville_kernel.present.products import negate, product, shorter, total

_WORTH_A_GCD: Final = 16  # the degree of u


def liouvillian_basis(decision: Decision, writer: Writer) -> Basis:
    equation, invariant = decision.equation, decision.invariant
    if invariant is None:
        return _from_exponentials(equation, decision.exponentials, writer)
    if invariant.n > 2:
        return gauss_basis(equation, writer) or klein_basis(equation, invariant, writer)
    # With u = z1*z2 and the Wronskian 2*k, the solutions are sqrt(u)*exp(±integral of k/u).
    rate = invariant.rate(equation)
    square = equation.r - equation.field.derivative(rate) / 2 - rate * rate / 4
    if not square:
        raise ExactCheckError
    amplitude = gauge(equation, square, equation.ring.zero, -equation.ring.one)
    whole, radicand = _split_root(invariant)
    if invariant.is_rational:
        return _conjugates(equation, amplitude, square * whole * whole, whole, writer)
    radicand = radicand * writer.orientation(radicand)
    return _dihedral(amplitude, square * whole * whole * radicand, whole, radicand, writer)


def _split_root(invariant: Invariant) -> tuple[Element, Element]:
    """Its value is a constant times whole*sqrt(radicand)."""
    whole = invariant.polynomial.numerator()
    radicand = whole.ring.one
    for place, exponent in invariant.powers:
        whole = whole * place.poly ** exponent.floor()
        if exponent.q == 2:
            radicand = radicand * place.poly
    return whole, radicand


def _from_exponentials(equation: Equation, found: list[Exponential], writer: Writer) -> Basis:
    solutions = []
    for z in found:
        check_exponential(equation, z.polynomial, z.rate - equation.p / 2)
        solutions.append(writer.exponential(z.rate - equation.p / 2, z.polynomial))
    first, last = found[0], found[-1]
    if len(found) == 2:
        a, b, derivative = first.polynomial.numerator(), last.polynomial.numerator(), equation.field.derivative
        wronskian = a * derivative(b) - b * derivative(a) + a * b * (last.rate - first.rate)
        return Basis(solutions, None, [wronskian])
    return by_reduction_of_order(solutions[0], writer.exponential(first.rate * -2, first.polynomial**-2), writer)


def by_reduction_of_order(first: Expr, integrand: Expr, writer: Writer) -> Basis:
    """The integrand is a Wronskian over first**2."""
    weight, integral = split_constant(writer.integrator.integral(integrand), writer.field.variable)
    second = shorter(product([first, integral], False), total([product([first, t], False) for t in terms_of(integral)]))
    second = with_short_exponents(second, writer.integrator)
    return Basis([first, second], product([first, first, integrand, 1 / weight], False))


def _conjugates(equation: Equation, amplitude: Element, constant: Element, u: Element, writer: Writer) -> Basis:
    """The two solutions have rational logarithmic derivatives over K(k), where k**2 = constant."""
    field = equation.field
    if (equation.p.mask | equation.q.mask) & field.i_mask:
        sign, root = 1, any_root(field, constant, 2)
    else:
        sign, root = real_square_root(field, constant)
    if sign > 0:
        pairs = [_with_polynomial(equation, amplitude, way, u) for way in (root, -root)]
        return Basis([writer.exponential(rate, polynomial) for polynomial, rate in pairs], None, [constant])
    polynomial, rate = _with_polynomial(equation, amplitude, root * field.i, u)
    (even, odd), (growth, frequency) = _parts(polynomial, field.i), _parts(rate, field.i)
    size, angle = writer.exponential(growth), writer.integral(frequency)
    if is_negative(angle):
        angle, odd = negate(angle), -odd
    cos, sin = call("cos", angle), call("sin", angle)
    a, b = writer.write(even), writer.write(odd)
    waves = total([a * cos, -b * sin]), total([a * sin, b * cos])
    return Basis([product([size, wave], False) for wave in waves], None, [constant])


def _parts(e: Element, i: Element) -> tuple[Element, Element]:
    parts = coefficients(e, i.mask.bit_length() - 1)
    return parts.get(0, e.ring.zero), parts.get(1, e.ring.zero)


def _with_polynomial(equation: Equation, amplitude: Element, k: Element, u: Element) -> tuple[Element, Element]:
    """P and a rate with P'/P + rate = amplitude + k/u. P takes those zeros of u that belong to this solution."""
    field, var = equation.field, equation.var
    polynomial, reciprocal = equation.ring.one, u.inverse()
    if degree(u, var) > _WORTH_A_GCD:  # the first case over K(k) finds P by linear algebra
        wanted = amplitude + k * reciprocal
        for z in exponential_solutions(Decision(Equation(field, equation.p, equation.q, k.mask))):
            rate = z.rate - equation.p / 2
            if (wanted - rate) * z.polynomial == field.derivative(z.polynomial):
                check_exponential(equation, z.polynomial, rate)
                return z.polynomial.numerator(), rate
    for place in places_below(reciprocal, var, equation.over):
        if place.degree % 2 == 0:
            residue = place.residue(reciprocal) * k
            size = rational_root(place.modulus.reduce(residue * residue))
            if size is not None and size.q <= 2 and not residue.is_constant:
                factor = gcd(place.poly, residue - equation.ring.number(size), var).numerator()
                polynomial = polynomial * factor ** int(size * 2)
    rate = amplitude + k * reciprocal - field.log_derivative(polynomial)
    check_exponential(equation, polynomial, rate)
    return polynomial, rate


def _dihedral(amplitude: Element, constant: Element, whole: Element, radicand: Element, writer: Writer) -> Basis:
    if not constant.is_constant:
        raise ExactCheckError
    sign, root = real_square_root(writer.field, constant)
    integrand = writer.write(whole.inverse()) * writer.write(radicand) ** number(-1, 2)
    size, k = writer.exponential(amplitude), writer.write(root)
    angle = product([k, writer.integrator.integral(integrand)], False)
    if sign > 0:
        waves = [writer.integrator.exp(angle), writer.integrator.exp(negate(angle))]
    else:
        waves = [call("cos", angle), call("sin", angle)]
    wronskian = product([size, size, k, integrand, number(-2 if sign > 0 else 1)], False)
    return Basis([product([size, wave], False) for wave in waves], wronskian, [constant])
