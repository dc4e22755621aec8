"""Appell's first hypergeometric function of two variables (DLMF 16.13)."""

from liouville_kernel.expressions.tree import ZERO, Expr, call
from liouville_kernel.functions.families.hypergeometric_series import appell_reduced, appell_series
from liouville_kernel.functions.families.hypergeometric_values import appell_f1, appell_jet, is_successor
from liouville_kernel.functions.record import Function


def _first_order(rates: list[Expr], a: Expr, b1: Expr, b2: Expr, c: Expr, x: Expr, y: Expr) -> Expr | None:
    """For c = a + 1, x*F_x + y*F_y = a*((1 - x)**-b1 * (1 - y)**-b2 - F). F_x drops out where x/y is constant."""
    if any(rate != ZERO for rate in rates[:4]) or y == ZERO or not is_successor(c, a):
        return None
    along = a * ((1 - x) ** -b1 * (1 - y) ** -b2 - call("appellf1", a, b1, b2, c, x, y)) * rates[5] / y
    return along + (rates[4] - x * rates[5] / y) * a * b1 / c * call("appellf1", c, b1 + 1, b2, c + 1, x, y)


APPELL = Function(
    "appellf1",
    arity=6,
    mathematica="AppellF1",
    latex=r"\operatorname{F_1}(#1; #2, #3; #4; #5, #6)",
    derivative=lambda a, b1, b2, c, x, y: a * b2 / c * call("appellf1", a + 1, b1, b2 + 1, c + 1, x, y),
    first_order=_first_order,
    ball=appell_f1,
    jet=appell_jet,
    slope=lambda v, a, b1, b2, c, x, y: a * b2 / c * appell_f1(a + 1, b1, b2 + 1, c + 1, x, y),
    partials={
        4: (
            lambda a, b1, b2, c, x, y: a * b1 / c * call("appellf1", a + 1, b1 + 1, b2, c + 1, x, y),
            lambda v, a, b1, b2, c, x, y: a * b1 / c * appell_f1(a + 1, b1 + 1, b2, c + 1, x, y),
        )
    },
    reduced=appell_reduced,
    cuts=lambda varies, is_real, *args: None if any(map(varies, args[:4])) else [1 - args[4], 1 - args[5]],
    series=appell_series,
)
