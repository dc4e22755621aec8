"""Mathematica's input form."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    HALF,
    ONE,
    OO,
    PI,
    ZERO,
    E,
    Expr,
    I,
    Sym,
    fresh_symbol,
    number,
    substitute,
)
from liouville_kernel.functions.table import BY_NAME, CONSTANTS, FUNCTIONS
from liouville_kernel.syntax.by_cases import CaseReader
from liouville_kernel.syntax.functions import logarithm, unknown_function
from liouville_kernel.syntax.parser import INTEGRATE, NAME, NUMBER, Parser
from liouville_kernel.syntax.printer import Printer
from liouville_kernel.syntax.real_functions import REAL_ROOT, with_real_roots
from liouville_kernel.syntax.spellings import Spelling, Spellings
from liouville_kernel.syntax.vocabulary import DEGREE, GOLDEN_RATIO, MATHEMATICA_NAMES, unsupported_name

_ALSO_READ: Final = [
    Spelling(BY_NAME["hyper"][0], "HypergeometricPFQ[{#1, #2}, {#3}, #4]"),
    Spelling(BY_NAME["hyp1f1"][0], "Hypergeometric1F1"),
    Spelling(BY_NAME["hyp0f1"][0], "Hypergeometric0F1"),
]
_SPELLINGS: Final = Spellings([Spelling(record, record.mathematica) for record in FUNCTIONS] + _ALSO_READ)
_DERIVED: Final = {"Sqrt": "sqrt", "Log2": "log2", "Log10": "log10", "RootSum": "RootSum"}
_FUNCTIONS: Final = frozenset((*_SPELLINGS.reserved(), *_DERIVED))  # those that cannot be names
_REWRITTEN: Final = {
    "Max": "Max",
    "Min": "Min",
    "Ceiling": "ceiling",
    "Power": "pow",
    "RealAbs": "Abs",
    "RealSign": "sign",
    "Surd": REAL_ROOT,
    "CubeRoot": REAL_ROOT,
    "HeavisideTheta": "Heaviside",
    "UnitStep": "Heaviside",
    "Re": "re",
    "Im": "im",
    "DiracDelta": DIRAC_DELTA,
}
_LAST_ARGUMENT: Final = {"CubeRoot": number(3), "HeavisideTheta": HALF, "UnitStep": ONE, "DiracDelta": ZERO}
_CONSTANTS: Final = {"E": E, "I": I, "Pi": PI, "π": PI, "Infinity": OO, "∞": OO}
_SHARED: Final[dict[str, Expr]] = {each.mathematica: each.tree for each in CONSTANTS.values() if not each.reserved}
_NAMED_NUMBERS: Final[dict[str, Expr]] = {"Degree": DEGREE, "°": DEGREE, "GoldenRatio": GOLDEN_RATIO, **_SHARED}
_RESERVED: Final = frozenset((*_CONSTANTS, *_NAMED_NUMBERS, *_FUNCTIONS, *MATHEMATICA_NAMES))
_WORD: Final = r"[^\W\d_][^\W_]*"
_SLOT: Final = "#"
_OWN_CONTEXT: Final = "Global`"
_SYSTEM_CONTEXT: Final = "System`"
# Every name of the system begins with a capital. C, D, K, N and O have no values, so they can stand for numbers.
_MAYBE_BUILT_IN: Final = re.compile(r"[A-Z][A-Za-z].*|[EI]|\$.*")


class MathematicaParser(Parser):
    syntax = "mathematica"
    pattern = re.compile(
        rf'(?:{_OWN_CONTEXT}[\w$]+)|{_SYSTEM_CONTEXT}\w+|{_WORD}(?:\$[^\W_]*)*|{NUMBER}(?:\*\^[-+]?[0-9]+)?|"{NAME}"|#1?|\S'
    )
    juxtaposition = True
    _in_function = False

    def tokenize(self) -> list[str]:
        return [token.replace("*^", "e") for token in super().tokenize()]

    def juxtaposed(self, token: str, divided: bool) -> bool:
        return token[:1].isalnum() or token[:1] in ("(", _SLOT, "°")

    def word(self, token: str) -> Expr:
        start = self.at
        if token.startswith(_SLOT) and self._in_function:
            self.at += 1
            return Sym(_SLOT)
        if token.startswith(_SYSTEM_CONTEXT) and token.removeprefix(_SYSTEM_CONTEXT) in _SHARED:
            self.at += 1
            return _SHARED[token.removeprefix(_SYSTEM_CONTEXT)]
        if token.startswith(_OWN_CONTEXT) or "$" in token[1:]:
            spelt = token.removeprefix(_OWN_CONTEXT).replace("$", "_")
            if spelt.isidentifier():
                self.at += 1
                return Sym(spelt)
        if not token.isidentifier() and token not in ("°", "∞"):
            raise self.unexpected()
        self.at += 1
        if token == "DiracDelta" and self.tokens[self.at] == "'":
            while self.accept("'"):
                pass
            order = number(self.at - start - 1)
            return self.apply(DIRAC_DELTA, [*self.sequence("[", "]"), order], start)
        if self.tokens[self.at] != "[":
            return self._name(token, start)
        if token in INTEGRATE:
            self.at = start
            return self.inner_integral()
        if token in ("Piecewise", "If", "Boole"):
            reader = CaseReader(self)
            return (
                reader.bracketed("[", "]") if token == "Boole" else reader.choice() if token == "If" else reader.lists()
            )
        if token == "ArcTan":
            args = self.sequence("[", "]")
            return self.apply("atan2" if len(args) == 2 else "atan", args[::-1], start)
        if token == "Symbol" and (name := self.tokens[start + 2][1:-1]).isidentifier():
            self.at += 2
            self.expect("]")
            return Sym(name)
        if token in _REWRITTEN:
            return self._rewritten(token, start)
        if token == "Log":
            args = self.sequence("[", "]")
            return logarithm(args[1], args[0]) if len(args) == 2 else self.apply("log", args, start)
        if token in _SPELLINGS.by_head:
            return self.spelt_call(_SPELLINGS.by_head[token], "[", "]", start)
        if token not in _DERIVED:
            raise self.error(unknown_function(token, (*_SPELLINGS.by_head, *_DERIVED, *_REWRITTEN)), start)
        return self.apply(_DERIVED[token], self._root_sum() if token == "RootSum" else self.sequence("[", "]"), start)

    def _rewritten(self, token: str, start: int) -> Expr:
        args = self.sequence("[", "]")
        if token in _LAST_ARGUMENT:
            if len(args) != 1:
                raise self.error(f"{token} takes 1 argument, not {len(args)}", start)
            args.append(_LAST_ARGUMENT[token])
        return self.apply(_REWRITTEN[token], args, start)

    def _name(self, token: str, start: int) -> Expr:
        if token not in self.names:
            if token in _NAMED_NUMBERS:
                return _NAMED_NUMBERS[token]
            if token in MATHEMATICA_NAMES:
                raise self.error(unsupported_name(token), start)
            if len(token) == 2 and token[0] == "d" and start and self.tokens[start - 1] not in ("*", "/", "+", "-"):
                self.warn(f"{token} is read as one name, as in Mathematica, and not as a differential")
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
    constants: ClassVar[dict[str, str]] = {"E": "E", **{name: each.mathematica for name, each in CONSTANTS.items()}}

    def constant(self, name: str) -> str:
        spelt = self.constants[name]
        return _SYSTEM_CONTEXT + spelt if spelt in _SHARED and spelt in self.names else spelt

    def symbol(self, name: str) -> str:
        """An underscore would make a pattern, and `Symbol["E"]` evaluates to Euler's number."""
        spelt = name.replace("_", "$")
        return _OWN_CONTEXT + spelt if name in _RESERVED or _MAYBE_BUILT_IN.fullmatch(spelt) else spelt

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        return super().quotient(with_real_roots(above), with_real_roots(below))

    def undefined(self, name: str, order: int, argument: Expr) -> str:
        head = f"Derivative[{order}][{self.symbol(name)}]" if order else self.symbol(name)
        return f"{head}[{self.show(argument)}]"

    def integral(self, integrand: Expr, variable: Expr) -> str:
        return f"Integrate[{self.listed((integrand, variable))}]"

    def definite_integral(self, integrand: Expr, limits: tuple[Expr, ...]) -> str:
        return f"Integrate[{self.show(integrand)}, {{{self.listed(limits)}}}]"

    def delta(self, argument: Expr, order: int) -> str:
        return "DiracDelta" + "'" * order + f"[{self.show(argument)}]"

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == REAL_ROOT:
            return f"CubeRoot[{self.show(args[0])}]" if args[1] == number(3) else f"Surd[{self.listed(args)}]"
        if name == "RootSum":
            return "RootSum[Function[{1}, {0}], Function[{1}, {2}]]".format(*[self.show(arg) for arg in args])
        shown = [self.show(arg) for arg in args]
        return f"Sqrt[{shown[0]}]" if name == "sqrt" else _SPELLINGS.of(name, len(args)).written(shown, "[", "]")
