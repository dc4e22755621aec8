"""A tree of the same value that Maxima's simplifier, with its default settings, leaves on the principal branches.

Maxima takes every symbol as real and odd roots as real roots. It multiplies out nested powers, distributes a root
over a quotient, and turns log(u^p) into p*log(u). It does leave exp(p*log(u)) and log(2*u^p) alone.
"""

from typing import Final

from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    ONE,
    PI,
    TRIGONOMETRIC,
    TWO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    factors_of,
    power,
    product_of,
    rebuild,
)
from liouville_kernel.functions.table import OF_RECIPROCAL, record_of
from liouville_kernel.syntax.decimals import is_numeral

_REAL_ON_THE_LINE: Final = ("exp", *TRIGONOMETRIC, *HYPERBOLIC, "atan", "acot", "asinh", "acsch", "sign", "floor")


def with_principal_branches(expr: Expr) -> Expr:
    return _Rewriter(frozenset()).rewritten(expr)


class _Rewriter:
    """`roots` are the variables of the enclosing sums over roots, which are complex."""

    def __init__(self, roots: frozenset[str]) -> None:
        self._roots = roots
        self._known_real: dict[Expr, bool] = {}
        self._known_nonnegative: dict[Expr, bool] = {}

    def rewritten(self, expr: Expr) -> Expr:
        inner = self
        if type(expr) is Call and expr.name == "RootSum":
            inner = _Rewriter(self._roots | expr.args[1].free)
        args = [inner.rewritten(arg) for arg in expr.args]
        if any(new is not old for new, old in zip(args, expr.args, strict=True)):
            expr = rebuild(expr, args)
        if type(expr) is Pow and not self._keeps_its_branch(expr):
            return call("exp", expr.exponent * self._logarithm(expr.base))
        return self._function(expr) if type(expr) is Call and expr.name != "Integral" else expr

    def _function(self, node: Call) -> Expr:
        argument, record = node.args[0], record_of(node)
        if record.maxima is None and record.definition is not None:
            return self.rewritten(record.definition(*node.args))
        if node.name == "log" and self._is_unwrapped_by_log(argument):
            return self._logarithm(argument)
        if node.name == "asech":  # Maxima takes it for an even function
            return _of_reciprocal(node)
        if node.name == "Abs" and not self._is_real(argument):  # Maxima has abs(sqrt(x)) = sqrt(x)
            return product_of([self._modulus(factor) for factor in factors_of(argument)])
        if node.name in TRIGONOMETRIC or node.name in HYPERBOLIC:  # Maxima's sin(acot(x)) is for positive x
            factors = [_of_reciprocal(factor) for factor in factors_of(argument)]
            if tuple(factors) != factors_of(argument):
                return call(node.name, product_of(factors))
        return node

    def _modulus(self, factor: Expr) -> Expr:
        if type(factor) is Pow and self._is_real(factor.exponent):
            return power(self._modulus(factor.base), factor.exponent)
        return factor if self._is_nonnegative(factor) else call("Abs", factor)

    def _keeps_its_branch(self, node: Pow) -> bool:
        exponent = node.exponent
        if (type(exponent) is Num and exponent.bottom == 1) or self._is_nonnegative(node.base):
            return True
        if type(exponent) is Num and exponent.bottom % 2:
            return False
        signed = [factor for factor in factors_of(node.base) if not self._is_nonnegative(factor)]
        return not any(type(factor) is Pow or _is_exponential(factor) for factor in signed)

    def _is_unwrapped_by_log(self, argument: Expr) -> bool:
        if _is_exponential(argument):
            return not self._is_real(argument.args[0])
        return type(argument) is Pow

    def _logarithm(self, argument: Expr) -> Expr:
        if not self._is_unwrapped_by_log(argument):
            return call("log", argument)
        if type(argument) is Pow:
            base, exponent = argument.base, argument.exponent
            is_root = type(exponent) is Num and abs(exponent.top) < exponent.bottom
            if is_root or (self._is_nonnegative(base) and self._is_real(exponent)):
                return exponent * self._logarithm(base)
            if self._is_nonnegative(argument):
                return exponent * call("log", call("Abs", base))
        return call("log", TWO * argument) - call("log", TWO)

    def _is_real(self, expr: Expr) -> bool:
        """For all real values of its symbols."""
        known = self._known_real.get(expr)
        if known is None:
            if type(expr) is Sym:
                known = expr.name not in self._roots
            elif type(expr) is Add or type(expr) is Mul:
                known = all(self._is_real(arg) for arg in expr.args)
            elif type(expr) is Pow and type(expr.exponent) is Num and expr.exponent.bottom == 1:
                known = self._is_real(expr.base)
            elif type(expr) is Call and expr.name in _REAL_ON_THE_LINE:
                known = self._is_real(expr.args[0])
            elif type(expr) is Call and expr.name == "log":
                known = self._is_nonnegative(expr.args[0])
            else:
                known = type(expr) is Num or self._is_nonnegative(expr)
            self._known_real[expr] = known
        return known

    def _is_nonnegative(self, expr: Expr) -> bool:
        known = self._known_nonnegative.get(expr)
        if known is None:
            if type(expr) is Num:
                known = expr.top >= 0
            elif type(expr) is Sym:
                known = is_numeral(expr.name)
            elif type(expr) is Add or type(expr) is Mul:
                known = all(self._is_nonnegative(arg) for arg in expr.args)
            elif type(expr) is Pow:
                exponent = expr.exponent
                if type(exponent) is Num and exponent.top % 2 == 0 and exponent.bottom == 1:
                    known = self._is_real(expr.base)
                else:
                    known = self._is_nonnegative(expr.base) and self._is_real(exponent)
            elif type(expr) is Call:
                known = self._is_nonnegative_value(expr.name, expr.args[0])
            else:
                known = expr == PI
            self._known_nonnegative[expr] = known
        return known

    def _is_nonnegative_value(self, name: str, argument: Expr) -> bool:
        if name == "log":
            return type(argument) is Num and argument.top > argument.bottom
        return name == "Abs" or (name in ("exp", "cosh", "sech") and self._is_real(argument))


def _is_exponential(expr: Expr) -> bool:
    return type(expr) is Call and expr.name == "exp"


def _of_reciprocal(expr: Expr) -> Expr:
    if type(expr) is Call and expr.name in OF_RECIPROCAL and (expr.args[0].free or expr.name == "asech"):
        return call(OF_RECIPROCAL[expr.name], ONE / expr.args[0])
    return expr
