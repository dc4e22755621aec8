"""The gamma function and its relatives (DLMF, chapters 5 and 8)."""

from enum import Enum
from math import factorial, floor, prod
from typing import Any

from gmpy2 import comb, fac, mpq

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import (
    HALF,
    MAX_NUMBER_BITS,
    ONE,
    PI,
    ZERO,
    Expr,
    Num,
    call,
    mul,
    number,
    sqrt,
)
from liouville_kernel.functions.families.constants import EULER_GAMMA
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.mellin_transforms import left_pole
from liouville_kernel.functions.families.shared import (
    MAX_ORDER,
    always,
    descends,
    gamma_tail,
    off_left_cut,
    side_of_left_cut,
)
from liouville_kernel.functions.families.trigonometric import at_multiple_of_pi
from liouville_kernel.functions.record import Function
from liouville_protocol.errors import DomainError, TooLargeError

_MAX_FACTORIAL = 10_000
_MAX_FACTORS = 100  # that a binomial coefficient or a beta function of a symbol is written out with


class GammaObstacle(Enum):
    POLE = "a pole of the gamma function"
    ON_CUT = "a limit on the branch cut of uppergamma"
    ORDER = "a limit of uppergamma of an order that may be a negative integer"


def _gamma_at_rational(values: Values, z: Expr) -> Expr | None:
    """By the recurrence and the reflection formula, from an argument up to 1/2."""
    if type(z) is not Num or abs(z.value) >= _MAX_FACTORIAL:
        return None
    whole = floor(z.value)
    part = z.value - whole
    if not part:
        if whole <= 0:
            raise values.undecided(GammaObstacle.POLE)
        return number(factorial(int(whole) - 1))
    scale = number(prod(part + k for k in range(whole)), prod(part + k for k in range(whole, 0)))
    if 2 * part > 1:
        return scale * PI / (at_multiple_of_pi("sin", number(part)) * call("gamma", number(1 - part)))
    return scale * (sqrt(PI) if 2 * part == 1 else call("gamma", number(part)))


def _gamma_at_pole(ex: Expander, u: Expr) -> Series | None:
    near = ex.around(ex.of(u))
    if near and (n := as_integer(near[0])) is not None and -MAX_ORDER <= n <= 0:
        return ex.of(call("gamma", u + 1) / u)
    return None


def _incomplete_at_half(values: Values, s: Expr, u: Expr) -> Expr | None:
    if s == HALF and values.is_real(u) and values.sign(u) > 0:
        return times(sqrt(PI), 1 - call("erf", values.simplify(sqrt(u))))
    return None


def _incomplete_of_lower_order(s: Expr, u: Expr) -> Expr | None:
    if not descends(s, u):
        return None
    lower = ZERO if s == ONE else (s - 1) * call("uppergamma", s - 1, u)
    return lower + u ** (s - 1) * call("exp", -u)


def _incomplete_series(ex: Expander, order: Expr, u: Expr) -> Series:
    s = ex.of(u)
    real = ex.is_real(s) and ex.values.is_real(order) and ex.sign(s) > 0
    near = ex.around(s)
    if near is None:
        return ex.real_if(real, ex.product(ex.of(u ** (order - 1)), gamma_tail(ex, order, u)))
    return ex.real_if(real, _incomplete_near(ex, order, u, *near))


def _incomplete_near(ex: Expander, order: Expr, u: Expr, c: Expr, h: Series) -> Series:
    values, n = ex.values, as_integer(order)
    if n is not None and -MAX_ORDER <= n < 0:
        return ex.of((call("uppergamma", order + 1, u) - u**order * call("exp", -u)) / order)
    if not values.is_zero(c):
        if side_of_left_cut(ex, c, u) < 0:
            raise values.undecided(GammaObstacle.ON_CUT)
        return ex.taylor("uppergamma", (order,), c, h)
    if n == 0:
        regular = ex.compose(lambda k: number((-1) ** (k + 1), k * factorial(k)) if k else -EULER_GAMMA.tree, h)
        return ex.sum(ex.of(-call("log", u)), regular)
    if n is None and values.has_parameters(order) and values.sign(order) < 0:
        raise values.undecided(GammaObstacle.ORDER)
    lower = ex.compose(lambda k: number((-1) ** (k + 1), factorial(k)) / (order + k), h)
    return ex.sum(ex.of(call("gamma", order)), ex.product(ex.of(u**order), lower))


def _is_pole(z: Expr) -> bool:
    """Of the gamma function."""
    return type(z) is Num and z.bottom == 1 and z.top <= 0


def _require_room(name: str, factors: int, bits_of_each: int) -> None:
    if factors * bits_of_each > MAX_NUMBER_BITS:
        raise TooLargeError(f"this value of {name} would need a product of more than {MAX_NUMBER_BITS} bits")


def _choose(name: str, n: Num, k: int) -> Any:
    """n*(n - 1)*...*(n - k + 1)/k!, for k >= 0."""
    if n.bottom == 1 and n.top >= 0:
        if k > n.top:
            return mpq(0)
        k = min(k, n.top - k)
    _require_room(name, k, (abs(n.top) + k * n.bottom).bit_length())
    if n.bottom == 1:
        return mpq(comb(n.top, k) if n.top >= 0 else (-1) ** k * comb(k - n.top - 1, k))
    return mpq(prod(n.top - j * n.bottom for j in range(k)), fac(k) * n.bottom**k)


