"""Choosing the method for an element: a change of variable where one applies, then the level's own algorithm."""

from collections.abc import Callable
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Integral, Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.algebraic.top import by_sums_of_radicals, integrate_algebraic
from liouville_kernel.risch.parallel import parallel_search
from liouville_kernel.risch.transcendental.level import integrate_level
from liouville_kernel.substitutions.on_fields.nested import by_inner_function
from liouville_kernel.substitutions.on_fields.rationalise import by_rationalising
from liouville_kernel.substitutions.on_fields.rebase import Rebasing, plan_rebasing, under_radicals
from liouville_kernel.substitutions.on_fields.symmetry import by_trigonometric_symmetry


def integrate_element(field: Field, f: Element, x: Generator) -> Integral:
    """The integral of f in x, the variable of its tower."""
    if f.is_constant:
        return Integral(field, f * x.element)
    level, start = field.tower(f.mask), _noted(field)
    for method in _METHODS:
        result = method(field, f, level)
        if result is not None:
            break
        _forget(field, start, _noted(field))
    assert result is not None  # the last method takes every tower
    return _searched(field, f, result, start)


def _noted(field: Field) -> int:
    return 0 if field.notes is None else len(field.notes)


def _forget(field: Field, start: int, end: int) -> None:
    """An attempt that was dropped is no part of the derivation."""
    if field.notes is not None:
        del field.notes[start:end]


def _preferred(field: Field, second: Integral | None, first: Integral, start: int, middle: int) -> Integral:
    """The second attempt, if it came to anything. The notes of the first run from `start` to `middle`."""
    if second is None:
        _forget(field, middle, _noted(field))
        return first
    _forget(field, start, middle)
    return second


def integrate_exhaustively(field: Field, f: Element) -> Integral:
    """What the quick methods leave undecided over radicals is tried again with the general ones."""
    result = integrate_element(field, f, field.x)
    if not (isinstance(result.failure, Undecided) and field.closure(f.mask) & field.ring.algebraic):
        return result
    if sum(not t.is_algebraic for t in field.members(field.closure(f.mask))) < 2:
        return result
    field.exhaustive = True
    try:
        rest = integrate_element(field, result.remainder, field.x)
    finally:
        field.exhaustive = False
    if rest.failure:
        result.failure = rest.failure  # the remainder keeps the shape that closed forms are sought in
        return result
    result.remainders, result.failure = [], None
    result.include(rest)
    return result


def _searched(field: Field, f: Element, result: Integral, start: int) -> Integral:
    """Where theory leaves a gap, the parallel search may find an answer. Curves have had their own search."""
    if field.exhaustive or not isinstance(result.failure, Undecided):
        return result
    if sum(t.kind is not Kind.RADICAL for t in field.members(field.closure(f.mask))) < 2:
        return result
    middle = _noted(field)
    return _preferred(field, parallel_search(field, f), result, start, middle)


def _rational_function(field: Field, f: Element, level: Level) -> Integral | None:
    if level.below is not None:
        return None
    x = level.generator
    result = by_trigonometric_symmetry(field, f, x, integrate_element) if x.sign else None
    if result is None:
        return integrate_level(field, f, level, lambda rest: Integral(field))
    if result.remainders:
        result.include(integrate_level(field, result.remainders.pop(), level, lambda rest: Integral(field)))
    return result


def _beyond_theory(field: Field, f: Element, level: Level) -> Integral | None:
    if any(generator.kind in (Kind.OPAQUE, Kind.ALGEBRAIC) for generator in level.generators):
        return Integral.failed(field, f, Undecided(Gap.GENERAL_GENERATOR))
    return None


def _generator_as_variable(field: Field, f: Element, level: Level) -> Integral | None:
    rebasing = _better_tower(field, f, level)
    return None if rebasing is None else rebasing.integrate(field, integrate_element)


