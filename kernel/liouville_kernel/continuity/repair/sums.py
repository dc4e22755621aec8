"""Sums of jumps: of polynomials times exponentials, over an arithmetic progression."""

from functools import reduce
from math import comb, factorial

from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, minus, times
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
    number,
    substitute,
    terms_of,
)

MAX_DEGREE = 20


def degree_in(tree: Expr, name: str) -> int | None:
    """A bound on it, for a polynomial."""
    if name not in tree.free or not tree.args:
        return int(name in tree.free)
    degrees = [degree for arg in tree.args if (degree := degree_in(arg, name)) is not None]
    if len(degrees) < len(tree.args):
        return None
    if type(tree) is Pow:
        n = as_integer(tree.exponent) or 0
        return n * degrees[0] if n > 0 else None
    return max(degrees) if type(tree) is Add else sum(degrees) if type(tree) is Mul else None


def partial_sums(term: Expr, k: Sym, ratio: int, constants: Constants) -> Expr:
    """S with S(k) - S(k - 1) = ratio**k * term, for a ratio of 1 or -1."""
    by_rate: dict[Expr, Expr] = {}
    for summand in terms_of(expanded(term, k.name)):
        rate, rest = _split_off_rate(summand, k.name)
        by_rate[rate] = by_rate.get(rate, ZERO) + rest
    parts = []
    for rate, polynomial in by_rate.items():
        if (degree := degree_in(polynomial, k.name)) is None or degree > MAX_DEGREE:
            raise UndecidedError(Obstacle.NOT_WRITABLE)
        if rate == ZERO and ratio == 1:
            parts.append(constants.simplify(_of_polynomial(polynomial, k, degree)))
        else:
            q = ratio * call("exp", rate)
            factor = constants.simplify(_of_geometric(polynomial, k, degree, q))
            parts.append(factor * number(ratio) ** k * call("exp", rate * k))
    return add(*parts)


def expanded(tree: Expr, name: str) -> Expr:
    """With the products that hold the name multiplied out."""
    if name not in tree.free:
        return tree
    if type(tree) is Add:
        return add(*[expanded(term, name) for term in tree.args])
    return reduce(times, [expanded(factor, name) for factor in tree.args]) if type(tree) is Mul else tree


def _split_off_rate(term: Expr, name: str) -> tuple[Expr, Expr]:
    """r and p, with term = p * exp(r*k)."""
    rate: Expr = ZERO
    rest = []
    for factor in factors_of(term):
        base, exponent = base_and_exponent(factor)
        if type(base) is Call and base.name == "exp" and as_integer(exponent) is not None:
            logarithm = times(exponent, base.args[0])
        else:
            logarithm = exponent * call("log", base) if name not in base.free and name in exponent.free else ZERO
        if name in logarithm.free and (linear := as_linear(logarithm, name)):
            rate += linear[1]
            rest.append(call("exp", linear[0]))
        else:
            rest.append(factor)
    return rate, mul(*rest)


def _difference(values: list[Expr]) -> Expr:
    """The highest difference of a sequence."""
    n = len(values) - 1
    return add(*[times(number((-1) ** (n - i) * comb(n, i)), value) for i, value in enumerate(values)])


def _of_polynomial(p: Expr, k: Sym, degree: int) -> Expr:
    """Newton's series, which vanishes at 0."""
    values = [substitute(p, {k.name: number(j + 1)}) for j in range(degree + 1)]
    binomials = [mul(*[k - i for i in range(j + 1)]) / factorial(j + 1) for j in range(degree + 1)]
    return add(*[_difference(values[: j + 1]) * binomial for j, binomial in enumerate(binomials)])


def _of_geometric(p: Expr, k: Sym, degree: int, q: Expr) -> Expr:
    """The factor of q**k. With the backward difference d it is q/(q - 1 + d) applied to p, a finite series in d."""
    values = [substitute(p, {k.name: k - (degree - j)}) for j in range(degree + 1)]
    less = minus(q, ONE)
    return add(*[(-1) ** j * q * _difference(values[degree - j :]) / less ** (j + 1) for j in range(degree + 1)])
