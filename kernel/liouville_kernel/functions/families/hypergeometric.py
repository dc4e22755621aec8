"""Hypergeometric functions (DLMF, chapter 15)."""

from liouville_kernel.expressions.tree import ONE, call
from liouville_kernel.functions.families.hypergeometric_values import gauss_2f1, gauss_jet
from liouville_kernel.functions.families.shared import off_right_cut
from liouville_kernel.functions.record import Function

GAUSS = Function(
    "hyper",
    arity=4,
    reserved=True,
    sympy="hyper((#1, #2), (#3,), #4)",
    maxima="hypergeometric([#1, #2], [#3], #4)",
    mathematica="Hypergeometric2F1",
    latex="{}_2F_1(#1, #2; #3; #4)",
    derivative=lambda a, b, c, u: a * b / c * call("hyper", a + 1, b + 1, c + 1, u),
    ball=gauss_2f1,
    jet=gauss_jet,
    slope=lambda v, a, b, c, u: a * b / c * gauss_2f1(a + 1, b + 1, c + 1, u),
    off_cut=off_right_cut,
    real_where=lambda u: 1 - u,
    branch_points=(ONE,),
)
