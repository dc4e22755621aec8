"""The exponential, the logarithm and Lambert's function (DLMF, chapter 4)."""

from liouville_kernel.algebra.balls import ball
from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Call,
    E,
    Expr,
    Num,
    Pow,
    add,
    call,
    factors_of,
    number,
)
from liouville_kernel.functions.families.interfaces import Values
from liouville_kernel.functions.families.mellin_transforms import alternation, gamma
from liouville_kernel.functions.families.shared import inverted_by, off_left_cut, zero_only_at_zero
from liouville_kernel.functions.record import Function

MAX_FACTORED = 10**12
_ONE = ball(1)


def _positive_logarithm(values: Values, u: Expr) -> Expr:
    """Spread over the positive factors and the primes of u, so that related logarithms meet."""
    if type(u) is Num and max(u.top, u.bottom) <= MAX_FACTORED:
        return add(*[e * call("log", number(p)) for p, e in small_factors(rational(u.top, u.bottom)).items()])
    if not values.has_parameters(u):
        powers = [(f.base, f.exponent) if type(f) is Pow else (f, ONE) for f in factors_of(u)]
        balls = [(values.ball(base), values.ball(exponent)) for base, exponent in powers]
        if powers != [(u, ONE)] and all(b.imag == 0 and e.imag == 0 and b.real > 0 for b, e in balls):
            return add(*[times(exponent, _positive_logarithm(values, base)) for base, exponent in powers])
    elif type(u) is Pow and u.exponent == MINUS_ONE:
        return times(MINUS_ONE, _positive_logarithm(values, u.base))
    if type(u) is Call and u.name == "exp" and values.is_real(u.args[0]):
        return u.args[0]
    return call("log", u)


def _logarithm(values: Values, u: Expr) -> Expr:
    if values.is_real(u) and values.sign(u) > 0:
        return _positive_logarithm(values, u)
    value = call("log", u)
    return values.simplify(value) if values.is_real(value) else values.tidy_parts(value)


EXP = Function(
    "exp",
    elementary=True,
    reserved=True,
    latex="e^{#1}",
    derivative=lambda u: call("exp", u),
    ball=ball.exp,
    slope=lambda v, u: v,
    values={ZERO: ONE},
    entire=True,
    series=lambda ex, u: ex.exp(ex.of(u)),
    real=True,
    preimages=lambda values, c: [call("log", c)] if values.sign(c) > 0 else [],
    mellin=lambda s: gamma(s) * alternation(s),
    mellin_reflected=gamma,
)
LOG = Function(
    "log",
    elementary=True,
    reserved=True,
    latex=r"\ln",
    aliases=("ln",),
    derivative=lambda u: 1 / u,
    ball=ball.log,
    slope=lambda v, u: _ONE / u,
    values={ONE: ZERO, E: ONE},
    undefined_at=(ZERO,),
    reduced=_logarithm,
    off_cut=off_left_cut,
    series=lambda ex, u: ex.log(ex.of(u)),
    real_where=lambda u: u,
    branch_points=(ZERO,),
    branchless_derivative=True,
    preimages=inverted_by("exp"),
)
LAMBERT_W = Function(
    "LambertW",
    reserved=True,
    maxima="lambert_w",
    mathematica="ProductLog",
    latex=r"\operatorname{W}",
    derivative=lambda u: call("LambertW", u) / (u * (1 + call("LambertW", u))),
    ball=ball.lambertw,
    slope=lambda v, u: v / (u * (1 + v)),
    off_cut=lambda u: off_left_cut(u + ball(-1).exp()),
    real_where=lambda u: u + call("exp", MINUS_ONE),
    branch_points=(-call("exp", MINUS_ONE),),
    preimages=zero_only_at_zero,
)
