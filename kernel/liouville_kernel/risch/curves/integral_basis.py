"""An integral basis that is normal at infinity, found with the derivation alone.

For a local parameter t of the x-line, t*d/dt maps the integral functions to themselves. Modulo t it acts diagonally,
and its eigenvalues are the exponents k/e of the Puiseux series, which lie in [0, 1). No smaller lattice of integral
functions has both properties, and each failure of one names a new integral function.
"""

from __future__ import annotations

from collections.abc import Iterable

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree
from liouville_kernel.risch.curves.fibres import Fibre, Finite, Infinity, fibres_of
from liouville_kernel.risch.curves.function_field import FunctionField, Matrix, Vector, combination, times


class IntegralBasis:
    """`functions` are a basis over the polynomials in x; each over x**shifts[i], they are one at infinity too."""

    def __init__(self, curve: FunctionField) -> None:
        ring, size = curve.ring, curve.degree
        self.curve, self.functions = curve, list(curve.monomials)
        self.shifts = [-(-bound).floor() for bound in curve.growths()]
        self.inverse = [[ring.number(int(i == j)) for j in range(size)] for i in range(size)]  # the monomials in it
        self.exponents = [rational(k, size) for k in range(size)]  # in a tower of radicals, e divides the degree
        self.infinity = Infinity(curve.x.element, curve.var)
        self.branches = curve.branch_polynomials()
        self._fibres: dict[Irreducible, list[Finite]] = {}
        self._actions: dict[Fibre, Matrix] = {}
        self._derivatives = [curve.coordinates(curve.field.derivative(w)) for w in self.functions]
        for fibre in self.fibres(self.branches):
            while row := self._new_function(fibre):
                self._enlarge(fibre, row)

    def fibres(self, norms: Iterable[Irreducible]) -> list[Fibre]:
        """Those over the zeros of the polynomials, and then infinity."""
        found: list[Fibre] = []
        for norm in norms:
            if norm not in self._fibres:
                self._fibres[norm] = fibres_of(self.curve, norm)
            found += self._fibres[norm]
        return [*found, self.infinity]

    @property
    def is_connected(self) -> bool:
        """Whether the only functions without a pole are the constants of the integrand."""
        return sum(shift <= 0 for shift in self.shifts) == 1

    @property
    def genus(self) -> int:
        return 1 + sum(shift - 1 for shift in self.shifts)

    def coordinates(self, e: Element) -> Vector:
        return times(self.curve.coordinates(e), self.inverse)

    def local_functions(self, fibre: Fibre) -> Vector:
        if isinstance(fibre, Finite):
            return self.functions
        return [w * fibre.parameter**shift for w, shift in zip(self.functions, self.shifts, strict=True)]

    def localised(self, fibre: Fibre, row: Vector) -> Vector:
        """Coordinates in the `local_functions`."""
        if isinstance(fibre, Finite):
            return row
        return [c * fibre.scale**shift for c, shift in zip(row, self.shifts, strict=True)]

    def action(self, fibre: Fibre) -> Matrix:
        """Of t*d/dt, modulo t."""
        if fibre not in self._actions:
            self._actions[fibre] = self._action(fibre, self._scaled_derivatives(fibre))
        return self._actions[fibre]

    def shifted_action(self, fibre: Fibre, row: Vector, exponent: Rational) -> Vector:
        """The image of a row under t*d/dt - exponent."""
        return _apply(fibre, self.action(fibre), row, exponent)

    def _scaled_derivatives(self, fibre: Fibre) -> Matrix:
        rows = [[c * fibre.scale for c in self.localised(fibre, row)] for row in self._derivatives]
        if isinstance(fibre, Infinity):
            for i, shift in enumerate(self.shifts):
                rows[i] = [c * fibre.parameter**shift for c in rows[i]]
                rows[i][i] = rows[i][i] - shift
        return rows

    def _action(self, fibre: Fibre, rows: Matrix) -> Matrix:
        values = [[fibre.value(c) for c in row] for row in rows]
        if not any(map(any, values)):
            return values
        unit = fibre.invert(fibre.slope)
        return [[fibre.reduce(c * unit) for c in row] for row in values]

    def _new_function(self, fibre: Fibre) -> Vector | None:
        """The nonzero coordinates, modulo t, of a function that is integral when it is divided by t."""
        rows = self._scaled_derivatives(fibre)
        for row in rows:
            if order := max(map(fibre.pole_order, row)):
                return [fibre.value(c, order) for c in row]
        action = self._action(fibre, rows)
        diagonal = [row[i] for i, row in enumerate(action)]
        for row in action:
            # The order is free, and the diagonal likely holds the exponents that end the work early.
            likely = {c.value for c, used in zip(diagonal, row, strict=True) if used and c.is_number}
            for exponent in sorted(self.exponents[1:], key=lambda exponent: exponent not in likely):
                if not any(row):
                    break
                row = _apply(fibre, action, row, exponent)
            if any(row):
                return row
        return None

    def _enlarge(self, fibre: Fibre, row: Vector) -> None:
        curve, shifts = self.curve, self.shifts
        used = [i for i, c in enumerate(row) if c]
        if isinstance(fibre, Finite):
            j = min(used, key=lambda i: (degree(row[i], curve.var), -i))
            unit = fibre.invert(row[j])
            row = [fibre.reduce(c * unit) for c in row]
            shifts[j] = max(degree(row[i], curve.var) + shifts[i] for i in used) - fibre.size
            weights = [c / fibre.parameter for c in row]
        else:
            j = max(used, key=lambda i: (shifts[i], i))
            weights = [c and c / row[j] * fibre.scale ** (shifts[j] - shifts[i]) for i, c in enumerate(row)]
            shifts[j] -= 1
        self.functions[j] = combination(weights, self.functions)
        unit = fibre.parameter if isinstance(fibre, Finite) else curve.ring.one
        for known in (*self.inverse, *self._derivatives):
            if share := known[j] * unit:
                known[:] = [share if i == j else c - share * weights[i] for i, c in enumerate(known)]
        self._derivatives[j] = self.coordinates(curve.field.derivative(self.functions[j]))


def _apply(fibre: Fibre, action: Matrix, row: Vector, exponent: Rational) -> Vector:
    images = zip(times(row, action), row, strict=True)
    return [fibre.reduce(image) - c * exponent if image or c else c for image, c in images]
