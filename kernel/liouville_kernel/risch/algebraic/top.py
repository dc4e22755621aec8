"""Integrands whose top generator is a radical.

Radicals that are not nested generate an abelian extension. Its automorphisms carry elementary integrals to elementary
integrals, so f is elementary exactly when each of its summands (a coefficient times a product of radicals) is.
"""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.fields.curve import curve_of
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.risch.algebraic.mixed import NO_LOGARITHMS, curve_over, integrate_over_monomial
from liouville_kernel.risch.algebraic.simple import integrate_on_curve
from liouville_kernel.risch.equation.risch_de import solve_risch_de
from liouville_kernel.substitutions.on_fields.change import Integrator


def integrate_algebraic(field: Field, f: Element, level: Level, x: Generator, integrator: Integrator) -> Integral:
    ring = field.ring
    result = Integral(field)
    if level.mask & ~ring.algebraic == 1 << x.var:
        summands = [
            (g, z, None if z == 1 else curve_of(field, z, x)) for z, g in components(f, ring.algebraic & ring.functions)
        ]
        if all(curve or z == 1 for _, z, curve in summands):
            for g, z, curve in summands:
                found = integrate_on_curve(field, g * z / curve.z, curve, integrator) if curve else None
                result.include(found or integrator(field, g, x))
            return result
        roots = [(y.element, y.degree, y.radicand) for y in level.generators if y.radicand is not None]
        if len(roots) == len(level.generators) - 1:
            from liouville_kernel.risch.curves.driver import integrate_on_any_curve

            return integrate_on_any_curve(field, f, x, roots)
    elif (found := _over_monomial(field, f, level, x, integrator)) is not None:
        return found
    assert level.below is not None
    for z, g in components(f, 1 << level.generator.var):
        result.include(integrator(field, g, x) if z == 1 else _in_field(field, g, z, level.below))
    return result


def _over_monomial(field: Field, f: Element, level: Level, x: Generator, integrator: Integrator) -> Integral | None:
    """For radicals over the greatest transcendental generator; None if they are nested."""
    base, radicals = level, 0
    while base.generator.is_algebraic and base.below:
        radicals, base = radicals | 1 << base.generator.var, base.below
    if any(y.radicand is None or y.radicand.mask & radicals for y in field.members(radicals)):
        return None
    result = Integral(field)
    for z, g in components(f, radicals):
        if z == 1:
            result.include(integrator(field, g, x))
        elif curve := curve_over(field, z, base.generator):
            result.include(integrate_over_monomial(field, g * z / curve.z, curve, base, integrator))
        else:
            result.include(_in_field(field, g, z, base))
    return result


def _in_field(field: Field, g: Element, z: Element, below: Level) -> Integral:
    """Only an integral of the form q*z, with q in the field below, is sought."""
    found = solve_risch_de(field, below, field.log_derivative(z), g)
    if isinstance(found, Element):
        return Integral(field, found * z)
    return Integral.failed(field, g * z, NO_LOGARITHMS)
