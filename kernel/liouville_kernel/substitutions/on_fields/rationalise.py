"""Rational parameters of curves of genus 0: roots of linear and Möbius functions, and Euler's substitutions."""

from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients
from liouville_kernel.fields.curve import Curve, curve_of
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.fields.radicals import any_root, exact_square_root
from liouville_kernel.fields.signs import likely_sign
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator


class Parametrisation(NamedTuple):
    """x and z as rational functions of u. `change.forward` maps x."""

    change: Change
    x: Element
    z: Element


def parametrise(field: Field, curve: Curve) -> Parametrisation:
    """For a curve that `is_rational`."""
    linear = all(p.degree == 1 for p in curve.branches)
    found = _by_two_points(field, curve) if linear else _by_euler(field, curve)
    found.change.forward.extend(curve.x.var, found.x)
    return found


def _by_two_points(field: Field, curve: Curve) -> Parametrisation:
    """(z/q)**n = c*(p/q)**e, where q may be 1. With e*k = 1 + n*j, u = (z/q)**k/(p/q)**j has u**n = c**k*p/q."""
    ring, n, var = field.ring, curve.n, curve.x.var
    (first, e), *other = sorted(curve.branches.items(), key=lambda branch: branch[1])
    p, q = ring.irreducible(first), ring.irreducible(other[0][0]) if other else ring.one
    c = curve.radicand / (p**e * q ** (n - e))
    k = pow(e, -1, n)
    j = (e * k - 1) // n
    change = Change(field, (curve.z / q) ** k * (q / p) ** j)
    ratio = change.u**n / c**k
    p0, p1 = dense_coefficients(p, var)
    q0, q1, *_ = *dense_coefficients(q, var), ring.zero
    x = (ratio * q0 - p0) / (p1 - ratio * q1)
    return Parametrisation(change, x, change.u**e / c**j * (q0 + q1 * x))


def _by_euler(field: Field, curve: Curve) -> Parametrisation:
    """z**2 = a + b*x + c*x**2, through a point at infinity or at x = 0."""
    a, b, c = dense_coefficients(curve.radicand, curve.x.var)
    at_zero = not exact_square_root(c) and bool(
        exact_square_root(a) or likely_sign(field, c) < 0 < likely_sign(field, a)
    )
    root = field.rely_on(any_root(field, a if at_zero else c, 2))
    if at_zero:
        change = Change(field, (curve.z - root) / curve.x.element)
        x = (change.u * root * 2 - b) / (c - change.u**2)
        return Parametrisation(change, x, root + x * change.u)
    change = Change(field, curve.z + root * curve.x.element)
    x = (change.u**2 - a) / (b + root * change.u * 2)
    return Parametrisation(change, x, change.u - root * x)


def by_rationalising(field: Field, f: Element, level: Level, integrator: Integrator) -> Integral | None:
    """Make one radical over the variable rational, preferring one that other generators are built on."""
    x, *upper = level.generators
    choices: list[tuple[Generator, Curve]] = []
    for y in upper:
        if y.radicand is not None and y.needs == x.needs | 1 << y.var:
            curve = curve_of(field, y.element, x)
            if curve and curve.is_rational and curve.z == y.element:
                choices.append((y, curve))
    if not choices:
        return None
    y, curve = max(choices, key=lambda choice: sum(other.needs >> choice[0].var & 1 for other in upper))
    change, _, z = parametrise(field, curve)
    change.forward.extend(y.var, z)
    for other in upper:
        if other is not y:
            change.carry(other)
    return change.integrate(change.forward(f) * field.derivative(change.forward(x.element)), integrator)
