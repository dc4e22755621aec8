"""Differentiation of trees, rule by rule, with no simplification."""

from collections.abc import Callable
from typing import Final

from liouville_kernel.expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    add,
    call,
    mul,
    power,
    sqrt,
)
from liouville_protocol.errors import InvalidParamsError

OF_RECIPROCAL: Final = {
    "acot": "atan",
    "asec": "acos",
    "acsc": "asin",
    "acoth": "atanh",
    "asech": "acosh",
    "acsch": "asinh",
}

# The derivative in the argument that may vary: the first for the elliptic integrals, else the last.
_RULES: Final[dict[str, Callable[..., Expr]]] = {
    "exp": lambda u: call("exp", u),
    "log": lambda u: 1 / u,
    "sin": lambda u: call("cos", u),
    "cos": lambda u: -call("sin", u),
    "tan": lambda u: call("sec", u) ** 2,
    "cot": lambda u: -(call("csc", u) ** 2),
    "sec": lambda u: call("sec", u) * call("tan", u),
    "csc": lambda u: -call("csc", u) * call("cot", u),
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: call("sech", u) ** 2,
    "coth": lambda u: -(call("csch", u) ** 2),
    "sech": lambda u: -call("sech", u) * call("tanh", u),
    "csch": lambda u: -call("csch", u) * call("coth", u),
    "asin": lambda u: 1 / sqrt(1 - u**2),
    "acos": lambda u: -1 / sqrt(1 - u**2),
    "atan": lambda u: 1 / (1 + u**2),
    "acot": lambda u: -1 / (1 + u**2),
    "asinh": lambda u: 1 / sqrt(1 + u**2),
    "acosh": lambda u: 1 / (sqrt(u - 1) * sqrt(u + 1)),
    "atanh": lambda u: 1 / (1 - u**2),
    "acoth": lambda u: 1 / (1 - u**2),
    "Abs": lambda u: call("sign", u),
    "sign": lambda u: ZERO,
    "floor": lambda u: ZERO,
    "Ei": lambda u: call("exp", u) / u,
    "li": lambda u: 1 / call("log", u),
    "Si": lambda u: call("sin", u) / u,
    "Ci": lambda u: call("cos", u) / u,
    "Shi": lambda u: call("sinh", u) / u,
    "Chi": lambda u: call("cosh", u) / u,
    "erf": lambda u: 2 * call("exp", -(u**2)) / sqrt(PI),
    "erfc": lambda u: -2 * call("exp", -(u**2)) / sqrt(PI),
    "erfi": lambda u: 2 * call("exp", u**2) / sqrt(PI),
    "fresnels": lambda u: call("sin", mul(HALF, PI, u**2)),
    "fresnelc": lambda u: call("cos", mul(HALF, PI, u**2)),
    "LambertW": lambda u: call("LambertW", u) / (u * (1 + call("LambertW", u))),
    "uppergamma": lambda s, u: -(u ** (s - 1)) * call("exp", -u),
    "expint": lambda s, u: -call("exp", -u) / u if s == ONE else -call("expint", s - 1, u),
    "polylog": lambda s, u: _lower_polylog(s - 1, u) / u,
    "elliptic_f": lambda u, m: 1 / sqrt(1 - m * call("sin", u) ** 2),
    "elliptic_e": lambda u, m: sqrt(1 - m * call("sin", u) ** 2),
    "hyper": lambda a, b, c, u: a * b / c * call("hyper", a + 1, b + 1, c + 1, u),
}


class NoDerivativeError(InvalidParamsError):
    """The derivative cannot be written with the functions that trees know."""


def _lower_polylog(order: Expr, u: Expr) -> Expr:
    if order == ONE:
        return -call("log", 1 - u)
    return u / (1 - u) if order == ZERO else call("polylog", order, u)


def differentiate(expr: Expr, variable: str) -> Expr:
    if variable not in expr.free:
        return ZERO
    if type(expr) is Sym:
        return ONE
    if type(expr) is Add:
        return add(*[differentiate(term, variable) for term in expr.args])
    if type(expr) is Mul:
        args = expr.args
        return add(*[mul(*args[:k], differentiate(arg, variable), *args[k + 1 :]) for k, arg in enumerate(args)])
    if type(expr) is Pow:
        base, exponent = expr.args
        slope = exponent * power(base, exponent - 1) * differentiate(base, variable)
        if variable in exponent.free:
            return slope + expr * call("log", base) * differentiate(exponent, variable)
        return slope
    assert type(expr) is Call
    return _differentiate_call(expr, variable)


def _differentiate_call(expr: Call, variable: str) -> Expr:
    name, args = expr.name, expr.args
    varying = 0 if name.startswith("elliptic") else len(args) - 1
    if any(variable in arg.free for position, arg in enumerate(args) if position != varying):
        raise NoDerivativeError(f"{name} is differentiated in argument {varying + 1} only")
    if name == "RootSum":
        return call(name, *args[:2], differentiate(args[2], variable))
    if name in _RULES:
        return _RULES[name](*args) * differentiate(args[varying], variable)
    if name in OF_RECIPROCAL:
        return differentiate(call(OF_RECIPROCAL[name], 1 / args[0]), variable)
    raise NoDerivativeError(f"the derivative of {name} needs a function that the kernel does not know")
