"""Asking the kernel about a claim, and what its reply comes to in the source."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NamedTuple

from liouville.proofreader.conditions import with_conditions
from liouville.proofreader.doubts import OF_PARAMETERS, Doubt
from liouville.proofreader.groups import Span
from liouville.proofreader.manuscript import Claim, Manuscript, Question
from liouville_protocol.errors import BusyError, KernelUnavailableError, LiouvilleError

Request = Callable[[str, dict[str, Any]], Awaitable[dict[str, Any]]]
CORRECT, INCORRECT, UNDECIDED = "correct", "incorrect", "undecided"
TIMEOUT = 10.0
SILENCED = "silenced by a comment"
_REST = 1000


class Fix(NamedTuple):
    span: Span
    text: str


class Finding(NamedTuple):
    """`span` is in the source. An undecided claim is `notable` if it fails for some values, or perhaps on purpose."""

    line: int
    column: int
    span: Span
    verdict: str
    reason: str | None = None
    expected: str | None = None
    fix: Fix | None = None
    notable: bool = False

    @property
    def message(self) -> str:
        return f"{self.reason}; expected {self.expected}" if self.expected else self.reason or ""

    @property
    def record(self) -> dict[str, Any]:
        fields = ("line", "column", "verdict", "reason", "expected")
        return {name: getattr(self, name) for name in fields}


async def judged(request: Request, question: Question, timeout: float = TIMEOUT) -> dict[str, Any]:
    """The right value is asked for apart, so that a verdict is not lost if that takes too long."""
    params = {**{name: list(value) for name, value in question._asdict().items()}, "timeout": timeout}
    reply: dict[str, Any] = {"verdict": UNDECIDED}
    try:
        reply = await request("check", params)
        return await request("check", {**params, "correct": True}) if reply["verdict"] == INCORRECT else reply
    except (BusyError, KernelUnavailableError):
        raise
    except LiouvilleError as error:
        return {"reason": error.message, **reply}


def finding_of(manuscript: Manuscript, claim: Claim, reply: Mapping[str, Any]) -> Finding:
    """A silenced claim needs no reply."""
    side = claim.sides[reply.get("wrong", -1)]
    span = manuscript.expansion.span(side.start, side.end)
    place = (*manuscript.line_and_column(span[0]), span)
    if claim.silenced:
        return Finding(*place, UNDECIDED, SILENCED)
    doubts = set(claim.doubts) - (set() if reply.get("has_parameters") else OF_PARAMETERS)
    if any(each.doubtful for each in claim.sides[reply.get("against", -1) :]):
        doubts.add(Doubt.LAYOUT)
    if reply["verdict"] != INCORRECT:
        return Finding(*place, reply["verdict"], reply.get("reason"), notable=bool(reply.get("partly") and not doubts))
    if doubts == {Doubt.DISOWNED}:
        return Finding(*place, UNDECIDED, f"{reply['reason']}; {Doubt.DISOWNED.value}", notable=True)
    if doubts:
        return Finding(*place, UNDECIDED, min(doubt.value for doubt in doubts))
    if (value := reply.get("expected")) is None:
        return Finding(*place, INCORRECT, reply["reason"])
    rest = manuscript.text[side.end : min(manuscript.formula_at(side.start).end, side.end + _REST)]
    text = with_conditions(value, reply, rest, side.is_last)
    target = manuscript.replaceable(side.start, side.end) if text == value or not claim.case else None
    return Finding(
        *place, INCORRECT, reply["reason"], text, target and Fix(target, spaced(manuscript.source, target, text))
    )


def spaced(source: str, span: Span, text: str) -> str:
    """So that it does not run into the name of a command on either side."""
    before, after = source[max(0, span[0] - 1) : span[0]], source[span[1] : span[1] + 1]
    return " " * (before.isalpha() and text[0].isalpha()) + text + " " * (after.isalpha() and text[-1].isalpha())
