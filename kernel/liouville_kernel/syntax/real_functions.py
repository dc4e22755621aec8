"""Functions of real arguments that trees hold through `Abs` and `sign`: real roots, maxima, minima and steps."""

from collections.abc import Sequence
from typing import Final

from liouville_kernel.expressions.tree import (
    HALF,
    OO,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    add,
    call,
    coefficient_of,
    mul,
    number,
    power,
    terms_of,
    walk,
)

REAL_ROOT: Final = "surd"


def is_odd(degree: Expr) -> bool:
    return type(degree) is Num and degree.bottom == 1 and degree.top % 2 == 1


def is_odd_root(exponent: Expr) -> bool:
    return type(exponent) is Num and exponent.bottom > 1 and exponent.bottom % 2 == 1


def holds(expr: Expr, constant: Expr) -> bool:
    return constant in walk(expr)


def real_root(radicand: Expr, degree: Expr) -> Expr:
    """The real root if the degree is odd, and else the principal one."""
    if type(degree) is not Num or degree.bottom != 1 or not degree.top:
        raise ValueError("the degree of a real root must be an integer other than 0")
    if holds(radicand, I):
        raise ValueError("a real root needs a real argument; write the principal root as a power, as in z^(1/3)")
    if degree.top < 0:
        return 1 / real_root(radicand, -degree)
    exponent = number(1, degree.top)
    if degree.top == 1 or not is_odd(degree) or is_never_negative(radicand):
        return power(radicand, exponent)
    if coefficient_of(radicand).top < 0:
        return -real_root(-radicand, degree)
    return call("sign", radicand) * power(call("Abs", radicand), exponent)


def is_never_negative(expr: Expr) -> bool:
    """Wherever all its parts are real."""
    if type(expr) is Num:
        return expr.top >= 0
    if type(expr) is Add or type(expr) is Mul:
        return all(map(is_never_negative, expr.args))
    if type(expr) is Pow:
        exponent = expr.exponent
        return (type(exponent) is Num and not is_odd(exponent)) or is_never_negative(expr.base)
    return expr.name in ("exp", "cosh", "sech", "Abs") if type(expr) is Call else expr == PI


def real_root_power(radicand: Expr, exponent: Expr) -> Expr:
    """r**k for the real root r of odd degree n, where the exponent is k/n."""
    assert type(exponent) is Num
    top, degree = exponent.top, exponent.bottom
    if top < 0:
        return 1 / real_root_power(radicand, -exponent)
    magnitude = call("Abs", radicand)
    if top % 2 == 0:
        return power(magnitude, exponent)
    if top == 1:
        return call("sign", radicand) * power(magnitude, exponent)
    if top < degree:
        return radicand / power(magnitude, 1 - exponent)
    return radicand * power(magnitude, exponent - 1)


def with_real_roots(factors: list[Expr]) -> list[Expr]:
    """For printing: each sign(u)**k * Abs(u)**(k/n) with n odd becomes the power k of a call `REAL_ROOT(u, n)`."""
    signs: dict[Expr, Expr] = {}
    for factor in factors:
        base = factor.base if type(factor) is Pow else factor
        if type(base) is Call and base.name == "sign":
            signs[factor] = base.args[0]
    if not signs:
        return factors
    folded: dict[Expr, Expr | None] = {}
    for factor in factors:
        if type(factor) is not Pow:
            continue
        base, exponent = factor.base, factor.exponent
        if type(base) is Call and base.name == "Abs" and type(exponent) is Num and exponent.bottom % 2:
            radicand, times, degree = base.args[0], number(exponent.top), number(exponent.bottom)
            sign = power(call("sign", radicand), times)
            if sign in signs and exponent.bottom > 1 and _reads_back(radicand):
                folded[sign], folded[factor] = None, power(Call(REAL_ROOT, (radicand, degree)), times)
    return [kept for factor in factors if (kept := folded.get(factor, factor)) is not None]


def _reads_back(radicand: Expr) -> bool:
    return not (is_never_negative(radicand) or coefficient_of(radicand).top < 0 or holds(radicand, I))


def extremum(name: str, args: Sequence[Expr]) -> Expr:
    """`Max` or `Min`. Each step writes its arguments twice, so they are paired in a balanced tree."""
    for arg in args:
        _require_real(name, arg)
    return _extremum(1 if name == "Max" else -1, list(args))


def _extremum(side: int, args: list[Expr]) -> Expr:
    if len(args) == 1:
        return args[0]
    first, second = _extremum(side, args[: len(args) // 2]), _extremum(side, args[len(args) // 2 :])
    left, right = (second, first) if type(first) is Num else (first, second)
    gap = add(left, *[-term for term in terms_of(right)])
    if type(gap) is Num:
        larger = (gap.top < 0) == (type(first) is Num)
        return first if larger == (side > 0) else second
    return mul(HALF, first + second + side * call("Abs", gap))


def heaviside(argument: Expr, at_zero: Expr = HALF) -> Expr:
    """The value at one point changes no integral, so it counts only where the argument is 0 itself."""
    _require_real("Heaviside", argument)
    if type(argument) is Num:
        return at_zero if argument == ZERO else number(int(argument.top > 0))
    return mul(HALF, 1 + call("sign", argument))


def _require_real(name: str, argument: Expr) -> None:
    if holds(argument, I) or holds(argument, OO):
        raise ValueError(f"{name} needs finite real arguments")
