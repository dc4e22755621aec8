"""The real line of one integral: its variable, its constants, and open intervals on it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.algebra.ring import Element
from liouville_kernel.conditions.polynomials import is_polynomial
from liouville_kernel.definite.asymptotics.limits import MINUS_OO, End, Limits, is_infinite
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.complex_parts import Parts, Splitter
from liouville_kernel.definite.values.constants import BITS, FIELD_FAILURES, Constants
from liouville_kernel.definite.values.costs import Effort, is_cheap_at_a_point, masked
from liouville_kernel.definite.values.special_values import tidy
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import HALF, ONE, OO, ZERO, Expr, Sym, number, substitute
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.present.atoms import as_number
from liouville_kernel.present.display import Display

R = TypeVar("R")

_OFF_CENTRE = number(1811, 4096)  # so that nothing vanishes at a sample by symmetry


class Line:
    def __init__(self, variable: str, constants: Constants) -> None:
        self.variable, self.x, self.constants, self.limits = variable, Sym(variable), constants, Limits(constants)

    def at(self, tree: Expr, point: Expr) -> Expr:
        """The value at a point where the tree is continuous."""
        return tidy(self.constants, substitute(tree, {self.variable: point}))

    def point(self, x: Ball, bits: int = BITS) -> Point:
        return Point({**self.constants.values(bits), self.variable: x}, self.variable)

    def near(self, tree: Expr, point: Expr) -> Ball:
        with precision(BITS):
            return self.point(self.constants.ball(point)).value(tree)

    def compare(self, a: Expr, b: Expr) -> int:
        if a == b or not (is_infinite(a) or is_infinite(b)):
            return self.constants.compare(a, b)
        return 1 if a == OO or b == MINUS_OO else -1


class Interval:
    """Open, with lower < upper. A function given to a method must be analytic on it."""

    def __init__(self, line: Line, lower: Expr, upper: Expr) -> None:
        self.line, self.lower, self.upper = line, lower, upper
        self.ends = End(lower, 1), End(upper, -1)
        self.is_finite = not (is_infinite(lower) or is_infinite(upper))
        self.has_parameters = bool(line.constants.samples)
        self._splitter = Splitter(self.sign, line.variable)

    def inside(self, share: Expr, step: Expr) -> Expr:
        lower, upper = self.lower, self.upper
        if self.is_finite:
            return lower + times(share, minus(upper, lower))
        if is_infinite(lower) and is_infinite(upper):
            return step - 1
        return upper - step if is_infinite(lower) else lower + step

    @cached_property
    def centre(self) -> Expr:
        return self.inside(HALF, ONE)

    @cached_property
    def sample(self) -> Ball:
        return self.line.constants.ball(self.inside(_OFF_CENTRE, 1 + _OFF_CENTRE), 4 * BITS)

    def value(self, tree: Expr, bits: int = BITS) -> Ball:
        """At the sample."""
        with precision(bits):
            return self.line.point(self.sample, bits).value(tree)

    def contains(self, point: Expr) -> bool:
        return self.line.compare(point, self.lower) > 0 and self.line.compare(point, self.upper) < 0

    def cut(self, points: list[Expr]) -> list[Interval]:
        """At inner points, in rising order."""
        ends = [self.lower, *points, self.upper]
        return [Interval(self.line, *pair) for pair in pairwise(ends)] if points else [self]

    def sign(self, tree: Expr) -> int:
        """Of a real function that has no zero here."""
        line = self.line
        if line.variable not in tree.free:
            return line.constants.sign(tree)
        if self.has_parameters:
            return self._known_sign_at_an_end(tree) or line.constants.sign(line.at(tree, self.centre))
        for bits in (BITS, 4 * BITS):
            if (value := self.value(tree, bits).real) > 0 or value < 0:
                return 1 if value > 0 else -1
        raise UndecidedError(Obstacle.SIGN_OF_FUNCTION)

    def _known_sign_at_an_end(self, tree: Expr) -> int:
        """Of a polynomial, if that takes no new condition; else 0. Its sign at the centre would take a strange one."""
        constants = self.line.constants
        for end in (self.lower, self.upper) if self.is_finite and is_polynomial(tree) else ():
            value = substitute(tree, {self.line.variable: end})
            if constants.has_parameters(value) and not constants.ball(value).contains(0):
                before = constants.recorded()
                sign = constants.sign(value)
                if constants.recorded() == before:
                    return sign
                constants.return_to(before)
        return 0

    def parts(self, tree: Expr) -> Parts:
        parts = self._splitter.parts(tree)
        return Parts(parts.real) if not parts.is_real and self.is_zero(parts.imaginary) else parts

    def is_zero(self, tree: Expr) -> bool:
        """True only if it is proved."""
        return bool(self.value(tree).contains(0)) and bool(self.in_field(tree, lambda builder, e: not e))

    def normal_form(self, tree: Expr) -> Expr | None:
        """Equal to the tree near the sample, and so wherever both are analytic."""
        found = self.in_field(tree, lambda builder, e: Display(builder.field, builder.known).write(e))
        return (
            found if found and self.value(found).is_finite() and self.value(found).overlaps(self.value(tree)) else None
        )

    def as_constant(self, tree: Expr) -> Expr | None:
        """The value of a function that is proved to be constant. High powers are first tried as unknowns."""
        line = self.line
        (shown,), meanings = masked([tree], Effort.LOW)
        if meanings:
            with suppress(*FIELD_FAILURES):
                if (e := with_builder(line.variable, {}, lambda builder: builder.element(shown))).is_number:
                    return as_number(e.value)
        if not self.is_zero(differentiate(tree, line.variable)):
            return None
        simple = self.normal_form(tree)
        return simple if simple and line.variable not in simple.free else line.at(tree, self.centre)

    def in_field(self, tree: Expr, work: Callable[[Builder, Element], R]) -> R | None:
        """In a field that is exact on this interval; None if there is none."""
        line = self.line
        near_a_point = not self.has_parameters and is_cheap_at_a_point(tree)
        base_point = line.point(self.sample, 4 * BITS) if near_a_point else None
        try:
            with precision(BITS):
                return with_builder(line.variable, line.constants.signs, lambda b: work(b, b.element(tree)), base_point)
        except FIELD_FAILURES:
            return None

    @property
    def middle(self) -> tuple[Expr, Expr]:
        """The ends of a closed interval well inside this one."""
        lower, upper = (end.at(number(1, 2 ** self.first_step(end))) for end in self.ends)
        return lower, upper

    def first_step(self, end: End) -> int:
        """h for which t = 2**-h lies within the quarter of the interval at this end, or well out towards infinity."""
        constants = self.line.constants
        other = self.upper if end.side > 0 else self.lower
        if is_infinite(end.point):
            size = 2 * abs(constants.ball(ZERO if is_infinite(other) else other)) + 4
        else:
            size = 4 / abs(constants.ball(minus(other, end.point) if self.is_finite else ONE, 4 * BITS))
        if not size.is_finite():
            raise UndecidedError(Obstacle.LENGTH)
        return max(2, int(size.upper().ceil().unique_fmpz()).bit_length())
