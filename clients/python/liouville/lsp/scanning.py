"""Finding the integrals in LaTeX and Markdown, and the answers that the text claims for them.

This only marks where they begin and end; the kernel reads them.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from liouville.lsp.formulas import formulas
from liouville.worksheet.grammar import FUNCTIONS, SHARED_NAMES

_LAYOUT = re.compile(
    r"""(?<!\\)%[^\n]* |& |\\(?:label|tag\*?|hspace\*?|[hv]?phantom)\{[^{}]*\}
    |\\(?:nonumber|notag|displaystyle|textstyle)(?![A-Za-z])
    |\\(?:begin|end)\{(?:aligned|split|gathered)\}""",
    re.VERBOSE,
)
_BREAK = r"(?:\\\\(?:\[[^\[\]]*\])?|\\q?quad(?![A-Za-z]))"
# A break beside an operator only continues the formula.
_BREAKS = re.compile(rf"(?P<before>(?<=[-+=])\s*+)?(?:{_BREAK}\s*+)++(?P<after>(?=[-+=]|\\cdot|\\times))?")
_TOKEN = re.compile(rf"{_BREAK}|\\[A-Za-z]+|\\.|[0-9],[0-9]|.", re.DOTALL)
_SEPARATOR = re.compile(
    rf"{_BREAK}|[=,;<>]|\\(?:approx|equiv|[lg]eq?|neq?|sim|to|implies|iff|Rightarrow|text|mbox|intertext|forall)"
)
_INTEGRAL = re.compile(r"\\int(?![A-Za-z])|∫")
_DIFFERENTIAL = re.compile(
    r"""(?:\\(?:mathrm|text|operatorname)\s*\{\s*d\s*\}|\{\\rm\s+d\}|\\(?:dd?|diff)(?![A-Za-z])|d)
    (?:\s|\\[,!])*(?:[A-Za-z]|\\[A-Za-z]+|\{[A-Za-z]\})(?:_\w)?|\\mathrm\{d[A-Za-z]\}""",
    re.VERBOSE,
)
_PADDING = re.compile(r"(?:\s|\\[,;:! ]|~)*")
_TRAILING = re.compile(r"(?:\s|\\[,;:! ]|~|(?<!\\right)\.)++")
_TERM_END = re.compile(r"(?:\s|\\[,;])*+(?:[-+)}\]]|\\right|\Z)")
_COMPARISON = re.compile(r"[<>]|\\(?:[lg]eq?|[lg]t|in)(?![A-Za-z])")
_BLANK_LINE = re.compile(r"\n[ \t\r]*+\n")
# An ampersand between a finished formula and an integral starts another column of equations.
_COLUMN = re.compile(r"([\w})]\s*+)&(?=\s*+\\int)")
_FUNCTION_AS_TEXT = re.compile(r"\\text\{[A-Za-z]+\}(?:\\left)?\(")
_MAX_FOLLOWED = 8  # integrals of a chain that its later sides are checked against
_CONSTANT = re.compile(r"\+\s*(?:[CKck](?:_\{?\w\}?|')?|\\mathrm\{(?:C|const\.?)\}|const)\Z")
_UNKNOWN_FUNCTION = re.compile(
    r"(?<![A-Za-z\\])(?:[fghFGH]\s*(?:\\left)?\(|[A-Za-z](?:_\w)?\s*(?:\\left)?\(\s*[A-Za-z]\s*(?:\\right)?\))"
)
_GREEK = re.compile(
    r"\\(?:var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega)"
    r"(?![A-Za-z])"
)
_FUNCTION = "|".join(name + r"(?=\()" * (name in SHARED_NAMES) for name in sorted(FUNCTIONS, key=len, reverse=True))
_NOT_LETTERS = re.compile(rf"\\(?:operatorname|text)\{{\w+\}}|\\[A-Za-z]+|(?:arc)?(?:{_FUNCTION})|[ei]")


class Piece(NamedTuple):
    """A formula's offsets, and its text with layout blanked out."""

    start: int
    end: int
    text: str


