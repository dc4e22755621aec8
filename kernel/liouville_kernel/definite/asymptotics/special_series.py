"""Series of the special functions at their singular points and at infinity (DLMF, chapters 6, 7, 8 and 25)."""

from math import factorial

from liouville_kernel.definite.asymptotics.expander import Expander
from liouville_kernel.definite.asymptotics.series import REAL, Series
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import EULER_GAMMA
from liouville_kernel.definite.values.evaluator import OFF_CUT
from liouville_kernel.definite.values.special_values import inversion_polynomial, tidy, value_at, zeta
from liouville_kernel.definite.values.trees import as_integer, times
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Call,
    Expr,
    I,
    add,
    call,
    number,
    sqrt,
)

_ENTIRE = ("erf", "erfi", "Si", "Shi", "fresnels", "fresnelc")
_LOGARITHMIC = ("Ei", "Ci", "Chi")
_MAX_ORDER = 40


def expand(ex: Expander, node: Call, s: Series) -> Series:
    """`s` is the series of the last argument."""
    name, u = node.name, node.args[-1]
    fixed = tuple(tidy(ex.constants, arg) for arg in node.args[:-1])
    near = ex.around(s)
    if near is None and not ex.is_unbounded(s):
        raise UndecidedError(Obstacle.FUNCTION_OF_OSCILLATION, name)
    if name in _ENTIRE:
        found = ex.taylor(name, (), *near) if near else _entire_at_infinity(ex, name, u)
        return found._replace(axis=REAL if s.axis == REAL else None)
    if name in _LOGARITHMIC:
        found = _logarithmic(ex, name, u, *near) if near else _logarithmic_at_infinity(ex, name, u)
        return found._replace(axis=REAL if s.axis == REAL and (name == "Ei" or ex.sign(s) > 0) else None)
    if name == "expint":
        return ex.of(u ** (fixed[0] - 1) * call("uppergamma", 1 - fixed[0], u))
    if name == "uppergamma":
        real = s.axis == REAL and ex.constants.is_real(fixed[0]) and ex.sign(s) > 0
        return _incomplete_gamma(ex, fixed[0], u, near)._replace(axis=REAL if real else None)
    if name == "polylog" and (n := as_integer(fixed[0])) is not None and 0 < n <= _MAX_ORDER:
        return _polylogarithm(ex, n, u, near)
    if near and name == "gamma" and (n := as_integer(near[0])) is not None and -_MAX_ORDER <= n <= 0:
        return ex.of(call(name, u + 1) / u)
    if near and not ex.constants.has_parameters(node) and _is_regular(ex, name, fixed, near[0]):
        return ex.compose(lambda k: value_at(ex.constants, name, *fixed, near[0]), near[1], 1)
    raise UndecidedError(Obstacle.LIMIT, name)


def _is_regular(ex: Expander, name: str, fixed: tuple[Expr, ...], c: Expr) -> bool:
    analytic = name == "gamma" or (name in OFF_CUT and OFF_CUT[name](ex.constants.ball(c)))
    return analytic and bool(ex.constants.ball(Call(name, (*fixed, c))).is_finite())


def _direction(ex: Expander, u: Expr) -> tuple[int, int]:
    """The signs of the real and the imaginary part of the first term of an unbounded u."""
    first = ex.factored(ex.of(u))[0]
    if first.phase is not ex.scales.one:
        raise UndecidedError(Obstacle.LIMIT_ALONG_SPIRAL)
    real, imaginary = ex.constants.parts(first.coefficient)
    return ex.constants.sign(real), ex.constants.sign(imaginary)


def _gamma_tail(ex: Expander, order: Expr, u: Expr) -> Series:
    """The asymptotic series of uppergamma(order, u) / u**(order - 1)."""
    falling: list[Expr] = [ONE]
    for k in range(1, ex.length):
        falling.append(times(falling[-1], order - k))
    return ex.product(ex.of(call("exp", -u)), ex.compose(falling.__getitem__, ex.of(1 / u)))


def _ei_tail(ex: Expander, u: Expr, weight: Expr) -> Series:
    """The asymptotic series exp(u)/u * (1 + 1/u + ...), times `weight`."""
    return ex.product(ex.of(weight / u), _gamma_tail(ex, ZERO, -u))


def _entire_at_infinity(ex: Expander, name: str, u: Expr) -> Series:
    if name in ("erfi", "Shi"):
        return ex.of(-I * call("erf" if name == "erfi" else "Si", I * u))
    if name.startswith("fresnel"):
        unit = I if name == "fresnelc" else -I
        rising, falling = (call("erf", (1 + way) * sqrt(PI) * u / 2) for way in (I, -I))
        return ex.of((1 - unit) * (rising + unit * falling) / 4)
    # On the imaginary axis the constant is lost in the error of the growing part.
    limit = number(_direction(ex, u)[0])
    if name == "erf":
        return ex.sum(ex.constant(limit), ex.product(ex.of(-1 / (u * sqrt(PI))), _gamma_tail(ex, number(1, 2), u**2)))
    return ex.sum(ex.constant(limit * PI / 2), _ei_tail(ex, I * u, -I / 2), _ei_tail(ex, -I * u, I / 2))


