"""The single integrals of a manuscript, for hover and for inserting an answer.

This only marks where they begin and end; the kernel reads them.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from liouville.proofreader.chains import EQUAL, Side
from liouville.proofreader.manuscript import Manuscript

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_INTEGRAL = re.compile(r"\\int(?![A-Za-z])|∫")
_DIFFERENTIAL = re.compile(
    r"""(?:\\(?:mathrm|text|operatorname)\s*\{\s*d\s*\}|\{\\rm\s+d\}|\\(?:dd?|diff)(?![A-Za-z])|d)
    (?:\s|\\[,!])*(?:[A-Za-z]|\\[A-Za-z]+|\{[A-Za-z]\})(?:_\w)?|\\mathrm\{d[A-Za-z]\}""",
    re.VERBOSE,
)
_TERM_END = re.compile(r"(?:\s|\\[,;])*+(?:[-+)}\]]|\\right|\Z)")
_UNKNOWN_FUNCTION = re.compile(
    r"(?<![A-Za-z\\])(?:[fghFGH]\s*(?:\\left)?\(|[A-Za-z](?:_\w)?\s*(?:\\left)?\(\s*[A-Za-z]\s*(?:\\right)?\))"
)


class Found(NamedTuple):
    """`sides` are its own and those that it is said to equal. Offsets are those of the expanded text."""

    start: int
    end: int
    text: str
    sides: list[Side]

    @property
    def alone(self) -> bool:
        """Whether it is a whole side."""
        return (self.start, self.end) == (self.sides[0].start, self.sides[0].end)


def integral_at(manuscript: Manuscript, offset: int) -> Found | None:
    """The last that begins before an offset of the source, if that is within its equation."""
    span = manuscript.expansion.span
    for chain in reversed(manuscript.chains):
        if not manuscript.expansion.offset(chain[0].start) <= offset <= manuscript.expansion.offset(chain[-1].end):
            continue
        for index in reversed(range(len(chain))):
            for start, text in reversed(list(_integrals(chain[index]))):
                if span(start, start + 1)[0] <= offset:
                    sides = [chain[index], *takewhile(lambda side: side.relation == EQUAL, chain[index + 1 :])]
                    return None if _UNKNOWN_FUNCTION.search(text) else Found(start, start + len(text), text, sides)
    return None


def _integrals(side: Side) -> Iterator[tuple[int, str]]:
    whole = side.text
    starts = [match.start() for match in _INTEGRAL.finditer(whole)]
    for start, limit in zip(starts, [*starts[1:], len(whole)], strict=False):
        if end := _integral_end(whole[start:limit]):
            yield side.start + start, whole[start : start + end].rstrip()


def _outermost(text: str) -> Iterator[re.Match[str]]:
    """The tokens that no bracket encloses."""
    depth = 0
    for token in _TOKEN.finditer(text):
        if depth <= 0:
            yield token
        depth += (token[0] in ("(", "[", "{", r"\{")) - (token[0] in (")", "]", "}", r"\}"))


def _integral_end(text: str) -> int | None:
    tokens = list(_outermost(text))
    closing = [
        match.end()
        for token in tokens
        if (match := _DIFFERENTIAL.match(text, token.start())) and _TERM_END.match(text, match.end())
    ]
    if closing:
        return closing[-1]
    # The differential is in a numerator or in front, so the integral is one term.
    inner = next((m for token in _TOKEN.finditer(text) if (m := _DIFFERENTIAL.match(text, token.start()))), None)
    if inner is None:
        return None
    return next((token.start() for token in tokens if token.start() >= inner.end() and token[0] in "+-"), len(text))
