"""A level as E = k(t)(radicals that depend on t), and how fast its elements can grow at the places of k(t)."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import prod

from liouville_kernel.algebra.absolute import Radical, is_absolutely_irreducible
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, degree
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.equation.gaps import GapError

Solution = tuple[Element, dict[int, Element]]  # y and the nonzero c[i], with D(y) + f*y = the sum of c[i]*g[i]
Solve = Callable[[Level, Element, list[Element]], list[Solution]]  # the same problem in a smaller field


class Extension:
    def __init__(self, field: Field, below: Level | None, t: Generator, radicals: list[Generator]) -> None:
        """`below` is k, or None for the constants. The radicals are lowest first."""
        self.field, self.below, self.t, self.radicals = field, below, t, radicals
        self.mask = sum(1 << y.var for y in radicals)
        self.degree = prod(y.degree for y in radicals)

    @classmethod
    def of(cls, field: Field, level: Level) -> Extension:
        above: list[Generator] = []
        while level.generator.is_algebraic and level.below:
            above, level = [level.generator, *above], level.below
        t, below = level.generator, level.below
        if t.kind is Kind.OPAQUE or any(y.radicand is None for y in above):
            raise GapError(Gap.GENERAL_GENERATOR)
        for y in above:
            if not y.needs >> t.var & 1:
                below = Level(y, below)
        return cls(field, below, t, [y for y in above if y.needs >> t.var & 1])

    @property
    def level(self) -> Level:
        level = Level(self.t, self.below)
        for y in self.radicals:
            level = Level(y, level)
        return level

    @cached_property
    def reciprocals(self) -> dict[int, Element]:
        """Of the radicands. Their poles hold all zeros of the radicals."""
        return {y.var: radicand_of(y).inverse() for y in self.radicals}


def radicand_of(y: Generator) -> Element:
    assert y.radicand is not None
    return y.radicand


def has_no_hidden_constant(level: Level) -> bool:
    """Whether its radicals stay independent over all algebraic constants. True only if it is proved."""
    tower = [y for y in level.generators if y.is_algebraic]
    radicals = [Radical(y.var, y.radicand, y.degree) for y in tower if y.radicand]
    return not tower or (len(radicals) == len(tower) and is_absolutely_irreducible(radicals))


class Growth:
    """Upper bounds on the order of a pole, at all places over an irreducible p of k[t], or over infinity.

    The unit is the order of 1/p, or of t. A zero is a pole of negative order.
    """

    def __init__(self, extension: Extension, p: Irreducible | None) -> None:
        self.extension, self.p = extension, p
        self._of_radicals: dict[int, Fraction] = {}
        for y in extension.radicals:
            self._of_radicals[y.var] = self(radicand_of(y)) / y.degree

    def __call__(self, e: Element) -> Fraction:
        """For a nonzero element."""
        return max(
            self._plain(c) + sum((share * degree(m, var) for var, share in self._of_radicals.items()), Fraction())
            for m, c in components(e, self.extension.mask)
            if c
        )

    def of_inverse(self, y: Generator) -> Fraction:
        return self(self.extension.reciprocals[y.var]) / y.degree

    def _plain(self, c: Element) -> int:
        p, var = self.p, self.extension.t.var
        if p is None:
            return degree(c, var) - degree(c.denominator(), var)
        order, reciprocal = 0, c.ring.product({p: -1})
        while p not in c.den:
            c, order = c * reciprocal, order - 1
        return order + c.den[p]
