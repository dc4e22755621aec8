"""What a text declares: its macros, and the files that it reads."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from liouville.proofreader.groups import Groups, Span

MANDATORY, OPTIONAL, STAR, IF_GROUP, UP_TO, UP_TO_BAR = "m", "o", "s", "g", "u", "|"


class Parameter(NamedTuple):
    """`text` is the default of an optional one, or what ends a delimited one."""

    kind: str
    text: str = ""


class Macro(NamedTuple):
    """A `body` that is a function chooses one by the arguments. That of a `primitive` is not expanded further."""

    parameters: tuple[Parameter, ...]
    body: str | Callable[[Sequence[str]], str]
    primitive: bool = False


Macros = dict[str, Macro]


class Definition(NamedTuple):
    """Without a `macro`, the name is left as it stands: its body is a program, or it is an `alias` of another name."""

    span: Span
    name: str
    macro: Macro | None
    alias: str = ""
    unless_defined: bool = False

    def enter(self, macros: Macros) -> None:
        macro = macros.get(self.alias, Macro((), self.alias, True)) if self.alias else self.macro
        if self.unless_defined and self.name in macros:
            return
        if macro is None:
            macros.pop(self.name, None)
        else:
            macros[self.name] = macro


class Inclusion(NamedTuple):
    span: Span
    name: str
    suffix: str


Declaration = Definition | Inclusion

_SUFFIXES = {"usepackage": ".sty", "RequirePackage": ".sty", "documentclass": ".cls", "LoadClass": ".cls"}
_DECLARATION = re.compile(
    r"""\\(?:(?P<command>(?:new|renew|provide)command|DeclareRobustCommand)|(?P<environment>(?:re)?newenvironment)
    |(?P<document>(?:New|Renew|Provide|Declare)DocumentCommand)|(?P<operator>DeclareMathOperator)
    |(?P<delimiter>DeclarePairedDelimiter)|(?P<plain>[gex]?def)|(?P<let>let)
    |(?P<file>input|include|subfile|(?:sub)?import|usepackage|RequirePackage|documentclass|LoadClass))(?![A-Za-z@])\*?
    |\\\\""",
    re.VERBOSE,
)
_NAME = r"\\(?:[A-Za-z@]+|.)"
_NAMED = re.compile(rf"\s*+(?:\{{\s*+({_NAME})\s*+\}}|({_NAME}))")
_ALIAS = re.compile(rf"\s*+=?\s*+({_NAME})")
_PATTERN = re.compile(r"[^{}]{0,200}+(?=\{)")
_BARE_FILE = re.compile(r"[ \t]++([\w./-]++)")
_XPARSE = re.compile(r"\s*+(?:m|O\{([^{}]*)\})\s*+")
_PROGRAM = re.compile(
    r"\\(?:if(?!f\b)|If|@|csname|expandafter|futurelet|loop\b|foreach|[gex]?def\b|let\b|(?:re)?newcommand|mathchoice)"
)


def declarations(text: str) -> Iterator[Declaration]:
    """In their order. Those within the body of another are passed over."""
    groups, at = Groups(text), 0
    while match := _DECLARATION.search(text, at):
        reader = _Reader(groups, match)
        if match.lastgroup:
            yield from getattr(reader, match.lastgroup)(match[match.lastgroup])
        at = reader.at


def _macro(parameters: Sequence[Parameter] | None, body: str) -> Macro | None:
    return None if parameters is None or _PROGRAM.search(body) else Macro(tuple(parameters), body)


class _Reader:
    """One method for each group of `_DECLARATION`. What is malformed declares nothing."""

    def __init__(self, groups: Groups, keyword: re.Match[str]) -> None:
        self._groups, self._start, self.at = groups, keyword.start(), keyword.end()

    @property
    def _span(self) -> Span:
        return self._start, self.at

    def _take(self, read: Callable[[int], tuple[Span, int] | None]) -> str | None:
        if (found := read(self.at)) is None:
            return None
        (start, end), self.at = found
        return self._groups.text[start:end]

    def _match(self, pattern: re.Pattern[str]) -> str | None:
        if (match := pattern.match(self._groups.text, self.at)) is None:
            return None
        self.at = match.end()
        return match[match.lastindex or 0]

    def _argument(self) -> str | None:
        return self._take(self._groups.argument)

    def _counted_parameters(self) -> list[Parameter] | None:
        count, default = (self._take(self._groups.option) or "0").strip(), self._take(self._groups.option)
        if not re.fullmatch("[0-9]", count):
            return None
        first = [] if default is None else [Parameter(OPTIONAL, default)]
        return first + [Parameter(MANDATORY)] * (int(count) - len(first))

    def command(self, keyword: str) -> Iterator[Definition]:
        name, parameters = self._match(_NAMED), self._counted_parameters()
        if name and (body := self._argument()) is not None:
            yield Definition(self._span, name, _macro(parameters, body), "", keyword == "providecommand")

    def environment(self, _: str) -> Iterator[Definition]:
        name, parameters, opening, closing = self._argument(), self._counted_parameters(), *self._two_arguments()
        if name and opening is not None and closing is not None and not _PROGRAM.search(opening + closing):
            yield Definition(self._span, rf"\begin{{{name}}}", _macro(parameters, opening))
            yield Definition(self._span, rf"\end{{{name}}}", _macro((), closing))

    def _two_arguments(self) -> tuple[str | None, str | None]:
        return self._argument(), self._argument()

    def document(self, _: str) -> Iterator[Definition]:
        name, (signature, body) = self._match(_NAMED), self._two_arguments()
        if name and signature is not None and body is not None:
            listed = [
                Parameter(MANDATORY) if each[1] is None else Parameter(OPTIONAL, each[1])
                for each in _XPARSE.finditer(signature)
            ]
            yield Definition(self._span, name, _macro(None if _XPARSE.sub("", signature).strip() else listed, body))

    def operator(self, _: str) -> Iterator[Definition]:
        if (name := self._match(_NAMED)) and (word := self._argument()):
            word = re.sub(r"\\[,;!]|\s", "", word)
            yield Definition(self._span, name, _macro((), rf"\operatorname{{{word}}}"))

    def delimiter(self, _: str) -> Iterator[Definition]:
        name, (left, right) = self._match(_NAMED), self._two_arguments()
        if name and left and right:
            parameters = Parameter(STAR), Parameter(OPTIONAL), Parameter(MANDATORY)
            yield Definition(self._span, name, _macro(parameters, rf"\left{left} #3\right{right}"))

    def plain(self, _: str) -> Iterator[Definition]:
        name, pattern = self._match(_NAMED), self._match(_PATTERN)
        if name and pattern is not None and (body := self._argument()) is not None:
            lead, *ends = (each.strip() for each in re.split("#[1-9]", pattern))
            parameters = [Parameter(UP_TO, end) if end else Parameter(MANDATORY) for end in ends]
            yield Definition(self._span, name, _macro(None if lead else parameters, body))

    def let(self, _: str) -> Iterator[Definition]:
        if (name := self._match(_NAMED)) and (alias := self._match(_ALIAS)):
            yield Definition(self._span, name, None, "" if alias in (r"\relax", r"\undefined") else alias)

    def file(self, keyword: str) -> Iterator[Inclusion]:
        self._take(self._groups.option)
        names = self._take(self._groups.group) or self._match(_BARE_FILE) or ""
        if keyword.endswith("import"):
            names = f"{names or '.'}/{self._take(self._groups.group) or ''}"
        for name in names.split(",") if keyword in _SUFFIXES else [names]:
            if name := name.strip().strip('"'):
                yield Inclusion(self._span, name, _SUFFIXES.get(keyword, ".tex"))
