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
    r"|students?\s+(?:\w+\s+)?(?:wrote|writes?|answer\w*|claim\w*|thinks?|thought|got)|los[et]s?\s+(?:\w+\s+)?marks?"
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
    r"\b(?:small|large|big|neglect\w*|negligibl\w|asymptotic\w*|approximat\w+|in\s+(?:the|this)\s+(?:[\w-]+\s+){0,3}limit"
    r"|(?:leading|lowest|first|second|linear|this)[\s-]+order)\b|\\(?:ll|gg)(?![A-Za-z])"
    r"|(?:\bas\s*\}?\s*\$?[^$=]{1,20}|(?:[,($]|quad)\s*\\?[A-Za-z]+\s*)\\(?:to|rightarrow)(?![a-z])",
    re.IGNORECASE,
)
_NUMERICAL = re.compile(
    r"\b(?:simpson|trapez\w+|mid-?point|riemann|quadrature|monte|romberg|subintervals?|rectangles|estimat\w+|taylor|series"
    r"|experiment\w*|measure(?:d|ments?)|simulat\w+|rough\w*|crude)\b|\\pi\s*(?:=|\\approx)\s*(?:3\.1|22/7|\\.?frac\{22)",
    re.IGNORECASE,
)
_CONVENTIONAL = re.compile(
    r"\b(?:regulari[sz]\w+|finite\s+part|analytic\s+continuation|grassmann|berezin|stochastic|it(?:[oô]|\\\^\W?o)\b|modulo"
    r"|up\s+to\s+(?:an?\s+)?(?:overall|constant\s+factor|factor|sign|normali))|\bdefine\b[^.$]{0,40}\Z",
    re.IGNORECASE,
)
_OMITTING = re.compile(
    r"\b(?:drop|discard|omit|ignor|neglect|keep\w*\s+only|retain\w*\s+only)\w*\s+(?:[\w-]+\s+){0,4}(?:term|part|contribution)s?\b",
    re.IGNORECASE,
)
# "Far from the rod," or "for a thin shell,": words of any kind that set the scene.
_CIRCUMSTANCE = re.compile(
    r"(?:\A|[.:!?]\s|\n)\s*(?:In|At|For|To|Far|Near|Close|Deep|Well|When|If|Since|Because|Under|Assuming|Taking|Treating)\b"
    r"(?!\s+(?:example|instance|particular|general|fact|other))[\w\s'-]{4,80}(?:,|\bwe\s+\w+)[\w\s]{0,30}\Z"
)
_UNIT_AFTER = re.compile(
    r"(?:[ \t~*_(\[]|\\[, ;]|\r?\n(?!\s*\n))*+(?!\\(?:item|end|begin|par|\\|\[)"
    r"|(?:and|as|but|so|which|is|by|for|since|because|then|while|or|we|where|when|if)\b|[A-Z][a-z]+\s+[a-z]|\$[^$]*=)[^\s.,;:!?)\]]"
)
_UNIT_NAMED = re.compile(r"\b[Ii]n\s+(?:[a-z]+s|per\s?cent|[kMGmµc]?[A-Z][a-z]?|[kcm]m)\b(?<!this)(?<!terms)[^.]*\Z")
_FACTOR_BEFORE = re.compile(r"(?:\b(?:twice|half(?:\s+of)?|[a-z]+\s+times|plus|minus)|\\(?:times|cdot)\s*\$)\s*\Z")
_SHORTLY_AFTER = 80


class Doubt(Enum):
    """Why a claim that is false as it was read is no slip for certain."""

    LAYOUT = "the layout or the words beside it leave open where a side ends"
    DISOWNED = "the text questions something here, so it may be false on purpose"
    DEMANDED = "it may be an equation to be solved"
    ASYMPTOTIC = "it may be meant for small or large values only"
    UNITS = "the number may be in other units"
    OMITTING = "the text says that something is left out"
    NUMERICAL = "the number may be the result of an approximate method"
    CONVENTIONAL = "it may be a definition, or rest on a convention of the text"


OF_PARAMETERS = frozenset({Doubt.DEMANDED, Doubt.ASYMPTOTIC})  # these excuse no claim without any


class Passage(NamedTuple):
    """The text before a claim's formula, that of the formula itself, and that after it."""

    before: str
    within: str
    after: str


def doubts_about(sides: Sequence[Side], passage: Passage, nearly: str | None = None) -> set[Doubt]:
    """`nearly` is the field of the kernel's reply."""
    before, within, after = passage
    sentence = f"{before} {within} {after[:_SHORTLY_AFTER].partition('. ')[0]}"
    found = {
        Doubt.LAYOUT: _FACTOR_BEFORE.search(before),
        Doubt.DISOWNED: _DISOWNED.search(f"{before} {within} {after}") or after.lstrip().startswith("?"),
        Doubt.DEMANDED: _DEMANDED.search(before.rstrip()) or re.match(r"[^.]{0,20}\b(?:solve|find)\b", after),
        Doubt.ASYMPTOTIC: _ASYMPTOTIC.search(re.sub(r"\\(?:big|Big|small|large)", "", sentence))
        or (nearly == "asymptotic" and _CIRCUMSTANCE.search(before)),
        Doubt.UNITS: nearly == "scaled"
        and (sides[-1].has_unit or _UNIT_AFTER.match(after) or _UNIT_NAMED.search(before)),
        Doubt.OMITTING: _OMITTING.search(sentence),
        Doubt.NUMERICAL: re.search(r"[0-9](?:[.,]|\{,\})[0-9]", sides[-1].text) and _NUMERICAL.search(sentence),
        Doubt.CONVENTIONAL: sides[-1].relation == r"\equiv" or any(map(_CONVENTIONAL.search, (before, sentence))),
    }
    return {doubt for doubt, applies in found.items() if applies}
