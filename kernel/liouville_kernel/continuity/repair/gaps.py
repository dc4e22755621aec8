"""The exact size of the jump at one point."""

from collections.abc import Mapping
from typing import NamedTuple

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.continuity.factors import weighted_terms
from liouville_kernel.continuity.repair.normal_form import with_one_logarithm
from liouville_kernel.definite.asymptotics.limits import End
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.intervals.line import Line
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import FIELD_FAILURES, Constants
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import PI, ZERO, Expr, I, Sym, add, number
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome, Sampler
from liouville_kernel.syntax.real_functions import holds

_BITS = 400
_CHECKED_POINTS = 6
_LEEWAY = 1.25
_SHORT = 16
_STEP = 2.0**-50
_CLOSE = 2.0**-10  # a cube root comes to its limit slowly
# What each jumps by, in halves of this, at a pole or a cut of its argument.
_PERIODS = {"atan": PI, "acot": PI, "log": I * PI, "atanh": I * PI, "acoth": I * PI}


def new_line(variable: str, signs: Mapping[str, int], samples: Mapping[str, Expr]) -> Line:
    return Line(variable, Constants({name: sign for name, sign in signs.items() if name != variable}, samples))


def has_derivative(answer: Expr, f: Expr, x: str, signs: Mapping[str, int]) -> bool:
    """The numerical check, for an answer that was rewritten."""
    constants = add(*map(Sym, sorted(answer.free - f.free - {x})))  # a change of variable may leave some behind
    sampler = Sampler(f, x, signs, constants)
    return sampler.check(answer, None, _CHECKED_POINTS, (), sampler.real_point() is not None) is Outcome.AGREES


class Sides(NamedTuple):
    """Two points just beside one."""

    left: Point
    right: Point

    @staticmethod
    def of(line: Line, point: Expr, step: float = _STEP) -> "Sides":
        with precision(_BITS):
            centre = ball(line.constants.ball(point, _BITS).real.mid())
            return Sides(line.point(centre - step, _BITS), line.point(centre + step, _BITS))

    def values(self, tree: Expr) -> tuple[Ball, Ball]:
        with precision(_BITS):
            return Point(self.left.values).value(tree), Point(self.right.values).value(tree)

    def rise(self, tree: Expr) -> Ball:
        left, right = self.values(tree)
        with precision(_BITS):
            return right - left

    def turn(self, g: Expr) -> int:
        """1 if it turns positive here, -1 if it turns negative, and else 0."""
        left, right = (int(value.real > 0) - int(value.real < 0) for value in self.values(g))
        return right if left == -right else 0


def agree(a: Ball, b: Ball) -> bool:
    return bool(abs(a - b) <= _CLOSE * abs(b))


def bound_near(f: Expr, line: Line, point: Expr) -> Ball | None:
    """The size of the integrand around the point; None unless it is real and bounded there."""
    near, far = Sides.of(line, point), Sides.of(line, point, _STEP**0.5)
    with precision(_BITS):
        sizes = [abs(side.value(f)) for side in (*near, *far)]
    if not all(size.is_finite() for size in sizes) or not (holds(f, I) or (near.left.real and near.right.real)):
        return None
    size = sizes[0].max(sizes[1])
    return None if size > 1.5 * sizes[2].max(sizes[3]) else size


def best_form(forms: list[Expr], f: Expr, line: Line, points: list[Expr]) -> Expr:
    """Of those not far longer than the shortest, the one with the right value at most of the points."""
    inner = {point: size for point in points if (size := bound_near(f, line, point)) is not None}
    longest = _LEEWAY * min(form.size for form in forms) + _SHORT
    fair = [form for form in dict.fromkeys(forms) if form.size <= longest]
    flaws = {form: sorted((_flaw(form, line, p, size) for p, size in inner.items()), reverse=True) for form in fair}
    return min(fair, key=lambda form: (flaws[form], form.size))


def _flaw(form: Expr, line: Line, point: Expr, slope: Ball) -> int:
    """0 for the right value. No value is better than a wrong one."""
    limit = Sides.of(line, point).values(form)[1]
    try:
        value = line.constants.ball(line.at(form, point))
    except (UndecidedError, *FIELD_FAILURES):
        return 1
    return 1 if not value.is_finite() else 2 * int(abs(value - limit) > 1e-4 * (1 + abs(limit)) + 4 * _STEP * slope)


def gap(f: Expr, answer: Expr, line: Line, point: Expr) -> Expr | None:
    """The limit from the right, less that from the left. None where the integrand asks for no continuity."""
    if (size := bound_near(f, line, point)) is None:
        return None
    sides = Sides.of(line, point)
    rise = sides.rise(answer)
    if not rise.rad() < _STEP * (1 + size):
        raise UndecidedError(Obstacle.UNDEFINED_CLOSED_FORM)
    if not abs(rise) > 4 * _STEP * size:
        return ZERO
    known, rest = [], []
    for weight, term in weighted_terms(answer, line.variable):
        if (turns := _in_periods(term, line, sides)) is None:
            rest.append(weight * term)
        else:
            known.append(times(weight, turns))
    found = add(*known)
    if not agree(line.constants.ball(found), rise):
        right, left = (line.limits.limit(End(point, way).function(add(*rest), line.variable)) for way in (1, -1))
        if right is None or left is None:
            raise UndecidedError(Obstacle.SINGULAR_ANTIDERIVATIVE)
        found += minus(right, left)
    found = with_one_logarithm(line.constants.simplify(tidy(line.constants, found)))
    if not agree(line.constants.ball(found), rise) or not found.free.isdisjoint(line.constants.roots):
        raise UndecidedError(Obstacle.NOT_WRITABLE)
    return found


def _in_periods(term: Expr, line: Line, sides: Sides) -> Expr | None:
    """The jump of a logarithm or an arctangent, which its numerical value settles."""
    period = next((period for name, period in _PERIODS.items() if is_call(term, name)), None)
    if period is None or line.constants.has_parameters(term):
        return None
    left, right = (abs(value) for value in sides.values(term.args[0]))
    if not (agree(left, right) or left.min(right) > 1 / _CLOSE):  # the argument itself jumps
        return None
    halves = 2 * sides.rise(term) / line.constants.ball(period)
    whole = round(float(halves.real)) if halves.is_finite() else 0
    return number(whole, 2) * period if abs(halves - whole) < _CLOSE**2 else None
