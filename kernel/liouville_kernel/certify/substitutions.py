"""Changes of variable that may bring an integrand into a form that the checker has a criterion for."""

from collections.abc import Iterator
from math import lcm
from typing import Final

from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    INVERSE,
    ONE,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    number,
    walk,
)

_INVERSES: Final = {"exp": "log", "log": "exp"} | {name: name[1:] for name in INVERSE}
_INVERSES.update({name[1:]: name for name in INVERSE})


def substitutions(integrand: Expr, x: str, u: Sym) -> Iterator[Expr]:
    """Values of x in terms of u, the likeliest first. Each makes some part of the integrand the variable."""
    nodes = sorted(dict.fromkeys(node for node in walk(integrand) if x in node.free), key=lambda node: node.size)
    seen: set[Expr] = {u}
    for inner, value in _candidates(nodes, x, u):
        found = solved(inner, value, x)
        if found is not None and found not in seen:
            seen.add(found)
            yield found


def _candidates(nodes: list[Expr], x: str, u: Sym) -> Iterator[tuple[Expr, Expr]]:
    calls = [node for node in nodes if type(node) is Call]
    powers = [node for node in nodes if type(node) is Pow and not _is_integer(node.exponent)]
    angles = [node.args[0] for node in calls if node.name in TRIGONOMETRIC]
    rapidities = [node.args[0] for node in calls if node.name in (*HYPERBOLIC, "exp")]
    yield from ((angle, 2 * call("atan", u)) for angle in angles)
    yield from ((rapidity, call("log", u)) for rapidity in rapidities)
    yield from ((node, u) for node in calls if node.name in (*INVERSE, "log"))
    for node in powers:
        if type(node.exponent) is Num:
            exponents = [other.exponent for other in powers if other.base == node.base]
            degree = lcm(*[exponent.bottom for exponent in exponents if type(exponent) is Num])
            yield from ((node.base, u**degree), (node.base, -(u**degree)))
        else:
            yield node, u
    yield from ((angle, call(name, u)) for angle in angles for name in ("atan", "asin", "acos"))
    yield from ((angle, 4 * call("atan", u)) for angle in angles)
    yield from ((rapidity, 2 * call("log", u)) for rapidity in rapidities)
    yield from ((argument, u) for argument in angles + rapidities)
    yield from ((node, u) for node in calls)
    for node in powers:
        yield from _on_conic(node.base, x, u)


def _on_conic(radicand: Expr, x: str, u: Sym) -> Iterator[tuple[Expr, Expr]]:
    """Rational values of x that make a + b*x**2 a square, up to a constant."""
    if type(radicand) is Add:
        a = add(*[term for term in radicand.args if x not in term.free])
        b = (radicand - a) / Sym(x) ** 2
        if x not in b.free and a != ZERO:
            yield Sym(x), (a / b) ** number(1, 2) * (u - 1 / u) / 2
            yield Sym(x), (-a / b) ** number(1, 2) * 2 * u / (1 + u**2)
            yield Sym(x), (-a / b) ** number(1, 2) * (u + 1 / u) / 2


def _is_integer(tree: Expr) -> bool:
    return type(tree) is Num and tree.bottom == 1


def solved(inner: Expr, value: Expr, x: str) -> Expr | None:
    """Some x at which inner = value, if x stands in it once, or in one ratio of linear functions."""
    while type(inner) is not Sym:
        varying = [arg for arg in inner.args if x in arg.free]
        fixed = [arg for arg in inner.args if x not in arg.free]
        if len(varying) > 1:
            return _solved_ratio(inner, value, x)
        if type(inner) is Add:
            value -= add(*fixed)
        elif type(inner) is Mul:
            value /= mul(*fixed)
        elif type(inner) is Pow:
            value = value ** (1 / inner.exponent) if x in inner.base.free else call("log", value) / call("log", *fixed)
        elif type(inner) is Call and inner.name in _INVERSES:
            value = call(_INVERSES[inner.name], value)
        else:
            return None
        inner = varying[0]
    return value


def _solved_ratio(ratio: Expr, value: Expr, x: str) -> Expr | None:
    below = [factor.base for factor in factors_of(ratio) if type(factor) is Pow and factor.exponent == -ONE]
    top, bottom = _linear(ratio * mul(*below), x), _linear(mul(*below), x)
    if top is None or bottom is None or top[1] - value * bottom[1] == ZERO:
        return None
    return (value * bottom[0] - top[0]) / (top[1] - value * bottom[1])


def _linear(tree: Expr, x: str) -> tuple[Expr, Expr] | None:
    """a and b, if it is a + b*x."""
    if x not in tree.free or type(tree) is Sym:
        return (ZERO, ONE) if x in tree.free else (tree, ZERO)
    parts = [part for arg in tree.args if (part := _linear(arg, x))]
    if len(parts) == len(tree.args) and type(tree) is Add:
        return add(*[a for a, _ in parts]), add(*[b for _, b in parts])
    varying = [part for part in parts if part[1] != ZERO]
    if len(parts) == len(tree.args) and type(tree) is Mul and len(varying) == 1:
        scale = mul(*[a for a, b in parts if b == ZERO])
        return scale * varying[0][0], scale * varying[0][1]
    return None
