"""Glasser's master theorem, for integrals over the whole line that converge."""

from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.trees import as_linear, base_and_exponent, constant_factor
from liouville_kernel.definite.verdict import NOT_MINE, Outcome
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    OO,
    ZERO,
    Add,
    Expr,
    add,
    rebuild,
    walk,
)


def by_glasser(problem: Problem) -> Outcome:
    outer = _outer_function(problem.f, problem.interval)
    if outer is None:
        return NOT_MINE
    found = problem.search.reduce_to(outer, problem.interval, problem.depth - 1)
    return found.after("substitution", "by Glasser's theorem, the integral is that of {}", outer)


def _outer_function(f: Expr, interval: Interval) -> Expr | None:
    """g/|k|, where f = g(k*x + c - the sum of k*a/(x - b)) with a > 0: over the line both have the same integral."""
    line = interval.line
    if (interval.lower, interval.upper) != (MINUS_OO, OO):
        return None
    for u in dict.fromkeys(node for node in walk(f) if type(node) is Add):
        slope = _glasser_slope(u, interval)
        outer = slope and _replaced(f, u, line.x)
        if slope and outer:
            return outer / (slope * line.constants.sign(slope))
    return None


def _glasser_slope(u: Expr, interval: Interval) -> Expr | None:
    variable, constants = interval.line.variable, interval.line.constants
    line_part = as_linear(add(*[term for term in u.args if as_linear(term, variable)]), variable)
    poles = [constant_factor(term, variable) for term in u.args if not as_linear(term, variable)]
    if not poles or not line_part or line_part[1] == ZERO or not all(map(constants.is_real, line_part)):
        return None
    for weight, fraction in poles:
        base, exponent = base_and_exponent(fraction)
        below = as_linear(base, variable) if exponent == MINUS_ONE else None
        if below is None or not all(map(constants.is_real, (weight, *below))):
            return None
        if constants.sign(weight * below[1] * line_part[1]) >= 0:
            return None
    return line_part[1]


def _replaced(tree: Expr, u: Expr, x: Expr) -> Expr | None:
    """The tree with x in place of u; None if x occurs elsewhere too."""
    if tree == u or tree.free.isdisjoint(x.free):
        return x if tree == u else tree
    args = [new for arg in tree.args if (new := _replaced(arg, u, x))]
    return rebuild(tree, args) if args and len(args) == len(tree.args) else None
