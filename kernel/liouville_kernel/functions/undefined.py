"""An undefined function: derivative_at(f, k, u) is the k-th derivative at u of the function that the symbol f names."""

from typing import Final

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, call, walk
from liouville_kernel.functions.record import Function
from liouville_protocol.errors import DomainError

DERIVATIVE_AT: Final = "derivative_at"
MAX_DERIVATIVE: Final = 100


def _example(f: Ball, k: Ball, u: Ball) -> Ball:
    """What holds for every function holds for this one, which the value of the symbol picks."""
    frequency, rate = 1 + f * f / 5, f / 3
    wave = frequency**k * (frequency * u + f + k * ball.pi() / 2).sin()
    return wave / 2 + rate**k * (rate * u).exp() + (1 if k.is_zero() else 0)


def _checked(f: Expr, k: Expr, u: Expr) -> Expr | None:
    order = as_integer(k)
    if type(f) is not Sym or order is None or not 0 <= order <= MAX_DERIVATIVE:
        raise DomainError(f"an undefined function needs a free name, and an order from 0 to {MAX_DERIVATIVE}")
    return None


UNDEFINED: Final = Function(
    DERIVATIVE_AT,
    arity=3,
    derivative=lambda f, k, u: call(DERIVATIVE_AT, f, k + 1, u),
    ball=_example,
    slope=lambda v, f, k, u: _example(f, k + 1, u),
    at_numbers=_checked,
    integrated=lambda f, k, u: None if k == ZERO else call(DERIVATIVE_AT, f, k - 1, u),
)


def undefined_functions(expr: Expr) -> set[str]:
    calls = [node for node in walk(expr) if type(node) is Call and node.name == DERIVATIVE_AT]
    return {name for node in calls for name in node.args[0].free}
