"""Where the mathematics of a LaTeX or Markdown document begins and ends, in time that is linear in its length."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple


class _Rule(NamedTuple):
    """In `body` and `closer`, `@` stands for what the opener's group has matched. A body stops at its closer."""

    opener: re.Pattern[str]
    body: str
    closer: str
    is_math: bool


def _rule(opener: str, body: str, closer: str, is_math: bool = False) -> _Rule:
    return _Rule(re.compile(opener, re.MULTILINE | re.DOTALL), body, closer, is_math)


def _up_to(opener: str, closer: str, is_math: bool = False, step: str = ".") -> _Rule:
    return _rule(opener, f"(?:(?!{closer}){step})*+", closer, is_math)


_ENVIRONMENTS = "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math"
# No formula runs past a blank line, which also keeps a stray dollar sign from swallowing the document.
_WITHIN = r"(?:\\.|(?!\n[ \t\r]*+\n)[^\\$])"
_MATH = (
    _up_to(rf"\\begin\{{((?:{_ENVIRONMENTS})\*?)\}}", r"\\end\{@\}", True),
    _up_to(r"\\\[", r"\\\]", True, _WITHIN),
    _up_to(r"\\\(", r"\\\)", True, _WITHIN),
    _rule(r"\$\$", r"(?:\\.|[^\\$])*+", r"\$\$", True),
)
_ESCAPE = _rule(r"\\.", "", "")
_LATEX = (
    _rule("%", r"[^\n]*", ""),
    _up_to(r"\\verb\*?([^A-Za-z\n])", "@", step=r"[^\n]"),
    _up_to(r"\\begin\{(verbatim\*?|lstlisting|minted|comment)\}", r"\\end\{@\}"),
    *_MATH,
    _rule(r"\$(?!\$)", f"{_WITHIN}*+", r"\$", True),
    _ESCAPE,
)
_MARKDOWN = (
    _up_to(r"^[ \t]*+```math[ \t\r]*\n", r"^[ \t]*+```", True),
    _up_to(r"^[ \t]*+(`{3,}+|~{3,}+)[^`\n]*+\n", r"(?:^[ \t]*+@|\Z)"),
    _up_to("<!--", "-->"),
    _rule(r"\$`(?!`)", "[^`]*+", r"`\$", True),
    _rule("(`++)", r"(?:[^`\n]|(?!@(?!`))`++)*+", "@"),
    *_MATH,
    _rule(r"\$(?!\$|[0-9.,]++\s)", f"{_WITHIN}*+", r"\$(?![0-9])", True),
    _ESCAPE,
    _rule("`+", "", ""),
)
_CANDIDATE = re.compile(r"^[ \t]*+[`~]|[%\\$`<]", re.MULTILINE)


@lru_cache(maxsize=128)
def _rest(body: str, closer: str, mark: str) -> re.Pattern[str]:
    return re.compile(f"({body})({closer})?".replace("@", re.escape(mark)), re.MULTILINE | re.DOTALL)


def formulas(text: str, markdown: bool) -> Iterator[tuple[int, int]]:
    """The offsets of each formula, without its delimiters. Comments and code are skipped."""
    # Where the search for a closer has failed. It would fail there again for a later opener of the same kind.
    unclosed: dict[tuple[int, str], int] = {}
    at = 0
    while candidate := _CANDIDATE.search(text, at):
        at = candidate.start()
        for index, rule in enumerate(_MARKDOWN if markdown else _LATEX):
            if not (opener := rule.opener.match(text, at)):
                continue
            mark = opener[1] if rule.opener.groups else ""
            if opener.end() <= unclosed.get((index, mark), -1):
                continue
            rest = _rest(rule.body, rule.closer, mark).match(text, opener.end())
            assert rest
            if rest[2] is None:
                unclosed[index, mark] = rest.end(1)
                continue
            if rule.is_math:
                yield rest.span(1)
            at = rest.end()
            break
        else:
            at += 1
