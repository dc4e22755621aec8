"""The closed forms of one integral, each with the condition under which it holds."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import sympy

from liouville.bridge import branches, conditions
from liouville.bridge.conditions import Limit, Relation
from liouville.bridge.translation import NOT_ANALYTIC, InexpressibleError, Translation

Ask = Callable[[dict[str, Any]], dict[str, Any]]


class Case(NamedTuple):
    value: Any
    condition: Any


def cases_of(expr: Any, limits: Sequence[Limit], ask: Ask) -> list[Case]:
    """Of an iterated integral, innermost limit first. A level with no closed form stays an `Integral`."""
    if not limits:
        return [Case(expr, sympy.true)]
    (variable, bounds), *outer = limits
    inner: list[Case] = []
    with suppress(InexpressibleError):
        if outer and not all(_is_plain(delta, variable) for delta in expr.atoms(sympy.DiracDelta)):
            raise InexpressibleError
        inner = (_definite if bounds else _indefinite)(_exact(expr), limits[0], outer, ask)
    usable = [case for case in inner if case.condition is not sympy.false]
    if inner and not usable and outer and (found := _over_positive_numbers(expr, limits, ask)):
        return found
    return [
        Case(value, sympy.And(case.condition, condition))
        for case in usable or [Case(sympy.Integral(expr, (variable, *bounds)), sympy.true)]
        for value, condition in cases_of(case.value, outer, ask)
    ]


def _is_plain(delta: Any, variable: Any) -> bool:
    """Whether integrating it leaves no delta in an outer variable, which the cases of a result could not show."""
    return not delta.has(variable) or (not any(delta.args[1:]) and bool(delta.args[0].diff(variable).is_number))


def merged(cases: Sequence[Case]) -> list[Case]:
    """One case for each value. `Piecewise` would merge them too, but multiplies their conditions out."""
    alternatives: dict[Any, list[set[Any]]] = {}
    for value, condition in cases:
        alternatives.setdefault(value, []).append(set(sympy.And.make_args(condition)))
    found = []
    for value, parts in alternatives.items():
        common = set.intersection(*parts)
        found.append(Case(value, sympy.And(*common, sympy.Or(*[sympy.And(*(each - common)) for each in parts]))))
    return found


def _over_positive_numbers(expr: Any, limits: Sequence[Limit], ask: Ask) -> list[Case]:
    """The kernel can be told a sign but no range, so the next variable is changed to one whose range is a sign."""
    inner, (variable, bounds), *outer = limits
    if not bounds or variable == inner.variable or (variable.is_positive and bounds == (0, sympy.oo)):
        return []
    if not all(bound.is_extended_real for bound in bounds) or all(bound.is_infinite for bound in bounds):
        return []
    u = sympy.Dummy(positive=True)
    point = conditions.inner_point(bounds, u)
    slope = sympy.cancel(point.diff(u)) * (-1 if bounds[0].is_infinite else 1)
    changed = Limit(inner.variable, tuple(bound.subs(variable, point) for bound in inner.bounds))
    found = cases_of(expr.subs(variable, point) * slope, [changed, Limit(u, (sympy.S.Zero, sympy.oo)), *outer], ask)
    return [case for case in found if not case.value.has(u)]


def _exact(expr: Any) -> Any:
    return expr.xreplace({number: sympy.Rational(str(number)) for number in expr.atoms(sympy.Float)})


def _request(translation: Translation, trees: dict[str, Any]) -> dict[str, Any]:
    known = [fact for value, name in translation.parameters.items() for fact in conditions.facts(value, name)]
    return {**trees, "var": "x", "syntax": "tree", "assume": known}


def _indefinite(expr: Any, limit: Limit, outer: Sequence[Limit], ask: Ask) -> list[Case]:
    """The generic antiderivative. A parameter under a root or a logarithm is real, unless it is shown not to matter."""
    variable = limit.variable
    if (found := _antiderivative(expr, variable, ask)) is None:
        return []
    value, real, parameters, cautions = found
    doubtful = branches.in_doubt(expr, value, parameters)
    if doubtful - real and not branches.is_confirmed(value, expr, variable):
        real |= doubtful
        hidden, shown = branches.with_constants_hidden(expr, variable, doubtful)
        if shown and (other := _antiderivative(hidden, variable, ask)) and not other.real:
            general = other.value.xreplace(shown)
            if not branches.may_divide_by_zero(other.value, variable, shown) and branches.is_confirmed(
                general, expr, variable
            ):
                value, real, cautions = general, set(), other.warnings
    for caution in cautions:
        warnings.warn(caution, stacklevel=4)  # the caller of `integrate`
    return [Case(value, conditions.condition((), real, outer))]


class _Antiderivative(NamedTuple):
    value: Any
    real: set[Any]  # what is under `Abs`, `sign` or `floor`, or said by the kernel to be real
    parameters: set[Any]
    warnings: list[str]


def _antiderivative(expr: Any, variable: Any, ask: Ask) -> _Antiderivative | None:
    translation = Translation(variable)
    reply = ask(_request(translation, {"expr": translation.tree(expr)}))
    if reply.get("antiderivative") is None:
        return None
    value = translation.expression(reply["antiderivative"], {})
    if value.has(sympy.nan, sympy.zoo):
        return None
    kinks = (expr.atoms(*NOT_ANALYTIC) | value.atoms(*NOT_ANALYTIC)) - translation.parameters.keys()
    real = {each for each in translation.parameters if any(kink.has(each) for kink in kinks)}
    on_the_line = sympy.Dummy(real=True)
    parts = conditions.taken_as_real(reply["assumptions"], translation, expr)
    real |= {part for part in parts if not part.subs(variable, on_the_line).is_real}
    cautions = [translation.sentence(warning) for warning in reply["warnings"]]
    return _Antiderivative(value, {each for each in real if not each.is_real}, set(translation.parameters), cautions)


def _definite(expr: Any, limit: Limit, outer: Sequence[Limit], ask: Ask) -> list[Case]:
    variable, bounds = limit.variable, tuple(map(_exact, limit.bounds))
    if any(variable in bound.free_symbols for bound in bounds):
        variable = sympy.Dummy()
        expr = expr.subs(limit.variable, variable)
    if not expr.is_commutative or expr.has(sympy.nan, sympy.zoo):
        return []
    # A constant factor may be complex, or zero, whatever the kernel needs of the rest.
    factor, rest = expr.as_independent(variable, as_Add=False)
    if factor.is_number:
        factor, rest = sympy.S.One, expr
    return _Definite(factor, rest, Limit(variable, bounds), outer, ask).cases()


class _Definite(NamedTuple):
    factor: Any
    integrand: Any
    limit: Limit
    outer: Sequence[Limit]
    ask: Ask

    def cases(self) -> list[Case]:
        translation = Translation(self.limit.variable)
        # The kernel's first case has the parameters falling in the order of their names.
        for bound in reversed(self.limit.bounds):
            translation.tree(bound)
        trees = map(translation.tree, (self.integrand, *self.limit.bounds))
        reply = self.ask(_request(translation, dict(zip(("expr", "lower", "upper"), trees, strict=True))))
        found = []
        for each in (reply, *(reply.get("cases") or ())):
            with suppress(InexpressibleError):
                found.append(self._case(each, translation))
        return list(filter(None, found))

    def _case(self, reply: dict[str, Any], translation: Translation) -> Case | None:
        infinite = reply.get("diverges_to") is not None
        if reply.get("value") is None and (not infinite or self.outer):
            return None
        value = translation.expression(reply["diverges_to" if infinite else "value"], {})
        if value.has(sympy.nan, sympy.zoo):
            return None
        stated = conditions.relations(reply["assumptions"], translation)
        fixed = {relation.left for relation in stated if relation.operator == "==" and relation.right.is_real}
        real = {each for each in translation.parameters if not each.is_real} - fixed
        if infinite:
            stated.append(Relation(self.factor, "!=", sympy.S.Zero))
        elif continued := self._continued(value, real, stated):
            real -= continued
            stated += conditions.divisors(value, continued)
        return Case(self.factor * value, conditions.condition(stated, real, self.outer))

    def _continued(self, value: Any, parameters: set[Any], stated: list[Relation]) -> set[Any]:
        """The parameters to whose complex values the identity theorem carries a result for real ones."""
        variable, bounds = self.limit
        proper = not any(bound.is_infinite for bound in bounds)
        found = set()
        for each in parameters:
            if any(relation.gap.has(each) and relation.operator != "!=" for relation in stated):
                continue
            stand_in = sympy.Dummy()
            f, result, *ends = (part.xreplace({each: stand_in}) for part in (self.integrand, value, *bounds))
            if proper and all(conditions.is_entire(part, {variable, stand_in}) for part in (f, *ends)):
                analytic = conditions.is_entire(result, {stand_in}, poles=True)
            else:  # then the integral must be a polynomial in it
                fixed = not any(end.has(stand_in) for end in ends)
                analytic = fixed and bool(f.is_polynomial(stand_in) and result.is_polynomial(stand_in))
            if analytic:
                found.add(each)
        return found
