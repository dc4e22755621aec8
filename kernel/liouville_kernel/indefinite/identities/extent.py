"""Where the branches that a field fixed at its base point hold.

Between two cuts, no function that they concern meets a pole or a branch point. So each is meromorphic there, as its
element is. The two agree on the whole interval, or else differ on it by a root of unity or a rational multiple of pi,
and one point tells which.
"""

from itertools import pairwise
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.expressions.tree import HYPERBOLIC, INVERSE, TRIGONOMETRIC, Call, Expr, Num, Pow, walk
from liouville_kernel.fields.builder import Builder
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.signs import is_numeric, is_real, known_sign
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.table import OF_RECIPROCAL
from liouville_kernel.indefinite.identities.zeros import NotIsolatedError, poles, real_zeros, zeros_and_poles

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
            factors = dict.fromkeys(p for node in functions for p in _cuts(builder, node))
            points = _samples(builder, [x for p in factors for x in real_zeros(field, p)])
        except NotIsolatedError:
            return None
        outside: list[set[Expr]] = []
        for point in points:
            if unreal := {node for node in functions if not point.value(node).imag.contains(0)}:
                outside.append(unreal)
            elif not all(_is_its_element(builder, node, point) for node in functions):
                return None
    return _fewest(functions, outside) if len(outside) < len(points) else None


def logarithms_by_other_names(builder: Builder, integrand: Expr) -> list[Expr]:
    """The inverse hyperbolic functions, and the logarithms behind symbolic powers, that may not be real.

    A relation among logarithms holds wherever all of them are real, and that includes these.
    """
    field, written = builder.field, set(walk(integrand))
    found: list[Expr] = []
    for node in list(builder.known):
        if type(node) is not Call or not node.free:
            continue
        if node.name == "log":
            unsure = node not in written and known_sign(field, builder.convert(node.args[0])) <= 0
        elif node.name in ("asinh", "acsch"):
            unsure = not is_real(field, builder.convert(node.args[0]))
        else:
            unsure = node.name in INVERSE and node.name.endswith("h")
        if unsure:
            found.append(node)
    return found


def _functions_concerned(builder: Builder) -> list[Expr]:
    """The functions that fixed a branch, the generators of their elements, and all functions within those."""
    found: dict[Expr, None] = {}
    waiting = list(builder.fixing)
    while waiting:
        for node in walk(waiting.pop()):
            whole = type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1
            if node in found or not node.free or whole or type(node) not in (Call, Pow):
                continue
            found[node] = None
            for generator in _generators_of(builder, node):
                if generator.expr is None:
                    raise NotIsolatedError
                waiting.append(generator.expr)
    return list(found)


def _generators_of(builder: Builder, node: Expr) -> list[Generator]:
    """Of its element and its derivative. A constant may depend on the interval too, as sqrt(2*x**2)/x does."""
    field, element = builder.field, builder.convert(node)
    mask = element.mask | field.derivative(element).mask
    mask |= field.closure(mask)
    mask |= algebraic_closure_of(field.ring, mask)
    return [generator for generator in field.members(mask) if not is_numeric(field, 1 << generator.var)]


def _cuts(builder: Builder, node: Expr) -> list[Irreducible]:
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
        elif not ends[-1] == cut:  # noqa: SIM201  # only exact balls are equal; others may hide an interval
            raise NotIsolatedError
    ends = [ends[0] - 1, *ends, ends[-1] + 1] if ends else [ball(0).real, ball(1).real]
    inner = [(low + (high - low) * _SHARE).mid() for low, high in pairwise(ends)]
    if not all(low < x < high for x, (low, high) in zip(inner, pairwise(ends), strict=True)):
        raise NotIsolatedError
    values = field.typical_point().values
    return [Point({**values, field.variable: ball(x)}) for x in inner if not sign or x * sign > 0]


def _is_its_element(builder: Builder, node: Expr, point: Point) -> bool:
    """A generator has its own value, but a branch may have been fixed in its relation or its derivative."""
    field, element = builder.field, builder.convert(node)
    roots = [generator for generator in _generators_of(builder, node) if generator.is_algebraic]
    if not (_agree(point.value(node), field.value(element, point)) and all(_is_root(field, y, point) for y in roots)):
        return False
    slope, derivative = Point(point.values, field.variable).slope(node), field.derivative(element)
    if not derivative:
        return bool(abs(slope) < _SHARP)
    return bool(abs(slope - field.value(derivative, point)) < _SHARP * abs(slope))


def _is_root(field: Field, y: Generator, point: Point) -> bool:
    """The square of (x**2)**(1/4) is x on one side only."""
    return y.radicand is not None and _agree(field.value(y.element, point) ** y.degree, field.value(y.radicand, point))


def _agree(value: Ball, other: Ball) -> bool:
    return bool(value.overlaps(other) and abs(value - other) < _SHARP * abs(value).min(1))


def _fewest(functions: list[Expr], outside: list[set[Expr]]) -> list[Expr]:
    """Few functions, of which one is not real on each of these intervals."""
    chosen: list[Expr] = []
    while outside:
        chosen.append(max(functions, key=lambda node: (sum(node in unreal for unreal in outside), -node.size)))
        outside = [unreal for unreal in outside if chosen[-1] not in unreal]
    return chosen
