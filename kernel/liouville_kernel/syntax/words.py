"""Tokens of notation as people write it, and how a run of letters such as `xsinx` splits into them.

A token is a number, an operator or bracket, or one of `$name`, `%constant` and `@function`.
"""

import re
import unicodedata
from collections.abc import Collection
from typing import ClassVar, Final

from liouville_kernel.expressions.limits import MAX_WARNINGS
from liouville_kernel.functions.table import BY_NAME, CONSTANTS, ELEMENTARY, FUNCTIONS
from liouville_kernel.syntax.by_cases import WORDS
from liouville_kernel.syntax.functions import ONLY_CALLED, SPELLINGS, shares_its_name, suggestion, unknown_function
from liouville_kernel.syntax.latex_spellings import COMMAND_FUNCTIONS, LETTER_FUNCTIONS
from liouville_kernel.syntax.vocabulary import DERIVATIVE, misplaced_word
from liouville_protocol.errors import ParseError

_SMALL_GREEK: Final = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau upsilon phi chi psi omega"
)
_GREEK_NAMES: Final = f"{_SMALL_GREEK} Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega hbar".split()
GREEK: Final = dict(zip("αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΦΨΩħ", _GREEK_NAMES, strict=True))
GREEK_NAMES: Final = frozenset(_GREEK_NAMES)
SPELT_CONSTANTS: Final = {
    **dict.fromkeys(("oo", "inf", "Inf", "INF", "infty", "infinity", "Infinity"), "%oo"),
    "pi": "%pi",
    "minf": "%minf",
    "Degree": "%degree",
    "GoldenRatio": "%phi",
}
PLAIN_CONSTANTS: Final = {
    **dict.fromkeys(("e", "E"), "%e"),
    **dict.fromkeys(("i", "I"), "%i"),
    **dict.fromkeys(("pi", "Pi", "PI", "π"), "%pi"),
    **dict.fromkeys(("deg", "degree", "degrees"), "%degree"),
    **SPELT_CONSTANTS,
}
SHARED_CONSTANTS: Final = {
    spelling: "%" + each.name
    for each in CONSTANTS.values()
    if not each.reserved
    for spelling in (each.plain, *each.aliases)
}
_CAPITALISED: Final = {each.plain: each.name for each in FUNCTIONS if each.letter and each.plain != each.name}
PRIME: Final = "_prime"  # t' is the name t_prime, which every syntax can write
_MOST_PRIMES: Final = 3
RAISED_DEGREE: Final = "\\root"  # the token before the 3 of ³√x
SYMPY_ROOTS: Final = {"sympy_cbrt": "cbrt", "sympy_root": "root"}  # principal, unlike those that people write

SUPERSCRIPTS: Final = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟⁿˣⁱᵗᵃᵇᵏᵐ", "0123456789+-()/nxitabkm", strict=True))
SUBSCRIPTS: Final = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True))
FRACTIONS: Final = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
NOT_LETTERS: Final = "".join((*SUPERSCRIPTS, *SUBSCRIPTS, FRACTIONS, "ℝ"))
_KEPT: Final = frozenset(NOT_LETTERS)
_SAME: Final = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("·⋅×∙∗•", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", " "),
    **dict.fromkeys("′’ʹ", "'"),
    **dict.fromkeys("º˚", "°"),
    "∣": "|",
    "ˆ": "^",
}
_CYRILLIC_TWINS: Final = dict(zip("асеорху", "aceopxy", strict=True))

# Short names such as `ch` and `li` would turn up by accident inside products of letters.
_INSIDE_WORDS: Final = {
    spelling: name
    for spelling, name in SPELLINGS.items()
    if (name in ELEMENTARY or name == "sqrt")
    and not shares_its_name(name)
    and (len(spelling) > 2 or spelling in ("ln", "tg"))
}
_FUNCTION_PIECE: Final = "|".join(sorted(_INSIDE_WORDS, key=len, reverse=True))
_GREEK_PIECE: Final = "|".join(name for name in _GREEK_NAMES if len(name) > 3)
_PIECE: Final = re.compile(rf"(?P<function>(?i:{_FUNCTION_PIECE})|[sct]h(?=x$))|[0-9]+|{_GREEK_PIECE}|pi|[^e][0-9]*|e")
_CALL: Final = re.compile(r"\s*(?:\\left)?\(")
_CALL_ON_NAME: Final = re.compile(r"\s*(?:\\left)?\(\s*[^\W\d]\s*(?:\\right)?\)")
_NO_ARGUMENT: Final = re.compile(r"\s*(?:[-+*/)\]},=]|$)")
_BASE_IN_WORD: Final = re.compile("(?:2|10)[^0-9]")
_SYLLABLE: Final = re.compile("[^aeiou][aeiou]")


