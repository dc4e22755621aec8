"""That a term g*z has no integral, where z is a product of radicals over a logarithm or an exponential t.

Nothing else stands above t, so d = d/dt, or t*d/dt for an exponential, commutes with D. It turns v plus logarithms into
an element of the field. The radicands have distinct simple roots in t, so the products z are independent, and an
elementary integrand has d(g*z) = D(b*z) for some b that is rational in t.

D raises the order of each finite pole by 1, and d by at most 1. At infinity, and at the zero of an exponential, a pole
of b*z is no higher than that of g*z either. So if g = G/Q, then b = N/Q for a polynomial N of no higher degree than G
or Q. The equation for N fixes it modulo each power of a radicand (Rothstein's step), until no degree is left.
"""

from math import prod
from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, formal_derivative
from liouville_kernel.recheck.degree import laurent_terms
from liouville_kernel.recheck.expansion import Evaluator
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Generator, Kind, Tower, exponents_of
from liouville_kernel.recheck.values import is_nonzero, require_distinct, simple_roots

MAX_DEGREE: Final = 24


def terms_over(tower: Tower, f: Element, t: Generator) -> list[tuple[Element, Element]]:
    """The pairs z, g for which z is not 1."""
    functions = tower.closure(f)
    require(t.kind is not Kind.RADICAL and any(other is t for other in functions), "there is no such generator")
    radicals = [other for other in functions if other.radicand.has(t.var)]
    above = sum(z.element.mask for z in radicals)
    for other in functions:
        held = other.radicand.mask & ~t.element.mask if other.degree else (other.rate or other.derivative).mask
        require(not held & (above | t.element.mask), "more than one level of radicals stands above the generator")
    evaluator = Evaluator(tower)
    values = {other.var: evaluator.point.value(other.symbol) for other in (tower.base, *functions)}
    polynomials = [evaluator.coefficients(z.radicand.num, t.var, values) for z in radicals]
    require_distinct([root for coefficients in polynomials for root in simple_roots(coefficients)])
    return [(z, g) for z, g in components(f, above) if g and z != 1]


def check_moved(tower: Tower, t: Generator, z: Element, g: Element) -> None:
    """For one of the `terms_over` t."""
    ring, polynomials = tower.ring, _Polynomials(tower, t)
    radicals = [(tower.generators[var], k) for var, k in exponents_of(z.num).items()]
    poles = {p: k for p, k in g.den.items() if p.mask >> t.var & 1}
    top = g * ring.product(poles)
    bound = max(top.num.degree(t.var), sum(p.poly.degree(t.var) * k for p, k in poles.items()))
    radicand = min((root.radicand for root, _ in radicals), key=polynomials.degree)
    require(max(bound, polynomials.degree(radicand)) <= MAX_DEGREE, f"a degree in the generator is above {MAX_DEGREE}")

    # z/Q is the product of these powers. With `scale`, its logarithmic derivatives become polynomials.
    powers = [(root.radicand, ring.number(k) / root.degree) for root, k in radicals]
    scale = prod((base for base, _ in powers), start=ring.one)
    for p, k in poles.items():
        rest = ring.irreducible(p)
        powers.append((rest, ring.number(-k)))
        for root, _ in radicals:  # a denominator holds a radicand with its conjugates
            quotient, remainder = polynomials.divide(rest, root.radicand)
            rest = rest if remainder else quotient
        scale *= rest
    shares = [(base, polynomials.quotient(scale, base) * exponent) for base, exponent in powers]
    rate = ring.sum([tower.derivative(base) * share for base, share in shares])
    right = ring.sum([polynomials.moved(base) * share for base, share in shares]) * top + scale * polynomials.moved(top)

    # scale*D(N) + rate*N = right. Each step puts N = known + radicand*N1, and divides by the radicand.
    shift = polynomials.quotient(scale, radicand) * tower.derivative(radicand)
    for _ in range(bound // polynomials.degree(radicand) + 1):
        known = polynomials.ratio(right, rate, radicand)
        right = polynomials.quotient(right - scale * tower.derivative(known) - rate * known, radicand)
        rate += shift
    require(is_nonzero(tower.value(right, tower.point())), "the equation is not shown to have no solution")


class _Polynomials:
    """In t, over the other generators. Each coefficient that divides is shown not to vanish."""

    def __init__(self, tower: Tower, t: Generator) -> None:
        self._tower, self._t = tower, t

    def degree(self, e: Element) -> int:
        return e.num.degree(self._t.var) if e else -1

    def moved(self, e: Element) -> Element:
        slope = formal_derivative(e, self._t.var)
        return slope * self._t.element if self._t.kind is Kind.EXPONENTIAL else slope

    def _leading(self, e: Element) -> Element:
        return laurent_terms(self._tower, e, self._t)[self.degree(e)]

    def divide(self, e: Element, divisor: Element) -> tuple[Element, Element]:
        quotient, inverse = self._tower.ring.zero, self._tower.power(self._leading(divisor), -1)
        while (gap := self.degree(e) - self.degree(divisor)) >= 0:
            term = self._leading(e) * inverse * self._t.element**gap
            quotient, e = quotient + term, e - term * divisor
        return quotient, e

    def quotient(self, e: Element, divisor: Element) -> Element:
        quotient, remainder = self.divide(e, divisor)
        require(not remainder, "a denominator is not cleared")
        return quotient

    def ratio(self, top: Element, bottom: Element, modulus: Element) -> Element:
        """The one solution y of bottom*y = top modulo `modulus`, by Euclid's algorithm."""
        first, second = modulus, self.divide(bottom, modulus)[1]
        before, cofactor = self._tower.ring.zero, self._tower.ring.one
        while self.degree(second) > 0:
            quotient, remainder = self.divide(first, second)
            first, second, before, cofactor = second, remainder, cofactor, before - quotient * cofactor
        require(second, "a radicand meets another pole")
        return self.divide(self.divide(top, modulus)[1] * cofactor, modulus)[1] * self._tower.power(second, -1)
