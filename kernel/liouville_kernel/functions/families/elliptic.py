"""Legendre's elliptic integrals, with the parameter m = k**2 (DLMF, chapter 19)."""

from liouville_kernel.algebra.balls import ball
from liouville_kernel.expressions.tree import ONE, PI, ZERO, call, sqrt
from liouville_kernel.functions.families.legendre_values import legendre_jet
from liouville_kernel.functions.families.shared import always, off_right_cut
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
    jet=lambda place, u, m: legendre_jet(place, -1, None, u, m),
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
    jet=lambda place, u, m: legendre_jet(place, 1, None, u, m),
    slope=lambda v, u, m: (1 - m * u.sin() ** 2).sqrt(),
    primitive=always,
)
ELLIPTIC_PI = Function(
    "elliptic_pi",
    arity=3,
    argument=1,
    mathematica="EllipticPi",
    derivative=lambda n, u, m: 1 / ((1 - n * call("sin", u) ** 2) * sqrt(1 - m * call("sin", u) ** 2)),
    ball=ball.elliptic_pi_inc,
    jet=lambda place, n, u, m: legendre_jet(place, -1, n, u, m),
    slope=lambda v, n, u, m: 1 / ((1 - n * u.sin() ** 2) * (1 - m * u.sin() ** 2).sqrt()),
    primitive=always,
)
COMPLETE_K = Function(
    "elliptic_k",
    maxima="elliptic_kc",
    mathematica="EllipticK",
    latex=r"\operatorname{K}",
    derivative=lambda m: (call("elliptic_e", m) - (1 - m) * call("elliptic_k", m)) / (2 * m * (1 - m)),
    ball=ball.elliptic_k,
    slope=lambda v, m: ball.elliptic_rd(ball(0), ball(1), 1 - m) / 6,
    values={ZERO: PI / 2},
    undefined_at=(ONE,),
    off_cut=off_right_cut,
    real_where=lambda m: 1 - m,
    branch_points=(ONE,),
)
COMPLETE_E = Function(
    "elliptic_e",
    reserved=True,
    maxima="elliptic_ec(#1)",  # as a pattern, it leaves the name free for symbols
    mathematica="EllipticE",
    latex=r"\operatorname{E}(#1)",
    derivative=lambda m: (call("elliptic_e", m) - call("elliptic_k", m)) / (2 * m),
    ball=ball.elliptic_e,
    slope=lambda v, m: -ball.elliptic_rd(ball(0), 1 - m, ball(1)) / 6,
    values={ZERO: PI / 2, ONE: ONE},
    off_cut=off_right_cut,
    real_where=lambda m: 1 - m,
    branch_points=(ONE,),
)
