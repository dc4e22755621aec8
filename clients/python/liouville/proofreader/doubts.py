"""Words that tell that an equality is not meant to be exactly or always true."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from liouville.proofreader.chains import Side

_DISOWNED = re.compile(
    r"\b(?:wrong(?:ly)?|incorrect(?:ly)?|mistaken?(?:ly|s)?|false(?:ly)?|nonsens\w+|absurd\w*|erroneous\w*|fallac\w+|flaw\w*"
    r"|na[iï]ve(?:ly)?|tempt\w+|blindly|careless\w*|bogus|ridiculous|supposedly|paradox\w*|impossible"
    r"|contradict\w+|without\s+(?:notic|recogni[sz]|thinking)\w*|not\s+(?:true|correct|right|valid)"
    r"|which\s+of\s+the|claim(?:s|ed)\s+that|can\s?not\s+(?:write|say|conclude)"
    r"|(?:the|an|common)\s+error(?!\s+(?:function|term|bound|is|in\s+(?:the|our)\s+approx)))\b",
    re.IGNORECASE,
)
_DEMANDED = re.compile(
    r"\b(?:solv\w+|(?:such|so)\s+that|(?:for|at)\s+(?:which|what)|satisf\w+|requir\w+|condition|constraint|impos\w+"
    r"|demand\w*|must)\b[^.$]{0,60}(?:\$[^$]{0,40}\$[^.$]{0,40}){0,2}\Z"
    r"|\b(?:if|when|suppos\w+|assum\w+|given|want|need|equation|set(?:ting)?)(?:\s+(?:that|also|now|to|have))*[\s:,]*\Z",
    re.IGNORECASE,
)
_ASYMPTOTIC = re.compile(
    r"\b(?:small|large|big|neglect\w*|negligibl\w|asymptotic\w*|approximat\w+|in\s+(?:the|this)\s+limit"
    r"|(?:leading|lowest|first|second|linear|this)[\s-]+order)\b|\\(?:ll|gg)(?![A-Za-z])"
    r"|(?:\bas\s*\}?\s*\$?[^$=]{1,20}|(?:[,($]|quad)\s*\\?[A-Za-z]+\s*)\\(?:to|rightarrow)(?![a-z])",
    re.IGNORECASE,
)
_NUMERICAL = re.compile(
    r"\b(?:simpson|trapez\w+|mid-?point|riemann|quadrature|monte|romberg|subintervals?|rectangles|estimat\w+|taylor|series"
    r"|experiment\w*|measure(?:d|ments?)|simulat\w+|rough\w*|crude)\b",
    re.IGNORECASE,
)
_CONVENTIONAL = re.compile(
    r"\b(?:regulari[sz]\w+|finite\s+part|analytic\s+continuation|grassmann|berezin|stochastic|it(?:[oô]|\\\^\W?o)\b|modulo"
    r"|up\s+to\s+(?:an?\s+)?(?:overall|constant\s+factor|factor|sign|normali))|\bdefine\b[^.$]{0,40}\Z",
    re.IGNORECASE,
)
_SHORTLY_AFTER = 80


class Doubt(Enum):
    """Why a claim that is false as it was read is no slip for certain."""

    LAYOUT = "the layout or the words beside it leave open where a side ends"
    DISOWNED = "the text questions something here, so it may be false on purpose"
    DEMANDED = "it may be an equation to be solved"
    ASYMPTOTIC = "it may be meant for small or large values only"
    NUMERICAL = "the number may be the result of an approximate method"
    CONVENTIONAL = "it may be a definition, or rest on a convention of the text"


OF_PARAMETERS = frozenset({Doubt.DEMANDED, Doubt.ASYMPTOTIC})  # these excuse no claim without any


class Passage(NamedTuple):
    """The text before a claim's formula, that of the formula itself, and that after it."""

    before: str
    within: str
    after: str


def doubts_about(sides: Sequence[Side], passage: Passage) -> set[Doubt]:
    before, within, after = passage
    sentence = f"{before} {within} {after[:_SHORTLY_AFTER].partition('. ')[0]}"
    found = {
        Doubt.DISOWNED: _DISOWNED.search(f"{before} {within} {after}") or after.lstrip().startswith("?"),
        Doubt.DEMANDED: _DEMANDED.search(before.rstrip()) or re.match(r"[^.]{0,20}\b(?:solve|find)\b", after),
        Doubt.ASYMPTOTIC: _ASYMPTOTIC.search(re.sub(r"\\(?:big|Big|small|large)", "", sentence)),
        Doubt.NUMERICAL: re.search(r"[0-9](?:[.,]|\{,\})[0-9]", sides[-1].text) and _NUMERICAL.search(sentence),
        Doubt.CONVENTIONAL: sides[-1].relation == r"\equiv" or any(map(_CONVENTIONAL.search, (before, sentence))),
    }
    return {doubt for doubt, applies in found.items() if applies}
