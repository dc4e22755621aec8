"""Values of x, with the local arithmetic that the finite ones and infinity share."""

from __future__ import annotations

from typing import TypeAlias

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import split_irreducible
from liouville_kernel.algebra.univariate import Modulus, degree, formal_derivative, leading_coefficient, poles_in
from liouville_kernel.risch.curves.function_field import FunctionField, growth


class Finite:
    """The zeros of `parameter`, an irreducible factor of `norm` over the algebraic constants."""

    def __init__(self, parameter: Element, norm: Irreducible, var: int) -> None:
        self.parameter, self.norm, self.var = parameter, norm, var
        self.modulus = Modulus(parameter, var)
        self.size = self.modulus.degree
        self.reduce, self.invert = self.modulus.reduce, self.modulus.invert
        self.scale = parameter  # scale*d/dx is slope*t*d/dt, for t = parameter
        self.slope = formal_derivative(parameter, var)
        self._cofactor = self.modulus.quotient(parameter.ring.irreducible(norm))

    def pole_order(self, e: Element) -> int:
        order, top = e.den.get(self.norm, 0), e.numerator()
        while order and self.size < self.norm.degree and not (division := self.modulus.divide(top))[1]:
            order, top = order - 1, division[0]
        return order

    def value(self, e: Element, order: int = 0) -> Element:
        """e * parameter**order modulo the parameter, where that has no pole."""
        ring, own = e.ring, e.den.get(self.norm, 0)
        if own < order or not e:
            return ring.zero
        e = e * ring.product({self.norm: own})
        if own > order:
            below = ring.product(poles_in(e, self.var))
            e = Modulus(self.parameter ** (own - order), self.var).quotient(e * below) / below
        value = self.modulus.image(e)
        return self.reduce(value * self.modulus.power(self.invert(self._cofactor), own)) if own else value


class Infinity:
    size = 1

    def __init__(self, x: Element, var: int) -> None:
        self.parameter, self.scale, self.slope, self.var = x.inverse(), x, -x.ring.one, var

    def reduce(self, e: Element) -> Element:
        return e

    def invert(self, e: Element) -> Element:
        return e.inverse()

    def pole_order(self, e: Element) -> int:
        return max(0, growth(e, self.var)) if e else 0

    def value(self, e: Element, order: int = 0) -> Element:
        if not e or growth(e, self.var) < order:
            return e.ring.zero
        return leading_coefficient(e.numerator(), self.var) / leading_coefficient(e.denominator(), self.var)


Fibre: TypeAlias = Finite | Infinity


def fibres_of(curve: FunctionField, norm: Irreducible) -> list[Finite]:
    factors = split_irreducible(curve.ring, norm, curve.constants)
    return [Finite(factor, norm, curve.var) for factor in factors if degree(factor, curve.var)]
