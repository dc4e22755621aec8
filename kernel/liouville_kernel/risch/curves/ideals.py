"""The ideal of an effective divisor, as a reduced basis over the polynomials (Mulders and Storjohann).

The height of a row is the order of its pole at t = infinity. A divisor of degree n*h, on a curve of degree n, is
equivalent to h fibres exactly if its ideal has a row of height h. The same code runs exactly and modulo a prime.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from liouville_kernel.algebra.modular import Reduction
from liouville_kernel.algebra.ring import Ring
from liouville_kernel.algebra.univariate import Modulus, degree, dense_coefficients, leading_coefficient
from liouville_kernel.risch.curves.divisors import Chart, Piece

Polynomial: TypeAlias = Any  # an `Element` or a `ModularPoly`
Row: TypeAlias = list[Polynomial]


class Ideal(NamedTuple):
    rows: list[Row]
    heights: list[int]
    degree: int

    @property
    def generator(self) -> Row | None:
        """A function that has these zeros and no others, and whose poles are whole fibres."""
        height = min(self.heights)
        return self.rows[self.heights.index(height)] if height * len(self.rows) == self.degree else None


class Ideals:
    """Products of pieces, which are named by their indices. Subclasses give the arithmetic.

    The index ~k names the points of piece k, each taken once.
    """

    def __init__(self, chart: Chart, pieces: Sequence[Piece]) -> None:
        self.chart, self.pieces, self.shifts = chart, pieces, chart.basis.shifts
        self._zero, one, size = self.of(chart.ring.zero), self.of(chart.ring.one), len(self.shifts)
        self.whole = Ideal([[one if i == j else self._zero for j in range(size)] for i in range(size)], self.shifts, 0)
        self._one = [self.of(c) for c in chart.one]
        self._table = [[[self.of(c) for c in row] for row in product] for product in chart.table]
        self._generators: dict[int, tuple[Polynomial, list[Row]]] = {}

    def of(self, e: Any) -> Polynomial:
        raise NotImplementedError

    def degree(self, a: Polynomial) -> int:
        raise NotImplementedError

    def divide(self, a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
        raise NotImplementedError

    def scaled(self, row: Row, pivot: int) -> Row:
        return row

    def tidied(self, rows: dict[int, Row]) -> list[Row]:
        """The rows of a reduced basis, which are given by their pivots."""
        return list(rows.values())

    def times(self, ideal: Ideal, pieces: Iterable[int]) -> Ideal:
        for piece in pieces:
            modulus, matrix = self._generators_of(piece)
            ideal = self._reduced(
                [[c * modulus for c in row] for row in ideal.rows] + self._product(ideal.rows, matrix)
            )
        return ideal

    def are_equal(self, first: Ideal, second: Ideal) -> bool:
        return first.degree == second.degree == self._reduced(first.rows + second.rows).degree

    def _generators_of(self, piece: int) -> tuple[Polynomial, list[Row]]:
        """The fibre's polynomial, and the product with a function that vanishes on the piece alone."""
        if piece not in self._generators:
            index, values = self.pieces[max(piece, ~piece)]
            support = self.chart.supports[index]
            modulus, row = self.of(support.modulus.divisor), self._one
            matrix = self._matrix([self.of(c) for c in support.function])
            for c in map(self.of, dense_coefficients(values, self.chart.var)[-2::-1]):
                (row,) = self._product([row], matrix)
                row = [self.divide(e, modulus)[1] + c * unit for e, unit in zip(row, self._one, strict=True)]
            if piece < 0:
                row = [e + self.of(c) for e, c in zip(row, support.vanishing, strict=True)]
            self._generators[piece] = modulus, self._matrix(row)
        return self._generators[piece]

    def _matrix(self, function: Row) -> list[Row]:
        return [self._product([function], product)[0] for product in self._table]

    def _product(self, rows: list[Row], matrix: list[Row]) -> list[Row]:
        columns = list(zip(*matrix, strict=True))
        return [
            [sum((a * b for a, b in zip(row, column, strict=True) if a and b), self._zero) for column in columns]
            for row in rows
        ]

    def _lead(self, row: Row) -> tuple[int, int] | None:
        """The height, and the last column that reaches it."""
        return max(((self.degree(c) + self.shifts[j], j) for j, c in enumerate(row) if c), default=None)

    def _lowered(self, row: Row, other: Row, column: int) -> Row:
        quotient = self.divide(row[column], other[column])[0]
        return [a - quotient * b if b else a for a, b in zip(row, other, strict=True)]

    def _reduced(self, generators: list[Row]) -> Ideal:
        pivots: dict[int, tuple[int, Row]] = {}
        for row in generators:
            while lead := self._lead(row):
                height, j = lead
                if j not in pivots:
                    pivots[j] = height, self.scaled(row, j)
                    break
                if height < pivots[j][0]:
                    pivots[j], row = (height, self.scaled(row, j)), pivots[j][1]
                row = self._lowered(row, pivots[j][1], j)
        heights = [height for height, _ in pivots.values()]
        return Ideal(self.tidied({j: row for j, (_, row) in pivots.items()}), heights, sum(heights) - sum(self.shifts))


class ExactIdeals(Ideals):
    def __init__(self, chart: Chart, pieces: Sequence[Piece], ring: Ring) -> None:
        self._ring = ring
        super().__init__(chart, pieces)

    def of(self, e: Any) -> Polynomial:
        return self._ring.adopt(e)

    def degree(self, a: Polynomial) -> int:
        return degree(a, self.chart.var)

    def divide(self, a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
        var = self.chart.var
        return Modulus(b, var).divide(a) if b.has(var) else (a / b, self._zero)

    def scaled(self, row: Row, pivot: int) -> Row:
        unit = leading_coefficient(row[pivot], self.chart.var).inverse()
        return [c * unit for c in row]

    def tidied(self, rows: dict[int, Row]) -> list[Row]:
        """In Popov's form, which depends on the ideal alone, so that its coefficients do not swell."""
        for i in rows:
            while high := [j for j in rows if j != i and self.degree(rows[i][j]) >= self.degree(rows[j][j])]:
                j = max(high, key=lambda j: (self.degree(rows[i][j]) + self.shifts[j], j))
                rows[i] = self._lowered(rows[i], rows[j], j)
        return list(rows.values())


class ModularIdeals(Ideals):
    """Raises ZeroDivisionError if the prime is bad for the pieces."""

    def __init__(self, chart: Chart, pieces: Sequence[Piece], reduction: Reduction) -> None:
        self.reduction = reduction
        super().__init__(chart, pieces)
        self.degrees = [self.times(self.whole, [k]).degree for k in range(len(pieces))]
        # A piece can only grow modulo a prime, so none has if they still add up to their fibres.
        for k, support in enumerate(chart.supports):
            total = sum(size for size, piece in zip(self.degrees, pieces, strict=True) if piece.support == k)
            if total != support.modulus.degree * len(self.shifts):
                raise ZeroDivisionError

    def of(self, e: Any) -> Polynomial:
        return self.reduction.polynomial(e, self.chart.var)

    def degree(self, a: Polynomial) -> int:
        return a.degree()  # type: ignore[no-any-return]

    def divide(self, a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
        return divmod(a, b)  # type: ignore[no-any-return]
