"""Linear differential equations as people type them.

Each derivative is replaced by a spare letter, and the ordinary readers do the rest. The text keeps its length, so that
an error points at the right place.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Final

from liouville_kernel.expressions.limits import check_length
from liouville_kernel.expressions.tree import ONE, ZERO, Add, Expr, Mul, Sym, product_of, sum_of
from liouville_kernel.syntax.dialects import read
from liouville_kernel.syntax.functions import NAMES
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.recognise import recognise
from liouville_kernel.syntax.words import GREEK_NAMES
from liouville_protocol.errors import InvalidParamsError, LiouvilleError, ParseError

_SPARE: Final = "qwzjkmvubfghnprsacty"
_INDEX: Final = r"(?:_\{\w{1,9}\}|_[^\W_]|[0-9]{1,9})?"
_NAME: Final = r"(?:\\|(?<![^\W\d])(?<!\\))[^\W\d_²³]{1,40}" + _INDEX
_LETTER: Final = r"(?:\\[A-Za-z]{2,9}|[^\W\d_²³])"
_D: Final = r"(?:d|∂|\\partial|\\(?:mathrm|text|operatorname)\s*\{d\}|\{\\rm d\})\s*"
_POWER: Final = r"(?:(?:\^|\*\*)\s*(?:\{\d{1,9}\}|\d)|[²³])?\s*"
_AT: Final = rf"(?:\s*(?:\\left)?[(\[]\s*(?P<at>{_LETTER})\s*(?:\\right)?[)\]])?"
_UNKNOWN: Final = rf"(?P<name>\\?[^\W\d_²³]{{1,40}}?{_INDEX}){_AT}"
_ABOVE: Final = rf"{_D}(?P<order>{_POWER}|[23]\s*)"
_BELOW: Final = rf"{_D}(?P<by>{_LETTER})\s*(?P<again>[23](?!\d)|{_POWER})"
_AFTER: Final = rf"\s*(?P<open>(?:\\left)?\()?\s*(?P<name>{_LETTER}{_INDEX}){_AT}(?(open)\s*(?:\\right)?\))"
_STEPS: Final = r"(?P<steps>(?:[^()]|\([^()]{1,40}\)){0,80})"
_MARK: Final = r"""(?:['′″‴’"]|\^\s*\\prime|\^\{(?:\s*\\prime|'){1,9}\s*\})"""

# Each notation, with the syntax that it shows.
_NOTATIONS: Final[list[tuple[re.Pattern[str], str | None]]] = [
    (re.compile(pattern), syntax)
    for pattern, syntax in (
        (rf"\\[dt]?frac\s*\{{\s*{_ABOVE}{_UNKNOWN}\s*\}}\s*\{{\s*{_BELOW}\}}", "latex"),
        (rf"\\[dt]?frac\s*\{{\s*{_ABOVE}\}}\s*\{{\s*{_BELOW}\}}{_AFTER}", "latex"),
        (rf"\\(?P<dots>d{{1,4}})ot\s*(?P<open>\{{)?\s*(?P<name>{_LETTER})(?(open)\s*\}}){_AT}", "latex"),
        (rf"'diff\(\s*{_UNKNOWN}\s*,{_STEPS}\)", "maxima"),
        (rf"\bDerivative\(\s*{_UNKNOWN}\s*,{_STEPS}\)", "sympy"),
        (rf"(?<![\w\\]){_UNKNOWN}\.diff\({_STEPS}\)", "sympy"),
        (rf"(?<![A-Za-z])diff\(\s*{_UNKNOWN}\s*(?:,{_STEPS})?\)", None),
        (rf"\bD\[\s*{_UNKNOWN}\s*,(?P<steps>[^\[\]]{{1,80}})\]", "mathematica"),
        (rf"\bDerivative\[(?P<order>\d{{1,9}})\]\[(?P<name>\w{{1,40}})\]{_AT}", "mathematica"),
        (rf"{_ABOVE}/\s*{_BELOW}{_AFTER}", None),
        (rf"{_ABOVE}(?P<name>{'|'.join(sorted(GREEK_NAMES))}|{_LETTER}{_INDEX}){_AT}\s*/\s*{_BELOW}", None),
        (rf"(?P<word>{_NAME})\^(?P<open>\{{)?\((?P<order>\d{{1,9}})\)(?(open)\}}){_AT}", None),
        (rf"(?P<word>{_NAME})(?P<primes>{_MARK}{{1,20}}){_AT}", None),
    )
]
_VALUE: Final = re.compile(rf"(?P<word>{_NAME})(?=\\left|[(\[]){_AT}")
_DECORATION: Final = re.compile(r"\$|&|\\[\[\]()]|[;.,]\s*$")
_EQUALITY: Final = re.compile(r"\s*Eq\((.*)\)\s*", re.DOTALL)
_EQUALS: Final = re.compile(r"==?")
_BRACKET: Final = re.compile(r"\s*(?:\\left)?[(\[]")
_AT_A_NUMBER: Final = re.compile(r"(?:\\left)?[(\[]\s*-?[0-9./]+\s*(?:\\right)?[)\]]")
_OF_A_BRACKET: Final = re.compile(rf"[)\]]{_MARK}|\bdiff\(|\bDerivative[(\[]|\bD\[|\bd\s*/\s*d|\\frac\{{d\}}\{{d")
_PRIMES: Final = {"'": 1, "′": 1, "’": 1, "″": 2, '"': 2, "‴": 3, "\\prime": 1}
_FUNCTIONS: Final = (*[name for name in NAMES if len(name) > 1], "ln", "lg")


class LinearEquation:
    """coefficients[0]*y + coefficients[1]*y' + ... = right. The `reading` has the variable and the warnings."""

    def __init__(self, coefficients: list[Expr], right: Expr, function: str, reading: Reading) -> None:
        self.coefficients, self.right, self.function, self.reading = coefficients, right, function, reading


