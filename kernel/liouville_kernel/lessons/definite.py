"""A definite integral as a course works it: split, change the limits, and evaluate or pass to the limit.

The kernel's own verdict comes first. It gives the conditions on the parameters, and the lesson must end in it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from liouville_kernel.algebra.balls import ball
from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.conditions.points import holds, points_of
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.asymptotics.limits import MINUS_OO, End, is_infinite
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import critical_nodes, pieces_of, resolved
from liouville_kernel.definite.values.conditions import condition_of, recorded_conditions, samples_for
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import Case, DefiniteVerdict, UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import (
    MINUS_ONE,
    ONE,
    OO,
    ZERO,
    Expr,
    Mul,
    add,
    call,
    fresh_symbol,
    number,
    substitute,
    transform,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.lessons.derivation import Derivation, Rule
from liouville_kernel.lessons.indefinite import conditions_of, derive, without_implied
from liouville_kernel.lessons.lines import Lesson, Page
from liouville_kernel.lessons.search import NOT_APPLICABLE
from liouville_kernel.syntax.textbook import approach, bracket, equal, grouped, in_order, integral_sign, limit, scaled

_MOST_PIECES = 8
_ANYWHERE = ball(1531 / 4096)


class _NoLessonError(Exception):
    pass


class _Integral(NamedTuple):
    """A constant times an integral from one end to the other, whichever is the greater."""

    scale: Expr
    f: Expr
    line: Line
    start: End
    stop: End

    def shown(self, *limits: Expr) -> Expr:
        return scaled(self.scale, integral_sign(self.f, self.line.x, *(limits or (self.start.point, self.stop.point))))

    @property
    def interval(self) -> Interval:
        lower, upper = sorted((self.start, self.stop), key=lambda end: -end.side)
        return Interval(self.line, lower.point, upper.point)

    def is_improper_at(self, end: End) -> bool:
        return _value_at(self.f, self.line, end) is None


def definite_lesson(
    f: Expr, variable: str, lower: Expr, upper: Expr, assumed: Sequence[Condition], verdict: DefiniteVerdict
) -> Lesson | None:
    if verdict.status not in ("exact", "divergent"):
        return None
    if variable in lower.free | upper.free:
        own = fresh_symbol("t", f.free | lower.free | upper.free)
        f, variable = substitute(f, {variable: own}), own.name
    stated = [condition_of(each) for each in verdict.assumptions]
    given = [each for each in (*assumed, *stated) if variable not in each.free]
    region, names = Region(given), (f.free | lower.free | upper.free) - {variable}
    usual = (each for each in samples_for({*names, *region.names}, region.signs) if all(holds(c, each) for c in given))
    sample = next(usual, None) or next(points_of(region, names), {})
    if not names <= sample.keys():
        return None
    work = _Work(Line(variable, Constants(region.signs, sample)), given)
    try:
        value = work.whole(f, lower, upper)
        if not _is_same(value, verdict.value, work.constants):
            return None
    except (_NoLessonError, UndecidedError, *NOT_APPLICABLE):
        return None
    further = without_implied([*work.conditions, *recorded_conditions(work.constants, region.signs)], given)
    if any(not each.free <= sample.keys() or not holds(each, sample) for each in further):
        return None
    conditions = without_implied([*stated, *further], assumed) if further else stated
    whole = Case(verdict.status, verdict.value, verdict.assumptions, verdict.diverges_to, verdict.reason)
    return Lesson(work.page.lines, value, value, conditions, (whole, *verdict.cases) if further else verdict.cases)


def _is_same(found: Expr | None, wanted: Expr | None, constants: Constants) -> bool:
    if found is None or wanted is None:
        return found is wanted
    gap = constants.ball(found - wanted, 4 * BITS)
    return found.free <= constants.samples.keys() and bool(gap.contains(0) and abs(gap) < 2.0**-BITS)


class _Work:
    """Each method writes its lines and returns the value, or None if the integral diverges."""

    def __init__(self, line: Line, given: list[Condition]) -> None:
        self.line, self.constants, self.given = line, line.constants, given
        self.page, self._pieces = Page(), 0
        self.conditions: list[Condition] = []

    def whole(self, f: Expr, lower: Expr, upper: Expr) -> Expr | None:
        before = self.constants.recorded()
        asked, direction = integral_sign(f, self.line.x, lower, upper), self.line.compare(upper, lower)
        if not direction:
            self.page.write(Rule.EVALUATE, "The limits are equal", formula=equal(asked, ZERO), depth=0)
            return ZERO
        is_entire = not (is_infinite(lower) or is_infinite(upper) or critical_nodes(f, self.line.variable))
        if is_entire and (lower.free or upper.free):  # the order of the limits does not matter, and is no condition
            self.constants.return_to(before)
            found = derive(
                f, self.line.variable, self.given, {**self.constants.values(BITS), self.line.variable: _ANYWHERE}
            )
            if found and not critical_nodes(found.result, self.line.variable):
                self.conditions += conditions_of(found, self.given)
                return self._evaluated(_Integral(ONE, f, self.line, End(lower, 1), End(upper, -1)), found, 0)
            self.line.compare(upper, lower)
        if direction > 0:
            return self._over(_Integral(ONE, f, self.line, End(lower, 1), End(upper, -1)), 0)
        integral = _Integral(MINUS_ONE, f, self.line, End(upper, 1), End(lower, -1))
        words = "Exchanging the limits changes the sign"
        self.page.write(Rule.LIMITS, words, formula=equal(asked, integral.shown()), depth=0)
        return self._over(integral, 0)

    def _over(self, integral: _Integral, depth: int) -> Expr | None:
        self._pieces += 1
        if self._pieces > _MOST_PIECES + 1:
            raise _NoLessonError
        interval = integral.interval
        if len(pieces := pieces_of(integral.f, interval)) > 1:
            is_singular = any(integral.is_improper_at(piece.ends[0]) for piece in pieces[1:])
            reason = "The integrand is undefined" if is_singular else "The integrand changes its formula"
            return self._split(integral, pieces, reason, depth)
        plain = integral._replace(f=_without_cases(integral.f, interval))
        derivation, conditions = self._derivation(plain.f, interval)
        varying = [call("Abs", each.gap) for each in conditions if self.line.variable in each.free]
        if len(pieces := pieces_of(add(derivation.result, *varying), interval)) > 1:
            return self._split(integral, pieces, "The method below does not hold", depth)
        self.conditions += [each for each in conditions if self.line.variable not in each.free]
        if plain.f != integral.f:
            words = "On this interval the integrand is {}"
            self.page.write(Rule.REWRITE, words, plain.f, formula=equal(integral.shown(), plain.shown()), depth=depth)
        while (changed := self._with_new_limits(plain, derivation, depth)) is not None:
            plain, derivation = changed, derivation.children[0]
        return self._evaluated(plain, derivation, depth)

    def _derivation(self, f: Expr, interval: Interval) -> tuple[Derivation, list[Condition]]:
        x = self.line.x
        ends = ((Relation.GREATER, interval.lower), (Relation.LESS, interval.upper))
        within = [Condition(x, relation, end) for relation, end in ends if not is_infinite(end)]
        assumed = [*self.given, *recorded_conditions(self.constants, self.constants.signs), *within]
        if any(not each.free.isdisjoint(self.constants.roots) for each in assumed):
            raise _NoLessonError
        found = derive(f, x.name, assumed, {**self.constants.values(BITS), x.name: interval.sample})
        if found is None:
            raise _NoLessonError
        return found, conditions_of(found, assumed)

    def _split(self, integral: _Integral, pieces: list[Interval], reason: str, depth: int) -> Expr | None:
        parts = [integral._replace(start=piece.ends[0], stop=piece.ends[1]) for piece in pieces]
        points = [equal(integral.line.x, piece.lower) for piece in pieces[1:]]
        words = f"{reason} at {' and '.join(['{}'] * len(points))}, so split the interval there"
        formula = equal(integral.shown(), in_order(*[part.shown() for part in parts]))
        self.page.write(Rule.SPLIT, words, *points, formula=formula, depth=depth)
        values = []
        for part in parts:
            if (value := self._over(part, depth + 1)) is None:
                return self._diverges_with_part(integral, depth)
            values.append(value)
        return self._sum(integral, values, depth)

    def _diverges_with_part(self, integral: _Integral, depth: int) -> Expr | None:
        words = "One part diverges, and therefore so does the whole integral"
        self.page.write(Rule.DIVERGENCE, words, formula=integral.shown(), depth=depth)
        return None

    def _sum(self, integral: _Integral, values: list[Expr], depth: int) -> Expr:
        total = shortest(self.constants, add(*values))
        formula = equal(integral.shown(), in_order(*values), total)
        self.page.write(Rule.COLLECT, "Add the parts", formula=formula, depth=depth)
        return total

    def _with_new_limits(self, integral: _Integral, derivation: Derivation, depth: int) -> _Integral | None:
        """The integral in the new variable, if the first step has one that is monotonic on the interval."""
        step, interval = derivation.step, integral.interval
        if step.change is None or len(step.parts) != 1:
            return None
        value = resolved(step.change.value, interval)
        try:
            slope = differentiate(value, integral.line.variable)
            if len(pieces_of(step.change.value + 1 / slope, interval)) > 1:
                return None
            direction = interval.sign(slope)
        except UndecidedError:
            return None
        ends = []
        for end in (integral.start, integral.stop):
            if (point := self._limit(value, integral.line, end)) is None:
                return None
            ends.append(End(point, end.side * direction))
        ((scale, f),) = step.parts
        new = _Integral(integral.scale * scale, f, Line(step.change.variable, self.constants), *ends)
        if len(pieces_of(f + derivation.children[0].result, new.interval)) > 1:
            return None
        words, formulas = step.words.template, list(step.words.formulas)
        for old, end in zip((integral.start, integral.stop), ends, strict=True):
            is_reached = _value_at(value, integral.line, old) is not None
            relation = equal if is_reached else approach
            words += "; when {}, {}" if is_reached else "; as {}, {}"
            formulas += [relation(integral.line.x, old.point), relation(new.line.x, end.point)]
        self.page.write(Rule.LIMITS, words, *formulas, formula=equal(integral.shown(), new.shown()), depth=depth)
        return new

    def _evaluated(self, integral: _Integral, derivation: Derivation, depth: int) -> Expr | None:
        antiderivative, ends = derivation.result, (integral.start, integral.stop)
        is_open = [_is_open(integral, antiderivative, end) for end in ends]
        if all(is_open):
            return self._from_both_ends(integral, derivation, depth)
        if any(is_open):
            return self._improper(integral, derivation, ends[is_open.index(True)], depth)
        self.page.derive(derivation, depth)
        first, last = (self._finite(antiderivative, integral.line, end) for end in ends)
        value = shortest(self.constants, times(integral.scale, minus(last, first)))
        rise = in_order(last, scaled(MINUS_ONE, grouped(first)))
        sides = [scaled(integral.scale, each) for each in (bracket(antiderivative, *[e.point for e in ends]), rise)]
        words = "Evaluate the antiderivative at the limits, and subtract"
        self.page.write(Rule.EVALUATE, words, formula=equal(integral.shown(), *sides, value), depth=depth)
        return value

    def _from_both_ends(self, integral: _Integral, derivation: Derivation, depth: int) -> Expr | None:
        interval = integral.interval
        plain = () if interval.lower.free or interval.upper.free else (ZERO, ONE)
        middle = next(filter(interval.contains, plain), interval.centre)
        parts = (
            integral._replace(stop=End(middle, integral.stop.side)),
            integral._replace(start=End(middle, integral.start.side)),
        )
        words = "Both ends need a limit, so split the interval at a point between them"
        formula = equal(integral.shown(), in_order(*[part.shown() for part in parts]))
        self.page.write(Rule.SPLIT, words, formula=formula, depth=depth)
        values = []
        for part, end in zip(parts, (integral.start, integral.stop), strict=True):
            if (value := self._improper(part, derivation, end, depth + 1)) is None:
                return self._diverges_with_part(integral, depth)
            values.append(value)
        return self._sum(integral, values, depth)

    def _improper(self, integral: _Integral, derivation: Derivation, end: End, depth: int) -> Expr | None:
        line, antiderivative, is_start = integral.line, derivation.result, end == integral.start
        taken = frozenset({*self.constants.samples, self.line.variable, line.variable})
        t = fresh_symbol(next((name for name in ("tba" if not is_start else "tab") if name not in taken), "t"), taken)
        way = approach(t, end.point, ZERO if is_infinite(end.point) else number(end.side))
        other = integral.stop if is_start else integral.start
        limits = (t, other.point) if is_start else (other.point, t)
        if is_infinite(end.point):
            words, place = "The interval is infinite, so the integral is a limit", []
        else:
            subject = "integrand" if integral.is_improper_at(end) else "antiderivative below"
            words, place = f"The {subject} is undefined at {{}}, so take a limit", [equal(line.x, end.point)]
        formula = equal(integral.shown(), limit(way, integral.shown(*limits)))
        self.page.write(Rule.IMPROPER, words, *place, formula=formula, depth=depth)
        self.page.derive(derivation, depth + 1)
        scale = -integral.scale if is_start else integral.scale
        rise = times(scale, minus(antiderivative, self._finite(antiderivative, line, other)))
        moving = substitute(rise, {line.variable: t})
        formula = equal(integral.shown(*limits), scaled(integral.scale, bracket(antiderivative, *limits)), moving)
        words = "Evaluate the antiderivative at the limits, and subtract"
        self.page.write(Rule.EVALUATE, words, formula=formula, depth=depth + 1)
        value = self._limit(rise, line, end)
        sides = integral.shown(), limit(way, moving)
        if value is None:
            words = "The limit does not exist, so the integral diverges"
            self.page.write(Rule.DIVERGENCE, words, formula=sides[1], depth=depth)
        elif is_infinite(value):
            words = "The limit is infinite, so the integral diverges"
            self.page.write(Rule.DIVERGENCE, words, formula=equal(sides[1], value), depth=depth)
        else:
            self.page.write(Rule.LIMIT, "Take the limit", formula=equal(*sides, value), depth=depth)
            return value
        return None

    def _limit(self, tree: Expr, line: Line, end: End) -> Expr | None:
        """Perhaps infinite; None if there is none."""
        local = end.function(tree, line.variable)
        if (value := line.limits.limit(local)) is not None:
            return shortest(self.constants, value)
        try:
            grows = line.limits.limit(1 / local) == ZERO
            return (OO if line.limits.sign(local) > 0 else MINUS_OO) if grows else None
        except UndecidedError:
            return None

    def _finite(self, tree: Expr, line: Line, end: End) -> Expr:
        value = self._limit(tree, line, end)
        if value is None or is_infinite(value):
            raise _NoLessonError
        return value


def _without_cases(f: Expr, interval: Interval) -> Expr:
    """|x - 1| is 1 - x on the left of 1."""

    def rule(node: Expr) -> Expr:
        return (
            times(MINUS_ONE, node.args[1])
            if node.args[:1] == (MINUS_ONE,) and type(node) is Mul and len(node.args) == 2
            else node
        )

    plain = resolved(f, interval)
    return f if plain == f else transform(plain, rule)


def _is_open(integral: _Integral, antiderivative: Expr, end: End) -> bool:
    return integral.is_improper_at(end) or _value_at(antiderivative, integral.line, end) is None


def _value_at(tree: Expr, line: Line, end: End) -> Expr | None:
    if is_infinite(end.point):
        return None
    try:
        value = tidy(line.constants, substitute(tree, {line.variable: end.point}))
    except (UndecidedError, *NOT_APPLICABLE):
        return None
    return value if line.constants.ball(value).is_finite() else None
