"""What a definite integral, or a step towards it, can come to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple, Self

from liouville_kernel.expressions.tree import ZERO, Expr, add
from liouville_kernel.integrals.verdict import Statement, Step

Status = Literal["exact", "numeric", "divergent", "unknown"]


@dataclass(frozen=True, slots=True)
class Case:
    status: Status
    value: Expr | None = None
    assumptions: tuple[Statement, ...] = ()
    diverges_to: Expr | None = None
    reason: Statement | None = None


@dataclass(frozen=True, slots=True)
class DefiniteVerdict:
    """The first case. A divergence too holds only under the `assumptions`."""

    status: Status
    value: Expr | None = None
    approx: str | None = None  # a ball that holds the integral
    reason: Statement | None = None
    assumptions: tuple[Statement, ...] = ()
    steps: tuple[Step, ...] = ()
    diverges_to: Expr | None = None  # oo or -oo, where that is proved
    cases: tuple[Case, ...] = ()  # for other values of the parameters


class UndecidedError(Exception):
    """A step could be proved neither way. The cause is an `Obstacle`, or one that a function's record names."""

    def __init__(self, cause: Enum, name: str = "") -> None:
        super().__init__(cause, name)
        self.cause, self.name = cause, name

    @property
    def reason(self) -> Statement:
        return Statement(f"not decided: {Statement.of(self.cause, name=self.name).template}", (), self.cause)


class Value(NamedTuple):
    """An exact value. The `checks` confirm it part by part, where quadrature of the whole integral is not sharp."""

    expr: Expr
    checks: tuple[Callable[[], bool], ...] = ()
    steps: tuple[Step, ...] = ()

    def plus(self, other: "Value") -> "Value":
        return Value(add(self.expr, other.expr), self.checks + other.checks, self.steps + other.steps)

    def scaled(self, factor: Expr) -> "Value":
        return self._replace(expr=factor * self.expr)

    def after(self, kind: str, template: str, *formulas: Expr) -> "Value":
        """With the step that led to it."""
        return self._replace(steps=(Step(kind, Statement(template, formulas)), *self.steps))


class _NoValue:
    """What is done to a value leaves these as they are."""

    def scaled(self, factor: Expr) -> Self:
        return self

    def after(self, kind: str, template: str, *formulas: Expr) -> Self:
        return self


@dataclass(frozen=True)
class Divergence(_NoValue):
    """A proof that the integral does not converge."""

    reason: Statement


@dataclass(frozen=True)
class NotMine(_NoValue):
    """The next method is to be tried. If none answers, the last `obstacle` is the reason."""

    obstacle: UndecidedError | None = None


NOT_MINE = NotMine()
Outcome = Value | Divergence | NotMine


def total(outcomes: Iterable[Outcome]) -> Outcome:
    """The sum of the values, or else the first outcome that is none."""
    result = Value(ZERO)
    for outcome in outcomes:
        if not isinstance(outcome, Value):
            return outcome
        result = result.plus(outcome)
    return result
