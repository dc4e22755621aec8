"""Maxima's one-line syntax."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import ELEMENTARY, OO, PI, ZERO, E, Expr, I, Sym
from liouville_kernel.syntax.functions import unknown_function
from liouville_kernel.syntax.maxima_branches import with_principal_branches
from liouville_kernel.syntax.parser import NAME, NUMBER, Parser
from liouville_kernel.syntax.printer import Printer
from liouville_kernel.syntax.taken_names import TAKEN_IN_MAXIMA
from liouville_kernel.syntax.vocabulary import GOLDEN_RATIO, MAXIMA_NAMES, unsupported_name

_SPELLING: Final = {
    **{name: name for name in (*ELEMENTARY, "sqrt", "erf", "erfc", "erfi", "gamma", "elliptic_f", "elliptic_e")},
    **{name: f"expintegral_{name.lower()}" for name in ("Ei", "li", "Si", "Ci", "Shi", "Chi")},
    "Abs": "abs",
    "sign": "signum",
    "expint": "expintegral_e",
    "fresnels": "fresnel_s",
    "fresnelc": "fresnel_c",
    "uppergamma": "gamma_incomplete",
    "lowergamma": "gamma_incomplete_lower",
    "LambertW": "lambert_w",
}
_FUNCTIONS: Final = {spelling: name for name, spelling in _SPELLING.items()}
_CONSTANTS: Final = {"%e": E, "%i": I, "%pi": PI, "inf": OO, "minf": -OO, "%phi": GOLDEN_RATIO}
_REWRITTEN: Final = {"max": "Max", "min": "Min", "ceiling": "ceiling", "hstep": "Heaviside", "unit_step": "Heaviside"}
_RESERVED: Final = frozenset((*MAXIMA_NAMES, *_CONSTANTS, *_FUNCTIONS)) - {"gamma"}


def _is_taken(name: str) -> bool:
    return name in TAKEN_IN_MAXIMA or name in _RESERVED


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
        start = self.at
        if token in MAXIMA_NAMES and token not in self.names:
            raise self.error(unsupported_name(token), start)
        if token not in _CONSTANTS and not token.strip('"').isidentifier():
            raise self.unexpected()
        self.at += 1
        if token == "li" and self.tokens[self.at] == "[":
            return self.apply("polylog", self.sequence("[", "]") + self.sequence("(", ")"), start)
        if self.tokens[self.at] != "(":
            if token in _RESERVED and token not in _CONSTANTS and token not in self.names:
                raise self.error(f"{token} is a function; write {token}(...)", start)
            return _CONSTANTS.get(token) or Sym(token.strip('"'))
        if token == "hypergeometric":
            return self.apply("hyper", self.hypergeometric(), start)
        if token == "lsum":
            return self.apply("RootSum", self._root_sum(), start)
        if token in _REWRITTEN:
            at_zero = [ZERO] if token == "unit_step" else []
            return self.apply(_REWRITTEN[token], [*self.sequence("(", ")"), *at_zero], start)
        if token not in _FUNCTIONS:
            raise self.error(unknown_function(token, _FUNCTIONS), start)
        return self.apply(_FUNCTIONS[token], self.sequence("(", ")"), start)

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
    constants: ClassVar[dict[str, str]] = {"E": "%e", "I": "%i", "pi": "%pi", "oo": "inf"}

    def symbol(self, name: str) -> str:
        """Maxima cannot escape a keyword, and its simplifier fails on strings."""
        return f"%{name}" if _is_taken(name) else name

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        shown = [self.show(arg) for arg in args]
        if name == "RootSum":
            return "lsum({2}, {1}, rootsof({0}, {1}))".format(*shown)
        if name == "hyper":
            return "hypergeometric([{}, {}], [{}], {})".format(*shown)
        if name == "polylog":
            return "li[{}]({})".format(*shown)
        return f"{_SPELLING[name]}({', '.join(shown)})"
