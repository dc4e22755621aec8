"""Appell's first hypergeometric function of two variables (DLMF 16.13)."""

from liouville_kernel.expressions.tree import call
from liouville_kernel.functions.families.hypergeometric_values import appell_f1, appell_jet
from liouville_kernel.functions.record import Function

APPELL = Function(
    "appellf1",
    arity=6,
    mathematica="AppellF1",
    derivative=lambda a, b1, b2, c, x, y: a * b2 / c * call("appellf1", a + 1, b1, b2 + 1, c + 1, x, y),
    ball=appell_f1,
    jet=appell_jet,
    slope=lambda v, a, b1, b2, c, x, y: a * b2 / c * appell_f1(a + 1, b1, b2 + 1, c + 1, x, y),
    partials={
        4: (
            lambda a, b1, b2, c, x, y: a * b1 / c * call("appellf1", a + 1, b1 + 1, b2, c + 1, x, y),
            lambda v, a, b1, b2, c, x, y: a * b1 / c * appell_f1(a + 1, b1 + 1, b2, c + 1, x, y),
        )
    },
)
