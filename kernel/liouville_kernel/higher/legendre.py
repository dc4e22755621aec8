"""A reduced form on y**2 = P(u), of degree three or four, as Legendre's integrals of the three kinds.

Every form is written relative to du/y, which is dF(phi, m) up to a factor that is constant on each interval. Those of
the third and second kinds are subtracted until a constant is left, so that the subtraction is the exact check.
"""

from __future__ import annotations

from math import gcd, lcm

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, leading_coefficient
from liouville_kernel.expressions.tree import Expr, call
from liouville_kernel.higher.amplitudes import Amplitude
from liouville_kernel.higher.points import Point, Pole
from liouville_kernel.substitutions.darboux.chart import Form, Product
from liouville_kernel.substitutions.darboux.roots import square_root, write_short
from liouville_kernel.substitutions.darboux.writing import write_product

Terms = list[tuple[Element, Expr]]  # constants, and the functions that they multiply


class Legendre:
    """For a kernel that is 1/y up to a factor that is constant on each interval."""

    def __init__(self, form: Form, radicand: Element, amplitude: Amplitude) -> None:
        self.chart, self.kernel, self.radicand, self.amplitude = form.chart, form.kernel, radicand, amplitude
        self.algebraic = form.chart.ring.zero  # times the kernel
        self._phi, self._m = amplitude.tree, write_short(form.chart, amplitude.m)
        if amplitude.rate * 2 * radicand != form.chart.field.derivative(radicand):
            raise ArithmeticError("an amplitude failed its exact check")

    def integrate(self, rest: Element, poles: list[Pole]) -> list[Expr]:
        """The rational function is a polynomial of degree below that of the radicand less one, plus these poles."""
        chart, terms, summands = self.chart, Terms(), []
        var = chart.var
        for pole in poles:
            pole.sample_root(chart, real=False)
            third, functions = self._third_kind(pole.point)
            modulus = Modulus(pole.point.linear(chart), var)
            c = pole.weight / modulus.reduce(third * modulus.divisor)
            own = [(c * share, function) for share, function in functions]
            if pole.polynomial is None:
                rest, terms = rest - c * third, terms + own
            else:
                constant = pole.weight / modulus.divisor - c * third
                summands.append(
                    pole.summed(chart, self._sum([*own, self._first_kind(constant)], Product(chart.ring.one, {})))
                )
        extra = []
        if degree(rest, var) == degree(self.radicand, var) - 2:
            second, exact = self._second_kind()
            c = leading_coefficient(rest, var) / leading_coefficient(second, var)
            rest, self.algebraic = rest - c * second, self.algebraic - c * exact
            terms.append((c, call("elliptic_e", self._phi, self._m)))
            if self.amplitude.halved:
                extra.append(self._beside_second_kind(-c))
        if degree(rest, var) == 1:
            third, functions = self._third_kind(Point.infinity(chart))
            c = leading_coefficient(rest, var) / leading_coefficient(third, var)
            rest, terms = rest - c * third, terms + [(c * share, function) for share, function in functions]
        factor = self.kernel.times(self.amplitude.pace)
        terms.insert(0, self._first_kind(rest))
        return [*extra, self._sum([*terms, *[(chart.ring.one, summand) for summand in summands]], factor)]

    def _first_kind(self, c: Element) -> tuple[Element, Expr]:
        if not c.is_constant:
            raise ArithmeticError("an elliptic integral failed its exact check")
        return c, call("elliptic_f", self._phi, self._m)

    def _second_kind(self) -> tuple[Element, Element]:
        """A polynomial, and q such that its integral is E - q*kernel; less tan(phi/2)*Delta if the angle is halved."""
        chart, (_, m, top, bottom, halved, *_) = self.chart, self.amplitude
        numerator = (bottom - top) / 2 if halved else bottom - m * top
        if not bottom.has(chart.var):
            return numerator / bottom, chart.ring.zero
        # With P = bottom*W, D(W/y) is (D(W)*bottom - W*D(bottom))/(2*bottom*y).
        modulus, derivative = Modulus(bottom, chart.var), chart.field.derivative
        cofactor = modulus.quotient(self.radicand)
        exact = (derivative(cofactor) * bottom - cofactor * derivative(bottom)) / 2
        c = modulus.reduce(numerator) / modulus.reduce(exact)
        return modulus.quotient(numerator - c * exact), c * cofactor

    def _beside_second_kind(self, c: Element) -> Expr:
        """c*tan(phi/2)*Delta times the constant factor, which is rational in the kernel."""
        chart, (_, m, top, bottom, *_) = self.chart, self.amplitude
        square = (top + bottom) ** 2 - m * top * bottom * 4
        step = top / Point.of(bottom, chart.var).at(Point.of(top, chart.var))
        whole = write_product(chart, self.kernel.scaled(c * square * step))
        return chart.setting.times([whole, 1 / write_short(chart, top + bottom)])

    def _third_kind(self, point: Point) -> tuple[Element, Terms]:
        """A Möbius function with its pole at the point, and its integral."""
        chart, (_, m, top, bottom, halved, *_) = self.chart, self.amplitude
        one = chart.ring.one
        above, below = Point.of(top, chart.var).at(point), Point.of(bottom, chart.var).at(point)
        if not halved:
            return bottom / (bottom - top * below / above), [(one, self._pi(below / above))]
        # cos(phi) is (bottom - top)/(bottom + top), and 1/(cos - b) is (b + cos)*n/(1 - n*sin**2) for n = 1/(1 - b**2).
        if not above + below:
            return (bottom - top) / (bottom + top), self._odd(one, m)
        b, n = (below - above) / (below + above), (above + below) ** 2 / (above * below * 4)
        even = [(b * n, self._pi(n))] if b else []
        return (bottom + top) / (bottom - top - b * (bottom + top)), even + self._odd(n, m - n)

    def _pi(self, n: Element) -> Expr:
        return call("elliptic_pi", write_short(self.chart, n), self._phi, self._m)

    def _odd(self, c: Element, square: Element) -> Terms:
        """The integral of cos/(1 - n*sin**2) dF is atan(k*sin/Delta)/k, for k**2 = m - n."""
        chart, amplitude = self.chart, self.amplitude
        assert amplitude.tangent_pace is not None
        hyperbolic = chart.setting.value(square).real < 0
        k = square_root(chart, -square if hyperbolic else square, self.kernel)
        # sin/Delta is sin**2 * dF/du over sin * dphi/du, and that is half the derivative of -cos.
        sine = amplitude.top * amplitude.bottom * 4 / (amplitude.top + amplitude.bottom) ** 2
        slope = chart.field.derivative((amplitude.top - amplitude.bottom) / (amplitude.top + amplitude.bottom))
        argument = write_product(chart, amplitude.pace.inverse().scaled(sine / slope).times(k))
        function = call("atanh" if hyperbolic else "atan", argument)
        return [(c * k.coefficient.inverse(), function / write_product(chart, Product(chart.ring.one, k.powers)))]

    def _sum(self, terms: Terms, factor: Product) -> Expr:
        """factor * the sum, with what the constants share taken out."""
        chart, terms = self.chart, [(c, function) for c, function in terms if c]
        if not terms:
            return chart.write(chart.ring.zero)
        common = terms[0][0] if len(terms) == 1 else _common_factor([c for c, _ in terms])
        summands = [chart.setting.times([write_short(chart, c / common), function]) for c, function in terms]
        return chart.setting.times([write_product(chart, factor.scaled(common)), chart.setting.total(summands)])


def _common_factor(constants: list[Element]) -> Element:
    ring, factored = constants[0].ring, [c.factor() for c in constants]
    powers = {}
    for p in factored[0][1]:
        orders = [own.get(p, 0) for _, own in factored]
        if not p.mask & ring.algebraic or p.is_variable:
            powers[p] = min(orders) if min(orders) > 0 else max(orders) if max(orders) < 0 else 0
    unit = rational(gcd(*[unit.p for unit, _ in factored]), lcm(*[unit.q for unit, _ in factored]))
    return ring.product(powers, unit)