def read_equation(
    text: str, syntax: str | None = None, names: Collection[str] = (), variable: str | None = None
) -> LinearEquation:
    """With no equals sign, the text is set to zero."""
    check_length(len(text))
    return _Reader(text, syntax, names, variable).equation()


class _Reader:
    def __init__(self, text: str, syntax: str | None, names: Collection[str], variable: str | None) -> None:
        self.original, self.syntax, self.names, self.variable = text, syntax, names, variable
        self.text = _DECORATION.sub(lambda match: " " * len(match[0]), text)
        self.function, self.is_dotted = "", False
        self.warnings: list[str] = []
        self.letters = [letter for letter in _SPARE if letter not in text and letter not in names][:3]
        if len(self.letters) < 3:
            self.letters = [letter for letter in "ξζχηυ" if letter not in text and letter not in names][:3]
        if len(self.letters) < 3:
            raise InvalidParamsError("the equation has too many names; give its coefficients instead")
        if syntax is None and recognise(text) in ("latex", "maxima", "mathematica"):
            self.syntax = recognise(text)

    def equation(self) -> LinearEquation:
        for pattern, syntax in _NOTATIONS:
            for match in list(pattern.finditer(self.text)):
                self.syntax = self.syntax or syntax
                self._replace_derivative(match)
        left_over = _OF_A_BRACKET.search(self.text)
        if left_over:
            raise self._error("only the unknown function may be differentiated; write this out", left_over.start())
        if not self.function:
            raise self._error("the equation has no derivative, such as y' or diff(y, x)", 0)
        for match in list(_VALUE.finditer(self.text)):
            self._replace_value(match)
        reading = self._read()
        function = self._name(self.function)
        expr = reading.expr
        unknowns = {function: 0, **{self._name(letter): order for order, letter in enumerate(self.letters)}}
        parts = _linear_parts(expr, unknowns, function)
        reading.variable = self.variable or self._likely_variable(expr.free.difference(unknowns), function)
        if reading.variable == function:
            raise InvalidParamsError(f"{function} cannot be both the unknown function and the variable")
        reading.warnings = (*self.warnings, *reading.warnings)
        right = sum_of([-term for term in parts[-1].args]) if type(parts[-1]) is Add else -parts[-1]
        return LinearEquation(parts[:-1], right, function, reading)

    def _error(self, message: str, position: int) -> ParseError:
        return ParseError(message, {"text": self.original, "position": position})

    def _name(self, text: str) -> str:
        """As the reader spells it: \\theta and θ are theta."""
        if text.isascii() and text.isalnum():
            return text
        expr = read(text, "latex" if "\\" in text or "{" in text else "plain", self.names).expr
        return expr.name if type(expr) is Sym else text

    def _last_name(self, word: str) -> str:
        """The y of xy."""
        stem = word.rstrip("0123456789").partition("_")[0]
        if word[0] == "\\" or word in self.names or self.syntax in ("sympy", "maxima", "mathematica"):
            return word
        greek = [name for name in GREEK_NAMES if stem == name or (stem.endswith(name) and len(name) > 3)]
        return word[len(stem) - max([1, *[len(name) for name in greek]]) :]

    def _put(self, start: int, end: int, order: int) -> None:
        self.text = self.text[:start] + f" {self.letters[order]}".ljust(end - start) + self.text[end:]

    def _replace_derivative(self, match: re.Match[str]) -> None:
        groups = match.groupdict("")
        if groups.get("at") and match[0].endswith("]"):
            self.syntax = self.syntax or "mathematica"
        word = groups.get("word")
        name = self._last_name(word) if word else groups["name"]
        start = match.start() + (len(word) - len(name) if word else 0)
        if word and groups.get("order") and not groups.get("open"):
            if self.syntax not in (None, "plain") or self._name(name) != self._name(self._primed() or "y"):
                return  # a power
            self.warnings.append(f"{match[0]} is read as a derivative")
        order = self._order(groups, start)
        if self.function and self._name(name) != self._name(self.function):
            raise InvalidParamsError(f"both {self.function} and {name} are differentiated; systems are not solved")
        if order > 2:
            raise InvalidParamsError(f"the equation has order {order}; only orders 1 and 2 are solved")
        self.function = name
        self.is_dotted = self.is_dotted or bool(groups.get("dots"))
        for stated in (groups.get("by"), groups.get("at")):
            if stated:
                self._set_variable(stated)
        self._check_bracket(match.end(), start)
        self._put(start, match.end(), order)

    def _primed(self) -> str:
        match = _NOTATIONS[-1][0].search(self.text)
        return self.function or (self._last_name(match["word"]) if match else "")

    def _order(self, groups: dict[str, str], position: int) -> int:
        if "dots" in groups:
            return len(groups["dots"])
        if "primes" in groups:
            return sum([groups["primes"].count(mark) * count for mark, count in _PRIMES.items()])
        if "steps" in groups:
            counts: list[int] = []
            for step in re.findall(r"\w+", groups["steps"]):
                if step.isdecimal():
                    counts[-1:] = [int(step)]
                else:
                    self._set_variable(step)
                    counts.append(1)
            return sum(counts) if counts else 1
        if "again" in groups and _exponent(groups["again"]) != _exponent(groups["order"]):
            raise self._error("the orders above and below the bar differ", position)
        return _exponent(groups["order"])

    def _set_variable(self, text: str) -> None:
        name = self._name(text)
        if self.variable not in (None, name):
            raise InvalidParamsError(f"the variable is given both as {self.variable} and as {name}", {"param": "var"})
        self.variable = name

    def _check_bracket(self, end: int, start: int) -> None:
        if _AT_A_NUMBER.match(self.text, end):
            raise self._error("initial and boundary values are not taken; give the equation alone", start)
        if self.text[end : end + 1] == "(" and _BRACKET.match(self.text, end):
            self.warnings.append(f"the bracket after {self.function} is read as a factor, not as its argument")

    def _replace_value(self, match: re.Match[str]) -> None:
        word = match["word"]
        name = self._last_name(word)
        if name != self.function or (name != word and word.lower().endswith(_FUNCTIONS)):
            return
        start = match.start() + len(word) - len(name)
        if match["at"]:
            self._set_variable(match["at"])
            self._put(start, match.end(), 0)
        else:
            self._check_bracket(match.end(), start)

    def _read(self) -> Reading:
        """The left side minus the right."""
        text = _without_eq(self.text)
        signs = list(_EQUALS.finditer(text))
        if len(signs) > 1:
            raise self._error("give one equation, without initial or boundary values", signs[1].start())
        split = signs[0].start() if signs else len(text)
        if signs:
            right = text[split + len(signs[0][0]) :]
            if not (text[:split].strip() and right.strip()):
                raise self._error("one side of the equation is empty", split)
            text = f"{text[:split]}-({right.rjust(len(text) - split - 1)})"
        try:
            reading = read(text, self.syntax, {*self.names, self._name(self.function)}, True)
        except LiouvilleError as error:
            if "position" in error.data:
                position = error.data["position"]
                error.data.update(text=self.original, position=min(position - int(position > split), len(self.text)))
            raise
        if reading.is_integral or reading.variable is not None:
            raise self._error("an equation may hold no integral", 0)
        return reading

    def _likely_variable(self, free: frozenset[str], function: str) -> str:
        if "x" in free and not self.is_dotted:
            return "x"
        if function != "t" and ("t" in free or function == "x" or self.is_dotted):
            return "t"
        if function.lower() in free - {function}:  # as the radial function R(r)
            return function.lower()
        if free:
            self.warnings.append("x is taken as the variable, though it does not occur")
        return "x"


