"""The fundamental theorem of calculus, on each piece between the singular points and jumps of an antiderivative."""

from contextlib import suppress
from functools import partial

from liouville_kernel.algebra.balls import precision, real_ball
from liouville_kernel.definite.asymptotics.limits import End
from liouville_kernel.definite.asymptotics.root_sums import written_out
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.quadrature import Accuracy, between, gauss_agrees
from liouville_kernel.definite.reasons import Divergent, Obstacle
from liouville_kernel.definite.search import Problem, Search
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.verdict import Divergence, NotMine, Outcome, UndecidedError, Value, total
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import ZERO, Call, Expr, call, number, transform
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.verdict import Statement, Verdict

NO_LIMIT = Criterion("antiderivative without a limit", "the fundamental theorem of calculus")
_APPROACH = (6, 24, 200, 2000)  # halvings of the distance to an end
_CLOSE = 2.0**-24
_PANELS = 16


def by_antiderivative(problem: Problem) -> Outcome:
    try:
        return total(_on_piece(problem.search, f, piece) for f, piece, _ in problem.parts)
    except UndecidedError as error:
        return NotMine(error)


def _on_piece(search: Search, f: Expr, piece: Interval) -> Value | Divergence:
    theorem = FundamentalTheorem(search)
    try:
        return theorem.integrate(f, piece)
    except UndecidedError:
        # On one piece, radicals and logarithms may have relations that do not hold on the whole line.
        if search.indefinite(f).status != "unknown" or not (simpler := analytic_normal_form(f, piece)):
            raise
        return theorem.integrate(simpler, piece)


def analytic_normal_form(f: Expr, piece: Interval) -> Expr | None:
    """Another form of f that is analytic on the whole piece."""
    found = piece.normal_form(f)
    return found if found and found != f and len(pieces_of(found, piece)) == 1 else None


class FundamentalTheorem:
    def __init__(self, search: Search) -> None:
        self.line, self.verdict = search.line, search.indefinite

    def integrate(self, f: Expr, interval: Interval) -> Value | Divergence:
        """For an f that is analytic on the interval."""
        verdict = self.verdict(f)
        if verdict.antiderivative is None:
            raise UndecidedError(Obstacle.NO_ANTIDERIVATIVE)
        self._require(verdict)
        rules = (partial(written_out, self.line.constants), self._with_reciprocal)
        forms = [verdict.antiderivative]
        try:
            return self._increase(forms[0], f, interval)
        except UndecidedError:
            for rule in rules:
                if (form := transform(forms[-1], rule)) not in forms:
                    forms.append(form)
                    with suppress(UndecidedError):
                        return self._increase(form, f, interval)
            raise

    def _with_reciprocal(self, node: Expr) -> Expr:
        """-atan(1/u) has the derivative of atan(u), and its jumps elsewhere."""
        inverts = type(node) is Call and node.name == "atan" and self.line.variable in node.free
        return -call("atan", 1 / node.args[0]) if inverts else node

    def _require(self, verdict: Verdict) -> None:
        """Take over the conditions on the parameters."""
        for statement in verdict.assumptions:
            if _is_inequation(statement) and self.line.constants.is_zero(minus(*statement.formulas)):
                raise UndecidedError(Obstacle.EXCLUDED_PARAMETERS)

    def _increase(self, antiderivative: Expr, f: Expr, interval: Interval) -> Value | Divergence:
        steps = tuple(step for step in self.verdict(f).steps if step.kind != "strategy")
        line, result = self.line, Value(ZERO, steps=steps)
        for piece in pieces_of(antiderivative, interval):
            with precision(BITS):
                point = line.point(piece.sample)
                error = point.slope(antiderivative) - point.value(f)
            if not (error.is_finite() and error.contains(0)):
                raise UndecidedError(Obstacle.LOCAL_ANTIDERIVATIVE)
            limits = []
            for end in piece.ends:
                limit = self._limit(antiderivative, f, piece, end, end in interval.ends)
                if isinstance(limit, Divergence):
                    return limit
                limits.append(limit)
            lower, upper = limits
            rise = Value(minus(upper, lower), (partial(_confirm, antiderivative, f, piece, lower, upper),))
            template = "from {} to {}, {} has the continuous antiderivative {}, whose limits are {} and {}"
            result = result.plus(
                rise.after("limits", template, piece.lower, piece.upper, f, antiderivative, lower, upper)
            )
        return result

    def _limit(self, antiderivative: Expr, f: Expr, piece: Interval, end: End, outer: bool) -> Expr | Divergence:
        limit = self.line.limits.limit(end.function(antiderivative, self.line.variable))
        if not NO_LIMIT.applies(limit is None):
            assert limit is not None
            return limit
        if not outer:
            raise UndecidedError(Obstacle.SINGULAR_ANTIDERIVATIVE)
        if not self._holds_on(antiderivative, f, piece):
            raise UndecidedError(Obstacle.WHETHER_LOCAL)
        return Divergence(Statement.of(Divergent.NO_LIMIT, antiderivative, end.point))

    def _holds_on(self, antiderivative: Expr, f: Expr, piece: Interval) -> bool:
        """No quadrature checks a proof. The integrator vouches only for real integrands, within its assumptions."""
        if all(map(_is_inequation, self.verdict(f).assumptions)) and piece.parts(f).is_real:
            return True
        return piece.is_zero(differentiate(antiderivative, self.line.variable) - f)


def _is_inequation(statement: Statement) -> bool:
    return statement.cause is Premise.UNEQUAL


def _confirm(antiderivative: Expr, f: Expr, piece: Interval, *limits: Expr) -> bool:
    """Quadrature on the middle of the piece, and the antiderivative's values on the way to each end."""
    line = piece.line
    lower, upper = piece.middle
    with precision(BITS):
        rise = line.near(antiderivative, upper) - line.near(antiderivative, lower)
        unit = (abs(rise) + abs(line.near(antiderivative, upper))).upper().max(real_ball(2) ** -100)
        middle = between(f, piece, lower, upper, Accuracy(30, unit, 5000, unit))
    if middle.is_finite() and not middle.overlaps(rise):
        return False
    if not (middle.rad() < unit * _CLOSE or gauss_agrees(f, line, lower, upper, _PANELS, rise)):
        return False
    return all(_approaches(antiderivative, piece, *pair) for pair in zip(piece.ends, limits, strict=True))


def _approaches(antiderivative: Expr, piece: Interval, end: End, limit: Expr) -> bool:
    """Where the approach is as slow as a logarithm, the gap must at least shrink."""
    line, gaps = piece.line, []
    for halvings in _APPROACH:
        bits = BITS + 4 * halvings
        with precision(bits):
            x = line.constants.ball(end.at(number(1, 2 ** (piece.first_step(end) + halvings))), bits)
            wanted = line.constants.ball(limit, bits)
            gap = abs(line.point(x, bits).value(antiderivative) - wanted)
        if gap < _CLOSE * (1 + abs(wanted)):
            return True
        gaps.append(gap)
    return bool(gaps[3] * 2 < gaps[2] < gaps[1])
