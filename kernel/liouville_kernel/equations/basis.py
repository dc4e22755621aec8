"""A basis of solutions, and the exact check of each of its forms."""

from __future__ import annotations

from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.normal_form import Equation
from liouville_kernel.expressions.tree import Expr


class ExactCheckError(Exception):
    """What was found does not solve the equation."""


class Basis:
    """`wronskian` is y1*y2' - y2*y1', where a short form is known.

    It is a basis where the elements `nonzero` are not zero, and the constants `fractional` are no integers.
    """

    def __init__(
        self,
        solutions: list[Expr],
        wronskian: Expr | None = None,
        nonzero: list[Element] | None = None,
        fractional: list[Element] | None = None,
    ) -> None:
        self.solutions, self.wronskian = solutions, wronskian
        self.nonzero, self.fractional = nonzero or [], fractional or []

    def shorter_first(self) -> Basis:
        first, second = self.solutions
        if first.size <= second.size:
            return self
        return Basis([second, first], self.wronskian and -self.wronskian, self.nonzero, self.fractional)


def check_exponential(equation: Equation, polynomial: Element, rate: Element) -> None:
    """Substitute y = polynomial * exp(integral of rate)."""
    derivative = equation.field.derivative
    slope = derivative(polynomial)
    if derivative(slope) + (rate * 2 + equation.p) * slope + equation.defect(rate) * polynomial:
        raise ExactCheckError


def gauge(equation: Equation, square: Element, first: Element, zeroth: Element) -> Element:
    """A'/A, for which y = A*F(t) solves the equation whenever F'' + P*F' + Q*F = 0.

    `square` is t'**2, `first` is P*t' and `zeroth` is Q. Substitution leaves a multiple of F' and one of F. The result
    makes the first zero, and the second is checked.
    """
    rate = (first - equation.field.log_derivative(square) / 2 - equation.p) / 2
    if equation.defect(rate) != zeroth * square:
        raise ExactCheckError
    return rate


def weight_of(rates: list[Element]) -> int:
    """About how long the exponential factors with these logarithmic derivatives are. The shortest counts most."""
    weights = [len(rate.num) + sum([p.leaves for p in rate.den]) for rate in rates]
    return min(weights) + sum(weights)
