"""What the check of a claim can come to, and the sentence that says so."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from liouville_kernel.expressions.tree import OO, Expr, Sym
from liouville_kernel.integrals.verdict import Statement

_MAX_NAMED = 6


class NotEstablishedError(Exception):
    """A method of proof does not apply; the message says why."""


@dataclass(frozen=True)
class Witness:
    point: Mapping[str, Expr]
    integrand: str
    derivative: str
    claim_is_real: bool


@dataclass(frozen=True)
class Stretch:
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
    intervals: tuple[Stretch, ...] | None = None


def refuted(witness: Witness, intervals: Sequence[Stretch], variable: str) -> Judgement:
    place = _joined(", ", [Statement("{} = {}", (Sym(name), value)) for name, value in witness.point.items()])
    values = f" the derivative is {witness.derivative} and the integrand is {witness.integrand}"
    reason = _with_intervals(Statement(f"at {place.template}{values}", place.formulas), intervals, variable)
    return Judgement("incorrect", reason, witness, tuple(intervals) or None)


def undecided(why: str, intervals: Sequence[Stretch], variable: str) -> Judgement:
    return Judgement("unknown", _with_intervals(Statement(why), intervals, variable), None, tuple(intervals) or None)


def _with_intervals(reason: Statement, intervals: Sequence[Stretch], variable: str) -> Statement:
    if not intervals:
        return reason
    named = _joined(", and for ", [_described(each, Sym(variable)) for each in intervals[:_MAX_NAMED]])
    more = ", among others" if len(intervals) > _MAX_NAMED else ""
    return _joined("; it holds for ", [reason, Statement(named.template + more, named.formulas)])


def _described(stretch: Stretch, x: Expr) -> Statement:
    lower, upper = stretch.lower, stretch.upper
    if lower == -OO:
        bounds = Statement("all {}", (x,)) if upper == OO else Statement("{} < {}", (x, upper))
    else:
        bounds = Statement("{} > {}", (x, lower)) if upper == OO else Statement("{} < {} < {}", (lower, x, upper))
    if stretch.period is not None:
        bounds = _joined(" ", [bounds, Statement("modulo {}", (stretch.period,))])
    return _joined(" if ", [bounds, _joined(" and ", stretch.assumptions)]) if stretch.assumptions else bounds


def _joined(glue: str, parts: Sequence[Statement]) -> Statement:
    return Statement(glue.join(part.template for part in parts), tuple(f for part in parts for f in part.formulas))
