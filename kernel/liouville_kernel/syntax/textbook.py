"""Printing as a calculus textbook does: ln|u|, e^x, equations, differentials, brackets with limits.

This is for people to read, and no reader takes all of it back. The notation travels in trees, as calls that are built
here and nowhere evaluated.
"""

from typing import Final

from liouville_kernel.expressions.tree import (
    INVERSE,
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Pow,
    Sym,
    coefficient_of,
    factors_of,
    is_negative,
    mul,
    terms_of,
)
from liouville_kernel.syntax.latex_printer import LatexPrinter
from liouville_kernel.syntax.plain_printer import PlainPrinter
from liouville_kernel.syntax.printer import Printer

# No identifiers, so no function has these names.
_INTEGRAL: Final = "∫"
_DIFFERENTIAL: Final = "d "
_BRACKET: Final = "[]"
_LIMIT: Final = "lim "
_TIMES: Final = "*"
_GROUP: Final = "()"
_SUM: Final = "+"
_APPROACH: Final = "→"
# With their LaTeX.
_RELATIONS: Final = {"=": "=", "<": "<", ">": ">", "≤": r"\le", "≥": r"\ge", "≠": r"\ne"}
_NOTATION: Final = frozenset([_INTEGRAL, _DIFFERENTIAL, _BRACKET, _LIMIT, _TIMES, _GROUP, _SUM, _APPROACH, *_RELATIONS])
_HIGHEST_SORTED: Final = 10**6
_LETTERS: Final = {"theta": "θ", "phi": "φ", "psi": "ψ"}


def equal(*sides: Expr) -> Expr:
    """A side that repeats the one before it is left out."""
    kept = [sides[0]] + [sides[k] for k in range(1, len(sides)) if sides[k] != sides[k - 1]]
    return Call("=", tuple(kept))


def rising(*sides: Expr) -> Expr:
    return Call("<", sides)


def compared(left: Expr, sign: str, right: Expr) -> Expr:
    """`sign` is one of < > ≤ ≥ = ≠."""
    return Call(sign, (left, right))


def differential(variable: Expr, factor: Expr = ONE) -> Expr:
    return Call(_DIFFERENTIAL, (variable, factor))


def integral_sign(f: Expr, variable: Expr, *limits: Expr) -> Expr:
    return Call(_INTEGRAL, (f, variable, *limits))


def bracket(antiderivative: Expr, lower: Expr, upper: Expr) -> Expr:
    return Call(_BRACKET, (antiderivative, lower, upper))


def approach(variable: Expr, point: Expr, side: Expr = ZERO) -> Expr:
    """`side` is 1 from above, -1 from below, and 0 if it goes without saying."""
    return Call(_APPROACH, (variable, point, side))


def limit(way: Expr, body: Expr) -> Expr:
    return Call(_LIMIT, (way, body))


def scaled(factor: Expr, body: Expr) -> Expr:
    """The constant stands in front, and is not multiplied in."""
    return body if factor == ONE else Call(_TIMES, (factor, body))


def in_order(*terms: Expr) -> Expr:
    """A sum that is neither collected nor rearranged."""
    return terms[0] if len(terms) == 1 else Call(_SUM, terms) if terms else ZERO


def grouped(term: Expr) -> Expr:
    """In brackets if it is a sum or has a minus sign."""
    return Call(_GROUP, (term,)) if _is_sum(term) or is_negative(term) else term


def _is_sum(tree: Expr) -> bool:
    return type(tree) is Add or _is_call(tree, _SUM)


def _is_call(tree: Expr, name: str) -> bool:
    return type(tree) is Call and tree.name == name


def _place(factor: Expr) -> int:
    """Numbers, letters, sums and their roots, exponentials, other functions."""
    base = factor.base if type(factor) is Pow else factor
    if not factor.free:
        return 0 if type(factor) is Num else 1 if type(base) is not Call else 2
    if _is_call(base, "exp") or (type(factor) is Pow and not base.free):
        return 5
    return 3 if type(base) is Sym else 6 if type(base) is Call else 4


def _sorted(factors: list[Expr]) -> list[Expr]:
    return sorted(factors, key=_place) if len(factors) > 1 else factors


def _joined(printer: Printer, terms: tuple[Expr, ...]) -> tuple[bool, str]:
    signed = [printer.term(each) for term in terms[1:] for each in _by_degree(terms_of(term))]
    return False, printer.show(terms[0]) + "".join([(" - " if minus else " + ") + text for minus, text in signed])


