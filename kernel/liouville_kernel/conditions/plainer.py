"""Conditions in plainer forms that say the same."""

from collections.abc import Sequence

from liouville_kernel.conditions.condition import SIGNS, Condition, Relation, with_sign
from liouville_kernel.conditions.polynomials import as_quadratic, is_polynomial, multiplied_out
from liouville_kernel.conditions.region import SIGN_KEEPING, Region, vanishing_parts
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    Num,
    Sym,
    add,
    is_negative,
    sqrt,
    terms_of,
    walk,
)


def plainer(condition: Condition, region: Region) -> list[Condition]:
    """Within the region, they hold together where it does: sqrt(I*k) != 0 is k != 0, and log(a) > 0 is a > 1."""
    gap = condition.gap
    if condition.relation is Relation.UNEQUAL and (parts := vanishing_parts(gap)):
        return [each for part in parts for each in plainer(with_sign(part, -1, 1), region)]
    if condition.relation not in SIGNS or not region.is_real(gap):
        return [condition]
    if type(gap) is Call and (gap.name == "log" or gap.name in SIGN_KEEPING):
        inner = gap.args[0] - ONE if gap.name == "log" else gap.args[0]
    elif type(power := gap + ONE) is Call and power.name == "exp":
        inner = power.args[0]
    else:
        return [condition]
    return plainer(with_sign(inner, *condition.signs), region)


def solutions(gap: Expr, region: Region) -> list[tuple[Condition, ...]]:
    """Sets of equations, one of which holds wherever the gap is zero: a quadratic is replaced by its real roots."""
    for name in sorted(gap.free) if is_polynomial(gap) and not region.solved(gap) else ():
        if (quadratic := as_quadratic(gap, name)) and type(quadratic[2]) is Num and quadratic[2] != ZERO:
            c, b, a = quadratic
            offset = Sym(name) + times(b, HALF / a)
            square = multiplied_out((b / (2 * a)) ** 2 - c / a)  # of the offset
            if type(square) is Num:
                roots = dict.fromkeys((sqrt(square), -sqrt(square))) if square.top >= 0 else {}
                return [(with_sign(minus(offset, root), 0),) for root in roots]
            if _is_never_positive(square):
                return [(with_sign(offset, 0), *others) for others in solutions(square, region)]
    return [(with_sign(gap, 0),)]


def _is_never_positive(polynomial: Expr) -> bool:
    for name in sorted(polynomial.free):
        if (quadratic := as_quadratic(polynomial, name)) and type(a := quadratic[2]) is Num and a.top < 0:
            return _is_never_positive(multiplied_out(quadratic[0] - quadratic[1] ** 2 / (4 * a)))
    return type(polynomial) is Num and polynomial.top <= 0


def as_stated(conditions: Sequence[Condition]) -> list[Condition]:
    """For the reader: s not integer says that s != -1 too."""
    stated = [_without_sine(each) for each in conditions]
    fractional = [each.gap for each in stated if each.relation is Relation.NOT_INTEGER]
    return [
        each
        for each in dict.fromkeys(stated)
        if each.relation is not Relation.UNEQUAL or all(as_integer(minus(each.gap, u)) is None for u in fractional)
    ]


def _without_sine(condition: Condition) -> Condition:
    """A region reasons better with signs, but to a reader sin(pi*s) != 0 is s not integer."""
    gap = condition.gap
    if condition.relation is not Relation.UNEQUAL or type(gap) is not Call or gap.name not in ("sin", "cos"):
        return condition
    turns = times(gap.args[0], 1 / PI) + (HALF if gap.name == "cos" else 0)
    if PI in walk(turns):
        return condition
    terms = [term for term in terms_of(turns) if as_integer(term) is None]
    return Condition(add(*[-term for term in terms] if all(map(is_negative, terms)) else terms), Relation.NOT_INTEGER)
