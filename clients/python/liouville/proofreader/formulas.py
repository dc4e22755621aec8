"""Where the mathematics of a LaTeX or Markdown document begins and ends, in time that is linear in its length."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple


class Formula(NamedTuple):
    """The offsets of its body, and of the whole with its delimiters. `environment` is empty if it is inline."""

    start: int
    end: int
    opening: int
    closing: int
    environment: str


class _Rule(NamedTuple):
    """In `body` and `closer`, `@` stands for what the opener's group has matched. A body stops at its closer."""

    opener: re.Pattern[str]
    body: str
    closer: str
    kind: str


_HIDDEN, _PLAIN, _INLINE, _DISPLAY = "hidden", "plain", "inline", "displaymath"


def _rule(opener: str, body: str, closer: str, kind: str = _HIDDEN) -> _Rule:
    return _Rule(re.compile(opener, re.MULTILINE | re.DOTALL), body, closer, kind)


def _up_to(opener: str, closer: str, kind: str = _HIDDEN, step: str = ".") -> _Rule:
    return _rule(opener, f"(?:(?!{closer}){step})*+", closer, kind)


_ENVIRONMENTS = "equation|align|alignat|flalign|gather|multline|eqnarray|IEEEeqnarray|dmath|displaymath|math"
_TEXT = r"\\(?:text[a-z]{0,6}|[mh]box)\s*+\{(?:[^{}]|\{[^{}]*+\})*+\}"  # it may hold dollar signs
# No formula runs past a blank line, which also keeps a stray dollar sign from swallowing the document.
_WITHIN = rf"(?:{_TEXT}|\\.|(?!\n[ \t\r]*+\n)[^\\$])"
_MATH = (
    _up_to(rf"\\begin\{{((?:{_ENVIRONMENTS})\*?)\}}", r"\\end\{@\}", _DISPLAY),
    _up_to(r"\\\[", r"\\\]", _DISPLAY, rf"(?:{_WITHIN}|\$)"),
    _up_to(r"\\\(", r"\\\)", _INLINE, _WITHIN),
    _rule(r"\$\$", rf"(?:{_TEXT}|\\.|[^\\$])*+", r"\$\$", _DISPLAY),
)
_ESCAPE = _rule(r"\\.", "", "", _PLAIN)
_LATEX_HIDDEN = (
    _rule(r"^[ \t]*+%", r"[^\n]*\n?", ""),  # with its line, which must not become a blank one
    _rule("%", r"[^\n]*", ""),
    _up_to(r"\\(?:verb\*?|lstinline)([^A-Za-z\n{\[])", "@", step=r"[^\n]"),
    _rule(r"\\(?:url|href)\{", r"[^}\n]*+", r"\}"),
    _up_to(r"\\begin\{([vV]erbatim\*?|lstlisting|minted|comment)\}", r"\\end\{@\}"),
    _up_to(r"\\iffalse(?![A-Za-z])", r"\\(?:fi|else)(?![A-Za-z])"),
    _rule(r"^[ \t]*+\\end\{document\}", ".*", ""),
    _ESCAPE,
)
_LATEX = (*_MATH, _rule(r"\$(?!\$)", f"{_WITHIN}*+", r"\$", _INLINE), _ESCAPE)
_MARKDOWN = (
    _up_to(r"^[ \t]*+```(?:math|\{math\})[ \t\r]*\n", r"^[ \t]*+```", _DISPLAY),
    _up_to(r"^[ \t]*+(`{3,}+|~{3,}+)[^`\n]*+\n", r"(?:^[ \t]*+@|\Z)"),
    _up_to("<!--", "-->"),
    _rule(r"\$`(?!`)", "[^`]*+", r"`\$", _INLINE),
    _rule("(`++)", r"(?:[^`\n]|(?!@(?!`))`++)*+", "@"),
    *_MATH,
    _rule(r"\$(?!\$|[0-9.,]++\s++(?![-+=\\]))", f"{_WITHIN}*+", r"\$(?![0-9])", _INLINE),
    _ESCAPE,
    _rule("`+", "", "", _PLAIN),
)
_CANDIDATE = re.compile(r"^[ \t]*+(?:[`~%]|\\end\{document)|[%$`<]|\\(?:[^A-Za-z]|begin|verb|lst|url|href|iff)", re.M)
_COMMENT = re.compile(r"(?<!\\)%[^\n]*\n?")
_QUOTE_MARKS = re.compile(r"(?<=\n)(?:[ \t]*+>)++")


@lru_cache(maxsize=128)
def _rest(body: str, closer: str, mark: str) -> re.Pattern[str]:
    return re.compile(f"({body})({closer})?".replace("@", re.escape(mark)), re.MULTILINE | re.DOTALL)


def blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def visible(text: str, markdown: bool) -> str:
    """The text with spaces in place of its comments and code."""
    parts, at = [], 0
    for kind, found in _regions(text, _MARKDOWN if markdown else _LATEX_HIDDEN):
        if kind == _HIDDEN:
            parts += [text[at : found.opening], " " * (found.closing - found.opening)]
            at = found.closing
        elif kind != _PLAIN:
            body = _QUOTE_MARKS.sub(blank, text[found.start : found.end])
            parts += [text[at : found.start], _COMMENT.sub(blank, body)]
            at = found.end
    return "".join([*parts, text[at:]])


def formulas(text: str, markdown: bool) -> list[Formula]:
    """Of a text that is all `visible`."""
    return [found for kind, found in _regions(text, _MARKDOWN if markdown else _LATEX) if kind in (_INLINE, _DISPLAY)]


def _regions(text: str, rules: Sequence[_Rule]) -> Iterator[tuple[str, Formula]]:
    # Where the search for a closer has failed. It would fail there again for a later opener of the same kind.
    unclosed: dict[tuple[int, str], int] = {}
    at = 0
    while candidate := _CANDIDATE.search(text, at):
        at = candidate.start()
        for index, rule in enumerate(rules):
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
            environment = mark.rstrip("*") or _DISPLAY if rule.kind == _DISPLAY else ""
            yield rule.kind, Formula(*rest.span(1), at, rest.end(), environment)
            at = rest.end()
            break
        else:
            at += 1
