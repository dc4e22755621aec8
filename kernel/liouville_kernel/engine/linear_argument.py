"""Substituting a linear argument away, so that (a + b*x)**200 is never expanded."""

from typing import NamedTuple

from liouville_kernel.syntax.tree import (
    HYPERBOLIC,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    factors_of,
    mul,
    rebuild,
    substitute,
    terms_of,
    walk,
)

_LARGE_POWER = 24
_EXPONENTIALS = ("exp", *TRIGONOMETRIC, *HYPERBOLIC)


class LinearArgument(NamedTuple):
    """The integral of the original is that of `integrand`, with `argument` then put in place of the variable."""

    integrand: Expr
    argument: Expr
    slope: Expr
    variable: str

    def restore(self, tree: Expr) -> Expr:
        return substitute(tree, {self.variable: self.argument})

    def restore_antiderivative(self, tree: Expr) -> Expr:
        x = Sym(self.variable)
        return add(*[term * self.slope if _slope(term, x) else self.restore(term) for term in terms_of(tree)])


def _slope(term: Expr, x: Sym) -> Expr | None:
    """c if the term is c*x."""
    if term == x:
        return mul()
    if type(term) is not Mul or x not in term.args:
        return None
    c = mul(*[factor for factor in factors_of(term) if factor != x])
    return None if x.name in c.free else c


def find_linear_argument(integrand: Expr, variable: str) -> LinearArgument | None:
    """Where the variable occurs only in one sum a + b*x, or a large power of such a sum occurs."""
    x = Sym(variable)
    weights: dict[Expr, int] = {}  # for each linear sum, its largest exponent; 0 if it is only an angle or exponent
    bare = 0

    def survey(node: Expr, parent: Expr | None) -> None:
        nonlocal bare
        weight = 1
        if type(parent) is Pow and type(parent.exponent) is Num:
            weight = abs(int(parent.exponent.value)) + 1
        elif (type(parent) is Call and parent.name in _EXPONENTIALS) or (
            type(parent) is Pow and node is parent.exponent
        ):
            weight = 0
        if type(node) is Sym:
            bare = max(bare, weight, 1)
        elif type(node) is Add and len(node.args) < 4 and _linear_slope(node, x):
            weights[node] = max(weights.get(node, 0), weight)
        else:
            for arg in node.args:
                if variable in arg.free:
                    survey(arg, node)

    survey(integrand, None)
    if not weights:
        return None
    argument = max(weights, key=weights.__getitem__)
    sole = len(weights) == 1 and not bare and weights[argument] > 0 and argument is not integrand
    if not (sole or weights[argument] > max(_LARGE_POWER, bare)):
        return None
    slope = _linear_slope(argument, x)
    assert slope is not None
    original = (x - substitute(argument, {variable: ZERO})) / slope

    def replace(node: Expr) -> Expr:
        if variable not in node.free:
            return node
        if node == argument:
            return x
        return original if type(node) is Sym else rebuild(node, [replace(arg) for arg in node.args])

    return LinearArgument(replace(integrand) / slope, argument, slope, variable)


def _linear_slope(node: Expr, x: Sym) -> Expr | None:
    """b if the sum is a + b*x and surely real, with b a product of numbers and parameters, and so not secretly zero."""
    varying = [term for term in node.args if x.name in term.free]
    slope = _slope(varying[0], x) if len(varying) == 1 else None
    if slope is None or any(factor.args for factor in factors_of(slope)):
        return None
    return slope if all(map(_keeps_real, walk(node))) else None


def _keeps_real(node: Expr) -> bool:
    if type(node) is Pow:
        return type(node.exponent) is Num and node.exponent.value.denominator == 1
    return type(node) is not Call and node != I
