"""The Cartier criterion for a form in any tower of radicals over the variable. It needs no integral basis.

Let p be 1 modulo each index, and let each radicand be a unit modulo p away from some values of the variable, which stay
finite and distinct. The cover of the line is then tame and unramified elsewhere, so by Abhyankar's lemma its reduction
is smooth. As on z**n = P, C**(f + 1) and C agree on an elementary form, if its poles lie in the extension of degree f.

The radicals may be dependent, so that the curve has several components. The difference of those two forms must be a
unit on a whole fibre: then it vanishes on no component.

The form is a leading coefficient, with no exponential. It has an elementary integral if the integrand has.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any, Final

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.modular import ModularPoly, cartier_image, is_separable, splitting_degree
from liouville_kernel.recheck.curve import Curve
from liouville_kernel.recheck.reduction import Constants, InconclusiveError, image_of, kept_image
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.summands import Leading
from liouville_kernel.recheck.tower import Tower

_MAX_WORK: Final = 40_000_000  # coefficients, over all steps
_FIBRES: Final = 6


class NestedForm:
    """top/(the product of bottom), up to a nonzero constant."""

    def __init__(self, tower: Tower, term: Leading) -> None:
        require(not term.exponentials, "the term is no form on a curve")
        g, self.var = term.coefficient, tower.base.var
        curve = Curve(tower, g)
        self.radicals, self.sheets = curve.radicals, curve.sheets
        self.top, self.bottom = g.num, [(p.poly, k) for p, k in g.den.items() if p.top == self.var]
        self.inverses = [tower.power(t.radicand, -1) for t in self.radicals]
        # The constant ones are kept as well: a radicand might vanish with them.
        denominators = [p.poly for e in self.inverses for p in e.den] + [poly for poly, _ in self.bottom]
        self.places = list(dict.fromkeys(denominators))
        radicands = [t.radicand.num for t in self.radicals]
        self.constants = Constants(tower, [self.top, *self.places, *radicands, *[e.num for e in self.inverses]])
        own = curve.growth(self.top) + sum(poly.degree(self.var) * k for poly, k in self.bottom)
        self.size = own + sum(map(curve.growth, radicands))
        self.least_prime = self.sheets * (own + 2)  # no pole has a higher order


def check_nested(form: NestedForm, prime: int, values: Mapping[int, int]) -> None:
    require(all(prime % t.degree == 1 for t in form.radicals), "the prime is not 1 modulo each index")
    if not all(_is_moved(form, prime, known) for known in form.constants.values(form.least_prime, prime, values)):
        raise InconclusiveError("the Cartier operator is not shown to move the form")


def _is_moved(form: NestedForm, prime: int, values: Mapping[int, int]) -> bool:
    def image(poly: Poly, level: int) -> Any:
        """Over the first `level` radicals."""
        if not level:
            return image_of(poly, form.var, values, prime)
        t = form.radicals[level - 1]
        terms, zero = poly.coefficients(t.var), poly - poly
        return _Sum([image(terms.get(k, zero), level - 1) for k in range(t.degree)], radicands[level - 1])

    height, one, radicands = len(form.radicals), form.top**0, []
    for level, t in enumerate(form.radicals):
        radicands.append(image(t.radicand.num, level))
        image(form.inverses[level].num, level)  # which refuses a prime in a denominator
    places: ModularPoly = prod(kept_image(poly, form.var, values, prime) for poly in form.places)
    require(is_separable(places, places.degree()), "poles or branch points meet modulo the prime")
    steps = form.sheets * splitting_degree(places)
    work = steps * prime * form.size * form.sheets**2 * form.constants.conjugates
    require(work <= _MAX_WORK, "the prime needs too many steps")

    # Forms are kept over the product of bottom and all radicands. For z**n = R and A free of z,
    # C(A*z**j/R) = C(A*R**((p - 1)*(n - j)/n))*z**j/R.
    cleared = prod((image(poly, 0) ** k for poly, k in form.bottom), start=image(one, 0)) ** (prime - 1)
    twists = [
        [radicand ** ((prime - 1) // t.degree * (t.degree - j)) for j in range(t.degree)]
        for t, radicand in zip(form.radicals, radicands, strict=True)
    ]

    def cartier(top: Any, level: int) -> Any:
        if not level:
            return cartier_image(top * cleared)
        pairs = zip(top.terms, twists[level - 1], strict=True)
        return _Sum([cartier(term * twist, level - 1) for term, twist in pairs], top.radicand)

    start = prod((image(t.radicand.num, height) for t in form.radicals), start=image(form.top, height))
    moved = first = cartier(start, height)
    for _ in range(steps):
        moved = cartier(moved, height)
    # The fields of a fibre have degrees that divide the number of sheets, so this power of each unit is 1.
    difference, order = moved + first * image(-one, height), prime**form.sheets - 1
    return any(_at(difference, x) ** order == _at(image(one, height), x) for x in range(_FIBRES))


@dataclass(frozen=True, slots=True)
class _Sum:
    """Of terms[j]*z**j, where z**len(terms) = radicand. These are sums again, or at last polynomials or numbers."""

    terms: list[Any]
    radicand: Any

    def __add__(self, other: _Sum) -> _Sum:
        return _Sum([a + b for a, b in zip(self.terms, other.terms, strict=True)], self.radicand)

    def __mul__(self, other: _Sum) -> _Sum:
        n, found = len(self.terms), [self.terms[0] * b for b in other.terms]
        for j in range(1, n):
            for k, b in enumerate(other.terms):
                term = self.terms[j] * b
                found[(j + k) % n] = found[(j + k) % n] + (term if j + k < n else term * self.radicand)
        return _Sum(found, self.radicand)

    def __pow__(self, exponent: int) -> _Sum:
        """A positive one."""
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


def _at(e: _Sum | ModularPoly, x: int) -> Any:
    return _Sum([_at(term, x) for term in e.terms], _at(e.radicand, x)) if isinstance(e, _Sum) else e(x)
