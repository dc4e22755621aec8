"""Plain text as people type it: `2x e^(x²) + sin^2 x`."""

import re
from typing import Final

from liouville_kernel.syntax.functions import ONLY_CALLED, SPELLINGS, shares_its_name, unknown_function
from liouville_kernel.syntax.integral_signs import MultipleIntegralParser
from liouville_kernel.syntax.parser import NAME, NUMBER
from liouville_kernel.syntax.vocabulary import WRITTEN_NAMES, unsupported_name
from liouville_kernel.syntax.words import (
    NOT_LETTERS,
    PLAIN_CONSTANTS,
    SHARED_CONSTANTS,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    SYMPY_ROOTS,
    Lexer,
)

_LETTER: Final = rf"[^\W\d_{NOT_LETTERS}]"
_WORD: Final = rf"{_LETTER}(?:{_LETTER}++|[0-9]++)*+"
_MODULES: Final = r"np|numpy|jnp|torch|c?math|Math|mp|mpmath|(?:scipy\.)?special|sp|sy|sym|sympy"
_MODULE: Final = rf"(?P<module>{_MODULES})\.(?={_LETTER})"
_PROGRAM: Final = re.compile(rf"\b{_MODULE}")
_TOKEN: Final = re.compile(
    rf"""(?P<number>{NUMBER}(?:[eE][-+]?[0-9]+)?)(?P<imaginary>[jJ](?![\w']))?
    |{_MODULE}
    |(?P<logarithm>(?i:log|li)(?=_))
    |(?P<joined>(?:{_WORD}_|_(?={_LETTER}))[^\W{NOT_LETTERS}]+)
    |(?P<word>{_WORD})
    |"(?P<quoted>{NAME})"
    |(?P<script>[{"".join(SUPERSCRIPTS)}]+|[{"".join(SUBSCRIPTS)}]+)
    |\*\*|\S""",
    re.VERBOSE,
)
_SPACE: Final = re.compile(r"\s*")
_LONE_J: Final = re.compile(r"(?<![\w.])d?[jJ](?!\w)")
_CONSTANTS: Final = {**PLAIN_CONSTANTS, **SHARED_CONSTANTS}


class PlainLexer(Lexer):
    constants = _CONSTANTS
    warns_of_products = True
    one_name = '"{}" in quotes'
    _in_program = False  # a module was named, so a word is one name
    _j_is_a_name: bool | None = None

    def scan(self) -> None:
        at, module = 0, ""
        self._in_program = "." in self.text and _PROGRAM.search(self.text) is not None
        while space := _SPACE.match(self.text, at):
            start = space.end()
            if self.text[start : start + 1] == "_" and self._takes_subscript():
                self.emit(start, "_")
                at = start + 1
                continue
            match = _TOKEN.match(self.text, start)
            if match is None:
                return
            at, text = match.end(), match[0]
            if module:
                self._member(start, module, text)
            elif not match["module"]:
                self._token(match)
            module = match["module"] or ""

    def _takes_subscript(self) -> bool:
        """After a function, an integral sign or its upper bound, or the words that stood for that sign."""
        tokens = self.tokens
        if self.is_integrand and (not tokens or (tokens[0] == "^" and len(tokens) < 6)):
            return True
        return bool(tokens) and (tokens[-1][0] == "@" or "∫" in tokens[-6:] or tokens[-1] in ("∬", "∭"))

    def _token(self, match: re.Match[str]) -> None:
        start, text = match.start(), match[0]
        if digits := match["number"]:
            if "e" in digits.lower():
                self.warnings[f"{digits[:40]} is read as a power of ten, not with Euler's number"] = None
            if match["imaginary"]:
                self._imaginary(start, digits, match["imaginary"])
            else:
                self.emit(start, digits)
        elif match["quoted"]:
            self.emit(start, "$" + match["quoted"])
        elif match["script"]:
            self.script(start, text)
        elif match["joined"] and text.lower() not in SPELLINGS:
            if text in WRITTEN_NAMES and text not in self.names:
                raise self.error(unsupported_name(text), start)
            self.emit(start, self.letter(text))
        elif match.lastgroup:
            self.word(start, text)
        else:
            self.symbol(start, text)

    def _imaginary(self, start: int, digits: str, letter: str) -> None:
        """`2j` is Python's 2*i, unless j is a name elsewhere."""
        if self._j_is_a_name is None:
            self._j_is_a_name = _LONE_J.search(self.text) is not None
        text = digits[:40] + letter
        if self._j_is_a_name or letter in self.names:
            if letter not in self.names:
                self.warnings[f"{text} is read as a product with the name {letter}; the imaginary unit is i"] = None
            self.emit(start, digits)
            self.emit(start + len(digits), "$" + letter)
        else:
            self.warnings[f"{text} is read as an imaginary number; write {digits[:40]}*{letter} for a product"] = None
            self.emit(start, "(", digits, "*", "%i", ")")

    def _member(self, start: int, module: str, name: str) -> None:
        """What follows `np.` is never a name of the user's."""
        if module in ("sp", "sy", "sym", "sympy", "mp", "mpmath") and f"sympy_{name}" in SYMPY_ROOTS:
            self.emit(start, f"@sympy_{name}")
        elif name.lower() in SPELLINGS:
            self.function(start, name.lower())
        elif name in ONLY_CALLED:
            self.emit(start, "@" + ONLY_CALLED[name])
        elif shares_its_name(name):
            self.emit(start, "@" + name)
        elif name in _CONSTANTS and not name.startswith("deg"):
            self.emit(start, _CONSTANTS[name])
        elif name == "tau" and module in ("math", "cmath"):
            self.emit(start, "(", "2", "*", "%pi", ")")
        elif name.lower() in ("integrate", "integral") and not self.tokens:
            self.emit(start, "integrate")
        else:
            raise self.error(
                unsupported_name(name) if name in WRITTEN_NAMES else unknown_function(name, SPELLINGS), start
            )

    def unknown_word(self, start: int, word: str, called: bool) -> None:
        if self._in_program and len(word) > 2 and not called:
            self.emit(start, "$" + word)
        else:
            super().unknown_word(start, word, called)


class PlainParser(MultipleIntegralParser):
    syntax = "plain"
    lexer = PlainLexer
