"""Cauchy's principal value. The two sides of each singular point, and the two ends of the line, are added first."""

from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise

from liouville_kernel.definite.asymptotics.limits import End, is_infinite
from liouville_kernel.definite.integrands.nodes import Piece, is_call
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.convergence import by_comparison
from liouville_kernel.definite.methods.residues import around_positive_axis
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, NotMine, Outcome, UndecidedError, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import ONE, PRINCIPAL_VALUE, ZERO, Expr, substitute


def by_principal_value(problem: Problem) -> Outcome:
    if not is_call(problem.f, PRINCIPAL_VALUE):
        return NOT_MINE
    f, interval, search = problem.f.args[0], problem.interval, problem.search
    line, parts = interval.line, search.parts(f, interval)
    poles = [
        right.lower
        for (g, left, _), (h, right, _) in pairwise(parts)
        if not (_converges(g, left.ends[1], line) and _converges(h, right.ends[0], line))
    ]
    tails = [(parts[0].integrand, interval.ends[0]), (parts[-1].integrand, interval.ends[1])]
    at_infinity = all(is_infinite(end.point) for _, end in tails) and not all(_converges(*t, line) for t in tails)
    pieces = _folded(f, interval, poles, at_infinity)
    folded = [part for piece in pieces for part in search.parts(*piece)]
    search.set_parts(problem.f, interval, folded)
    found: Outcome = NOT_MINE
    for g, piece in pieces:  # before any work on the pieces that converge
        if isinstance(found := by_comparison(Problem(search, g, piece, 0)), Divergence):
            break
    if poles and not isinstance(found, Divergence) and all(_converges(g, end, line) for g, end in tails):
        with suppress(UndecidedError):
            found = around_positive_axis(f, interval, folded)
    if isinstance(found, NotMine):
        found = total(search.reduce_to(g, piece, problem.depth) for g, piece in pieces)
    for pole in reversed(poles):
        found = found.after("limits", "the two sides of {} are added, for the principal value", pole)
    return found


def _converges(f: Expr, end: End, line: Line) -> bool:
    return line.limits.converges(end.integrand(f, line.variable))


def _folded(f: Expr, interval: Interval, poles: list[Expr], at_infinity: bool) -> list[Piece]:
    """Ordinary integrals whose sum is the principal value."""
    line, order = interval.line, cmp_to_key(interval.line.compare)

    def mirrored(centre: Expr) -> Expr:
        return f + substitute(f, {line.variable: minus(2 * centre, line.x)})

    pieces: list[Piece] = []
    lower, upper = interval.lower, interval.upper
    if at_infinity:
        reach = 1 + max([ZERO, *poles, *[-pole for pole in poles]], key=order) if poles else ZERO
        pieces.append((mirrored(ZERO), Interval(line, reach, upper)))
        lower, upper = -reach, reach
    start, marks = lower, [lower, *poles, upper]
    for before, pole, after in zip(marks, marks[1:], marks[2:], strict=False):
        gaps = [minus(b, a) / 2 for a, b in ((before, pole), (pole, after)) if not (is_infinite(a) or is_infinite(b))]
        radius = min(gaps, key=order, default=ONE)
        pieces.append((f, Interval(line, start, line.constants.simplify(minus(pole, radius)))))
        start = line.constants.simplify(pole + radius)
        pieces.append((mirrored(pole), Interval(line, pole, start)))
    pieces.append((f, Interval(line, start, upper)))
    return [(g, piece) for g, piece in pieces if line.compare(piece.lower, piece.upper)]
