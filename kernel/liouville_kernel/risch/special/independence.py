"""Special functions in an integrand: that they are independent, and that they are not elementary."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.outcome import Obstruction
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.risch.equation.log_derivatives import possible_logarithms
from liouville_kernel.risch.equation.risch_de import limited_integrate


def _on_special_functions(field: Field, f: Element) -> list[Generator]:
    """The generators that are special or need one that is, lowest first."""
    members = field.members(field.closure(f.mask))[::-1]
    special = sum(1 << g.var for g in members if g.special)
    return [g for g in members if g.needs & special]


def are_independent(field: Field, f: Element) -> bool:
    """A primitive is transcendental, and brings no new constant, unless its derivative has an integral below it.

    The elementary generators go lowest, where the structure theorems have spoken for them. A special function above
    another must have no integral with new logarithms either, or the two could add up to an elementary function.
    """
    upper = _on_special_functions(field, f)
    below = (field.closure(f.mask) | 1 << field.x.var) & ~sum(1 << g.var for g in upper)
    for t in upper:
        if t.kind is not Kind.PRIMITIVE:
            return False
        level = field.tower(below)
        logarithms: list[Element] = []
        if t.special and t is not upper[0]:  # this test covers every elementary extension, so the least tower serves
            level = field.tower(t.derivative.mask | sum(1 << g.var for g in upper) & below)
            logarithms, complete = possible_logarithms(field, t.derivative, level)
            if not complete:
                return False
        notes, field.notes = field.notes, None
        found = limited_integrate(field, level, t.derivative, logarithms)
        field.notes = notes
        if not isinstance(found, Obstruction):
            return False
        field.note(
            "tower", "{} is independent: its derivative {} has no integral in the field", t.element, t.derivative
        )
        below |= 1 << t.var
    return True


def nonelementary_generator(field: Field, f: Element) -> Generator | None:
    """A special function of f that lies in no elementary extension of the other generators, if they `are_independent`.

    Then f is not elementary, and so neither is its integral.
    """
    upper = _on_special_functions(field, f)
    if not upper or not all(g.special for g in upper):
        return None
    t = upper[-1]
    proved = len(upper) > 1 or isinstance(integrate_element(field, t.derivative, field.x).failure, Obstruction)
    return t if proved else None
