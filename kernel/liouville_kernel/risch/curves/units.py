"""Functions whose zeros lie at the poles of a form: a short search, and then the decision (Trager, chapter 6).

A divisor is a list of the multiplicities of the pieces. Whole fibres count for nothing, since they are zeros of
polynomials in x.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice
from math import gcd, inf, lcm
from typing import Final, NamedTuple, TypeAlias

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.modular import LARGE, mask_of
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split
from liouville_kernel.algebra.univariate import Modulus, degree, from_coefficients, monic
from liouville_kernel.risch.curves.constants import Conjugates, Extension
from liouville_kernel.risch.curves.divisors import Chart, Piece
from liouville_kernel.risch.curves.ideals import ExactIdeals, Ideal, ModularIdeals
from liouville_kernel.risch.curves.primes import Model

_SEARCH_WORK: Final = 6000  # divisors tried, times the square of the degree of the curve
_CHEAP_NORM: Final = 36  # the degree of a polynomial to be factored
_WALKS: Final = 3  # primes at which an order is sought; the least order ends all

Divisor: TypeAlias = list[int]


class Points(NamedTuple):
    """The part of a fibre where the residue, over the ramification index, is `residue`; and how often it is taken."""

    parameter: Element  # a polynomial in x, or 1/x
    residue: Element
    multiplicity: int


class InfiniteOrder(NamedTuple):
    """`order` times the divisor is principal modulo the first prime; but not modulo the second, or else not at all."""

    divisor: tuple[Points, ...]
    order: int
    primes: tuple[int, ...]


class Units:
    """Over one field of constants."""

    def __init__(self, model: Model, chart: Chart, extension: Extension, pieces: list[Piece]) -> None:
        self.model, self.chart, self.extension, self.pieces = model, chart, extension, pieces
        fibres = [[int(piece.support == k) for piece in pieces] for k in range(len(chart.supports))]
        self._known = [self._vector(fibre) for fibre in fibres]  # principal divisors, as polynomials

    def curved(self) -> list[Element]:
        """The polynomials of the residues that the constants do not hold."""
        found = {piece.values.key(): piece.values for piece in self.pieces if degree(piece.values, self.chart.var) > 1}
        return sorted(found.values(), key=lambda q: degree(q, self.chart.var))

    def with_residue(self, q: Element, most: float = _CHEAP_NORM) -> tuple[Units, Element]:
        """Over the field of one root of q, with its linear polynomial. Pieces split if their norms are so small."""
        extension, root = self.extension.with_root(q)
        ring, var = extension.ring, self.chart.var
        linear, over = ring.variable(var) - root, self.chart.basis.curve.constants | extension.new

        def factors(p: Element) -> list[Element]:
            if p == q:
                return [linear, *factors(Modulus(linear, var).quotient(p))]
            return split(p.numerator(), var, over) if degree(p, var) * degree(q, var) <= most else [p]

        known = {p.key(): factors(ring.adopt(p)) for p in self.curved()}
        pieces = [Piece(k, p) for k, values in self.pieces for p in known.get(values.key(), [ring.adopt(values)])]
        return Units(self.model, self.chart, extension, pieces), linear

    def with_all_residues(self) -> Units:
        units = self
        while curved := units.curved():
            units = units.with_residue(curved[0], inf)[0]
        return units

    def _reductions(self, least: int) -> Iterator[ModularIdeals]:
        entries = [
            c
            for support in self.chart.supports
            for c in (*support.function, *support.vanishing, support.modulus.divisor)
        ]
        mask = mask_of([*entries, *(piece.values for piece in self.pieces)]) | self.extension.new
        for reduction in self.model.good_reductions(self.extension.ring, mask, least):
            try:
                yield ModularIdeals(self.chart, self.pieces, reduction)
            except ZeroDivisionError:
                continue

    def _vector(self, divisor: Sequence[int | Rational]) -> Element:
        ring = self.chart.ring
        return from_coefficients(ring, {k: ring.number(m) for k, m in enumerate(divisor) if m}, self.chart.var)

    def _is_new(self, divisor: Sequence[int | Rational]) -> bool:
        return rational_combination(self._vector(divisor), self._known) is None

    def _function(self, steps: list[int], divisor: Sequence[int | Rational], zeros: int) -> Conjugates | None:
        """The generator of a product of pieces, if it has one. With so many zeros, it is a multiple of the divisor."""
        ideals = ExactIdeals(self.chart, self.pieces, self.extension.ring)
        ideal = ideals.times(ideals.whole, steps)
        if (row := ideal.generator) is None or ideal.degree != zeros:
            return None
        self._known.append(self._vector(divisor))
        return self.extension.conjugates(self.chart.function(row, min(ideal.heights)))

    def short(self, through: Element | None = None) -> Iterator[Conjugates]:
        """Independent functions with few zeros, of which some have a root of `through` as their residue."""
        ideals = next(self._reductions(LARGE))
        indices = [self._ramification(ideals, k) for k in range(len(self.pieces))]
        groups: dict[object, list[int]] = {}  # the points of each nonzero residue stay together
        for k, (piece, index) in enumerate(zip(self.pieces, indices, strict=True)):
            if index > 1 or sum(other.support == piece.support for other in self.pieces) > 1:
                var, t = self.chart.var, piece.values.ring.variable(self.chart.var)
                name = k if piece.values == t else monic(substitute(piece.values, var, t / index), var).key()
                groups.setdefault(name, []).append(~k if index > 1 else k)
        atoms = list(groups.values())
        start = next((atom for atom in atoms if any(self.pieces[max(k, ~k)].values is through for k in atom)), [])
        for steps, zeros in _principal(ideals, atoms, start, _SEARCH_WORK // len(ideals.shifts) ** 2):
            divisor = [rational(steps.count(k) + steps.count(~k), index) for k, index in enumerate(indices)]
            if self._is_new(divisor) and (found := self._function(steps, divisor, zeros)):
                yield found

    def _ramification(self, ideals: ModularIdeals, k: int) -> int:
        """The index that all points of a piece share, or 1."""
        if not any(self.chart.supports[self.pieces[k].support].vanishing):
            return 1
        index = ideals.degrees[k] // ideals.times(ideals.whole, [~k]).degree
        return index if ideals.are_equal(*(ideals.times(ideals.whole, steps) for steps in ([k], [~k] * index))) else 1

    def decisive(self) -> Iterator[Conjugates | InfiniteOrder]:
        """With all residues among the constants: for each element of a basis of their span over Q, its function.

        The coordinates of the residues on that element are a divisor, and an elementary form makes each one torsion.
        """
        for divisor in self._residue_divisors():
            if self._is_new(divisor):
                yield self._multiple(divisor)

    def _residue_divisors(self) -> Iterator[Divisor]:
        basis: list[Element] = []
        rows: list[dict[int, Rational]] = []
        for piece in self.pieces:
            residue = self._residue(piece)
            if (row := rational_combination(residue, basis)) is None:
                row = {len(basis): rational(1)}
                basis.append(residue)
            rows.append(row)
        for j in range(len(basis)):
            shares = [row.get(j, rational(0)) for row in rows]
            pairs = list(zip(self.pieces, shares, strict=True))
            shares = [own - min(s for other, s in pairs if other.support == piece.support) for piece, own in pairs]
            if any(shares):
                unit = rational(lcm(*[s.q for s in shares]), gcd(*[s.p for s in shares]))
                yield [int(s * unit) for s in shares]

    def _multiple(self, divisor: Divisor) -> Conjugates | InfiniteOrder:
        """Reduction at an odd good prime keeps the order of a torsion divisor, and makes every divisor torsion."""
        images = list(islice(self._reductions(2), _WALKS))
        walks = [ideals.whole for ideals in images]
        steps = [k for k, multiplicity in enumerate(divisor) for _ in range(multiplicity)]
        order, primes = 0, {}
        while True not in primes:
            order, walks = order + 1, [ideals.times(ideal, steps) for ideals, ideal in zip(images, walks, strict=True)]
            primes = {bool(ideal.generator): at.reduction.prime for at, ideal in zip(images, walks, strict=True)}
        if False not in primes and (found := self._function(steps * order, divisor, walks[0].degree)):
            return found
        points = [
            Points(self.chart.supports[piece.support].parameter, self._residue(piece), multiplicity)
            for piece, multiplicity in zip(self.pieces, divisor, strict=True)
            if multiplicity
        ]
        return InfiniteOrder(tuple(points), order, tuple(primes[key] for key in (True, False) if key in primes))

    def _residue(self, piece: Piece) -> Element:
        return self.extension.ring.variable(self.chart.var) - piece.values


def _principal(
    ideals: ModularIdeals, atoms: list[list[int]], start: list[int], most: int
) -> Iterator[tuple[list[int], int]]:
    """The principal ones among so many sums of `start` and of atoms, with their degrees. None holds another."""
    sizes = [ideals.times(ideals.whole, atom).degree for atom in atoms]
    found: list[tuple[int, ...]] = []
    waiting: list[tuple[int, tuple[int, ...], int, Ideal, list[int]]] = [(0, (0,) * len(atoms), 0, ideals.whole, start)]
    while waiting and most:
        _, counts, last, ideal, step = heappop(waiting)
        if any(all(map(int.__ge__, counts, known)) for known in found):
            continue
        ideal, most = ideals.times(ideal, step), most - 1
        if ideal.degree and ideal.generator:
            found.append(counts)
            yield start + [k for atom, times in zip(atoms, counts, strict=True) for k in atom * times], ideal.degree
            continue
        for j in range(last, len(atoms)):
            more = (*counts[:j], counts[j] + 1, *counts[j + 1 :])
            heappush(waiting, ((ideal.degree + sizes[j]) * (2 + max(more)), more, j, ideal, atoms[j]))
