"""A variable u, the products of powers over it, and the forms R(u)*H du that are to be integrated."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, leading_coefficient, poles_in
from liouville_kernel.expressions.tree import HALF, Expr, add, terms_of
from liouville_kernel.fields.builder import Builder
from liouville_kernel.fields.generators import Kind
from liouville_kernel.functions.evaluation import Point

Write = Callable[[Element], Expr]


class Product(NamedTuple):
    """coefficient * the product of base**exponent, on principal branches."""

    coefficient: Element
    powers: dict[Expr, Element]

    def times(self, other: Product) -> Product:
        powers = dict(self.powers)
        for base, exponent in other.powers.items():
            powers[base] = powers[base] + exponent if base in powers else exponent
        return Product(self.coefficient * other.coefficient, {base: e for base, e in powers.items() if e})

    def scaled(self, factor: Element) -> Product:
        return Product(self.coefficient * factor, self.powers)

    def inverse(self) -> Product:
        return Product(self.coefficient.inverse(), {base: -e for base, e in self.powers.items()})


class Relation(NamedTuple):
    """base**power = value, a rational function of the variable."""

    power: int
    value: Element


class Angle(NamedTuple):
    """A smooth real function whose squared sine and cosine are rational in the variable."""

    tree: Expr
    sine: Element  # squared, and up to a factor that it shares with `cosine`
    cosine: Element
    pace: Product  # du/d(angle)


class Setting:
    """What all charts of one integrand share. The integrand's variable is a constant of this field, like any name."""

    def __init__(
        self,
        builder: Builder,
        variable: str,
        bound: str,
        samples: list[Point],
        writer: Callable[[Chart], Write],
        times: Callable[[list[Expr]], Expr],
        total: Callable[[list[Expr]], Expr],
    ) -> None:
        """At the `samples`, which differ only in the variable, the integrand is real if it is anywhere."""
        self.builder, self.field, self.ring = builder, builder.field, builder.ring
        self.variable, self.bound, self.samples = variable, bound, samples
        self.writer, self.times, self.total = writer, times, total
        self.root_sums: list[Element] = []  # the polynomials in `bound` whose roots are summed over

    def named(self, tree: Expr) -> Element:
        """A new constant that is written as `tree`, and of which nothing else is known."""
        return self.field.adjoin(Kind.SYMBOL, expr=tree).element

    def value(self, e: Element, sample: int = 0) -> complex:
        """Roughly. It only chooses among forms that are all right."""
        return complex(self.field.value(e, self.samples[sample]))


class Chart:
    def __init__(self, setting: Setting, tree: Expr, *, real: bool, positive: bool = False) -> None:
        self.setting, self.field, self.ring, self.tree = setting, setting.field, setting.ring, tree
        self.generator = self.field.adjoin(Kind.VARIABLE, self.ring.one, expr=tree, real=real, positive=positive)
        self.u, self.var = self.generator.element, self.generator.var
        self.jacobian = Product(self.ring.one, {})  # du/dx
        self.relations: dict[Expr, Relation] = {}
        self.smooth: list[Expr] = []  # square roots of rational functions that pass smoothly through their zeros
        self.angles: list[Angle] = []
        self.is_trigonometric = False
        self.origin: tuple[Chart, Element] | None = None  # where set, it is written as that function of another
        self._write: Write | None = None

    def write(self, e: Element) -> Expr:
        if self.origin is not None:
            return self.origin[0].write(substitute(e, self.var, self.origin[1]))
        if self._write is None:
            self._write = self.setting.writer(self)
        return self._write(e)

    def rate_of(self, product: Product) -> Element:
        """The logarithmic derivative of a product whose bases all have relations."""
        rates = [self.field.log_derivative(product.coefficient)]
        for base, exponent in product.powers.items():
            index, value = self.relations[base]
            rates.append(self.field.log_derivative(value) * exponent / index)
        return self.ring.sum(rates)

    def order_at(self, e: Element, p: Irreducible) -> int:
        if p in e.den:
            return -e.den[p]
        order, quotient = 0, e.num.exact_quotient(p.poly)
        while quotient is not None:
            order, quotient = order + 1, quotient.exact_quotient(p.poly)
        return order


class Form(NamedTuple):
    """rational * kernel du, where D(kernel) = rate * kernel. The rate has only simple poles, infinity included."""

    chart: Chart
    rational: Element
    kernel: Product
    rate: Element

    def exponents(self) -> dict[Irreducible, Element]:
        """Of the kernel at the roots of each polynomial: the residues of the rate."""
        field, found = self.chart.field, {}
        for p in poles_in(self.rate, self.chart.var):
            modulus = Modulus.of(field.ring, p)
            slope = field.derivative(modulus.divisor)
            top = modulus.image(self.rate * modulus.divisor)
            ratio = leading_coefficient(top, p.top) / leading_coefficient(slope, p.top)
            found[p] = ratio if top == ratio * slope else modulus.reduce(top * modulus.invert(slope))
        return found

    def growth(self) -> Element:
        """The kernel grows like u**growth."""
        var, poles = self.chart.var, self.chart.ring.product(poles_in(self.rate, self.chart.var))
        top = self.rate * poles
        if not top or degree(top, var) < degree(poles, var) - 1:
            return self.chart.ring.zero
        return leading_coefficient(top, var) / leading_coefficient(poles, var)

    def shifted(self, orders: Powers) -> Form:
        """The same form, with these powers moved from the rational function into the kernel."""
        field, orders = self.chart.field, {p: k for p, k in orders.items() if k}
        factor = field.ring.product(orders)
        rate = field.ring.sum([self.rate, *[field.log_derivative_of(p) * k for p, k in orders.items()]])
        return Form(self.chart, self.rational * field.ring.product(orders, 1, -1), self.kernel.scaled(factor), rate)

    def normalised(self) -> Form:
        """With the rational part of every exponent from 0 to 1, so that only branch points are poles of the rate."""
        return self.shifted({p: -whole_part(exponent) for p, exponent in self.exponents().items()})

    def with_rational(self, rational: Element) -> Form:
        return self._replace(rational=rational)


def whole_part(exponent: Element) -> int:
    """The floor of the term that is a rational number."""
    last = len(exponent.num) - 1
    if exponent.den or last < 0 or any(exponent.num.monomial(last)):
        return 0
    return exponent.num.coefficient(last).floor()


def half_of(angle: Expr) -> Expr:
    return add(*[HALF * term for term in terms_of(angle)])
