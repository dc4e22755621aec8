"""The exponential, logarithmic, sine and cosine integrals (DLMF, chapter 6)."""

from functools import partial
from math import factorial

from liouville_kernel.algebra.balls import ball
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Expr, I, call, number, sqrt
from liouville_kernel.functions.families.constants import EULER_GAMMA
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.mellin_transforms import gamma, left_pole, of_cosine, of_sine
from liouville_kernel.functions.families.shared import (
    always,
    descends,
    gamma_tail,
    off_left_cut,
    rotates_into,
    side_of_left_cut,
    zero_only_at_zero,
)
from liouville_kernel.functions.record import ODD, Function


def _tail(ex: Expander, u: Expr, weight: Expr) -> Series:
    """The asymptotic series exp(u)/u * (1 + 1/u + ...), times `weight`."""
    return ex.product(ex.of(weight / u), gamma_tail(ex, ZERO, -u))


def _si_at_infinity(ex: Expander, u: Expr) -> Series:
    limit = number(ex.direction(u)[0])
    return ex.sum(ex.constant(limit * PI / 2), _tail(ex, I * u, -I / 2), _tail(ex, -I * u, I / 2))


def _logarithmic_series(name: str, ex: Expander, u: Expr) -> Series:
    """Of Ei, Ci or Chi."""
    s = ex.of(u)
    near = ex.around(s)
    found = _near(name, ex, u, *near) if near else _at_infinity(name, ex, u)
    return ex.real_if(ex.is_real(s) and (name == "Ei" or ex.sign(s) > 0), found)


def _at_infinity(name: str, ex: Expander, u: Expr) -> Series:
    real, imaginary = ex.direction(u)
    side = imaginary or (ex.side(ex.of(u)) if real < 0 else 0)
    if name == "Ei":
        return ex.sum(ex.constant(side * PI * I), _tail(ex, u, ONE))
    if name == "Chi":
        return ex.sum(ex.constant(side * PI * I / 2), _tail(ex, u, HALF), _tail(ex, -u, HALF))
    constant = (side or 1) * PI * I if real < 0 else ZERO
    return ex.sum(ex.constant(constant), _tail(ex, I * u, HALF), _tail(ex, -I * u, HALF))


