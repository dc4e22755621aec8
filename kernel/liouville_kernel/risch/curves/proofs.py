"""The proofs that a reduced form on a curve is no sum of logarithms, each with its witness."""

from __future__ import annotations

from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Note
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.outcome import Obstruction
from liouville_kernel.integrals.theorems import CURVE_CARTIER, CURVE_POLES, CURVE_TORSION, CURVE_UNITS
from liouville_kernel.risch.curves.function_field import Root
from liouville_kernel.risch.curves.integral_basis import IntegralBasis
from liouville_kernel.risch.curves.units import InfiniteOrder, Points

_REDUCED = "after Hermite reduction in an integral basis, {} "


class Witness(NamedTuple):
    curve: list[Root]
    basis: list[Element]  # integral, and normal at infinity
    form: Element
    primes: tuple[int, ...] = ()
    divisor: tuple[Points, ...] = ()
    order: int = 0  # of the divisor, modulo the first prime


class Proofs:
    def __init__(self, basis: IntegralBasis, form: Element) -> None:
        self._field, self._witness = basis.curve.field, Witness(basis.curve.roots, basis.functions, form)

    def _obstruction(self, criterion: Criterion, why: str, witness: Witness) -> Obstruction:
        formulas = witness.form, *filter(None, [witness.order]), *witness.primes
        note = Note("torsion" if witness.order else "algebraic", why, formulas)
        return Obstruction.of(self._field, criterion, note, witness)

    def by_poles(self, excess: int) -> Obstruction:
        why = "keeps a multiple pole at infinity, which no logarithm has" if excess else "is not zero but has no pole"
        return self._obstruction(CURVE_POLES, _REDUCED + why, self._witness)

    def by_cartier(self, prime: int) -> Obstruction:
        why = (
            "is no sum of logarithms: "
            "modulo the good prime {}, the Cartier operator does not fix it as it fixes every D(v)/v"
        )
        return self._obstruction(CURVE_CARTIER, _REDUCED + why, self._witness._replace(primes=(prime,)))

    def by_order(self, found: InfiniteOrder) -> Obstruction:
        why = "the residues of {} make a divisor that is not torsion: its order is {} modulo the good prime {}, but "
        why += "not modulo the good prime {}" if len(found.primes) > 1 else "that multiple is not principal"
        return self._obstruction(CURVE_TORSION, why, self._witness._replace(**found._asdict()))

    def by_units(self) -> Obstruction:
        why = "the logarithms that the residues of {} call for leave a form that is not zero but has no pole"
        return self._obstruction(CURVE_UNITS, why, self._witness)
