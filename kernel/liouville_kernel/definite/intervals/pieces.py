"""Cutting an interval into pieces on which a function is analytic.

A node can fail to be analytic only where its argument meets a pole or a branch point, or crosses a cut. Nodes are
taken from the leaves up, so each argument is analytic on the pieces where those points are looked for.
"""

from liouville_kernel.definite.asymptotics.root_sums import separated
from liouville_kernel.definite.intervals.isolation import excludes_zero
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.intervals.zeros import MAX_POINTS, in_order, zeros
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import floor_of, power_of
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    I,
    Mul,
    Pow,
    call,
    number,
    rebuild,
    sqrt,
    substitute,
    walk,
)
from liouville_kernel.functions.families.shared import off_imaginary_cuts
from liouville_kernel.functions.table import by_definition, record_of


def pieces_of(tree: Expr, interval: Interval) -> list[Interval]:
    pieces = [interval]
    for node in critical_nodes(tree, interval.line.variable):
        pieces = [part for piece in pieces for part in piece.cut(_critical_points(node, piece))]
        if len(pieces) > MAX_POINTS:
            raise UndecidedError(Obstacle.TOO_MANY_POINTS, str(MAX_POINTS))
    return pieces


def critical_nodes(tree: Expr, variable: str) -> list[Expr]:
    """The nodes that are not entire functions of their arguments, leaves first."""
    found: dict[Expr, None] = {}
    seen: set[Expr] = set()

    def visit(node: Expr) -> None:
        if variable not in node.free or node in seen:
            return
        seen.add(node)
        if type(node) is Call and node.name == "RootSum":
            # The terms log(g + z) of a real g are singular only where g meets a real root.
            _, g, shift = separated(node, variable)
            (root,) = node.args[1].free
            if shift not in (node.args[1], -node.args[1]):
                raise UndecidedError(Obstacle.CUTS_OF_ROOT_SUM)
            visit(1 / substitute(node.args[0], {root: g if shift != node.args[1] else -g}))
            found[Call("sign", (g * g + 1,))] = None  # refused unless g is real
        elif type(node) is Call and (simpler := by_definition(node)):
            visit(simpler)
        else:
            for arg in node.args:
                visit(arg)
            if type(node) is Pow and variable in node.base.free:
                n = as_integer(node.exponent)
                if n is None or n < 0:
                    found[call("log", node.base) if n is None else Pow(node.base, MINUS_ONE)] = None
            elif type(node) is Call and not record_of(node).entire:
                found[node] = None

    visit(tree)
    return list(found)


def _critical_points(node: Expr, piece: Interval) -> list[Expr]:
    if any(type(inner) is Call and inner.name == "floor" for arg in node.args for inner in walk(arg)):
        args = [resolved(arg, piece) for arg in node.args]
        if all(piece.line.variable not in arg.free for arg in args):
            return []
        node = Call(node.name, tuple(args)) if type(node) is Call else Pow(*args)
    if type(node) is Pow:
        return _complex_zeros(node.base, piece)
    assert type(node) is Call
    record, variable = record_of(node), piece.line.variable
    if record.cuts:
        cuts = record.cuts(lambda arg: variable in arg.free, lambda arg: piece.parts(arg).is_real, *node.args)
        if cuts is None:
            raise UndecidedError(Obstacle.SINGULAR_POINTS, node.name)
        logarithms = [Call("log", (u,)) for u in cuts if variable in u.free]
        return in_order(piece, [point for each in logarithms for point in _critical_points(each, piece)])
    name, u, off_cut, branch_points = node.name, node.args[record.argument], record.off_cut, record.branch_points
    if any(variable in arg.free for position, arg in enumerate(node.args) if position != record.argument):
        raise UndecidedError(Obstacle.SINGULAR_POINTS, name)
    if name == "Abs":
        return _complex_zeros(u, piece)
    real, imaginary = parts = piece.parts(u)
    if off_cut is off_imaginary_cuts:
        return [] if parts.is_real else _critical_points(Call("atanh", (I * u,)), piece)
    if parts.is_real and record.breaks:
        return zeros(record.breaks(real), piece)
    if off_cut is None or branch_points is None:
        raise UndecidedError(Obstacle.SINGULAR_POINTS, name)
    if parts.is_real:
        return in_order(piece, [point for c in branch_points for point in zeros(real - c, piece)])
    try:
        crossings = zeros(imaginary, piece)
    except UndecidedError:
        if any(zeros(real - c, piece) for c in branch_points) or piece.has_parameters:
            raise
        if not off_cut(piece.value(real)):
            raise
        return []
    return [point for point in crossings if piece.has_parameters or not off_cut(piece.line.near(u, point))]


def _complex_zeros(u: Expr, piece: Interval) -> list[Expr]:
    if type(u) is Mul:
        return in_order(piece, [point for factor in u.args for point in _complex_zeros(factor, piece)])
    if type(u) is Call and u.name == "exp":
        return []
    parts = piece.parts(u)
    if parts.is_real:
        return zeros(parts.real, piece)
    try:
        points = zeros(parts.imaginary, piece)
    except UndecidedError:
        points = zeros(parts.norm, piece)
    return [point for point in points if piece.has_parameters or not excludes_zero(piece.line.near(u, point))]


def resolved(tree: Expr, piece: Interval) -> Expr:
    """The same function on this piece of it, without Abs, sign and floor, and with no argument on a branch cut."""
    line = piece.line
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if line.variable not in node.free or not node.args or (type(node) is Call and node.name == "RootSum"):
            return node
        if node not in done:
            args = [visit(arg) for arg in node.args]
            own = node if all(new is old for new, old in zip(args, node.args, strict=True)) else rebuild(node, args)
            done[node] = resolve(own) if line.variable in own.free else own
        return done[node]

    def resolve(node: Expr) -> Expr:
        if type(node) is Pow and as_integer(node.exponent) is None and line.variable in node.base.free:
            if _is_negative(node.base, piece):
                fixed = line.variable not in node.exponent.free
                turn = power_of(line.constants, MINUS_ONE, node.exponent) if fixed else MINUS_ONE**node.exponent
                return turn * minus(ZERO, piece.parts(node.base).real) ** node.exponent
            return piece.parts(node.base).real ** node.exponent if piece.parts(node.base).is_real else node
        if type(node) is not Call:
            return node
        name, u = node.name, node.args[-1]
        if name in ("Abs", "sign", "floor"):
            parts = piece.parts(u)
            if name == "floor":
                return number(floor_of(line.constants, line.at(u, piece.centre)))
            return piece.sign(parts.real) * (u if name == "Abs" else ONE) if parts.is_real else sqrt(parts.norm)
        if name == "log" and _is_negative(u, piece):
            return call("log", minus(ZERO, piece.parts(u).real)) + I * PI
        record = record_of(node)
        if record.of_reciprocal and not record.real and not piece.parts(node).is_real:
            return visit(by_definition(node) or node)
        if record.in_logarithms and not record.real and piece.parts(u).is_real and not piece.parts(node).is_real:
            return visit(record.in_logarithms(u))
        return node

    return visit(tree)


def _is_negative(u: Expr, piece: Interval) -> bool:
    parts = piece.parts(u)
    return parts.is_real and piece.sign(parts.real) < 0
