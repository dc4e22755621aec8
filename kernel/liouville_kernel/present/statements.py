"""Notes about elements as sentences about trees."""

from typing import Any

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import ONE, Add, Expr, is_negative, number, split_coefficient
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Kind
from liouville_kernel.present.display import Display


def write_note(display: Display, note: Note, define: bool) -> tuple[str, tuple[Expr, ...]]:
    """With `define`, the sentence ends by saying what its substituted variables stand for."""
    field, template, formulas = display.field, note.template, list(note.formulas)
    if note.kind == "substitution" and isinstance(formulas[-1], Element):
        formulas[-1] = _in_own_variable(field, formulas[-1])
    mask = 0
    for formula in formulas if define else ():
        mask |= field.closure(formula.mask) if isinstance(formula, Element) else 0
    for generator in field.members(mask):
        if generator.kind is Kind.VARIABLE and generator.meaning is not None:
            template += ", where {} = {}"
            formulas += [generator.element, _in_own_variable(field, generator.meaning)]
    return _without_needless_brackets(template, [_write(display, formula) for formula in formulas])


def _in_own_variable(field: Field, e: Element) -> Element:
    """Undo every change of variable."""
    while changed := [generator for generator in field.members(e.mask) if generator.meaning is not None]:
        e = substitute(e, changed[0].var, changed[0].meaning or e)
    return e


def _write(display: Display, formula: Any) -> Expr:
    if isinstance(formula, Element):
        return display.write(formula)
    return formula if isinstance(formula, Expr) else number(formula)


def _without_needless_brackets(template: str, formulas: list[Expr]) -> tuple[str, tuple[Expr, ...]]:
    """y' + ({})*y reads y' - 2*x*y for -2*x, and y' + y for 1."""
    text, *pieces = template.split("{}")
    kept = []
    for formula, after in zip(formulas, pieces, strict=True):
        if text.endswith(" + (") and after.startswith(")*") and type(formula) is not Add:
            text = text[:-3] + ("- " if is_negative(formula) else "+ ")
            formula, after = -formula if is_negative(formula) else formula, after[1:]
            if formula == ONE:
                text += after[1:]
                continue
            if formula.size > 2 or split_coefficient(formula)[0].denominator > 1:
                text, after = text + "(", ")" + after
        text += "{}" + after
        kept.append(formula)
    return text, tuple(kept)
