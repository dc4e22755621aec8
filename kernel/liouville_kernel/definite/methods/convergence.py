"""Whether an integral exists, from the integrand alone. docs/definite.md lists the hypotheses of each proof."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from liouville_kernel.definite.asymptotics.germs import Germ
from liouville_kernel.definite.asymptotics.limits import End, is_infinite
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.intervals.zeros import MAX_POINTS
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.reasons import Divergent
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, Outcome, UndecidedError
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.verdict import Statement

LOWER_BOUND = Criterion("lower bound at an end", "comparison with 1/t, for values in one half-plane")
_WIDTHS = (2, 16)
_NEAR = 30  # halvings of the distance to an end


class _Proved(NamedTuple):
    divergence: Divergence | None
    convergence: bool


def by_comparison(problem: Problem) -> Outcome:
    """It gives no value. Where it proves convergence, it records that for the methods that follow."""
    proof, problem.convergent = _at_the_ends(problem.parts)
    if problem.convergent:
        problem.search.options.on_stage("closed form")
    return proof or NOT_MINE


def by_subinterval(problem: Problem) -> Outcome:
    """One pole is enough, where the singular points cannot all be listed. Without one, the search ends here."""
    f, interval, search = problem.f, problem.interval, problem.search
    try:
        search.parts(f, interval)
    except UndecidedError:
        if proof := _at_the_ends([Part(f, interval)]).divergence:
            return proof
        for lower, upper in _subintervals(interval):
            with suppress(UndecidedError):
                if proof := _at_the_ends(search.parts(f, Interval(interval.line, lower, upper))).divergence:
                    return proof
        raise
    return NOT_MINE


def _subintervals(interval: Interval) -> list[tuple[Expr, Expr]]:
    lower, upper = interval.lower, interval.upper
    if interval.is_finite:
        short, margin = (minus(upper, lower) / count for count in (MAX_POINTS, 8))
        return [(lower, lower + short), (lower + margin, upper - margin)]
    start = interval.centre
    found = [(start - width, start) if is_infinite(lower) else (start, start + width) for width in _WIDTHS]
    return found if is_infinite(lower) == is_infinite(upper) else [*found, (start - 1, start + 1)]


def _at_the_ends(parts: Sequence[Part]) -> _Proved:
    known = True
    for f, piece, _ in parts:
        for end in piece.ends:
            local = end.integrand(f, piece.line.variable)
            try:
                diverges = not piece.line.limits.converges(local)
            except UndecidedError:
                known = False
                diverges = not piece.has_parameters and LOWER_BOUND.applies(_germ(piece, end).diverges(local))
            if diverges:
                return _Proved(Divergence(Statement.of(Divergent.NOT_INTEGRABLE, end.point)), False)
    return _Proved(None, known)


def sign_of_infinity(parts: Sequence[Part]) -> int:
    """+1 or -1 if the integral is real, and at each end either converges or tends to that infinity; else 0."""
    if not all(piece.parts(f).is_real for f, piece, _ in parts):
        return 0
    signs = {_sign_at(f, piece, end) for f, piece, _ in parts for end in piece.ends} - {0}
    return signs.pop() if len(signs) == 1 else 0


def _sign_at(f: Expr, piece: Interval, end: End) -> int:
    """0 where the integral converges."""
    local = end.integrand(f, piece.line.variable)
    try:
        return piece.line.limits.sign_of_infinity(local)
    except UndecidedError:
        if piece.has_parameters:
            raise
        germ = _germ(piece, end)
        if germ.diverges(local) and not (size := germ.bound(local).ball.real).contains(0):
            return 1 if size > 0 else -1
        if (tail := germ.integral(local)) is not None and tail.is_finite():
            return 0
        raise


def _germ(piece: Interval, end: End) -> Germ:
    return Germ(piece.line.limits, piece.first_step(end) + _NEAR, BITS, analytic=False)
