"""The integral of g(x)*z on one curve z**n = radicand(x), cheapest method first."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import poles_in
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.theorems import CARTIER, FIRST_KIND, LEFT_BY_LOGARITHMS, POLE_AT_INFINITY
from liouville_kernel.risch.algebraic.cartier import witness_prime
from liouville_kernel.risch.algebraic.chebyshev import in_chebyshevs_terms
from liouville_kernel.risch.algebraic.conic import conic_logarithms
from liouville_kernel.risch.algebraic.logarithms import sum_of_logarithms
from liouville_kernel.risch.algebraic.places import Differential, has_distinct_branches
from liouville_kernel.risch.reduction.on_curve import Reduced, reduce_on_curve
from liouville_kernel.substitutions.on_fields.change import Integrator
from liouville_kernel.substitutions.on_fields.powers import by_power_of_variable, by_whole_orbits
from liouville_kernel.substitutions.on_fields.rationalise import parametrise
from liouville_kernel.substitutions.on_fields.symmetry import by_involution, trigonometric_involutions


def integrate_on_curve(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral:
    if curve.x.sign and not curve.is_rational:
        for involution in trigonometric_involutions(curve.x):
            if (found := by_involution(field, g, curve.x, involution, integrator, curve)) is not None:
                return found
    if curve.is_rational and not curve.is_plain:
        return _by_parameter(field, g, curve, integrator)
    reduced = reduce_on_curve(field, g, curve)
    result = Integral(field, reduced.integrated * curve.z)
    if reduced.integrated:
        field.note("hermite", "Hermite reduction on the curve of {} gives the part {}", curve.z, result.in_field)
    if reduced.polynomial or reduced.simple:
        result.include(_logarithmic_part(field, reduced, curve, integrator))
    if isinstance(result.failure, Obstruction):
        result.failure = in_chebyshevs_terms(field, result.failure, g, curve)
    return result


def _logarithmic_part(field: Field, reduced: Reduced, curve: Curve, integrator: Integrator) -> Integral:
    g = reduced.remainder()
    if not curve.is_rational:
        quick = _on_positive_genus(field, g, curve, integrator)
        if not isinstance(quick.failure, Undecided):
            return quick
        from liouville_kernel.risch.curves.driver import integrate_on_any_curve

        return integrate_on_any_curve(field, g * curve.z, curve.x, [(curve.z, curve.n, curve.radicand)])
    conic = curve.n == curve.finite_branch_points == 2 and not _is_ratio_of_roots(field, curve)
    small_poles = all(p.degree <= 2 for p in reduced.simple)
    if not (conic and small_poles) and (found := by_power_of_variable(field, g, curve, integrator)) is not None:
        return found
    terms = conic_logarithms(field, reduced, curve) if conic else None
    if terms is None:
        return _by_parameter(field, g, curve, integrator)
    result = Integral(field)
    result.terms += terms
    return result


def _on_positive_genus(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral:
    if not has_distinct_branches(curve):
        return Integral.failed(field, g * curve.z, Undecided(Gap.BRANCH_POINTS))
    form = Differential.of(g, curve)
    if obstruction := _obstruction(field, form, g, curve):
        return Integral.failed(field, g * curve.z, obstruction)

    def by_divisors(part: Element) -> Integral:
        found = _by_divisors(field, part, form if part == g else Differential.of(part, curve), curve, integrator)
        if isinstance(found.failure, Undecided):  # on a quotient curve, fewer residues can depend on each other
            found = by_power_of_variable(field, part, curve, integrator) or found
        if isinstance(found.failure, Undecided):
            split = by_whole_orbits(field, part, curve, integrator)
            if split is not None and not isinstance(split.failure, Undecided):
                return split
        return found

    if any(pole.mask & field.ring.algebraic for pole in form.poles):
        return by_divisors(g)  # the denominator is a norm, and has symmetries that the poles lack
    return by_power_of_variable(field, g, curve, integrator, by_divisors) or by_divisors(g)


def _by_divisors(field: Field, g: Element, form: Differential, curve: Curve, integrator: Integrator) -> Integral:
    result = sum_of_logarithms(field, form, curve, integrator)
    if not isinstance(result, Integral):
        return Integral.failed(field, g * curve.z, result)
    rest = g * curve.z - result.derivative()
    if LEFT_BY_LOGARITHMS.applies(bool(rest)):
        if not _has_no_pole(rest / curve.z, curve):
            return Integral.failed(field, g * curve.z, Undecided(Gap.DEPENDENT_RESIDUES))
        why = "the logarithms that the residues of {} call for leave {}, which is not zero but has no pole"
        result.leave(rest, Obstruction.of(field, LEFT_BY_LOGARITHMS, Note("algebraic", why, (g * curve.z, rest))))
    return result


def _has_no_pole(g: Element, curve: Curve) -> bool:
    ring = g.ring
    if g.mask & ring.algebraic & ring.functions or max(poles_in(g, curve.x.var).values(), default=0) != 1:
        return False
    form = Differential.of(g, curve)
    return not form.poles and form.excess < 0


def _is_ratio_of_roots(field: Field, curve: Curve) -> bool:
    """Whether sqrt(p/q), for the linear factors p and q of the radicand, is the short way to write the answer."""
    if len(curve.branches) != 2:
        return False
    radicals = field.members(curve.z.mask & field.ring.functions & field.ring.algebraic)
    return len(radicals) > 1 or radicals[0].meaning is not None or bool(radicals[0].base and radicals[0].base.den)


def _by_parameter(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral:
    change, x, z = parametrise(field, curve)
    return change.integrate(change.forward(g) * z * field.derivative(x), integrator)


def _obstruction(field: Field, form: Differential, g: Element, curve: Curve) -> Obstruction | None:
    """What Hermite reduction leaves of an elementary integrand is a sum of c*D(v)/v: it has poles, all simple."""
    if POLE_AT_INFINITY.applies(form.excess > 0):
        why = "after Hermite reduction on its curve, {} keeps a multiple pole at infinity, which no logarithm has"
        return Obstruction.of(field, POLE_AT_INFINITY, Note("algebraic", why, (g * curve.z,)))
    if FIRST_KIND.applies(not form.poles and form.excess < 0):
        why = "after Hermite reduction on its curve, {} is not zero but has no pole, so it is no sum of logarithms"
        return Obstruction.of(field, FIRST_KIND, Note("algebraic", why, (g * curve.z,)))
    prime = witness_prime(form, curve)
    if CARTIER.applies(prime is not None):
        why = (
            "after Hermite reduction on its curve, {} is no sum of logarithms: "
            "modulo the good prime {}, the Cartier operator does not fix it as it fixes every D(v)/v"
        )
        return Obstruction.of(field, CARTIER, Note("algebraic", why, (g * curve.z, prime)))
    return None
