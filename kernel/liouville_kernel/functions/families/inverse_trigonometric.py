"""The inverse trigonometric and hyperbolic functions (DLMF 4.23 and 4.37)."""

from collections.abc import Callable
from functools import partial
from typing import Any

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import HALF, MINUS_ONE, ONE, PI, ZERO, Call, Expr, I, Num, call, sqrt
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.mellin_transforms import of_gauss
from liouville_kernel.functions.families.shared import inverted_by, off_both_cuts, off_imaginary_cuts, off_left_cut
from liouville_kernel.functions.families.trigonometric import (
    COS,
    COSH,
    COT,
    COTH,
    CSC,
    CSCH,
    SEC,
    SECH,
    SIN,
    SINH,
    TAN,
    TANH,
)
from liouville_kernel.functions.record import ODD, Formula, Function

_ONE = ball(1)
_AMBIGUOUS = {"arcth": "coth", "arctgh": "coth"}  # ar-cth, and not arc-th
_UNITS = (MINUS_ONE, ONE)
_UNITS_AND_ZERO = (MINUS_ONE, ZERO, ONE)

# Of a real argument and its limit, if that is finite. None where the value is not real, or is logarithmic.
RealSeries = Callable[[Expander, Expr, tuple[Expr, Series] | None], Series | None]


def _inverse_of(direct: Function, **facts: Any) -> Function:
    name, hyperbolic = direct.name, direct.name.endswith("h")
    prefixes = ("arc", "ar", "arg") if hyperbolic else ("arc",)
    aliases = [prefix + spelling for spelling in (name, *direct.aliases) for prefix in prefixes]
    written = ("ar" if hyperbolic else "arc") + name
    return Function(
        "a" + name,
        elementary=True,
        reserved=True,
        mathematica="Arc" + name.capitalize(),
        latex="\\" + written if name in ("sin", "cos", "tan") else rf"\operatorname{{{written}}}",
        aliases=tuple(alias for alias in aliases if _AMBIGUOUS.get(alias, name) == name),
        **facts,
    )


def _logarithmic(direct: Function, in_logarithms: Formula, real_series: RealSeries, **facts: Any) -> Function:
    name = "a" + direct.name

    def series(ex: Expander, u: Expr) -> Series:
        found = real_series(ex, u, ex.around(ex.of(u))) if ex.is_real(ex.of(u)) else None
        return ex.of(in_logarithms(u)) if found is None else ex.real_if(True, found)

    facts.setdefault("reduced", partial(_reduced, name, in_logarithms))
    return _inverse_of(direct, ball=getattr(ball, name), in_logarithms=in_logarithms, series=series, **facts)


def _at_reciprocal(direct: Function, basic: Function, **facts: Any) -> Function:
    return _inverse_of(
        direct,
        ball=lambda u: basic.ball(1 / u),
        slope=lambda v, u: -basic.slope(v, 1 / u) / (u * u),
        definition=lambda u: call(basic.name, 1 / u),
        of_reciprocal=basic.name,
        **facts,
    )


def _reduced(name: str, in_logarithms: Formula, values: Values, u: Expr) -> Expr:
    value = call(name, u)
    if type(value) is not Call:
        return value
    return values.simplify(value) if values.is_real(u) and values.is_real(value) else values.tidy(in_logarithms(u))


def _asin(u: Expr) -> Expr:
    return -I * call("log", I * u + sqrt(1 - u**2))


def _acosh(u: Expr) -> Expr:
    return call("log", u + sqrt(u + 1) * sqrt(u - 1))


def _atanh(u: Expr) -> Expr:
    return (call("log", 1 + u) - call("log", minus(ONE, u))) / 2


def _reduced_atanh(values: Values, u: Expr) -> Expr:
    return values.tidy(_atanh(u)) if type(u) is Num else _reduced("atanh", _atanh, values, u)


def _between_units(u: Expr) -> Expr:
    return (1 - u) * (1 + u)


def _is_inside(values: Values, c: Expr) -> bool:
    real = values.parts(c).real
    return values.compare(real, ONE) * values.compare(real, MINUS_ONE) < 0


def _asin_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series | None:
    if near is None:
        return None
    if _is_inside(ex.values, near[0]):
        return ex.taylor("asin", (), *near)
    if ex.sign(ex.of(1 - u**2)) > 0:
        return ex.of(ex.values.sign(ex.values.parts(near[0]).real) * (PI / 2 - call("asin", sqrt(1 - u**2))))
    return None


def _acos_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series | None:
    inner = _asin_series(ex, u, near)
    return inner and ex.sum(ex.constant(PI / 2), ex.scaled(inner, MINUS_ONE))


def _atan_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series:
    return ex.taylor("atan", (), *near) if near else ex.of(ex.sign(ex.of(u)) * PI / 2 - call("atan", 1 / u))


def _asinh_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series:
    if near:
        return ex.taylor("asinh", (), *near)
    sign = ex.sign(ex.of(u))
    return ex.of(sign * call("log", sign * u + sqrt(u**2 + 1)))


