"""Constant combinations of the logarithms of given functions and of their conjugates."""

from __future__ import annotations

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, components, from_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import scratch_variable
from liouville_kernel.integrals.real_logarithms import real_form
from liouville_kernel.integrals.terms import Logarithm, RootSum, Term
from liouville_kernel.risch.curves.constants import Conjugates

_SPARE = 0  # the variable that no element holds


class Logarithms:
    def __init__(self, field: Field, polynomials: list[Element], odd: bool) -> None:
        """An `odd` integrand is a rational function times a square root, so it needs no even part of a logarithm."""
        self.field, self.odd = field, odd
        self._sources: list[Logarithm | Conjugates] = []
        self._slopes: list[tuple[int, Element]] = []  # each with the index of its source
        for p in polynomials:
            self._add_term(Logarithm(field.ring.one, "log", p))

    def _add_term(self, term: Logarithm) -> None:
        self._slopes.append((len(self._sources), term.derivative(self.field)))
        self._sources.append(term)

    def add(self, v: Conjugates) -> None:
        field, ring = self.field, self.field.ring
        if len(v.parts) == 1:
            halves = components(v.parts[0], ring.algebraic & ring.functions)
            if self.odd and len(halves) == 2:
                first, second = (monomial * c for monomial, c in halves)
                self._add_term(Logarithm(ring.one, "atanh", second / first))
            else:
                self._add_term(Logarithm(ring.one, "log", v.parts[0]))
            return
        z = scratch_variable(field)
        minimal, argument, slope = (
            from_coefficients(ring, dict(enumerate(row)), z)
            for row in (v.minimal, v.parts, map(field.derivative, v.parts))
        )
        modulus = Modulus(minimal, z)
        slope = modulus.reduce(slope * modulus.invert(argument))
        for _ in v.parts:  # the derivatives of the root sums with the weights 1, z, z**2, ...
            self._slopes.append((len(self._sources), coefficients(slope, z).get(modulus.degree - 1, ring.zero)))
            slope = modulus.reduce(slope * ring.variable(z))
        self._sources.append(v)

    def integral(self, f: Element) -> list[Term] | None:
        """None if f is the derivative of no combination."""
        zero, last = self.field.ring.zero, len(self._slopes)
        relations = constant_relations([*(slope for _, slope in self._slopes), f])
        if not relations or last not in relations[-1]:
            return None
        terms: list[Term] = []
        for index, source in enumerate(self._sources):
            weights = [-relations[-1].get(k, zero) for k, (own, _) in enumerate(self._slopes) if own == index]
            if any(weights) and isinstance(source, Logarithm):
                terms.append(source.times(weights[0]))
            elif any(weights) and isinstance(source, Conjugates):
                terms += real_form(self.field, RootSum(source.minimal, weights, source.parts), _SPARE)
        return terms
