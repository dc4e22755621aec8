"""What goes into and comes out of an integration, as trees."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from liouville_kernel.syntax.tree import Expr


def _ignore_stage(stage: str) -> None:
    """The default for callers that show no progress."""


@dataclass(frozen=True, slots=True)
class Options:
    signs: Mapping[str, int] = field(default_factory=dict)  # parameter name: +1 or -1
    real: bool = False  # write log(Abs(u))
    steps: bool = False
    on_stage: Callable[[str], None] = _ignore_stage


@dataclass(frozen=True, slots=True)
class Partial:
    """integrand = D(integrated) + remainder."""

    integrated: Expr
    remainder: Expr


@dataclass(frozen=True, slots=True)
class Statement:
    """A sentence with formulas: each `{}` of `template` stands for one of `formulas`, printed in the user's syntax."""

    template: str
    formulas: tuple[Expr, ...] = ()


@dataclass(frozen=True, slots=True)
class Step:
    kind: str
    statement: Statement


@dataclass(frozen=True, slots=True)
class Verdict:
    status: Literal["elementary", "nonelementary", "unknown"]
    antiderivative: Expr | None = None
    reason: Statement | None = None
    partial: Partial | None = None
    assumptions: tuple[Statement, ...] = ()
    steps: tuple[Step, ...] = ()
