"""Hermite reduction in an integral basis (Trager, chapter 4), at the finite poles and then at infinity.

A form has at most simple poles over t = 0 exactly if it is an integral function times dt/t. A pole of a higher order
is removed by one function only, since no exponent of the basis is a positive integer.
"""

from __future__ import annotations

from typing import NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import poles_in
from liouville_kernel.risch.curves.fibres import Fibre, Infinity
from liouville_kernel.risch.curves.function_field import Vector, combination
from liouville_kernel.risch.curves.integral_basis import IntegralBasis


class Reduced(NamedTuple):
    """The integrand is D(integrated) + rest."""

    integrated: Element
    rest: Element
    excess: int  # by how much the pole of the rest at infinity is not simple; no function removes that


def pole_polynomials(basis: IntegralBasis, f: Element) -> dict[Irreducible, None]:
    """With the branch polynomials."""
    return basis.branches | dict.fromkeys(poles_in(f, basis.curve.var))


def local_form(basis: IntegralBasis, fibre: Fibre, f: Element) -> Vector:
    """The coordinates of f dx over dt/t, times the slope of the fibre."""
    return [c * fibre.scale for c in basis.localised(fibre, basis.coordinates(f))]


def reduce_in_basis(basis: IntegralBasis, f: Element) -> Reduced:
    field = basis.curve.field
    integrated = field.ring.zero
    for fibre in basis.fibres(pole_polynomials(basis, f)):
        while order := max(map(fibre.pole_order, row := local_form(basis, fibre, f))):
            unit = fibre.invert(fibre.slope)
            weights = _solve(basis, fibre, [fibre.reduce(fibre.value(c, order) * unit) for c in row], order)
            if isinstance(fibre, Infinity) and any(c and k > order for c, k in zip(weights, basis.shifts, strict=True)):
                return Reduced(integrated, f, order)  # that function has a pole at x = 0
            part = combination(weights, basis.local_functions(fibre)) * fibre.parameter**-order
            integrated, f = integrated + part, f - field.derivative(part)
    return Reduced(integrated, f, 0)


def _solve(basis: IntegralBasis, fibre: Fibre, row: Vector, order: int) -> Vector:
    """The preimage under t*d/dt - order. Each step settles one eigenspace."""
    found = [c * 0 for c in row]
    for exponent in basis.exponents:
        if not any(row):
            break
        row = [c / (exponent - order) for c in row]
        found = [known + c for known, c in zip(found, row, strict=True)]
        row = [-c for c in basis.shifted_action(fibre, row, exponent)]
    return found


def residue_function(basis: IntegralBasis, fibre: Fibre, f: Element) -> Vector:
    """For a reduced f: the function modulo t whose value at each point is the residue over the ramification index."""
    row = [fibre.value(c) for c in local_form(basis, fibre, f)]
    for exponent in basis.exponents[1:]:  # this drops the part that vanishes at every point
        if any(row) and any(map(any, basis.action(fibre))):
            row = [c / -exponent for c in basis.shifted_action(fibre, row, exponent)]
    unit = fibre.invert(fibre.slope) if any(row) else fibre.slope
    return [fibre.reduce(c * unit) for c in row]
