"""Hooks that several families have in common."""

from collections.abc import Callable

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, I, call
from liouville_kernel.functions.families.interfaces import Expander, Series, Values

MAX_ORDER = 40  # of the recurrences that an expansion follows
_MAX_DESCENT = 50


def off_left_cut(u: Ball) -> bool:
    return bool(u.real > 0 or not u.imag.contains(0))


def off_right_cut(u: Ball) -> bool:
    """The cut from 1 to infinity."""
    return off_left_cut(1 - u)


def off_both_cuts(u: Ball) -> bool:
    return off_left_cut(1 - u) and off_left_cut(1 + u)


def off_imaginary_cuts(u: Ball) -> bool:
    return off_both_cuts(u * ball(0, 1))


def always(*args: Expr) -> bool:
    return True


def descends(order: Expr, u: Expr) -> bool:
    """Whether lowering the order by one at a time soon reaches 1."""
    return 0 < (as_integer(order) or 0) < _MAX_DESCENT


def inverted_by(inverse: str) -> Callable[[Values, Expr], list[Expr]]:
    return lambda values, c: [call(inverse, c)]


def zero_only_at_zero(values: Values, c: Expr) -> list[Expr] | None:
    return [ZERO] if c == ZERO else None


def rotates_into(other: str) -> Callable[[Values, Expr], Expr | None]:
    """For a function with f(I*u) = I*other(u)."""

    def on_imaginary_axis(values: Values, u: Expr) -> Expr | None:
        if values.is_real(u) or not values.is_real(times(I, u)):
            return None
        return times(I, values.at(other, times(-I, u)))

    return on_imaginary_axis


def gamma_tail(ex: Expander, order: Expr, u: Expr) -> Series:
    """The asymptotic series of uppergamma(order, u) / u**(order - 1) (DLMF 8.11.2)."""
    falling: list[Expr] = [ONE]
    for k in range(1, ex.length):
        falling.append(times(falling[-1], order - k))
    return ex.product(ex.of(call("exp", -u)), ex.compose(falling.__getitem__, ex.of(1 / u)))


def side_of_left_cut(ex: Expander, c: Expr, u: Expr) -> int:
    """Where c lies on the negative real axis, the side from which u comes to it; else 0."""
    parts = ex.values.parts(c)
    return ex.side(ex.of(u)) if parts.is_real and ex.values.sign(parts.real) < 0 else 0


def keeps_its_side(ex: Expander, u: Expr) -> bool:
    """Whether a bounded u stays on the cut of the logarithm, or has its limit off it."""
    s = ex.of(u)
    if ex.is_real(s):
        return True
    near = ex.around(s)
    if near is None:
        return False
    parts = ex.values.parts(near[0])
    return not ex.values.is_zero(parts.imaginary) or ex.values.sign(parts.real) >= 0