def _acosh_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series | None:
    if near is None:
        return ex.of(_acosh(u)) if ex.sign(ex.of(u)) > 0 else None
    return ex.taylor("acosh", (), *near) if ex.values.compare(ex.values.parts(near[0]).real, ONE) > 0 else None


def _atanh_series(ex: Expander, u: Expr, near: tuple[Expr, Series] | None) -> Series | None:
    return ex.taylor("atanh", (), *near) if near and _is_inside(ex.values, near[0]) else None


def _wide_asinh(u: Ball) -> Ball:
    if u.imag.is_zero():
        return ball(u.real.asinh())
    if u.real < 0:
        return -_wide_asinh(-u)
    if u.real > 1:
        return u.log() + (1 + (1 + (1 / u) ** 2).sqrt()).log()
    return (u + (1 + u * u).sqrt()).log()


ASIN = _logarithmic(
    SIN,
    _asin,
    _asin_series,
    derivative=lambda u: 1 / sqrt(1 - u**2),
    slope=lambda v, u: 1 / (1 - u * u).sqrt(),
    values={ZERO: ZERO},
    parity=ODD,
    off_cut=off_both_cuts,
    real_where=_between_units,
    branch_points=_UNITS,
    preimages=inverted_by("sin"),
)
ACOS = _logarithmic(
    COS,
    lambda u: PI / 2 - _asin(u),
    _acos_series,
    derivative=lambda u: -1 / sqrt(1 - u**2),
    slope=lambda v, u: -1 / (1 - u * u).sqrt(),
    off_cut=off_both_cuts,
    real_where=_between_units,
    branch_points=_UNITS,
    preimages=inverted_by("cos"),
)
ATAN = _logarithmic(
    TAN,
    lambda u: I * (call("log", minus(ONE, times(I, u))) - call("log", 1 + times(I, u))) / 2,
    _atan_series,
    mellin=lambda s: of_gauss((s + 1) / 2, HALF, ONE, HALF + 1) / 2,
    derivative=lambda u: 1 / (1 + u**2),
    slope=lambda v, u: _ONE / (_ONE + u * u),
    values={ZERO: ZERO},
    parity=ODD,
    off_cut=off_imaginary_cuts,
    real=True,
    branch_points=(),
    branchless_derivative=True,
    preimages=lambda values, c: [call("tan", c)] if values.compare(c, PI / 2) < 0 < values.compare(c, -PI / 2) else [],
)
ASINH = _logarithmic(
    SINH,
    lambda u: call("log", u + sqrt(1 + u**2)),
    _asinh_series,
    mellin=lambda s: of_gauss((s + 1) / 2, HALF, HALF, HALF + 1) / 2,
    derivative=lambda u: 1 / sqrt(1 + u**2),
    slope=lambda v, u: 1 / (1 + u * u).sqrt(),
    wide_ball=_wide_asinh,
    values={ZERO: ZERO},
    parity=ODD,
    off_cut=off_imaginary_cuts,
    real=True,
    branch_points=(),
    preimages=inverted_by("sinh"),
)
ACOSH = _logarithmic(
    COSH,
    _acosh,
    _acosh_series,
    derivative=lambda u: 1 / (sqrt(u - 1) * sqrt(u + 1)),
    slope=lambda v, u: 1 / ((u - 1).sqrt() * (u + 1).sqrt()),
    off_cut=lambda u: off_left_cut(u - 1),
    real_where=lambda u: u - 1,
    branch_points=_UNITS,
    preimages=inverted_by("cosh"),
)
ATANH = _logarithmic(
    TANH,
    _atanh,
    _atanh_series,
    derivative=lambda u: 1 / (1 - u**2),
    slope=lambda v, u: _ONE / (_ONE - u * u),
    values={ZERO: ZERO},
    undefined_at=_UNITS,
    parity=ODD,
    reduced=_reduced_atanh,
    off_cut=off_both_cuts,
    real_where=_between_units,
    branch_points=_UNITS,
    branchless_derivative=True,
    preimages=inverted_by("tanh"),
)
ACOT = _at_reciprocal(
    COT,
    ATAN,
    derivative=lambda u: -1 / (1 + u**2),
    reduced=lambda values, u: PI / 2 if u == ZERO else None,
    real=True,
    branch_points=(ZERO,),
    branchless_derivative=True,
)
ASEC = _at_reciprocal(SEC, ACOS, undefined_at=(ZERO,), branch_points=_UNITS_AND_ZERO)
ACSC = _at_reciprocal(CSC, ASIN, undefined_at=(ZERO,), branch_points=_UNITS_AND_ZERO)
ACOTH = _at_reciprocal(
    COTH,
    ATANH,
    derivative=lambda u: 1 / (1 - u**2),
    undefined_at=_UNITS,
    branch_points=_UNITS_AND_ZERO,
    branchless_derivative=True,
)
ASECH = _at_reciprocal(SECH, ACOSH, undefined_at=(ZERO,), branch_points=_UNITS_AND_ZERO)
ACSCH = _at_reciprocal(CSCH, ASINH, undefined_at=(ZERO,), real=True, branch_points=(ZERO,))
