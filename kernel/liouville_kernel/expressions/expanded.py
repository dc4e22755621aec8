"""Arithmetic on trees that multiplies short sums out, so that equal terms meet and cancel."""

from typing import Final

from liouville_kernel.expressions.tree import Expr, Num, add, mul, number, terms_of

_MAX_EXPANDED: Final = 24


def times(a: Expr, b: Expr) -> Expr:
    if type(a) is Num and type(b) is Num:
        return number(a.value * b.value)
    left, right = terms_of(a), terms_of(b)
    if min(len(left), len(right)) > 1 and len(left) * len(right) > _MAX_EXPANDED:
        return mul(a, b)
    return add(*[mul(p, q) for p in left for q in right])


def minus(a: Expr, b: Expr) -> Expr:
    return add(a, *[-term for term in terms_of(b)])


def as_integer(tree: Expr) -> int | None:
    return tree.top if type(tree) is Num and tree.bottom == 1 else None
