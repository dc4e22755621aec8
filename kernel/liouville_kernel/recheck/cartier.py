"""That a form g*z*dx on the curve z**n = P(x) is not dv plus a sum of logarithms, from its image modulo a prime.

Let the prime exceed the orders of the poles, and keep the poles and the branch points apart. Then the Cartier operator
C kills dv. The residues are integers of an unramified extension of the p-adic numbers, of some degree f. Reduction is
injective on torsion there, so that C**f fixes the logarithms. Hence C**(f + 1) and C agree on an elementary form.

Generic parameters embed in the p-adic integers with any given residues, and pi is one more such parameter.
"""

from collections.abc import Mapping
from math import lcm, prod
from typing import Final

from liouville_kernel.algebra.dense import dense_of, is_prime
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.modular import ModularPoly, Reduction, cartier_image, is_separable, splitting_degree
from liouville_kernel.recheck.refusal import RefusedError, require
from liouville_kernel.recheck.summands import Summand, check_apart, order_of_radicals
from liouville_kernel.recheck.tower import Generator, Kind, Tower
from liouville_kernel.recheck.values import is_nonzero

MAX_PRIME: Final = 20_000
_MAX_WORK: Final = 40_000_000  # coefficients, over all steps
_MAX_CONJUGATES: Final = 72


class FixedError(RefusedError):
    """The prime is good, and shows nothing."""


class Form:
    """top*z/(the product of bottom), up to a nonzero constant."""

    def __init__(self, tower: Tower, summand: Summand) -> None:
        require(summand.is_algebraic and summand.radicals, "the Cartier operator needs a form on a curve")
        check_apart(tower, summand)
        ring, g, self.var = tower.ring, summand.coefficient, tower.base.var
        self.ring, self.n = ring, order_of_radicals(tower, summand)
        content = g.num.term_content()
        content = content // ring.space.gens[self.var] ** content.degree(self.var)
        require(is_nonzero(tower.value(ring.polynomial(content), tower.box)), "the form is not shown to be nonzero")
        self.top, self.bottom = g.num // content, [(p.poly, k) for p, k in g.den.items() if p.top == self.var]
        radicals = [(tower.generators[var], k) for var, k in summand.radicals.items()]
        self.radicand = [(t.radicand.num, k * self.n // t.degree) for t, k in radicals]
        # A radicand with algebraic coefficients shows as its norm in the denominator of its inverse.
        denominators = g, *[tower.power(t.radicand, -1) for t, _ in radicals]
        self.places = [p.poly for p in dict.fromkeys(p for e in denominators for p in e.den if p.top == self.var)]
        mask = 0
        for poly in (self.top, *self.places, *[poly for poly, _ in self.radicand]):
            mask |= poly.mask & ~ring.functions
        for t in reversed(tower.generators.values()):
            mask |= t.radicand.mask if mask >> t.var & 1 else 0
        self.constants = tower.members(mask)
        require(all(t.kind is not Kind.CONSTANT for t in self.constants), "a constant has no value modulo a prime")
        require(prod(t.degree or 1 for t in self.constants) <= _MAX_CONJUGATES, "the constants have too many values")
        polys = (self.top, 1), *self.bottom, *self.radicand
        self.size = sum(poly.degree(self.var) * k for poly, k in polys)
        self.least_prime = self.n * (self.size + 2)

    @property
    def parameters(self) -> list[Generator]:
        return [t for t in self.constants if t.kind is Kind.SYMBOL]


def check_cartier(form: Form, prime: int, values: Mapping[int, int]) -> None:
    """`values` are those of the parameters. The constants that are roots take all of theirs."""
    require(form.least_prime < prime <= MAX_PRIME and is_prime(prime), "the modulus is no prime of the right size")
    require(all(0 < value < prime for value in values.values()), "a value is no nonzero residue modulo the prime")
    x, conjugates = Reduction(form.ring, prime).x, [dict(values)]
    for t in form.constants:
        if t.kind is Kind.RADICAL:
            roots = [(x**t.degree - _image(t.radicand.num, form.var, known, x)).roots() for known in conjugates]
            require(all(len(found) == t.degree for found in roots), "the prime does not split the constants")
            conjugates = [
                known | {t.var: int(root)} for known, found in zip(conjugates, roots, strict=True) for root, _ in found
            ]
    for known in conjugates:
        if not _is_moved(form, known, x, _MAX_WORK // len(conjugates)):
            raise FixedError("the Cartier operator fixes the form")


def _image(poly: Poly, var: int, values: Mapping[int, int], x: ModularPoly) -> ModularPoly:
    prime = int(x.modulus())
    require(poly.content().q % prime, "the prime divides a denominator")
    dense = dense_of(poly.flint().subs(dict(values)), var)
    return type(x)(dense.numer(), prime) * pow(int(dense.denom()), -1, prime)


def _is_moved(form: Form, values: Mapping[int, int], x: ModularPoly, work: int) -> bool:
    prime, n, one = int(x.modulus()), form.n, x**0

    def product(powers: list[tuple[Poly, int]]) -> ModularPoly:
        images = [(_image(poly, form.var, values, x), poly.degree(form.var), k) for poly, k in powers]
        require(all(image.degree() == degree for image, degree, _ in images), "the prime lowers a degree")
        return prod((image**k for image, _, k in images), start=one)

    places, radicand = product([(poly, 1) for poly in form.places]), product(form.radicand)
    require(is_separable(places, places.degree()), "poles or branch points meet modulo the prime")
    period = next(k for k in range(1, n + 1) if pow(prime, k, n) == 1)
    steps = n * lcm(period, splitting_degree(places))
    require(steps * prime * form.size <= work, "the prime needs too many steps")
    # If k*p = j + m*n, then z**j = z**(k*p)/P**m, so that C(A*z**j/B) = C(A*B**(p - 1)/P**m)*z**k/B.
    cleared = (product(form.bottom) * radicand) ** (prime - 1)
    twists = []
    for step in range(period):
        j, k = pow(prime, -step, n), pow(prime, -step - 1, n)
        twists.append(cleared // radicand ** ((k * prime - j) // n))
    image = first = cartier_image(_image(form.top, form.var, values, x) * radicand * twists[0])
    for step in range(1, steps + 1):
        image = cartier_image(image * twists[step % period])
    return bool(image != first)
