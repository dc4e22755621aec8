"""Flat polynomials over Q in numbered variables, and their interned irreducible factors.

The order is lexicographic and variable 0 is the greatest. A set of variables is a bit mask.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import compress
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly_ctx
from flint.utils.flint_exceptions import DomainError as InexactDivision

from liouville_kernel.algebra.caches import Cache

__all__ = ["Factorization", "InexactDivision", "Irreducible", "Poly", "Rational", "Space", "rational", "space_of"]

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Rational: TypeAlias = Any  # flint.fmpq
rational = fmpq


def top_variable(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def variables_of(mask: int) -> Iterator[int]:
    """Greatest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Irreducible:
    """Irreducible over Q, with coprime integer coefficients and a positive leading one. Compared by identity."""

    __slots__ = ("__weakref__", "degree", "is_variable", "key", "mask", "poly", "top")

    def __init__(self, poly: Poly, key: str, mask: int) -> None:
        self.poly, self.key, self.mask = poly, key, mask
        self.top = top_variable(mask)
        self.degree = int(poly.degrees()[self.top])  # in the variable `top`
        self.is_variable = len(poly) == 1

    def power(self, exponent: int) -> Poly:
        return self.poly if exponent == 1 else self.poly**exponent

    @property
    def leaves(self) -> int:
        """How many variables, exponents and coefficients its expanded form shows."""
        key = self.key
        return key.count("*") + key.count("^") + len(self.poly)

    def __repr__(self) -> str:
        return f"({self.key})"


Factors: TypeAlias = tuple[tuple[Irreducible, int], ...]
Factorization: TypeAlias = tuple[Rational, Factors]
_FACTORS: Cache[Factorization] = Cache("factors", 12_000_000)


class Space:
    """The polynomials in `size` variables. Variables have no meaning here, so all queries share one space."""

    def __init__(self, size: int) -> None:
        self.size = size
        # No name is part of another, in this space or across spaces, so a printed polynomial is a key.
        self.names = tuple(f"v{var}s{size}_" for var in range(size))
        self.context = fmpq_mpoly_ctx.get(self.names, "lex")
        self.gens: tuple[Poly, ...] = self.context.gens()
        self.constant = self.context.constant
        self.zero, self.one = self.constant(0), self.constant(1)
        self._bits = [1 << index for index in range(size)]
        self._interned: WeakValueDictionary[str, Irreducible] = WeakValueDictionary()
        self.variables = [self._intern(gen) for gen in self.gens]
        self._by_name = dict(zip(self.names, self.variables, strict=True))

    def mask(self, poly: Poly) -> int:
        """The variables that occur."""
        return sum(compress(self._bits, poly.degrees())) if poly else 0

    def monomial(self, exponents: Any) -> Poly:
        return self.context.term(exp_vec=exponents)

    def _intern(self, poly: Poly) -> Irreducible:
        key = str(poly)
        found = self._interned.get(key)
        if found is None:
            found = self._interned[key] = Irreducible(poly, key, self.mask(poly))
        return found

    def factor(self, poly: Poly) -> Factorization:
        """poly = unit * product of the factors, which come in an order that depends on `poly` alone."""
        lead, shared = poly.leading_coefficient(), poly.term_content()
        monomial = () if shared.is_one() else self._factor_monomial(shared)
        if len(poly) == 1:
            return lead, monomial
        monic = poly / (shared * lead) if monomial else poly / lead
        text = str(monic)
        known = _FACTORS.get(text)
        if known is None:
            unit, found = _factor_without_monomial(monic)
            factors = sorted(((self._intern(p), int(e)) for p, e in found), key=lambda f: (len(f[0].key), f[0].key))
            known = unit, tuple(factors)
            _FACTORS.put(text, known, 6 * len(text) + 500 * len(factors))
        return known[0] * lead, monomial + known[1]

    def _factor_monomial(self, monomial: Poly) -> Factors:
        found = []
        for part in str(monomial).split("*"):  # several times faster than asking for the exponents
            name, _, exponent = part.partition("^")
            found.append((self._by_name[name], int(exponent) if exponent else 1))
        return tuple(found)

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
