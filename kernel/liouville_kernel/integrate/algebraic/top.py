"""Integrands whose top generator is a radical.

Radicals that are not nested generate an abelian extension. Its automorphisms carry elementary integrals to elementary
integrals, so f is elementary exactly when each of its summands (a coefficient times a product of radicals) is.
"""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.integrate.algebraic.curve import curve_of
from liouville_kernel.integrate.algebraic.simple import integrate_on_curve
from liouville_kernel.integrate.outcome import Integral, Undecided
from liouville_kernel.integrate.risch_de import solve_risch_de
from liouville_kernel.integrate.substitutions.change import Integrator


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
    for z, g in components(f, 1 << level.generator.var):
        result.include(integrator(field, g, x) if z == 1 else _in_field(field, g, z, level))
    return result


def _in_field(field: Field, g: Element, z: Element, level: Level) -> Integral:
    """Over a larger field, only an integral of the form q*z is sought."""
    assert level.below is not None
    found = solve_risch_de(field, level.below, field.log_derivative(z), g)
    if isinstance(found, Element):
        return Integral(field, found * z)
    return Integral.failed(field, g * z, Undecided("the logarithmic part over a nested or transcendental radicand"))
