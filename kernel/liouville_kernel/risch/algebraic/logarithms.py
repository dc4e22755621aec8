"""The logarithmic part on a curve of positive genus: one sum of t*log(v(x, z/t)) for each class of residues."""

from functools import reduce
from typing import Final, NamedTuple

from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    dense_coefficients,
    from_coefficients,
    leading_coefficient,
)
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.radicals import any_root, scratch_variable
from liouville_kernel.fields.signs import likely_sign
from liouville_kernel.integrals.outcome import Failure, Integral, Obstruction, Undecided
from liouville_kernel.integrals.real_factors import Dense
from liouville_kernel.integrals.real_logarithms import Quadratic, dense_derivative, real_form
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.terms import RootSum, Term
from liouville_kernel.integrals.theorems import TORSION
from liouville_kernel.risch.algebraic.divisors import MAX_ZEROS, DivisorSearch, Plan
from liouville_kernel.risch.algebraic.places import (
    Differential,
    Extension,
    Place,
    ResidueClass,
    residue_classes,
    specialised,
    split_class,
    stands_apart,
)
from liouville_kernel.substitutions.on_fields.change import Change, Integrator

_NO_ORDER: Final = Undecided(Gap.ORDER_OF_DIVISOR)
_FEW_ZEROS: Final = 24  # a longer search waits until a proof has been tried
_UNEVEN: Final = 4
_SPARE: Final = 0  # the variable that no element holds

_Plans = list[tuple[list[int], Plan]]  # each with the indices of its places


class _Function(NamedTuple):
    """The sum of parts[j] * (z/t)**j, where t**n is the level."""

    parts: list[Element]
    weight: Rational
    extension: Extension
    minimal: Dense


def sum_of_logarithms(field: Field, form: Differential, curve: Curve, integrator: Integrator) -> Integral | Failure:
    """Logarithms whose derivative has the residues of the form."""
    why = (
        "the residues of {} make a divisor that is not torsion: "
        "the multiple that is principal modulo the good prime {} is not principal"
    )
    # Levels of a high degree are costly with parameters, so a proof is first sought without them.
    sample = specialised(form, curve) if any(degree(pole, curve.x.var) > 2 for pole in form.poles) else None
    searches = sample and _short_searches(*sample)
    if isinstance(searches, list) and any(len(own.minimal) > 3 and not plans for own, _, plans in searches):
        return _NO_ORDER
    if not isinstance(searches, int):
        searches = _short_searches(form, curve)
    if isinstance(searches, int):
        return Obstruction.of(field, TORSION, Note("torsion", why, (form.top / form.bottom * curve.z, searches)))
    if searches is None:
        return Undecided(Gap.HIGH_RESIDUES)
    functions: list[_Function] = []
    for residues, search, known in searches:
        plans = known or (None if _is_uneven(residues) else _plans(search, len(residues.places), MAX_ZEROS))
        if plans is None:
            return _NO_ORDER
        for chosen, plan in plans:
            if (parts := search.function(chosen, plan)) is None:
                return _NO_ORDER
            functions.append(_Function(parts, plan.weight, search.extension, residues.minimal))
            _note_divisor(field, [residues.places[k] for k in chosen], plan)
    return _assemble(field, functions, curve, integrator)


def _is_uneven(residues: ResidueClass) -> bool:
    """Such residues likely come from several logarithms, which the general method finds apart."""
    shares = [abs(place.share) for place in residues.places]
    return max(shares) / reduce(Rational.gcd, shares) > _UNEVEN


def _short_searches(
    form: Differential, curve: Curve
) -> list[tuple[ResidueClass, DivisorSearch, _Plans | None]] | int | None:
    """For each class, its functions if they are small; or a prime which proves that some class has none."""
    classes = residue_classes(form, curve)
    if classes is None:
        return None
    searches = []
    for residues in classes:
        search = DivisorSearch(curve, split_class(residues, curve))
        plans = _plans(search, len(residues.places), _FEW_ZEROS)
        if plans is None:
            prime = search.bounding_prime() if stands_apart(residues, classes, curve) else None
            if TORSION.applies(prime is not None):
                return prime
        searches.append((residues, search, plans))
    return searches


def _note_divisor(field: Field, places: list[Place], plan: Plan) -> None:
    where = ", ".join("infinity" if place.at_infinity else "{} = 0" for place in places)
    template = f"the residues over {where} make a divisor with a principal multiple; its function has {{}} zeros"
    field.note("divisor", template, *[place.pole for place in places if not place.at_infinity], plan.zeros)


def _plans(search: DivisorSearch, count: int, most: int) -> _Plans | None:
    """One function for all places, or one for each if that is no larger."""
    everything = list(range(count))
    joint = search.plan(everything, most)
    budget, apart = joint.zeros if joint else most, []
    for k in everything if count > 1 else ():
        if (plan := search.plan([k], budget)) is None:
            break
        apart.append(([k], plan))
        budget -= plan.zeros if joint else 0
    if len(apart) == count and not (joint and not budget and _is_binomial(joint)):
        return apart
    return joint and [(everything, joint)]


def _is_binomial(plan: Plan) -> bool:
    return sum(map(bool, plan.lengths)) == 2


