"""SymPy's `Piecewise` as a tree."""

from collections.abc import Callable
from typing import Any

import sympy

from liouville_protocol.errors import InvalidParamsError

_RELATIONS = {"<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge", "==": "Eq", "!=": "Ne"}


def piecewise_tree(expr: Any, tree_of: Callable[[Any], list[Any]]) -> list[Any]:
    def condition(holds: Any) -> list[Any]:
        if holds in (sympy.true, sympy.false):
            return ["int", int(bool(holds))]
        if holds.is_Relational:
            return [_RELATIONS[holds.rel_op], *map(tree_of, holds.args)]
        if isinstance(holds, sympy.And | sympy.Or | sympy.Not):
            return [type(holds).__name__, *map(condition, holds.args)]
        if isinstance(holds, sympy.ITE):
            return condition(holds.to_nnf())
        raise InvalidParamsError(f"the kernel cannot take SymPy's {type(holds).__name__} as a condition")

    if expr.args[-1].cond is not sympy.true and not _covers_the_line(expr):
        raise InvalidParamsError("this Piecewise may have no value somewhere; end it with a case (value, True)")
    return ["Piecewise", *[part for value, holds in expr.args for part in (tree_of(value), condition(holds))]]


def _covers_the_line(expr: Any) -> bool:
    anywhere = sympy.Or(*[holds for _, holds in expr.args])
    try:
        return len(anywhere.free_symbols) <= 1 and bool(sympy.Reals.is_subset(anywhere.as_set()))
    except NotImplementedError:
        return False
