"""Whole numbers and decimals, exact or rounded."""

from fractions import Fraction

from liouville_kernel.claims.operators import rounded
from liouville_kernel.claims.reading.choices import Choices
from liouville_kernel.claims.reading.tokens import Tokens, is_digit
from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.expressions.tree import Expr, number

_MAX_DIGITS = 100


class NumeralReader:
    """With `exact_below`, a decimal of fewer significant digits is exact; with 0, even a whole number is rounded."""

    def __init__(self, text: str, choices: Choices, exact_below: int) -> None:
        self.tokens, self.choices, self._exact_below = Tokens(text), choices, exact_below
        self._in_call = self._in_script = 0

    def _digits(self) -> str:
        digits = ""
        while is_digit(self.tokens.peek()):
            self.choices.confirms_only |= bool(digits) and not self.tokens.touches  # 1 1/2
            digits += self.tokens.take()
        return digits

    def _number(self) -> Expr:
        tokens, whole, decimals = self.tokens, self._digits(), ""
        commas = ("{,}",) if self._in_call else (",", "{,}")
        while not decimals and tokens.peek() in (".", *commas) and is_digit(tokens.peek(1)):
            mark, digits = tokens.take(), self._digits()
            if mark != "." and len(digits) == 3 and whole.strip("0") and not self.choices.pick("decimal comma"):
                whole += digits
            else:
                decimals = digits
        if tokens.peek(0 if decimals else 1) in (r"\overline", r"\bar") and (decimals or tokens.accept(".")):
            return self._repeating(whole, decimals)
        if len(whole + decimals) > _MAX_DIGITS or (decimals and tokens.peek() in ("e", "E") and tokens.peek(1) != "^"):
            raise UnreadableError("a number in this form")
        if decimals:
            self.choices.confirms_only |= (
                tokens.peek() == "(" and is_digit(tokens.peek(1)) and not tokens.peek(4)
            )  # 0.51(2)
            while tokens.accept(r"\dots", "."):
                pass
        value, unit = Fraction(int(whole + decimals), 10 ** len(decimals)), Fraction(1, 10 ** len(decimals))
        significant = len((whole + decimals).lstrip("0"))
        if not self._exact_below:
            self._exact_below = 1
            return rounded(
                value, unit if decimals or not value else Fraction(10 ** (len(whole) - len(whole.rstrip("0"))))
            )
        if decimals and significant >= (3 if self._in_script else self._exact_below):
            return rounded(value, unit)
        return number(value.numerator, value.denominator)

    def _repeating(self, whole: str, decimals: str) -> Expr:
        self.tokens.take()
        period = "".join(self.tokens.argument())
        if not (period.isascii() and period.isdigit()) or len(whole + decimals + period) > _MAX_DIGITS:
            raise UnreadableError("a number in this form")
        return (int(whole + decimals) + number(int(period), 10 ** len(period) - 1)) / number(10 ** len(decimals))
