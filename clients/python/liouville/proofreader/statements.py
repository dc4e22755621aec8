"""What the text around a formula states about its letters, as conditions and equations that the kernel reads."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from liouville.proofreader.chains import INTEGRAL, Layout, layout

_LONGEST, _CONTEXT = 300, 120
_LETTER = re.compile(r"(?:[A-Za-z]|\\[A-Za-z]+)(?:_(?:\w|\{\w+\}))?'*")
_OF_VARIABLE = re.compile(rf"({_LETTER.pattern})\s*(?:\\left)?\(\s*({_LETTER.pattern})\s*(?:\\right)?\)")
_KIND = r"non-?negative|non-?zero|positive|negative|integer|natural|whole|odd|even|real"
_FILLER = r"an?|and|any|every|each|some|fixed|arbitrary|both|all|strictly|numbers?|constants?|parameters?|values?\ of"
_KINDS = rf"(?:(?:{_KIND}|{_FILLER})s?\b[\s,]*)+"
_KINDS_BEFORE = re.compile(rf"(?<!not )\b{_KINDS}\Z", re.IGNORECASE)
_KINDS_AFTER = re.compile(rf"\s*(?:(?:is|are|be|being|denotes?)\s+)?{_KINDS}", re.IGNORECASE)
# What may stand between a statement and the formula that it is said of, as in "$m$| and $n$ be integers|".
KINDS_AFTER = rf"(?:\s*+(?:,|and)\s*+\$\\?\w++\$)*+(?:{_KINDS_AFTER.pattern})?+"
_MEANINGS = {
    "real": ["# real"],
    "positive": ["# > 0"],
    "negative": ["# < 0"],
    "nonnegative": [r"# \ge 0"],
    "nonzero": [r"# \ne 0"],
    "integer": ["# integer"],
    "odd": ["# odd"],
    "even": ["# even"],
    **{word: ["# integer", r"# \ge 0"] for word in ("natural", "whole")},
}
_VARIES = re.compile(r"\s*(?:\w+\s+){0,3}?(?:depends?|varies|vary|changes?|functions?\s+of|dependent)\b")
_ANOTHER, _AND = r"\$[^$]{1,30}\$", r"\s*(?:,\s*and|,|and)\s*"
_OTHERS_BEFORE = re.compile(rf"(?:{_ANOTHER}{_AND})+\Z")
_OTHERS_AFTER = re.compile(rf"\A(?:{_AND}{_ANOTHER})+")
_JOINS = re.compile(r"\s*(?:,|,?\s*and)?\s*")
_ANNOUNCES = re.compile(
    r"(?<!except )\b(?:let(?:ting)?|put(?:ting)?|set(?:ting)?|substitut\w+|with|where|when|if|for|tak(?:e|ing)"
    rf"|choos\w+|variables?|suppose|assume)(?:\s+(?:us|be|of|that))?[\s,:]*(?:(?!some){_KINDS})?\Z",
    re.IGNORECASE,
)
_UNIT = re.compile(r"\s*+(?!(?:and|we|one|you|then|the|this|it|is|in|so|to|for|gives|yields)\b)[\w°%\\]")
_SETS = re.compile(r"\\(?:mathbb|mathbf|Bbb)\s*\{?\s*([NZ])|\\([NZ])\2?\b")
_REALS = re.compile(r"\\(?:mathbb|mathbf|Bbb)\s*(?:\{\s*R\s*\}|R)|\\RR?|ℝ")
_INTERVAL = re.compile(r"(?:\\left)?([(\[])([^,]+),([^,]+?)(?:\\right)?([)\]])")
_COUNTING = re.compile(r"([0-9]{1,3}),\s*([0-9]{1,3}),")
_INLINE = re.compile(r"\$([^$]+)\$|\\\((.+?)\\\)", re.DOTALL)
_SPACING = re.compile(r"\\[,;:! ]|~|\\(?:emph|text[a-z]*)\b|[{}*]")


class Statement(NamedTuple):
    """It is `announced` if words such as "let" or "when" introduce it."""

    offset: int
    text: str
    announced: bool = False


class _Item(NamedTuple):
    """Words, or the sides of a chain with the relations between them."""

    offset: int
    words: str
    chain: Sequence[str] = ()


def statements(formula: Layout, before: str, after: str) -> list[Statement]:
    """`before` and `after` are the text around the formula."""
    items = sorted(_items(formula), key=lambda item: item.offset)
    if not items:
        return []
    before = _SPACING.sub(" ", _OTHERS_BEFORE.sub("", before[-_CONTEXT:]))
    after = _SPACING.sub(" ", _OTHERS_AFTER.sub("", after[:_CONTEXT], count=1))
    return list(_stated([_Item(0, before), *items, _Item(0, after)]))


def _stated(items: Sequence[_Item]) -> Iterator[Statement]:
    before = ""
    subjects: list[_Item] = []  # a list of letters, such as that of "a, b > 0"
    for item, following in zip(items, [*items[1:], items[-1]], strict=True):
        if len(item.chain) == 1:
            if _LETTER.fullmatch(item.chain[0]):
                subjects.append(item)
            elif function := _OF_VARIABLE.fullmatch(item.chain[0]):
                yield Statement(item.offset, f"{function[1]} = ?")
        elif item.chain and sum(map(len, item.chain)) < _LONGEST and not any(map(INTEGRAL.search, item.chain)):
            has_unit = item.chain[-1][-1:].isdigit() and _UNIT.match(following.words)
            announced = bool(_ANNOUNCES.search(before)) and not has_unit
            others = [each.chain[0] for each in subjects if item.chain[1] != "=" or _COUNTING.match(item.chain[2])]
            if (function := _OF_VARIABLE.fullmatch(item.chain[0])) and item.chain[1] == "=":
                others = [function[1]] * (function[2] in item.chain[2])  # u(x) = x^2 defines u
                yield Statement(item.offset, f"{function[1]} = ?")
            for first in (*others, item.chain[0]):
                yield from (Statement(item.offset, text, announced) for text in _spelt_out(first, *item.chain[1:]))
            subjects = [item] if _LETTER.fullmatch(item.chain[0]) else []
        elif not (subjects and _JOINS.fullmatch(item.words)) or item is items[-1]:
            for subject in subjects:
                for meaning in _meanings(before, item.words):
                    announced = bool(_ANNOUNCES.search(before)) and "=" not in meaning
                    yield Statement(subject.offset, meaning.replace("#", subject.chain[0]), announced)
            before, subjects = item.words if item.words.strip() else before, []


def _meanings(before: str, after: str) -> list[str]:
    said = " ".join(match[0] for match in (_KINDS_BEFORE.search(before), _KINDS_AFTER.match(after)) if match)
    kinds = [word.replace("-", "") for word in re.findall(_KIND, said.lower())]
    return [meaning for kind in kinds for meaning in _MEANINGS[kind]] + ["# = ?"] * bool(_VARIES.match(after))


def _spelt_out(first: str, *rest: str) -> list[str]:
    relation, second = rest[:2]
    if relation in (r"\in", "∈"):
        if interval := _INTERVAL.fullmatch(second):
            lower, upper = (r"\le" if bracket in "[]" else "<" for bracket in (interval[1], interval[4]))
            return [f"{interval[2].strip()} {lower} {first} {upper} {interval[3].strip()}"]
        return [f"{first} integer"] if _SETS.match(second) else [f"{first} real"] * bool(_REALS.fullmatch(second))
    if relation == "=" and (counting := _COUNTING.match(second)):
        parity = ("even", "odd")[int(counting[1]) % 2] if int(counting[2]) - int(counting[1]) == 2 else "integer"
        return [f"{first} {parity}", rf"{first} \ge {counting[1]}"]
    return [" ".join((first, *["=" if part in (":=", r"\coloneqq") else part for part in rest]))]


def _items(formula: Layout, offset: int | None = None) -> Iterator[_Item]:
    for chain in formula.chains:
        parts = [part for side in chain for part in (side.relation, " ".join(side.text.split()))][1:]
        at = chain[0].start if offset is None else offset
        if len(parts) == 1 and (inner := re.fullmatch(r"(?:\\left)?\((.{3,200}?)(?:\\right)?\)", parts[0])):
            yield from _items(layout(inner[1], 0, ""), at)
        else:
            yield _Item(at, "", parts)
    for start, text in formula.words:
        yield from _in_words(start if offset is None else offset, text[:_LONGEST])


def _in_words(offset: int, text: str) -> list[_Item]:
    items, at = [], 0
    for formula in _INLINE.finditer(text):
        items.append(_Item(offset, _SPACING.sub(" ", text[at : formula.start()])))
        items += _items(layout(formula[1] or formula[2], 0, ""), offset)
        at = formula.end()
    return [*items, _Item(offset, _SPACING.sub(" ", text[at:]))]
