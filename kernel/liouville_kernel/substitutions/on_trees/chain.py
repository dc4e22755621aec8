"""Undoing the chain rule in a tall tower, whose flat polynomials would double in length with each level."""

from math import lcm
from typing import Final, NamedTuple

from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    INVERSE,
    TRIGONOMETRIC,
    ZERO,
    Call,
    Expr,
    I,
    Num,
    Pow,
    Sym,
    add,
    factors_of,
    fresh_symbol,
    is_negative,
    number,
    substitute,
    terms_of,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.substitutions.on_trees.features import Features
from liouville_kernel.substitutions.on_trees.power import Substitution, whole_exponent

_TALL: Final = 6
_SINGLE_VALUED: Final = ("exp", *TRIGONOMETRIC, *HYPERBOLIC)
_REAL: Final = ("atan", "acot", "asinh", *_SINGLE_VALUED)
_SMOOTH: Final = ("log", *_SINGLE_VALUED, *INVERSE)
# For u = tan(a) and its kin, an even power of a secant or cosine is that of constant + sign*u**2, or its reciprocal.
_SQUARES: Final = {
    "tan": ("sec", "cos", 1, 1),
    "cot": ("csc", "sin", 1, 1),
    "tanh": ("sech", "cosh", 1, -1),
    "coth": ("csch", "sinh", -1, 1),
}


class Chain(NamedTuple):
    substitution: Substitution
    real: bool  # whether its argument is real wherever the variable is
    divisors: list[Expr]  # the constant factors of the slopes that are left in a denominator


def find_chain(integrand: Expr, features: Features) -> Chain | None:
    """Substitute innermost functions while the variable then disappears.

    The kernel takes its variable to be real. So if the argument may be complex, what is left must have no branches.
    """
    if features.function_count < _TALL:
        return None
    variable = features.variable
    argument: Expr = Sym(variable)
    slopes: list[Expr] = []
    while step := _innermost_step(integrand, variable):
        slopes.append(differentiate(step.argument, variable))
        integrand, argument = step.integrand, substitute(step.argument, {variable: argument})
    real = all(map(_keeps_real, walk(argument)))
    if len(slopes) < _TALL or (not real and _has_branches(integrand, variable)):
        return None
    bases = [factor.base if type(factor) is Pow else factor for slope in slopes for factor in factors_of(slope)]
    poles = [node.base for node in walk(integrand) if type(node) is Pow and is_negative(node.exponent)]
    divisors = [pole for pole in poles if pole in bases and pole.free and variable not in pole.free]
    return Chain(Substitution(integrand, argument), real, divisors)


def _has_branches(expr: Expr, variable: str) -> bool:
    return any(
        _is_function(node, variable) and not (type(node) is Call and node.name in _SINGLE_VALUED) for node in walk(expr)
    )


def _keeps_real(node: Expr) -> bool:
    if type(node) is Pow:
        return whole_exponent(node) is not None
    return node.name in _REAL if type(node) is Call else node != I


def _is_function(node: Expr, variable: str) -> bool:
    if type(node) is Pow:
        return whole_exponent(node) is None and variable in node.free
    return type(node) is Call and variable in node.free


def _innermost_step(integrand: Expr, variable: str) -> Substitution | None:
    innermost = _innermost(integrand, variable)
    for node in innermost if len(innermost) < 4 else ():
        if type(node) is Pow and type(node.exponent) is Num:
            exponents = [other.args[1] for other in innermost if type(other) is Pow and other.base == node.base]
            node = node.base ** number(1, lcm(*[e.bottom for e in exponents if type(e) is Num]))
        elif not (type(node) is Call and node.name in _SMOOTH):
            continue
        if found := _in_terms_of(node, integrand, variable):
            return found
    return None


def _innermost(integrand: Expr, variable: str) -> list[Expr]:
    """The functions of the variable that hold no other."""
    found: list[Expr] = []
    holding: set[Expr] = set()

    def note(node: Expr) -> Expr:
        if any(arg in holding for arg in node.args):
            holding.add(node)
        elif _is_function(node, variable):
            holding.add(node)
            found.append(node)
        return node

    transform(integrand, note)
    return found


def _in_terms_of(argument: Expr, integrand: Expr, variable: str) -> Substitution | None:
    slope, u = differentiate(argument, variable), fresh_symbol("u", integrand.free)
    if slope == ZERO:
        return None
    divided = add(*[term / slope for term in terms_of(integrand)])
    rewritten = transform(divided, lambda node: _replaced(node, argument, u))
    if variable in rewritten.free:
        return None
    return Substitution(substitute(rewritten, {u.name: Sym(variable)}), argument)


def _replaced(node: Expr, argument: Expr, u: Sym) -> Expr:
    if node == argument:
        return u
    if type(node) is not Pow or type(node.exponent) is not Num:
        return node
    base, exponent = node.base, node.exponent
    if type(argument) is Pow and base == argument.base:
        whole = exponent / argument.exponent
        return u**whole if type(whole) is Num and whole.bottom == 1 else node
    if type(argument) is Call and argument.name in _SQUARES and type(base) is Call and base.args == argument.args:
        secant, cosine, constant, sign = _SQUARES[argument.name]
        if base.name in (secant, cosine) and exponent.bottom == 1 and exponent.top % 2 == 0:
            return (constant + sign * u**2) ** (exponent.top // (2 if base.name == secant else -2))
    return node
