"""Legendre's elliptic integrals, with the parameter m = k**2 (DLMF, chapter 19)."""

from liouville_kernel.algebra.balls import ball
from liouville_kernel.expressions.tree import call, sqrt
from liouville_kernel.functions.families.shared import always
from liouville_kernel.functions.record import Function

ELLIPTIC_F = Function(
    "elliptic_f",
    arity=2,
    argument=0,
    reserved=True,
    mathematica="EllipticF",
    latex=r"\operatorname{F}(#1 \mid #2)",
    derivative=lambda u, m: 1 / sqrt(1 - m * call("sin", u) ** 2),
    ball=ball.elliptic_f,
    slope=lambda v, u, m: 1 / (1 - m * u.sin() ** 2).sqrt(),
    primitive=always,
)
ELLIPTIC_E = Function(
    "elliptic_e",
    arity=2,
    argument=0,
    reserved=True,
    mathematica="EllipticE",
    latex=r"\operatorname{E}(#1 \mid #2)",
    derivative=lambda u, m: sqrt(1 - m * call("sin", u) ** 2),
    ball=ball.elliptic_e_inc,
    slope=lambda v, u, m: (1 - m * u.sin() ** 2).sqrt(),
    primitive=always,
)
