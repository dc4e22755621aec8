"""The polar parts that a rational solution w of w' + w**2 = r can have (Kovacic, section 3)."""

from liouville_kernel.algebra.ring import Element
from liouville_kernel.equations.normal_form import Equation, Singularity
from liouville_kernel.equations.places import Place, at_infinity, square_root


class PolarPart:
    """`rate` is that part of w. The degrees of the parts at all points add up to that of the polynomial factor of z."""

    def __init__(self, rate: Element, degree: Element) -> None:
        self.rate, self.degree = rate, degree


def polar_parts(equation: Equation, point: Singularity) -> list[PolarPart]:
    """Those with coefficients in K. Where the exponents are rational, the part of higher degree is first."""
    if point.order > 2 and point.order % 2:
        return []
    if point.difference is not None:
        root: Element | None = equation.ring.number(point.difference)
    else:
        root = square_root(point.square if point.is_regular else point.lead, point.place, equation.over)
    return [] if root is None else parts_from_root(equation, point, root)


def parts_from_root(equation: Equation, point: Singularity, root: Element) -> list[PolarPart]:
    """For a square root of the point's `square`, or of its `lead` if it is irregular."""
    place = point.place
    if not point.is_regular:
        if place is None:
            return [_polynomial_part(equation, point.order // 2 - 2, lead) for lead in (root, -root)]
        return [_principal_part(equation, place, point.order // 2, lead) for lead in (root, -root)]
    if place is None:
        return [PolarPart(equation.ring.zero, (1 + way) / 2) for way in ([root, -root] if root else [root])]
    # At a simple pole, the solution of exponent 0 has a logarithm.
    ways = [-root, root] if root and point.order == 2 else [root]
    return [_finite_part(equation, place.modulus.reduce((1 + way) * place.slope / 2) / place.poly) for way in ways]


def _finite_part(equation: Equation, rate: Element) -> PolarPart:
    """The sum of the residues at conjugate points is the coefficient of 1/x at infinity."""
    if rate:
        power, lead = at_infinity(rate, equation.var)
        if power == -1:
            return PolarPart(rate, -lead)
    return PolarPart(rate, equation.ring.zero)


def _error(equation: Equation, rate: Element) -> Element:
    return equation.r - equation.field.derivative(rate) - rate * rate


def _principal_part(equation: Equation, place: Place, order: int, lead: Element) -> PolarPart:
    """Each further term c/p**k changes w' + w**2 by 2*lead*c/p**(order + k), and by lower poles."""
    rate = lead / place.poly**order
    for k in range(order - 1, 0, -1):
        error = _error(equation, rate)
        if not error:
            break
        valuation, value = place.leading(error)
        if valuation == -order - k:
            rate = rate + place.ratio(value, lead * 2) / place.poly**k
    return _finite_part(equation, rate)


def _polynomial_part(equation: Equation, power: int, lead: Element) -> PolarPart:
    x = equation.field.x.element
    rate = lead * x**power
    while error := _error(equation, rate):
        own, value = at_infinity(error, equation.var)
        if own < power:
            return PolarPart(rate, value / (lead * 2) if own == power - 1 else equation.ring.zero)
        rate = rate + value / (lead * 2) * x ** (own - power)
    return PolarPart(rate, equation.ring.zero)
