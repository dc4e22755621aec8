"""What Kovacic's algorithm says of an equation of order two that is adjoined."""

from collections.abc import Sequence

from liouville_kernel.contexts.tower import Tower
from liouville_kernel.equations.driver import is_nonliouvillian, solve
from liouville_kernel.expressions.tree import ZERO, Call, Expr, sum_of, walk
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.table import ELEMENTARY, record_of
from liouville_kernel.integrals.verdict import Options


def liouvillian_solution(tower: Tower, coefficients: Sequence[Expr]) -> Expr | None:
    """The sine of an oscillating basis, or else the sum of a basis; None unless a tower can hold it."""
    if _is_abstract(tower, coefficients):
        return None
    found = solve(list(coefficients), ZERO, tower.variable, Options(tower.signs), special=False)
    calls = [node for y in found.solutions for node in walk(y) if type(node) is Call]
    if not found.solutions or not all(map(_is_storey, calls)):
        return None
    y = found.solutions[-1] if any(node.name == "sin" for node in calls) else sum_of(list(found.solutions))
    try:
        tower.run(lambda space: space.elements(y))
    except (UnsupportedError, ArithmeticError):
        return None
    return y


def has_independent_solution(tower: Tower, coefficients: Sequence[Expr]) -> bool:
    """Whether y and y' are proved algebraically independent over the tower.

    The group SL(2) moves (y, y') to any nonzero vector. It has no solvable quotient, so it stays the group over every
    Liouvillian extension.
    """
    if _is_abstract(tower, coefficients) or tower.run(
        lambda space: any(g.kind is Kind.OPAQUE for g in space.generators)
    ):
        return False
    return is_nonliouvillian(list(coefficients), tower.variable, Options(tower.signs))


def _is_abstract(tower: Tower, coefficients: Sequence[Expr]) -> bool:
    return any(not tree.free.isdisjoint(tower.derivatives) for tree in coefficients)


def _is_storey(node: Call) -> bool:
    if node.name in ("Integral", "RootSum", "floor", "hyper"):
        return False
    primitive = record_of(node).primitive
    return node.name in ELEMENTARY or (primitive is not None and primitive(*node.args))
