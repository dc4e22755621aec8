"""The claims of a LaTeX or Markdown text: the links of its chains of equalities, from their first integral on."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from liouville.proofreader.chains import ABOUT, EQUAL, EQUALITIES, INTEGRAL, Chain, Layout, Side, layout
from liouville.proofreader.doubts import Passage
from liouville.proofreader.formulas import Formula, formulas
from liouville.proofreader.groups import Span, is_balanced
from liouville.proofreader.packages import UNREAD
from liouville.proofreader.project import Project
from liouville.proofreader.statements import KINDS_AFTER, Statement, statements

SILENCE = re.compile(r"(?:%|<!--|#)[ \t]*+liouville:[ \t]*+ignore\b")
_OPENS = re.compile(r"(?:\s|\\(?:begin|label)\{[^{}]*\}|\\\[)*+")
_MAX_SIDES, _MAX_STATEMENTS, _MAX_FORMULAS, _MAX_PARTS = 8, 30, 60, 4000
# In characters: how far a statement, a remark and a chain reach.
_BEFORE, _AFTER, _NEAR, _CONTINUED = 3000, 400, 250, 400
_PARAGRAPH = re.compile(r"\n[ \t\r]*+\n")
_DIVISION = re.compile(
    r"\\(?:chapter|(?:sub)*section|example|question|problem|exercise)\b|^#{1,6} "
    r"|\\(?:begin|end)\{(?:eg|ex(?:ample|ercise)?|problem|question|frame)\*?\}",
    re.MULTILINE,
)
_LEADS_UP = re.compile(rf"{KINDS_AFTER}(?P<stop>\.)?(?:[Tt]hen\b|(?:[Ww]e|[Oo]ne)\s++[a-z]++\b|that\b|[\s,:])*+")
_SUPPOSES = re.compile(r"\b(?:let|suppose|assume)\b[^.]*\Z", re.IGNORECASE)
_TRAILS = re.compile(
    r"[\s,]*+(?:(?:holds|is\s++valid)\s++)?(?:for|where|if|when)\b[a-z\s-]*+(?:\$\\?\w++\$[\s,]*+(?:and\s++)?)*+"
)
_CONTRASTS = re.compile(r"(?<!\\)\b(?:but|or|not|unless|except|excluding|otherwise|else|while|whereas|resp\w*)\b")
_ENDS = re.compile(rf"{KINDS_AFTER}\s*+(?:\.|\Z)")
_GOES_ON = re.compile(
    r"(?:[\s~]|\\[, ])*+(?:\\?%|[/^]|(?:per ?cent|million|billion|thousand|times|plus|minus|min(?:utes)?|hours|degrees"
    r"|(?:kilo|mega|milli|centi)\w+|[kMGTmµcn](?:[JWNmgsVAL]|Wh|Pa|Hz|eV))\b)"
)
_BEGINS_WITH_SIGN = re.compile(r"(?:\s|&|\\q?quad|\\[,;! ])*+(?:[-+]|\\(?:times|cdot|pm)\b)")
_BEGINS_WITH_RELATION = re.compile(r"(?:\s|&|\\q?quad|\\[,;! ])*+(?:=|\\approx)")
_CASES = re.compile(
    r"\s*(?:\\begin\{d?cases\*?\}|\\left\\\{\s*\\begin\{array\}\{[^{}]*\})(?P<rows>.*)"
    r"(?:\\end\{d?cases\*?\}|\\end\{array\})\s*(?:\\right\.)?\s*",
    re.DOTALL,
)
_CASE = re.compile(r"(?:\A|(?<=\\\\))(?:\[[^\[\]]*\])?([^&]*+)&(.*?)(?:\\\\|\Z)", re.DOTALL)
_WORDS = re.compile(r"\s*\\text\w*\{[^{}]*\}[\s,.;]*")
_LETTERS = re.compile(r"\\[A-Za-z]+|[A-Za-z]")
_NO_LETTERS = re.compile(
    r" (?:integer|even|odd|real)\Z|\\(?:[dt]?frac|sqrt|left|right|[lgn]eq?|pi|mathrm|cdot|sin|cos)\b"
)
_KEPT = re.compile(r"\\(?:label|tag|(?:short)?intertext|footnote|begin|end)(?![A-Za-z])|(?<!\\)[%$]")


class Question(NamedTuple):
    """The parameters of `check`. A claim is judged again only if this changes."""

    sides: tuple[str, ...]
    relations: tuple[str, ...]
    given: tuple[str, ...]
    announced: tuple[str, ...]


class Claim(NamedTuple):
    """That the last of the sides equals those before. The `case` of a value by cases is one claim."""

    question: Question
    sides: Sequence[Side]
    formula: Formula
    passage: Passage
    silenced: bool
    case: bool = False


class Manuscript:
    """Offsets are those of `expansion.text`, unless they are said to be in the source."""

    def __init__(self, source: str, markdown: bool, path: Path | None = None, project: Project | None = None) -> None:
        self.source = source
        self.expansion, self.notices, self.inputs = (project or Project()).expand(source, markdown, path)
        self.text = self.expansion.text
        self.formulas = formulas(self.text, markdown)
        self._starts = [each.start for each in self.formulas]
        self._divisions = [0, *(match.start() for match in _DIVISION.finditer(self.text)), len(self.text)]
        self._paragraphs = [0, *(match.start() for match in _PARAGRAPH.finditer(self.text)), len(self.text)]
        self._layouts: dict[int, Layout] = {}
        self._statements: dict[int, list[Statement]] = {}
        self._line_ends = [*(match.start() for match in re.finditer(r"\r\n?|\n", source)), len(source)]
        self.chains = list(self._chains())
        self._silenced_lines, self._silenced_chains = self._silenced()
        self.claims = [claim for index, chain in enumerate(self.chains) for claim in self._claims(index, chain)]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """From 1, of an offset in the source."""
        line = bisect_left(self._line_ends, offset)
        return line + 1, offset - (self._line_ends[line - 1] if line else -1)

    def formula_at(self, offset: int) -> Formula:
        return self.formulas[bisect_right(self._starts, offset) - 1]

    def replaceable(self, start: int, end: int) -> Span | None:
        """The source of a part of a formula, unless more would be lost with it."""
        formula, span = self.formula_at(start), self.expansion.span(start, end)
        written = self.source[slice(*span)]
        lost = _KEPT.search(_CASES.sub(r"\g<rows>", written))
        alone = self.expansion.stands_alone((start, end), (formula.opening, formula.closing))
        return span if alone and is_balanced(written) and not lost else None

    def _layout(self, index: int) -> Layout:
        if index not in self._layouts:
            start, end, _, _, environment = self.formulas[index]
            self._layouts[index] = layout(self.text[start:end], start, environment)
        return self._layouts[index]

    def _chains(self) -> Iterator[Chain]:
        """Those with integrals. A formula that begins with an equals sign continues the one before."""
        chains: list[Chain] = []
        last: Chain | None = None
        previous = Formula(0, 0, 0, 0, "")
        for index, formula in enumerate(self.formulas):
            between = formula.opening - previous.closing
            adjacent = between < _CONTINUED and not self.text[previous.closing : formula.opening].strip(" \t\r\n\\")
            follows = adjacent or bool(formula.environment and previous.environment and between < _CONTINUED)
            if last and follows and _BEGINS_WITH_SIGN.match(self.text, formula.start):
                last[-1].doubtful = True
            continues = last and follows and _BEGINS_WITH_RELATION.match(self.text, formula.start)
            if continues or INTEGRAL.search(self.text, formula.start, formula.end):
                found, _, aligned = self._layout(index)
                if last and continues and found and len(found[0]) > 1:
                    last += [replace(found[0][1], doubtful=found[0][1].doubtful or not adjacent), *found[0][2:]]
                    found, aligned = found[1:], last if aligned is found[0] else aligned
                if found and not formula.environment and _GOES_ON.match(self.text, formula.closing):
                    found[-1][-1].doubtful = True
                chains += found
                last, previous = aligned, formula
            elif formula.environment or not previous.environment:
                last = None
        return (chain for chain in chains if any(INTEGRAL.search(side.text) for side in chain))

    def _silenced(self) -> tuple[set[int], set[int]]:
        """A comment silences the claims of its line or, alone or after an opening, the chain that has the next link."""
        lines, chains = set(), set()
        comments = list(SILENCE.finditer(self.source))
        ends = [self.expansion.offset(chain[-1].relation_at) for chain in self.chains] if comments else []
        for comment in comments:
            line, column = self.line_and_column(comment.start())
            if not _OPENS.fullmatch(self.source, comment.start() - column + 1, comment.start()):
                lines.add(line)
            else:
                chains.add(bisect_left(ends, comment.start()))
        return lines, chains

    def _claims(self, index: int, chain: Chain) -> Iterator[Claim]:
        begin, first_integral = 0, None
        for at, side in enumerate(chain):
            if side.relation not in EQUALITIES or not side.parts:
                begin, first_integral = at + (not side.parts), None
            if first_integral is None and INTEGRAL.search(side.text):
                first_integral = at
            if first_integral is None or at <= begin:
                continue
            recent = max(min(first_integral, at - 1), at - _MAX_SIDES + 1)
            earlier = [chain[first_integral], *chain[recent + 1 : at]] if recent > first_integral else chain[recent:at]
            lines = (self.line_and_column(self.expansion.offset(each))[0] for each in (side.relation_at, side.end - 1))
            silenced = index in self._silenced_chains or bool(self._silenced_lines & set(_inclusive(*lines)))
            if not any(_CASES.fullmatch(each.text) for each in earlier[-1:]):
                for last, conditions in _cases(side):
                    yield self._claim([*earlier, last], conditions, recent > first_integral, silenced)

    def _claim(self, sides: list[Side], case: list[Statement] | None, shortened: bool, silenced: bool) -> Claim:
        formula, at = self.formula_at(sides[-1].start), sides[-1].start
        texts = tuple(map(_as_asked, sides))
        relations = [EQUALITIES[side.relation] for side in sides[1:]]
        relations[0] = ABOUT if shortened and ABOUT in relations else relations[0]
        stated = [each._replace(announced=True) for each in case or ()] + self._nearby(sides[0].start, at, texts)
        given, announced = (tuple(dict.fromkeys(s.text for s in stated if s.announced >= least)) for least in (0, 1))
        opening = self.formula_at(sides[0].start).opening
        before = self.text[max(opening - _NEAR, _around(self._divisions, opening)[0]) : opening]
        after = self.text[formula.closing : min(formula.closing + _NEAR, _around(self._divisions, at)[1])]
        remarks = self.text[max(opening, at - _AFTER) : min(formula.closing, at + _AFTER)]
        sides[-1].doubtful |= case == []  # as after "otherwise"
        question = Question(texts, tuple(relations), given, announced)
        return Claim(question, sides, formula, Passage(before, remarks, after), silenced, case is not None)

    def _nearby(self, start: int, at: int, sides: Sequence[str]) -> list[Statement]:
        """What is stated about the letters of a chain: in its own formula, and then by distance."""
        index, (first, last) = bisect_right(self._starts, at) - 1, _around(self._divisions, at)
        own = self.formulas[index]
        first, paragraph = max(first, start - _BEFORE), _around(self._paragraphs, min(start, own.opening))[0]
        last = min(last, _around(self._paragraphs, own.closing - 1)[1], own.closing + _AFTER)
        low = min(index, max(bisect_left(self._starts, first), index - _MAX_FORMULAS))
        found = []
        for near in range(low, max(index + 1, bisect_left(self._starts, last))):
            stated = self._stated_in(near)
            middle = bisect_left(stated, (at,))
            found += stated[max(0, middle - _MAX_STATEMENTS) : middle + _MAX_STATEMENTS]
        found.sort(key=lambda each: (not own.start <= each.offset < own.end, abs(each.offset - at)))
        letters = _letters(" ".join(sides))
        for each in found:
            letters |= _letters(each.text) if EQUAL in each.text and letters & _letters(each.text) else frozenset()
        relevant = [each for each in found if letters & _letters(each.text)][:_MAX_STATEMENTS]
        # A condition needs no words where it shares a single row with the claim, and no other equation does.
        is_one_row = own.end - own.start < _NEAR and "\\\\" not in self.text[own.start : own.end]
        is_one_row = is_one_row and self.text.count(EQUAL, own.start, own.end) < len(sides)
        row = range(own.start, own.end) if is_one_row else ()
        tied = [each.announced or (each.offset in row and EQUAL not in each.text) for each in relevant]
        return [
            each._replace(announced=is_tied and self._governs(each, own, paragraph))
            for each, is_tied in zip(relevant, tied, strict=True)
        ]

    def _governs(self, statement: Statement, formula: Formula, paragraph: int) -> bool:
        """A substitution holds for its paragraph, and a condition for the one formula that it leads up to or ends."""
        if EQUAL in statement.text:
            return statement.offset >= paragraph - _NEAR
        if formula.end - formula.start > _BEFORE or len(INTEGRAL.findall(self.text, formula.start, formula.end)) > 1:
            return False
        own = self.formula_at(statement.offset)
        if own > formula:
            goes_on = not self.text[formula.start : formula.end].rstrip().endswith(".")
            trails = goes_on and _TRAILS.fullmatch(self.text, formula.closing, own.opening)
            return bool(trails and _ENDS.match(self.text, own.closing))
        if own == formula:
            return not _CONTRASTS.search(self.text, formula.start, formula.end)
        if not (between := _LEADS_UP.fullmatch(self.text, own.closing, formula.opening)):
            return False
        return not between["stop"] or bool(_SUPPOSES.search(self.text, max(0, own.opening - _NEAR), own.opening))

    def _stated_in(self, index: int) -> list[Statement]:
        if index not in self._statements:
            _, _, opening, closing, _ = self.formulas[index]
            before, after = self.text[max(0, opening - _NEAR) : opening], self.text[closing : closing + _NEAR]
            self._statements[index] = sorted(statements(self._layout(index), before, after))
        return self._statements[index]


def _as_asked(side: Side) -> str:
    return " ".join(side.text.split()) if len(side.parts) < _MAX_PARTS else UNREAD


def _inclusive(first: int, last: int) -> range:
    return range(first, last + 1)


def _around(marks: Sequence[int], at: int) -> Span:
    index = min(bisect_right(marks, at), len(marks) - 1)
    return marks[index - 1], marks[index]


@lru_cache(maxsize=4096)
def _letters(text: str) -> frozenset[str]:
    return frozenset(_LETTERS.findall(_NO_LETTERS.sub("", text)))


def _cases(side: Side) -> Iterator[tuple[Side, list[Statement] | None]]:
    """Each value of a side that is given by cases, with its condition; or the side itself."""
    if not (cases := _CASES.fullmatch(side.text)):
        yield side.without_unit(), None
        return
    for row in _CASE.finditer(cases["rows"]):
        start = side.start + cases.start("rows") + row.start(1)
        values = layout(row[1], start, "").chains
        if len(values) == len(values[0] if values else ()) == 1 and not _WORDS.fullmatch(row[1]):
            value = replace(values[0][0], relation=side.relation, relation_at=start, doubtful=side.doubtful)
            yield value, statements(layout(row[2], start, ""), "", "")
