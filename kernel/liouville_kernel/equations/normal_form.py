"""y'' + p*y' + q*y = 0 over K(x), its normal form z'' = r*z, and the singular points of that."""

from __future__ import annotations

from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.equations.places import Place, at_infinity, places_below, rational_root
from liouville_kernel.fields.field import Field


class Singularity:
    """A place, or infinity if that is None. r has a pole of this `order` in a local coordinate.

    `lead` is the first coefficient of r in powers of the place's polynomial, or of x. Where the order is at most 2,
    the exponents are (1 ± difference)/2; `square` is the square of that difference, which is kept if it is rational.
    """

    def __init__(self, place: Place | None, order: int, lead: Element) -> None:
        self.place, self.order, self.lead = place, order, lead
        self.degree = 1 if place is None else place.degree
        self.is_regular = order <= 2
        self.square = lead.ring.one
        if order == 2:
            self.square = (lead if place is None else place.ratio(lead, place.slope**2)) * 4 + 1
        self.difference: Rational | None = rational_root(self.square) if self.is_regular else None

    @property
    def whole_difference(self) -> int | None:
        difference = self.difference
        return difference.p if difference is not None and difference.q == 1 else None


class Equation:
    """y = z*exp(-integral of p/2) gives the normal form. `over` are the algebraic constants of r, and `roots`."""

    def __init__(self, field: Field, p: Element, q: Element, roots: int = 0) -> None:
        self.field, self.ring, self.var, self.p, self.q = field, field.ring, field.x.var, p, q
        self.r = p * p / 4 + field.derivative(p) / 2 - q
        self.over = algebraic_closure_of(field.ring, self.r.mask | roots) & ~field.ring.reducible
        self.points = singularities(self.r, self.var, self.over)  # infinity first, singular or not
        self.finite = self.points[1:]

    @property
    def has_rational_exponents(self) -> bool:
        """Whether all singular points are regular with rational exponents, as those of algebraic functions are."""
        return all(point.difference is not None for point in self.points)

    def defect(self, rate: Element) -> Element:
        """The left side at y, over y, where y'/y = rate."""
        return self.field.derivative(rate) + rate * (rate + self.p) + self.q


def singularities(r: Element, var: int, over: int) -> list[Singularity]:
    if not r:
        return [Singularity(None, 0, r)]
    power, lead = at_infinity(r, var)
    found = [Singularity(None, max(0, power + 4), lead)]
    for place in sorted(places_below(r, var, over), key=lambda place: place.degree):
        valuation, lead = place.leading(r)
        if valuation < 0:
            found.append(Singularity(place, -valuation, lead))
    return found
