"""u = an inner function of a radical over a monomial t, such as x + exp(x), where the form is one in u alone."""

from collections.abc import Iterator

from liouville_kernel.algebra.composition import decompose, substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, degree
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import scratch_variable
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator


def _function_part(e: Element, mask: int) -> Element:
    """The product of the factors that hold a variable of `mask`."""
    return e.ring.product({p: k for p, k in e.factor()[1].items() if p.mask & mask})


def function_root(e: Element, n: int) -> Element | None:
    """r such that e/r**n is constant, if factoring shows one."""
    powers = {p: k for p, k in e.factor()[1].items() if p.mask & e.ring.functions}
    return None if any(k % n for k in powers.values()) else e.ring.product({p: k // n for p, k in powers.items()})


def by_inner_monomial(field: Field, g: Element, curve: Curve, integrator: Integrator) -> Integral | None:
    """The integral of g*z, if one is found. The new field is smaller than the old, so a proof there is not kept."""
    ring, var, outer = field.ring, curve.x.var, scratch_variable(field)
    others = ring.functions & ~(1 << outer)
    for inner, scale in _candidates(field, curve):
        z = curve.z / scale
        coefficient = decompose(g * scale / field.derivative(inner), inner, var, outer)
        if coefficient is None:
            continue
        factor = _function_part(coefficient, others)
        radicand = None if factor.has(outer) else decompose((z * factor) ** curve.n, inner, var, outer)
        if radicand is None or radicand.mask & others:
            continue
        change = Change(field, inner)
        change.forward.extend(outer, change.u)
        w = change.radical(change.forward(radicand), curve.n, z * factor)
        found = change.integrate(change.forward(coefficient / factor) * w, integrator)
        if found.failure:
            change.drop()
            return None
        return found
    return None


def _candidates(field: Field, curve: Curve) -> Iterator[tuple[Element, Element]]:
    """Pairs of u and the factor that z has beyond a function of u.

    First the radicand as it was written; then a*t + b, where b removes its second term and a makes the last constant.
    """
    ring, t = field.ring, curve.x
    y, *more = field.members(curve.z.mask & ring.algebraic & ring.functions)
    if not more and y.base is not None:
        yield y.base, curve.z / (y.element / (y.scale or ring.one)) ** degree(curve.z, y.var)
    terms = coefficients(curve.radicand, t.var)
    top = max(terms)
    if top > 1:
        shift = terms.get(top - 1, ring.zero) / (terms[top] * top)
        lower = coefficients(substitute(curve.radicand, t.var, t.element - shift), t.var)
        if (low := min(lower)) < top and (scale := function_root(lower[top] / lower[low], top - low)):
            yield scale * (t.element + shift), ring.one
