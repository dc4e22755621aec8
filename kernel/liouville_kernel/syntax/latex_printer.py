"""Printing LaTeX."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import HALF, HYPERBOLIC, INVERSE, ONE, TRIGONOMETRIC, Add, Call, Expr, Pow, Sym
from liouville_kernel.functions.table import CONSTANTS
from liouville_kernel.syntax.decimals import is_numeral
from liouville_kernel.syntax.latex_spellings import COMMAND_FUNCTIONS, LATEX
from liouville_kernel.syntax.printer import MOST_PRIMES, Printer, is_natural
from liouville_kernel.syntax.real_functions import REAL_ROOT, with_real_roots
from liouville_kernel.syntax.spellings import filled
from liouville_kernel.syntax.words import GREEK_NAMES, PRIME, has_primes

_TAKES_POWER: Final = ("log", *TRIGONOMETRIC, *HYPERBOLIC, *INVERSE)
_INDEXED: Final = re.compile(r"([A-Za-z]+)(?:([0-9]+)|_([A-Za-z0-9]+))?")


class LatexPrinter(Printer):
    constants: ClassVar[dict[str, str]] = {"E": "e", **{name: each.latex for name, each in CONSTANTS.items()}}

    def symbol(self, name: str) -> str:
        """A name is set as text whatever it spells, so `input` never becomes a command."""
        if is_numeral(name):
            return name
        if has_primes(name):
            return self.symbol(name.removesuffix(PRIME)) + "'"
        match = _INDEXED.fullmatch(name)
        if match and (match[1] in GREEK_NAMES or len(match[1]) == 1) and name not in ("e", "i"):
            stem, index = match[1], match[2] or match[3]
            if match[3] and match[3].isdigit():
                # t_{1} reads back as t1; this form looks the same and keeps the underscore.
                return rf"\mathit{{{stem}}}_{{{index}}}" if len(stem) == 1 else _as_text(name)
            return ("\\" if len(stem) > 1 else "") + stem + (f"_{{{index}}}" if index else "")
        return _as_text(name)

    def bracket(self, text: str) -> str:
        tall = r"\frac" in text or r"\sum" in text or r"\left" in text
        return rf"\left({text}\right)" if tall else f"({text})"

    def term(self, expr: Expr) -> tuple[bool, str]:
        if type(expr) is Call and expr.name == "RootSum":
            return False, self._root_sum(*expr.args)
        if type(expr) is Call and expr.name == "Integral":
            return False, self._integral(expr.args[0], expr.args[1])
        return super().term(expr)

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        above, below = with_real_roots(above), with_real_roots(below)
        if below:
            return rf"\frac{{{self._part(above)}}}{{{self._part(below)}}}"
        return self._product(above)

    def _part(self, factors: list[Expr]) -> str:
        return self.show(factors[0]) if len(factors) == 1 else self._product(factors)

    def _product(self, factors: list[Expr]) -> str:
        pieces: list[str] = []
        for factor in factors:
            text = self.factor(factor)
            if pieces and (text[0].isdigit() or (pieces[-1][0] == "\\" and pieces[-1][1:] in COMMAND_FUNCTIONS)):
                pieces.append(r"\cdot")
            pieces.append(text)
        return " ".join(pieces) or "1"

    def root(self, radicand: Expr) -> str:
        return rf"\sqrt{{{self.show(radicand)}}}"

    def power(self, base: Expr, exponent: Expr) -> str:
        raised = f"^{{{self.show(exponent)}}}"
        if type(base) is Call and base.name in _TAKES_POWER and is_natural(exponent):
            return LATEX.of(base.name, 1).text + raised + self.bracket(self.show(base.args[0]))
        exponential = type(base) is Call and base.name == "exp" and base.args[0] != ONE
        real_root = type(base) is Call and base.name == REAL_ROOT
        if exponential or real_root or (type(base) is Pow and base.exponent == HALF):
            return self.bracket(self.show(base)) + raised
        if type(base) is Call and base.name in _TAKES_POWER:
            # In \ln(x)^{n} a reader cannot tell what is raised.
            return self.bracket(self.show(base)) + raised
        return self.operand(base) + raised

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == "RootSum":
            return self.bracket(self._root_sum(*args))
        shown = [self.show(arg) for arg in args]
        if name == REAL_ROOT:
            return rf"\sqrt[{shown[1]}]{{{shown[0]}}}"
        spelling = LATEX.of(name, len(args))
        if not spelling.positions:
            return spelling.text + self.bracket(", ".join(shown))
        if spelling.text[0] == "#" and type(args[0]) is not Sym:  # the sign follows its operand
            shown[0] = self.bracket(shown[0])
        if not spelling.text.endswith(")"):
            return filled(spelling.text, shown)
        head, _, inside = spelling.text[:-1].partition("(")
        return filled(head, shown) + self.bracket(filled(inside, shown))

    def undefined(self, name: str, order: int, argument: Expr) -> str:
        raised = f"^{{({order})}}" if order > MOST_PRIMES else "'" * order
        return self.symbol(name) + raised + self.bracket(self.show(argument))

    def integral(self, integrand: Expr, variable: Expr) -> str:
        return rf"\left({self._integral(integrand, variable)}\right)"

    def _integral(self, integrand: Expr, variable: Expr) -> str:
        body = self.factor(integrand) if type(integrand) is Add else self.show(integrand)
        return rf"\int {body} \, d{self.show(variable)}"

    def definite_integral(self, integrand: Expr, limits: tuple[Expr, ...]) -> str:
        variable, lower, upper = [self.show(each) for each in limits]
        body = self.factor(integrand) if type(integrand) is Add else self.show(integrand)
        return rf"\left(\int_{{{lower}}}^{{{upper}}} {body} \, d{variable}\right)"

    def delta(self, argument: Expr, order: int) -> str:
        return r"\operatorname{\delta}" + "'" * order + self.bracket(self.show(argument))

    def _root_sum(self, polynomial: Expr, bound: Expr, body: Expr) -> str:
        text = self.show(body)
        text = self.bracket(text) if type(body) is Add or text[0] == "-" else text
        return rf"\sum_{{{self.show(bound)} : {self.show(polynomial)} = 0}} {text}"


def _as_text(name: str) -> str:
    return r"\mathit{" + name.replace("_", r"\_") + "}"
