"""Splitting a line into requests. Expressions stay text, for the kernel to read."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from liouville.textfile import ordinary_spaces
from liouville_protocol.functions import FUNCTION_NAMES, SIGNATURES

KEYWORDS = {
    "var": "var t",
    "assume": "assume a > 0",
    "adjoin": "adjoin t = exp(x)",
    "integrate": "integrate x*exp(x)",
    "differentiate": "differentiate x*exp(x)",
    "solve": "solve y'' + x y = 0",
}
FUNCTIONS = FUNCTION_NAMES
SHARED_NAMES = frozenset(each.name for each in SIGNATURES if not each.reserved)  # of functions, and perhaps of symbols
NAME = r"[^\W\d][\w\u0300-\u036f]*"  # with combining accents

Span = tuple[int, int]

_COMMENT = re.compile(r"^\s*#.*|\s#(?:\s.*)?$|\s#[^\W\d].*")
_KEYWORD = re.compile(rf"\s*(?i:({'|'.join(KEYWORDS)}))(?:\s+|$)")
_DERIVATIVE = re.compile(
    rf"""\s*+(?:(?i:diff|differentiate|(?:the\s+)?derivative(?:\s+of)?)(?:\s++(?![:=*/^+])|(?=\())
    |(?:d\s*/\s*d|\\frac\{{d\}}\{{d)(?P<var>{NAME})\}}?\s*+(?=[^=]))""",
    re.VERBOSE,
)
_INTEGRAL = re.compile(
    r"\s*+\$?(?:[∫∬∭]|\\i{1,3}nt|int(?![a-z])|(?i:(?:the\s+)?(?:integra(?:te|l)|antiderivative))(?![a-z]))"
)
_OF_UNKNOWN = re.compile(r"""[^\W\d]\w*+['′″’"]|\bd\^?[2²]?\s*+[^\W\d]\s*+/\s*+d|\\frac\{d|\\d?dot\b|\\prime""")
_DIFFERENTIAL = re.compile(r"d[\s{}\\]*+[^\W\d]")
_CALL = re.compile(r"\s*+(?i:int|integrate|integral)\s*+[(\[].*,")
_VARIABLE_PHRASE = re.compile(r"(?i)\s(?:with\s+respect\s+to|wrt|w\.r\.t\.?)\s")
_BOUND_VARIABLE = re.compile(r"(?i)\b(?:from|to|for|between|and)\s++[^\s=\d][^\s=]*+\s*+=")
_CASES = re.compile(r"\\(begin|end)\s*\{[dr]?cases")
_DEFINITION = re.compile(rf"\s*(?:let\s+)?(?P<name>{NAME})\s*:?=(?P<expr>.*)")
_ADJOINED = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<name>{NAME})['′’]\s*/\s*(?P=name)\s*=(?P<log_derivative>.*)",
        rf"(?P<name>{NAME})['′’]\s*=(?P<derivative>.*)",
        rf"(?P<name>{NAME})\s+solving\s(?P<ode>.*)",
        rf"(?P<name>{NAME})\s*:?=(?P<expr>.*)",
        r"(?P<expr>[^=]+)",
    )
]
_CONDITION = re.compile(r"\S\s*[<>=≤≥≠]=?\s*[^\s=]|\s(?:real|integer|even|odd|positive|negative)\s*$")
_SIGN = re.compile(rf"\s*(?P<name>{NAME})\s*(?P<relation>[<>])\s*0\s*")


@dataclass(frozen=True)
class Statement:
    """One request. Two statements are equal if they ask the same, wherever they stand.

    Two methods are not the kernel's: `var`, and `malformed` for a line that is no statement.
    """

    method: str
    arguments: tuple[tuple[str, str | tuple[str, ...]], ...]
    line: int = field(compare=False)
    span: Span = field(compare=False)
    spans: Mapping[str, Span] = field(compare=False)

    @property
    def params(self) -> dict[str, Any]:
        return {key: value if isinstance(value, str) else list(value) for key, value in self.arguments}

    @property
    def name(self) -> str | None:
        return self.params.get("name")

    @property
    def is_change(self) -> bool:
        return self.method.startswith("context/")

    @property
    def names_its_variable(self) -> bool:
        expr = self.params.get("expr", "")
        whole = _CALL.match(expr) or (_INTEGRAL.match(expr) and _DIFFERENTIAL.search(expr))
        return bool(whole or "var" in self.params or _VARIABLE_PHRASE.search(expr) or _bound_signs(expr))

    def variable_params(self, variable: str | None, in_context: bool) -> dict[str, Any]:
        """What a query adds, where `variable` is the one that the sheet has set."""
        if not in_context:
            return {} if variable is None or self.names_its_variable else {"var": variable}
        return {"choose_var": True} if variable is None or self.names_its_variable else {}


def parse_lines(lines: Iterable[str]) -> list[Statement]:
    statements: list[Statement] = []
    for number, line in enumerate(lines):
        for statement in parse_line(line, number):
            if statement.method == "var" and any(each.method != "malformed" for each in statements):
                statement = _Line(line, number).malformed("var must come before every other statement")
            statements.append(statement)
    return statements


