"""A ring whose variables stand for analytic functions near a point, with their derivatives.

To evaluate is a homomorphism, so what is equal in the ring is equal as functions. The converse is never assumed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, polynomial_value, real_ball
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import components
from liouville_kernel.expressions.tree import PI, Expr, I, Sym, add, mul, number
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.values import Point, is_nonzero

RADIUS_BITS: Final = 40  # the box reaches 2**-40 from the point, in each direction
MAX_FUNCTIONS: Final = 15
MAX_CONSTANTS: Final = 48


class Kind(Enum):
    SYMBOL = "symbol"  # the variable, a parameter or pi
    CONSTANT = "constant"  # of which nothing is known but its value
    EXPONENTIAL = "exponential"
    LOGARITHM = "logarithm"  # or an inverse function
    RADICAL = "radical"


@dataclass(slots=True)
class Generator:
    var: int
    kind: Kind
    symbol: Expr
    element: Element
    derivative: Element
    rate: Element  # derivative/element, for an exponential or a radical
    radicand: Element  # element**degree, for a radical
    degree: int


class Tower:
    def __init__(self, variable: str, centre: Mapping[str, Fraction], taken: frozenset[str]) -> None:
        """`centre` has the variable and the parameters. Generators get names that are not `taken`."""
        self.ring = Ring(MAX_FUNCTIONS + 1, MAX_CONSTANTS)
        self.variable, self.centre, self._taken = variable, centre, taken | frozenset(centre)
        self.generators: dict[int, Generator] = {}  # lowest first among the functions, and among the constants
        self.definitions: dict[str, Expr] = {}
        self.exponents: dict[int, Element] = {}  # of the exponentials
        self.base = self._new(Kind.SYMBOL, Sym(variable), self.ring.one, constant=False)
        for symbol in (PI, *[Sym(name) for name in sorted(centre) if name != variable]):
            self._new(Kind.SYMBOL, symbol, self.ring.zero, constant=True)
        self.i = self._relate(self._new(Kind.RADICAL, I, self.ring.zero, constant=True), -self.ring.one, 2)
        self.box = self.point(dict.fromkeys(centre, real_ball(0, 1)))
        self._nonzero: set[Irreducible] = set()

    def point(self, offsets: Mapping[str, Ball] | None = None) -> Point:
        """The centre of the box, or a point within it: offsets lie between -1 and 1."""
        values = {name: ball(c.numerator) / c.denominator for name, c in self.centre.items()}
        for name, offset in (offsets or {}).items():
            values[name] += ball(offset) / 2**RADIUS_BITS
        return Point(values, self.definitions)

    def _new(self, kind: Kind, symbol: Expr, derivative: Element, constant: bool) -> Generator:
        var, zero = self.ring.new_variable(constant), self.ring.zero
        self.generators[var] = Generator(var, kind, symbol, self.ring.variable(var), derivative, zero, zero, 0)
        return self.generators[var]

    def _relate(self, generator: Generator, radicand: Element, degree: int) -> Element:
        generator.radicand, generator.degree = radicand, degree
        self.ring.relate(generator.var, generator.element.num**degree - radicand.num)
        return generator.element

    def adjoin(self, kind: Kind, definition: Expr, slope: Element) -> Generator:
        """`slope` is the derivative of a logarithm, and the rate of the other kinds."""
        stem, count = "t" if slope else "k", 1
        while (name := f"{stem}{count}") in self._taken or name in self.definitions:
            count += 1
        self.definitions[name] = definition
        generator = self._new(kind, Sym(name), slope, constant=not slope)
        if kind is not Kind.LOGARITHM:
            generator.rate, generator.derivative = slope, slope * generator.element
        self.box.value(definition)
        return generator

    def adjoin_root(self, definition: Expr, polynomial: Element, degree: int) -> Generator:
        rate = self.log_derivative(polynomial) / degree
        require(rate or polynomial.is_constant, "the generators are dependent")
        generator = self.adjoin(Kind.RADICAL, definition, rate)
        self._relate(generator, polynomial, degree)
        return generator

    def members(self, mask: int) -> list[Generator]:
        """Lowest first."""
        return [self.generators[var] for var in reversed(variables_of(mask))]

    def closure(self, e: Element) -> list[Generator]:
        """The functions above the variable in the least differential field that holds e, lowest first."""
        mask = e.mask
        for generator in reversed(self.members(self.ring.functions & sum(1 << var for var in self.generators))):
            if mask >> generator.var & 1:
                mask |= generator.derivative.mask | generator.radicand.mask
        return self.members(mask & self.ring.functions & ~self.base.element.mask)

    def power(self, e: Element, exponent: int) -> Element:
        """The only way to divide: each new denominator is shown not to vanish in the box."""
        if exponent < 0:
            e = e.inverse()
            for p in e.den.keys() - self._nonzero:
                require(is_nonzero(self._polynomial_value(p.poly, self.box)), "a denominator vanishes at the point")
                self._nonzero.add(p)
        return e ** abs(exponent)

    def derivative(self, e: Element) -> Element:
        ring = self.ring
        poles = [self._slope(p.poly) * ring.product({p: -1}, -k) for p, k in e.den.items()]
        return self._slope(e.num) * ring.product(e.den, way=-1) + e * ring.sum(poles)

    def log_derivative(self, e: Element) -> Element:
        return self.ring.zero if e.is_constant else self.derivative(e) * self.power(e, -1)

    def _slope(self, poly: Poly) -> Element:
        functions = self.members(poly.mask & self.ring.functions)
        return self.ring.sum([self.ring.polynomial(poly.derivative(t.var)) * t.derivative for t in functions])

    def value(self, e: Element, point: Point) -> Ball:
        total = self._polynomial_value(e.num, point)
        for p, exponent in e.den.items():
            total /= self._polynomial_value(p.poly, point) ** exponent
        return total

    def _polynomial_value(self, poly: Poly, point: Point) -> Ball:
        values: list[Ball | None] = [None] * self.ring.space.size
        for generator in self.members(poly.mask):
            values[generator.var] = point.value(generator.symbol)
        return polynomial_value(poly, values)

    def numerical_terms(self, poly: Poly, point: Point) -> list[tuple[dict[int, int], Ball]]:
        """The terms in the functions, each as its exponents and the value of its constant coefficient."""
        return [
            (exponents_of(monomial.num), self.value(coefficient, point))
            for monomial, coefficient in components(self.ring.polynomial(poly), self.ring.functions)
        ]

    def tree(self, e: Element) -> Expr:
        """In the names of the generators."""
        below = [self._polynomial_tree(p.poly) ** -exponent for p, exponent in e.den.items()]
        return mul(self._polynomial_tree(e.num), *below)

    def _polynomial_tree(self, poly: Poly) -> Expr:
        return add(
            *[
                mul(number(c.p, c.q), *[self.generators[var].symbol ** int(k) for var, k in enumerate(monomial) if k])
                for monomial, c in poly.terms()
            ]
        )


def exponents_of(monomial: Poly) -> dict[int, int]:
    return {var: monomial.degree(var) for var in variables_of(monomial.mask)}
