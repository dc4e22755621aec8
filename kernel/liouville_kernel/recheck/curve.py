"""The algebra of some radicals over the variable, nested or not. They may be dependent."""

from math import prod
from typing import Final

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Kind, Tower

MAX_SHEETS: Final = 16


class Curve:
    """The least one that holds these elements."""

    def __init__(self, tower: Tower, *elements: Element) -> None:
        self.radicals = tower.members(sum({t.element.mask for e in elements for t in tower.closure(e)}))
        require(all(t.kind is Kind.RADICAL for t in self.radicals), "the term is not algebraic")
        self.sheets = prod(t.degree for t in self.radicals)
        require(1 < self.sheets <= MAX_SHEETS, f"the term lies on no curve of 2 to {MAX_SHEETS} sheets")
        self._growth = {tower.base.var: 1}
        for t in self.radicals:
            self._growth[t.var] = -(-self.growth(t.radicand.num) // t.degree)

    def growth(self, poly: Poly) -> int:
        """A k for which it is O(x**k) at infinity, on every sheet."""
        return max(sum(int(exponents[var]) * k for var, k in self._growth.items()) for exponents, _ in poly.terms())
