"""Running a table of methods on an integral, and on the integrals that they reduce it to."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property, partial
from typing import NamedTuple

from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.pieces import pieces_of, resolved
from liouville_kernel.definite.quadrature import Part, agrees, stands_for
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.verdict import NOT_MINE, Divergence, NotMine, Outcome, UndecidedError, Value
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.functions.table import is_generalised
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.integrals.verdict import Options, Verdict
from liouville_protocol.errors import DomainError

logger = logging.getLogger(__name__)
_DEPTH = 2  # of changes of variable within one another
_MAX_SIZE = 80


class Needs(Flag):
    NOTHING = 0
    CONVERGENCE = auto()  # has been proved by an earlier method
    DEPTH = auto()  # is left for one more change of variable
    SMALL_INTEGRAND = auto()


@dataclass(slots=True)
class Problem:
    """An integral on its way down the table."""

    search: Search
    f: Expr
    interval: Interval
    depth: int
    convergent: bool = False  # whether that is proved

    @property
    def parts(self) -> list[Part]:
        return self.search.parts(self.f, self.interval)

    def meets(self, needs: Needs) -> bool:
        return (
            (self.convergent or Needs.CONVERGENCE not in needs)
            and (self.depth > 0 or Needs.DEPTH not in needs)
            and (self.f.size <= _MAX_SIZE or Needs.SMALL_INTEGRAND not in needs)
        )


@dataclass(frozen=True, slots=True)
class Method:
    name: str
    run: Callable[[Problem], Outcome]
    carries_proof: bool  # whether a divergence that it finds, perhaps of another integral, is one of this integral
    needs: Needs = Needs.NOTHING

    def attempt(self, problem: Problem) -> Outcome:
        """An `UndecidedError` ends the search, unless convergence is needed: then it only rules out this method."""
        if not problem.meets(self.needs):
            return NOT_MINE
        try:
            outcome = self.run(problem)
        except (UndecidedError, DomainError):
            if Needs.CONVERGENCE in self.needs:
                return NOT_MINE
            raise
        if isinstance(outcome, Divergence) and not self.carries_proof:
            return NOT_MINE
        if isinstance(outcome, Divergence) and problem.convergent:
            raise UndecidedError(Obstacle.SERIES_DISAGREE)
        return outcome


class Answer(NamedTuple):
    method: Method
    outcome: Value | Divergence


class Search:
    """It keeps the pieces and the antiderivatives that the methods share."""

    def __init__(self, methods: Sequence[Method], line: Line, options: Options) -> None:
        self.methods, self.line, self.options = methods, line, options
        self._verdicts: dict[Expr, Verdict] = {}
        self._parts: dict[tuple[Expr, Expr, Expr], list[Part]] = {}
        self._uncut: dict[tuple[Expr, Expr, Expr], UndecidedError] = {}

    @cached_property
    def assumed(self) -> Region:
        """It tells which parameters are integers."""
        return Region(each for each in self.options.conditions if self.line.variable not in each.free)

    def require_integer_sample(self, whole: Expr) -> None:
        """The first samples take an integer for a real number. Quadrature would refute a formula for integers there."""
        if not self.line.constants.ball(whole).contains_integer():
            raise UndecidedError(Obstacle.NO_METHOD)

    def parts(self, f: Expr, interval: Interval) -> list[Part]:
        """The pieces on which f is analytic, each with its own form of f."""
        key = f, interval.lower, interval.upper
        if key in self._uncut:
            raise self._uncut[key]
        if key not in self._parts:
            if is_generalised(f):
                raise UndecidedError(Obstacle.NO_METHOD)
            try:
                self._parts[key] = [Part(resolved(f, piece), piece) for piece in pieces_of(f, interval)]
            except UndecidedError as error:
                self._uncut[key] = error
                raise
        return self._parts[key]

    def set_parts(self, f: Expr, interval: Interval, parts: list[Part]) -> None:
        """For an f that has no pieces of its own: these have the same integral."""
        key = f, interval.lower, interval.upper
        self._parts[key] = parts
        self._uncut.pop(key, None)

    def known_parts(self, f: Expr, interval: Interval) -> list[Part]:
        """Empty unless the search has needed them."""
        return self._parts.get((f, interval.lower, interval.upper), [])

    def indefinite(self, f: Expr) -> Verdict:
        if f not in self._verdicts:
            options = Options(self.line.constants.signs, steps=self.options.steps)
            self._verdicts[f] = indefinite.integrate(f, self.line.variable, options)
        return self._verdicts[f]

    def integrate(self, f: Expr, interval: Interval, depth: int = _DEPTH) -> Answer:
        """Raises `UndecidedError` if no method answers."""
        problem, obstacle = Problem(self, f, interval, depth), None
        for method in self.methods:
            outcome = method.attempt(problem)
            if not isinstance(outcome, NotMine):
                return Answer(method, outcome)
            obstacle = outcome.obstacle or obstacle
        raise obstacle or UndecidedError(Obstacle.NO_METHOD)

    def reduce_to(self, f: Expr, interval: Interval, depth: int) -> Value | Divergence:
        """For an integral that another is made from. Quadrature confirms it more easily than the whole."""
        found = self.integrate(f, interval, depth).outcome
        if isinstance(found, Divergence):
            return found
        return found._replace(checks=(partial(self.confirms, f, interval, found),))

    def confirms(self, f: Expr, interval: Interval, value: Value) -> bool:
        """By quadrature of the whole if that is sharp, and else of the integrals that the value was made from."""
        parts = self.known_parts(f, interval)
        if not (is_generalised(f) or all(stands_for(part, f) for part in parts)):
            logger.error("the pieces of %r from %r to %r are another function", f, interval.lower, interval.upper)
            return False
        outcome = agrees(parts, value.expr) if parts else None
        if outcome is False:
            logger.error("quadrature contradicts the value of %r from %r to %r", f, interval.lower, interval.upper)
        return all(check() for check in value.checks) if outcome is None else outcome
