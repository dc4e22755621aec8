"""Integrands whose top generator is a radical.

Radicals that are not nested generate an abelian extension. Its automorphisms carry elementary integrals to elementary
integrals, so f is elementary exactly when each of its summands (a coefficient times a product of radicals) is.
"""

from math import prod
from typing import Final

from liouville_kernel.algebra.ring import Element, ZeroDivisorError
from liouville_kernel.algebra.univariate import components, degree
from liouville_kernel.fields.curve import curve_of
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.risch.algebraic.mixed import NO_LOGARITHMS, curve_over, integrate_over_monomial
from liouville_kernel.risch.algebraic.simple import integrate_on_curve
from liouville_kernel.risch.equation.risch_de import solve_risch_de
from liouville_kernel.substitutions.on_fields.change import Integrator

_MOST_CONJUGATES: Final = 64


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
        if roots := _roots(level):
            from liouville_kernel.risch.curves.driver import integrate_on_any_curve

            return integrate_on_any_curve(field, f, x, roots)
    elif (found := _over_monomial(field, f, level, x, integrator)) is not None:
        return found
    assert level.below is not None
    for z, g in components(f, 1 << level.generator.var):
        result.include(integrator(field, g, x) if z == 1 else _in_field(field, g, z, level.below))
    return result


def _roots(level: Level) -> list[tuple[Element, int, Element]]:
    """Of a tower of radicals over its variable; none for any other."""
    upper = level.generators[1:]
    roots = [(y.element, y.degree, y.radicand) for y in upper if y.radicand is not None]
    return roots if len(roots) == len(upper) else []


def by_sums_of_radicals(field: Field, f: Element, level: Level, integrator: Integrator) -> Integral | None:
    """Where f divides by sums of radicals or signs, and their own logarithms remove those poles."""
    ring, base = field.ring, level
    while base.generator.is_algebraic and base.below:
        base = base.below
    t, radicals = base.generator, level.mask & ~base.mask
    sums = [
        p
        for p, inverse in ring.inverted.items()
        if p.mask & (radicals | ring.reducible) and not p.is_variable and not p.mask & ring.functions & ~level.mask
        if any(f.den.get(q) == 1 for q in inverse.den if q.top == t.var)
    ]
    if not sums:
        return None
    roots = [(y.element, y.degree, y.radicand) for y in reversed(field.members(radicals)) if y.radicand is not None]
    conjugates = prod([root[1] for root in roots])
    if len(roots) < radicals.bit_count() or conjugates > _MOST_CONJUGATES:
        return None
    # On a curve, a square root has one conjugate only, and a lone root of a linear function is best made the variable.
    plain = base.below is None and not any(p.mask & ring.reducible for p in sums)
    if plain and (conjugates <= 2 or (len(roots) == 1 and degree(roots[0][2], t.var) == 1)):
        return None
    from liouville_kernel.risch.curves.in_sight import logarithms_in_sight

    try:
        found = logarithms_in_sight(field, f, t, roots, sums)
    except ZeroDivisorError:  # 1 + a sign has no inverse
        return None
    if found is None:
        return None
    field.note("residues", "the logarithms of the denominators leave {}", found[1])
    result = integrator(field, found[1], level.generators[0])
    result.terms += found[0]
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
