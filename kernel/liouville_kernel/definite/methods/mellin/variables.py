"""Changes of variable that lead to an interval from 0, or to infinity."""

from collections.abc import Iterator
from typing import NamedTuple

from liouville_kernel.definite.asymptotics.limits import MINUS_OO, is_infinite
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.expressions.expanded import as_integer, expanded, minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    PI,
    ZERO,
    Call,
    Expr,
    Sym,
    add,
    call,
    sqrt,
    substitute,
    transform,
)
from liouville_kernel.functions.table import by_definition

_NEW = Sym("new variable")


class Form(NamedTuple):
    integrand: Expr
    interval: Interval
    tamer: bool = False  # whether quadrature needs it, since the original oscillates exponentially fast


def forms_on_positive_axis(f: Expr, piece: Interval) -> Iterator[Form]:
    """Each has the same integral."""
    line, lower, upper = piece.line, piece.lower, piece.upper
    x = line.x

    def at(point: Expr) -> Expr:
        return substitute(f, {line.variable: point})

    if lower == ZERO:
        yield Form(f, piece)
    elif lower == MINUS_OO and upper == OO:
        yield Form(f + at(-x), Interval(line, ZERO, OO))
    elif is_infinite(lower):
        yield Form(at(upper - x), Interval(line, ZERO, OO))
    else:
        if upper == OO and line.constants.ball(lower).real > 0 and line.constants.sign(lower) > 0:
            yield Form(f, piece)
        if expanded(lower + upper) == ZERO:
            yield Form(_by_parity(f + at(-x), x), Interval(line, ZERO, upper))
        yield Form(at(lower + x), Interval(line, ZERO, OO if upper == OO else minus(upper, lower)))
    yield from _by_circular_functions(f, piece)
    if (lower, upper) == (ZERO, OO):
        yield from _replaced(f, piece, {"cosh": _NEW, "sinh": sqrt(_NEW**2 - 1)}, 1 / sqrt(_NEW**2 - 1), ONE, OO)
        yield from _replaced(f, piece, {"sinh": _NEW, "cosh": sqrt(_NEW**2 + 1)}, 1 / sqrt(_NEW**2 + 1), ZERO, OO)
    if lower in (ZERO, MINUS_OO) and upper == OO:
        yield _by_exponential(f, piece)
    if (lower, upper) == (ZERO, ONE):
        g = transform(f, lambda node: -_NEW if node == call("log", x) else _NEW if node == call("log", 1 / x) else node)
        if g != f:
            decaying = call("exp", -x)
            yield Form(substitute(g, {_NEW.name: x, x.name: decaying}) * decaying, Interval(line, ZERO, OO))


def _by_parity(f: Expr, x: Sym) -> Expr:
    """With exponentials in their even and odd parts, of which one cancels in a folded integrand."""

    def rule(node: Expr) -> Expr:
        if type(node) is Call and node.name == "exp" and x.name in node.free and x.name not in (node.args[0] / x).free:
            return call("cosh", *node.args) + call("sinh", *node.args)
        return node

    return transform(f, rule)


def _by_circular_functions(f: Expr, piece: Interval) -> Iterator[Form]:
    """The quarter turns are laid on the first, where the sine or the cosine becomes the variable."""
    if not piece.is_finite:
        return
    first, last = (as_integer(2 * end / PI) for end in (piece.lower, piece.upper))
    if first is None or last is None or last - first > 4:
        return
    other = sqrt(1 - _NEW**2)
    for sine, cosine in ((_NEW, other), (other, _NEW)):
        signs = [((1, 1), (1, -1), (-1, -1), (-1, 1))[quarter % 4] for quarter in range(first, last)]
        forms = [_in_new_variable(f, piece, {"sin": a * sine, "cos": b * cosine}) for a, b in signs]
        if all(forms):
            total = add(*filter(None, forms))
            g = _by_parity(total, _NEW) if len(forms) > 1 else total
            yield Form(substitute(g / other, {_NEW.name: piece.line.x}), Interval(piece.line, ZERO, ONE))


def _replaced(
    f: Expr, piece: Interval, values: dict[str, Expr], slope: Expr, lower: Expr, upper: Expr
) -> Iterator[Form]:
    if g := _in_new_variable(f, piece, values):
        yield Form(substitute(g * slope, {_NEW.name: piece.line.x}), Interval(piece.line, lower, upper), tamer=True)


def _in_new_variable(f: Expr, piece: Interval, values: dict[str, Expr]) -> Expr | None:
    """With these values for functions of x itself. None if x is left."""
    x = piece.line.x

    def rule(node: Expr) -> Expr:
        if type(node) is not Call or node.args != (x,):
            return node
        simpler = by_definition(node)
        return transform(simpler, rule) if simpler else values.get(node.name, node)

    g = transform(f, rule)
    return None if x.name in g.free else g


def _by_exponential(f: Expr, piece: Interval) -> Form:
    """exp(-x) becomes the variable."""
    line = piece.line

    def rule(node: Expr) -> Expr:
        if type(node) is not Call or line.variable not in node.free:
            return node
        if node.name in ("tanh", "coth", "sech", "csch") and (simpler := by_definition(node)):
            return transform(simpler, rule)
        if node.name not in ("exp", "sinh", "cosh") or not (linear := as_linear(node.args[0], line.variable)):
            return node
        power = call("exp", linear[0]) * _NEW ** times(-ONE, linear[1])
        return power if node.name == "exp" else (power + (1 if node.name == "cosh" else -1) / power) / 2

    g = substitute(transform(f, rule), {line.variable: -call("log", line.x), _NEW.name: line.x})
    return Form(g / line.x, Interval(line, ZERO, ONE if piece.lower == ZERO else OO))
