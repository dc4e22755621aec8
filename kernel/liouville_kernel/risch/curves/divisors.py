"""The points of a form with simple poles, sorted by their residues, as ideals (Trager, chapter 5).

All ideals are in the chart t = 1/(x - centre), where every pole is finite. There the functions w/(x - centre)**shift
are an integral basis with the same shifts. The variable of x stands for t too.
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split
from liouville_kernel.algebra.univariate import Modulus, from_coefficients, monic, reverse
from liouville_kernel.risch.curves.constants import minimal_relation
from liouville_kernel.risch.curves.fibres import Fibre, Finite
from liouville_kernel.risch.curves.function_field import Vector, combination, times
from liouville_kernel.risch.curves.integral_basis import IntegralBasis


class Support(NamedTuple):
    """A fibre, with its polynomial and the coordinates of two functions modulo that in the chart."""

    parameter: Element  # of the fibre, in x
    modulus: Modulus
    function: Vector  # its value at a point is the residue there, over the ramification index
    vanishing: Vector  # likely to vanish simply at each branch point; zero elsewhere


class Piece(NamedTuple):
    """The points of a support where its function is a root of `values`, each as often as the fibre holds it."""

    support: int
    values: Element


class Chart:
    def __init__(self, basis: IntegralBasis, residues: dict[Fibre, Vector]) -> None:
        curve = basis.curve
        self.basis, self.ring, self.var, self.t = basis, curve.ring, curve.var, curve.x.element
        finite = [fibre.parameter for fibre in residues if isinstance(fibre, Finite)]
        numbers = (self.ring.number(sign * k) for k in count() for sign in (1, -1))
        self.centre = next(c for c in numbers if all(substitute(p, self.var, c) for p in finite))
        shifts, functions = basis.shifts, basis.functions
        self.one = self._moved(basis.coordinates(self.ring.one), 0)
        self.table = [  # for each basis function, the matrix of the product with it
            [self._moved(basis.coordinates(v * w), j + k) for w, k in zip(functions, shifts, strict=True)]
            for v, j in zip(functions, shifts, strict=True)
        ]
        self.supports = [self._support(fibre, row) for fibre, row in residues.items()]
        self.pieces = [Piece(k, q) for k, support in enumerate(self.supports) for q in self._values(support)]

    def _homogeneous(self, c: Element, height: int) -> Element:
        """t**height * c(centre + 1/t)."""
        return c and reverse(substitute(c, self.var, self.t + self.centre), self.var, height)

    def _moved(self, row: Vector, height: int) -> Vector:
        """The coordinates of t**height times a function."""
        return [self._homogeneous(c, height - shift) for c, shift in zip(row, self.basis.shifts, strict=True)]

    def _support(self, fibre: Fibre, row: Vector) -> Support:
        basis, var = self.basis, self.var
        vanishing = times([self.ring.number(1 + k * k) for k in range(len(row))], basis.action(fibre))
        if not isinstance(fibre, Finite):
            return Support(fibre.parameter, Modulus(self.t, var), row, vanishing)
        modulus = Modulus(monic(self._homogeneous(fibre.parameter, fibre.size), var), var)
        height = fibre.size + max(basis.shifts)
        unit = modulus.power(modulus.invert(self.t), height) if any(row) else self.ring.one
        function = [modulus.reduce(modulus.reduce(c) * unit) for c in self._moved(row, height)]
        return Support(fibre.parameter, modulus, function, self._moved(vanishing, height))

    def _values(self, support: Support) -> list[Element]:
        """The irreducible polynomials of the residues. The function is semisimple, so none is repeated."""
        if not any(support.function):
            return [self.t]
        ring, modulus, powers = self.ring, support.modulus, [self.one]
        matrix = [[modulus.reduce(c) for c in times(support.function, product)] for product in self.table]
        spread = [self.t ** (k * modulus.degree) for k in range(len(matrix))]

        def power(k: int) -> Element:
            while len(powers) <= k:
                powers.append([modulus.reduce(c) for c in times(powers[-1], matrix)])
            return combination(powers[k], spread)

        minimal = from_coefficients(ring, dict(enumerate(minimal_relation(ring, power))), self.var)
        return split(minimal.numerator(), self.var, self.basis.curve.constants)

    def function(self, row: Vector, height: int) -> Element:
        """A multiple of the function with these coordinates in the chart that has poles at infinity only."""
        ring, var, basis = row[0].ring, self.var, self.basis
        back = ring.adopt(self.t - self.centre)
        parts = [
            substitute(reverse(c, var, height - k), var, back) if c else c
            for c, k in zip(row, basis.shifts, strict=True)
        ]
        return combination(parts, [ring.adopt(w) for w in basis.functions])
