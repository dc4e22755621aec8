"""An integral asked in words: `integrate x^2 from 0 to 1`, `the integral of a t with respect to t`.

The words are taken off first, so the formulas between them may be in any syntax.
"""

import re
from collections.abc import Callable, Collection
from typing import Final

from liouville_kernel.expressions.limits import MAX_WARNINGS
from liouville_kernel.expressions.tree import Expr, Sym
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.recognise import recognise
from liouville_kernel.syntax.vocabulary import MULTIPLE_INTEGRAL, ONLY_INTEGRANDS
from liouville_protocol.errors import LiouvilleError, ParseError

# Its arguments are a text, the names, and whether the words have said that the text is an integrand.
ReadFormula = Callable[[str, Collection[str], bool], Reading]

_LEAD: Final = re.compile(
    r"""\s*+(?:(?:find|compute|evaluate|calculate|what\s++is)\s++)?(?:the\s++)?(?:(?:in)?definite\s++)?
    (?:(?P<noun>integrate|integral|antiderivative|primitive|int)
        (?:\s++of\b|(?!\w)(?!\s*+[*/+])|(?=[₀-₉]|_\W|_?[0-9]++\^|_\w++\^))
    |(?<=\s)(?=∫|\\int))""",
    re.VERBOSE | re.IGNORECASE,
)
_KEYWORD: Final = re.compile(
    r"(?<![^\s)\]}])(?:from|to|between|and|of|for|with\s++respect\s++to|wrt|w\.r\.t\.?)(?![^\s(\[{\\-])", re.IGNORECASE
)
_CASES: Final = re.compile(r"\\begin\s*\{[dr]?cases|[Pp]iecewise\s*\(|\bif\b|\\ii+nt")
_ROLES: Final = {"from": "lower", "between": "lower", "to": "upper", "and": "upper", "of": "integrand"}
_DIFFERENTIAL: Final = re.compile(r"(?:\s|\\,)d((?:[^\W\d_]|\\[a-z]++)'*+)$")
_SIDE: Final = re.compile(r"(?:\^\s*+(?:[+-]|[{(]\s*+[+-]\s*+[})])|[⁺⁻]|(?<=[0-9])[+-])$")
_NUMBERS: Final = "zero one two three four five six seven eight nine ten eleven twelve"
_IN_FIGURES: Final = {
    **{word: str(value) for value, word in enumerate(_NUMBERS.split())},
    **{"minus": "-", "negative": "-", "plus": "+", "positive": "+", "over": "/"},
}
_SPELT: Final = re.compile(rf"""(?<![\w\\{{"'])(?:{"|".join(_IN_FIGURES)})(?![\w"'])""", re.IGNORECASE | re.ASCII)
_PUNCTUATION: Final = " \t\r\n\u00a0=?,;"
_NO_INTEGRAND: Final = ("", "∫", "\\int")
_FORM: Final = "write an integral as in: integrate x^2 from 0 to 1"


def without_side(bound: str) -> str:
    """0 for `0^+`: an improper integral takes its limits from one side in any case."""
    side = _SIDE.search(bound.rstrip())
    return bound[: side.start()] if side else bound


def in_figures(bound: str, names: Collection[str]) -> str:
    """`-1` for `minus one`, padded so that positions hold."""
    return _SPELT.sub(
        lambda word: word[0] if word[0] in names else _IN_FIGURES[word[0].lower()].ljust(len(word[0])), bound
    )


def read_phrase(text: str, names: Collection[str], read_formula: ReadFormula) -> Reading | None:
    """None if the text has no such words."""
    keywords = [match for match in _KEYWORD.finditer(text) if match[0] not in names]
    if keywords and (cases := _CASES.search(text)):
        end = cases.start() + _length_of_cases(text[cases.start() :])
        keywords = [match for match in keywords if not cases.start() < match.start() < end]
    lead = _LEAD.match(text)
    if lead and (lead["noun"] in names or (not keywords and _is_call(text, lead))):
        lead = None
    if not lead and not keywords:
        return None
    try:
        return _Phrase(text, names, read_formula).read(lead.end() if lead else 0, keywords)
    except LiouvilleError as error:
        if "text" in error.data:
            error.data["text"] = text
        raise


def _length_of_cases(text: str) -> int:
    """Up to the last bracket. Within it, `and` and `for` belong to conditions."""
    return max(text.rfind(mark) for mark in (")", "}", "then"))


def _is_call(text: str, lead: re.Match[str]) -> bool:
    """Whether the text is a program's `integrate(f, x)`, which the parsers read."""
    if text[: lead.start("noun")].strip() or lead.end() != lead.end("noun"):
        return False
    rest = text[lead.end() :].rstrip(_PUNCTUATION + "$")
    if rest[:1] in ("(", "["):
        return not _DIFFERENTIAL.search(rest)
    rest, depth = rest.lstrip(), 0
    for at, character in enumerate(rest):
        depth += (character in "([{") - (character in ")]}")
        if not depth:
            return at == len(rest) - 1 and "," in rest
    return False


