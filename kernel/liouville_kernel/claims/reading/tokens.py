"""The tokens of a formula: TeX's own, with one spelling for each thing, and without sizes and spaces."""

import re
import unicodedata
from bisect import bisect_left

from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.syntax.words import GREEK, GREEK_NAMES

UPRIGHT_D, LEFT_BAR, RIGHT_BAR, END = "ⅆ", r"\lvert", r"\rvert", ""
WORD = "@"  # begins an upright word, which names a function or a quantity
MAX_TOKENS = 2000

_BARE_FUNCTION = r"(?<![A-Za-z])(?:(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|ln|log|exp|erfc?)(?![a-z]{2})"
_TOKEN = re.compile(
    rf"""(?P<gap>\\[,;:>\s]|~|\\q?quad(?![A-Za-z]))
    |(?P<blank>\s+|\\!|\\(?:left|right)\s*\.)
    |\\(?P<side>left|right|[bB]igg?[lr])\s*(?:\||\\[lr]?vert(?![A-Za-z]))
    |(?P<ignored>\\(?:left|right|middle|[bB]igg?[lrm]?|(?:no)?limits|(?:display|text|script)style)(?![A-Za-z]))
    |(?:\\mathop\s*(?P<operator>\{{)\s*)?
        (?:\\(?:operatorname\*?|math(?:rm|it|sf|op)|text(?:rm|it|normal|up)?|mbox)\s*
            (?:\{{\s*(?P<word>[A-Za-z]+)\.?\s*\}}|(?<=\s)(?P<letter>[A-Za-z]))
        |(?P<brace>\{{)?\s*\\rm\s+(?P<roman>[A-Za-z]+)(?(brace)\s*\}}))(?(operator)\s*\}})
    |(?P<primes>\^\s*(?:\\prime|\{{(?:\s*\\prime)+\s*\}}))
    |(?P<reals>\\(?:mathbb|Bbb|mathbf)\s*(?:\{{\s*R\s*\}}|R)|\\(?:R|RR|[rR]eals)(?![A-Za-z]))
    |(?P<bare>{_BARE_FUNCTION})
    |\\[A-Za-z]+|\{{,\}}|\\.|.""",
    re.VERBOSE | re.DOTALL,
)
_GROUPED_DIGITS = re.compile(r"(?<=[0-9])(?<![_^][0-9])\\,(?=[0-9]{3}(?![0-9]))")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹⁻]+")
_SUBSCRIPT = re.compile("[₀-₉₋]+")
_SAME = {
    **dict.fromkeys((r"\cdot", r"\times", r"\ast", "·", "⋅", "×"), "*"),
    **dict.fromkeys((r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"), r"\frac"),
    **dict.fromkeys((r"\dbinom", r"\tbinom"), r"\binom"),
    **dict.fromkeys((r"\rightarrow", r"\longrightarrow", "→"), r"\to"),
    **dict.fromkeys((r"\d", r"\dd", r"\diff", r"\dif", r"\ud", r"\rmd", r"\differentialD"), UPRIGHT_D),
    **dict.fromkeys((r"\ldots", r"\cdots", r"\dotsc", "…"), r"\dots"),
    **{letter: "\\" + name for letter, name in GREEK.items()},
    **{r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]", r"\vert": "|", r"\div": "/"},
    **{"−": "-", "∫": r"\int", "∞": r"\infty", "π": r"\pi", "±": r"\pm", "√": r"\sqrt", "′": "'"},
    **{r"\intop": r"\int", r"\smallint": r"\int", r"\hslash": r"\hbar", r"\e": "e"},
}
_TAKE_TWO = (r"\frac", r"\binom")
_LETTER_COMMANDS = {
    *("\\" + name for name in GREEK_NAMES),
    *(rf"\var{name}" for name in ("epsilon", "theta", "phi", "rho", "kappa", "sigma")),
    r"\ell",
}


def is_letter(token: str) -> bool:
    return token in _LETTER_COMMANDS or (len(token) == 1 and token.isascii() and token.isalpha())


def is_digit(token: str) -> bool:
    return len(token) == 1 and "0" <= token <= "9"


def _scripts(text: str) -> str:
    for pattern, mark in ((_SUPERSCRIPT, "^"), (_SUBSCRIPT, "_")):
        text = pattern.sub(mark + r"{\g<0>}", text)
    return unicodedata.normalize("NFKC", text)


class Tokens:
    def __init__(self, text: str) -> None:
        self.all: list[str] = []
        self.at = 0
        self._after_gap: set[int] = set()  # a space that is printed
        self._after_blank: set[int] = set()
        for match in _TOKEN.finditer(_GROUPED_DIGITS.sub("", text if text.isascii() else _scripts(text))):
            if match["gap"] or match["blank"]:
                (self._after_gap if match["gap"] else self._after_blank).add(len(self.all))
            elif not match["ignored"]:
                self.all += _spelt(match)
            if len(self.all) > MAX_TOKENS:
                raise UnreadableError(f"a side of more than {MAX_TOKENS} symbols")

    def idle_braces(self) -> list[int]:
        """The places of those around a sum that are no argument and have no script. They are not printed."""
        found: list[int] = []
        opened: list[tuple[int, set[str]]] = []
        numerators: set[int] = set()
        for at, token in enumerate(self.all):
            if token == "{":
                opened.append((at, set()))
            elif token == "}" and opened:
                start, inside = opened.pop()
                before = ["", "", *self.all[max(0, start - 2) : start]][-2:]
                if before[1] in _TAKE_TWO:
                    numerators.add(at)
                takes_it = (
                    before[1] in ("^", "_", "]", "d", UPRIGHT_D) or before[0] in _TAKE_TWO or start - 1 in numerators
                )
                takes_it |= len(before[1]) > 1 and not is_letter(before[1]) and before[1] not in (r"\pi", r"\int")
                has_script = self.all[at + 1 : at + 2] in (["^"], ["_"])
                if inside & {"+", "-"} and not (takes_it or has_script or r"\over" in inside):
                    found += [start, at]
            elif opened:
                opened[-1][1].add(token)
        return found

    def drop(self, places: list[int]) -> None:
        kept = sorted(set(range(len(self.all))) - set(places))
        self.all = [self.all[at] for at in kept]
        self._after_gap, self._after_blank = (
            {bisect_left(kept, at) for at in marks} for marks in (self._after_gap, self._after_blank)
        )

    def peek(self, ahead: int = 0) -> str:
        return self.all[self.at + ahead] if self.at + ahead < len(self.all) else END

    def take(self) -> str:
        self.at += 1
        return self.peek(-1)

    def accept(self, *tokens: str) -> bool:
        found = self.peek() in tokens
        self.at += found
        return found

    def expect(self, *tokens: str) -> None:
        if not self.accept(*tokens):
            raise self.unexpected()

    def unexpected(self) -> UnreadableError:
        return UnreadableError(f"'{self.peek().removeprefix(WORD)[:40]}'" if self.peek() else "an unfinished formula")

    @property
    def after_gap(self) -> bool:
        return self.at in self._after_gap

    @property
    def touches(self) -> bool:
        return self.at not in self._after_gap and self.at not in self._after_blank

    def argument(self) -> list[str]:
        """The next token, or those between the next braces."""
        if not self.accept("{"):
            return [self.take()]
        start, depth = self.at, 1
        while depth:
            if not self.peek():
                raise self.unexpected()
            token = self.take()
            depth += (token == "{") - (token == "}")
        return self.all[start : self.at - 1]

    def place(self) -> str:
        """What lies around the cursor. The same ambiguity on two sides of an equation is read in the same way."""
        return " ".join(self.all[max(0, self.at - 1) : self.at + 2])


def _spelt(match: re.Match[str]) -> list[str]:
    if match["side"]:
        return [LEFT_BAR if match["side"][-1] == "l" or match["side"] == "left" else RIGHT_BAR]
    if match["primes"]:
        return ["'"] * match[0].count("prime")
    if match["reals"]:
        return ["ℝ"]
    word = match["word"] or match["letter"] or match["roman"] or match["bare"]
    if not word:
        return [_SAME.get(match[0], match[0])]
    if word[0] == "d" and len(word) <= 2:
        return [UPRIGHT_D, *word[1:]]
    return [word] if word in ("e", "i", "j") else [WORD + word]
