"""The search for a closed form: which method is tried when."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from liouville_kernel.definite.asymptotics.limits import is_infinite
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of, resolved
from liouville_kernel.definite.intervals.zeros import MAX_POINTS
from liouville_kernel.definite.methods.antiderivative import Antiderivatives
from liouville_kernel.definite.methods.convergence import converges, refuse_periodic, sign_of_infinity
from liouville_kernel.definite.methods.euler import euler_integral
from liouville_kernel.definite.methods.fourier import trigonometric_polynomial
from liouville_kernel.definite.methods.symmetry import Fold, as_multiple_of_weight, by_glasser, folds, whole_periods
from liouville_kernel.definite.quadrature import Part, agrees, gauss_agrees
from liouville_kernel.definite.values.trees import constant_factor, minus
from liouville_kernel.definite.verdict import DivergentError, UndecidedError, Value
from liouville_kernel.expressions.tree import ZERO, Add, Expr, number, terms_of
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import DomainError

logger = logging.getLogger(__name__)
_DEPTH = 2  # of changes of variable within one another
_MAX_TERMS, _MAX_SIZE = 6, 80
_WINDOWS = (2, 16)


class Search:
    """`integrate` gives a value, or raises `DivergentError` or `UndecidedError`."""

    def __init__(self, line: Line, options: Options) -> None:
        self.line, self.antiderivatives, self._on_stage = line, Antiderivatives(line, options.steps), options.on_stage
        self._parts: dict[tuple[Expr, Expr, Expr], list[Part]] = {}
        self._uncut: dict[tuple[Expr, Expr, Expr], UndecidedError] = {}

    def parts(self, f: Expr, interval: Interval) -> list[Part]:
        """The pieces on which f is analytic, each with its own form of f."""
        key = f, interval.lower, interval.upper
        if key in self._uncut:
            raise self._uncut[key]
        if key not in self._parts:
            try:
                self._parts[key] = [Part(resolved(f, piece), piece) for piece in pieces_of(f, interval)]
            except UndecidedError as error:
                self._uncut[key] = error
                raise
        return self._parts[key]

    def known_parts(self, f: Expr, interval: Interval) -> list[Part]:
        """Empty unless the search has needed them."""
        return self._parts.get((f, interval.lower, interval.upper), [])

    def integrate(self, f: Expr, interval: Interval, depth: int = _DEPTH) -> Value:
        if f == ZERO:
            return Value(ZERO)
        if found := trigonometric_polynomial(f, interval):
            return found.after("fourier", "{} is a trigonometric polynomial, whose harmonics give {}", f, found.expr)
        if periods := whole_periods(f, interval):
            count, first, rest = periods
            total = self._checked(f, first, depth).scaled(number(count))
            template = "{} is periodic, and the period from {} to {} counts {} times"
            total = total.after("period", template, f, first.lower, first.upper, number(count))
            return total.plus(self._checked(f, rest, depth)) if rest else total
        if not interval.is_finite:
            refuse_periodic(f, interval)
        try:
            parts = self.parts(f, interval)
        except UndecidedError:
            self._look_for_divergence(f, interval)
            raise
        convergent = converges(parts)
        if convergent:
            self._on_stage("closed form")
            if found := _first(self._shortcuts(f, interval, parts, depth)):
                return found
        try:
            total = Value(ZERO)
            for part in parts:
                total = total.plus(self._by_antiderivative(*part[:2]))
            return total
        except DivergentError:
            if convergent:
                raise UndecidedError("the series of the integrand and of its antiderivative disagree") from None
            raise
        except UndecidedError:
            if (
                convergent
                and depth
                and f.size <= _MAX_SIZE
                and (found := _first(self._detours(f, interval, parts, depth - 1)))
            ):
                return found
            raise

    def sign_of_infinity(self, f: Expr, interval: Interval) -> int:
        """Of a divergent integral; 0 unless it tends to one infinity. One period has every kind of end."""
        periods = whole_periods(f, interval)
        return sign_of_infinity(self.parts(f, periods[1] if periods else interval))

    def _checked(self, f: Expr, interval: Interval, depth: int) -> Value:
        """For a part of a longer interval, which quadrature confirms more easily than the whole."""
        value = self.integrate(f, interval, depth)
        return value._replace(checks=(partial(self.confirms, f, interval, value),))

    def confirms(self, f: Expr, interval: Interval, value: Value) -> bool:
        """By quadrature of the whole if that is sharp, and else of the integrals that the value was made from."""
        parts = self.known_parts(f, interval)
        outcome = agrees(parts, value.expr) if parts else None
        if outcome is False:
            logger.error("quadrature contradicts the value of %r from %r to %r", f, interval.lower, interval.upper)
        return all(check() for check in value.checks) if outcome is None else outcome

    def _look_for_divergence(self, f: Expr, interval: Interval) -> None:
        """One pole is enough, where the singular points cannot all be listed."""
        converges([Part(f, interval)])
        lower, upper = interval.lower, interval.upper
        if interval.is_finite:
            steps = [minus(upper, lower) / count for count in (MAX_POINTS, 8)]
            windows = [(lower, lower + steps[0]), (lower + steps[1], upper - steps[1])]
        else:
            start = interval.centre
            windows = [(start - width, start) if is_infinite(lower) else (start, start + width) for width in _WINDOWS]
            windows += [] if is_infinite(lower) == is_infinite(upper) else [(start - 1, start + 1)]
        for window in windows:
            with suppress(UndecidedError):
                converges(self.parts(f, Interval(self.line, *window)))

    def _by_antiderivative(self, f: Expr, piece: Interval) -> Value:
        try:
            return self.antiderivatives.integrate(f, piece)
        except UndecidedError:
            # On one piece, radicals and logarithms may have relations that do not hold on the whole line.
            if self.antiderivatives.verdict(f).status != "unknown" or not (simpler := _normal_form(f, piece)):
                raise
            return self.antiderivatives.integrate(simpler, piece)

    def _shortcuts(
        self, f: Expr, interval: Interval, parts: list[Part], depth: int
    ) -> Iterator[Callable[[], Value | None]]:
        """Quick to refuse, and quicker than an antiderivative where they apply."""
        if len(parts) == 1:
            yield partial(self._euler, parts[0])
        if depth:
            yield from (partial(self._constant_fold, fold) for fold in folds(f, interval))
            if outer := by_glasser(f, interval):
                yield partial(self._glasser, outer, interval, depth - 1)

    def _detours(
        self, f: Expr, interval: Interval, parts: list[Part], depth: int
    ) -> Iterator[Callable[[], Value | None]]:
        if len(parts) > 1:
            yield lambda: _total([self._checked(own, piece, depth) for own, piece, _ in parts])
        yield from (partial(self._simpler_fold, f, fold, depth) for fold in folds(f, interval))
        factor, rest = constant_factor(f, self.line.variable)
        if type(rest) is Add and len(rest.args) <= _MAX_TERMS:
            yield lambda: _total([self._checked(term, interval, depth + 1) for term in rest.args]).scaled(factor)

    def _glasser(self, outer: Expr, interval: Interval, depth: int) -> Value:
        value = self._checked(outer, interval, depth)
        return value.after("substitution", "by Glasser's theorem, the integral is that of {}", outer)

    def _euler(self, part: Part) -> Value | None:
        total = Value(ZERO)
        for term in terms_of(part.integrand):
            if (found := euler_integral(term, part.interval)) is None:
                return None
            value = Value(found, (partial(_is_confirmed, Part(term, part.interval), found),))
            total = total.plus(value.after("euler", "{} gives Euler's beta or gamma integral, {}", term, found))
        return total

    def _constant_fold(self, fold: Fold) -> Value | None:
        if (found := as_multiple_of_weight(fold)) is None:
            return None
        weight, quotient = found
        values = []
        for own, piece, _ in self.parts(quotient, fold.half):
            if (c := piece.as_constant(own)) is None:
                return None
            values.append(Value(ZERO, (partial(_has_mean, own, piece, c),)))
            if not self.line.constants.enclosure(c).is_zero():
                values.append(self.antiderivatives.integrate(weight, piece).scaled(c))
        return _folded(fold, _total(values))

    def _simpler_fold(self, f: Expr, fold: Fold, depth: int) -> Value | None:
        values = []
        for own, piece, _ in self.parts(fold.integrand, fold.half):
            simpler = _normal_form(own, piece)
            if simpler is None or simpler.size > f.size + 4:
                return None
            values.append(self._checked(simpler, piece, depth))
        return _folded(fold, _total(values))


def _folded(fold: Fold, value: Value) -> Value:
    template = "folding the interval leaves the integral of {} from {} to {}"
    return value.after("substitution", template, fold.integrand, fold.half.lower, fold.half.upper)


def _has_mean(f: Expr, piece: Interval, c: Expr) -> bool:
    """By quadrature on the middle of the piece. One is added, so that the tolerance has a scale."""
    lower, upper = piece.middle
    return gauss_agrees(f + 1, piece.line, lower, upper, 1, piece.line.constants.ball((c + 1) * (upper - lower)))


def _is_confirmed(part: Part, value: Expr) -> bool:
    return agrees([part], value) is True


def _normal_form(f: Expr, piece: Interval) -> Expr | None:
    """Another form of f that is analytic on the whole piece."""
    found = piece.normal_form(f)
    return found if found and found != f and len(pieces_of(found, piece)) == 1 else None


def _total(values: list[Value]) -> Value:
    total = Value(ZERO)
    for value in values:
        total = total.plus(value)
    return total


def _first(methods: Iterator[Callable[[], Value | None]]) -> Value | None:
    """The integral is known to converge, so a part of it that diverges only rules out that way of parting it."""
    for method in methods:
        with suppress(UndecidedError, DivergentError, DomainError):
            if found := method():
                return found
    return None
