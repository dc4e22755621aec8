"""Substituting a linear argument away, so that (a + b*x)**200 is never expanded."""

from typing import Final, NamedTuple

from liouville_kernel.expressions.tree import (
    ZERO,
    Expr,
    Mul,
    Sym,
    add,
    factors_of,
    mul,
    rebuild,
    substitute,
    terms_of,
)
from liouville_kernel.substitutions.on_trees.features import Features

_LARGE_POWER: Final = 24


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


def find_linear_argument(integrand: Expr, features: Features) -> LinearArgument | None:
    """Where the variable occurs only in one sum a + b*x, or a large power of such a sum occurs."""
    weights, variable = features.sums, features.variable
    if not weights or (features.bare and features.largest_exponent < _LARGE_POWER):
        return None
    argument = max(weights, key=weights.__getitem__)
    sole = len(weights) == 1 and not features.bare and weights[argument] > 0 and argument is not integrand
    if not (sole or weights[argument] > max(_LARGE_POWER, features.bare)):
        return None
    x = Sym(variable)
    (slope,) = filter(None, (_slope(term, x) for term in argument.args))
    original = (x - substitute(argument, {variable: ZERO})) / slope

    def replace(node: Expr) -> Expr:
        if variable not in node.free:
            return node
        if node == argument:
            return x
        return original if type(node) is Sym else rebuild(node, [replace(arg) for arg in node.args])

    return LinearArgument(replace(integrand) / slope, argument, slope, variable)