def _radicals_over_monomial(field: Field, f: Element, level: Level) -> Integral | None:
    if not field.exhaustive:
        return None
    from liouville_kernel.risch.towers.hidden import by_hidden_radical
    from liouville_kernel.risch.towers.symmetry import by_moving_monomial

    found = by_hidden_radical(field, f, level, integrate_element)
    return by_moving_monomial(field, f, level, integrate_element) if found is None else found


def _sums_of_radicals(field: Field, f: Element, level: Level) -> Integral | None:
    return by_sums_of_radicals(field, f, level, integrate_element) if field.ring.inverted else None


def _inner_radical_made_rational(field: Field, f: Element, level: Level) -> Integral | None:
    return by_rationalising(field, f, level, integrate_element) if _is_nested(field, f, level) else None


def _inner_function_as_variable(field: Field, f: Element, level: Level) -> Integral | None:
    return by_inner_function(field, f, level, integrate_element) if _is_nested(field, f, level) else None


def _at_top_generator(field: Field, f: Element, level: Level) -> Integral | None:
    """Where that leaves a gap, a radical below the monomials is made rational if it can be."""
    x, algebraic, start = level.generators[0], field.ring.algebraic, _noted(field)
    if level.generator.is_algebraic:
        result = integrate_algebraic(field, f, level, x, integrate_element)
    else:
        result = integrate_level(field, f, level, lambda rest: integrate_element(field, rest, x))
    mixed = level.mask & algebraic and level.mask & ~algebraic != 1 << x.var
    if isinstance(result.failure, Undecided) and mixed and not _is_nested(field, f, level):
        middle = _noted(field)
        return _preferred(field, by_rationalising(field, f, level, integrate_element), result, start, middle)
    return result


# The first that is not None has the word. Each is an isomorphism or a decision, so proofs carry through all of them.
_METHODS: Final[list[Callable[[Field, Element, Level], Integral | None]]] = [
    _beyond_theory,
    _sums_of_radicals,
    _rational_function,
    _generator_as_variable,
    _radicals_over_monomial,
    _inner_radical_made_rational,
    _inner_function_as_variable,
    _at_top_generator,
]


def _is_nested(field: Field, f: Element, level: Level) -> bool:
    if not level.mask & field.ring.algebraic:
        return False
    return _has_nested_radicals(field, level) or _divides_by_linear_radical(field, f, level)


def _has_nested_radicals(field: Field, level: Level) -> bool:
    ring = field.ring
    radicands = [y.radicand for y in field.members(level.mask & ring.algebraic) if y.radicand]
    inner = ring.algebraic & ring.functions
    return any(p.mask & inner and not p.is_variable for e in radicands if e.mask & inner for p in e.factor()[1])


def _divides_by_linear_radical(field: Field, f: Element, level: Level) -> bool:
    """As 1/(1 + sqrt(x)) does: split into summands, it would bring the logarithms of conjugates too."""
    ring = field.ring
    radicals = field.members(level.mask & ring.algebraic)
    if len(radicals) > 1 or radicals[0].radicand is None or not f.has(radicals[0].var):
        return False
    if degree(radicals[0].radicand, level.generators[0].var) > 1:
        return False
    return any(p.mask >> radicals[0].var & 1 and not p.is_variable for p in ring.inverted)


def _better_tower(field: Field, f: Element, level: Level) -> Rebasing | None:
    """A tower with its radicals right above the variable, or one over a tangent that the rest is built on."""
    if level.mask & field.ring.algebraic:
        under = under_radicals(field, level.mask)
        if len(under) == 1 and under[0].kind is not Kind.VARIABLE and (plan := plan_rebasing(field, f, under[0])):
            return plan
        if level.generator.is_algebraic:
            plan = plan_rebasing(field, f, level.generators[0])
            return plan if plan and plan.order and not plan.order[-1].is_algebraic else None
        return None
    for t in level.generators:
        if t.kind is Kind.TANGENT and not f.mask & t.needs & ~(1 << t.var) & ~t.derivative.mask:
            plan = plan_rebasing(field, f, t)
            if plan and all(other.needs >> t.var & 1 for other in plan.order):
                return plan
    return None
