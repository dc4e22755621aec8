"""Formulas in SymPy's syntax as Python's own, with values in floats, in mpmath or in fractions."""

import cmath
import math
import operator
import re
from fractions import Fraction
from functools import cache

from mpmath import fp, mp

_ELEMENTARY = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_INVERSE = ("asin", "acos", "atan", "asinh", "acosh", "atanh", "acot", "acoth", "asec", "acsc", "asech", "acsch")
_OTHERS = ("cot", "sec", "csc", "coth", "sech", "csch", "sign", "floor", "re", "im", "erf", "erfc", "erfi", "li")
_SPECIAL = ("gamma", "loggamma", "beta", "binomial", "factorial", "zeta", "expint", "polylog", "hyper", "appellf1")
_CYLINDER = ("besselj", "bessely", "besseli", "besselk", "airyai", "airybi", "fresnels", "fresnelc")
_RENAMED = {
    **{name: name.lower() for name in ("Ei", "Si", "Ci", "Shi", "Chi", "Catalan")},
    **{"elliptic_k": "ellipk", "elliptic_e": "ellipe", "elliptic_f": "ellipf", "elliptic_pi": "ellippi"},
    **{"uppergamma": "gammainc", "polygamma": "psi", "ceiling": "ceil", "atan2": "atan2", "EulerGamma": "euler"},
    **{"pi": "pi", "E": "e", "I": "j", "oo": "inf"},
}
_STEPS = {
    **{"Abs": abs, "Max": max, "Min": min, "Eq": operator.eq, "Ne": operator.ne},
    "Heaviside": lambda u: (u > 0) + (u == 0) / 2,
    "Piecewise": lambda *branches: next(value for value, holds in branches if holds),
}
_BUILTINS = {"__builtins__": {"abs": abs, "range": range}}
NO_VALUE = (ArithmeticError, ValueError, TypeError)


def _functions(context):
    names = {name: name for name in (*_ELEMENTARY, *_INVERSE, *_OTHERS, *_SPECIAL, *_CYLINDER)} | _RENAMED
    return {name: getattr(context, own) for name, own in names.items() if hasattr(context, own)} | _STEPS


def _integrable(lower, upper, powers, growth):
    """For a product of powers of x - point, which grows as x**growth."""
    low, high = sorted((lower, upper))
    real = [(point.real, exponent) for point, exponent in powers if not point.imag]
    orders = [sum(e for other, e in real if abs(other - point) < 1e-9) for point, _ in real]
    inside = [order for (point, _), order in zip(real, orders, strict=True) if low - 1e-9 < point < high + 1e-9]
    return low == high or (all(order > -1 for order in inside) and (high < math.inf or growth < -1))


FLOATS = _functions(fp) | {"number": float}
PRECISE = _functions(mp) | {"number": mp.mpf}
FRACTIONS = {"number": Fraction, "sqrt": cmath.sqrt, "pi": math.pi, "oo": math.inf, "integrable": _integrable}


@cache
def _code(text, exact):
    """A file of problems or a peer supplies the text, so it may hold no attribute and no string."""
    if not re.fullmatch(r"[\w\s+\-*/()<>=!,:\[\]]*", text):
        raise ValueError(f"{text!r} is no formula")
    return compile(re.sub(r"(?<![\w.])(\d+)\b", r"number(\1)", text) if exact else text, "formula", "eval")


def evaluate(text, numbers, point):
    """`point` holds fractions, and `numbers` is one of the three kinds above."""
    convert = numbers["number"]
    values = {name: convert(value.numerator) / value.denominator for name, value in point.items()}
    return eval(_code(text, numbers is not FLOATS and "range" not in text), _BUILTINS | numbers | values)


def function(text, numbers, point):
    return evaluate(f"lambda x: {text}", numbers, point)
