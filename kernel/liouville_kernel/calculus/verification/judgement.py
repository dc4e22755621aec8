"""What the check of a claim can come to, and the sentence that says so."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from liouville_kernel.calculus.verification.reasons import Inapplicable, Unconfirmed
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.conditions.points import points_of
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite.reasons import joined
from liouville_kernel.expressions.tree import OO, Expr, Sym
from liouville_kernel.integrals.verdict import Statement
from liouville_protocol.errors import DomainError

_MAX_NAMED = 6


class NotEstablishedError(Exception):
    """A method of proof does not apply."""

    def __init__(self, cause: Inapplicable, name: str = "") -> None:
        super().__init__(cause, name)
        self.cause, self.name = cause, name

    @property
    def reason(self) -> Statement:
        why = Statement.of(self.cause, name=self.name)
        return joined(": ", [Statement.of(Unconfirmed.NOT_PROVED), why], self.cause)


@dataclass(frozen=True)
class Witness:
    point: Mapping[str, Expr]
    integrand: str
    derivative: str
    claim_is_real: bool


@dataclass(frozen=True)
class ValidInterval:
    """An open interval, and its shifts by the multiples of a period, for parameters that meet the assumptions."""

    lower: Expr
    upper: Expr
    period: Expr | None = None
    assumptions: tuple[Statement, ...] = ()


@dataclass(frozen=True)
class Judgement:
    status: Literal["correct", "incorrect", "unknown"]
    reason: Statement | None = None
    witness: Witness | None = None
    intervals: tuple[ValidInterval, ...] | None = None


def refuted(witness: Witness, intervals: Sequence[ValidInterval], variable: str) -> Judgement:
    place = joined(", ", [Statement("{} = {}", (Sym(name), value)) for name, value in witness.point.items()])
    values = f" the derivative is {witness.derivative} and the integrand is {witness.integrand}"
    reason = Statement.of(Unconfirmed.REFUTED, *place.formulas, name=place.template + values)
    return Judgement("incorrect", _with_intervals(reason, intervals, variable), witness, tuple(intervals) or None)


def within(judgement: Judgement, conditions: Sequence[Condition]) -> Judgement:
    """The check knows only signs, so its witness refutes nothing unless it meets the other conditions too."""
    if judgement.witness is None or not conditions:
        return judgement
    with suppress(DomainError):
        if next(points_of(Region(conditions).at(judgement.witness.point), ()), None) is not None:
            return judgement
    return Judgement("unknown", Statement.of(Unconfirmed.REFUTED_ELSEWHERE), None, judgement.intervals)


def undecided(why: Statement, intervals: Sequence[ValidInterval], variable: str) -> Judgement:
    return Judgement("unknown", _with_intervals(why, intervals, variable), None, tuple(intervals) or None)


def _with_intervals(reason: Statement, intervals: Sequence[ValidInterval], variable: str) -> Statement:
    if not intervals:
        return reason
    named = joined(", and for ", [_described(each, Sym(variable)) for each in intervals[:_MAX_NAMED]])
    more = ", among others" if len(intervals) > _MAX_NAMED else ""
    template = f"{reason.template}; it holds for {named.template}{more}"
    return Statement(template, reason.formulas + named.formulas, reason.cause)


def _described(interval: ValidInterval, x: Expr) -> Statement:
    lower, upper = interval.lower, interval.upper
    if lower == -OO:
        bounds = Statement("all {}", (x,)) if upper == OO else Statement("{} < {}", (x, upper))
    else:
        bounds = Statement("{} > {}", (x, lower)) if upper == OO else Statement("{} < {} < {}", (lower, x, upper))
    if interval.period is not None:
        bounds = joined(" ", [bounds, Statement("modulo {}", (interval.period,))])
    return joined(" if ", [bounds, joined(" and ", interval.assumptions)]) if interval.assumptions else bounds