def _logarithmic_at_infinity(ex: Expander, name: str, u: Expr) -> Series:
    real, imaginary = _direction(ex, u)
    side = imaginary or (ex.side(ex.of(u)) if real < 0 else 0)
    if name == "Ei":
        return ex.sum(ex.constant(side * PI * I), _ei_tail(ex, u, ONE))
    half = number(1, 2)
    if name == "Chi":
        return ex.sum(ex.constant(side * PI * I / 2), _ei_tail(ex, u, half), _ei_tail(ex, -u, half))
    constant = (side or 1) * PI * I if real < 0 else ZERO
    return ex.sum(ex.constant(constant), _ei_tail(ex, I * u, half), _ei_tail(ex, -I * u, half))


def _side_of_cut(ex: Expander, c: Expr, u: Expr) -> int:
    """Where c lies on the negative real axis, the side from which u comes to it; else 0."""
    parts = ex.constants.parts(c)
    return ex.side(ex.of(u)) if parts.is_real and ex.constants.sign(parts.real) < 0 else 0


def _logarithmic(ex: Expander, name: str, u: Expr, c: Expr, h: Series) -> Series:
    if not ex.constants.is_zero(c):
        side = _side_of_cut(ex, c, u)  # on its cut, Ei is the mean of its two sides; the others take the upper
        jump = side if name == "Ei" else -2 * (side < 0)
        return ex.sum(ex.taylor(name, (), c, h), ex.constant(jump * PI * I))

    def coefficient(k: int) -> Expr:
        if not k:
            return EULER_GAMMA
        sign = 1 if name == "Ei" else 0 if k % 2 else (-1) ** (k // 2) if name == "Ci" else 1
        return number(sign, k * factorial(k))

    logarithm = call("log", u)
    if name == "Ei":
        real = ex.of(u).axis == REAL
        logarithm = call("log", ex.sign(ex.of(u)) * u) if real else (logarithm - call("log", 1 / u)) / 2
    return ex.sum(ex.of(logarithm), ex.compose(coefficient, h))


def _incomplete_gamma(ex: Expander, order: Expr, u: Expr, near: tuple[Expr, Series] | None) -> Series:
    if near is None:
        return ex.product(ex.of(u ** (order - 1)), _gamma_tail(ex, order, u))
    c, h = near
    n = as_integer(order)
    if n is not None and -_MAX_ORDER <= n < 0:
        return ex.of((call("uppergamma", order + 1, u) - u**order * call("exp", -u)) / order)
    if not ex.constants.is_zero(c):
        if _side_of_cut(ex, c, u) < 0:
            raise UndecidedError(Obstacle.LIMIT_ON_CUT_OF, "uppergamma")
        return ex.taylor("uppergamma", (order,), c, h)
    if n == 0:
        regular = ex.compose(lambda k: number((-1) ** (k + 1), k * factorial(k)) if k else -EULER_GAMMA, h)
        return ex.sum(ex.of(-call("log", u)), regular)
    if n is None and ex.constants.has_parameters(order) and ex.constants.sign(order) < 0:
        raise UndecidedError(Obstacle.ORDER_OF_UPPERGAMMA)
    lower = ex.compose(lambda k: number((-1) ** (k + 1), factorial(k)) / (order + k), h)
    return ex.sum(ex.of(call("gamma", order)), ex.product(ex.of(u**order), lower))


def _polylogarithm(ex: Expander, n: int, u: Expr, near: tuple[Expr, Series] | None) -> Series:
    constants, order = ex.constants, number(n)
    if n == 1:
        return ex.of(-call("log", 1 - u))
    if near is None or (constants.is_real(near[0]) and constants.compare(constants.parts(near[0]).real, ONE) > 0):
        return ex.of(inversion_polynomial(n, call("log", -u)) - (-1) ** n * call("polylog", order, 1 / u))
    c, h = near
    if constants.enclosure(c).is_zero():
        return ex.compose(lambda k: number(1, k**n) if k else ZERO, h, ex.length + 1)
    if not constants.is_zero(c - 1):
        return ex.taylor("polylog", (order,), c, h)
    mu = call("log", u)
    harmonic = add(*[number(1, k) for k in range(1, n)])
    regular = ex.compose(lambda k: (harmonic if k == n - 1 else zeta(n - k)) / factorial(k), ex.of(mu))
    return ex.sum(regular, ex.of(-(mu ** (n - 1)) * call("log", -mu) / factorial(n - 1)))
