"""Puiseux series at the places over t = infinity, and over t = 0 for an exponential t."""

from __future__ import annotations

from collections.abc import Iterator
from math import floor, gcd

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of, split
from liouville_kernel.algebra.univariate import coefficients, components, degree, poles_in, without_poles
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.kummer import divisor_of
from liouville_kernel.fields.radicals import any_root, root_of_unity, scratch_variable
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.equation.algebraic.extension import Extension, Growth, has_no_hidden_constant, radicand_of
from liouville_kernel.risch.equation.algebraic.series import Series
from liouville_kernel.risch.equation.gaps import GapError


def growth_at_end(extension: Extension, way: int) -> Growth:
    """At infinity for `way` 1, and at t = 0 for -1."""
    return Growth(extension, None if way > 0 else extension.field.ring.space.variables[extension.t.var])


class Place:
    """The exponent j of a series stands for t**(way*j/e), where e is the degree of the extension.

    The coefficients lie in `residues`, which is k with roots of the radicands' leading coefficients.
    """

    def __init__(self, extension: Extension, way: int, turns: dict[int, int]) -> None:
        """`turns` names the radicals that get a series, each with the power of a root of unity that picks its own."""
        assert extension.below is not None
        self.extension, self.way, self.residues = extension, way, extension.below
        self.field, self.ring = extension.field, extension.field.ring
        self._radicals: dict[int, Series] = {}
        self._factors: dict[object, Series] = {}
        for y in self.residues.generators:
            if y.radicand is not None and y.divisor is None:  # a change of variable leaves it out of Kummer's test
                y.divisor = divisor_of(self.field, y.radicand, y.degree)
        self.choices = 1  # for the last radical: greater turns give these places again, or their conjugates
        growth, step = growth_at_end(extension, way), extension.degree  # `step` divides every exponent so far
        for y in extension.radicals:
            if y.var in turns:
                radicand = self.series(radicand_of(y))
                order = radicand.order(floor(-growth.of_inverse(y) * y.degree * extension.degree))
                if order is None or order % y.degree:
                    raise GapError(Gap.PLACES_OF_RADICALS)
                lead = any_root(self.field, radicand[order], y.degree)
                if turns[y.var]:
                    lead = lead * root_of_unity(self.field, rational(turns[y.var], y.degree))
                self.choices = gcd(order // step, y.degree // self._conjugates_of(lead))
                step = gcd(step, order // y.degree)
                self._extend_residues(lead)
                self._radicals[y.var] = radicand.power(order, rational(1, y.degree), lead)

    def series(self, e: Element) -> Series:
        poles = poles_in(e, self.extension.t.var)
        bottom = self.ring.product(poles)
        parts = components(without_poles(e, poles), self.extension.mask)
        return Series.sum(self.ring, [self._polynomial(c) * self._factor(m, bottom) for m, c in parts if c])

    def values_of_divisors(self) -> list[Element]:
        """The leading coefficients of those polynomials in its radicals that anything has been divided by."""
        ring, extension = self.ring, self.extension
        expanded = extension.level.mask & ~extension.mask | sum(1 << var for var in self._radicals)
        growth, found = growth_at_end(extension, self.way), []
        for p, inverse in list(ring.inverted.items()):
            if p.mask & extension.mask and not (p.mask | inverse.mask) & ring.functions & ~expanded:
                series = self.series(ring.irreducible(p))
                if (order := series.order(floor(-growth(inverse) * extension.degree))) is not None:
                    found.append(series[order])
        return found

    def _polynomial(self, e: Element) -> Series:
        step = self.way * self.extension.degree
        return Series.finite(self.ring, {k * step: c for k, c in coefficients(e, self.extension.t.var).items()})

    def _factor(self, monomial: Element, bottom: Element) -> Series:
        """A product of radicals over a polynomial."""
        key = monomial.key(), bottom.key()
        if key not in self._factors:
            below = self._polynomial(bottom)
            found = below.power(below.top, rational(-1), below[below.top].inverse())
            for var, y in self._radicals.items():
                if k := degree(monomial, var):
                    found = found * (y if k == 1 else y.power(y.top, rational(k), y[y.top] ** k))
            self._factors[key] = found
        return self._factors[key]

    def _conjugates_of(self, root: Element) -> int:
        """How many of its multiples by roots of unity are plainly its conjugates over the residue field."""
        new = self.field.members(self.field.closure(root.mask) & ~self.residues.mask)
        if len(new) != 1 or len(powers := coefficients(root, new[0].var)) != 1:
            return 1
        return new[0].degree // gcd(new[0].degree, *powers) if new[0].is_algebraic else 1

    def _extend_residues(self, root: Element) -> None:
        """The solver needs a field with no hidden relation or constant."""
        field, ring = self.field, self.ring
        if field.closure(root.mask) & ~ring.algebraic & ~self.residues.mask:
            raise GapError(Gap.PLACES_OF_RADICALS)
        grows = field.closure(root.mask) & ~self.residues.mask
        self.residues = field.tower(self.residues.mask | root.mask)
        untested = algebraic_closure_of(ring, root.mask) & field.untested
        if not all(_is_new_constant(field, y) for y in field.members(untested & ~ring.functions)):
            raise GapError(Gap.PLACES_OF_RADICALS)
        if grows and not has_no_hidden_constant(self.residues):
            raise GapError(Gap.PLACES_OF_RADICALS)


def _is_new_constant(field: Field, y: Generator) -> bool:
    key = "irreducible", y.var
    if key not in field.memo:
        ring, var = field.ring, scratch_variable(field)
        older = ring.algebraic & ~ring.functions & ~ring.reducible & -(2 << y.var)
        field.memo[key] = len(split(ring.variable(var) ** y.degree - radicand_of(y), var, older)) == 1
    return bool(field.memo[key])


def places_for(extension: Extension, way: int, e: Element) -> Iterator[Place]:
    """Enough places to show every series that e has at this end."""
    needed = algebraic_closure_of(e.ring, e.mask)
    radicals = [y for y in extension.radicals if needed >> y.var & 1]

    def continued(place: Place, turns: dict[int, int]) -> Iterator[Place]:
        if len(turns) == len(radicals):
            yield place
            return
        var = radicals[len(turns)].var
        first = Place(extension, way, turns | {var: 0})
        for k in range(first.choices):
            yield from continued(Place(extension, way, turns | {var: k}) if k else first, turns | {var: k})

    return continued(Place(extension, way, {}), {})
