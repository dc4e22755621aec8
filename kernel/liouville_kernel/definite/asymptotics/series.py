"""Truncated generalised series as t falls to 0, with an error term that is proved."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from math import factorial
from typing import NamedTuple

from liouville_kernel.definite.asymptotics.scales import Scale, Scales
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.special_values import power_of, tidy, value_at
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import as_integer, times
from liouville_kernel.expressions.tree import HALF, MINUS_ONE, ONE, PI, ZERO, Expr, I, Num, add, number

REAL, IMAGINARY = 0, 1


class TooShortError(UndecidedError):
    """More terms may settle it."""

    def __init__(self) -> None:
        super().__init__(Obstacle.CANCELLATION)


class Term(NamedTuple):
    """coefficient * scale * phase**I. The coefficient may be a zero that has not been recognised yet."""

    coefficient: Expr
    scale: Scale
    phase: Scale


class Series(NamedTuple):
    """The terms, greatest first, + O(error); the error is below every term, and None if there is none."""

    terms: tuple[Term, ...]
    error: Scale | None = None
    axis: int | None = None  # REAL or IMAGINARY, where the function itself is known to be so


class Arithmetic:
    """Keeps `length` scales in each series."""

    def __init__(self, scales: Scales, length: int) -> None:
        self.scales, self.constants, self.length = scales, scales.constants, length
        self.one = self.constant(ONE)
        self._rank = cmp_to_key(scales.compare)

    def constant(self, c: Expr) -> Series:
        one, real = self.scales.one, self.constants.is_real
        axis = REAL if type(c) is Num or real(c) else IMAGINARY if real(times(I, c)) else None
        return Series(() if c == ZERO else (Term(c, one, one),), None, axis)

    def make(self, terms: Iterable[Term], errors: Iterable[Scale | None], axis: int | None) -> Series:
        scales, error = self.scales, None
        for candidate in errors:
            if candidate and (error is None or scales.compare(candidate, error) > 0):
                error = candidate
        like: dict[tuple[Scale, Scale], list[Expr]] = {}
        for c, scale, phase in terms:
            if error is None or scales.compare(scale, error) > 0:
                like.setdefault((scale, phase), []).append(c)
        summed = (Term(add(*cs), *key) for key, cs in like.items())
        kept: list[Term] = []
        count = start = 0
        for term in sorted(
            (term for term in summed if term.coefficient != ZERO), key=lambda term: self._rank(term.scale), reverse=True
        ):
            if not kept or scales.compare(term.scale, kept[-1].scale):
                count, start = count + 1, len(kept)
                if count > self.length:
                    return Series(tuple(kept), term.scale, axis)
            for index in range(start, len(kept)):
                if scales.quotient(kept[index].phase, term.phase) is scales.one:
                    kept[index] = term._replace(coefficient=kept[index].coefficient + term.coefficient)
                    break
            else:
                kept.append(term)
        return Series(tuple(kept), error, axis)

    def sum(self, *parts: Series) -> Series:
        axes = {part.axis for part in parts if part.terms or part.error} or {REAL}
        terms = [term for part in parts for term in part.terms]
        return self.make(terms, [part.error for part in parts], axes.pop() if len(axes) == 1 else None)

    def product(self, a: Series, b: Series) -> Series:
        join = self.scales.product
        errors = [join(p.error, top) for p, q in ((a, b), (b, a)) if p.error and (top := _bound(q))]
        terms = [
            Term(times(p.coefficient, q.coefficient), join(p.scale, q.scale), join(p.phase, q.phase))
            for p in a.terms
            for q in b.terms
        ]
        return self.make(terms, errors, None if a.axis is None or b.axis is None else a.axis ^ b.axis)

    def scaled(self, s: Series, c: Expr) -> Series:
        return self.product(self.constant(c), s)

    def stripped(self, s: Series) -> Series:
        """With a first coefficient that is not zero."""
        terms = s.terms
        while terms and self.constants.is_zero(terms[0].coefficient):
            terms = terms[1:]
        return s._replace(terms=terms)

    def factored(self, s: Series) -> tuple[Term, Series]:
        """The term and the small h with s = term*(1 + h)."""
        scales, s = self.scales, self.stripped(s)
        if not s.terms:
            raise TooShortError if s.error else UndecidedError(Obstacle.IDENTICALLY_ZERO)
        first, *others = s.terms
        rivals = [term for term in others if not scales.compare(term.scale, first.scale)]
        if not all(self.constants.is_zero(term.coefficient) for term in rivals):
            raise UndecidedError(Obstacle.LIMIT_OF_OSCILLATION)
        first = first._replace(coefficient=self.constants.simplify(first.coefficient))
        inverse = Term(1 / first.coefficient, scales.quotient(scales.one, first.scale), self._conjugate(first.phase))
        return first, self.product(Series(tuple(others[len(rivals) :]), s.error), Series((inverse,)))

    def _conjugate(self, phase: Scale) -> Scale:
        return self.scales.power(phase, MINUS_ONE)

    def around(self, s: Series) -> tuple[Expr, Series] | None:
        """The limit c and the small s - c; None if s is unbounded or oscillates."""
        scales, c, small = self.scales, ZERO, []
        for term in s.terms:
            growth = scales.growth(term.scale)
            if growth < 0:
                small.append(term)
            elif not growth and term.phase is scales.one:
                c = term.coefficient  # type: ignore[assignment]
            elif not self.constants.is_zero(term.coefficient):
                return None
        if s.error and scales.growth(s.error) >= 0:
            raise TooShortError
        return c, Series(tuple(small), s.error)

    def is_unbounded(self, s: Series) -> bool:
        return self.scales.growth(self.factored(s)[0].scale) > 0

    def sign(self, s: Series) -> int:
        """Of a real series."""
        first = self.factored(s)[0]
        if first.phase is not self.scales.one or s.axis != REAL:
            raise UndecidedError(Obstacle.SIGN_NEAR_POINT)
        return self.constants.sign(self.constants.parts(first.coefficient).real)

    def side(self, s: Series) -> int:
        """The sign of the imaginary part."""
        if s.axis == REAL:
            return 0
        for c, _, phase in s.terms:
            if phase is not self.scales.one:
                raise UndecidedError(Obstacle.LIMIT_ON_CUT)
            if sign := self.constants.sign(self.constants.parts(c).imaginary):
                return sign
        if s.error:
            raise TooShortError
        return 0

    def compose(self, coefficient: Callable[[int], Expr], h: Series, count: int | None = None) -> Series:
        """A convergent or asymptotic power series at a small h, from its first `count` coefficients."""
        count, top = count or self.length, _bound(h)
        parts, power = [self.constant(coefficient(0))], self.one
        if top is None:
            return parts[0]
        for k in range(1, count):
            power = self.product(power, h)
            parts.append(self.product(Series((Term(coefficient(k), self.scales.one, self.scales.one),)), power))
        return self.sum(*parts, Series((), self.scales.power(top, number(count))))

    def power(self, s: Series, exponent: Expr) -> Series:
        scales, constants, n = self.scales, self.constants, as_integer(exponent)
        if n is not None and n > 0:
            half = self.power(s, number(n // 2)) if n > 1 else self.one
            return self.product(self.product(half, half), s) if n % 2 else self.product(half, half)
        real, imaginary = constants.parts(exponent)
        s = self.stripped(s)
        if not s.terms and type(exponent) is Num and exponent.value > 0 and s.axis == REAL and self.length == 1:
            return Series((), s.error and scales.power(s.error, real))
        (c, scale, phase), h = self.factored(s)
        if n is None and phase is not scales.one:
            raise UndecidedError(Obstacle.ROOT_OF_OSCILLATION)
        lead = power_of(constants, c, exponent)
        if n is None and self._is_below_cut(c, s):
            lead = times(lead, power_of(constants, MINUS_ONE, -2 * exponent))
        phase = scales.product(scales.power(phase, real), scales.power(scale, imaginary))
        binomials: list[Expr] = [ONE]
        for k in range(1, self.length):
            binomials.append(times(binomials[-1], times(exponent - (k - 1), number(1, k))))
        first = Series((Term(lead, scales.power(scale, real), phase),))
        axis = None
        if n is not None:
            axis = s.axis and n % 2
        elif s.axis == REAL and imaginary == ZERO:
            axis = REAL if self.sign(s) > 0 else None if as_integer(2 * exponent) is None else IMAGINARY
        return self.product(first, self.compose(binomials.__getitem__, h))._replace(axis=axis)

    def _is_below_cut(self, c: Expr, s: Series) -> bool:
        """Whether s, which begins with c, tends to the negative real axis from below."""
        if not self.constants.has_parameters(c) and not self.constants.ball(c).imag.contains(0):
            return False
        parts = self.constants.parts(c)
        return parts.is_real and self.constants.sign(parts.real) < 0 and self.side(s) < 0

    def log(self, s: Series) -> Series:
        scales = self.scales
        (c, scale, phase), h = self.factored(s)
        if phase is not scales.one:
            raise UndecidedError(Obstacle.LOGARITHM_OF_OSCILLATION)
        constant = value_at(self.constants, "log", c) - (2 * PI * I if self._is_below_cut(c, s) else ZERO)
        large = Series(tuple(Term(weight, inner, scales.one) for inner, weight in scales.logarithm(scale)))
        rest = self.compose(lambda k: number((-1) ** (k + 1), k) if k else constant, h, self.length + 1)
        return self.sum(large, rest)._replace(axis=REAL if s.axis == REAL and self.sign(s) > 0 else None)

    def exp(self, s: Series) -> Series:
        scales, constants = self.scales, self.constants
        scale = phase = scales.one
        axis, rest = REAL if s.axis == REAL else None, []
        for term in s.terms:
            if scales.growth(term.scale) <= 0:
                rest.append(term)
            elif not constants.enclosure(term.coefficient).is_zero():
                if term.phase is not scales.one:
                    raise UndecidedError(Obstacle.EXPONENTIAL_OF_OSCILLATION)
                real, imaginary = (tidy(constants, part) for part in constants.parts(term.coefficient))
                scale = scales.product(scale, scales.exp(term.scale, real))
                phase = scales.product(phase, scales.exp(term.scale, imaginary))
        if s.error and scales.growth(s.error) > 0:
            if scales.growth(scale) >= 0:
                raise TooShortError
            return Series((), scales.power(scale, HALF), axis)  # the unknown terms cannot undo half of the decay
        found = None if s.error is scales.one else self.around(Series(tuple(rest), s.error))
        if found is None:
            return Series((), scale, axis)
        first = Series((Term(value_at(constants, "exp", found[0]), scale, phase),))
        return self.product(first, self.compose(lambda k: number(1, factorial(k)), found[1]))._replace(axis=axis)


def _bound(s: Series) -> Scale | None:
    """s = O(bound); None for zero."""
    return s.terms[0].scale if s.terms else s.error
