"""Steps that take a part off an integrand in any tower, where no change of variable fits the whole."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, monic, poles_in
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.special import Combination, Function, Gamma, SpecialIntegral
from liouville_kernel.risch.driver import integrate_element


def by_logarithmic_integrals(field: Field, f: Element) -> SpecialIntegral | None:
    """A residue m at a pole v = log(w) + ... with D(m) = k*m*D(v) is exp(k*v) up to a constant, and gives Ei(k*v)."""
    ring, result, rest = field.ring, SpecialIntegral(field), f
    for p, order in f.den.items():
        t = field.generators[p.top]
        if order > 1 or p.degree > 1 or t.kind is not Kind.PRIMITIVE:
            continue
        v = monic(ring.irreducible(p), t.var)
        form = field.log_derivative(v)
        if any(q.mask >> t.var & 1 and q.top != t.var for q in f.den):
            continue
        residue = Modulus.of(ring, p).image(f / form)
        if residue and (k := field.log_derivative(residue) / field.derivative(v)) and k.is_constant:
            field.note("special", "the residue {} at {} = 0 gives a multiple of Ei({})", residue, v, v * k)
            shape = Gamma(ring.zero, v * k, residue, ring.zero, 0)
            result.special.put((Function(shape, Combination.of(residue * form)),), ring.one)
            rest = rest - residue * form
    if not result.special:
        return None
    result.include(integrate_element(field, rest, field.x))
    return result


def by_parts(field: Field, f: Element) -> SpecialIntegral | None:
    """For the highest power of a special function, where its coefficient has an integral in the field without it."""
    t = next((g for g in field.members(f.mask) if g.special), None)
    if t is None or poles_in(f, t.var) or any(g.needs >> t.var & 1 for g in field.members(f.mask) if g is not t):
        return None
    k, a = next(iter(coefficients(f, t.var).items()))
    found = integrate_element(field, a, field.x)
    if found.failure or found.terms:
        return None
    term = found.in_field * t.element**k
    field.note("special", "integration by parts gives the term {}", term)
    result = SpecialIntegral(field, term)
    result.include(integrate_element(field, f - field.derivative(term), field.x))
    return result
