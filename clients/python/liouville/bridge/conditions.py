"""The kernel's conditions as SymPy's, less what the symbols' assumptions and the outer limits imply."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sympy

from liouville.bridge.translation import InexpressibleError, Translation

_RELATION = re.compile(r"(.+) (<=?|>=?|[=!]=) (.+)")
_REAL = re.compile(r"(.+?)(?: is)? real")
_FACTS = (
    {
        "positive": "> 0",
        "negative": "< 0",
        "zero": "== 0",
        "nonnegative": ">= 0",
        "nonpositive": "<= 0",
        "nonzero": "!= 0",
    },
    {"even": "even", "odd": "odd", "integer": "integer", "noninteger": "not integer"},
)
ENTIRE = (
    *(sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh),
    *(sympy.erf, sympy.erfc, sympy.erfi, sympy.Si, sympy.Shi, sympy.fresnels, sympy.fresnelc),
)


class Limit(NamedTuple):
    variable: Any
    bounds: tuple[Any, ...]


class Relation(NamedTuple):
    """Unevaluated, because SymPy refuses to compare what is not real."""

    left: Any
    operator: str
    right: Any

    @property
    def gap(self) -> Any:
        return self.left - self.right


def facts(value: Any, name: str) -> list[str]:
    """What SymPy knows of a parameter, as conditions: its sign, and whether it is an integer."""
    strongest = (next((text for key, text in kind.items() if getattr(value, f"is_{key}")), None) for kind in _FACTS)
    return [f"{name} {text}" for text in strongest if text]


def relations(assumptions: Iterable[str], translation: Translation) -> list[Relation]:
    """Of a definite integral. A condition that cannot be read is an error, so that none is lost."""
    found = []
    for assumption in assumptions:
        if not (match := _RELATION.fullmatch(assumption)):
            raise InexpressibleError
        found.append(Relation(translation.side(match[1]), match[2], translation.side(match[3])))
    return found


def taken_as_real(assumptions: Iterable[str], translation: Translation, integrand: Any) -> set[Any]:
    """The parts of an integrand that must be real for its antiderivative to hold."""
    parts = set()
    for match in filter(None, map(_REAL.fullmatch, assumptions)):
        try:
            parts.add(translation.side(match[1]))
        except InexpressibleError:  # only the logarithms are named in words
            parts |= integrand.atoms(sympy.log)
    return parts


def is_entire(expr: Any, variables: set[Any], poles: bool = False) -> bool:
    """With `poles`, whether it is a quotient of entire functions."""
    if expr in variables or not expr.has(*variables):
        return True
    if expr.is_Pow:
        base, exponent = expr.args
        if exponent.is_Integer:
            return bool(poles or exponent > 0) and is_entire(base, variables, poles)
        return bool(base.is_nonzero) and not base.has(*variables) and is_entire(exponent, variables)
    if isinstance(expr, ENTIRE):
        return is_entire(expr.args[0], variables)
    return bool(expr.is_Add or expr.is_Mul) and all(is_entire(arg, variables, poles) for arg in expr.args)


def divisors(expr: Any, variables: set[Any]) -> list[Relation]:
    """That no denominator in `variables` is zero. The kernel is silent about those with no real zero."""
    powers = sorted(expr.atoms(sympy.Pow), key=sympy.default_sort_key)
    bases = [power.base for power in powers if power.exp.is_negative and power.base.has(*variables)]
    return [Relation(base, "!=", sympy.S.Zero) for base in bases]


def condition(stated: Iterable[Relation], real: set[Any], outer: Sequence[Limit]) -> Any:
    """That the relations hold and the expressions in `real` are real, almost everywhere within the outer limits."""
    for variable, bounds in outer:
        if variable in real:
            real = (real - {variable}) | {bound for bound in bounds if not bound.is_infinite}
    stand_ins = {each: sympy.Dummy(real=True) for each in real if not each.is_real and not each.is_number}
    real_parts = {stand_in: sympy.re(each) for each, stand_in in stand_ins.items()}
    parts = [sympy.Eq(sympy.im(each), 0) for each in real]
    seen = set()
    for relation in stated:
        if (relation.gap, relation.operator) in seen or _holds_within(relation, outer, stand_ins):
            continue
        seen |= {(relation.gap, relation.operator)} | ({(-relation.gap, "!=")} if relation.operator == "!=" else set())
        if relation.operator in ("==", "!="):
            parts.append(sympy.Rel(relation.left, relation.right, relation.operator))
        else:
            left, right = (side.xreplace(stand_ins) for side in (relation.left, relation.right))
            parts.append(_inequality(Relation(left, relation.operator, right)).xreplace(real_parts))
    whole = sympy.And(*parts)
    return sympy.false if whole.free_symbols & {limit.variable for limit in outer if limit.bounds} else whole


def _inequality(relation: Relation) -> Any:
    """In a form that is false, not an error, at values where a side is complex or has a pole."""
    if relation.left.is_real and relation.right.is_real:
        return sympy.Rel(relation.left, relation.right, relation.operator)
    top, bottom = relation.gap.as_numer_denom()
    gap = top * sympy.conjugate(bottom)
    defined = sympy.Ne(bottom, 0) if "=" in relation.operator else sympy.true
    return sympy.And(defined, sympy.Eq(sympy.im(gap), 0), sympy.Rel(sympy.re(gap), 0, relation.operator))


def _holds_within(relation: Relation, outer: Sequence[Limit], stand_ins: dict[Any, Any]) -> bool:
    gap = relation.gap
    for variable, bounds in outer:
        polynomial = gap.as_poly(variable) if relation.operator == "!=" and gap.has(variable) else None
        if polynomial is not None and any(coefficient.is_zero is False for coefficient in polynomial.coeffs()):
            return True  # it fails at finitely many points, which an integral does not see
        if bounds:
            gap = gap.subs(variable, inner_point(bounds, sympy.Dummy(positive=True)))
    gap = gap.xreplace(stand_ins)
    for form in (gap, sympy.factor(gap)):
        verdicts = {
            ">": form.is_positive,
            ">=": form.is_nonnegative,
            "<": form.is_negative,
            "<=": form.is_nonpositive,
            "==": form.is_zero,
            "!=": form.is_zero is False,
        }
        if verdicts[relation.operator]:
            return True
    return False


def inner_point(bounds: Sequence[Any], positive: Any) -> Any:
    """What runs through the open interval between the bounds as `positive` runs through the positive numbers."""
    first, second = sorted(bounds, key=lambda bound: bool(bound.is_infinite))
    if first.is_infinite:
        return positive - 1 / positive
    if second.is_infinite:
        return first + sympy.sign(second) * positive
    return (first + second * positive) / (1 + positive)
