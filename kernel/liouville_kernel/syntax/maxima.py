"""Maxima's one-line syntax."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import DIRAC_DELTA, OO, ZERO, E, Expr, Sym, fresh_symbol
from liouville_kernel.functions.table import CONSTANTS, FUNCTIONS
from liouville_kernel.syntax.by_cases import CaseReader
from liouville_kernel.syntax.functions import unknown_function
from liouville_kernel.syntax.maxima_branches import with_principal_branches
from liouville_kernel.syntax.parser import NAME, NUMBER, Parser
from liouville_kernel.syntax.printer import Printer
from liouville_kernel.syntax.spellings import Spelling, Spellings
from liouville_kernel.syntax.taken_names import TAKEN_IN_MAXIMA
from liouville_kernel.syntax.vocabulary import GOLDEN_RATIO, MAXIMA_NAMES, unsupported_name

_SPELLINGS: Final = Spellings([Spelling(record, record.maxima) for record in FUNCTIONS if record.maxima])
_DERIVED: Final = {"sqrt": "sqrt", "gamma_incomplete_lower": "lowergamma"}
_CONSTANTS: Final[dict[str, Expr]] = {
    **{constant.maxima: constant.tree for constant in CONSTANTS.values()},
    "%e": E,
    "minf": -OO,
    "%phi": GOLDEN_RATIO,
}
_REWRITTEN: Final = {"max": "Max", "min": "Min", "ceiling": "ceiling", "hstep": "Heaviside", "unit_step": "Heaviside"}
_REWRITTEN.update({"atan2": "atan2", "realpart": "re", "imagpart": "im", "delta": DIRAC_DELTA})
_RESERVED: Final = frozenset((*MAXIMA_NAMES, *_CONSTANTS, *_DERIVED, *_SPELLINGS.reserved())) - {"gamma"}


def _is_taken(name: str) -> bool:
    return name in TAKEN_IN_MAXIMA or name in _RESERVED


def _opening(spelling: Spelling) -> str:
    return "[" if spelling.indices else "("


class MaximaParser(Parser):
    syntax = "maxima"
    pattern = re.compile(rf'\*\*|%?{NAME}|{NUMBER}(?:[eE][-+]?[0-9]+)?|"{NAME}"|\S')

    def tokenize(self) -> list[str]:
        tokens = super().tokenize()
        return tokens[:-1] if tokens[-1:] in ([";"], ["$"]) else tokens

    def word(self, token: str) -> Expr:
        if token.startswith("%") and _is_taken(token[1:]) and token not in _CONSTANTS:
            self.at += 1
            return Sym(token[1:])
        if token == "'" and self.tokens[self.at + 1] == "integrate":
            self.at += 1
        if self.tokens[self.at : self.at + 2] == ["integrate", "("]:
            return self.inner_integral()
        if token == "if" and "then" in self.tokens:
            self.at += 1
            return CaseReader(self).branches()
        start = self.at
        if token in MAXIMA_NAMES and token not in self.names:
            raise self.error(unsupported_name(token), start)
        if token not in _CONSTANTS and not token.strip('"').isidentifier():
            raise self.unexpected()
        self.at += 1
        spellings = _SPELLINGS.by_head.get(token)
        if spellings is not None and self.tokens[self.at] in [_opening(each) for each in spellings]:
            return self.spelt_call(spellings, "(", ")", start)
        if self.tokens[self.at] != "(":
            if token in _RESERVED and token not in _CONSTANTS and token not in self.names:
                raise self.error(f"{token} is a function; write {token}(...)", start)
            return _CONSTANTS.get(token) or Sym(token.strip('"'))
        if token == "charfun":
            return CaseReader(self).bracketed("(", ")")
        if token == "lsum":
            return self.apply("RootSum", self._root_sum(), start)
        if token in _REWRITTEN:
            at_zero = [ZERO] if token == "unit_step" else []
            return self.apply(_REWRITTEN[token], [*self.sequence("(", ")"), *at_zero], start)
        if token not in _DERIVED:
            raise self.error(
                unknown_function(token, [name for name in (*_SPELLINGS.by_head, *_DERIVED) if name != token]), start
            )
        return self.apply(_DERIVED[token], self.sequence("(", ")"), start)

    def _root_sum(self) -> list[Expr]:
        self.expect("(")
        body = self.sum()
        self.expect(",")
        bound = self.sum()
        self.expect(",")
        if not self.accept("rootsof"):
            raise self.error("expected lsum(body, t, rootsof(polynomial, t))")
        polynomial, *variable = self.sequence("(", ")")
        if variable not in ([], [bound]):
            raise self.error("rootsof must be in the variable of the sum")
        self.expect(")")
        return [polynomial, bound, body]


class MaximaPrinter(Printer):
    def show(self, expr: Expr) -> str:
        return _Verbatim().show(with_principal_branches(expr))


class _Verbatim(Printer):
    constants: ClassVar[dict[str, str]] = {"E": "%e", **{name: each.maxima for name, each in CONSTANTS.items()}}

    def symbol(self, name: str) -> str:
        """Maxima cannot escape a keyword, and its simplifier fails on strings."""
        return f"%{name}" if _is_taken(name) else name

    def undefined(self, name: str, order: int, argument: Expr) -> str:
        at = self.show(argument if type(argument) is Sym or not order else fresh_symbol("t", frozenset([name])))
        value = f"{self.symbol(name)}({at})"
        if order:
            value = f"'diff({value}, {at}, {order})"
        return value if type(argument) is Sym or not order else f"at({value}, {at} = {self.show(argument)})"

    def integral(self, integrand: Expr, variable: Expr) -> str:
        return f"'integrate({self.listed((integrand, variable))})"

    def definite_integral(self, integrand: Expr, limits: tuple[Expr, ...]) -> str:
        return f"'integrate({self.listed((integrand, *limits))})"

    def delta(self, argument: Expr, order: int) -> str:
        return f"delta({self.show(argument)}, {order})" if order else f"delta({self.show(argument)})"

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        shown = [self.show(arg) for arg in args]
        if name == "RootSum":
            return "lsum({2}, {1}, rootsof({0}, {1}))".format(*shown)
        return f"sqrt({shown[0]})" if name == "sqrt" else _SPELLINGS.of(name, len(args)).written(shown, "(", ")")
