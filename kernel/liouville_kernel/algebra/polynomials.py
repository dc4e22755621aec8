"""Flat polynomials over Q in numbered variables, and their interned irreducible factors.

The order is lexicographic and variable 0 is the greatest. A set of variables is a bit mask.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, compress
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError as InexactDivision

from liouville_kernel.algebra.caches import Cache

__all__ = ["Factorization", "InexactDivision", "Irreducible", "Poly", "Rational", "Space", "rational", "space_of"]

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Rational: TypeAlias = Any  # flint.fmpq
rational = fmpq
Key: TypeAlias = tuple[int, bytes, tuple[int, ...]]


def top_variable(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


@lru_cache(maxsize=4096)
def variables_of(mask: int) -> tuple[int, ...]:
    """Greatest first."""
    return tuple(var for var in range(mask.bit_length()) if mask >> var & 1)


def key_of(poly: Poly) -> Key:
    """Equal exactly for equal polynomials of one space. Printing one would be quicker, but python-flint 0.9 leaks."""
    exponents = array("Q", chain.from_iterable(poly.monoms())).tobytes()
    return len(poly), exponents, tuple([part for c in poly.coeffs() for part in (int(c.p), int(c.q))])


def bytes_of(key: Key) -> int:
    """About the memory that a key and its polynomial take."""
    return len(key[1]) + sum([40 + part.bit_length() // 4 for part in key[2]])


class Irreducible:
    """Irreducible over Q, with coprime integer coefficients and a positive leading one. Compared by identity."""

    __slots__ = ("__weakref__", "degree", "is_variable", "key", "mask", "poly", "top")

    def __init__(self, poly: Poly, key: Key, mask: int) -> None:
        self.poly, self.key, self.mask = poly, key, mask
        self.top = top_variable(mask)
        self.degree = int(poly.degrees()[self.top])  # in the variable `top`
        self.is_variable = len(poly) == 1

    def power(self, exponent: int) -> Poly:
        return self.poly if exponent == 1 else self.poly**exponent

    @property
    def leaves(self) -> int:
        """How many variables, exponents and coefficients its expanded form shows."""
        exponents = array("Q", self.key[1])
        shown = sum([abs(c) != 1 for c in self.key[2][::2]])
        bare = self.key[2][-2] in (1, -1) and not any(exponents[-len(exponents) // self.key[0] :])
        return 2 * (len(exponents) - exponents.count(0)) - exponents.count(1) + shown + bare

    def terms(self) -> Iterator[tuple[Sequence[int], int]]:
        """Exponents and coefficients as plain integers."""
        exponents = array("Q", self.key[1])
        width = len(exponents) // self.key[0]
        return ((exponents[k * width : (k + 1) * width], c) for k, c in enumerate(self.key[2][::2]))

    def occurrences(self, var: int) -> int:
        """In how many terms the variable stands."""
        exponents = array("Q", self.key[1])
        return self.key[0] - exponents[var :: len(exponents) // self.key[0]].count(0)

    def __repr__(self) -> str:
        return f"({self.poly})"


Factors: TypeAlias = tuple[tuple[Irreducible, int], ...]
Factorization: TypeAlias = tuple[Rational, Factors]
_FACTORS: Cache[Factorization] = Cache("factors", 12_000_000)


class Space:
    """The polynomials in `size` variables. Variables have no meaning here, so all queries share one space."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.context = fmpq_mpoly_ctx.get(("v", size), "lex")
        self.gens: tuple[Poly, ...] = self.context.gens()
        self.constant = self.context.constant
        self.zero, self.one = self.constant(0), self.constant(1)
        self._bits = [1 << index for index in range(size)]
        self._interned: WeakValueDictionary[Key, Irreducible] = WeakValueDictionary()
        self.variables = [self._intern(gen) for gen in self.gens]

    def mask(self, poly: Poly) -> int:
        """The variables that occur."""
        return sum(compress(self._bits, poly.degrees())) if poly else 0

    def monomial(self, exponents: Any) -> Poly:
        return self.context.term(exp_vec=exponents)

    def _intern(self, poly: Poly) -> Irreducible:
        key = key_of(poly)
        found = self._interned.get(key)
        if found is None:
            found = self._interned[key] = Irreducible(poly, key, self.mask(poly))
        return found

    def factor(self, poly: Poly) -> Factorization:
        """poly = unit * product of the factors, which come in an order that depends on `poly` alone."""
        lead, shared = poly.leading_coefficient(), poly.term_content()
        monomial: Factors = ()
        if not shared.is_one():
            degrees = shared.monomial(0)
            monomial = tuple([(p, int(degrees[p.top])) for p in compress(self.variables, degrees)])
        if len(poly) == 1:
            return lead, monomial
        monic = poly / (shared * lead) if monomial else poly / lead
        key = key_of(monic)
        known = _FACTORS.get(key)
        if known is None:
            unit, found = _factor_without_monomial(monic)
            known = unit, tuple(sorted([(self._intern(p), int(e)) for p, e in found], key=_by_size))
            _FACTORS.put(key, known, 3 * bytes_of(key) + 500 * len(found))
        return known[0] * lead, monomial + known[1]

    def coefficients(self, poly: Poly, var: int) -> dict[int, Poly]:
        """The nonzero coefficients of the powers of `var`, highest first."""
        found: dict[int, Poly] = {}
        gen = self.gens[var]

        def split(part: Poly, offset: int, width: int) -> None:
            if width == 1:
                found[offset] = part
                return
            half = width >> 1
            high, low = divmod(part, gen if half == 1 else gen**half)
            if high:
                split(high, offset + half, width - half)
            if low:
                split(low, offset, half)

        if poly:
            split(poly, 0, int(poly.degrees()[var]) + 1)
        return found


def _by_size(factor: tuple[Irreducible, int]) -> tuple[int, int, Key]:
    p = factor[0]
    return p.key[0], p.degree, p.key


def content(poly: Poly) -> Rational:
    """The positive rational c for which poly/c has coprime integer coefficients."""
    coefficients = poly.coeffs()
    found = abs(coefficients[0])
    for coefficient in coefficients[1:]:
        found = found.gcd(coefficient)
    return found


def _factor_without_monomial(monic: Poly) -> tuple[Rational, list[tuple[Poly, int]]]:
    """Degree one in a variable whose coefficient, or whose complement, is a single term means irreducible."""
    size, degrees = len(monic), monic.degrees()
    for var in compress(range(len(degrees)), degrees):
        if degrees[var] == 1 and len(monic.derivative(var)) in (1, size - 1):
            unit = content(monic)
            return unit, [(monic / unit, 1)]
    unit, factors = monic.factor()
    return unit, factors


@cache
def space_of(size: int) -> Space:
    return Space(size)
