"""Finite extensions of the constants, in private rings, and the way back from them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.minimal import adjoin_root
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import components, dense_coefficients
from liouville_kernel.integrals.real_factors import Dense


def minimal_relation(ring: Ring, power: Callable[[int], Element]) -> Dense:
    """The monic first relation among power(0), power(1), ..., which are polynomials over the constants."""
    powers: list[Element] = []
    while not (relations := constant_relations(powers)):
        powers += [power(k) for k in range(len(powers), len(powers) * 3 // 2 + 2)]
    return [relations[0].get(k, ring.zero) for k in range(max(relations[0]) + 1)]


class Conjugates(NamedTuple):
    """A function whose constants are polynomials in a root of `minimal`: the coefficients of the powers of that."""

    minimal: Dense
    parts: Dense


class Extension:
    """`new` are the variables that `ring` has beyond those of `base`."""

    def __init__(self, base: Ring, var: int, ring: Ring | None = None, new: int = 0) -> None:
        self.base, self.var, self.ring, self.new = base, var, ring or base, new

    def with_root(self, monic: Element) -> tuple[Extension, Element]:
        """Of an irreducible polynomial in `var`."""
        ring = self.ring.fork(inverses=False)
        new, scale = adjoin_root(ring, dense_coefficients(monic, self.var))
        return Extension(self.base, self.var, ring, self.new | 1 << new), ring.variable(new) / scale

    def conjugates(self, v: Element) -> Conjugates:
        """Over the least field that holds a multiple of v."""
        base, ring = self.base, self.ring
        terms = components(v.numerator(), ring.functions)
        unit = terms[0][1].inverse()
        values = [c * unit for _, c in terms]
        moving = [c for c in values if c.mask & self.new] or [ring.zero]
        places: dict[object, int] = {}

        def spread(c: Element) -> Element:
            parts = [(places.setdefault(m.num, len(places)), part) for m, part in components(c, self.new)]
            return base.sum([base.adopt(part) * base.variable(self.var) ** k for k, part in parts])

        for step in count():
            primitive = ring.sum([c * step**k for k, c in enumerate(moving)])
            minimal = minimal_relation(base, lambda k, primitive=primitive: spread(primitive**k))  # type: ignore[misc]
            size = len(minimal) - 1
            relations = constant_relations([spread(c) for c in (*(primitive**k for k in range(size)), *values)])
            if len(relations) == len(values) and all(sum(k >= size for k in found) == 1 for found in relations):
                break
        pairs = [(base.adopt(monomial), found) for (monomial, _), found in zip(terms, relations, strict=True)]
        return Conjugates(minimal, [-base.sum([m * found[k] for m, found in pairs if k in found]) for k in range(size)])
