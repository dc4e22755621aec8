"""Small operations on trees that the parts of this package share."""

from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    terms_of,
)
from liouville_kernel.functions.table import record_of


def constant_factor(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The factors without the variable, and the others."""
    factors = factors_of(tree)
    return mul(*[f for f in factors if variable not in f.free]), mul(*[f for f in factors if variable in f.free])


def constant_term(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The terms without the variable, and the others."""
    terms = terms_of(tree)
    return add(*[t for t in terms if variable not in t.free]), add(*[t for t in terms if variable in t.free])


def as_linear(tree: Expr, variable: str) -> tuple[Expr, Expr] | None:
    """a and b, if the tree is a + b*variable."""
    if variable not in tree.free:
        return tree, ZERO
    if type(tree) is Sym:
        return ZERO, ONE
    if type(tree) is Mul:
        factor, rest = constant_factor(tree, variable)
        inner = None if type(rest) is Mul else as_linear(rest, variable)
        return inner and (times(factor, inner[0]), times(factor, inner[1]))
    if type(tree) is Add:
        parts = [part for term in tree.args if (part := as_linear(term, variable))]
        if len(parts) == len(tree.args):
            return add(*[a for a, _ in parts]), add(*[b for _, b in parts])
    return None


def base_and_exponent(tree: Expr) -> tuple[Expr, Expr]:
    return (tree.base, tree.exponent) if type(tree) is Pow else (tree, ONE)


def without_reciprocals(node: Expr) -> Expr:
    """1/sec(u) as cos(u), which has fewer singular points."""
    if type(node) is Pow and type(node.base) is Call and (as_integer(node.exponent) or 0) < 0:
        other = record_of(node.base).reciprocal
        return call(other, node.base.args[0]) ** -node.exponent if other else node
    return node
