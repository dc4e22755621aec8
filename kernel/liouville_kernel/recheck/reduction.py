"""A form g*z*dx on the curve z**n = P(x), and its images modulo the square of a good prime.

A prime is good if it exceeds the orders of the poles, and keeps the poles and the branch points apart. Generic
parameters embed in the p-adic integers with any given residues, and so does one transcendental number.
"""

from collections.abc import Iterator, Mapping
from math import gcd, lcm, prod
from typing import Final

from liouville_kernel.algebra.dense import dense_of, is_prime
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.modular import ModularPoly, is_separable, splitting_degree
from liouville_kernel.algebra.prime_powers import lifted_roots, modular_polynomial
from liouville_kernel.recheck.constants import is_parameter, is_transcendental
from liouville_kernel.recheck.refusal import RefusedError, require
from liouville_kernel.recheck.summands import Summand, check_apart, order_of_radicals
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.recheck.values import is_nonzero

MAX_PRIME: Final = 20_000
_MAX_WORK: Final = 40_000_000  # coefficients, over all steps
_MAX_CONJUGATES: Final = 72


class InconclusiveError(RefusedError):
    """The prime is good, and shows nothing."""


class Constants:
    """Those that some polynomials hold."""

    def __init__(self, tower: Tower, polys: list[Poly]) -> None:
        mask, self._var = 0, tower.base.var
        for poly in polys:
            mask |= poly.mask & ~tower.ring.functions
        for t in reversed(tower.generators.values()):
            mask |= t.radicand.mask if mask >> t.var & 1 else 0
        self._roots = [t for t in tower.members(mask) if t.kind is Kind.RADICAL]
        self.parameters = [t for t in tower.members(mask) if t.kind is not Kind.RADICAL]
        numbers = [is_transcendental(tower, t) for t in self.parameters if not is_parameter(t)]
        require(numbers in ([], [True]), "the constants are not known to be independent")
        self.conjugates = prod(t.degree for t in self._roots)
        require(self.conjugates <= _MAX_CONJUGATES, "the constants have too many values")

    def values(self, least_prime: int, prime: int, parameters: Mapping[int, int]) -> list[dict[int, int]]:
        """Modulo prime**2. The constants that are roots take all their values, so one choice is true."""
        require(least_prime < prime <= MAX_PRIME and is_prime(prime), "the modulus is no prime of the right size")
        require(all(0 < k < prime for k in parameters.values()), "a value is no nonzero residue modulo the prime")
        conjugates = [dict(parameters)]
        for t in self._roots:
            roots = [
                lifted_roots(int(image_of(t.radicand.num, self._var, known, prime**2)[0]), t.degree, prime)
                for known in conjugates
            ]
            require(all(len(found) == t.degree for found in roots), "the prime does not split the constants")
            conjugates = [
                known | {t.var: root} for known, found in zip(conjugates, roots, strict=True) for root in found
            ]
        return conjugates


class Form:
    """top*z/(the product of bottom), up to a nonzero constant."""

    def __init__(self, tower: Tower, summand: Summand) -> None:
        require(summand.is_algebraic and summand.radicals, "the term is no form on a curve")
        check_apart(tower, summand)
        ring, g, self.var = tower.ring, summand.coefficient, tower.base.var
        self.n = order_of_radicals(tower, summand)
        content = g.num.term_content()
        content = content // ring.space.gens[self.var] ** content.degree(self.var)
        require(is_nonzero(tower.value(ring.polynomial(content), tower.box)), "the form is not shown to be nonzero")
        self.top, self.bottom = g.num // content, [(p.poly, k) for p, k in g.den.items() if p.top == self.var]
        radicals = [(tower.generators[var], k) for var, k in summand.radicals.items()]
        self.radicand = [(t.radicand.num, k * self.n // t.degree) for t, k in radicals]
        # A radicand with algebraic coefficients shows as its norm in the denominator of its inverse.
        denominators = g, *[tower.power(t.radicand, -1) for t, _ in radicals]
        self.places = [p.poly for p in dict.fromkeys(p for e in denominators for p in e.den if p.top == self.var)]
        self.constants = Constants(tower, [self.top, *self.places, *[poly for poly, _ in self.radicand]])
        polys = (self.top, 1), *self.bottom, *self.radicand
        self.size = sum(poly.degree(self.var) * k for poly, k in polys)
        self.least_prime = self.n * (self.size + 2)


class Image:
    """Of a form, at one choice of values for its constants. The polynomials are modulo the prime."""

    def __init__(self, form: Form, prime: int, values: Mapping[int, int]) -> None:
        self.form, self.prime, self._values = form, prime, values
        self.top, self.bottom = self.product([(form.top, 1)]), self.product(form.bottom)
        self.places, self.radicand = self.product([(poly, 1) for poly in form.places]), self.product(form.radicand)
        require(is_separable(self.places, self.places.degree()), "poles or branch points meet modulo the prime")
        self.period = next(k for k in range(1, form.n + 1) if pow(prime, k, form.n) == 1)
        # The poles, with the values of z there, lie in the unramified extension of this degree.
        self.degree = form.n * lcm(self.period, splitting_degree(self.places))

    def product(self, powers: list[tuple[Poly, int]], modulus: int | None = None) -> ModularPoly:
        var, modulus = self.form.var, modulus or self.prime
        images = (kept_image(poly, var, self._values, modulus) ** k for poly, k in powers)
        return prod(images, start=modular_polynomial([1], modulus))

    def afford(self, length: int) -> None:
        """Before `degree` steps, on polynomials that are so many times as long as those of the form."""
        work = self.degree * length * self.form.size * self.form.constants.conjugates
        require(work <= _MAX_WORK, "the prime needs too many steps")


def images(form: Form, prime: int, values: Mapping[int, int]) -> Iterator[Image]:
    """`values` are those of the parameters."""
    return (Image(form, prime, known) for known in form.constants.values(form.least_prime, prime, values))


def image_of(poly: Poly, var: int, values: Mapping[int, int], modulus: int) -> ModularPoly:
    require(not poly or gcd(poly.content().q, modulus) == 1, "the prime divides a denominator")
    dense = dense_of(poly.flint().subs(dict(values)), var)
    return modular_polynomial(dense.numer(), modulus) * pow(int(dense.denom()), -1, modulus)


def kept_image(poly: Poly, var: int, values: Mapping[int, int], modulus: int) -> ModularPoly:
    """One that has the same degree."""
    image = image_of(poly, var, values, modulus)
    require(image.degree() == poly.degree(var), "the prime lowers a degree")
    return image
