"""Finding the integrals in LaTeX and Markdown, and the answers that the text claims for them.

This only marks where formulas begin and end; the kernel reads them.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from liouville.worksheet.grammar import FUNCTIONS

_ENVIRONMENTS = "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math"
# No formula runs past a blank line, which also keeps a stray dollar sign from swallowing the document.
_WITHIN = r"(?:\\.|(?!\n[ \t\r]*\n)[^\\$])"
_MATH = rf"""\\begin\{{(?P<environment>(?:{_ENVIRONMENTS})\*?)\}}(?P<math1>.*?)\\end\{{(?P=environment)\}}
    |\\\[(?P<math2>{_WITHIN}*?)\\\] |\\\((?P<math3>{_WITHIN}*?)\\\) |\$\$(?P<math4>(?:\\.|[^\\$])*?)\$\$"""
_LATEX = re.compile(
    rf"""%[^\n]* |\\verb\*?(?P<mark>[^A-Za-z]).*?(?P=mark)
    |\\begin\{{(?P<code>verbatim\*?|lstlisting|minted|comment)\}}.*?\\end\{{(?P=code)\}}
    |{_MATH} |\$(?P<math5>{_WITHIN}+)\$ |\\.""",
    re.VERBOSE | re.DOTALL,
)
_MARKDOWN = re.compile(
    rf"""^[ \t]*```math[ \t\r]*\n(?P<math6>.*?)^[ \t]*```
    |^[ \t]*(?P<fence>```+|~~~+)[^`\n]*\n.*?(?:^[ \t]*(?P=fence)|\Z) |<!--.*?-->
    |\$`(?P<math7>[^`]+)`\$ |(?P<ticks>`+)[^\n]*?(?P=ticks)
    |{_MATH} |\$(?![0-9.,]+\s)(?P<math5>{_WITHIN}+)\$(?![0-9]) |\\.""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_LAYOUT = re.compile(
    r"""(?<!\\)%[^\n]* |& |\\(?:label|tag\*?)\{[^{}]*\} |\\(?:nonumber|notag|displaystyle|textstyle)(?![A-Za-z])
    |\\(?:begin|end)\{(?:aligned|split|gathered)\}""",
    re.VERBOSE,
)
_BREAK = r"(?:\\\\(?:\[[^\]]*\])?|\\q?quad(?![A-Za-z]))"
# A break beside an operator only continues the formula.
_CONTINUATION = re.compile(rf"(?:{_BREAK}\s*)+(?=[-+=]|\\cdot|\\times)|(?<=[-+=])\s*(?:{_BREAK}\s*)+")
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
_TRAILING = re.compile(r"(?:\s|\\[,;:! ]|~|(?<!\\right)\.)+\Z")
_CONSTANT = re.compile(r"\+\s*(?:[CKck](?:_\{?\w\}?|')?|\\mathrm\{(?:C|const\.?)\}|const)\Z")
_UNKNOWN_FUNCTION = re.compile(
    r"(?<![A-Za-z\\])(?:[fghFGH]\s*(?:\\left)?\(|[A-Za-z](?:_\w)?\s*(?:\\left)?\(\s*[A-Za-z]\s*(?:\\right)?\))"
)
_GREEK = re.compile(r"\\(alpha|beta|gamma|delta|epsilon|kappa|lambda|mu|nu|rho|sigma|tau|omega)(?![A-Za-z])")
_NOT_LETTERS = re.compile(rf"\\operatorname\{{\w+\}}|\\[A-Za-z]+|(?:arc)?(?:{'|'.join(FUNCTIONS[::-1])})|[ei]")


class Piece(NamedTuple):
    """A formula's offsets, and its text with layout blanked out."""

    start: int
    end: int
    text: str


class Found(NamedTuple):
    """`alone` is whether the integral is a whole side of its equation; `sides` are those that follow it."""

    integral: Piece
    alone: bool
    sides: tuple[Piece, ...]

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


def parameters(integral: str, variable: str) -> set[str]:
    """The names that may be parameters. One too many does no harm."""
    return (_letters(integral) | set(_GREEK.findall(integral))) - {variable}


def _letters(text: str) -> set[str]:
    return set(filter(str.isalpha, _NOT_LETTERS.sub(" ", text)))


def find_integrals(text: str, markdown: bool) -> list[Found]:
    found: list[Found] = []
    for match in (_MARKDOWN if markdown else _LATEX).finditer(text):
        group = match.lastgroup or ""
        if group.startswith("math") and _INTEGRAL.search(match[group]):
            found += _in_formula(_blank(_CONTINUATION, _blank(_LAYOUT, match[group])), match.start(group))
    return [each for each in found if not _UNKNOWN_FUNCTION.search(each.integral.text)]


def _blank(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda match: " " * len(match[0]), text)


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
    kept = _TRAILING.sub("", text[skipped:])
    start += skipped if kept else 0
    return Piece(start, start + len(kept), kept)


def _in_formula(text: str, offset: int) -> Iterator[Found]:
    # Each side, with the separator that ends it.
    sides: list[tuple[Piece, str]] = []
    start = 0
    for token in _outermost(text):
        if _SEPARATOR.fullmatch(token[0]) and not _DIFFERENTIAL.match(text, token.start()):
            side = text[start : token.start()]
            # In `F + \text{const}` the words are the constant of integration.
            side = side.rstrip().removesuffix("+") if token[0] == r"\text" else side
            sides.append((_piece(side, offset + start), token[0]))
            start = token.end()
    sides.append((_piece(text[start:], offset + start), ""))
    for index, (piece, _) in enumerate(sides):
        last = next(at for at in range(index, len(sides)) if sides[at][1] != "=")
        for integral in _integrals(piece):
            alone = integral == piece
            yield Found(integral, alone, tuple(each for each, _ in sides[index + 1 : last + 1]) if alone else ())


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
        if (match := _DIFFERENTIAL.match(text, token.start()))
        and re.match(r"(?:\s|\\[,;])*(?:[-+)}\]]|\\right|\Z)", text[match.end() :])
    ]
    if closing:
        return closing[-1]
    # The differential is in a numerator or in front, so the integral is one term.
    inner = next((m for token in _TOKEN.finditer(text) if (m := _DIFFERENTIAL.match(text, token.start()))), None)
    if inner is None:
        return None
    return next((token.start() for token in tokens if token.start() >= inner.end() and token[0] in "+-"), len(text))
