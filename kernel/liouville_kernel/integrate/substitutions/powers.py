"""u = x**k on a curve that the k-th roots of unity act on. Chebyshev's theorem on binomials is a special case."""

from functools import reduce
from math import gcd, lcm

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, from_coefficients, poles_in, without_poles
from liouville_kernel.fields.field import Field
from liouville_kernel.integrate.algebraic.curve import Curve
from liouville_kernel.integrate.outcome import Integral
from liouville_kernel.integrate.substitutions.change import Change, Integrator


def by_power_of_variable(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral | None:
    """Split g*z dx by the characters of x -> zeta*x; if the whole is elementary, so is each part."""
    ring, var, n = field.ring, curve.x.var, curve.n
    x: Irreducible = ring.space.variables[var]
    at_zero = curve.branches.get(x, 0)
    radicand = coefficients(curve.radicand / curve.x.element**at_zero, var)
    poles = {p: order for p, order in poles_in(g, var).items() if p is not x}
    bottom = coefficients(ring.product(poles), var)
    k = reduce(gcd, [*radicand, *bottom])
    if k < 2:
        return None
    classes: dict[int, dict[int, Element]] = {}
    for power, c in coefficients(without_poles(g, poles), var).items():
        classes.setdefault((power + 1) % k, {})[(power + 1) // k] = c
    change = Change(field, curve.x.element**k)
    u = change.u

    def deflated(terms: dict[int, Element]) -> Element:
        return from_coefficients(ring, {power // k: c for power, c in terms.items()}, change.base.var)

    result = Integral(field)
    for j, top in classes.items():
        # The part is top(u)/bottom(u) * w du/(k*u) with w = x**j*z, and w**order is the first power in the field of u.
        turns = j * n + at_zero
        order = lcm(n, n * k // gcd(n * k, turns))
        raised = u ** (turns * order // (n * k)) * deflated(radicand) ** (order // n)
        w = change.radical(raised, order, curve.x.element**j * curve.z)
        integrand = from_coefficients(ring, top, change.base.var) / (deflated(bottom) * u * k) * w
        result.include(change.integrate(integrand, integrator))
    return result
