"""Refusing at once a tower whose flat polynomials, which double with each level, no machine could hold."""

from typing import Final

from liouville_kernel.expressions.limits import exceeded
from liouville_kernel.expressions.tree import Add, Call, Expr, Num, Pow, terms_of
from liouville_kernel.substitutions.on_trees.chain import find_chain
from liouville_kernel.substitutions.on_trees.features import Features

MAX_DOUBLINGS: Final = 40


def is_too_tall(expr: Expr, variable: str) -> bool:
    return _doublings(expr, variable) > MAX_DOUBLINGS


def check_height(integrand: Expr, variable: str) -> None:
    """A tower of any height is integrated where the chain rule can be undone."""
    if not is_too_tall(integrand, variable) or _is_chain(integrand, variable):
        return
    if any(is_too_tall(term, variable) and not _is_chain(term, variable) for term in terms_of(integrand)):
        raise exceeded("too many functions are nested in the integrand", "nested_functions", MAX_DOUBLINGS)


def _is_chain(integrand: Expr, variable: str) -> bool:
    chain = find_chain(integrand, Features(integrand, variable))
    return chain is not None and not is_too_tall(chain.substitution.integrand, variable)


def _doublings(node: Expr, variable: str) -> int:
    if not node.args or variable not in node.free:
        return 0
    below = 0
    for arg in node.args:
        below = max(below, _doublings(arg, variable))
    return below + int(_doubles(node))


def _doubles(node: Expr) -> bool:
    """The derivatives of exp and log stay monomials, and so do those of roots of roots."""
    if type(node) is Pow:
        exponent = node.exponent
        return type(exponent) is not Num or (exponent.bottom > 1 and type(node.base) is Add)
    if type(node) is not Call or node.name in ("exp", "log"):
        return False
    return node.name not in ("Abs", "sign") or type(node.args[0]) is Add