class _Phrase:
    def __init__(self, text: str, names: Collection[str], read_formula: ReadFormula) -> None:
        self._text, self._names, self._read_formula = text, set(names), read_formula
        self._variable: str | None = None
        self._bounds: dict[str, tuple[int, int]] = {}
        self._readings: list[Reading] = []

    def read(self, start: int, keywords: list[re.Match[str]]) -> Reading:
        keywords = [match for match in keywords if match.start() >= start]
        if keywords and self._text[start : keywords[0].start()].strip() not in _NO_INTEGRAND:
            keywords = [match for match in keywords if match[0].lower() != "of"]  # the lexer says what it follows
        ends = [*[match.start() for match in keywords], len(self._text)]
        integrand = self._trimmed(start, ends[0])
        for match, end in zip(keywords, ends[1:], strict=True):
            span = self._trimmed(match.end(), end)
            role = _ROLES.get(match[0].lower(), "variable")
            if match[0].lower() == "for" and "=" in self._text[span[0] : span[1]]:
                role = "lower"
            missing = self._text[integrand[0] : integrand[1]] in _NO_INTEGRAND
            if span[0] == span[1] or (role == "integrand" and not missing):
                raise self._error(f"the word '{match[0]}' has no meaning here; {_FORM}", match.start())
            if role == "integrand":
                integrand = span
            elif role == "variable":
                self._name_variable(*span)
            else:
                self._note_bound(role, span, match, missing)
        if len(self._bounds) == 1:
            raise self._error(f"an integral needs both bounds or neither; {_FORM}", keywords[0].start())
        if integrand[0] == integrand[1]:
            raise self._error(f"the integrand is missing; {_FORM}", integrand[0])
        return self._whole(integrand, start > 0 or bool(self._bounds))

    def _whole(self, integrand: tuple[int, int], is_integral: bool) -> Reading:
        start, end = integrand
        differential = _DIFFERENTIAL.search(self._text, start + 1, end)
        if is_integral and differential and recognise(self._text[start:end]) in ("mathematica", "maxima"):
            self._name_variable(differential.start(1), differential.end(1))
            end = differential.start()
        whole = self._formula(start, end, is_integral)
        if whole.variable:
            self._settle(whole.variable, start)
        if self._bounds:
            if whole.lower is not None:
                raise self._error("the integral is given bounds twice", self._bounds["lower"][0])
            whole.lower, whole.upper = self._bound("lower"), self._bound("upper")
        warnings = [warning for reading in self._readings for warning in reading.warnings]
        whole.warnings = tuple(dict.fromkeys(warnings))[:MAX_WARNINGS]
        whole.has_decimals = any(reading.has_decimals for reading in self._readings)
        whole.taken_as_real = whole.taken_as_real.union(*[reading.taken_as_real for reading in self._readings])
        whole.variable, whole.is_integral = self._variable, whole.is_integral or is_integral
        return whole

    def _note_bound(self, role: str, span: tuple[int, int], keyword: re.Match[str], leading: bool) -> None:
        """`leading` bounds come before the integrand."""
        start, end = span
        if role in self._bounds and role == "lower":
            raise self._error(MULTIPLE_INTEGRAL, keyword.start())
        if role in self._bounds or (role == "upper" and not self._bounds):
            raise self._error(f"the word '{keyword[0]}' has no meaning here; {_FORM}", keyword.start())
        if (equals := self._text.find("=", start, end)) >= 0:
            self._name_variable(*self._trimmed(start, equals))
            start = equals + 1
        if not leading and (differential := _DIFFERENTIAL.search(self._text, start + 1, end)):
            self._name_variable(differential.start(1), differential.end(1))
            end = differential.start()
        self._bounds[role] = start, start + len(without_side(self._text[start:end]))

    def _bound(self, role: str) -> Expr:
        start, end = self._bounds[role]
        self._text = self._text[:start] + in_figures(self._text[start:end], self._names) + self._text[end:]
        reading = self._formula(start, end, False)
        if reading.variable or reading.is_integral:
            raise self._error(MULTIPLE_INTEGRAL if reading.is_integral else f"a bound is one formula; {_FORM}", start)
        if reading.is_generalised:
            raise self._error(ONLY_INTEGRANDS, start)
        return reading.expr

    def _name_variable(self, start: int, end: int) -> None:
        name = self._text[start:end]
        if not (name.isascii() and name.isidentifier() and name not in ("pi", "oo")):
            variable = self._read_formula(" " * start + name, self._names, False).expr
            if type(variable) is not Sym:
                raise self._error("the variable must be a name", start)
            name = variable.name
        self._settle(name, start)

    def _settle(self, name: str, position: int) -> None:
        if self._variable not in (None, name):
            raise self._error(f"the variable is given both as {self._variable} and as {name}", position)
        self._variable = name
        self._names.add(name)

    def _formula(self, start: int, end: int, is_integrand: bool) -> Reading:
        """Spaces stand for what comes before it, so that an error has its place in the whole text."""
        self._readings.append(self._read_formula(" " * start + self._text[start:end], self._names, is_integrand))
        return self._readings[-1]

    def _trimmed(self, start: int, end: int) -> tuple[int, int]:
        part = self._text[start:end].rstrip(_PUNCTUATION)
        return start + len(part) - len(part.lstrip()), start + len(part)

    def _error(self, message: str, position: int) -> ParseError:
        return ParseError(message, {"text": self._text, "position": position})
