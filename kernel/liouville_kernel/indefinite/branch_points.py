"""The nodes of a tree that can pass to another branch, and the values of their arguments at which they do."""

from typing import Final

from liouville_kernel.expressions.tree import HALF, ZERO, Add, Call, Expr, Mul, Num, Pow
from liouville_kernel.functions.table import record_of

_ORIGIN: Final[tuple[Expr, ...]] = (ZERO,)


def branch_points(node: Expr) -> tuple[Expr, ...] | None:
    """For a real argument. None if the node is no root, power or function that has branches.

    A real argument may also change the branch at its poles, as in atan(1/x).
    """
    if type(node) is Pow:
        exponent = node.exponent
        return None if type(exponent) is Num and exponent.bottom == 1 else _ORIGIN
    return record_of(node).branch_points if type(node) is Call else None


def argument_of(node: Expr) -> Expr:
    if type(node) is Call:
        return node.args[record_of(node).argument]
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


def deciding_nodes(integrand: Expr, answer: Expr, variable: str) -> list[Expr]:
    """The roots and functions whose branches decide whether the answer's derivative is the integrand.

    There are none if it is rational in the integrand's own, and those are unrelated: it then holds on every branch
    or on none.
    """
    own: dict[Expr, None] = {}
    theirs: dict[Expr, None] = {}
    _branching(integrand, variable, own)
    _branching_of_derivative(answer, variable, theirs)
    if own != theirs:
        return list(own | theirs)
    roots = 0
    for node in own:
        u = argument_of(node)
        roots += int(type(node) is Pow)
        if roots > 1 or (type(u) is Pow and type(u.exponent) is Num and abs(u.exponent.top) > 1):
            return list(own)
        if type(node) is Call and node.name != "log" and (record_of(node).piecewise is not None or type(u) is Call):
            return list(own)
    return []


def _branching(node: Expr, variable: str, found: dict[Expr, None]) -> None:
    """Every root of a radicand is entered as its square root."""
    if type(node) is Pow:
        if branch_points(node) is not None and variable in node.base.free:
            found[Pow(node.base, HALF)] = None
    elif type(node) is Call:
        if node.name == "RootSum" or node in found:
            return
        record = record_of(node)
        if (record.branch_points is not None or record.piecewise is not None) and variable in node.free:
            found[node] = None
    for arg in node.args:
        if arg.args:
            _branching(arg, variable, found)


def _branching_of_derivative(node: Expr, variable: str, found: dict[Expr, None]) -> None:
    """A logarithm with a constant coefficient leaves only its argument."""
    if type(node) is Add:
        for term in node.args:
            _branching_of_derivative(term, variable, found)
        return
    if type(node) is Mul:
        varying = [factor for factor in node.args if variable in factor.free]
        if len(varying) == 1:
            _branching_of_derivative(varying[0], variable, found)
            return
    if type(node) is Call and record_of(node).branchless_derivative:
        u = node.args[0]
        node = u.args[0] if node.name == "log" and type(u) is Call and u.name == "Abs" else u
    _branching(node, variable, found)
