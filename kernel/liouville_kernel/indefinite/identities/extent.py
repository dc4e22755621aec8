"""Where the branches that a field fixed at its base point hold.

Between two cuts, no function that they concern meets a pole or a branch point. So each is meromorphic there, as its
element is. The two agree on the whole interval, or else differ on it by a root of unity or a rational multiple of pi,
and one point tells which.
"""

from itertools import pairwise
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.expressions.tree import HYPERBOLIC, INVERSE, TRIGONOMETRIC, Call, Expr, Num, Pow, walk
from liouville_kernel.fields.builder import Builder
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.table import OF_RECIPROCAL
from liouville_kernel.indefinite.identities.zeros import NotIsolatedError, poles, zeros_and_poles

_BITS: Final = 256
_SHARP: Final = 2.0**-100
_SHARE: Final = 0.4140625  # of an interval, left of its sample; no simple fraction, which might be a zero or a pole


def domain_of_identities(builder: Builder) -> list[Expr] | None:
    """Functions such that the fixed branches hold wherever all of them are real; None if that is not shown."""
    field = builder.field
    if len(builder.fixing) != len(field.fixed_branches):
        return None
    with precision(_BITS):
        try:
            functions = _functions_concerned(builder)
            points = _samples(builder, [x for node in functions for x in _cuts(builder, node)])
        except NotIsolatedError:
            return None
        outside: list[set[Expr]] = []
        for point in points:
            if unreal := {node for node in functions if not point.value(node).imag.contains(0)}:
                outside.append(unreal)
            elif not all(_is_its_element(builder, node, point) for node in functions):
                return None
    return _fewest(functions, outside) if len(outside) < len(points) else None


def _functions_concerned(builder: Builder) -> list[Expr]:
    """The functions that fixed a branch, the generators of their elements, and all functions within those."""
    field = builder.field
    found: dict[Expr, None] = {}
    waiting = list(builder.fixing)
    while waiting:
        for node in walk(waiting.pop()):
            whole = type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1
            if node in found or not node.free or whole or type(node) not in (Call, Pow):
                continue
            found[node] = None
            for generator in field.members(field.closure(builder.convert(node).mask)):
                if generator.expr is None:
                    raise NotIsolatedError
                waiting.append(generator.expr)
    return list(found)


def _cuts(builder: Builder, node: Expr) -> list[Ball]:
    field, u = builder.field, builder.convert(node.args[0])
    if type(node) is Pow:
        return zeros_and_poles(field, u) + poles(field, builder.convert(node.exponent))
    assert type(node) is Call
    name = node.name
    if name in ("log", "Abs", "sign"):
        return zeros_and_poles(field, u)
    if name in OF_RECIPROCAL and name in INVERSE:
        name, u = OF_RECIPROCAL[name], u.inverse()
    if name in ("exp", "atan", "asinh") or name in TRIGONOMETRIC or name in HYPERBOLIC:
        return poles(field, u)
    if name in INVERSE:
        return poles(field, u) + zeros_and_poles(field, 1 - u * u)
    raise NotIsolatedError


def _samples(builder: Builder, cuts: list[Ball]) -> list[Point]:
    """A point of each interval that has the assumed sign. No cut depends on a parameter, so these keep their values."""
    field = builder.field
    sign = field.signs.get(field.variable, 0)
    ends: list[Ball] = []
    for cut in sorted([cut.real for cut in (*cuts, *[ball(0)] * abs(sign))], key=lambda cut: cut.mid()):
        if not cut.is_finite():
            raise NotIsolatedError
        if not ends or ends[-1] < cut:
            ends.append(cut)
        elif (cut.mid(), cut.rad()) != (ends[-1].mid(), ends[-1].rad()):  # else it is one cut, met twice
            raise NotIsolatedError
    ends = [ends[0] - 1, *ends, ends[-1] + 1] if ends else [ball(0).real, ball(1).real]
    inner = [low + (high - low) * _SHARE for low, high in pairwise(ends)]
    values = field.typical_point().values
    return [Point({**values, field.variable: ball(x.mid())}) for x in inner if not sign or x * sign > 0]


def _is_its_element(builder: Builder, node: Expr, point: Point) -> bool:
    """A generator has its own value, but the branch of a root may have been fixed in its derivative."""
    field, element = builder.field, builder.convert(node)
    slope = Point(point.values, field.variable).slope(node)
    return _agree(point.value(node), field.value(element, point)) and bool(
        abs(slope - field.value(field.derivative(element), point)) < _SHARP * (abs(slope) + _SHARP**0.5)
    )


def _agree(value: Ball, other: Ball) -> bool:
    return bool(value.overlaps(other) and abs(value - other) < _SHARP * abs(value).min(1))


def _fewest(functions: list[Expr], outside: list[set[Expr]]) -> list[Expr]:
    """Few functions, of which one is not real on each of these intervals."""
    chosen: list[Expr] = []
    while outside:
        chosen.append(max(functions, key=lambda node: (sum(node in unreal for unreal in outside), -node.size)))
        outside = [unreal for unreal in outside if chosen[-1] not in unreal]
    return chosen