def _by_degree(terms: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """A sum of powers of one letter falls in degree, or rises if that spares a leading minus sign."""
    degrees: dict[Expr, float] = {}
    letters: set[Expr] = set()
    for term in terms:
        rest = mul(*[factor for factor in factors_of(term) if factor.free])
        base, exponent = (rest.base, rest.exponent) if type(rest) is Pow else (rest, ONE)
        if not term.free:
            degrees[term] = 0.0
        elif type(base) is Sym and type(exponent) is Num and abs(exponent.top) < _HIGHEST_SORTED:
            degrees[term] = exponent.top / exponent.bottom
            letters.add(base)
        else:
            return terms
    if len(letters) != 1:
        return terms
    falling = sorted(terms, key=lambda term: -degrees[term])
    return tuple(falling[::-1] if is_negative(falling[0]) and not is_negative(falling[-1]) else falling)


def _as_factor(printer: Printer, tree: Expr) -> str:
    return printer.bracket(printer.show(tree)) if _is_sum(tree) else printer.show(tree)


def _notation(printer: Printer, node: Call, latex: bool) -> tuple[bool, str]:
    """Whether it has a minus sign, and its text without that."""
    name, args = node.name, node.args
    space = r" \, " if latex else " "
    if name == _SUM:
        return _joined(printer, args)
    if name in _RELATIONS:
        return False, f" {_RELATIONS[name] if latex else name} ".join([printer.show(arg) for arg in args])
    if name == _GROUP:
        return False, printer.bracket(printer.show(args[0]))
    if name == _TIMES:
        negative = coefficient_of(args[0]).top < 0
        size, body = -args[0] if negative else args[0], _as_factor(printer, args[1])
        return negative, body if size == ONE else f"{_as_factor(printer, size)} {body}"
    if name == _DIFFERENTIAL:
        negative = is_negative(args[1])
        size, sign = -args[1] if negative else args[1], "d" + printer.show(args[0])
        return negative, sign if size == ONE else _as_factor(printer, size) + space + sign
    if name == _APPROACH:
        side = "" if args[2] == ZERO else "+" if args[2] == ONE else "-"
        point = _as_factor(printer, args[1]) if side else printer.show(args[1])
        if latex:
            return False, rf"{printer.show(args[0])} \to " + (f"{{{point}}}^{side}" if side else point)
        return False, f"{printer.show(args[0])} → {point}{side}"
    if name == _LIMIT:
        way, body = printer.show(args[0]), _as_factor(printer, args[1])
        return False, rf"\lim_{{{way}}} {body}" if latex else f"lim({way}) {body}"
    if name == _BRACKET:
        body = printer.show(args[0])
        return False, (rf"\left[{body}\right]" if latex else f"[{body}]") + _ends(printer, args[1:], latex)
    sign = (r"\int" if latex else "∫") + _ends(printer, args[2:], latex)
    return False, f"{sign} {_as_factor(printer, args[0])}{space}d{printer.show(args[1])}"


def _ends(printer: Printer, ends: tuple[Expr, ...], latex: bool) -> str:
    if not ends:
        return ""
    if latex:
        return f"_{{{printer.show(ends[0])}}}^{{{printer.show(ends[1])}}}"
    return f"_{printer.operand(ends[0])}^{printer.operand(ends[1])}"


class TextbookPrinter(PlainPrinter):
    def term(self, expr: Expr) -> tuple[bool, str]:
        if type(expr) is Call and expr.name in _NOTATION:
            return _notation(self, expr, False)
        return super().term(expr)

    def sum(self, terms: tuple[Expr, ...]) -> str:
        return super().sum(_by_degree(terms))

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        return super().quotient(_sorted(above), _sorted(below))

    def constant(self, name: str) -> str:
        return "∞" if name == "oo" else "π" if name == "pi" else super().constant(name)

    def symbol(self, name: str) -> str:
        return _LETTERS.get(name, name)

    def operand(self, expr: Expr) -> str:
        is_power = _is_call(expr, "exp") and expr.args[0] != ONE
        return self.bracket(self.show(expr)) if is_power else super().operand(expr)

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == "exp":
            return "e^" + self.operand(args[0])
        if name == "Abs":
            return f"|{self.show(args[0])}|"
        if name == "log":
            return "ln" + (self.show(args[0]) if _is_call(args[0], "Abs") else self.bracket(self.show(args[0])))
        return f"arc{name[1:]}({self.show(args[0])})" if name in INVERSE else super().call(name, args)


class TextbookLatexPrinter(LatexPrinter):
    def term(self, expr: Expr) -> tuple[bool, str]:
        if type(expr) is Call and expr.name in _NOTATION:
            return _notation(self, expr, True)
        return super().term(expr)

    def sum(self, terms: tuple[Expr, ...]) -> str:
        return super().sum(_by_degree(terms))

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        return super().quotient(_sorted(above), _sorted(below))

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        if name == "log" and _is_call(args[0], "Abs"):
            return r"\ln" + self.show(args[0])
        return super().call(name, args)
