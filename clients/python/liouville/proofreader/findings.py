"""Asking the kernel about a claim, and what its reply comes to in the source."""

import re
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NamedTuple

from liouville.proofreader.chains import Side
from liouville.proofreader.conditions import with_conditions
from liouville.proofreader.doubts import OF_PARAMETERS, Doubt, doubts_about
from liouville.proofreader.groups import Span
from liouville.proofreader.manuscript import Claim, Manuscript, Question
from liouville_protocol.errors import BusyError, KernelUnavailableError, LiouvilleError

Request = Callable[[str, dict[str, Any]], Awaitable[dict[str, Any]]]
CORRECT, INCORRECT, UNDECIDED = "correct", "incorrect", "undecided"
TIMEOUT = 10.0
SILENCED = "silenced by a comment"
_REST = 1000
_SIGN_OR_NUMBER = re.compile(r"[-+]|[0-9]+")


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
    assumptions: tuple[str, ...] = ()  # what a correct claim rests on

    @property
    def message(self) -> str:
        return f"{self.reason}; expected {self.expected}" if self.expected else self.reason or ""

    @property
    def record(self) -> dict[str, Any]:
        fields = ("line", "column", "verdict", "reason", "expected")
        return {name: getattr(self, name) for name in fields} | {"assumptions": list(self.assumptions)}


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
    if reply["verdict"] != INCORRECT and not reply.get("partly"):
        return Finding(*place, reply["verdict"], reply.get("reason"), assumptions=tuple(reply.get("assumptions") or ()))
    doubts = doubts_about(claim.sides, claim.passage, reply.get("nearly"))
    doubts -= set() if reply.get("has_parameters") else OF_PARAMETERS
    if any(each.doubtful for each in claim.sides[reply.get("against", -1) :]):
        doubts.add(Doubt.LAYOUT)
    if reply["verdict"] != INCORRECT:
        return Finding(*place, UNDECIDED, reply["reason"], notable=not doubts)
    if doubts == {Doubt.DISOWNED}:
        return Finding(*place, UNDECIDED, f"{reply['reason']}; {Doubt.DISOWNED.value}", notable=True)
    if doubts:
        return Finding(*place, UNDECIDED, min(doubt.value for doubt in doubts))
    if (value := reply.get("expected")) is None:
        return Finding(*place, INCORRECT, reply["reason"])
    rest = manuscript.text[side.end : min(manuscript.formula_at(side.start).end, side.end + _REST)]
    text = with_conditions(value, reply, rest, side.is_last)
    fix = _small_fix(manuscript, side, text)
    if fix is None and (text == value or not claim.case) and (target := manuscript.replaceable(side.start, side.end)):
        fix = Fix(target, _spaced(manuscript.source, target, text))
    return Finding(*place, INCORRECT, reply["reason"], text, fix)


def _small_fix(manuscript: Manuscript, side: Side, text: str) -> Fix | None:
    """Where only a sign or a number changes, the author's macros and line breaks around it stay."""
    places = [side.start + at for at, character in enumerate(side.text) if not character.isspace()]
    old, new = "".join(side.text.split()), "".join(text.split())
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    removed, added = old[head : len(old) - tail], new[head : len(new) - tail]
    if not (_SIGN_OR_NUMBER.fullmatch(removed) and _SIGN_OR_NUMBER.fullmatch(added)):
        return None
    span = manuscript.replaceable(places[head], places[head + len(removed) - 1] + 1)
    is_literal = span and manuscript.source[slice(*span)] == removed
    # What is a macro's whole argument, as in \half2, must stay one token.
    return Fix(span, added) if span and is_literal and len(added) == len(removed) else None


def _shared(first: str, second: str) -> int:
    """The length of their common beginning."""
    differing = (at for at, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differing, min(len(first), len(second)))


def _spaced(source: str, span: Span, text: str) -> str:
    """So that it does not run into the name of a command on either side."""
    before, after = source[max(0, span[0] - 1) : span[0]], source[span[1] : span[1] + 1]
    return " " * (before.isalpha() and text[0].isalpha()) + text + " " * (after.isalpha() and text[-1].isalpha())
