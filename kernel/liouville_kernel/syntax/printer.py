"""Printing on one line, with as few names and numbers as the tree allows."""

from collections.abc import Collection
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    HALF,
    INNER_INTEGRAL,
    MINUS_ONE,
    ONE,
    Add,
    Call,
    Const,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    delta_order,
    factors_of,
    reduced,
)
from liouville_kernel.functions.undefined import DERIVATIVE_AT

MOST_PRIMES: Final = 3
# Python's compiler, which SymPy reads with, recurses once for each term of a flat sum.
_LONGEST_FLAT_SUM: Final = 200


def as_quotient(term: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """A product as it is written: whether it is negative, and factors with positive exponents over and under a bar."""
    negative = False
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in factors_of(term):
        if type(factor) is Num:
            negative = factor.top < 0
            if abs(factor.top) != 1:
                above.append(reduced(abs(factor.top), 1))
            if factor.bottom != 1:
                below.append(reduced(factor.bottom, 1))
        elif type(factor) is Pow and type(exponent := factor.exponent) is Num and exponent.top < 0:
            below.append(
                factor.base if exponent == MINUS_ONE else Pow(factor.base, reduced(-exponent.top, exponent.bottom))
            )
        else:
            above.append(factor)
    return negative, above, below


def is_natural(expr: Expr) -> bool:
    return type(expr) is Num and expr.bottom == 1 and expr.top >= 0


def _is_named(expr: Expr) -> bool:
    return type(expr) is Sym or type(expr) is Call or type(expr) is Const


class Printer:
    """Subclasses spell names and functions."""

    constants: ClassVar[dict[str, str]]
    raised: ClassVar[str] = "^"
    groups_long_sums: ClassVar[bool] = False

    def __init__(self, names: Collection[str] = ()) -> None:
        """`names` are those that a reader will take for symbols."""
        self.names = names

    def show(self, expr: Expr) -> str:
        if type(expr) is Add:
            return self.sum(expr.args)
        if type(expr) is Sym:
            return self.symbol(expr.name)
        negative, text = self.term(expr)
        return "-" + text if negative else text

    def sum(self, terms: tuple[Expr, ...]) -> str:
        signed = [self.term(term) for term in terms]
        if signed[0][0]:
            first = next((index for index, (negative, _) in enumerate(signed) if not negative), 0)
            signed.insert(0, signed.pop(first))
        size = _LONGEST_FLAT_SUM
        while self.groups_long_sums and len(signed) > size:
            signed = [(False, f"({_join(signed[at : at + size])})") for at in range(0, len(signed), size)]
        return _join(signed)

    def term(self, expr: Expr) -> tuple[bool, str]:
        """Whether the term has a minus sign, and its text without that."""
        if type(expr) is Mul or type(expr) is Pow or type(expr) is Num:
            negative, above, below = as_quotient(expr)
            return negative, self.quotient(above, below)
        return False, self.factor(expr)

    def quotient(self, above: list[Expr], below: list[Expr]) -> str:
        top = "*".join([self.factor(factor) for factor in above]) or "1"
        if not below:
            return top
        bottom = "*".join([self.factor(factor) for factor in below])
        return f"{top}/({bottom})" if len(below) > 1 else f"{top}/{bottom}"

    def factor(self, expr: Expr) -> str:
        if type(expr) is Sym:
            return self.symbol(expr.name)
        if type(expr) is Num:
            return str(expr.top) if expr.bottom == 1 and abs(expr.top) < 1 << 60 else str(expr.value)
        if type(expr) is Pow:
            return self.root(expr.base) if expr.exponent == HALF else self.power(expr.base, expr.exponent)
        if type(expr) is Call:
            if expr.name == "exp" and expr.args[0] == ONE:
                return self.constants["E"]
            if expr.name == "Integral":
                return self.integral(expr.args[0], expr.args[1])
            if expr.name == DERIVATIVE_AT:
                name, order = expr.args[0], expr.args[1]
                assert type(name) is Sym and type(order) is Num
                return self.undefined(name.name, order.top, expr.args[2])
            if expr.name == INNER_INTEGRAL:
                return self.definite_integral(expr.args[0], expr.args[1:])
            if expr.name == DIRAC_DELTA:
                return self.delta(expr.args[0], delta_order(expr))
            return self.call(expr.name, expr.args)
        if type(expr) is Const:
            return self.constant(expr.name)
        return self.bracket(self.show(expr))

    def bracket(self, text: str) -> str:
        return f"({text})"

    def operand(self, expr: Expr) -> str:
        """Text that holds together on either side of a power sign."""
        if _is_named(expr) or is_natural(expr) or (type(expr) is Pow and expr.exponent == HALF):
            return self.factor(expr)
        return self.bracket(self.show(expr))

    def power(self, base: Expr, exponent: Expr) -> str:
        return self.operand(base) + self.raised + self.operand(exponent)

    def root(self, radicand: Expr) -> str:
        return self.call("sqrt", (radicand,))

    def listed(self, args: tuple[Expr, ...]) -> str:
        return ", ".join([self.show(arg) for arg in args])

    def call(self, name: str, args: tuple[Expr, ...]) -> str:
        return f"{name}({self.listed(args)})"

    def integral(self, integrand: Expr, variable: Expr) -> str:
        """An antiderivative that was left unevaluated."""
        return f"Integral({self.listed((integrand, variable))})"

    def undefined(self, name: str, order: int, argument: Expr) -> str:
        """A derivative of an undefined function."""
        if order > MOST_PRIMES:
            return f"{DERIVATIVE_AT}({self.symbol(name)}, {order}, {self.show(argument)})"
        return self.symbol(name) + "'" * order + self.bracket(self.show(argument))

    def definite_integral(self, integrand: Expr, limits: tuple[Expr, ...]) -> str:
        """`limits` start with the variable."""
        return f"Integral({self.show(integrand)}, ({self.listed(limits)}))"

    def delta(self, argument: Expr, order: int) -> str:
        return f"DiracDelta({self.show(argument)}, {order})" if order else f"DiracDelta({self.show(argument)})"

    def constant(self, name: str) -> str:
        return self.constants[name]

    def symbol(self, name: str) -> str:
        return name


def _join(signed: list[tuple[bool, str]]) -> str:
    text = "".join([(" - " if negative else " + ") + term for negative, term in signed])
    return "-" + text[3:] if signed[0][0] else text[3:]