class Found(NamedTuple):
    """`alone` is whether the integral is a whole side of its equation; `sides` are those that follow it.

    It is `restricted` if its formula or one beside it has an inequality, which may say where it is meant to hold.
    """

    integral: Piece
    alone: bool
    sides: tuple[Piece, ...]
    restricted: bool

    @property
    def definite(self) -> bool:
        return re.match(r"(?:\\int|∫)\s*(?:\\(?:no)?limits\s*)?[_^]", self.integral.text) is not None

    @property
    def claims(self) -> list[Piece]:
        """The sides that can be checked. A new letter, as in `= e^u + C`, means something that the prose defines."""
        letters = _letters(self.integral.text)
        return [
            side
            for side in self.sides
            if side.text
            and not self.definite
            and not _INTEGRAL.search(side.text)
            and not _UNKNOWN_FUNCTION.search(side.text)
            and _letters(without_constant(side.text)) <= letters
        ]


def without_constant(claim: str) -> str:
    return _CONSTANT.sub("", claim).rstrip()


def _letters(text: str) -> set[str]:
    return set(filter(str.isalpha, _NOT_LETTERS.sub(" ", text))) | set(_GREEK.findall(text))


def find_integrals(text: str, markdown: bool) -> list[Found]:
    found: list[Found] = []
    spans = list(formulas(text, markdown))
    compares = [_COMPARISON.search(text, *span) is not None for span in spans]
    together = [not _BLANK_LINE.search(text, a[1], b[0]) for a, b in pairwise(spans)]
    for index, (start, end) in enumerate(spans):
        if _INTEGRAL.search(text, start, end):
            beside = [k for k in (index - 1, index + 1) if 0 <= k < len(spans) and together[min(k, index)]]
            formula = _COLUMN.sub(r"\1,", text[start:end])
            formula = _BREAKS.sub(_continued, _LAYOUT.sub(_blank, formula))
            found += _in_formula(formula, start, any(compares[k] for k in (index, *beside)))
    return [each for each in found if not _UNKNOWN_FUNCTION.search(each.integral.text)]


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _continued(breaks: re.Match[str]) -> str:
    return breaks[0] if breaks["before"] is None and breaks["after"] is None else _blank(breaks)


def _outermost(text: str) -> Iterator[re.Match[str]]:
    """The tokens that no bracket encloses."""
    depth = 0
    for token in _TOKEN.finditer(text):
        if depth <= 0:
            yield token
        depth += (token[0] in ("(", "[", "{", r"\{")) - (token[0] in (")", "]", "}", r"\}"))


def _piece(text: str, start: int) -> Piece:
    padding = _PADDING.match(text)
    skipped = padding.end() if padding else 0
    kept = _TRAILING.sub(lambda run: "" if run.end() == len(text) - skipped else run[0], text[skipped:])
    start += skipped if kept else 0
    return Piece(start, start + len(kept), kept)


def _in_formula(text: str, offset: int, restricted: bool) -> Iterator[Found]:
    # Each side, with the separator that ends it.
    sides: list[tuple[Piece, str]] = []
    start = 0
    for token in _outermost(text):
        at = token.start()
        if _SEPARATOR.fullmatch(token[0]) and not (_DIFFERENTIAL.match(text, at) or _FUNCTION_AS_TEXT.match(text, at)):
            side = text[start : token.start()]
            # In `F + \text{const}` the words are the constant of integration.
            side = side.rstrip().removesuffix("+") if token[0] == r"\text" else side
            sides.append((_piece(side, offset + start), token[0]))
            start = token.end()
    sides.append((_piece(text[start:], offset + start), ""))
    chain: list[tuple[Piece, list[Piece]]] = []
    for piece, separator in sides:
        chain.append((piece, list(_integrals(piece))))
        if separator != "=":
            yield from _in_chain(chain, restricted)
            chain = []


def _in_chain(chain: list[tuple[Piece, list[Piece]]], restricted: bool) -> Iterator[Found]:
    places = [index for index, (_, integrals) in enumerate(chain) if integrals]
    for rank, index in enumerate(places):
        piece, integrals = chain[index]
        end = places[rank + _MAX_FOLLOWED] if rank + _MAX_FOLLOWED < len(places) else len(chain)
        for integral in integrals:
            alone = integral == piece
            yield Found(integral, alone, tuple(side for side, _ in chain[index + 1 : end]) if alone else (), restricted)


def _integrals(side: Piece) -> Iterator[Piece]:
    starts = [match.start() for match in _INTEGRAL.finditer(side.text)]
    for start, limit in zip(starts, [*starts[1:], len(side.text)], strict=False):
        text = side.text[start:limit]
        if end := _integral_end(text):
            yield _piece(text[:end], side.start + start)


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
