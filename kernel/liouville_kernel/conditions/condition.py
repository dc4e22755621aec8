"""One condition: a comparison of two expressions, or the kind of number that one is."""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import NamedTuple

from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import HALF, ONE, ZERO, Expr, Sym, add, is_negative, substitute, terms_of


class Relation(Enum):
    """Each value is the way in which the condition is written."""

    LESS = "{} < {}"
    AT_MOST = "{} <= {}"
    GREATER = "{} > {}"
    AT_LEAST = "{} >= {}"
    EQUAL = "{} == {}"
    UNEQUAL = "{} != {}"
    REAL = "{} real"
    NOT_INTEGER = "{} not integer"
    INTEGER = "{} integer"
    EVEN = "{} even"
    ODD = "{} odd"


# The signs that a comparison allows to the difference of its sides.
SIGNS = {
    Relation.LESS: frozenset({-1}),
    Relation.AT_MOST: frozenset({-1, 0}),
    Relation.GREATER: frozenset({1}),
    Relation.AT_LEAST: frozenset({0, 1}),
    Relation.EQUAL: frozenset({0}),
    Relation.UNEQUAL: frozenset({-1, 1}),
}
_BY_SIGNS = {signs: relation for relation, signs in SIGNS.items()}
ANY_SIGN = frozenset({-1, 0, 1})


class Condition(NamedTuple):
    left: Expr
    relation: Relation
    right: Expr = ZERO

    @property
    def gap(self) -> Expr:
        return minus(self.left, self.right)

    @property
    def signs(self) -> frozenset[int]:
        """Those that the gap may have."""
        return SIGNS.get(self.relation, ANY_SIGN)

    @property
    def sides(self) -> tuple[Expr, ...]:
        return (self.left, self.right) if self.relation in SIGNS else (self.left,)

    @property
    def free(self) -> frozenset[str]:
        return self.left.free | self.right.free

    @property
    def integer(self) -> Expr | None:
        """What the condition says is an integer."""
        if self.relation is Relation.INTEGER:
            return self.left
        if self.relation is Relation.EVEN:
            return times(HALF, self.left)
        return times(HALF, self.left + ONE) if self.relation is Relation.ODD else None

    def map(self, change: Callable[[Expr], Expr]) -> "Condition":
        return Condition(change(self.left), self.relation, change(self.right))

    def at(self, values: Mapping[str, Expr]) -> "Condition":
        return self if self.free.isdisjoint(values) else self.map(lambda side: substitute(side, values))


def with_sign(gap: Expr, *signs: int) -> Condition:
    """That the gap has one of these signs, with the parameters on the left and no minus sign before them."""
    terms = terms_of(gap)
    left = [term for term in terms if term.free and not is_negative(term)]
    subtracts = any(term.free and is_negative(term) for term in terms)
    if subtracts and (not left or (-1 in signs and 1 not in signs)):
        return with_sign(minus(ZERO, gap), *[-sign for sign in signs])
    return Condition(add(*left), _BY_SIGNS[frozenset(signs)], add(*[-term for term in terms if term not in left]))


def of_signs(signs: Mapping[str, int]) -> tuple[Condition, ...]:
    return tuple(with_sign(Sym(name), sign) for name, sign in signs.items())
