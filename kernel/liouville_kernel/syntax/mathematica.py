"""Mathematica's input form."""

import re
from typing import ClassVar, Final

from .decimals import is_numeral
from .functions import logarithm, unknown_function
from .parser import NAME, NUMBER, Parser
from .printer import Printer
from .tree import ELEMENTARY, INVERSE, OO, PI, E, Expr, I, Sym, fresh_symbol, substitute

_SPELLING: Final = {
    **{name: name.capitalize() for name in (*ELEMENTARY, "sqrt", "erf", "erfc", "erfi")},
    **{name: "Arc" + name[1:].capitalize() for name in INVERSE},
    "Ei": "ExpIntegralEi",
    "li": "LogIntegral",
    "Si": "SinIntegral",
    "Ci": "CosIntegral",
    "Shi": "SinhIntegral",
    "Chi": "CoshIntegral",
    "fresnels": "FresnelS",
    "fresnelc": "FresnelC",
    "uppergamma": "Gamma",
    "gamma": "Gamma",
    "expint": "ExpIntegralE",
    "polylog": "PolyLog",
    "LambertW": "ProductLog",
    "elliptic_f": "EllipticF",
    "elliptic_e": "EllipticE",
    "hyper": "Hypergeometric2F1",
    "RootSum": "RootSum",
    "log2": "Log2",
    "log10": "Log10",
}
_FUNCTIONS: Final = {spelling: name for name, spelling in _SPELLING.items()}
_CONSTANTS: Final = {"E": E, "I": I, "Pi": PI, "π": PI, "Infinity": OO}
_WORD: Final = r"[^\W\d_][^\W_]*"
_SLOT: Final = "#"


class MathematicaParser(Parser):
    syntax = "mathematica"
    pattern = re.compile(rf'{_WORD}|{NUMBER}(?:\*\^[-+]?[0-9]+)?|"{NAME}"|#1?|\S')
    juxtaposition = True
    _in_function = False

    def tokenize(self) -> list[str]:
        return [token.replace("*^", "e") for token in super().tokenize()]

    def juxtaposed(self, token: str, divided: bool) -> bool:
        return token[:1].isalnum() or token[:1] in ("(", _SLOT)

    def word(self, token: str) -> Expr:
        start = self.at
        if token.startswith(_SLOT) and self._in_function:
            self.at += 1
            return Sym(_SLOT)
        if not token.isidentifier():
            raise self.unexpected()
        self.at += 1
        if self.tokens[self.at] != "[":
            return self._name(token, start)
        if token == "Symbol" and (name := self.tokens[start + 2][1:-1]).isidentifier():
            self.at += 2
            self.expect("]")
            return Sym(name)
        if token not in _FUNCTIONS:
            raise self.error(unknown_function(token, _FUNCTIONS), start)
        args = self._root_sum() if token == "RootSum" else self.sequence("[", "]")
        if token == "Log" and len(args) == 2:
            return logarithm(args[1], args[0])
        return self.apply("uppergamma" if token == "Gamma" and len(args) == 2 else _FUNCTIONS[token], args, start)

    def _name(self, token: str, start: int) -> Expr:
        if token not in self.names:
            called = self.tokens[self.at] == "(" and token.capitalize() in _FUNCTIONS and token != "gamma"
            if called or token in _FUNCTIONS:
                raise self.error(f"write {token[0].upper()}{token[1:]}[...], with square brackets", start)
            if token == "e" and self.tokens[self.at] == "^" and not self.tokens[self.at + 1].isdigit():
                self.warn("e is a parameter in Mathematica's syntax; Euler's number is E")
        return _CONSTANTS.get(token) or Sym(token)

    def _root_sum(self) -> list[Expr]:
        self.expect("[")
        first, polynomial = self._function()
        self.expect(",")
        second, body = self._function()
        self.expect("]")
        if first == second != _SLOT:
            return [polynomial, Sym(first), body]
        bound = fresh_symbol("t", polynomial.free | body.free)
        return [substitute(polynomial, {first: bound}), bound, substitute(body, {second: bound})]

    def _function(self) -> tuple[str, Expr]:
        """`Function[t, body]` or `body &`, as the name of the argument and the body."""
        start = self.at
        if self.accept("Function"):
            parts = self.sequence("[", "]")
            if len(parts) != 2 or type(parts[0]) is not Sym:
                raise self.error("expected Function[t, body]", start)
            return parts[0].name, parts[1]
        outer, self._in_function = self._in_function, True
        body = self.sum()
        self._in_function = outer
        self.expect("&")
        return _SLOT, body


class MathematicaPrinter(Printer):
    constants: ClassVar[dict[str, str]] = {"E": "E", "I": "I", "pi": "Pi", "oo": "Infinity"}

    def symbol(self, name: str) -> str:
        plain = re.fullmatch(_WORD, name) and name not in _CONSTANTS and name not in _FUNCTIONS
        return name if plain or is_numeral(name) else f'Symbol["{name}"]'

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == "RootSum":
            return "RootSum[Function[{1}, {0}], Function[{1}, {2}]]".format(*[self.show(arg) for arg in args])
        return f"{_SPELLING[name]}[{self.listed(args)}]"