def _exponent(text: str) -> int:
    return int(re.sub(r"\D", "", text.replace("²", "2").replace("³", "3")) or 1)


def _without_eq(text: str) -> str:
    """SymPy's Eq(a, b) as a = b."""
    match = _EQUALITY.fullmatch(text)
    depth = 0
    for index, character in enumerate(match[1] if match else ""):
        depth += (character in "([") - (character in ")]")
        if match and character == "," and not depth:
            return (" " * match.start(1) + match[1][:index] + "=" + match[1][index + 1 :]).ljust(len(text))
    return text


def _linear_parts(expr: Expr, orders: dict[str, int], function: str) -> list[Expr]:
    """The coefficients of y, y' and y'', and last the term that is free of them."""
    parts: list[Expr] = [ZERO] * 4
    if expr.free.isdisjoint(orders):
        parts[-1] = expr
        return parts
    if type(expr) is Sym:
        parts[orders[expr.name]] = ONE
        return parts
    if type(expr) is Add:
        rows = [_linear_parts(term, orders, function) for term in expr.args]
        return [sum_of([row[order] for row in rows]) for order in range(4)]
    inner = [factor for factor in expr.args if not factor.free.isdisjoint(orders)]
    if type(expr) is not Mul or len(inner) > 1:
        raise InvalidParamsError(f"the equation is not linear in {function}; only linear equations are solved")
    others = [factor for factor in expr.args if factor is not inner[0]]
    return [product_of([*others, part]) for part in _linear_parts(inner[0], orders, function)]
