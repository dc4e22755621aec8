"""u = x**k on a curve that the k-th roots of unity act on. Chebyshev's theorem on binomials is a special case."""

from collections.abc import Callable
from functools import reduce
from math import gcd, lcm
from typing import Final

from liouville_kernel.algebra.minimal import minimal_polynomial
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, from_coefficients, poles_in, without_poles
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator

_MAX_ORBIT_DEGREE: Final = 200


def by_power_of_variable(
    field: Field, g: Element, curve: Curve, integrator: Integrator, direct: Callable[[Element], Integral] | None = None
) -> Integral | None:
    """Split g*z dx by the characters of x -> zeta*x; if the whole is elementary, so is each part.

    `direct` gets the coefficient of z in the parts that would need a higher root and still have a positive genus.
    """
    poles = _poles_off_zero(g, curve)
    return _by_characters(field, without_poles(g, poles), poles, curve, integrator, direct)


def by_whole_orbits(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral | None:
    """The same split where the curve has more symmetry than the poles, as when (x**3 + 1)/(x**4 - 1) has cancelled."""
    ring, var = field.ring, curve.x.var
    k = reduce(gcd, _radicand_off_zero(curve))
    poles = _poles_off_zero(g, curve)
    if k < 2 or k * sum(p.degree for p in poles) > _MAX_ORBIT_DEGREE:
        return None
    orbits: Powers = {}
    for p, order in poles.items():
        modulus = Modulus(ring.irreducible(p), var)
        minimal = minimal_polynomial(modulus.reduce(curve.x.element**k), modulus)
        whole = from_coefficients(ring, {k * i: c for i, c in enumerate(minimal) if c}, var)
        for q in whole.factor()[1]:
            if q.mask >> var & 1:
                orbits[q] = max(order, orbits.get(q, 0))
    # Far more poles than were given would only make each part harder than the whole.
    if orbits == poles or sum(q.degree for q in orbits) > 2 * sum(p.degree for p in poles):
        return None
    return _by_characters(field, g * ring.product(orbits), orbits, curve, integrator, None)


def _poles_off_zero(g: Element, curve: Curve) -> Powers:
    return {p: order for p, order in poles_in(g, curve.x.var).items() if not p.is_variable}


def _order_at_zero(curve: Curve) -> int:
    return curve.branches.get(curve.z.ring.space.variables[curve.x.var], 0)


def _radicand_off_zero(curve: Curve) -> dict[int, Element]:
    return coefficients(curve.radicand / curve.x.element ** _order_at_zero(curve), curve.x.var)


def _by_characters(
    field: Field,
    numerator: Element,
    poles: Powers,
    curve: Curve,
    integrator: Integrator,
    direct: Callable[[Element], Integral] | None,
) -> Integral | None:
    """For g = numerator/product(poles), where the numerator has no pole but x = 0."""
    ring, var, n = field.ring, curve.x.var, curve.n
    at_zero, radicand = _order_at_zero(curve), _radicand_off_zero(curve)
    bottom = coefficients(ring.product(poles), var)
    k = reduce(gcd, [*radicand, *bottom])
    if k < 2:
        return None
    classes: dict[int, dict[int, Element]] = {}
    for power, c in coefficients(numerator, var).items():
        classes.setdefault((power + 1) % k, {})[(power + 1) // k] = c
    # A part is top(u)/bottom(u) * w du/(k*u) with w = x**j*z, which grows like u**valuations[j] at u = 0.
    valuations = {j: rational(j * n + at_zero, n * k) for j in classes}
    hard = [j for j in classes if direct and not _simplifies(curve, k, valuations[j], rational(max(radicand), n * k))]
    if len(hard) == len(classes):
        return None
    result = Integral(field)
    if direct and hard:
        kept = {i * k + j - 1: c for j in hard for i, c in classes.pop(j).items()}
        result.include(direct(from_coefficients(ring, kept, var) / ring.product(poles)))
    change = Change(field, curve.x.element**k)
    u = change.u

    def deflated(terms: dict[int, Element]) -> Element:
        return from_coefficients(ring, {power // k: c for power, c in terms.items()}, change.base.var)

    for j, top in classes.items():
        order = lcm(n, valuations[j].q)
        raised = u ** int(valuations[j] * order) * deflated(radicand) ** (order // n)
        w = change.radical(raised, order, curve.x.element**j * curve.z)
        integrand = from_coefficients(ring, top, change.base.var) / (deflated(bottom) * u * k) * w
        result.include(change.integrate(integrand, integrator))
    return result


def _simplifies(curve: Curve, k: int, valuation: Rational, growth: Rational) -> bool:
    """Whether the curve in u = x**k needs no higher root, or has only two branch points."""
    finite = sum(p.degree for p in curve.branches if not p.is_variable) // k
    ends = (valuation.q > 1) + ((valuation + growth).q > 1)
    return curve.n % valuation.q == 0 or finite + ends == 2
