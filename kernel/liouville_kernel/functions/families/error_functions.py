"""The error functions and Fresnel's integrals (DLMF, chapter 7)."""

from functools import partial

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.tree import HALF, PI, Expr, I, call, mul, number, sqrt
from liouville_kernel.functions.families.interfaces import Expander, Series
from liouville_kernel.functions.families.mellin_transforms import gamma, left_pole, of_cosine, of_sine
from liouville_kernel.functions.families.shared import always, gamma_tail, rotates_into, zero_only_at_zero
from liouville_kernel.functions.record import ODD, Function


def _gauss(u: Ball) -> Ball:
    return 2 * u.exp() / ball.pi().sqrt()


def _erf_at_infinity(ex: Expander, u: Expr) -> Series:
    """On the imaginary axis the constant is lost in the error of the growing part."""
    limit = number(ex.direction(u)[0])
    return ex.sum(ex.constant(limit), ex.product(ex.of(-1 / (u * sqrt(PI))), gamma_tail(ex, HALF, u**2)))


def _fresnel_at_infinity(unit: Expr, ex: Expander, u: Expr) -> Series:
    rising, falling = (call("erf", (1 + way) * sqrt(PI) * u / 2) for way in (I, -I))
    return ex.of((1 - unit) * (rising + unit * falling) / 4)


ERF = Function(
    "erf",
    reserved=True,
    derivative=lambda u: 2 * call("exp", -(u**2)) / sqrt(PI),
    ball=ball.erf,
    slope=lambda v, u: _gauss(-u * u),
    parity=ODD,
    reduced=rotates_into("erfi"),
    in_decaying=lambda u: 1 - call("erfc", u),
    primitive=always,
    entire=True,
    series=_erf_at_infinity,
    real=True,
    bound=1,
    preimages=zero_only_at_zero,
    mellin=lambda s: gamma((s + 1) / 2) * left_pole(-s / 2) / (2 * sqrt(PI)),
)
ERFC = Function(
    "erfc",
    reserved=True,
    derivative=lambda u: -2 * call("exp", -(u**2)) / sqrt(PI),
    ball=ball.erfc,
    slope=lambda v, u: -_gauss(-u * u),
    definition=lambda u: 1 - call("erf", u),
    primitive=always,
    entire=True,
    real=True,
    mellin=lambda s: gamma((s + 1) / 2) * left_pole(s / 2) / (2 * sqrt(PI)),
)
ERFI = Function(
    "erfi",
    reserved=True,
    derivative=lambda u: 2 * call("exp", u**2) / sqrt(PI),
    ball=ball.erfi,
    slope=lambda v, u: _gauss(u * u),
    parity=ODD,
    reduced=rotates_into("erf"),
    primitive=always,
    entire=True,
    series=lambda ex, u: ex.of(-I * call("erf", I * u)),
    real=True,
    preimages=zero_only_at_zero,
)
FRESNEL_S = Function(
    "fresnels",
    reserved=True,
    maxima="fresnel_s",
    mathematica="FresnelS",
    latex=r"\operatorname{S}",
    derivative=lambda u: call("sin", mul(HALF, PI, u**2)),
    ball=ball.fresnel_s,
    slope=lambda v, u: (u * u / 2).sin_pi(),
    parity=ODD,
    primitive=always,
    entire=True,
    series=partial(_fresnel_at_infinity, -I),
    real=True,
    bound=1,
    preimages=zero_only_at_zero,
    mellin=lambda s: of_sine((s + 1) / 2) * (2 / PI) ** ((s + 1) / 2) * left_pole(-s / 4) / 8,
)
FRESNEL_C = Function(
    "fresnelc",
    reserved=True,
    maxima="fresnel_c",
    mathematica="FresnelC",
    latex=r"\operatorname{C}",
    derivative=lambda u: call("cos", mul(HALF, PI, u**2)),
    ball=ball.fresnel_c,
    slope=lambda v, u: (u * u / 2).cos_pi(),
    parity=ODD,
    primitive=always,
    entire=True,
    series=partial(_fresnel_at_infinity, I),
    real=True,
    bound=1,
    preimages=zero_only_at_zero,
    mellin=lambda s: of_cosine((s + 1) / 2) * (2 / PI) ** ((s + 1) / 2) * left_pole(-s / 4) / 8,
)
