"""A tree as a field writes it, with common factors cancelled."""

from collections.abc import Mapping

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.builder import with_builder
from liouville_kernel.present.display import Display


def simplified(tree: Expr, variable: str, signs: Mapping[str, int]) -> Expr:
    return with_builder(variable, signs, lambda b: Display(b.field, b.known).write(b.element(tree)))
