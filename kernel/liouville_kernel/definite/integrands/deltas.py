"""Dirac's delta and its derivatives, of a function with simple zeros.

At such a zero p of u, the integral of g*delta(u) is g(p)/|u'(p)|, and each derivative is moved to g by parts.
"""

from collections.abc import Iterator
from typing import NamedTuple

from liouville_kernel.definite.asymptotics.limits import End, is_infinite
from liouville_kernel.definite.integrands.nodes import is_call, outermost, replaced
from liouville_kernel.definite.integrands.reasons import Unresolved
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError, Value, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import DIRAC_DELTA, ONE, ZERO, Add, Call, Expr, Mul, delta_order, number
from liouville_kernel.functions.derivative import differentiate

_NEAR = 200  # halvings of the distance to a zero, where a limit is checked


class Zero(NamedTuple):
    point: Expr
    sides: tuple[int, ...]  # on which the interval lies


def by_deltas(problem: Problem) -> Outcome:
    rest, factors = split_off_deltas(problem.f)
    if not factors:
        return NOT_MINE
    masses = [
        Value(mass(g, delta, zero, problem.interval.line)).after(
            "limits", "{} is concentrated at {}", delta, zero.point
        )
        for delta, g in factors.items()
        for zero in zeros_under(delta, problem.interval)
    ]
    return total([*masses, problem.search.reduce_to(rest, problem.interval, problem.depth)])


def split_off_deltas(f: Expr) -> tuple[Expr, dict[Expr, Expr]]:
    """f = rest + sum(factor*delta)."""
    deltas = outermost(f, [DIRAC_DELTA])
    if not deltas:
        return f, {}
    if not _is_linear(f):
        raise UndecidedError(Unresolved.NONLINEAR_DELTA)
    return replaced(f, dict.fromkeys(deltas, ZERO)), {delta: _factor(f, delta) for delta in deltas}


def _is_linear(f: Expr) -> bool:
    holders = [arg for arg in f.args if outermost(arg, [DIRAC_DELTA])]
    return not holders or ((type(f) is Add or (type(f) is Mul and len(holders) == 1)) and all(map(_is_linear, holders)))


def _factor(f: Expr, delta: Expr) -> Expr:
    if delta not in outermost(f, [DIRAC_DELTA]):
        return ZERO
    if is_call(f, DIRAC_DELTA):
        return ONE
    own = {arg: _factor(arg, delta) for arg in f.args if type(f) is Add or outermost(arg, [DIRAC_DELTA])}
    return replaced(f, own)


def zeros_under(delta: Expr, interval: Interval) -> Iterator[Zero]:
    """Those of its argument, with any at a finite limit."""
    line, u = interval.line, delta.args[0]
    if line.variable not in u.free:
        if line.constants.is_zero(u):
            raise UndecidedError(Unresolved.ZERO_NOT_SIMPLE)
        return
    pieces = pieces_of(Call("sign", (u,)), interval)
    if not all(piece.parts(u).is_real for piece in pieces):
        raise UndecidedError(Obstacle.COMPLEX_ARGUMENT, DIRAC_DELTA)
    inner = [Zero(piece.lower, (-1, 1)) for piece in pieces[1:]]
    for zero in (Zero(interval.lower, (1,)), *inner, Zero(interval.upper, (-1,))):
        if not is_infinite(zero.point):
            vanishes = [each is not None and line.constants.is_zero(each) for each in _limits(u, zero, line)]
            if any(vanishes) != all(vanishes):
                raise UndecidedError(Unresolved.ZERO_NOT_SIMPLE)
            if all(vanishes):
                yield zero


def mass(g: Expr, delta: Expr, zero: Zero, line: Line) -> Expr:
    """What one zero adds to the integral of g*delta. At a limit it is half as much, as Heaviside(0) is 1/2."""
    slope, order = differentiate(delta.args[0], line.variable), delta_order(delta)
    direction = line.constants.sign(_continuous_value(slope, zero, line, Unresolved.ZERO_NOT_SIMPLE))
    if not direction:
        raise UndecidedError(Unresolved.ZERO_NOT_SIMPLE)
    if order and len(zero.sides) == 1:
        raise UndecidedError(Unresolved.DELTA_AT_END)
    h = g / slope
    for _ in range(order):
        _continuous_value(h, zero, line, Unresolved.NOT_SMOOTH_AT_DELTA)
        h = -differentiate(h, line.variable) / slope
    return number(direction * len(zero.sides), 2) * _continuous_value(h, zero, line, Unresolved.NOT_SMOOTH_AT_DELTA)


def _limits(h: Expr, zero: Zero, line: Line) -> list[Expr | None]:
    return [line.limits.limit(End(zero.point, side).function(h, line.variable)) for side in zero.sides]


def _continuous_value(h: Expr, zero: Zero, line: Line, otherwise: Unresolved) -> Expr:
    constants, limits = line.constants, _limits(h, zero, line)
    first, last = limits[0], limits[-1]
    if first is None or last is None or not constants.is_zero(minus(first, last)):
        raise UndecidedError(otherwise)
    if zero.point.free.isdisjoint(constants.roots):  # whose balls are too wide for it
        bits = BITS + 16 * _NEAR
        wanted = constants.ball(first, bits)
        for side in zero.sides:
            near = replaced(h, {line.x: zero.point + number(side, 2**_NEAR)})
            if not abs(constants.ball(near, bits) - wanted) < 2.0**-20 * (1 + abs(wanted)):
                raise UndecidedError(Obstacle.NOT_CONFIRMED)
    return first
