"""Where each variable's exponent lies in a packed monomial, and the conversions to and from FLINT."""

from typing import Any

from flint import fmpq_mpoly_ctx
from librt.vecs import vec
from mypy_extensions import i64

from liouville_kernel.algebra.packed import LIMIT, blank
from liouville_kernel.algebra.rationals import integer_gcd


class Layout:
    """The order is lexicographic, and variable 0 is the greatest."""

    def __init__(self, size: int, packs: bool) -> None:
        self.size = size
        self.context = fmpq_mpoly_ctx.get(("v", size), "lex")
        self.half: i64 = (size + 1) // 2
        self.packs = packs and self.half <= 16
        width = min(16, 64 // int(self.half)) if self.packs else 1
        guard = sum([1 << (place * width - 1) for place in range(1, int(self.half) + 1)]) if self.packs else 0
        self.width: i64 = width
        self.field: i64 = (1 << (width - 1)) - 1  # the greatest exponent
        self.guard: i64 = guard - (guard >> 63 << 64)

    def word(self, var: i64) -> i64:
        return 0 if var < self.half else 1

    def shift(self, var: i64) -> i64:
        return ((self.half if var < self.half else 2 * self.half) - 1 - var) * self.width

    def exponent(self, words: vec[i64], at: i64, var: i64) -> i64:
        return words[at + self.word(var)] >> self.shift(var) & self.field

    def exponents(self, words: vec[i64], at: i64) -> tuple[int, ...]:
        return tuple([int(self.exponent(words, at, var)) for var in range(self.size)])

    def mask(self, high: i64, low: i64) -> int:
        """The variables that occur in a monomial."""
        return self._occurring(high) | self._occurring(low) << self.half

    def _occurring(self, word: i64) -> i64:
        found: i64 = 0
        bit: i64 = 1
        bit <<= self.half - 1
        while word != 0:
            if word & self.field != 0:
                found |= bit
            word, bit = word >> self.width, bit >> 1
        return found

    def to_flint(self, words: vec[i64], length: i64, denominator: i64) -> Any:
        poly = self.context.from_dict({self.exponents(words, at): int(words[at + 2]) for at in range(0, length, 3)})
        return poly if denominator == 1 else poly / int(denominator)

    def from_flint(self, poly: Any) -> tuple[vec[i64], i64]:
        """The words and their common denominator, which is 0 if the polynomial does not fit."""
        tops: list[int] = []
        bottoms: list[int] = []
        common = 1
        for c in poly.coeffs():
            top, bottom = int(c.p), int(c.q)
            common *= bottom // integer_gcd(common, bottom)
            if max(common, abs(top)) > LIMIT:
                return blank(0), 0
            tops.append(top)
            bottoms.append(bottom)
        tops = [top * (common // bottom) for top, bottom in zip(tops, bottoms, strict=True)]
        if sum([abs(top) for top in tops]) > LIMIT:
            return blank(0), 0
        words = blank(3 * len(tops))
        for index, exponents in enumerate(poly.monoms()):
            words[3 * index + 2] = tops[index]
            if not self.place(words, 3 * index, exponents):
                return blank(0), 0
        return words, common

    def place(self, words: vec[i64], at: i64, exponents: tuple[Any, ...]) -> bool:
        """Write a monomial into blank words; False if it does not fit."""
        for var, exponent in enumerate(exponents):
            if exponent:
                k = int(exponent)
                if k > int(self.field):
                    return False
                words[at + self.word(var)] |= i64(k) << self.shift(var)
        return True
