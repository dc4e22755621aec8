"""All the jumps of one antiderivative: where they are, and the terms that cancel them."""

from contextlib import suppress

from liouville_kernel.continuity.factors import calls, weighted_terms
from liouville_kernel.continuity.repair.arctangents import with_half_angles
from liouville_kernel.continuity.repair.gaps import Sides, best_form, gap
from liouville_kernel.continuity.repair.periods import common_period, is_periodic
from liouville_kernel.continuity.repair.staircases import Staircases
from liouville_kernel.continuity.repair.steps import steps_with
from liouville_kernel.continuity.repair.switches import Switches, is_alternating, with_signs_collected
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.definite.asymptotics.limits import MINUS_OO
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of
from liouville_kernel.definite.intervals.zeros import in_order
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import FIELD_FAILURES
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    OO,
    PI,
    ZERO,
    Call,
    Expr,
    Pow,
    add,
    call,
    factors_of,
    mul,
    number,
    terms_of,
    transform,
)

_MAX_POINTS = 24
_WINDOW = number(-13, 1021)  # where one period starts, as a share of it: just before 0, and at no special point


class Closing:
    """Raises `UndecidedError` unless every suspect place is found exactly."""

    def __init__(self, suspects: Suspects, line: Line) -> None:
        answer, x = suspects.answer, line.variable
        if suspects.unbounded:
            raise UndecidedError(Obstacle.CUTS_OF_ROOT_SUM)
        self.suspects, self.line = suspects, line
        critical = [*[Pow(g, MINUS_ONE) for g in suspects.factors], *[node for node, _ in suspects.crossings]]
        periodic = [tree for tree in critical if is_periodic(tree, x)]
        sign = suspects.signs.get(x, 0)
        self.domain = domain = Interval(line, ZERO if sign > 0 else MINUS_OO, ZERO if sign < 0 else OO)
        self.period = common_period([answer, *periodic], x) if periodic else ZERO
        self.recurring = self._points(periodic, Interval(line, _WINDOW * self.period, (1 + _WINDOW) * self.period))
        if self.recurring and line.constants.ball(self.recurring[0]).real > 0:  # then each floor is 0 at 0
            self.recurring = [minus(self.recurring[-1], self.period), *self.recurring[:-1]]
        self.single = self._points([tree for tree in critical if tree not in periodic], domain)

    def _points(self, trees: list[Expr], interval: Interval) -> list[Expr]:
        points = [piece.lower for tree in trees for piece in pieces_of(tree, interval)[1:]]
        if len(set(points)) > _MAX_POINTS:
            raise UndecidedError(Obstacle.TOO_MANY_POINTS, str(_MAX_POINTS))
        return in_order(interval, points)

    def continuous_form(self) -> Expr:
        f, answer, line = self.suspects.integrand, self.suspects.answer, self.line
        correction = self.correction(answer)
        if correction == ZERO and not calls(f, ("Abs",)):
            return answer
        forms = [with_signs_collected(minus(answer, c)) for c in (correction, transform(correction, _halfway))]
        with suppress(UndecidedError, *FIELD_FAILURES):
            resolved = Switches(line, self.single, self.recurring, self.period).resolved(answer)
            forms.append(with_signs_collected(minus(resolved, correction)))
            if self.recurring and (bare := _without_constants(resolved, line.variable)) != resolved:
                forms.append(with_signs_collected(minus(bare, self.correction(transform(bare, _as_sign_of_sine)))))
        with suppress(UndecidedError, *FIELD_FAILURES):
            halved = with_half_angles(answer, line.variable, [Sides.of(line, point) for point in self.single])
            if halved != answer and self.correction(halved) == ZERO:
                forms.append(halved)
        return best_form(forms, f, line, [*self.recurring, *self.single])

    def correction(self, answer: Expr) -> Expr:
        """A step function with the same jumps."""
        suspects, line = self.suspects, self.line
        stairs: Expr = ZERO
        points, f = self.single, suspects.integrand
        if self.recurring:
            staircases = Staircases(f, answer, line, self.recurring, self.period)
            stairs, points = staircases.total, in_order(self.domain, [*points, *staircases.exceptions])
        sizes = {point: gap(f, minus(answer, stairs), line, point) for point in points}
        gaps = {point: size for point, size in sizes.items() if size is not None}
        factors = [g for g in suspects.factors if suspects.is_real(g) and not is_periodic(g, line.variable)]
        return stairs + steps_with(gaps, [point for point in points if point not in gaps], factors, line)


def _without_constants(tree: Expr, x: str) -> Expr:
    """A constant times an alternating sign has no slope. It only makes the jumps unequal, which takes two floors."""
    terms = []
    for term in terms_of(tree):
        signs = mul(*[factor for factor in factors_of(term) if is_alternating(factor)])
        parts = weighted_terms(term / signs, x)
        varying = [weight * part for weight, part in parts if x in part.free]
        terms.append(term if len(varying) == len(parts) else signs * add(*varying))
    return add(*terms)


def _as_sign_of_sine(node: Expr) -> Expr:
    """(-1)**floor(u) is sign(sin(pi*u)), which shows its period."""
    if not is_alternating(node) or not all(is_call(term, "floor") for term in terms_of(node.args[1])):
        return node
    return mul(*[call("sign", Call("sin", (times(PI, floor.args[0]),))) for floor in terms_of(node.args[1])])


def _halfway(node: Expr) -> Expr:
    """A floor that, like `sign`, is the mean of its two sides at a step."""
    return (node - Call("floor", (minus(ZERO, node.args[0]),))) / 2 if is_call(node, "floor") else node
