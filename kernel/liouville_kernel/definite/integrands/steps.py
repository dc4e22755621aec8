"""Steps that switch off a part of the integrand, or depend on the parameters alone."""

from liouville_kernel.definite.integrands.nodes import Piece, is_call, outermost, over_pieces, replaced
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.intervals.pieces import pieces_of, resolved
from liouville_kernel.definite.intervals.zeros import MAX_POINTS
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.search import Problem
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.definite.verdict import NOT_MINE, Outcome, UndecidedError
from liouville_kernel.expressions.expanded import expanded
from liouville_kernel.expressions.tree import ZERO, Add, Expr, Pow, factors_of, number, transform, walk
from liouville_kernel.syntax.real_functions import is_odd_root

STEPS = ("sign", "Abs")


def switches(f: Expr) -> list[Expr]:
    """The signs and their powers, but for those that make a real root with a power of `Abs`."""
    factors = factors_of(f)
    rooted = [base.args[0] for base, n in map(base_and_exponent, factors) if is_call(base, "Abs") and is_odd_root(n)]
    bases = [(factor, base_and_exponent(factor)[0]) for factor in factors]
    own = [factor for factor, base in bases if is_call(base, "sign") and base.args[0] not in rooted]
    below = [arg for factor, base in bases for arg in (base.args if is_call(base, "sign") else factor.args)]
    return list(dict.fromkeys([*own, *[each for arg in below for each in switches(arg)]]))


def tested_for_zero(f: Expr) -> list[Expr]:
    """The signs whose powers occur, as in a condition of `Piecewise`. A field would take such a square for 1."""
    return list(dict.fromkeys(node.base for node in switches(f) if type(node) is Pow))


def by_conditions_on_parameters(problem: Problem) -> Outcome:
    line = problem.interval.line
    if fixed := [node for node in tested_for_zero(problem.f) if line.variable not in node.free]:
        signs: dict[Expr, Expr] = {node: number(line.constants.sign(node.args[0])) for node in fixed}
        return over_pieces(problem, [(replaced(problem.f, signs), problem.interval)])
    return NOT_MINE


def by_steps(problem: Problem) -> Outcome:
    f, interval, line = problem.f, problem.interval, problem.interval.line
    if _innermost_step(f, line.variable) is None:
        return NOT_MINE
    try:
        pieces = _without_steps(f, interval)
    except UndecidedError:
        return NOT_MINE
    return over_pieces(problem, pieces) if tested_for_zero(f) or any(g == ZERO for g, _ in pieces) else NOT_MINE


def _innermost_step(f: Expr, variable: str) -> Expr | None:
    for node in outermost(f, STEPS):
        if variable in node.free:
            return _innermost_step(node.args[0], variable) or node
    return None


def _without_steps(f: Expr, interval: Interval) -> list[Piece]:
    """No other singular points are looked for, so those of a part that is switched off do no harm."""
    done: list[Piece] = []
    waiting = [(f, interval)]
    while waiting:
        g, piece = waiting.pop()
        if (step := _innermost_step(g, interval.line.variable)) is None:
            done.append((g, piece))
        else:
            waiting += [(_with_resolved(g, step, part), part) for part in reversed(pieces_of(step, piece))]
        if len(done) + len(waiting) > MAX_POINTS:
            raise UndecidedError(Obstacle.TOO_MANY_POINTS, str(MAX_POINTS))
    return done


def _with_resolved(f: Expr, step: Expr, piece: Interval) -> Expr:
    """A sum such as u + Abs(u) may then vanish.

    The piece may still hold other breakpoints, so it must vanish as it is written, and not only near the sample.
    """
    earlier = set(walk(f))

    def cancelled(node: Expr) -> Expr:
        return ZERO if type(node) is Add and node not in earlier and expanded(node) == ZERO else node

    g = replaced(f, {step: resolved(step, piece)})
    return transform(g, cancelled) if is_call(step, "Abs") else g
