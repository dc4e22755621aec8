"""Products and powers, by the laws that hold wherever every part of a formula is real."""

from collections.abc import Callable, Mapping
from math import comb, prod

from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    ONE,
    Add,
    Call,
    E,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    power,
    rebuild,
    terms_of,
)

_MOST_TERMS = 64


def as_power(tree: Expr) -> tuple[Expr, Expr]:
    """The base and the exponent, where exp(u) is a power of e."""
    return (E, tree.args[0]) if type(tree) is Call and tree.name == "exp" else base_and_exponent(tree)


def is_root(tree: Expr) -> bool:
    return type(tree) is Pow and type(tree.exponent) is Num and tree.exponent.bottom > 1


def nodes_with(tree: Expr, variable: str) -> list[Expr]:
    """The distinct nodes that hold the variable, parents first."""
    found: dict[Expr, None] = {}
    stack = [tree]
    while stack:
        node = stack.pop()
        if variable in node.free and node not in found:
            found[node] = None
            stack += node.args[::-1]
    return list(found)


def rewritten(tree: Expr, rule: Callable[[Expr], Expr | None]) -> Expr:
    """Parents first: a node for which `rule` has a value is not entered."""
    found = rule(tree)
    if found is not None:
        return found
    if not tree.args:
        return tree
    args = [rewritten(arg, rule) for arg in tree.args]
    return tree if tuple(args) == tree.args else rebuild(tree, args)


def replaced(tree: Expr, values: Mapping[Expr, Expr]) -> Expr:
    return rewritten(tree, values.get)


def merged(tree: Expr) -> Expr:
    """With one exponential in each product, no power of a root, and exp and log cancelled."""
    if not tree.args:
        return tree
    args = [merged(arg) if arg.args else arg for arg in tree.args]
    node = tree if tuple(args) == tree.args else rebuild(tree, args)
    if type(node) is Mul:
        exponentials = [factor for factor in node.args if type(factor) is Call and factor.name == "exp"]
        if len(exponentials) > 1:
            others = [factor for factor in node.args if factor not in exponentials]
            return mul(*others, _exponential(add(*[factor.args[0] for factor in exponentials])))
    elif type(node) is Pow:
        base, exponent = as_power(node.base)
        if base is E:
            return _exponential(times(exponent, node.exponent))
        if as_integer(exponent) is None:
            return power(base, times(exponent, node.exponent))
    elif type(node) is Call:
        if node.name == "exp":
            return _exponential(node.args[0])
        if node.name == "log" and is_call(node.args[0], "exp"):
            return node.args[0].args[0]
    return node


def _exponential(exponent: Expr) -> Expr:
    powers, rest = [], []
    for term in terms_of(exponent):
        *scale, last = factors_of(term)
        if is_call(last, "log") and not any(factor.free for factor in scale):
            powers.append(power(last.args[0], mul(*scale)))
        else:
            rest.append(term)
    return mul(*powers, call("exp", add(*rest))) if powers else call("exp", exponent)


def distributed(tree: Expr, variable: str, scale: Expr = ONE) -> list[Expr]:
    """The terms of scale*tree, with constant factors multiplied into sums."""
    if type(tree) is Add:
        return [term for arg in tree.args for term in distributed(arg, variable, scale)]
    if type(tree) is Mul:
        varying = [factor for factor in tree.args if variable in factor.free]
        if len(varying) == 1 and type(varying[0]) is Add:
            return distributed(varying[0], variable, scale * constant_factor(tree, variable)[0])
    return [tree if scale is ONE else scale * tree]


def multiplied_out(tree: Expr, variable: str) -> Expr:
    """Sums in denominators and in functions stay as they are, and so does a product that would be long."""
    if variable not in tree.free:
        return tree
    if type(tree) is Add:
        return add(*[multiplied_out(term, variable) for term in tree.args])
    sums: list[tuple[tuple[Expr, ...], int]] = []
    for factor in factors_of(tree):
        base, exponent = base_and_exponent(factor)
        n = as_integer(exponent)
        if type(base) is Add and variable in base.free and n is not None and 0 < n <= _MOST_TERMS:
            sums.append((terms_of(multiplied_out(base, variable)), n))
        else:
            sums.append(((factor,), 1))
    if prod(comb(len(terms) + n - 1, n) for terms, n in sums) > 4 * _MOST_TERMS:
        return tree
    total: Expr = ONE
    for terms, n in sums:
        for _ in range(n):
            total = add(*[left * right for left in terms_of(total) for right in terms])
    return merged(total) if len(terms_of(total)) <= _MOST_TERMS else tree


def degree_of(tree: Expr, variable: str) -> int | None:
    """As it is written; None unless the tree is a polynomial."""
    if variable not in tree.free:
        return 0
    if type(tree) is Sym:
        return 1
    if type(tree) is Pow:
        n = as_integer(tree.exponent)
        inner = degree_of(tree.base, variable) if n is not None and n > 0 else None
        return None if n is None or inner is None else n * inner
    if type(tree) is Call:
        return None
    degrees = []
    for arg in tree.args:
        if (own := degree_of(arg, variable)) is None:
            return None
        degrees.append(own)
    return max(degrees) if type(tree) is Add else sum(degrees)


def is_rational(tree: Expr, variable: str) -> bool:
    if variable not in tree.free or type(tree) is Sym:
        return True
    if type(tree) is Pow:
        return as_integer(tree.exponent) is not None and is_rational(tree.base, variable)
    return type(tree) is not Call and all(is_rational(arg, variable) for arg in tree.args)


def coefficients_of(tree: Expr, variable: str, degree: int) -> list[Expr] | None:
    """Lowest first, if the tree is a polynomial of exactly this degree."""
    if degree_of(tree, variable) != degree:
        return None
    shares: list[list[Expr]] = [[] for _ in range(degree + 1)]
    for term in terms_of(multiplied_out(tree, variable)):
        scale, rest = constant_factor(term, variable)
        base, exponent = base_and_exponent(rest)
        if rest != ONE and type(base) is not Sym:
            return None
        shares[0 if rest == ONE else as_integer(exponent) or 0].append(scale)
    found = [add(*each) for each in shares]
    return found if found[-1] != add() else None


def partition(tree: Expr, belongs: Callable[[Expr], bool]) -> tuple[Expr, Expr]:
    """The product of the factors that belong, and that of the others."""
    own: list[Expr] = []
    others: list[Expr] = []
    for factor in factors_of(tree):
        (own if belongs(factor) else others).append(factor)
    return mul(*own), mul(*others)
