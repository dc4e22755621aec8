"""Functions of a real argument that have corners or jumps."""

from enum import Enum

from liouville_kernel.algebra.balls import NAN, Ball, ball
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import PI, ZERO, Expr, call, number
from liouville_kernel.functions.families.interfaces import Expander, Series
from liouville_kernel.functions.record import Function


class FloorObstacle(Enum):
    COMPLEX = "the integer part of a complex function"


def _sign(u: Ball) -> Ball:
    return u.sgn() if u.imag.is_zero() else NAN


def _floor_series(ex: Expander, u: Expr) -> Series:
    s = ex.of(u)
    if not ex.is_real(s):
        raise ex.values.undecided(FloorObstacle.COMPLEX)
    if (near := ex.around(s)) is None:
        return ex.sum(s, ex.bounded())
    whole = ex.values.floor(near[0])
    return ex.constant(number(whole - (ex.sign(ex.of(u - whole)) < 0)))


ABS = Function(
    "Abs",
    elementary=True,
    reserved=True,
    plain="abs",
    maxima="abs",
    latex=r"\left|#1\right|",
    aliases=("fabs", "absolute"),
    derivative=lambda u: call("sign", u),
    ball=lambda u: ball(abs(u)),
    slope=lambda v, u: _sign(u),
    piecewise=lambda u, analytic: u.real_abs(analytic=analytic),
    values={ZERO: ZERO},
    reduced=lambda values, u: times(number(values.sign(u)), u) if values.is_real(u) else None,
    series=lambda ex, u: ex.scaled(ex.of(u), number(ex.sign(ex.of(u)))),
    real=True,
    branch_points=(ZERO,),
    preimages=lambda values, c: [c, -c],
)
SIGN = Function(
    "sign",
    elementary=True,
    reserved=True,
    maxima="signum",
    latex=r"\operatorname{sgn}",
    aliases=("sgn", "signum"),
    derivative=lambda u: ZERO,
    ball=_sign,
    slope=lambda v, u: ball(0),
    piecewise=lambda u, analytic: u.real_sgn(analytic=analytic),
    values={ZERO: ZERO},
    reduced=lambda values, u: number(values.sign(u)) if values.is_real(u) else None,
    series=lambda ex, u: ex.constant(number(ex.sign(ex.of(u)))),
    real=True,
    branch_points=(ZERO,),
    breaks=lambda u: u,
    bound=1,
    preimages=lambda values, c: [] if c == ZERO else None,
)
FLOOR = Function(
    "floor",
    elementary=True,
    reserved=True,
    latex=r"\left\lfloor #1 \right\rfloor",
    derivative=lambda u: ZERO,
    ball=lambda u: ball(u.real.floor()) if u.imag.is_zero() else NAN,
    slope=lambda v, u: ball(0),
    piecewise=lambda u, analytic: u.real_floor(analytic=analytic),
    reduced=lambda values, u: number(values.floor(u)) if values.is_real(u) else None,
    series=_floor_series,
    real=True,
    breaks=lambda u: call("sin", PI * u),
)
