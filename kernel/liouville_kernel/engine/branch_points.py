"""The nodes of a tree that can pass to another branch, and the values of their arguments at which they do."""

from typing import Final

from liouville_kernel.syntax.tree import MINUS_ONE, ONE, ZERO, Call, Expr, Num, Pow, call

_ORIGIN: Final[tuple[Expr, ...]] = (ZERO,)
_UNITS: Final[tuple[Expr, ...]] = (MINUS_ONE, ONE)
# A real argument may also change the branch at its poles, as in atan(1/x).
_BRANCH_POINTS: Final[dict[str, tuple[Expr, ...]]] = {
    **dict.fromkeys(("log", "Abs", "sign", "acot", "acsch", "Ei", "Ci", "Chi", "uppergamma", "expint"), _ORIGIN),
    **dict.fromkeys(("asin", "acos", "atanh", "acosh"), _UNITS),
    **dict.fromkeys(("asec", "acsc", "acoth", "asech"), (MINUS_ONE, ZERO, ONE)),
    **dict.fromkeys(("atan", "asinh"), ()),
    **dict.fromkeys(("polylog", "hyper"), (ONE,)),
    "li": (ZERO, ONE),
    "LambertW": (-call("exp", MINUS_ONE),),
}


def branch_points(node: Expr) -> tuple[Expr, ...] | None:
    """For a real argument. None if the node is no root, power or function that has branches."""
    if type(node) is Pow:
        exponent = node.exponent
        return None if type(exponent) is Num and exponent.bottom == 1 else _ORIGIN
    return _BRANCH_POINTS.get(node.name) if type(node) is Call else None


def argument_of(node: Expr) -> Expr:
    return node.base if type(node) is Pow else node.args[-1]


def distinct_nodes(trees: list[Expr]) -> list[Expr]:
    """Those with arguments, leaves first. The inside of a sum over roots is left out."""
    found: dict[Expr, None] = {}
    for tree in trees:
        _collect(tree, found)
    return list(found)


def _collect(node: Expr, found: dict[Expr, None]) -> None:
    if node.args and node not in found:
        if not (type(node) is Call and node.name == "RootSum"):
            for arg in node.args:
                _collect(arg, found)
        found[node] = None
