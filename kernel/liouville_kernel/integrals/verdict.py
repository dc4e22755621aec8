"""What goes into and comes out of an integration, as trees."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal

from liouville_kernel.conditions.condition import Condition
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.reasons import Gap

Status = Literal["elementary", "nonelementary", "unknown"]


def _ignore_stage(stage: str) -> None:
    """The default for callers that show no progress."""


# Every request makes Options and a Verdict, and a generated constructor would not be compiled. Neither is ever changed.
@dataclass(init=False, slots=True)
class Options:
    signs: Mapping[str, int]  # parameter name: +1 or -1
    real: bool  # write log(Abs(u))
    steps: bool
    on_stage: Callable[[str], None]
    conditions: Sequence[Condition]  # on the parameters; the signs that follow from them are in `signs`
    on_interim: Callable[[Any], None] | None  # takes the verdict of a definite integral while cases remain

    def __init__(
        self,
        signs: Mapping[str, int] | None = None,
        real: bool = False,
        steps: bool = False,
        on_stage: Callable[[str], None] = _ignore_stage,
        conditions: Sequence[Condition] = (),
        on_interim: Callable[[Any], None] | None = None,
    ) -> None:
        self.conditions, self.on_interim = conditions, on_interim
        self.signs, self.real, self.steps, self.on_stage = {} if signs is None else signs, real, steps, on_stage


@dataclass(frozen=True, slots=True)
class Partial:
    """integrand = D(integrated) + remainder."""

    integrated: Expr
    remainder: Expr


@dataclass(frozen=True, slots=True)
class Statement:
    """A sentence with formulas: each `{}` of `template` stands for one of `formulas`, printed in the user's syntax.

    A reason or a premise has a `cause`. Code branches on that, and never on the words.
    """

    template: str
    formulas: tuple[Expr, ...] = ()
    cause: Enum | Criterion | None = None

    @staticmethod
    def of(cause: Enum, *formulas: Expr, name: str = "") -> "Statement":
        """For a cause whose value is its sentence, as in `reasons`."""
        template: str = cause.value
        return Statement(
            template.replace("{...}", ", ".join(["{}"] * len(formulas))).replace("{name}", name), formulas, cause
        )

    def map(self, change: Callable[[Expr], Expr]) -> "Statement":
        return Statement(self.template, tuple([change(formula) for formula in self.formulas]), self.cause)


def not_decided(cause: Gap | Doubt, name: str = "") -> Statement:
    return Statement(f"not decided: {Statement.of(cause, name=name).template}", (), cause)


@dataclass(frozen=True, slots=True)
class Step:
    kind: str
    statement: Statement


@dataclass(init=False, slots=True)
class Verdict:
    status: Status
    antiderivative: Expr | None
    reason: Statement | None
    partial: Partial | None
    assumptions: tuple[Statement, ...]
    steps: tuple[Step, ...]
    local: bool  # the proof was made on one interval, and need not hold on the others

    def __init__(
        self,
        status: Status,
        antiderivative: Expr | None = None,
        reason: Statement | None = None,
        partial: Partial | None = None,
        assumptions: tuple[Statement, ...] = (),
        steps: tuple[Step, ...] = (),
        local: bool = False,
    ) -> None:
        self.status, self.antiderivative, self.reason = status, antiderivative, reason
        self.partial, self.assumptions, self.steps, self.local = partial, assumptions, steps, local
