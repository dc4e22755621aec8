"""An integral is linear in the integrand, and additive in the interval."""

from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.trees import constant_factor
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, Value, total
from liouville_kernel.expressions.tree import ZERO, Add

_MAX_TERMS = 6


def of_zero(problem: Problem) -> Outcome:
    return Value(ZERO) if problem.f == ZERO else NOT_MINE


def piece_by_piece(problem: Problem) -> Outcome:
    if len(problem.parts) == 1:
        return NOT_MINE
    return total(problem.search.reduce_to(f, piece, problem.depth - 1) for f, piece, _ in problem.parts)


def term_by_term(problem: Problem) -> Outcome:
    factor, rest = constant_factor(problem.f, problem.interval.line.variable)
    if type(rest) is not Add or len(rest.args) > _MAX_TERMS:
        return NOT_MINE
    return total(problem.search.reduce_to(term, problem.interval, problem.depth) for term in rest.args).scaled(factor)
