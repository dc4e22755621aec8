"""Flat polynomials over Q: packed in words while they are small, and FLINT's beyond that.

A call into python-flint costs about a microsecond, twenty times the arithmetic of a typical operand. Each operation
here gives the same value either way, and hands over to FLINT whenever a word might overflow.
"""

from __future__ import annotations

from typing import Any, Final

from flint.utils.flint_exceptions import DomainError
from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from liouville_kernel.algebra import packed, sizes
from liouville_kernel.algebra.layout import Layout
from liouville_kernel.algebra.packed import LIMIT, blank, fits
from liouville_kernel.algebra.rationals import Rational, from_flint, rational, word_gcd

_WORTH_PACKING: Final = 24  # terms of a result of FLINT's
_HASHED_TERMS: Final = 500
_SAFE_DEGREE: Final = 1 << 15  # as much as a packed polynomial can have
_MOST_PRODUCTS: Final[i64] = 9 * 40_000  # of lengths; FLINT's algorithms win beyond it


@mypyc_attr(free_list_len=1)
class Poly:
    """words/den in lowest terms; or, where `den` is 0, what FLINT holds. The value never changes."""

    __slots__ = ("_flint", "_hash", "_mask", "den", "high", "layout", "length", "low", "norm", "words")

    def __init__(self, layout: Layout, words: vec[i64], length: i64, den: i64, flint: Any = None) -> None:
        """Takes over `words`, and may cancel in them."""
        if den > 1 and (common := packed.content(words, length, den)) != 1:
            den //= common
            for at in range(2, length, 3):
                words[at] //= common
        norm, high, low = packed.measure(words, length) if den != 0 else _UNMEASURED
        self.layout, self.words, self.length, self.den, self._flint = layout, words, length, den, flint
        self.norm, self.high, self.low = norm, high, low
        self._mask = -1
        self._hash: i64 = -1

    def flint(self) -> Any:
        """The same as an fmpq_mpoly, which must not be changed."""
        if self._flint is None:
            self._flint = self.layout.to_flint(self.words, self.length, self.den)
        return self._flint

    def like(self, flint: Any) -> Poly:
        """An fmpq_mpoly in the same variables."""
        return of_flint(self.layout, flint)

    def pack(self) -> bool:
        """Whether it is packed, after a try."""
        if self.den == 0 and self.layout.packs:
            words, den = self.layout.from_flint(self._flint)
            if den != 0:
                self.words, self.den = words, den
                self.norm, self.high, self.low = packed.measure(words, self.length)
        return self.den != 0

    def __len__(self) -> int:
        return self.length // 3

    def __bool__(self) -> bool:
        return self.length != 0

    def __repr__(self) -> str:
        return str(self.flint())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Poly):
            return self.is_constant() and self.leading_coefficient() == other
        if self.length != other.length or self.layout is not other.layout:
            return False
        if self.den == 0 or other.den == 0:
            return bool(self.flint() == other.flint())
        return self.den == other.den and packed.compare(self.words, other.words, self.length) == 0

    def __hash__(self) -> int:
        if self._hash < 0:
            if len(self) <= _HASHED_TERMS and self.pack():
                self._hash = packed.digest(self.words, self.length, self.den)
            else:
                places = (0, len(self) // 2, len(self) - 1) if self else ()
                self._hash = abs(hash(tuple([(self.coefficient(k), self.monomial(k)) for k in places]))) >> 2
        return self._hash

    def __lt__(self, other: Poly) -> bool:
        """An order for polynomials with integer coefficients: by length, monomials and coefficients."""
        if self.length != other.length:
            return self.length < other.length
        if self.den == 1 and other.den == 1:
            return packed.compare(self.words, other.words, self.length) < 0
        own, theirs = self.flint(), other.flint()
        return bool((own.monoms(), own.coeffs()) < (theirs.monoms(), theirs.coeffs()))

    def bytes(self) -> int:
        """About the memory that it takes."""
        if self.den != 0:
            return 200 + 8 * len(self.words)
        digits = max([self.coefficient(k).height_bits() for k in (0, len(self) // 2, len(self) - 1)]) if self else 0
        return 400 + len(self) * (24 + self.layout.size + digits // 4)

    @property
    def mask(self) -> int:
        """The variables that occur."""
        if self._mask < 0:
            if self.den != 0:
                self._mask = self.layout.mask(self.high, self.low)
            else:
                self._mask = sum([1 << var for var, k in enumerate(self._flint.degrees()) if k]) if self else 0
        return self._mask

    def is_constant(self) -> bool:
        return (self.high | self.low) == 0 if self.den != 0 else self.length <= 3 and bool(self._flint.is_constant())

    def has_constant_term(self) -> bool:
        """False proves nothing."""
        return self.den != 0 and self.length != 0 and (self.words[self.length - 3] | self.words[self.length - 2]) == 0

    def is_one(self) -> bool:
        if self.den == 0:
            return bool(self._flint.is_one())
        return self.norm == 1 and self.den == 1 and (self.high | self.low) == 0 and self.words[2] == 1

    def coefficient(self, index: int) -> Rational:
        """Of one term; they are in falling order."""
        if self.den == 0:
            return from_flint(self._flint.coefficient(index))
        return rational(self.words[3 * index + 2], self.den)

    def leading_coefficient(self) -> Rational:
        return self.coefficient(0) if self.length != 0 else Rational(0, 1)

    def monomial(self, index: int) -> tuple[int, ...]:
        """The exponents of one term."""
        if self.den == 0:
            return tuple([int(k) for k in self._flint.monomial(index)])
        return self.layout.exponents(self.words, 3 * index)

    def exponents(self, index: int, variables: tuple[int, ...]) -> list[int]:
        """Some of them."""
        if self.den == 0:
            monomial = self._flint.monomial(index)
            return [int(monomial[var]) for var in variables]
        return [self.layout.exponent(self.words, 3 * index, var) for var in variables]

    def exponent(self, index: int, var: int) -> int:
        if self.den == 0:
            return int(self._flint.monomial(index)[var])
        return self.layout.exponent(self.words, 3 * index, var)

    def terms(self) -> list[tuple[tuple[int, ...], Rational]]:
        return [(self.monomial(index), self.coefficient(index)) for index in range(len(self))]

    def leading_monomial(self, variables: int) -> Poly:
        """In the greatest so many variables."""
        layout = self.layout
        if self.den == 0:
            exponents = self._flint.monomial(0)[:variables] + (0,) * (layout.size - variables)
            return self.like(layout.context.term(exp_vec=exponents))
        high, low, cut = self.words[0], self.words[1], layout.shift(variables - 1)
        if layout.word(variables - 1) == 0:
            return _term(layout, high >> cut << cut, 0, 1, 1)
        return _term(layout, high, low >> cut << cut, 1, 1)

    def degree(self, var: int) -> int:
        """-1 for zero."""
        if self.den == 0:
            return int(self._flint.degrees()[var])
        layout = self.layout
        return packed.degree(self.words, self.length, layout.word(var), layout.shift(var), LIMIT, layout.field)

    def valuation(self, var: int) -> int:
        """The greatest power of `var` that divides a nonzero polynomial."""
        if self.den == 0:
            return self.term_content().degree(var)
        layout = self.layout
        return packed.valuation(self.words, self.length, layout.word(var), layout.shift(var), layout.field)

    def total_degree(self) -> int:
        if self.den == 0:
            return int(self._flint.total_degree())
        layout = self.layout
        greatest: i64 = -1
        for at in range(0, self.length, 3):
            high, low = self.words[at], self.words[at + 1]
            total: i64 = 0
            while (high | low) != 0:
                total += (high & layout.field) + (low & layout.field)
                high, low = high >> layout.width, low >> layout.width
            if total > greatest:
                greatest = total
        return greatest

    def content(self) -> Rational:
        """The positive c for which self/c has coprime integer coefficients."""
        if self.den != 0:
            return Rational(packed.content(self.words, self.length, 0), self.den)
        found, *others = self._flint.coeffs()
        for other in others:
            found = found.gcd(other)
        return abs(from_flint(found))

    def term_content(self) -> Poly:
        """The gcd of the monomials of a nonzero polynomial."""
        layout = self.layout
        if self.den == 0:
            return self.like(self._flint.term_content())
        high = packed.least_exponents(self.words, self.length, 0, layout.width, layout.field)
        return _term(layout, high, packed.least_exponents(self.words, self.length, 1, layout.width, layout.field), 1, 1)

    def coefficients(self, var: int) -> dict[int, Poly]:
        """The nonzero coefficients of the powers of `var`, highest first."""
        found: dict[int, Poly] = {}
        layout = self.layout
        if self.den == 0:
            if self:
                self._halve(self._flint, layout.context.gen(var), 0, self.degree(var) + 1, found)
            return found
        word, shift = layout.word(var), layout.shift(var)
        k: i64 = LIMIT
        while (k := packed.degree(self.words, self.length, word, shift, k, layout.field)) >= 0:
            part = packed.coefficient(self.words, self.length, word, shift, k, layout.field)
            found[k] = Poly(layout, part, len(part), self.den)
        return found

    def _halve(self, part: Any, gen: Any, offset: int, width: int, found: dict[int, Poly]) -> None:
        if width == 1:
            found[offset] = self.like(part)
            return
        half = width >> 1
        high, low = divmod(part, gen if half == 1 else gen**half)
        if high:
            self._halve(high, gen, offset + half, width - half, found)
        if low:
            self._halve(low, gen, offset, half, found)

    def leading(self, var: int) -> Poly:
        """The coefficient of the highest power of `var`, in a nonzero polynomial."""
        layout, k = self.layout, self.degree(var)
        if self.den == 0:
            return self.like(self._flint // layout.context.gen(var) ** k)
        part = packed.coefficient(self.words, self.length, layout.word(var), layout.shift(var), k, layout.field)
        return Poly(layout, part, len(part), self.den)

    def value_at(self, values: list[Rational]) -> Rational:
        """With a value for every variable."""
        if self.den == 0:
            sizes.check_dense_degree(self.total_degree())
            return from_flint(self._flint(*[value.flint() for value in values[: self.layout.size]]))
        if self.is_constant():
            return self.leading_coefficient()
        layout, mask, bottom = self.layout, self.mask, int(self.den)
        terms = [int(self.words[at]) for at in range(2, self.length, 3)]
        for var in range(layout.size):
            if mask >> var & 1:
                value, word, shift = values[var], layout.word(var), layout.shift(var)
                degree = self.degree(var)
                powers = _homogeneous_powers(value.p, value.q, degree)
                for index in range(len(terms)):
                    terms[index] *= powers[self.words[3 * index + word] >> shift & layout.field]
                bottom *= powers[0]
        return rational(sum(terms), bottom)

    def derivative(self, var: int) -> Poly:
        layout = self.layout
        if self.den == 0 or not fits(self.norm, layout.field):
            return self.like(self.flint().derivative(var))
        words, length = packed.derivative(self.words, self.length, layout.word(var), layout.shift(var), layout.field)
        return Poly(layout, words, length, self.den)

    def integral(self, var: int) -> Poly:
        if self.den == 0 or len(self) > _WORTH_PACKING:
            return self.like(self.flint().integral(var))
        total, gen = constant(self.layout, 0, 1), variable(self.layout, var)
        for k, c in self.coefficients(var).items():
            total = total + (c * gen ** (k + 1)).scaled(1, k + 1)
        return total

    def __neg__(self) -> Poly:
        return self.scaled(-1, 1) if self.den != 0 else Poly(self.layout, self.words, self.length, 0, -self._flint)

    def times(self, c: Rational | int) -> Poly:
        return self.scaled(c.p, c.q) if isinstance(c, Rational) else self.scaled(c, 1)

    def scaled(self, p: int, q: int) -> Poly:
        """Times p/q, for q > 0."""
        if p == q:
            return self
        size = p if p > 0 else -p
        if self.den != 0 and (size | q) < LIMIT and fits(self.norm, size) and fits(self.den, q):
            length = self.length if p else 0
            return Poly(self.layout, packed.times_term(self.words, 0, length, 0, 0, p), length, self.den * i64(q))
        return self.like(self.flint() * Rational(p, q).flint())

    def __add__(self, other: Poly) -> Poly:
        return self._plus(other, 1)

    def __sub__(self, other: Poly) -> Poly:
        return self._plus(other, -1)

    def _plus(self, other: Poly, sign: i64) -> Poly:
        if other.length == 0:
            return self
        if self.length == 0:
            return other.scaled(sign, 1)
        if self.den != 0 and other.den != 0:
            common = self.den if self.den == other.den else word_gcd(self.den, other.den)
            own, theirs = other.den // common, self.den // common
            if fits(self.norm + other.norm, own if own > theirs else theirs) and fits(self.den, own):
                words, n = packed.combine(self.words, self.length, own, other.words, other.length, theirs * sign, 0, 0)
                return Poly(self.layout, words, n, self.den * own)
        return self.like(self.flint() + other.flint() if sign > 0 else self.flint() - other.flint())

    def __mul__(self, other: Poly) -> Poly:
        if other.den != 0 and other.is_constant():
            return self.scaled(other.words[2], other.den) if other.length != 0 else other
        if self.den != 0 and self.is_constant():
            return other.scaled(self.words[2], self.den) if self.length != 0 else self
        if (
            self.den != 0
            and other.den != 0
            and fits(self.norm, other.norm)
            and fits(self.den, other.den)
            and ((self.high + other.high) | (self.low + other.low)) & self.layout.guard == 0
            and self.length * other.length < _MOST_PRODUCTS
        ):
            short, long = (self, other) if self.length < other.length else (other, self)
            words, length = packed.multiply(short.words, 0, short.length, long.words, long.length)
            return Poly(self.layout, words, length, self.den * other.den)
        if self.length * other.length >= _MOST_PRODUCTS:
            sizes.check_product(self.flint(), other.flint())
        return self.like(self.flint() * other.flint())

    def __pow__(self, exponent: int) -> Poly:
        if exponent < 2:
            if exponent < 0:
                raise ValueError("a negative power of a polynomial")
            return self if exponent else constant(self.layout, 1, 1)
        if self.den == 0 or exponent > int(self.layout.field) or (exponent > 16 and self.length > 6):
            sizes.check_power(self.flint(), exponent)
            return self.like(self.flint() ** exponent)
        if self.length == 3 and self.den == self.words[2] and exponent * self.total_degree() <= int(self.layout.field):
            return _term(self.layout, self.high * exponent, self.low * exponent, 1, 1)
        if exponent > 64:
            sizes.check_power(self.flint(), exponent)
        if self.length > 3 and exponent & 1:
            return self ** (exponent - 1) * self
        half = self ** (exponent >> 1)
        return half * half * self if exponent & 1 else half * half

    def exact_quotient(self, divisor: Poly) -> Poly | None:
        """None unless the division leaves no remainder."""
        if self.den != 0 and divisor.den != 0 and self.length != 0 and divisor.length != 0:
            a, b, m, n, guard = self.words, divisor.words, self.length, divisor.length, self.layout.guard
            if ((a[0] - b[0]) | (a[1] - b[1]) | (a[m - 3] - b[n - 3]) | (a[m - 2] - b[n - 2])) & guard != 0:
                return None
            if n == 3:
                quotient, remainder = self.divide(divisor)
                return None if remainder else quotient
            scale, words, length, _, _ = packed.divide(a, m, self.norm, b, n, guard, True)
            if scale == packed.INEXACT:
                return None
            if scale > 0 and fits(scale, self.den):
                return Poly(self.layout, words, length, scale * self.den).scaled(divisor.den, 1)
        self._check_division(divisor, True)
        try:
            return self.like(self.flint() / divisor.flint())
        except DomainError:
            return None

    def _check_division(self, divisor: Poly, exact: bool) -> None:
        if self.den == 0 and divisor.length > 3 and self._flint.total_degree() > _SAFE_DEGREE:
            sizes.check_division(self._flint, divisor.flint(), exact)

    def __truediv__(self, divisor: Poly) -> Poly:
        quotient = self.exact_quotient(divisor)
        if quotient is None:
            raise ArithmeticError("a division of polynomials left a remainder")
        return quotient

    def divide(self, divisor: Poly) -> tuple[Poly, Poly]:
        """The quotient, and a remainder with no term that the leading monomial of the divisor divides."""
        layout = self.layout
        if self.den != 0 and divisor.den != 0 and divisor.length != 0:
            a, b = self.words, divisor.words
            if divisor.length == 3:
                words, m, rest, n = packed.split_by_monomial(a, self.length, b[0], b[1], layout.guard)
                p, q = (divisor.den, b[2]) if b[2] > 0 else (-divisor.den, -b[2])
                return Poly(layout, words, m, self.den).scaled(p, q), Poly(layout, rest, n, self.den)
            scale, words, m, rest, n = packed.divide(a, self.length, self.norm, b, divisor.length, layout.guard, False)
            if scale > 0 and fits(scale, self.den):
                remainder = Poly(layout, rest, n, scale * self.den) if m != 0 else self
                return Poly(layout, words, m, scale * self.den).scaled(divisor.den, 1), remainder
        self._check_division(divisor, False)
        upper, lower = divmod(self.flint(), divisor.flint())
        return self.like(upper), self.like(lower)

    def __floordiv__(self, divisor: Poly) -> Poly:
        if self.den == 0 or divisor.den == 0:
            self._check_division(divisor, False)
            return self.like(self.flint() // divisor.flint())
        return self if divisor.is_one() else self.divide(divisor)[0]

    def __mod__(self, divisor: Poly) -> Poly:
        if self.den == 0 or divisor.den == 0 or divisor.length == 0:
            self._check_division(divisor, False)
            return self.like(self.flint() % divisor.flint())
        b = divisor.words
        if packed.first_multiple(self.words, 0, self.length, b[0], b[1], self.layout.guard) == self.length:
            return self
        return self.divide(divisor)[1]

    def _check_dense(self) -> None:
        if self.den == 0 and self._flint.total_degree() > _SAFE_DEGREE:
            sizes.check_dense_degree(max(sizes.spans(self._flint), default=0))

    def gcd(self, other: Poly) -> Poly:
        if self.length > 3 and other.length > 3:
            self._check_dense()
            other._check_dense()
        return self.like(self.flint().gcd(other.flint()))

    def resultant(self, other: Poly, var: int) -> Poly:
        sizes.check_dense_degree(max(self.degree(var), other.degree(var)))
        return self.like(self.flint().resultant(other.flint(), var))


_UNMEASURED: Final[tuple[i64, i64, i64]] = (0, 0, 0)


def _homogeneous_powers(p: int, q: int, degree: int) -> list[int]:
    """p**k * q**(degree - k), for k from 0."""
    powers = [1 if q == 1 else q**degree]
    for k in range(degree):
        powers.append(powers[k] // q * p)
    return powers


def of_flint(layout: Layout, flint: Any) -> Poly:
    size = len(flint)
    poly = Poly(layout, blank(0), 3 * size, 0, flint)
    if layout.packs and size <= _WORTH_PACKING and (not size or _may_fit(layout, flint)):
        poly.pack()
    return poly


def _may_fit(layout: Layout, flint: Any) -> bool:
    ends = flint.coefficient(0).height_bits() < 60 and flint.coefficient(len(flint) - 1).height_bits() < 60
    return bool(ends and flint.total_degree() <= int(layout.field))


def _term(layout: Layout, high: i64, low: i64, c: i64, den: i64) -> Poly:
    words = blank(3)
    words[0], words[1], words[2] = high, low, c
    return Poly(layout, words, 3 if c != 0 else 0, den)


def constant(layout: Layout, p: int, q: int) -> Poly:
    """p/q, for q > 0."""
    if layout.packs and -LIMIT < p < LIMIT and q < LIMIT:
        return _term(layout, 0, 0, p, q)
    return of_flint(layout, layout.context.constant(Rational(p, q).flint()))


def variable(layout: Layout, var: int) -> Poly:
    if not layout.packs:
        return of_flint(layout, layout.context.gen(var))
    bit = i64(1) << layout.shift(var)
    return _term(layout, bit, 0, 1, 1) if layout.word(var) == 0 else _term(layout, 0, bit, 1, 1)
