"""Substituting u = x**k for a large k, so that 1 + x**2000 is never factored."""

from math import gcd
from typing import Final, NamedTuple

from liouville_kernel.expressions.tree import Add, Expr, Mul, Num, Pow, Sym, add, mul, rebuild
from liouville_kernel.substitutions.on_trees.features import Features

_LARGE_PERIOD: Final = 24


class Substitution(NamedTuple):
    """The integral of the original is that of `integrand`, with `argument` then put in place of the variable."""

    integrand: Expr
    argument: Expr


def find_power_argument(integrand: Expr, features: Features) -> Substitution | None:
    """Where x times the integrand is a function of x**k. Every node is x**weight times such a function."""
    if features.largest_exponent < _LARGE_PERIOD - 1:
        return None
    variable = features.variable
    weights: dict[int, int] = {}
    period = 0

    def weigh(node: Expr) -> int:
        nonlocal period
        if variable not in node.free or 0 < period < _LARGE_PERIOD:
            return 0
        inner = [weigh(arg) for arg in node.args]
        if type(node) is Add:
            weight, period = inner[0], gcd(period, *[other - inner[0] for other in inner])
        elif type(node) is Pow and (exponent := whole_exponent(node)) is not None:
            weight = inner[0] * exponent
        elif type(node) in (Mul, Sym):
            weight = sum(inner) if inner else 1
        else:
            weight, period = 0, gcd(period, *inner)
        weights[id(node)] = weight
        return weight

    total = weigh(integrand) + 1
    if not period or (period := gcd(period, total)) < _LARGE_PERIOD:
        return None
    u = Sym(variable)

    def deflate(node: Expr, wanted: int | None = None) -> Expr:
        """node/x**wanted; by default, without its own weight."""
        weight = weights.get(id(node), 0)
        if wanted is not None:
            return deflate(node) * u ** ((weight - wanted) // period)
        if variable not in node.free:
            return node
        if type(node) is Add:
            return add(*[deflate(term, weight) for term in node.args])
        if type(node) is Pow and whole_exponent(node) is not None:
            return deflate(node.base) ** node.exponent
        if type(node) in (Mul, Sym):
            return mul(*map(deflate, node.args))
        return rebuild(node, [deflate(arg, 0) for arg in node.args])

    return Substitution(deflate(integrand, -1) / (u * period), u**period)


def whole_exponent(node: Pow) -> int | None:
    exponent = node.exponent
    return exponent.top if type(exponent) is Num and exponent.bottom == 1 else None
