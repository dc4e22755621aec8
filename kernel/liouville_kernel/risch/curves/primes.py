"""Good reduction of a curve with marked fibres.

Modulo a good prime the basis and its inverse are defined, no radicand vanishes identically, the prime exceeds the
degree, and the marked values of x stay distinct and finite. The basis then spans a normal model, which is a tame cover
with distinct branch points. By Abhyankar's lemma it is smooth, and the marked points stay distinct.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Final

from liouville_kernel.algebra.modular import ModularPoly, Reduction, is_separable, mask_of, reductions
from liouville_kernel.algebra.ring import Element, Ring, ZeroDivisorError
from liouville_kernel.algebra.univariate import poles_in, without_poles
from liouville_kernel.risch.curves.hermite import pole_polynomials
from liouville_kernel.risch.curves.integral_basis import IntegralBasis

_DOUBTFUL_PRIMES: Final = 300


class Model:
    """The curve with the poles of a form and the branch points marked."""

    def __init__(self, basis: IntegralBasis, f: Element) -> None:
        curve = basis.curve
        self.basis, self.var = basis, curve.var
        self.norms = pole_polynomials(basis, f)
        radicands = [e for root in curve.roots for e in (root.radicand, root.radicand.inverse())]
        rows = [*basis.inverse, *map(curve.coordinates, [f, *radicands, *basis.functions])]
        self._entries = [without_poles(c, poles_in(c, self.var)) for row in rows for c in row if c]
        self._marked = [curve.ring.irreducible(p) for p in self.norms]
        self.size = sum(p.degree for p in self.norms)

    def good_reductions(self, ring: Ring, mask: int, least: int, step: int = 2) -> Iterator[Reduction]:
        """Without end, for the constants of the curve and those of `mask`, which `ring` holds.

        Constants that may not form a field may have no good prime either, so for those the search ends.
        """
        curve = self.basis.curve
        mask |= mask_of([*self._entries, *self._marked]) | curve.constants
        in_doubt = curve.field.doubts or curve.constants & curve.field.untested
        for reduction in reductions(ring, mask, max(least, curve.degree), step, _DOUBTFUL_PRIMES if in_doubt else None):
            try:
                for e in self._entries:
                    reduction.polynomial(e, self.var)
                if is_separable(self.marked(reduction), self.size):
                    yield reduction
            except ZeroDivisionError:
                continue
        raise ZeroDivisorError

    def marked(self, reduction: Reduction) -> ModularPoly:
        return prod((reduction.polynomial(e, self.var) for e in self._marked), start=reduction.x**0)
