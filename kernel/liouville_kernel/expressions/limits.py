"""How large an input may be. Past these limits a reader fails at once with `TooLargeError`."""

import sys
from collections.abc import Sequence
from typing import Final

from gmpy2 import mpq, mpz

from liouville_kernel.expressions.tree import (
    Expr,
    Mul,
    Num,
    Pow,
    factors_of,
    number,
    power,
    product_of,
    reduced,
    sum_of,
)
from liouville_protocol.errors import TooLargeError

MAX_LENGTH: Final = 200_000
MAX_NESTING: Final = 200
MAX_DIGITS: Final = 100_000
MAX_EXPONENT: Final = 1_000_000
MAX_WARNINGS: Final = 20
MAX_COPIED: Final = 20_000  # names and numbers
# Each power of a number may be within bounds while a short text multiplies thousands of them.
MAX_TOTAL_BITS: Final = 4_000_000

# Long sums and products are taken in groups, since a running total of numbers would take quadratic time.
_GROUP: Final = 32

# Trees are read and walked by recursion, some twenty frames to a bracket at worst.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 25 * MAX_NESTING))


def exceeded(what: str, name: str, limit: int) -> TooLargeError:
    return TooLargeError(f"{what} (the limit is {limit})", {"limit": name, "maximum": limit})


def too_deep() -> TooLargeError:
    return exceeded("the expression is nested too deeply", "nesting", MAX_NESTING)


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise exceeded("the expression is too long", "length", MAX_LENGTH)


class Budget:
    """Builds the numbers and powers of one input, and refuses those that would take too much room."""

    def __init__(self) -> None:
        self._bits = self._copied = self._gathered = 0
        self.saw_decimal = False
        self.is_generalised = False  # it holds an inner integral or Dirac's delta, as only an integrand may
        self.taken_as_real: frozenset[str] = frozenset()  # the names in `re` and `im`

    def literal(self, text: str) -> Num:
        """The exact value of `12`, `0.5` or `1.5e-3`. gmpy2 reads the digits, since `int` refuses long ones."""
        if len(text) == 1:
            return reduced(ord(text[0]) - ord("0"), 1)
        if len(text) < 18 and text.isdigit():
            return number(int(text))
        mantissa, _, scale = text.lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        if len(mantissa) > MAX_DIGITS or len(scale) > 12 or abs(int(scale or 0)) > MAX_DIGITS:
            raise exceeded("a number has too many digits", "digits", MAX_DIGITS)
        value = mpq(mpz(whole + decimals, 10))
        if scale or decimals:
            self.saw_decimal = True
            value *= mpq(10) ** (int(scale or 0) - len(decimals))
            self.spend(number(value))
        return number(value)

    def power(self, base: Expr, exponent: Expr) -> Expr:
        if type(exponent) is not Num:
            return power(base, exponent)
        _check_exponent(exponent)
        result = power(base, exponent)
        if type(base) is Num or type(base) is Mul or type(base) is Pow:
            for factor in factors_of(self._gather(result)):
                if type(factor) is Num:
                    self.spend(factor)
                elif type(factor) is Pow and type(factor.exponent) is Num:
                    _check_exponent(factor.exponent)
        return result

    def sum(self, terms: list[Expr]) -> Expr:
        while len(terms) > _GROUP:
            terms = [sum_of(terms[at : at + _GROUP]) for at in range(0, len(terms), _GROUP)]
        return self._gather(sum_of(terms))

    def product(self, factors: list[Expr]) -> Expr:
        while len(factors) > _GROUP:
            factors = [product_of(factors[at : at + _GROUP]) for at in range(0, len(factors), _GROUP)]
        return self._gather(product_of(factors))

    def _gather(self, result: Expr) -> Expr:
        """A long sum or product is built anew at each bracket that adds to it."""
        if len(result.args) > _GROUP:
            self._gathered += len(result.args)
            check_length(self._gathered)
        return result

    def copy(self, args: Sequence[Expr], times: int = 1) -> None:
        """Charge for arguments that a function is written out with again: nesting it doubles the tree at each level."""
        self._copied += times * sum([arg.size for arg in args])
        if self._copied > MAX_COPIED:
            message = "the expression is too long once its maxima, real roots and the like are written out"
            raise exceeded(message, "length", MAX_COPIED)

    def spend(self, value: Num) -> None:
        self._bits += value.top.bit_length() + value.bottom.bit_length()
        if self._bits > MAX_TOTAL_BITS:
            raise exceeded("the numbers in the expression have too many bits", "bits", MAX_TOTAL_BITS)


def _check_exponent(exponent: Num) -> None:
    if abs(exponent.top) > MAX_EXPONENT * exponent.bottom:
        raise exceeded("an exponent is too large", "exponent", MAX_EXPONENT)