def normalised(text: str) -> str:
    """The text with typographic characters made ordinary, one for one so that positions hold."""
    if text.isascii():
        return text
    table = {}
    for character in set(text) - _KEPT:
        simple = unicodedata.normalize("NFKC", character)
        simple = simple if len(simple) == 1 else character
        table[ord(character)] = _SAME.get(character) or _SAME.get(simple, simple)
    return text.translate(table)


def has_primes(name: str) -> bool:
    """Whether the name is read back if it is written with primes."""
    return name.endswith(PRIME) and name.count(PRIME) <= _MOST_PRIMES and not name.startswith(PRIME)


class Lexer:
    """Collects tokens with their places in the text."""

    constants: ClassVar[dict[str, str]]
    warns_of_products: ClassVar[bool]
    one_name: ClassVar[str]  # how a word is made a name

    def __init__(self, text: str, names: Collection[str], is_integrand: bool) -> None:
        self.is_integrand = is_integrand
        self.original, self.text, self.names = text, normalised(text), names
        self._end = len(self.text.rstrip(" \t\r\n=?.,'"))
        self._suggested: dict[str, str | None] = {}  # slow to find, so bounded in number
        self.tokens: list[str] = []
        self.starts: list[int] = []
        self.warnings: dict[str, None] = {}
        self.primed: set[str] = set()
        self.has_cases = False  # so far, and words such as `and` may be those of a condition
        self._counts: dict[int, int] | None = None
        self._sums: set[int] = set()  # the brackets that hold one
        self._always_called: dict[str, bool] = {}

    def scan(self) -> None:
        raise NotImplementedError

    def error(self, message: str, position: int) -> ParseError:
        return ParseError(message, {"text": self.original, "position": position})

    def emit(self, start: int, *tokens: str) -> None:
        for token in tokens:
            if token[0] in "$%@" and not token[1:].isidentifier():
                raise self.error(f"unexpected '{token[1:41] or token}'", start)
        self.tokens += tokens
        self.starts += [start] * len(tokens)

    def symbol(self, start: int, character: str) -> None:
        """A character that is neither a letter nor a digit."""
        if character in FRACTIONS:
            if self.tokens and self.tokens[-1].isdigit():
                raise self.error("a mixed number could be a sum or a product; write it with + or *", start)
            top, bottom = unicodedata.normalize("NFKC", character).split("⁄")
            self.emit(start, "(", top, "/", bottom, ")")
        elif character in ("'", "″"):
            self.prime(start, 1 if character == "'" else 2)
        else:
            self.emit(start, "%oo" if character == "∞" else character)

    def prime(self, start: int, count: int) -> None:
        last = self.tokens[-1] if self.tokens else ""
        if last in ("@DiracDelta", "'"):
            self.emit(start, *"'" * count)
            return
        if last in ("%e", "%i") and self.text[self.starts[-1]] in "eEiI":
            last = "$" + self.text[self.starts[-1]]
        if last[:1] != "$" or last.count(PRIME) + count > _MOST_PRIMES:
            raise self.error(DERIVATIVE if last[:1] in ("@", ")", "]", "}") else "unexpected prime", start)
        self.tokens[-1] = last + PRIME * count
        self.primed.add(self.tokens[-1][1:])

    def script(self, start: int, run: str) -> None:
        """A run of raised or lowered characters."""
        table, sign = (SUPERSCRIPTS, "^") if run[0] in SUPERSCRIPTS else (SUBSCRIPTS, "_")
        parts = re.findall(r"[0-9]+|.", "".join(table[character] for character in run))
        after_name = bool(self.tokens) and self.tokens[-1][0] == "$" and not self.text[start - 1].isspace()
        if sign == "^" and self.text.startswith("√", start + len(run)):
            before = self.text[start - 1] if start else " "
            if before.isspace() or before in "+-*/([{∫":
                sign = RAISED_DEGREE
            elif self.tokens and self.tokens[-1].isdigit() and "∫" not in self.tokens[-3:]:
                self.warnings["2³√x is read as (2³)*√x; write 2*³√x for a root of that degree"] = None
        if sign == "_" and after_name and len(parts) == 1 and parts[0].isdigit():
            self.tokens[-1] += parts[0]
        else:
            self.emit(start, sign, "{", *[self.letter(part) if part.isalpha() else part for part in parts], "}")

    def letter(self, name: str) -> str:
        if name in self.names:
            return "$" + name
        return self.constants.get(name) or "$" + GREEK.get(name, name)

    def word(self, start: int, word: str) -> None:
        end = start + len(word)
        called = _CALL.match(self.text, end) is not None
        if called and self.calls_shared_name(word, end):
            self.emit(start, "@" + word)
        elif word in self.names:
            self.emit(start, "$" + word)
        elif called and (word.lower() in ("integrate", "integral") or (word.lower() == "int" and not self.tokens)):
            self.emit(start, "integrate")
        elif called and word in ("Piecewise", "piecewise"):
            self.has_cases = True
            self.emit(start, "\\piecewise")
        elif self.has_cases and word in WORDS:
            self.emit(start, word)
        elif called and word in ONLY_CALLED and self._is_call_of(word, end):
            self.emit(start, "@" + ONLY_CALLED[word])
        elif self.spells_function(word, end) and (called or word not in GREEK_NAMES):
            self.function(start, word.lower())
        elif word in self.constants or word in GREEK_NAMES:
            self.emit(start, self.letter(word))
        elif called and word in _CAPITALISED:
            self.emit(start, "@" + _CAPITALISED[word])
        elif called and self.calls_greek_letter(GREEK.get(word, ""), word, end):
            self.emit(start, "@" + COMMAND_FUNCTIONS[GREEK[word]])
        elif self.calls_letters(word, end):
            self.emit(start, "@" + LETTER_FUNCTIONS[word])
        elif len(word) > 1 and (cause := misplaced_word(word)):
            raise self.error(cause, start)
        else:
            self.unknown_word(start, word, called)

    def _is_call_of(self, word: str, end: int) -> bool:
        """`atan2(x)` is atan(2*x), and `im(x + 1)` may be a product."""
        if ONLY_CALLED[word] == "atan2":
            return self._argument_count(self.text.index("(", end)) == 2
        if word == "im":
            self.warnings["im is read as the imaginary part; write i*m for a product"] = None
        return True

    def spells_function(self, word: str, end: int) -> bool:
        """A word that may also be a name is a function only before an argument."""
        name = SPELLINGS.get(word.lower())
        return name is not None and not (shares_its_name(name) and _NO_ARGUMENT.match(self.text, end))

    def calls_letters(self, word: str, end: int) -> bool:
        """`Ai(x)`. Without its bracket, or in another case, such a word is a product."""
        return len(word) > 1 and word in LETTER_FUNCTIONS and _CALL.match(self.text, end) is not None

    def calls_shared_name(self, word: str, end: int) -> bool:
        """`beta(a, b)` can be nothing but the function, while `beta(x + 1)` is a product."""
        if not shares_its_name(word):
            return False
        count = self._argument_count(self.text.index("(", end))
        if count > 1 or word in self.names:
            return count > 1
        return any(each.arity == 1 and (not each.letter or self.is_no_factor(word, end)) for each in BY_NAME[word])

    def calls_greek_letter(self, name: str, written: str, end: int) -> bool:
        function = COMMAND_FUNCTIONS.get(name)
        if function is None or not shares_its_name(function):
            return function is not None
        several = self._argument_count(self.text.index("(", end)) > 1
        return several or (name not in self.names and self.is_no_factor(written, end))

    def is_no_factor(self, written: str, end: int) -> bool:
        """Before a bracket: a factor would have a sum there, or would stand without a bracket somewhere."""
        if written not in self._always_called:
            bare = re.compile(rf"(?<![A-Za-z]){re.escape(written)}(?![A-Za-z]|\}}?{_CALL.pattern})")
            self._always_called[written] = bare.search(self.text) is None
        opening = self.text.index("(", end)
        self._argument_count(opening)
        return self._always_called[written] and opening not in self._sums

    def _argument_count(self, opening: int) -> int:
        if self._counts is None:
            self._counts = {}
            enclosing: list[int] = []
            for mark in re.finditer(r"[-+(\[{}\])]|(?<!\\),", self.text):
                if mark[0] in "([{":
                    enclosing.append(mark.start())
                    self._counts[mark.start()] = 1
                elif enclosing and mark[0] == ",":
                    self._counts[enclosing[-1]] += 1
                elif mark[0] in "+-":
                    if enclosing and mark.start() > enclosing[-1] + 1:
                        self._sums.add(enclosing[-1])
                elif enclosing:
                    enclosing.pop()
        return self._counts[opening]

    def function(self, start: int, spelling: str) -> None:
        if spelling == "lg":
            self.warnings["lg is read as the logarithm to base 10"] = None
        self.emit(start, "@" + SPELLINGS[spelling])

    def unknown_word(self, start: int, word: str, called: bool) -> None:
        """Split it into functions and names."""
        pieces = list(_PIECE.finditer(word))
        first = len(self.tokens)
        for piece in pieces:
            at, text = start + piece.start(), piece[0]
            if piece["function"]:
                self.function(at, text.lower())
                if text[0] == "a" and text[1:] in SPELLINGS and piece.end() < len(word):
                    self.warnings[f"{text} is read as an inverse function, not as a*{text[1:]}"] = None
                elif text == "log" and _BASE_IN_WORD.match(word, piece.end()):
                    self.warnings["a number after log is read as part of the argument; a base is written log_2"] = None
            elif text[0] in _CYRILLIC_TWINS and word not in self.names:
                raise self.error(f"'{text[0]}' is a Cyrillic letter; type the Latin {_CYRILLIC_TWINS[text[0]]}", at)
            elif text.isdigit():
                self.emit(at, text)
            else:
                self.emit(at, self.letter(text))
                if text[0] == "x" and len(text) > 1 and text[1].isdigit() and text not in self.names:
                    self.warnings[f"{text} is read as one name; a power is written x^{text[1:]}"] = None
        if len(pieces) > 1:
            self._judge(start, word, self.tokens[first:], called)

    def _judge(self, start: int, word: str, tokens: list[str], called: bool) -> None:
        """Refuse a split word that looks like a misspelt function, and report one that could be a single name."""
        end = start + len(word)
        at_edge = end >= self._end or (len(self.tokens) == 2 and self.text[end] in "/'")
        # The parser reports on a differential.
        if tokens[-2] == "$d" and (
            self.tokens[0] in ("∫", "∬", "∭") or (at_edge and (self.is_integrand or len(tokens) == 2))
        ):
            tokens = tokens[:-2]
        letters = [token for token in tokens if token[0] == "$" or token in ("%i", "%e")]
        has_function = any(token[0] == "@" for token in tokens)
        if len(tokens) < 2 or all(token in ("$x", "%e") for token in letters):
            return
        if word not in self._suggested and (len(word) > 2 or word == "In") and len(self._suggested) < MAX_WARNINGS:
            self._suggested[word] = suggestion(word, SPELLINGS)
        close = self._suggested.get(word)
        if called:
            on_name = _CALL_ON_NAME.match(self.text, start + len(word)) is not None
            if tokens[-1][0] == "@":
                misspelt = close is not None and len(letters) > 1 and "$x" not in letters
            else:
                long = len(word) > 2 and word[-1] != "x"
                misspelt = on_name or (long and (self.warns_of_products or close is not None))
            if misspelt:
                raise self.error(unknown_function(word, SPELLINGS), start)
        if self.warns_of_products or self._looks_like_a_word(letters, end):
            parts = " ".join(token.lstrip("$%@") for token in tokens[:40])
            hint = (
                f"did you mean '{close}'?"
                if close and not has_function
                else f"write {self.one_name.format(word[:40])} for one name"
            )
            self.warnings[f"{word[:40]} is read as {parts[:80]}; {hint}"] = None

    def _looks_like_a_word(self, letters: list[str], end: int) -> bool:
        """`mass` can be spoken, while `abx`, `ikx` and `nRT` cannot."""
        if letters[-1] == "%e" and self.text[end : end + 1] == "^":
            letters = letters[:-1]
        spelt = "".join([token[1:] for token in letters if len(token) == 2]).lower()
        return len(spelt) > 4 or (len(spelt) > 2 and _SYLLABLE.search(spelt) is not None)
