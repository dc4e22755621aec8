"""Polynomials in numbered variables, and their interned irreducible factors. A set of variables is a bit mask."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, TypeAlias
from weakref import ref

from mypy_extensions import mypyc_attr

from liouville_kernel import COMPILED
from liouville_kernel.algebra.caches import Cache
from liouville_kernel.algebra.flat import Poly, constant, variable
from liouville_kernel.algebra.irreducibility import (
    factor_with_flint,
    is_surely_irreducible,
    linear_factor,
    small_factor,
)
from liouville_kernel.algebra.layout import Layout
from liouville_kernel.algebra.rationals import Rational

_RECENT: Final = 24
_SMALL: Final = 2
_WORTH_A_SHORTCUT: Final = 150  # terms
_SPELLED_MASKS: Final = 4096
_FEW_VARIABLES: Final = 1 << 32
_ALONE: Final[list[tuple[int, ...]]] = [(), *[(var,) for var in range(32)]]
_VARIABLES: Final[dict[int, tuple[int, ...]]] = {}


def top_variable(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def variables_of(mask: int) -> tuple[int, ...]:
    """Greatest first."""
    if not mask & (mask - 1) and mask < _FEW_VARIABLES:
        return _ALONE[mask.bit_length()]
    found = _VARIABLES.get(mask)
    if found is None:
        if len(_VARIABLES) > _SPELLED_MASKS:
            _VARIABLES.clear()
        found = _VARIABLES[mask] = tuple([var for var in range(mask.bit_length()) if mask >> var & 1])
    return found


@mypyc_attr(weakrefs=True)
class Irreducible:
    """Irreducible over Q, with coprime integer coefficients and a positive leading one. Compared by identity."""

    def __init__(self, poly: Poly) -> None:
        self.poly, self.mask = poly, poly.mask
        self.top = top_variable(poly.mask)
        self.degree = poly.degree(self.top)  # in the variable `top`
        self.is_variable = len(poly) == 1
        self.is_recent = False
        self._leaves = 0

    def power(self, exponent: int) -> Poly:
        return self.poly**exponent

    @property
    def leaves(self) -> int:
        """How many variables, exponents and coefficients its expanded form shows."""
        if not self._leaves:
            for index in range(len(self.poly)):
                shown = sum(min(k, 2) for k in self.poly.exponents(index, variables_of(self.mask)))
                self._leaves += shown + int(not shown or abs(self.poly.coefficient(index).p) != 1)
        return self._leaves

    def occurrences(self, var: int) -> int:
        """In how many terms the variable stands."""
        return len(self.poly.derivative(var))

    def __lt__(self, other: Irreducible) -> bool:
        if len(self.poly) == len(other.poly) and self.degree != other.degree:
            return self.degree < other.degree
        return self.poly < other.poly

    def __repr__(self) -> str:
        return f"({self.poly})"


Powers: TypeAlias = dict[Irreducible, int]  # never changed once it has been handed on
_FACTORS: Final[Cache[Powers]] = Cache("factors", 12_000_000)


class Space:
    """The polynomials in `size` variables. Variables have no meaning here, so all queries share one space."""

    def __init__(self, size: int, packs: bool) -> None:
        self.size = size
        self.layout = Layout(size, packs)
        self.gens = [variable(self.layout, var) for var in range(size)]
        self._integers = [constant(self.layout, value, 1) for value in range(-_SMALL, _SMALL + 1)]
        self.zero, self.one = self._integers[_SMALL], self._integers[_SMALL + 1]
        self.variables = [Irreducible(gen) for gen in self.gens]
        self._interned: dict[Poly, ref[Irreducible]] = {}
        self._sweep_at = 1000
        self._recent: list[Irreducible] = []  # likely factors of what comes next

    def constant(self, value: Rational | int) -> Poly:
        if isinstance(value, Rational):
            return self.constant(value.p) if value.q == 1 else constant(self.layout, value.p, value.q)
        return self._integers[value + _SMALL] if -_SMALL <= value <= _SMALL else constant(self.layout, value, 1)

    def monomial(self, exponents: Sequence[int]) -> Poly:
        found = self.one
        for var, k in enumerate(exponents):
            if k:
                found = found * self.gens[var] ** k
        return found

    def _intern(self, poly: Poly) -> Irreducible:
        known = self._interned.get(poly)
        found = None if known is None else known()
        if found is None:
            if len(self._interned) > self._sweep_at:
                self._interned = {key: held for key, held in self._interned.items() if held() is not None}
                self._sweep_at = len(self._interned) * 5 // 4 + 100
            found = Irreducible(poly)
            self._interned[poly] = ref(found)
        return found

    def factor(self, poly: Poly) -> tuple[Rational, Powers]:
        """poly = unit * the product of p**e, in an order that depends on `poly` alone. The dictionary is new."""
        powers: Powers = {}
        shared = poly if len(poly) == 1 else self.one if poly.has_constant_term() else poly.term_content()
        if not shared.is_constant():
            for var in variables_of(shared.mask):
                powers[self.variables[var]] = shared.degree(var)
        if len(poly) == 1:
            return poly.leading_coefficient(), powers
        unit = poly.content() if poly.leading_coefficient().p > 0 else -poly.content()
        inverse = unit.inverse()
        for p, k in self._factor_primitive((poly // shared if powers else poly).scaled(inverse.p, inverse.q)).items():
            powers[p] = k
        return unit, powers

    def _factor_primitive(self, poly: Poly) -> Powers:
        known = _FACTORS.get(poly)
        if known is None:
            known = self._split(poly)
            if len(known) > 1:
                known = {p: known[p] for p in sorted(known)}
            _FACTORS.put(poly, known, 2 * poly.bytes() + 500 * len(known))
        for p in known:
            if p.poly.den and not p.is_recent:
                p.is_recent = True
                self._recent.append(p)
        while len(self._recent) > _RECENT:
            self._recent.pop(0).is_recent = False
        return known

    def _split(self, poly: Poly) -> Powers:
        """A factor without some variable divides each coefficient in that variable, and so the shortest."""
        variables = variables_of(poly.mask)
        if not poly.den or len(poly) > _WORTH_A_SHORTCUT:
            if any(poly.degree(var) == 1 and len(poly.derivative(var)) in (1, len(poly) - 1) for var in variables):
                return {self._intern(poly): 1}
            return {self._intern(factor): k for factor, k in factor_with_flint(poly)}
        main, least = variables[0], poly.degree(variables[0])
        for var in variables:
            if (degree := poly.degree(var)) < least:
                main, least = var, degree
        if len(variables) == 1 and (small := poly if least == 1 else small_factor(poly, main)) is not None:
            return {self._intern(poly): 1} if small is poly else self._by_trial(poly, [self._intern(small)])
        coefficients = poly.coefficients(main)
        shortest = poly
        for c in coefficients.values():
            if len(c) < len(shortest):
                shortest = c
        suspects = [p for p in self.factor(shortest)[1] if not p.is_variable] if len(shortest) > 1 else []
        if found := self._by_trial(poly, suspects + self._recent if least > 1 else suspects):
            return found
        if is_surely_irreducible(coefficients):
            return {self._intern(poly): 1}
        if least == 2 and (multiple := linear_factor(coefficients, main)) is not None:
            return self._by_trial(poly, [p for p in self.factor(multiple)[1] if p.mask >> main & 1])
        return {self._intern(factor): k for factor, k in factor_with_flint(poly)}

    def _by_trial(self, poly: Poly, suspects: list[Irreducible]) -> Powers:
        """The factors, if one of the suspects is among them."""
        found: Powers = {}
        for p in suspects:
            while not p.mask & ~poly.mask and (quotient := poly.exact_quotient(p.poly)) is not None:
                poly, found[p] = quotient, found.get(p, 0) + 1
        if found and len(poly) > 1:
            found.update(self._factor_primitive(poly))
        return found


_SPACES: Final[dict[int, Space]] = {}


def space_of(size: int) -> Space:
    """Interpreted, the packed arithmetic would be slower than FLINT's."""
    space = _SPACES.get(size)
    if space is None:
        space = _SPACES[size] = Space(size, packs=COMPILED)
    return space
