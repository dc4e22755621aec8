"""The integral of g(x)*z on one curve z**n = radicand(x), cheapest method first."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree
from liouville_kernel.fields.field import Field
from liouville_kernel.integrate.algebraic.conic import conic_logarithms
from liouville_kernel.integrate.algebraic.curve import Curve
from liouville_kernel.integrate.algebraic.reduction import Reduced, reduce_on_curve
from liouville_kernel.integrate.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrate.substitutions.change import Integrator
from liouville_kernel.integrate.substitutions.powers import by_power_of_variable
from liouville_kernel.integrate.substitutions.rationalise import parametrise
from liouville_kernel.integrate.substitutions.symmetry import by_involution, trigonometric_involutions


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
    return result


def _logarithmic_part(field: Field, reduced: Reduced, curve: Curve, integrator: Integrator) -> Integral:
    g = reduced.remainder()
    if curve.is_plain and (obstruction := _obstruction(field, reduced, g, curve)):
        return Integral.failed(field, g * curve.z, obstruction)
    conic = curve.is_rational and curve.n == curve.finite_branch_points == 2 and not _is_ratio_of_roots(field, curve)
    small_poles = all(p.degree <= 2 for p in reduced.simple)
    if not (conic and small_poles) and (found := by_power_of_variable(field, g, curve, integrator)) is not None:
        return found
    if not curve.is_rational:
        return Integral.failed(field, g * curve.z, Undecided("the logarithmic part on a curve of positive genus"))
    terms = conic_logarithms(field, reduced, curve) if conic else None
    if terms is None:
        return _by_parameter(field, g, curve, integrator)
    result = Integral(field)
    result.terms += terms
    return result


def _is_ratio_of_roots(field: Field, curve: Curve) -> bool:
    """Whether sqrt(p/q), for the linear factors p and q of the radicand, is the short way to write the answer."""
    if len(curve.branches) != 2:
        return False
    radicals = field.members(curve.z.mask & field.ring.functions & field.ring.algebraic)
    return len(radicals) > 1 or radicals[0].meaning is not None or bool(radicals[0].base and radicals[0].base.den)


def _by_parameter(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral:
    change, x, z = parametrise(field, curve)
    return change.integrate(change.forward(g) * z * field.derivative(x), integrator)


def _obstruction(field: Field, reduced: Reduced, g: Element, curve: Curve) -> Obstruction | None:
    """What Hermite reduction leaves of an elementary integrand is a sum of c*D(v)/v: it has poles, all simple."""
    # The polynomial's share grows like x**excess/x at infinity.
    excess = degree(reduced.polynomial, curve.x.var) + curve.growth - curve.finite_branch_points + 1
    if reduced.polynomial and excess > 0:
        why = "after Hermite reduction on its curve, {} keeps a multiple pole at infinity, which no logarithm has"
    elif not reduced.simple and excess < 0:
        why = "after Hermite reduction on its curve, {} is not zero but has no pole, so it is no sum of logarithms"
    else:
        return None
    return Obstruction.of(field, "algebraic", why, g * curve.z)
