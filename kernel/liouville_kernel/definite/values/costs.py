"""Keeping the fields of constants small. What is given a name here only misses a simplification."""

from collections.abc import Iterator, Sequence
from enum import Enum
from math import lcm, prod
from typing import Any, NamedTuple

from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    INVERSE,
    PI,
    TRIGONOMETRIC,
    Call,
    Const,
    Expr,
    I,
    Num,
    Pow,
    Sym,
    call,
    rebuild,
    split_coefficient,
    sqrt,
    terms_of,
    walk,
)
from liouville_kernel.functions.table import ELEMENTARY

_MAX_INDEX, _MAX_EXPONENT = 60, 100


class _Allowance(NamedTuple):
    cosines: Sequence[int]  # denominators of multiples of pi
    degree: int  # of the polynomials that relate the exponentials of multiples of one number
    size: int  # of a denominator or a radicand
    tangents: bool = True  # for angles with symbols; 1 + cos(a) has a zero that its form in tan(a/2) hides


class Effort(Enum):
    SIGNS = _Allowance((1, 2, 3, 4, 6), 24, 40, tangents=False)
    LOW = _Allowance((1, 2, 3, 4, 6), 24, 40)
    MEDIUM = _Allowance(range(31), 24, 40)
    HIGH = _Allowance(range(61), 200, 400)


def masked(trees: Sequence[Expr], effort: Effort) -> tuple[list[Expr], dict[str, Expr]]:
    """The trees with symbols for their costly values, and what those stand for."""
    allowed: _Allowance = effort.value
    multiples: dict[tuple[bool, Expr], set[Any]] = {}
    for node in {node for tree in trees for node in walk(tree)}:
        for share, key in _angles(node):
            multiples.setdefault(key, set()).add(abs(share))
    degrees = {
        key: max(own) * lcm(*[int(s.denominator) for s in own]) if len(own) > 1 else 1 for key, own in multiples.items()
    }
    # A root is factored over the field of these cosines, so the degrees multiply.
    turns = {int(share.denominator) for share in multiples.get((True, PI), ())}.intersection(allowed.cosines)
    max_index = max(2, _MAX_INDEX // lcm(*turns.difference(Effort.LOW.value.cosines)))
    names: dict[Expr, Sym] = {}

    def is_costly(node: Expr) -> bool:
        if type(node) is Pow and type(node.exponent) is Num:
            value = node.exponent.value
            large = (value < 0 or value.denominator > 1) and node.base.size > allowed.size
            return bool(large or value.denominator > max_index or abs(value) > _MAX_EXPONENT)
        if type(node) is Call and node.name not in ELEMENTARY:
            return True
        if type(node) is Call and node.name in TRIGONOMETRIC and node.free and not allowed.tangents:
            return True
        return any(_is_costly_angle(share, key[1], degrees[key], allowed) for share, key in _angles(node))

    def visit(node: Expr) -> Expr:
        if not node.args:
            return node
        if type(node) is Pow and type(node.exponent) is Num and abs(node.exponent.value) > _MAX_EXPONENT:
            if type(node.base) is Call and node.base.name == "cot":
                return 1 / visit(call("tan", *node.base.args) ** node.exponent)
            if node.exponent.value < 0:
                return 1 / visit(1 / node)
        if is_costly(node):
            return names.setdefault(node, Sym(f"value {len(names)}"))
        return rebuild(node, [visit(arg) for arg in node.args])

    return [visit(tree) for tree in trees], {symbol.name: tree for tree, symbol in names.items()}


def _angles(node: Expr) -> list[tuple[Any, tuple[bool, Expr]]]:
    """The terms of the argument of an exponential or a sine: a rational, whether it is circular, and the rest."""
    if type(node) is not Call or (node.name != "exp" and node.name not in TRIGONOMETRIC + HYPERBOLIC):
        return []
    terms = map(split_coefficient, terms_of(node.args[0]))
    return [(share, (node.name in TRIGONOMETRIC, rest)) for share, rest in terms]


def _is_costly_angle(share: Any, rest: Expr, degree: int, allowed: _Allowance) -> bool:
    if rest in (PI, PI * I):
        return share.denominator not in allowed.cosines
    if any(type(inner) is Call and inner.name in INVERSE for inner in walk(rest)):
        return bool(share.denominator > 2 or abs(share) > allowed.degree)
    return degree > allowed.degree


def is_cheap_at_a_point(tree: Expr) -> bool:
    """A field with a base point factors over its nested radicals, which is quick only for a few small ones."""
    indices: dict[Expr, int] = {}
    for node in set(walk(tree)):
        if type(node) is Pow and type(node.exponent) is Num and node.exponent.value.denominator > 1:
            indices[node.base] = lcm(indices.get(node.base, 1), node.exponent.bottom)
        elif type(node) is Call and node.name in INVERSE and "tan" not in node.name and "cot" not in node.name:
            indices[1 - node.args[0] ** 2] = 2
        for base, index in _hidden_radicals(node):
            indices[base] = lcm(indices.get(base, 1), index)
    nested = [base for base in indices if any(_is_algebraic(inner) for inner in walk(base))]
    if not nested:
        return True
    plain = not any(
        type(inner) is Call or (type(inner) is Const and inner != I) for base in nested for inner in walk(base)
    )
    imaginary = any(I in walk(part) for part in (tree, *nested))
    degree = prod(indices.values()) * (2 if imaginary else 1)
    if not tree.free:
        return plain and degree <= 16
    return len(tree.free) == 1 and degree <= (8 if plain else 4 * (not imaginary))


def _hidden_radicals(node: Expr) -> Iterator[tuple[Expr, int]]:
    """Radicands and indices: cos(atan(u)/2) needs the square root of exp(I*atan(u)) = (1 + I*u)/sqrt(1 + u**2).

    The other inverse functions need radicals of the same shape.
    """
    for share, (circular, rest) in _angles(node):
        for inner in walk(rest) if share.denominator > 1 else ():
            if type(inner) is Call and inner.name in INVERSE:
                u = inner.args[0]
                square = 1 + u**2 if inner.name in ("atan", "acot") else 1 - u**2
                yield square, 2
                yield (1 + (I * u if circular else u)) / sqrt(square), int(share.denominator)


def _is_algebraic(node: Expr) -> bool:
    return node == I or (type(node) is Pow and type(node.exponent) is Num and node.exponent.value.denominator > 1)
