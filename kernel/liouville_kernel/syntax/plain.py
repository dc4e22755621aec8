"""Plain text as people type it: `2x e^(x²) + sin^2 x`."""

import re
from collections.abc import Collection
from typing import ClassVar, Final

from .decimals import is_numeral
from .functions import SPELLINGS
from .parser import NAME, NUMBER
from .printer import Printer
from .tree import Expr
from .words import FRACTIONS, GREEK, GREEK_NAMES, SUBSCRIPTS, SUPERSCRIPTS, Lexer
from .written import WrittenParser

_NOT_LETTERS: Final = "".join((*SUPERSCRIPTS, *SUBSCRIPTS, FRACTIONS))
_LETTER: Final = rf"[^\W\d_{_NOT_LETTERS}]"
_WORD: Final = rf"{_LETTER}(?:{_LETTER}|[0-9])*"
_TOKEN: Final = re.compile(
    rf"""(?P<number>{NUMBER}(?:[eE][-+]?[0-9]+)?)
    |(?P<logarithm>(?i:log|li)(?=_))
    |(?P<joined>(?:{_WORD}_|_(?={_LETTER}))[^\W{_NOT_LETTERS}]+)
    |(?P<word>{_WORD})
    |"(?P<quoted>{NAME})"
    |(?P<script>[{"".join(SUPERSCRIPTS)}]+|[{"".join(SUBSCRIPTS)}]+)
    |\*\*|\S""",
    re.VERBOSE,
)
_CONSTANTS: Final = {
    **dict.fromkeys(("e", "E"), "%e"),
    **dict.fromkeys(("i", "I"), "%i"),
    **dict.fromkeys(("pi", "Pi", "PI", "π"), "%pi"),
    **dict.fromkeys(("oo", "inf", "infinity", "Infinity"), "%oo"),
}
_UNQUOTED: Final = re.compile(r"[A-Za-df-z][0-9]*|[A-Za-z][A-Za-z0-9]*_[A-Za-z0-9_]+")


class PlainLexer(Lexer):
    constants = _CONSTANTS
    warns_of_products = True

    def scan(self) -> None:
        at = 0
        while match := _TOKEN.search(self.text, at):
            start, at, text = match.start(), match.end(), match[0]
            if match["number"]:
                if "e" in text.lower():
                    self.warnings[f"{text[:40]} is read as a power of ten, not with Euler's number"] = None
                self.emit(start, text)
            elif match["quoted"]:
                self.emit(start, "$" + match["quoted"])
            elif match["script"]:
                self.script(start, text)
            elif text[0] == "_" and self.tokens and (self.tokens[-1][0] == "@" or "∫" in self.tokens[-6:]):
                self.emit(start, "_")
                at = start + 1
            elif not self.tokens and text in ("integrate", "int", "integral") and text not in self.names:
                # integrate(f, x) names its variable; `int f dx` is an integral sign spelt out.
                called = self.text[at : at + 1] == "(" and self.text.rstrip().endswith(")")
                self.emit(start, "integrate" if called else "∫")
            elif match["joined"] and text.lower() not in SPELLINGS:
                self.emit(start, "$" + text)
            elif match.lastgroup:
                self.word(start, text)
            else:
                self.symbol(start, text)


class PlainParser(WrittenParser):
    syntax = "plain"
    lexer = PlainLexer


class PlainPrinter(Printer):
    constants: ClassVar[dict[str, str]] = {"E": "e", "I": "i", "pi": "pi", "oo": "oo"}

    def __init__(self, names: Collection[str] = ()) -> None:
        self._names = names

    def symbol(self, name: str) -> str:
        if is_numeral(name) or (name in self._names and name not in _CONSTANTS):
            return name
        reserved = name in _CONSTANTS or name in GREEK or name.lower().startswith(("log_", "li_", "elliptic_"))
        return name if not reserved and (name in GREEK_NAMES or _UNQUOTED.fullmatch(name)) else f'"{name}"'

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        return super().call("abs" if name == "Abs" else name, args)
