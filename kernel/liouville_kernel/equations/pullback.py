"""The normal form under a change of the variable."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.normal_form import Equation


def potential_in(equation: Equation, slope: Element) -> Element:
    """R with Z'' = R*Z in a variable t with t' = slope, where z = Z/sqrt(t'). It is (r + Schwarzian/2)/t'**2."""
    field = equation.field
    rate = field.log_derivative(slope)
    return (equation.r + field.derivative(rate) / 2 - rate * rate / 4) / (slope * slope)
