"""Legendre's elliptic integrals, with the parameter m = k**2 (DLMF, chapter 19)."""

from collections.abc import Callable
from typing import Any

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Expr, call, sqrt
from liouville_kernel.functions.families.legendre_limits import Legendre, cuts, reduced, series, squared_sine
from liouville_kernel.functions.families.legendre_values import legendre_jet
from liouville_kernel.functions.families.mellin_transforms import of_gauss
from liouville_kernel.functions.families.shared import always, off_right_cut
from liouville_kernel.functions.record import Formula, Function, Numeric

# The derivatives in m and n (DLMF 19.4) take the three integrals, n, m, sin(phi)*cos(phi), sin(phi)**2 and the
# root. They serve for trees and for balls.
_Partial = Callable[..., Any]


def _f_in_m(f: Any, e: Any, pi: Any, n: Any, m: Any, double: Any, square: Any, root: Any) -> Any:
    return (e / (m * (1 - m)) - f / m - double / ((1 - m) * root)) / 2


def _e_in_m(f: Any, e: Any, pi: Any, n: Any, m: Any, double: Any, square: Any, root: Any) -> Any:
    return (e - f) / (2 * m)


def _pi_in_m(f: Any, e: Any, pi: Any, n: Any, m: Any, double: Any, square: Any, root: Any) -> Any:
    return (pi + (e - m * double / root) / (m - 1)) / (2 * (n - m))


def _pi_in_n(f: Any, e: Any, pi: Any, n: Any, m: Any, double: Any, square: Any, root: Any) -> Any:
    total = e + (m - n) * f / n + (n * n - m) * pi / n - n * root * double / (1 - n * square)
    return total / (2 * (m - n) * (n - 1))


def _incomplete(partial: _Partial) -> tuple[Formula, Numeric]:
    """The arguments are (phi, m) or (n, phi, m)."""

    def formula(*args: Expr) -> Expr:
        u, m = args[-2:]
        integrals = call("elliptic_f", u, m), call("elliptic_e", u, m), call("elliptic_pi", args[0], u, m)
        square = squared_sine(u)
        found: Expr = partial(*integrals, args[0], m, call("sin", u) * call("cos", u), square, sqrt(1 - m * square))
        return found

    def slope(value: Ball, *args: Ball) -> Ball:
        (u, m), (s, c) = args[-2:], args[-2].sin_cos()
        integrals = ball.elliptic_f(u, m), ball.elliptic_e_inc(u, m), value
        return partial(*integrals, args[0], m, s * c, s * s, (1 - m * s * s).sqrt())

    return formula, slope


def _complete(partial: _Partial) -> tuple[Formula, Numeric]:
    def formula(n: Expr, m: Expr) -> Expr:
        integrals = call("elliptic_k", m), call("elliptic_e", m), call("elliptic_pi", n, m)
        found: Expr = partial(*integrals, n, m, ZERO, ZERO, ONE)
        return found

    return formula, lambda value, n, m: partial(m.elliptic_k(), m.elliptic_e(), value, n, m, ball(0), 0, 1)


def _k_in_m(m: Expr) -> Expr:
    return (call("elliptic_e", m) - (1 - m) * call("elliptic_k", m)) / (2 * m * (1 - m))


def _complete_e_in_m(m: Expr) -> Expr:
    return (call("elliptic_e", m) - call("elliptic_k", m)) / (2 * m)


def _third_kind_at(n: Expr, u: Expr, m: Expr) -> Expr | None:
    return ZERO if u == ZERO else call("elliptic_pi", n, m) if u == PI / 2 else None


