"""The degrees that depend on parameters. For values that make one a non-negative integer, a solution may appear."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.normal_form import Equation
from liouville_kernel.equations.reasons import Degree
from liouville_kernel.equations.riccati import parts_from_root
from liouville_kernel.expressions.tree import Add, is_negative
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.fields.signs import is_numeric
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import negate, total


def parametric_degrees(equation: Equation, display: Display) -> list[Statement]:
    """Those of the first case; of the second where a pole of odd order excludes the first."""
    field = equation.field
    if is_numeric(field, equation.r.mask & ~field.ring.functions):
        return []
    ramified = any(point.order > 2 and point.order % 2 == 1 for point in equation.points)
    found = _of_products(equation) if ramified else _of_exponentials(equation)
    if found is None or all(is_numeric(field, e.mask) for e in found):
        return []
    centre = display.write(found[0])
    spreads = [display.write(e) for e in found[1:] if e]
    spreads = [negate(tree) if is_negative(tree) else tree for tree in spreads]
    if len(spreads) == 1 and not any(e.mask & field.ring.algebraic for e in found):
        (spread,) = [e for e in found[1:] if e]
        return [Statement.of(Degree.NOT_NATURAL, display.write(found[0] + e), name="{}") for e in (spread, -spread)]
    if len(spreads) == 1:
        trees = [total([spreads[0], centre]), total([negate(spreads[0]), centre])]
        return [Statement.of(Degree.NOT_NATURAL, tree, name="{}") for tree in trees]
    places = ["({})" if type(tree) is Add else "{}" for tree in spreads]
    return [Statement.of(Degree.NOT_NATURAL, centre, *spreads, name=" ± ".join(["{}", *places]))]


def _of_exponentials(equation: Equation) -> list[Element] | None:
    """c, s1, s2, ... for the degrees c ± s1 ± s2 ...; None if they need the roots of a place."""
    centre, spreads = equation.ring.zero, []
    for point in equation.points:
        square = point.square if point.is_regular else point.lead
        if not square.is_constant or (point.degree > 1 and not point.is_regular):
            return None
        parts = parts_from_root(equation, point, any_root(equation.field, square, 2))
        centre = centre + (parts[0].degree + parts[-1].degree) / 2
        spreads += [(parts[0].degree - parts[-1].degree) / (2 * point.degree)] * point.degree
    return [centre, *spreads]


def _of_products(equation: Equation) -> list[Element] | None:
    """The same for a product of two solutions, at its extreme exponents."""
    ring = equation.ring
    centre, spreads = ring.number(2), []
    for point in equation.points:
        if not point.square.is_constant:
            return None
        centre = centre - ring.number(point.degree * (point.order if point.order > 1 else 4 * point.order)) / 2
        if point.order == 2:
            spreads += [any_root(equation.field, point.square, 2)] * point.degree
    return [centre, *spreads]