def parse_line(text: str, number: int = 0) -> list[Statement]:
    """No statement for a blank line; two for an integral with a claimed answer."""
    line = _Line(text, number)
    if not line.text.strip():
        return []
    keyword = _KEYWORD.match(line.text)
    if derivative := _DERIVATIVE.match(line.text):
        variable = {"var": _composed(derivative["var"])} if derivative["var"] else {}
        return line.query("differentiate", derivative.end(), **variable)
    if keyword and keyword[1].lower() == "solve" and line.text[keyword.end() :].startswith(("=", ":=")):
        keyword = None  # a name like any other
    if keyword is None:
        if definition := _DEFINITION.fullmatch(line.text):
            return [line.statement("context/define", _groups(definition))]
        claims = line.split("=", line.span, _bound_signs(line.text))[1:]
        if any(map(line.is_claim, claims)) and not _INTEGRAL.match(line.text):
            if _OF_UNKNOWN.search(line.text):
                return [line.statement("solve_ode", {"equation": line.span})]
            return [line.malformed("expected NAME = EXPRESSION, or one of: " + ", ".join(KEYWORDS))]
        return line.query("integrate", 0)
    word, start = keyword[1].lower(), keyword.end()
    statements: list[Statement] = []
    if word == "var" and (name := re.compile(f"(?P<name>{NAME})").fullmatch(line.text, start)):
        statements = [line.statement("var", _groups(name))]
    elif word == "assume":
        statements = line.signs(start)
    elif word == "adjoin" and (form := next(filter(None, (f.fullmatch(line.text, start) for f in _ADJOINED)), None)):
        statements = [line.statement("context/adjoin", _groups(form))]
    elif word == "solve" and start < len(line.text):
        statements = [line.statement("solve_ode", {"equation": (start, len(line.text))})]
    elif word in ("integrate", "differentiate") and start < len(line.text):
        statements = line.query(word, start)
    return statements or [line.malformed(f"expected a line such as: {KEYWORDS[word]}")]


def _groups(match: re.Match[str]) -> dict[str, Span]:
    return {key: match.span(key) for key in match.groupdict()}


def _composed(name: str) -> str:
    """As the kernel reads a letter with a combining accent."""
    return unicodedata.normalize("NFC", name) if any(map(unicodedata.combining, name)) else name


def _bound_signs(text: str) -> set[int]:
    """The places of the equals signs in `from x = 0 to x = 1`. In `from 0 to a = b` the sign starts a claim."""
    matches = list(_BOUND_VARIABLE.finditer(text))
    names = [match[0][:-1].split()[-1] for match in matches]
    if not matches or matches[0][0].lower().startswith(("to", "and")):
        return set()
    return {match.end() - 1 for match, name in zip(matches[:2], names, strict=False) if name == names[0]}


class _Line:
    def __init__(self, text: str, number: int) -> None:
        self.text, self.number = _COMMENT.sub("", ordinary_spaces(text)).rstrip(), number
        self.span = self.trimmed((0, len(self.text)))

    def trimmed(self, span: Span) -> Span:
        part = self.text[slice(*span)]
        start = span[0] + len(part) - len(part.lstrip())
        return start, start + len(part.strip())

    def split(self, separator: str, span: Span, skipped: Collection[int] = ()) -> list[Span]:
        """The parts between the separators that no bracket encloses, nor LaTeX's `cases`."""
        parts, start, depth = [], span[0], 0
        for at in range(*span):
            depth += (self.text[at] in "([{") - (self.text[at] in ")]}")
            if self.text[at] == "\\" and (cases := _CASES.match(self.text, at)):
                depth += 1 if cases[1] == "begin" else -1
            if self.text[at] == separator and not depth and at not in skipped:
                parts.append((start, at))
                start = at + 1
        return [self.trimmed(part) for part in (*parts, (start, span[1]))]

    def statement(self, method: str, spans: dict[str, Span], **fixed: str) -> Statement:
        spans = {key: self.trimmed(span) for key, span in spans.items()}
        arguments: dict[str, str | tuple[str, ...]] = {key: self.text[slice(*span)] for key, span in spans.items()}
        if "name" in spans:
            arguments["name"] = _composed(self.text[slice(*spans["name"])])
        if "ode" in spans:
            arguments["ode"] = tuple(self.text[slice(*part)] for part in self.split(",", spans["ode"]))
        return Statement(method, tuple({**arguments, **fixed}.items()), self.number, self.span, spans)

    def malformed(self, message: str) -> Statement:
        return self.statement("malformed", {}, message=message)

    def signs(self, start: int) -> list[Statement]:
        statements = []
        for part in self.split(",", (start, len(self.text))):
            match = _SIGN.fullmatch(self.text, *part)
            if match is None:
                if not _CONDITION.search(self.text, *part):
                    return []
                statements.append(self.statement("context/assume", {"condition": part}))
                continue
            sign = "positive" if match["relation"] == ">" else "negative"
            statements.append(self.statement("context/assume", {"name": match.span("name")}, sign=sign))
        return statements

    def is_claim(self, span: Span) -> bool:
        return self.text[slice(*span)] not in ("", "?")

    def arguments_of_call(self, span: Span) -> Span:
        """The inside of `(f, x)`."""
        start, end = span
        if not (self.text[start:end].startswith("(") and self.text[start:end].endswith(")")):
            return span
        depths = accumulate((each in "([{") - (each in ")]}") for each in self.text[start : end - 1])
        return (start + 1, end - 1) if all(depths) and len(self.split(",", (start + 1, end - 1))) > 1 else span

    def query(self, method: str, start: int, **fixed: str) -> list[Statement]:
        asked, *claims = self.split("=", (start, len(self.text)), _bound_signs(self.text))
        if len(claims) > 1:
            return [self.malformed("a line can claim only one answer")]
        claimed = claims and self.is_claim(claims[0])
        if start and not claims:
            asked = self.arguments_of_call(asked)
        statements = [self.statement(method, {"expr": asked}, **fixed)]
        if claimed:
            derivative, antiderivative = (asked, claims[0]) if method == "integrate" else (claims[0], asked)
            statements.append(self.statement("verify", {"expr": derivative, "antiderivative": antiderivative}, **fixed))
        return statements
