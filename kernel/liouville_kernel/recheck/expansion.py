"""The elements of a tower as series, along one solution of the generators' differential equations."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.series import Series
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.recheck.values import simple_roots

_MAX_LENGTH: Final = 300


@dataclass(frozen=True, slots=True)
class Place:
    """The variable is start + s**ramification, or s**-ramification if it has no start."""

    pole: Irreducible | None  # vanishes at the starts, and is in the variable alone if the place is ramified
    ramification: int
    starts: Mapping[int, Ball]  # of the variable, the exponentials and the logarithms
    branches: Mapping[int, int]  # of the radicals that have no start


class Evaluator:
    """The constants have their values at the centre of the box, in the current precision."""

    def __init__(self, tower: Tower) -> None:
        self.tower, self.point = tower, tower.point()
        self._terms: dict[Poly, list[tuple[dict[int, int], Ball]]] = {}

    def terms(self, poly: Poly) -> list[tuple[dict[int, int], Ball]]:
        if poly not in self._terms:
            self._terms[poly] = self.tower.numerical_terms(poly, self.point)
        return self._terms[poly]

    def coefficients(self, poly: Poly, var: int, others: Mapping[int, Ball]) -> list[Ball]:
        """In `var`, lowest first, at values of the other functions."""
        found = [ball(0)] * (poly.degree(var) + 1)
        for exponents, c in self.terms(poly):
            for other in exponents.keys() - {var}:
                c *= others[other] ** exponents[other]
            found[exponents.get(var, 0)] += c
        return found

    def roots(self, p: Irreducible, others: Mapping[int, Ball]) -> list[Ball]:
        return simple_roots(self.coefficients(p.poly, p.top, others))

    def residue(self, f: Element, place: Place) -> Ball:
        """Of f times the differential of the variable."""
        length = place.ramification + 2
        while (form := _Expansion(self, f, place, length).form(f)).end < 0:
            length -= form.end
            require(length <= _MAX_LENGTH, f"a pole needs more than {_MAX_LENGTH} terms of a series")
        return form[-1]

    def taylor(self, e: Element, length: int) -> Series:
        """At the centre of the box, on the true branches."""
        starts = {t.var: self.point.value(t.symbol) for t in (self.tower.base, *self.tower.closure(e))}
        return _Expansion(self, e, Place(None, 1, starts, {}), length).form(e)


class _Expansion:
    def __init__(self, evaluator: Evaluator, f: Element, place: Place, length: int) -> None:
        self._evaluator, self._place, self._length = evaluator, place, length
        base = evaluator.tower.base.var
        step = place.ramification if base in place.starts else -place.ramification
        variable = Series.monomial(1, step, length)
        if step > 0:
            variable += Series.monomial(place.starts[base], 0, length)
        self._differential = Series.monomial(step, step - 1, length)
        self._powers = {base: [variable]}
        for t in evaluator.tower.closure(f):
            if t.kind is Kind.RADICAL:
                series = self._polynomial(t.radicand.num).power(1, t.degree)
                if t.var in place.starts:
                    series = series.times(place.starts[t.var] / series[0])
                else:
                    series = series.times((ball(2 * place.branches[t.var]) / t.degree).exp_pi_i())
            else:
                series = self.form(t.rate or t.derivative).solution(place.starts[t.var], bool(t.rate))
            self._powers[t.var] = [series]

    def form(self, e: Element) -> Series:
        series = self._polynomial(e.num) * self._differential
        for p, exponent in e.den.items():
            series *= self._polynomial(p.poly).power(-exponent)
        return series

    def _polynomial(self, poly: Poly) -> Series:
        total = None
        for exponents, c in self._evaluator.terms(poly):
            term = Series.monomial(c, 0, self._length)
            for var, k in exponents.items():
                powers = self._powers[var]
                while len(powers) < k:
                    powers.append(powers[-1] * powers[0])
                term *= powers[k - 1]
            total = term if total is None else total + term
        assert total is not None
        pole, order = self._place.pole, self._place.ramification
        if pole and poly in (pole.poly, -pole.poly):  # the lower terms are zero exactly, which no ball can tell
            return Series(order, [total[k] for k in range(order, total.end)])
        return total
