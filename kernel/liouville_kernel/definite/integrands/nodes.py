"""Finding and replacing the nodes that these methods take out, and adding up what is left."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.verdict import Outcome, UndecidedError, total
from liouville_kernel.expressions.tree import INNER_INTEGRAL, OO, Call, Expr, rebuild

Piece = tuple[Expr, Interval]


def is_call(node: Expr, *names: str) -> bool:
    return type(node) is Call and node.name in names


def outermost(tree: Expr, names: Collection[str]) -> list[Expr]:
    """The calls of these functions that are within no other, and within no inner integral."""
    if is_call(tree, *names):
        return [tree]
    args = () if is_call(tree, INNER_INTEGRAL) else tree.args
    return list(dict.fromkeys(node for arg in args for node in outermost(arg, names)))


def replaced(tree: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """An inner integral is not entered, since a name may mean another thing there."""
    if tree in values or not tree.args or is_call(tree, INNER_INTEGRAL):
        return values.get(tree, tree)
    return rebuild(tree, [replaced(arg, values) for arg in tree.args])


def takes_infinity(tree: Expr) -> bool:
    """Other than as a whole limit of an inner integral."""
    if is_call(tree, INNER_INTEGRAL):
        return takes_infinity(tree.args[0]) or any(takes_infinity(end) for end in tree.args[2:] if end not in (OO, -OO))
    return tree == OO or any(map(takes_infinity, tree.args))


def over_pieces(problem: Problem, pieces: Sequence[Piece]) -> Outcome:
    """The integrand has these forms on these pieces. Quadrature then takes them for it, should no method answer."""
    search = problem.search
    with suppress(UndecidedError):
        search.set_parts(problem.f, problem.interval, [part for piece in pieces for part in search.parts(*piece)])
    return total(search.reduce_to(g, piece, problem.depth) for g, piece in pieces)
