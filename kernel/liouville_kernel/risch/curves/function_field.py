"""The functions on a curve, as a vector space over the rational functions of x."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import NamedTuple, TypeAlias

from liouville_kernel.algebra.modular import mask_of
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.algebra.univariate import components, degree, poles_in
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator

Vector: TypeAlias = list[Element]
Matrix: TypeAlias = list[Vector]  # acts on rows from the right


class Root(NamedTuple):
    """element**degree = radicand, which is a polynomial in x and in the earlier roots."""

    element: Element
    degree: int
    radicand: Element


def combination(weights: Sequence[Element], elements: Sequence[Element]) -> Element:
    return weights[0].ring.sum([c * e for c, e in zip(weights, elements, strict=True) if c and e])


def times(row: Vector, matrix: Matrix) -> Vector:
    used = [(c, other) for c, other in zip(row, matrix, strict=True) if c]
    return [row[0].ring.sum([c * other[j] for c, other in used if other[j]]) for j in range(len(row))]


def growth(e: Element, var: int) -> int:
    """The order of the pole at infinity of a nonzero rational function."""
    return degree(e, var) - sum(p.degree * k for p, k in poles_in(e, var).items())


class FunctionField:
    """Its basis is the products of the powers of the roots; the first root varies fastest."""

    def __init__(self, field: Field, x: Generator, roots: list[Root], integrand: Element) -> None:
        ring = field.ring
        self.field, self.ring, self.x, self.var, self.roots = field, ring, x, x.var, roots
        self.degree = prod(root.degree for root in roots)
        mask = mask_of([integrand, *(root.radicand for root in roots)])
        self.constants = algebraic_closure_of(ring, mask) & ~ring.functions
        self.radicals = ring.algebraic & ring.functions
        self.monomials = [ring.one]
        for root in roots:
            self.monomials = [m * root.element**k for k in range(root.degree) for m in self.monomials]
        self._places = {}
        for place, m in enumerate(self.monomials):
            ((monomial, coefficient),) = components(m, self.radicals)
            self._places[monomial.num] = place, coefficient.inverse()

    def coordinates(self, e: Element) -> Vector:
        found = [self.ring.zero] * self.degree
        for monomial, c in components(e, self.radicals) if e else ():
            place, scale = self._places[monomial.num]
            found[place] = c * scale
        return found

    def branch_polynomials(self) -> dict[Irreducible, None]:
        """Away from their zeros the roots are unramified, and the monomials are an integral basis."""
        return {p: None for root in self.roots for p in poles_in(root.radicand.inverse(), self.var)}

    def growths(self) -> list[Rational]:
        """Upper bounds: each monomial over that power of x is finite at infinity."""
        found = [rational(0)]
        for root in self.roots:
            terms = zip(self.coordinates(root.radicand), found, strict=False)
            own = max(known + growth(c, self.var) for c, known in terms if c) / root.degree
            found = [known + own * k for k in range(root.degree) for known in found]
        return found
