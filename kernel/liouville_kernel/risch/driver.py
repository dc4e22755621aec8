"""Choosing the method for an element: a change of variable where one applies, then the level's own algorithm."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Integral, Undecided
from liouville_kernel.risch.algebraic.top import integrate_algebraic
from liouville_kernel.risch.parallel import parallel_search
from liouville_kernel.risch.transcendental.level import integrate_level
from liouville_kernel.substitutions.on_fields.nested import by_inner_function
from liouville_kernel.substitutions.on_fields.rationalise import by_rationalising
from liouville_kernel.substitutions.on_fields.rebase import Rebasing, plan_rebasing, under_radicals
from liouville_kernel.substitutions.on_fields.symmetry import by_trigonometric_symmetry


def integrate_element(field: Field, f: Element, x: Generator) -> Integral:
    """The integral of f in x, the variable of its tower."""
    result = _by_theory(field, f, x)
    if not isinstance(result.failure, Undecided) or not _suits_parallel_search(field, f):
        return result
    return parallel_search(field, f) or result


def _suits_parallel_search(field: Field, f: Element) -> bool:
    """Radicals over the variable alone are left to the algorithm for curves."""
    return sum(t.kind is not Kind.RADICAL for t in field.members(field.closure(f.mask))) > 1


def _by_theory(field: Field, f: Element, x: Generator) -> Integral:
    if f.is_constant:
        return Integral(field, f * x.element)
    level = field.tower(f.mask)
    if level.below is None:
        return _rational(field, f, level)
    if any(generator.kind in (Kind.OPAQUE, Kind.ALGEBRAIC) for generator in level.generators):
        return Integral.failed(field, f, Undecided("a generator that is neither a monomial nor a radical"))
    if rebasing := _better_tower(field, f, level):
        return rebasing.integrate(field, integrate_element)
    if not level.mask & field.ring.algebraic:
        return _at_top(field, f, level, x)
    nested = _has_nested_radicals(field, level) or _divides_by_linear_radical(field, f, level)
    if nested and (found := by_rationalising(field, f, level, integrate_element)):
        return found
    if nested and (found := by_inner_function(field, f, level, integrate_element)):
        return found
    result = _at_top(field, f, level, x)
    if isinstance(result.failure, Undecided) and not nested and level.mask & ~field.ring.algebraic != 1 << x.var:
        return by_rationalising(field, f, level, integrate_element) or result
    return result


def _at_top(field: Field, f: Element, level: Level, x: Generator) -> Integral:
    if level.generator.is_algebraic:
        return integrate_algebraic(field, f, level, x, integrate_element)
    return integrate_level(field, f, level, lambda rest: integrate_element(field, rest, x))


def _rational(field: Field, f: Element, level: Level) -> Integral:
    x = level.generator
    result = by_trigonometric_symmetry(field, f, x, integrate_element) if x.sign else None
    if result is None:
        return integrate_level(field, f, level, lambda rest: Integral(field))
    if result.remainders:
        result.include(integrate_level(field, result.remainders.pop(), level, lambda rest: Integral(field)))
    return result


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
