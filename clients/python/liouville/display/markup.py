"""Rows of words and formulas, written as Markdown or as LaTeX. Words are escaped, whatever they hold."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple


class Math(str):
    """LaTeX that the kernel's printer wrote. Any other string is words."""


Row = Sequence[str]


class Sheet(NamedTuple):
    """What is shown of one reply."""

    formula: Row
    verdict: Row = ()
    notes: Sequence[Row] = ()
    steps: Sequence[Row] = ()

    def latex(self) -> str:
        steps = [[f"{number}. ", *step] for number, step in enumerate(self.steps, 1)]
        rows = [_latex_row(row) for row in (self.formula, self.verdict, *self.notes, *steps) if row]
        if len(rows) == 1:
            return f"$\\displaystyle {rows[0]}$"
        return "$\\begin{array}{l}" + " \\\\ ".join(f"\\displaystyle {row}" for row in rows) + "\\end{array}$"

    def markdown(self) -> str:
        blocks = [_markdown_row(self.formula, r"\displaystyle ")]
        if self.verdict:
            blocks.append(f"**{_markdown_words(self.verdict[0])}**{_markdown_row(self.verdict[1:])}")
        blocks.append("\n".join(f"- {_markdown_row(note)}" for note in self.notes))
        if self.steps:
            steps = "\n".join(f"{number}. {_markdown_row(step)}" for number, step in enumerate(self.steps, 1))
            blocks.append(f"<details><summary>Steps</summary>\n\n{steps}\n\n</details>")
        return "\n\n".join(filter(None, blocks))


_TO_LATEX = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"} | {
    special: f"\\{special}" for special in "{}$&#%_"
}
_FROM_LATEX = {escape: character for character, escape in _TO_LATEX.items()}
_ESCAPE = re.compile(r"\\text\w+\{\}|\\.")
_WORDS = re.compile(rf"\\text\{{((?:{_ESCAPE.pattern}|[^{{}}\\])*+)\}}")
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "==": "=", "<": "<", ">": ">", "=": "="}
# In words, MathJax prints the three commands above as they are spelt, and LaTeX has no glyph for the last three.
_AS_SYMBOLS = {"\\": r"\backslash", "^": r"\hat{\ }", "~": r"\sim", "<": "{<}", ">": "{>}", "|": "{|}"}
_SYMBOL = re.compile(r"([\\^~<>|{}$&#%_])")
_MARKDOWN_SPECIAL = re.compile(r"[^\w ,;'()=/+^.-]|_|(?<=\w)\.(?=[^\W\d])")


def sentence(latex: str) -> list[str]:
    r"""One of the kernel's sentences, whose words are in `\text{...}`, as a row."""
    row: list[str] = []
    for index, part in enumerate(_WORDS.split(latex)):
        if index % 2 == 0:
            row += [Math(part)] if part else []
        elif part.strip() in _RELATIONS:
            row.append(Math(_RELATIONS[part.strip()]))
        else:
            row.append(_ESCAPE.sub(lambda escape: _FROM_LATEX.get(escape[0], escape[0]), part))
    return row


def _runs(row: Row) -> Iterable[str]:
    """Neighbouring formulas are joined, since `$a$$b$` would open a display."""
    for is_math, parts in groupby(row, lambda part: isinstance(part, Math)):
        joined = (" " if is_math else "").join(parts)
        yield Math(joined) if is_math else joined


def _latex_row(row: Row) -> str:
    return "".join(part if isinstance(part, Math) else _latex_words(part) for part in _runs(row))


def _latex_words(words: str) -> str:
    """Special characters are set as symbols, outside the text, where LaTeX, MathJax and KaTeX agree on them."""
    parts = _SYMBOL.split(" ".join(words.splitlines()))
    return "".join(
        "{" + _AS_SYMBOLS.get(part, f"\\{part}") + "}" if index % 2 else rf"\text{{{part}}}"
        for index, part in enumerate(parts)
        if part
    )


def _markdown_row(row: Row, style: str = "") -> str:
    return "".join(
        f"${style}{part.strip()}$" if isinstance(part, Math) else _markdown_words(part) for part in _runs(row)
    )


def _markdown_words(words: str) -> str:
    return _MARKDOWN_SPECIAL.sub(lambda special: _entity(special[0]), " ".join(words.splitlines()))


def _entity(character: str) -> str:
    """MathJax reads the finished page, but takes no delimiter that is alone in its element."""
    return f"<span>&#{ord(character)};</span>" if character in "$\\" else f"&#{ord(character)};"
