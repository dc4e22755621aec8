"""Small polynomials in the parameters, as trees."""

from functools import reduce

from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import Add, Expr, Mul, Num, Pow, Sym, add, terms_of

_MAX_EXPONENT = 4


def is_polynomial(tree: Expr) -> bool:
    if type(tree) is Pow:
        return (as_integer(tree.exponent) or 0) > 0 and is_polynomial(tree.base)
    return type(tree) in (Num, Sym, Add, Mul) and all(map(is_polynomial, tree.args))


def multiplied_out(tree: Expr) -> Expr:
    """As far as its sums are short and its powers low."""
    if type(tree) is Add:
        return add(*map(multiplied_out, tree.args))
    if type(tree) is Pow and type(tree.base) is Add and 0 < (n := as_integer(tree.exponent) or 0) <= _MAX_EXPONENT:
        return reduce(times, [multiplied_out(tree.base)] * n)
    return reduce(times, map(multiplied_out, tree.args)) if type(tree) is Mul else tree


def as_quadratic(tree: Expr, name: str) -> tuple[Expr, Expr, Expr] | None:
    """Its coefficients, from the constant term up."""
    terms = terms_of(multiplied_out(tree))
    shares = [[share for term in terms if name not in (share := term / Sym(name) ** k).free] for k in range(3)]
    return (add(*shares[0]), add(*shares[1]), add(*shares[2])) if sum(map(len, shares)) == len(terms) else None
