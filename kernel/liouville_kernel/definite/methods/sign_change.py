"""A pole that need not be found: between two points at which a denominator has opposite signs."""

from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.intervals.pieces import critical_nodes
from liouville_kernel.definite.reasons import Divergent
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, Outcome
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import PI, Add, Call, Expr, factors_of, number, walk
from liouville_kernel.functions.table import is_generalised
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.verdict import Statement

SIGN_CHANGE = Criterion("sign change of a denominator", "the intermediate value theorem")
_MAX_QUARTERS = 5


def by_sign_change(problem: Problem) -> Outcome:
    """For a constant over entire functions, in which nothing can cancel a zero.

    The zeros of a trigonometric denominator with parameters are inverse functions of radicals, and ordering those takes
    dozens of conditions. Its values at multiples of pi/2 take two.
    """
    f, interval, line = problem.f, problem.interval, problem.interval.line
    constants, variable = line.constants, line.variable
    powers = [base_and_exponent(factor) for factor in factors_of(f) if variable in factor.free]
    if not constants.has_parameters(f) or any((as_integer(n) or 0) >= 0 for _, n in powers):
        return NOT_MINE
    sums = [g for g, _ in powers if type(g) is Add and constants.has_parameters(g) and _is_circular(g, variable)]
    if not sums or is_generalised(f) or any(critical_nodes(g, variable) for g, _ in powers):
        return NOT_MINE
    points = _quarters(interval)
    for g in sums:
        above, below = ([p for p in points if (way * line.near(g, p)).real > 0] for way in (1, -1))
        if SIGN_CHANGE.applies(bool(above and below) and interval.parts(g).is_real):
            fixed = [factor for factor in factors_of(f) if variable not in factor.free]
            signs = [constants.sign(line.at(g, point)) for point in (above[0], below[0])]
            if signs == [1, -1] and not any(map(constants.is_zero, fixed)):
                ends = sorted((above[0], below[0]), key=points.index)
                return Divergence(Statement.of(Divergent.SIGN_CHANGE, g, *ends))
    return NOT_MINE


def _is_circular(g: Expr, variable: str) -> bool:
    return any(type(node) is Call and node.name in ("sin", "cos") and variable in node.free for node in walk(g))


def _quarters(interval: Interval) -> list[Expr]:
    """The first multiples of pi/2 in the closed interval, if its limits are numbers."""
    line = interval.line
    if not interval.is_finite or any(map(line.constants.has_parameters, (interval.lower, interval.upper))):
        return []
    first = line.constants.ball(2 * interval.lower / PI).real.mid().floor().unique_fmpz()
    points = [number(int(first) + k, 2) * PI for k in range(_MAX_QUARTERS + 1)]
    return [p for p in points if line.compare(p, interval.lower) >= 0 and line.compare(p, interval.upper) <= 0]
