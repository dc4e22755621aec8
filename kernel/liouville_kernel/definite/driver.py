"""One definite integral: a closed form that quadrature confirms, a proof of divergence, or else an enclosure."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil, log2

from liouville_kernel.algebra.balls import Ball, precision, real_ball
from liouville_kernel.conditions.condition import of_signs
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.asymptotics.limits import MINUS_OO, is_infinite
from liouville_kernel.definite.cases.cells import Question, cells_of
from liouville_kernel.definite.cases.confirmation import is_confirmed
from liouville_kernel.definite.cases.merging import Interim, verdict_of
from liouville_kernel.definite.integrands.nodes import takes_infinity
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.parameters import drop_implied_conditions
from liouville_kernel.definite.intervals.pieces import critical_nodes
from liouville_kernel.definite.methods.convergence import sign_of_infinity
from liouville_kernel.definite.methods.periods import whole_periods
from liouville_kernel.definite.quadrature import Accuracy, Part, enclose, typical_size
from liouville_kernel.definite.reasons import Divergent, Obstacle, Remark
from liouville_kernel.definite.search import Search
from liouville_kernel.definite.table import METHODS
from liouville_kernel.definite.values.conditions import stated_conditions
from liouville_kernel.definite.values.constants import BITS, Constants
from liouville_kernel.definite.values.forms import shortest
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.values.trees import without_reciprocals
from liouville_kernel.definite.verdict import DefiniteVerdict, Divergence, UndecidedError, Value
from liouville_kernel.expressions.expanded import minus
from liouville_kernel.expressions.tree import OO, ZERO, Call, Expr, I, Sym, fresh_symbol, substitute, transform, walk
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_kernel.functions.table import is_generalised
from liouville_kernel.integrals.verdict import Options, Statement, Step
from liouville_protocol.errors import DomainError, InvalidParamsError

logger = logging.getLogger(__name__)
# Constants met on the way may be undefined, such as log(0) at a sample; that says nothing about the integral.
_UNDECIDED = (UndecidedError, DomainError, NoDerivativeError)


def integrate_definite(
    integrand: Expr, variable: str, lower: Expr, upper: Expr, options: Options, digits: int = 15
) -> DefiniteVerdict:
    """Each singular point must be integrable from both sides: there are no principal values."""
    if takes_infinity(integrand):
        raise DomainError("infinity is not a value of a function")
    if any(OO in walk(end) and not is_infinite(end) for end in (lower, upper)):
        raise InvalidParamsError("an infinite limit must be oo or -oo")
    if variable in lower.free | upper.free:
        own = fresh_symbol(variable, integrand.free | lower.free | upper.free)
        integrand, variable = substitute(integrand, {variable: own}), own.name
    question = Question(transform(integrand, without_reciprocals), variable, lower, upper)

    def attempt(asked: Question, constants: Constants, first: bool) -> DefiniteVerdict:
        own = replace(options, signs=dict(constants.signs))
        with precision(BITS):
            integral = _Integral(asked.integrand, Line(variable, constants), own, digits, encloses=first)
            return integral.verdict(asked.lower, asked.upper)

    if not question.parameters:
        return attempt(question, Constants({}, {}), True)
    stated = (*of_signs(options.signs), *options.conditions)
    assumed = Region().where(*[each for each in stated if variable not in each.free])
    return verdict_of(cells_of(question, assumed, attempt, is_confirmed, Interim(options.on_interim)), assumed)


def _unknown(reason: Statement) -> DefiniteVerdict:
    return DefiniteVerdict("unknown", reason=reason)


def _undecided(error: Exception) -> DefiniteVerdict:
    own = error if isinstance(error, UndecidedError) else UndecidedError(Obstacle.NO_VALUE, str(error))
    return _unknown(own.reason)


class _Integral:
    def __init__(self, f: Expr, line: Line, options: Options, digits: int, encloses: bool = True) -> None:
        self.f, self.line, self.constants, self.options, self.digits = f, line, line.constants, options, digits
        self.search = Search(METHODS, line, options)
        self.encloses = encloses  # whether quadrature stands in for a closed form
        self.bits = ceil(digits * log2(10)) + 8

    def verdict(self, lower: Expr, upper: Expr) -> DefiniteVerdict:
        constants, ends = self.constants, (lower, upper)
        try:
            lower, upper = (end if is_infinite(end) else self._real_limit(end) for end in ends)
            before = constants.recorded()
            direction = self.line.compare(upper, lower)
        except _UNDECIDED as error:
            return _undecided(error)
        if not direction:
            return self._exact(ZERO, stated_conditions(constants, self.options.signs))
        if not any(map(is_infinite, ends)) and self._is_entire():
            constants.return_to(before)
        interval = Interval(self.line, *((lower, upper) if direction > 0 else (upper, lower)))
        self.options.on_stage("convergence")
        try:
            method, found = self.search.integrate(self.f, interval)
            if isinstance(found, Divergence):
                return self._named(self._divergent(found.reason, interval, direction), method.name)
            return self._named(self._confirmed(found, interval, direction), method.name)
        except _UNDECIDED as error:
            if constants.samples or not self.encloses:
                return _undecided(error)
            if is_generalised(self.f) and not self.search.known_parts(self.f, interval):
                return _undecided(error)
        self.options.on_stage("quadrature")
        return self._named(self._numeric(interval, direction), "quadrature")

    def _named(self, verdict: DefiniteVerdict, method: str) -> DefiniteVerdict:
        if verdict.status == "unknown":
            return verdict
        logger.debug("the definite method '%s' answered", method)
        step = Step("strategy", Statement(f"the strategy was: {method}"))
        return replace(verdict, steps=(*verdict.steps, step)) if self.options.steps else verdict

    def _real_limit(self, end: Expr) -> Expr:
        value = self.constants.ball(end)
        if not value.is_finite():
            raise InvalidParamsError("a limit of the integral has no value")
        if not self.constants.is_real(end):
            raise UndecidedError(Obstacle.COMPLEX_LIMIT)
        return tidy(self.constants, self.constants.parts(end).real)

    def _is_entire(self) -> bool:
        """Then the value is analytic in the limits, so it holds in whichever order they lie."""
        try:
            return not critical_nodes(self.f, self.line.variable)
        except UndecidedError:
            return False

    def _parts(self, interval: Interval) -> list[Part]:
        try:
            return self.search.parts(self.f, interval)
        except _UNDECIDED:
            return [Part(self.f, interval, analytic=False)]

    def _divergent(self, reason: Statement, interval: Interval, direction: int) -> DefiniteVerdict:
        conditions = stated_conditions(self.constants, self.options.signs)
        if any(not formula.free.isdisjoint(self.constants.roots) for formula in reason.formulas):
            place = self.constants.ball(reason.formulas[-1]).real.str(10)
            reason = Statement.of(Divergent.NEAR_UNNAMED_POINT, name=place)
        is_located = reason.cause is not Divergent.SIGN_CHANGE
        infinity = self._infinity(interval, direction, conditions) if is_located else None
        return DefiniteVerdict("divergent", reason=reason, assumptions=conditions, diverges_to=infinity)

    def _infinity(self, interval: Interval, direction: int, conditions: tuple[Statement, ...]) -> Expr | None:
        with suppress(*_UNDECIDED):
            periods = whole_periods(self.f, interval)  # one period has every kind of end
            sign = direction * sign_of_infinity(self.search.parts(self.f, periods[1] if periods else interval))
            if sign and set(stated_conditions(self.constants, self.options.signs)) <= set(conditions):
                return OO if sign > 0 else MINUS_OO
        return None

    def _confirmed(self, found: Value, interval: Interval, direction: int) -> DefiniteVerdict:
        constants = self.constants
        value = shortest(constants, found.expr)
        if not constants.ball(value).is_finite():
            raise UndecidedError(Obstacle.UNDEFINED_CLOSED_FORM)
        drop_implied_conditions(constants)
        conditions = stated_conditions(constants, self.options.signs)
        self.options.on_stage("quadrature")
        if not self.search.confirms(self.f, interval, found._replace(expr=value)):
            raise UndecidedError(Obstacle.NOT_CONFIRMED)
        verdict = self._exact(value if direction > 0 else shortest(constants, minus(ZERO, value)), conditions, interval)
        return replace(verdict, steps=tuple(self._steps(found, direction))) if self.options.steps else verdict

    def _steps(self, found: Value, direction: int) -> Iterator[Step]:
        if direction < 0:
            yield Step("limits", Statement("the limits are exchanged, which changes the sign"))
        symbols = {name for step in found.steps for formula in step.statement.formulas for name in formula.free}
        for root in map(Sym, sorted(symbols.intersection(self.constants.roots))):
            place = self.constants.ball(root).real.str(10)
            yield Step("limits", Statement(f"{{}} is the point {place}, which has no closed form", (root,)))
        yield from dict.fromkeys(found.steps)
        yield Step("check", Statement("quadrature confirms the value"))

    def _exact(
        self, value: Expr, conditions: tuple[Statement, ...], interval: Interval | None = None
    ) -> DefiniteVerdict:
        """A value with an unnamed root in it cannot be written, only enclosed."""
        constants = self.constants
        hidden = value.free - constants.samples.keys()
        if constants.has_parameters(value):
            return (
                _unknown(Statement.of(Remark.NOT_WRITABLE))
                if hidden
                else DefiniteVerdict("exact", value, None, None, conditions)
            )
        enclosure = next((b for b in self._enclosures(value) if b.rel_accuracy_bits() >= self.bits), None)
        if enclosure is None and hidden:
            raise UndecidedError(Obstacle.NOT_WRITABLE)
        real = interval is None or self._is_real(interval)
        approx = self._written(constants.ball(value, 2 * self.bits + BITS) if enclosure is None else enclosure, real)
        if hidden:
            return DefiniteVerdict("numeric", None, approx, Statement.of(Remark.UNNAMED_CONSTANT), conditions)
        unexpected = not real and I not in walk(self.f) and not constants.ball(value).imag.contains(0)
        reason = Statement.of(Remark.NOT_REAL) if unexpected else None
        return DefiniteVerdict("exact", value, approx, reason, conditions)

    def _enclosures(self, value: Expr) -> Iterator[Ball]:
        return (self.constants.ball(value, factor * self.bits + BITS) for factor in (1, 4, 16))

    def _is_real(self, interval: Interval) -> bool:
        with suppress(*_UNDECIDED):
            parts = self.search.known_parts(self.f, interval)
            if parts:
                return all(piece.parts(f).is_real for f, piece, _ in parts)
            nodes = critical_nodes(self.f, self.line.variable)
            constants = [node for node in walk(self.f) if self.line.variable not in node.free]
            branches = [
                node for node in nodes if type(node) is Call and node.name not in ("Abs", "sign", "floor", "atan")
            ]
            return not branches and all(map(self.constants.is_real, constants))
        return False

    def _numeric(self, interval: Interval, direction: int) -> DefiniteVerdict:
        """The tolerance is absolute, so it is tightened until it suits the size of the integral."""
        parts = self._parts(interval)
        size = typical_size(parts)
        unit = size.min(1)
        evaluations = 30_000 + 10 * self.bits**2 // 4
        for attempt in range(4):
            accuracy = Accuracy(self.bits + 6 + len(parts).bit_length(), unit, evaluations, size)
            found = enclose(parts, accuracy)
            if not found.is_finite():
                break
            small = found.rad() < accuracy.tolerance * 2**10 * len(parts)
            if found.rel_accuracy_bits() >= self.bits - 4 or (attempt == 3 and small and found.contains(0)):
                with precision(self.bits + BITS):
                    approx = self._written(found * direction, self._is_real(interval))
                return DefiniteVerdict("numeric", approx=approx, reason=Statement.of(Remark.NO_CLOSED_FORM))
            if not small:
                break
            unit = found.abs_lower() if not found.contains(0) else unit * real_ball(2) ** -(32 << attempt)
        return _unknown(Statement.of(Remark.NO_ENCLOSURE, name=str(self.digits)))

    def _written(self, enclosure: Ball, real: bool) -> str:
        with precision(2 * self.bits + BITS):
            first, second = (part.str(self.digits) for part in (enclosure.real, enclosure.imag))
        return first if real or enclosure.imag.is_zero() else f"{first} + {second}*I"
