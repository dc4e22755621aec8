"""Rational numbers over plain integers, which compile to machine words while they are small."""

from __future__ import annotations

from typing import Any, Final

import gmpy2
from flint import fmpq
from mypy_extensions import i64, mypyc_attr

from liouville_kernel.algebra.sizes import check_number_power

_WORD: Final = 1 << 61


def word_gcd(a: i64, b: i64) -> i64:
    while b:
        a, b = b, a % b
    return a if a >= 0 else -a


def integer_gcd(a: int, b: int) -> int:
    if a == 1 or b == 1:
        return 1
    if -_WORD < a < _WORD and -_WORD < b < _WORD:
        return word_gcd(a, b)
    return int(gmpy2.gcd(a, b))


@mypyc_attr(free_list_len=1)
class Rational:
    """p/q in lowest terms, with q > 0. `rational` makes one from any pair."""

    __slots__ = ("p", "q")

    def __init__(self, p: int, q: int) -> None:
        self.p, self.q = p, q

    def flint(self) -> Any:
        return fmpq(self.p) if self.q == 1 else fmpq(self.p, self.q)

    def __repr__(self) -> str:
        return str(self.flint())

    def __hash__(self) -> int:
        return hash(self.p) if self.q == 1 else hash((self.p, self.q))

    def __bool__(self) -> bool:
        return self.p != 0

    def __int__(self) -> int:
        return self.p // self.q if self.p >= 0 else -(-self.p // self.q)

    def __floor__(self) -> int:
        return self.floor()

    def floor(self) -> int:
        return self.p // self.q

    def height_bits(self) -> int:
        return max(self.p.bit_length(), self.q.bit_length())

    def gcd(self, other: Rational) -> Rational:
        return Rational(integer_gcd(self.p, other.p), self.q // integer_gcd(self.q, other.q) * other.q)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Rational):
            return self.p == other.p and self.q == other.q
        return isinstance(other, int) and self.q == 1 and self.p == other

    def _excess(self, other: Rational | int) -> int:
        """Has the sign of self - other."""
        return self.p * other.q - other.p * self.q if isinstance(other, Rational) else self.p - other * self.q

    def __lt__(self, other: Rational | int) -> bool:
        return self._excess(other) < 0

    def __le__(self, other: Rational | int) -> bool:
        return self._excess(other) <= 0

    def __gt__(self, other: Rational | int) -> bool:
        return self._excess(other) > 0

    def __ge__(self, other: Rational | int) -> bool:
        return self._excess(other) >= 0

    def __neg__(self) -> Rational:
        return Rational(-self.p, self.q)

    def __abs__(self) -> Rational:
        return self if self.p >= 0 else Rational(-self.p, self.q)

    def __add__(self, other: Rational | int) -> Rational:
        if isinstance(other, Rational):
            return rational(self.p * other.q + other.p * self.q, self.q * other.q)
        return Rational(self.p + other * self.q, self.q)

    def __radd__(self, other: int) -> Rational:
        return self + other

    def __sub__(self, other: Rational | int) -> Rational:
        return self + -other

    def __rsub__(self, other: int) -> Rational:
        return -self + other

    def __mul__(self, other: Rational | int) -> Rational:
        if isinstance(other, Rational):
            return rational(self.p * other.p, self.q * other.q)
        return rational(self.p * other, self.q)

    def __rmul__(self, other: int) -> Rational:
        return self * other

    def __truediv__(self, other: Rational | int) -> Rational:
        if isinstance(other, Rational):
            return rational(self.p * other.q, self.q * other.p)
        return rational(self.p, self.q * other)

    def __rtruediv__(self, other: int) -> Rational:
        return self.inverse() * other

    def inverse(self) -> Rational:
        if not self.p:
            raise ZeroDivisionError
        return Rational(self.q, self.p) if self.p > 0 else Rational(-self.q, -self.p)

    def __pow__(self, exponent: int) -> Rational:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1 or (self.p == 1 and self.q == 1):
            return self
        if exponent > 64:
            check_number_power(max(abs(self.p), self.q), exponent)
        return Rational(self.p**exponent, self.q**exponent)


def rational(p: int, q: int = 1) -> Rational:
    if q == 1:
        return Rational(p, 1)
    if not q:
        raise ZeroDivisionError
    common = integer_gcd(p, q) if q > 0 else -integer_gcd(p, q)
    return Rational(p, q) if common == 1 else Rational(p // common, q // common)


def from_flint(value: Any) -> Rational:
    """Of an fmpq."""
    return Rational(int(value.p), int(value.q))
