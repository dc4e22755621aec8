"""A tree with its fractions rounded to decimals, for a person who typed decimals. It is for printing only."""

from typing import Final

from gmpy2 import mpfr

from liouville_kernel.expressions.tree import MINUS_ONE, Add, Call, Expr, Mul, Num, Pow, Sym, factors_of, number

_SMALLEST_WRITTEN_OUT: Final = -6  # power of ten
_LARGEST_ROOT: Final = 9  # an exponent with such a denominator reads better as a fraction


def is_numeral(name: str) -> bool:
    """A decimal travels to the printer as a symbol that is named by its digits."""
    return name[0].isdigit()


def with_decimals(expr: Expr, digits: int) -> Expr:
    """Built from bare nodes, since `mul` would collect equal numerals into powers."""
    if type(expr) is Num:
        return _rounded(expr, digits)
    if type(expr) is Pow:
        exponent = expr.exponent
        kept = type(exponent) is Num and exponent.bottom <= _LARGEST_ROOT
        return Pow(with_decimals(expr.base, digits), exponent if kept else with_decimals(exponent, digits))
    args = tuple([with_decimals(arg, digits) for arg in expr.args])
    if type(expr) is Mul:
        return Mul(tuple([factor for arg in args for factor in factors_of(arg)]))
    if type(expr) is Add:
        return Add(args)
    return Call(expr.name, args) if type(expr) is Call else expr


def _rounded(value: Num, digits: int) -> Expr:
    digits = max(digits, 2)  # the fewest that MPFR writes
    if value.bottom == 1 and abs(value.top) < 10**digits:
        return value
    mantissa, point, _ = mpfr(abs(value.value), 4 * digits + 64).digits(10, digits)
    figures: str = mantissa.rstrip("0")
    factors: list[Expr] = [MINUS_ONE] if value.top < 0 else []
    if _SMALLEST_WRITTEN_OUT < point <= digits:
        factors.append(_numeral(figures, int(point)))
    else:
        factors += [_numeral(figures, 1), Pow(Sym("10"), number(int(point) - 1))]
    return Mul(tuple(factors)) if len(factors) > 1 else factors[0]


def _numeral(figures: str, point: int) -> Expr:
    """`point` of the figures stand before the decimal point."""
    if point <= 0:
        return Sym("0." + "0" * -point + figures)
    return Sym(figures[:point].ljust(point, "0") + "." + (figures[point:] or "0"))
