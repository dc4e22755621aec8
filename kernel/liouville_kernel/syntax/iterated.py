"""The limits of a multiple integral, and the tree of its inner integrals."""

from collections.abc import Sequence
from typing import Final

from liouville_kernel.expressions.limits import Budget, exceeded
from liouville_kernel.expressions.tree import INNER_INTEGRAL, Call, Expr, Sym, walk

MAX_INNER: Final = 5
REVERSED: Final = "the limits are read in the opposite order, since only then does each hold outer variables alone"


class Range:
    def __init__(self, variable: Sym, lower: Expr, upper: Expr) -> None:
        self.variable, self.lower, self.upper = variable, lower, upper


def is_inner_integral(node: Expr) -> bool:
    return type(node) is Call and node.name == INNER_INTEGRAL


def nested(integrand: Expr, ranges: Sequence[Range], budget: Budget) -> Expr:
    """The innermost range is first."""
    for each in ranges:
        budget.is_generalised = True
        integrand = Call(INNER_INTEGRAL, (integrand, each.variable, each.lower, each.upper))
        if sum([is_inner_integral(node) for node in walk(integrand)]) > MAX_INNER + 1:
            raise exceeded("the integrand holds too many integrals", "inner_integrals", MAX_INNER)
    return integrand


def is_backwards(ranges: Sequence[Range]) -> bool:
    """Whether an outer limit holds an inner variable, as it would not in the opposite order."""
    return _looks_inwards(ranges) and not _looks_inwards(ranges[::-1])


def _looks_inwards(ranges: Sequence[Range]) -> bool:
    inner: set[str] = set()
    for each in ranges:
        if not inner.isdisjoint(each.lower.free | each.upper.free):
            return True
        inner.add(each.variable.name)
    return False
