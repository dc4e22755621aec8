"""Rough bounds on a real tree, for all values of its symbols: 2 - cos(x) and 1 + a**2*x**2 have no zero."""

import math
from collections.abc import Mapping
from typing import Final

from liouville_kernel.expressions.tree import PI, Add, Call, Expr, Mul, Num, Pow, Sym

Range = tuple[float, float]

_TINY: Final = 1e-300  # stands for an open end at 0
_HUGE: Final = 1e300
_LONGEST_NUMBER: Final = 2**60
_ANY: Range = (-_HUGE, _HUGE)  # mypyc cannot read a `Final` pair of floats
_POSITIVE: Range = (_TINY, _HUGE)
_RANGES: Final[dict[str, Range]] = {
    "sin": (-1.0, 1.0),
    "cos": (-1.0, 1.0),
    "tanh": (-1.0, 1.0),
    "sign": (-1.0, 1.0),
    "exp": _POSITIVE,
    "cosh": (1.0, _HUGE),
    "sech": (_TINY, 1.0),
    "Abs": (0.0, _HUGE),
}


def bounds(tree: Expr, variable: str, signs: Mapping[str, int]) -> Range:
    """Where the tree and its parts are real. Parameters are generic, so none is 0."""
    if type(tree) is Num:
        if abs(tree.top) > _LONGEST_NUMBER or tree.bottom > _LONGEST_NUMBER:
            return _of_sign(1 if tree.top > 0 else -1)
        return tree.top / tree.bottom, tree.top / tree.bottom
    if type(tree) is Sym:
        return _of_sign(signs.get(tree.name, 0))
    if type(tree) is Add:
        low = high = 0.0
        for term in tree.args:
            a, b = bounds(term, variable, signs)
            low, high = _sum(low, a), _sum(high, b)
        return low, high
    if type(tree) is Mul:
        low = high = 1.0
        for factor in tree.args:
            a, b = bounds(factor, variable, signs)
            p, q, r, s = _product(low, a), _product(low, b), _product(high, a), _product(high, b)
            low, high = min(min(p, q), min(r, s)), max(max(p, q), max(r, s))
        return low, high
    if type(tree) is Pow:
        return _of_power(tree, variable, signs)
    if type(tree) is Call:
        if tree.name == "log" and bounds(tree.args[0], variable, signs)[0] >= 1:
            return 0.0, _HUGE
        return _RANGES.get(tree.name, _ANY)
    return (math.pi, math.pi) if tree == PI else _ANY


def _of_sign(sign: int) -> Range:
    return _POSITIVE if sign > 0 else (-_HUGE, -_TINY) if sign < 0 else _ANY


def _sum(a: float, b: float) -> float:
    if abs(a) >= _HUGE or abs(b) >= _HUGE:
        return a if abs(a) >= _HUGE else b
    return 0.0 if abs(a + b) < 1e-12 * abs(a) else a + b


def _product(a: float, b: float) -> float:
    if a == 0 or b == 0:
        return 0.0
    size = _HUGE if max(abs(a), abs(b)) >= _HUGE else _TINY if min(abs(a), abs(b)) <= _TINY else abs(a * b)
    size = min(max(size, _TINY), _HUGE)
    return size if (a > 0) == (b > 0) else -size


def _of_power(tree: Pow, variable: str, signs: Mapping[str, int]) -> Range:
    low, high = bounds(tree.base, variable, signs)
    exponent, least = tree.exponent, 0.0 if variable in tree.base.free else _TINY
    if type(exponent) is not Num or abs(exponent.top) > _LONGEST_NUMBER or exponent.bottom > _LONGEST_NUMBER:
        return _POSITIVE if low > 0 else _ANY
    n = exponent.top / exponent.bottom
    if exponent.bottom == 1 and exponent.top % 2 and low < 0:
        return (-_power(-low, n), _power(high, n) if high > 0 else -_power(-high, n)) if n > 0 else _ANY
    near, far = max(max(low, least), -high if exponent.bottom == 1 else 0.0), max(abs(low), abs(high))
    return (_power(near, n), _power(far, n)) if n > 0 else (_power(far, n), _power(near, n))


def _power(size: float, n: float) -> float:
    if size <= _TINY or size >= _HUGE:
        return size if n > 0 else _HUGE if size <= _TINY else _TINY
    logarithm = n * math.log(size)
    return _HUGE if logarithm > 690 else _TINY if logarithm < -690 else math.pow(size, n)
