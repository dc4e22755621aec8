"""Notes about elements as sentences about trees."""

from typing import Any

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Note
from liouville_kernel.fields.generators import Kind
from liouville_kernel.present.display import Display
from liouville_kernel.syntax.tree import Expr, number


def write_note(display: Display, note: Note, define: bool) -> tuple[str, tuple[Expr, ...]]:
    """With `define`, the sentence ends by saying what its substituted variables stand for."""
    field, template, formulas = display.field, note.template, list(note.formulas)
    explained = 0
    for formula in formulas if define else ():  # the list grows: a definition may need another
        mask = field.closure(formula.mask) if isinstance(formula, Element) else 0
        for generator in field.members(mask & ~explained):
            if generator.kind is Kind.VARIABLE and generator.meaning is not None:
                template += ", and {} = {}" if explained else ", where {} = {}"
                formulas += [generator.element, generator.meaning]
                explained |= 1 << generator.var
    return template, tuple(_write(display, formula) for formula in formulas)


def _write(display: Display, formula: Any) -> Expr:
    if isinstance(formula, Element):
        return display.write(formula)
    return formula if isinstance(formula, Expr) else number(formula)