def _factorial_at_integer(n: Expr) -> Expr | None:
    if (whole := as_integer(n)) is None:
        return None
    if whole < 0:
        raise DomainError("the factorial of a negative integer is undefined")
    _require_room("factorial", whole, whole.bit_length())
    return number(fac(whole))


def _binomial_at_numbers(n: Expr, k: Expr) -> Expr | None:
    """Where n is a negative integer, systems agree only for a natural k and for n < k < 0."""
    if type(n) is not Num or type(k) is not Num:
        return None
    if _is_pole(n + 1) and (k.bottom != 1 or k.top <= n.top):
        raise DomainError("binomial(n, k) is undefined for a negative integer n, unless k is a greater integer")
    whole = as_integer(k if k.bottom == 1 else n - k)
    return None if whole is None else ZERO if whole < 0 else number(_choose("binomial", n, whole))


def _binomial(n: Expr, k: Expr) -> Expr:
    for count in (as_integer(k), as_integer(minus(n, k))):
        if count is not None and count <= _MAX_FACTORS:
            return ZERO if count < 0 else mul(number(1, factorial(count)), *[n - j for j in range(count)])
    return call("gamma", n + 1) / (call("gamma", k + 1) * call("gamma", minus(n, k) + 1))


def _binomial_ball(n: Ball, k: Ball) -> Ball:
    if k.is_exact() and k.contains_integer() and k.real >= 0:
        return (n - k + 1).rising(k) * (k + 1).rgamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _binomial_slope_in_n(value: Ball, n: Ball, k: Ball) -> Ball:
    if k.is_exact() and k.contains_integer() and 0 <= k.real <= _MAX_FACTORS:
        return (n - k + 1).rising2(int(k.unique_fmpz()))[1] * (k + 1).rgamma()
    return value * ((n + 1).digamma() - (n - k + 1).digamma())


def _beta_at_numbers(a: Expr, b: Expr) -> Expr | None:
    if _is_pole(a) or _is_pole(b):
        raise DomainError("beta(a, b) is undefined where a or b is 0 or a negative integer")
    if type(a) is not Num or type(b) is not Num:
        return None
    for own, other in ((a, b), (b, a)):
        if own.bottom == 1:
            return number(1 / (own.top * _choose("beta", number(other.value + own.top - 1), own.top)))
    return ZERO if _is_pole(a + b) else None


def _beta(a: Expr, b: Expr) -> Expr:
    for own, other in ((a, b), (b, a)):
        if 0 < (count := as_integer(own) or 0) <= _MAX_FACTORS:
            return factorial(count - 1) / mul(*[other + j for j in range(count)])
    return ZERO if _is_pole(a + b) else call("gamma", a) * call("gamma", b) / call("gamma", a + b)


GAMMA = Function(
    "gamma",
    reserved=True,
    letter=True,
    latex=r"\Gamma",
    derivative=lambda u: call("gamma", u) * call("polygamma", ZERO, u),
    ball=ball.gamma,
    slope=lambda v, u: v * u.digamma(),
    undefined_at=(ZERO,),
    reduced=_gamma_at_rational,
    meromorphic=True,
    series=_gamma_at_pole,
    real=True,
    breaks=lambda u: call("sin", PI * u),
)
UPPER_GAMMA = Function(
    "uppergamma",
    arity=2,
    reserved=True,
    maxima="gamma_incomplete",
    mathematica="Gamma",
    latex=r"\Gamma",
    derivative=lambda s, u: -(u ** (s - 1)) * call("exp", -u),
    ball=lambda s, u: u.gamma_upper(s),
    slope=lambda v, s, u: -(u ** (s - 1)) * (-u).exp(),
    reduced=_incomplete_at_half,
    primitive=always,
    in_primitives=_incomplete_of_lower_order,
    off_cut=off_left_cut,
    series=_incomplete_series,
    real_where=lambda u: u,
    branch_points=(ZERO,),
    mellin=lambda s, a: call("gamma", s + a) * left_pole(s),
)
FACTORIAL = Function(
    "factorial",
    latex="#1!",
    ball=lambda n: (n + 1).gamma(),
    slope=lambda v, n: v * (n + 1).digamma(),
    at_numbers=_factorial_at_integer,
    definition=lambda n: call("gamma", n + 1),
    meromorphic=True,
    real=True,
)
BINOMIAL = Function(
    "binomial",
    arity=2,
    latex=r"\binom{#1}{#2}",
    aliases=("binom", "dbinom", "tbinom"),
    ball=_binomial_ball,
    slope=lambda v, n, k: v * ((n - k + 1).digamma() - (k + 1).digamma()),
    partials={0: (None, _binomial_slope_in_n)},
    at_numbers=_binomial_at_numbers,
    definition=_binomial,
    meromorphic=True,
    real=True,
)
BETA = Function(
    "beta",
    arity=2,
    letter=True,
    latex=r"\operatorname{B}",
    ball=lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    slope=lambda v, a, b: v * (b.digamma() - (a + b).digamma()),
    partials={0: (None, lambda v, a, b: v * (a.digamma() - (a + b).digamma()))},
    at_numbers=_beta_at_numbers,
    definition=_beta,
    meromorphic=True,
    real=True,
)