ELLIPTIC_F = Function(
    "elliptic_f",
    arity=2,
    argument=0,
    reserved=True,
    mathematica="EllipticF",
    latex=r"\operatorname{F}(#1 \mid #2)",
    derivative=lambda u, m: Legendre("elliptic_f", m).slope(u),
    ball=ball.elliptic_f,
    slope=lambda v, u, m: 1 / (1 - m * u.sin() ** 2).sqrt(),
    partials={1: _incomplete(_f_in_m)},
    jet=lambda place, u, m: legendre_jet(place, -1, None, u, m),
    reduced=lambda values, u, m: reduced(values, Legendre("elliptic_f", m), u),
    primitive=always,
    cuts=lambda varies, is_real, u, m: cuts(varies, is_real, Legendre("elliptic_f", m), u),
    series=lambda ex, u, m: series(ex, Legendre("elliptic_f", m), u),
)
ELLIPTIC_E = Function(
    "elliptic_e",
    arity=2,
    argument=0,
    reserved=True,
    mathematica="EllipticE",
    latex=r"\operatorname{E}(#1 \mid #2)",
    derivative=lambda u, m: Legendre("elliptic_e", m).slope(u),
    ball=ball.elliptic_e_inc,
    slope=lambda v, u, m: (1 - m * u.sin() ** 2).sqrt(),
    partials={1: _incomplete(_e_in_m)},
    jet=lambda place, u, m: legendre_jet(place, 1, None, u, m),
    reduced=lambda values, u, m: reduced(values, Legendre("elliptic_e", m), u),
    primitive=always,
    cuts=lambda varies, is_real, u, m: cuts(varies, is_real, Legendre("elliptic_e", m), u),
    series=lambda ex, u, m: series(ex, Legendre("elliptic_e", m), u),
)
ELLIPTIC_PI = Function(
    "elliptic_pi",
    arity=3,
    argument=1,
    mathematica="EllipticPi",
    latex=r"\operatorname{\Pi}(#1; #2 \mid #3)",
    derivative=lambda n, u, m: Legendre("elliptic_pi", m, n).slope(u),
    ball=ball.elliptic_pi_inc,
    slope=lambda v, n, u, m: 1 / ((1 - n * u.sin() ** 2) * (1 - m * u.sin() ** 2).sqrt()),
    partials={0: _incomplete(_pi_in_n), 2: _incomplete(_pi_in_m)},
    jet=lambda place, n, u, m: legendre_jet(place, -1, n, u, m),
    at_numbers=_third_kind_at,
    reduced=lambda values, n, u, m: reduced(values, Legendre("elliptic_pi", m, n), u),
    primitive=always,
    cuts=lambda varies, is_real, n, u, m: cuts(varies, is_real, Legendre("elliptic_pi", m, n), u),
    series=lambda ex, n, u, m: series(ex, Legendre("elliptic_pi", m, n), u),
)
COMPLETE_K = Function(
    "elliptic_k",
    maxima="elliptic_kc",
    mathematica="EllipticK",
    latex=r"\operatorname{K}",
    derivative=_k_in_m,
    first_order=lambda rates, m: _k_in_m(m) * rates[0],
    in_hypergeometric=lambda m: PI * call("hyper", HALF, HALF, ONE, m) / 2,
    ball=ball.elliptic_k,
    slope=lambda v, m: ball.elliptic_rd(ball(0), ball(1), 1 - m) / 6,
    values={ZERO: PI / 2},
    undefined_at=(ONE,),
    off_cut=off_right_cut,
    real_where=lambda m: 1 - m,
    branch_points=(ONE,),
    mellin_reflected=lambda s: PI * of_gauss(s, HALF, HALF, ONE) / 2,
)
COMPLETE_E = Function(
    "elliptic_e",
    reserved=True,
    maxima="elliptic_ec(#1)",  # as a pattern, it leaves the name free for symbols
    mathematica="EllipticE",
    latex=r"\operatorname{E}(#1)",
    derivative=_complete_e_in_m,
    first_order=lambda rates, m: _complete_e_in_m(m) * rates[0],
    in_hypergeometric=lambda m: PI * call("hyper", -HALF, HALF, ONE, m) / 2,
    ball=ball.elliptic_e,
    slope=lambda v, m: -ball.elliptic_rd(ball(0), 1 - m, ball(1)) / 6,
    values={ZERO: PI / 2, ONE: ONE},
    off_cut=off_right_cut,
    real_where=lambda m: 1 - m,
    branch_points=(ONE,),
)
COMPLETE_PI = Function(
    "elliptic_pi",
    arity=2,
    maxima="elliptic_pi(#1, %pi/2, #2)",
    mathematica="EllipticPi",
    latex=r"\operatorname{\Pi}(#1 \mid #2)",
    derivative=_complete(_pi_in_m)[0],
    ball=ball.elliptic_pi,
    slope=_complete(_pi_in_m)[1],
    partials={0: _complete(_pi_in_n)},
    reduced=lambda values, n, m: (
        call("elliptic_k", m) if n == ZERO else call("elliptic_e", m) / (1 - m) if n == m != ONE else None
    ),
    off_cut=off_right_cut,
    branch_points=(ONE,),
)
