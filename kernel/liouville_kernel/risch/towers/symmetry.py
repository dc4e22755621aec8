"""The integral of f in a field E that is algebraic over k(t), for a monomial t.

Adding a constant to a primitive, or to the argument of an exponential or tangent, commutes with D. So does the
derivation d of E that generates this motion: it is zero on k, and takes t to 1, t or 1 +- t**2. If F is an elementary
integral of f, it is in Liouville's form, so h = d(F) lies in E. Three steps follow, and each is a decision.

1. D(h) = d(f) is a Risch equation in E. It fixes h up to a constant.
2. F is an integral of h/d(t) in t alone: an algebraic integral in which the generators of k are parameters.
3. For any such integral G, f - D(G) is free of t, and is integrated in k.
"""

from itertools import chain

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.fields.kummer import divisor_of
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.terms import Logarithm, Term, pair_logarithms
from liouville_kernel.integrals.theorems import ALONG_MONOMIAL, MOVED_MONOMIAL
from liouville_kernel.risch.equation.algebraic.extension import Extension, has_no_hidden_constant, radicand_of
from liouville_kernel.risch.equation.gaps import GapError
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.substitutions.on_fields.change import Change, Integrator


def by_moving_monomial(field: Field, f: Element, level: Level, integrator: Integrator) -> Integral | None:
    """None if no radical lies over a monomial at the top of the level."""
    try:
        extension = Extension.of(field, level)
        return _integrate(extension, f, integrator) if extension.below and extension.radicals else None
    except GapError as error:
        return Integral.failed(field, f, Undecided(error.missing))


def _integrate(extension: Extension, f: Element, integrator: Integrator) -> Integral:
    field, t = extension.field, extension.t
    motion = t.derivative / t.rate if t.rate else field.ring.one
    moved = motion * _partial(extension, f)
    solver = Solver(field)
    solutions = [(y, weights) for y, weights in solver.solve(extension.level, field.ring.zero, [moved]) if weights]
    if MOVED_MONOMIAL.applies(not solutions):
        template = (
            "if {} had an elementary integral, its partial derivative in {} would give {} an integral in the field; "
            "but that Risch equation has no solution"
        )
        why = Note("algebraic", template, (f, t.element, moved))
        return Integral.failed(field, f, solver.gap or Obstruction.of(field, MOVED_MONOMIAL, why))
    slope = solutions[0][0] / (solutions[0][1][0] * motion)
    field.note("algebraic", "an elementary integral of {} has the partial derivative {} in {}", f, slope, t.element)
    result = _along_monomial(extension, slope, integrator)
    if result.failure:
        return Integral.failed(field, f, result.failure)
    rest = f - result.derivative()
    needed = field.closure(rest.mask)
    if needed >> t.var & 1 or (needed & ~extension.level.mask and not has_no_hidden_constant(field.tower(needed))):
        raise GapError(Gap.PLACES_OF_RADICALS)
    result.include(integrator(field, field.rely_on(rest), extension.level.generators[0]))
    return result


def _partial(extension: Extension, e: Element) -> Element:
    """The derivative in t with k held fixed."""
    ring, slopes = e.ring, {extension.t.var: e.ring.one}

    def of_polynomial(e: Element) -> Element:
        return ring.sum([ring.polynomial(e.num.derivative(var)) * slope for var, slope in slopes.items()])

    for y in extension.radicals:
        slopes[y.var] = y.element * of_polynomial(radicand_of(y)) * extension.reciprocals[y.var] / y.degree
    drift = ring.sum([of_polynomial(ring.irreducible(p)) * ring.product({p: -1}) * k for p, k in e.den.items()])
    return of_polynomial(e) / e.denominator() - e * drift


def _along_monomial(extension: Extension, slope: Element, integrator: Integrator) -> Integral:
    """The integral in t with k held fixed. A failure leaves no remainder."""
    field, t = extension.field, extension.t
    change, result = _with_parameters(extension, slope), Integral(field)
    known, form = set(field.generators), change.forward(slope)
    found = integrator(field, form, change.base)
    ALONG_MONOMIAL.applies(isinstance(found.failure, Obstruction))
    if isinstance(found.failure, Obstruction):
        if not has_no_hidden_constant(field.tower(form.mask | change.u.mask)):
            raise GapError(Gap.PLACES_OF_RADICALS)
        template = "with the other generators held fixed, an elementary integral would be one of {} in {}; but "
        inner = found.failure.why
        why = Note("algebraic", template + inner.template, (slope, t.element, *inner.formulas))
        result.failure = Obstruction.of(field, ALONG_MONOMIAL, why)
    elif found.failure:
        result.failure = found.failure
    else:
        _map_new_roots(change, found, known)
        result.parts.append(change.back(found.in_field))
        result.terms = [term.map(change.back) for term in pair_logarithms(found.terms, change.base.var)]
        if not all(c.is_constant for term in result.terms for c in _constants_of(term)):
            raise GapError(Gap.PLACES_OF_RADICALS)
    return result


def _with_parameters(extension: Extension, e: Element) -> Change:
    """u = t, with a parameter for each generator of k that e needs."""
    field, t, ring = extension.field, extension.t, e.ring
    change = Change(field, t.element, t.sign)
    change.forward.extend(t.var, change.u)
    mask = e.mask
    for y in field.members(algebraic_closure_of(ring, mask)):
        mask |= ring.relation(y.var).mask
    for old in reversed(field.members(mask & ring.functions & ~extension.mask & ~(1 << t.var))):
        new = _parameter(change, old)
        change.forward.extend(old.var, new.element)
        change.back.extend(new.var, old.element)
    for y in extension.radicals:
        if mask >> y.var & 1:
            change.carry(y)
    return change


def _parameter(change: Change, old: Generator) -> Generator:
    field, n = change.field, old.degree
    if not old.is_algebraic:
        return field.adjoin(Kind.SYMBOL, meaning=old.element)
    if old.radicand is None:
        raise GapError(Gap.GENERAL_GENERATOR)
    radicand = change.forward(old.radicand)
    divisor = divisor_of(field, radicand, n)
    return field.adjoin(
        Kind.RADICAL, radicand=radicand, degree=n, base=radicand, index=n, divisor=divisor, meaning=old.element
    )


def _map_new_roots(change: Change, found: Integral, known: set[int]) -> None:
    """A root of the parameters that the integral has brought is a function again."""
    field, mask = change.field, found.in_field.mask
    for term in found.terms:
        for e in [term.coefficient, term.argument] if isinstance(term, Logarithm) else chain(*term.rows):
            mask |= e.mask
    for y in reversed(field.members(algebraic_closure_of(field.ring, mask) & ~field.ring.functions)):
        relation = field.ring.relation(y.var).mask
        if y.var not in known and any(relation >> var & 1 for var in change.back.images):
            if y.radicand is None:
                raise GapError(Gap.GENERAL_GENERATOR)
            change.back.extend(y.var, any_root(field, change.back(y.radicand), y.degree))


def _constants_of(term: Term) -> list[Element]:
    return [term.coefficient] if isinstance(term, Logarithm) else [*term.polynomial, *term.weight]