def _assemble(field: Field, functions: list[_Function], curve: Curve, integrator: Integrator) -> Integral:
    """Where the zeros are a fibre of u = r(x)*z, the logarithms are those of a rational function of u."""
    result, one, algebraic = Integral(field), field.ring.one, field.ring.algebraic
    fibres: list[tuple[Element, list[tuple[_Function, Element]]]] = []
    for function in functions:
        if fibre := _as_fibre(field, function, curve):
            u, value = fibre
            if function.extension.var is None and (power := function.extension.level * value**curve.n).mask & algebraic:
                # As a fraction in u, the denominator would grow to its norm.
                weight = value.inverse() * function.weight.inverse()
                result.terms += conjugate_logarithms(field, [-power, one], [u, -one], curve.n, weight)
                continue
            members = next((members for known, members in fibres if known == u), None)
            if members is None:
                fibres.append((u, members := []))
            members.append((function, value))
        else:
            result.terms += _real_terms(field, function, curve)
    for u, members in fibres:
        change = Change(field, u)
        slopes = [_slope_in_fibre(field, function, value, change.base.var, curve.n) for function, value in members]
        result.include(change.integrate(field.ring.sum(slopes), integrator))
    return result


def _as_fibre(field: Field, function: _Function, curve: Curve) -> tuple[Element, Element] | None:
    """(u, k) such that the function is a multiple of u - k*t, with u free of the level and k constant."""
    parts, ring, var = function.parts, function.extension.ring, curve.x.var
    used = [j for j, part in enumerate(parts) if part]
    if len(used) != 2:
        return None
    low, high = (parts[j] for j in used)
    if used[1] - used[0] != 1:
        if used != [0, curve.n - 1]:
            return None
        low, high = high * ring.adopt(curve.radicand) / function.extension.level, low
    leads = leading_coefficient(low.numerator(), var), leading_coefficient(high.numerator(), var)
    top, bottom = high.numerator() / leads[1], low.numerator() / leads[0]
    ratio = top / bottom
    if function.extension.var is not None and ratio.has(function.extension.var):
        return None
    r = ring.product({p: k for p, k in ratio.factor()[1].items() if p.mask >> var & 1})
    value = -low * r / high
    return field.ring.adopt(r) * curve.z, value


def _in_level(e: Element, extension: Extension, level: Element) -> Element:
    """An element of the extension, with `level` in the place of its own."""
    ring = level.ring
    if extension.var is None or extension.scale is None:
        return e
    root = level * ring.adopt(extension.scale)
    return ring.sum([ring.adopt(c) * root**k for k, c in coefficients(e, extension.var).items()])


def _slope_in_fibre(field: Field, function: _Function, value: Element, var: int, n: int) -> Element:
    """The sum of t/(u - value*t) over the roots t of all levels."""
    ring, level = field.ring, function.extension.level
    power = function.extension.ring.variable(var) ** n
    share: Element = level * value ** (n - 1) * (n * function.weight.inverse()) / (power - level * value**n)
    if function.extension.var is None:
        return share
    spare = ring.variable(_SPARE)
    modulus = Modulus(from_coefficients(ring, dict(enumerate(function.minimal)), _SPARE), _SPARE)
    slope = from_coefficients(ring, dict(enumerate(dense_derivative(function.minimal))), _SPARE)
    reduced = modulus.reduce(_in_level(share, function.extension, spare) * slope)
    return coefficients(reduced, _SPARE).get(modulus.degree - 1, ring.zero)  # the trace, by Lagrange's formula


def _real_terms(field: Field, function: _Function, curve: Curve) -> list[Term]:
    ring, var = field.ring, scratch_variable(field)
    t, weight = ring.variable(var), function.weight.inverse()
    top = max(j for j, part in enumerate(function.parts) if part)
    parts = [_in_level(part, function.extension, t**curve.n) for part in _without_content(function.parts, curve)]
    argument = ring.sum([part * curve.z**j * t ** (top - j) for j, part in enumerate(parts) if part])
    return conjugate_logarithms(
        field, function.minimal, dense_coefficients(argument, var), curve.n, ring.number(weight)
    )


def conjugate_logarithms(field: Field, minimal: Dense, argument: Dense, n: int, weight: Element) -> list[Term]:
    """The sum of weight*t*log(argument(t)) over the t for which t**n is a root of `minimal`, in real form."""
    ring = field.ring
    levels, var = _real_levels(field, minimal), scratch_variable(field)
    whole = from_coefficients(ring, dict(enumerate(argument)), var)
    terms: list[Term] = []
    for factor in levels:
        for p in from_coefficients(ring, {k * n: c for k, c in enumerate(factor)}, var).factor()[1]:
            if p.mask >> var & 1:
                modulus = Modulus.of(ring, p)
                polynomial = dense_coefficients(modulus.divisor, var)
                weights = [ring.zero, *(c * weight for c in dense_derivative(polynomial))]
                total = RootSum(polynomial, weights, dense_coefficients(modulus.reduce(whole), var))
                terms += real_form(field, total, _SPARE)
    return terms


def _without_content(parts: list[Element], curve: Curve) -> list[Element]:
    """A factor in x alone is the same for all roots t, whose sum is zero."""
    ring, var = parts[0].ring, curve.x.var
    for p in curve.branches:
        modulus = Modulus.of(ring, p)
        while not any(modulus.reduce(part) for part in parts):
            parts = [modulus.quotient(part) for part in parts]
    lead = leading_coefficient(next(part for part in reversed(parts) if part), var)
    return [part / lead for part in parts]


def _real_levels(field: Field, minimal: Dense) -> list[Dense]:
    """Two real levels apart; otherwise all together."""
    if len(minimal) == 3:
        quadratic = Quadratic.of(minimal)
        centre, square = quadratic.centre, quadratic.square
        if likely_sign(field, square) > 0:
            gap = any_root(field, square, 2)
            return [[-centre - gap, field.ring.one], [gap - centre, field.ring.one]]
    return [minimal]
