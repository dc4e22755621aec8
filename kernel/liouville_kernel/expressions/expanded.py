"""Arithmetic on trees that multiplies short sums out, so that equal terms meet and cancel."""

from typing import Final

from liouville_kernel.expressions.tree import ONE, Add, Expr, Mul, Num, add, mul, number, terms_of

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


def expanded(tree: Expr) -> Expr:
    """With products of short sums multiplied out."""
    if type(tree) is Add:
        return add(*[expanded(term) for term in tree.args])
    product: Expr = ONE
    for factor in tree.args if type(tree) is Mul else ():
        product = times(product, expanded(factor))
    return product if type(tree) is Mul else tree
