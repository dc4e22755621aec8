"""Conditions as trees that are 1 where they hold and 0 elsewhere, and the functions that are built from them.

They are exact where the two sides are equal too, since that may be so on a whole interval, or for a parameter.
"""

from collections.abc import Sequence
from typing import Final

from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.limits import Budget, exceeded
from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    OO,
    PI,
    ZERO,
    Expr,
    I,
    Num,
    call,
    is_negative,
    mul,
    number,
    terms_of,
)
from liouville_kernel.syntax.real_functions import holds

MAX_CASES: Final = 50
# Whether each holds where its left side is less than its right, equal to it, and greater.
RELATIONS: Final = {
    "Lt": (1, 0, 0),
    "Le": (1, 1, 0),
    "Gt": (0, 0, 1),
    "Ge": (0, 1, 1),
    "Eq": (0, 1, 0),
    "Ne": (1, 0, 1),
}
CONNECTIVES: Final = ("And", "Or", "Not")


def relation(name: str, left: Expr, right: Expr, budget: Budget) -> Expr:
    below, equal, above = RELATIONS[name]
    if (left in (OO, -OO) or right in (OO, -OO)) and not holds(left * right, I):
        return number(equal if left == right else above if left == OO or right == -OO else below)
    gap = minus(left, right)
    if holds(gap, I) or holds(gap, OO):
        raise ValueError("a condition compares finite real expressions")
    if type(gap) is Num:
        return number(above if gap.top > 0 else below if gap.top < 0 else equal)
    if all(is_negative(term) for term in terms_of(gap) if term.free):
        gap, below, above = minus(ZERO, gap), above, below
    budget.copy([gap])
    sign = call("sign", gap)
    return equal + number(above - below, 2) * sign + number(above + below - 2 * equal, 2) * sign**2


def connected(name: str, conditions: Sequence[Expr]) -> Expr:
    if name == "And":
        return mul(*conditions)
    if name == "Not" and len(conditions) != 1:
        raise ValueError("Not takes one condition")
    none = mul(*[minus(ONE, each) for each in conditions])
    return none if name == "Not" else ONE - none


def by_cases(cases: Sequence[tuple[Expr, Expr]], budget: Budget) -> Expr:
    """The value of the first pair whose condition holds, and 0 if none does."""
    if len(cases) > MAX_CASES:
        raise exceeded("a function has too many cases", "cases", MAX_CASES)
    result: Expr = ZERO
    for value, condition in reversed(cases):
        budget.copy([condition])
        result = value * condition + connected("Not", [condition]) * result
    return result


def angle(y: Expr, x: Expr, budget: Budget) -> Expr:
    """atan2(y, x), in (-pi, pi]."""
    if any(holds(arg, I) or holds(arg, OO) for arg in (y, x)):
        raise ValueError("atan2 needs finite real arguments")
    if x == ZERO:
        if y == ZERO:
            raise ValueError("atan2(0, 0) is undefined")
        return HALF * PI * call("sign", y)
    budget.copy([y, x])
    turn = relation("Lt", x, ZERO, budget) * (2 * relation("Ge", y, ZERO, budget) - 1)
    return call("atan", y / x) + PI * turn