def _near(name: str, ex: Expander, u: Expr, c: Expr, h: Series) -> Series:
    if not ex.values.is_zero(c):
        side = side_of_left_cut(ex, c, u)  # on its cut, Ei is the mean of its two sides; the others take the upper
        jump = side if name == "Ei" else -2 * (side < 0)
        return ex.sum(ex.taylor(name, (), c, h), ex.constant(jump * PI * I))

    def coefficient(k: int) -> Expr:
        if not k:
            return EULER_GAMMA.tree
        sign = 1 if name == "Ei" else 0 if k % 2 else (-1) ** (k // 2) if name == "Ci" else 1
        return number(sign, k * factorial(k))

    logarithm = call("log", u)
    if name == "Ei":
        real = ex.is_real(ex.of(u))
        logarithm = call("log", ex.sign(ex.of(u)) * u) if real else (logarithm - call("log", 1 / u)) / 2
    return ex.sum(ex.of(logarithm), ex.compose(coefficient, h))


def _in_right_half_plane(name: str, values: Values, u: Expr) -> Expr | None:
    parts = values.parts(u)
    if values.sign(parts.real) >= 0:
        return None
    return values.at(name, minus(ZERO, u)) + I * PI * (values.sign(parts.imaginary) or 1)


def _as_incomplete_gamma(s: Expr, u: Expr) -> Expr:
    return u ** (s - 1) * call("uppergamma", 1 - s, u)


EI = Function(
    "Ei",
    reserved=True,
    maxima="expintegral_ei",
    mathematica="ExpIntegralEi",
    derivative=lambda u: call("exp", u) / u,
    ball=ball.ei,
    slope=lambda v, u: u.exp() / u,
    undefined_at=(ZERO,),
    # The root is real only where the argument is negative, and there Ei(u) = -E1(-u).
    on_cut=lambda u: -call("expint", ONE, -u) * call("sign", sqrt(-u)),
    primitive=always,
    off_cut=off_left_cut,
    series=partial(_logarithmic_series, "Ei"),
    real=True,
    branch_points=(ZERO,),
    branchless_derivative=True,
    mellin_reflected=lambda s: -gamma(s) * left_pole(s),
)
LI = Function(
    "li",
    reserved=True,
    maxima="expintegral_li",
    mathematica="LogIntegral",
    derivative=lambda u: 1 / call("log", u),
    ball=ball.li,
    slope=lambda v, u: 1 / u.log(),
    definition=lambda u: call("Ei", call("log", u)),
    primitive=always,
    off_cut=lambda u: off_left_cut(u - 1),
    real_where=lambda u: u,
    branch_points=(ZERO, ONE),
    branchless_derivative=True,
)
SI = Function(
    "Si",
    reserved=True,
    maxima="expintegral_si",
    mathematica="SinIntegral",
    derivative=lambda u: call("sin", u) / u,
    ball=ball.si,
    slope=lambda v, u: u.sin() / u,
    parity=ODD,
    reduced=rotates_into("Shi"),
    primitive=always,
    entire=True,
    series=_si_at_infinity,
    real=True,
    bound=2,
    preimages=zero_only_at_zero,
    mellin=lambda s: of_sine(s) * left_pole(-s / 2) / 2,
)
CI = Function(
    "Ci",
    reserved=True,
    maxima="expintegral_ci",
    mathematica="CosIntegral",
    derivative=lambda u: call("cos", u) / u,
    ball=ball.ci,
    slope=lambda v, u: u.cos() / u,
    undefined_at=(ZERO,),
    reduced=partial(_in_right_half_plane, "Ci"),
    primitive=always,
    off_cut=off_left_cut,
    series=partial(_logarithmic_series, "Ci"),
    real_where=lambda u: u,
    branch_points=(ZERO,),
    branchless_derivative=True,
    mellin=lambda s: -of_cosine(s) * left_pole(s / 2) / 2,
)
SHI = Function(
    "Shi",
    reserved=True,
    maxima="expintegral_shi",
    mathematica="SinhIntegral",
    derivative=lambda u: call("sinh", u) / u,
    ball=ball.shi,
    slope=lambda v, u: u.sinh() / u,
    parity=ODD,
    reduced=rotates_into("Si"),
    primitive=always,
    entire=True,
    series=lambda ex, u: ex.of(-I * call("Si", I * u)),
    real=True,
    preimages=zero_only_at_zero,
)
CHI = Function(
    "Chi",
    reserved=True,
    maxima="expintegral_chi",
    mathematica="CoshIntegral",
    derivative=lambda u: call("cosh", u) / u,
    ball=ball.chi,
    slope=lambda v, u: u.cosh() / u,
    undefined_at=(ZERO,),
    reduced=partial(_in_right_half_plane, "Chi"),
    primitive=always,
    off_cut=off_left_cut,
    series=partial(_logarithmic_series, "Chi"),
    real_where=lambda u: u,
    branch_points=(ZERO,),
    branchless_derivative=True,
)
EXPINT = Function(
    "expint",
    arity=2,
    reserved=True,
    maxima="expintegral_e",
    mathematica="ExpIntegralE",
    latex=r"\operatorname{E}_{#1}(#2)",
    derivative=lambda s, u: -call("exp", -u) / u if s == ONE else -call("expint", s - 1, u),
    ball=lambda s, u: u.expint(s),
    slope=lambda v, s, u: -u.expint(s - 1),
    primitive=descends,
    in_primitives=lambda s, u: None if descends(s, u) else _as_incomplete_gamma(s, u),
    off_cut=off_left_cut,
    series=lambda ex, s, u: ex.of(_as_incomplete_gamma(s, u)),
    real_where=lambda u: u,
    branch_points=(ZERO,),
    mellin=lambda s, n: gamma(s) * left_pole(s + n - 1),
)
