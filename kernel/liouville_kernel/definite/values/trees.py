"""Small operations on trees that the parts of this package share."""

from collections.abc import Sequence
from math import gcd, lcm

from gmpy2 import mpq

from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    terms_of,
    walk,
)
from liouville_kernel.functions.table import record_of


def constant_factor(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The factors without the variable, and the others."""
    factors = factors_of(tree)
    return mul(*[f for f in factors if variable not in f.free]), mul(*[f for f in factors if variable in f.free])


def constant_term(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The terms without the variable, and the others."""
    terms = terms_of(tree)
    return add(*[t for t in terms if variable not in t.free]), add(*[t for t in terms if variable in t.free])


def as_linear(tree: Expr, variable: str) -> tuple[Expr, Expr] | None:
    """a and b, if the tree is a + b*variable."""
    if variable not in tree.free:
        return tree, ZERO
    if type(tree) is Sym:
        return ZERO, ONE
    if type(tree) is Mul:
        factor, rest = constant_factor(tree, variable)
        inner = None if type(rest) is Mul else as_linear(rest, variable)
        return inner and (times(factor, inner[0]), times(factor, inner[1]))
    if type(tree) is Add:
        parts = [part for term in tree.args if (part := as_linear(term, variable))]
        if len(parts) == len(tree.args):
            return add(*[a for a, _ in parts]), add(*[b for _, b in parts])
    return None


def base_and_exponent(tree: Expr) -> tuple[Expr, Expr]:
    return (tree.base, tree.exponent) if type(tree) is Pow else (tree, ONE)


def without_reciprocals(node: Expr) -> Expr:
    """1/sec(u) as cos(u), which has fewer singular points."""
    if type(node) is Pow and type(node.base) is Call and (as_integer(node.exponent) or 0) < 0:
        other = record_of(node.base).reciprocal
        return call(other, node.base.args[0]) ** -node.exponent if other else node
    return node


def parity(f: Expr, x: Sym) -> int:
    """1 if it is plainly even, -1 if it is plainly odd, and else 0."""
    if x.name not in f.free or f == x:
        return -1 if f == x else 1
    own = [parity(arg, x) for arg in f.args]
    if not all(own) or (type(f) is Add and len(set(own)) > 1):
        return 0
    if type(f) is Mul:
        return -1 if own.count(-1) % 2 else 1
    if type(f) is Add or -1 not in own:
        return own[0]
    if type(f) is Pow:
        return 0 if (n := as_integer(f.exponent)) is None else -1 if n % 2 else 1
    return record_of(f).parity if type(f) is Call and len(own) == 1 else 0


def is_rational(f: Expr, variable: str) -> bool:
    return not any(
        variable in node.free and (type(node) is Call or (type(node) is Pow and as_integer(node.exponent) is None))
        for node in walk(f)
    )


def multiplied_out(f: Expr, max_power: int, max_terms: int) -> Expr:
    """With all its products and low powers of sums expanded. Raises `UndecidedError` past so many terms."""
    if type(f) is Pow and type(f.base) is Add and 1 < (n := as_integer(f.exponent) or 0) <= max_power:
        f = Mul((f.base,) * n)
    if type(f) is not Mul:
        return add(*[multiplied_out(term, max_power, max_terms) for term in f.args]) if type(f) is Add else f
    terms: tuple[Expr, ...] = (ONE,)
    for factor in f.args:
        terms = terms_of(add(*[a * b for b in terms_of(multiplied_out(factor, max_power, max_terms)) for a in terms]))
        if len(terms) > max_terms:
            raise UndecidedError(Obstacle.NO_METHOD)
    return add(*terms)


def rational_gcd(values: Sequence[mpq]) -> mpq:
    """The greatest number of which all are whole multiples."""
    return mpq(gcd(*[int(v.numerator) for v in values]), lcm(*[int(v.denominator) for v in values]))
