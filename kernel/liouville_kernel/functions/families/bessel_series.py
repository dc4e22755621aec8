"""Bessel functions of a real order, as a positive argument tends to 0, to a number or to infinity."""

from math import factorial

from liouville_kernel.expressions.expanded import as_integer, minus, times
from liouville_kernel.expressions.tree import ONE, PI, ZERO, Expr, I, add, call, mul, number, sqrt
from liouville_kernel.functions.families.constants import EULER_GAMMA
from liouville_kernel.functions.families.interfaces import Expander, Series
from liouville_kernel.functions.families.shared import MAX_ORDER


def bessel_series(kind: str, ex: Expander, n: Expr, u: Expr) -> Series | None:
    values, s, whole = ex.values, ex.of(u), as_integer(n)
    if not (ex.is_real(s) and values.is_real(n)) or abs(whole or 0) > MAX_ORDER:
        return None
    name = f"bessel{kind}"
    if whole is not None and whole < 0:
        return ex.of((-1 if kind in "jy" and whole % 2 else 1) * call(name, -n, u))
    if ex.sign(s) < 0:
        return None if whole is None or kind in "yk" else ex.of((-1) ** whole * call(name, n, -u))
    near = ex.around(s)
    if near is None:
        found = _at_infinity(kind, ex, n, u)
    elif not values.is_zero(near[0]):
        found = ex.taylor(name, (n,), *near)
    elif kind in "ji":
        found = _first_kind(kind, ex, n, u)
    else:
        found = _second_kind(kind, ex, n, u) if whole is None else _of_whole_order(kind, ex, whole, u)
    return None if found is None else ex.real_if(True, found)


def _at_infinity(kind: str, ex: Expander, n: Expr, u: Expr) -> Series:
    """Hankel's expansions (DLMF 10.17 and 10.40)."""

    def coefficient(k: int) -> Expr:
        return mul(*[(4 * n**2 - (2 * j - 1) ** 2) / (8 * j) for j in range(1, k + 1)])

    def term(factor: Expr, exponent: Expr, ratio: Expr) -> Series:
        first = factor * call("exp", exponent) / (sqrt(2 * PI) * sqrt(u))
        return ex.product(ex.of(first), ex.compose(coefficient, ex.of(ratio / u)))

    if kind in "ik":
        return term(PI, -u, ONE) if kind == "k" else term(ONE, u, -ONE)
    angle = u - PI * n / 2 - PI * number(1 if kind == "j" else 3, 4)
    return ex.sum(term(ONE, I * angle, I), term(ONE, -I * angle, -I))


def _square(kind: str, u: Expr) -> Expr:
    return u**2 / (4 if kind in "ik" else -4)


def _first_kind(kind: str, ex: Expander, n: Expr, u: Expr) -> Series | None:
    """DLMF 10.2.2 and 10.25.2. At a negative integer order the first terms vanish."""
    values = ex.values
    if values.sign(n + 1) <= 0 and values.is_zero(call("sin", PI * n)):
        return None

    def coefficient(k: int) -> Expr:
        return 1 / (factorial(k) * values.at("gamma", n + k + 1))

    return ex.product(ex.of((u / 2) ** n), ex.compose(coefficient, ex.of(_square(kind, u))))


def _second_kind(kind: str, ex: Expander, n: Expr, u: Expr) -> Series | None:
    """DLMF 10.2.3 and 10.27.4. An order with parameters may be an integer, so only a bound is given for it."""
    values, turn = ex.values, times(PI, n)
    if values.has_parameters(n):
        sign = values.sign(n)
        return ex.product(ex.of(u ** times(number(-sign), n)), ex.bounded()) if sign else None
    if values.is_zero(call("sin", turn)):
        return None
    own, other = (call("besselj" if kind == "y" else "besseli", order, u) for order in (n, minus(ZERO, n)))
    return ex.of((own * call("cos", turn) - other if kind == "y" else PI * (other - own) / 2) / call("sin", turn))


def _of_whole_order(kind: str, ex: Expander, n: int, u: Expr) -> Series:
    """DLMF 10.8.1 and 10.31.1."""

    def coefficient(k: int) -> Expr:
        harmonic = add(*[number(1, j) for last in (k, n + k) for j in range(1, last + 1)])
        return times(harmonic - 2 * EULER_GAMMA.tree, number(1, factorial(k) * factorial(n + k)))

    square, turn = _square(kind, u), (-1) ** n if kind == "k" else 1
    pole = add(*[number(factorial(n - k - 1), factorial(k)) * (-square) ** k * (u / 2) ** -n for k in range(n)])
    logarithmic = -2 * turn * call("log", u / 2) * call("besseli" if kind == "k" else "besselj", number(n), u)
    regular = ex.product(ex.of(turn * (u / 2) ** n), ex.compose(coefficient, ex.of(square)))
    return ex.scaled(ex.sum(ex.of(pole + logarithmic), regular), number(1, 2) if kind == "k" else -1 / PI)
