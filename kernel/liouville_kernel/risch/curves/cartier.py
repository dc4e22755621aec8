"""The Cartier test on any curve; `algebraic/cartier.py` gives the theorem.

The forms with simple poles on the marked fibres are a space of finite dimension, which the Cartier operator keeps. Its
matrix is read from the power series at one rational point, where it takes t**(k*p + p - 1) dt to t**k dt.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import Final

from liouville_kernel.algebra.modular import ModularPoly, Reduction, splitting_degree
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import poles_in, without_poles
from liouville_kernel.risch.curves.function_field import FunctionField
from liouville_kernel.risch.curves.primes import Model

_LEAST_PRIME: Final = 60


def cartier_tests(model: Model, f: Element) -> Iterator[tuple[int, bool]]:
    """Good primes without end, each with whether the reduced form passes there."""
    curve = model.basis.curve
    for reduction in model.good_reductions(curve.ring, 0, _LEAST_PRIME, lcm(*[root.degree for root in curve.roots])):
        marked = model.marked(reduction)
        points = (_Point(curve, reduction, at) for at in range(reduction.prime) if marked(at))
        if point := next((point for point in points if point.monomials(1)), None):
            yield reduction.prime, _is_fixed(model, f, point)


class _Point:
    """Power series in t = x - at."""

    def __init__(self, curve: FunctionField, reduction: Reduction, at: int) -> None:
        self.curve, self.reduction, self.x = curve, reduction, reduction.x + at

    def polynomial(self, e: Element) -> ModularPoly:
        return self.reduction.polynomial(e, self.curve.var).compose(self.x)

    def series(self, e: Element, monomials: list[ModularPoly], length: int) -> ModularPoly:
        total = self.x * 0
        for c, monomial in zip(self.curve.coordinates(e), monomials, strict=False):
            if c:
                poles = poles_in(c, self.curve.var)
                below = self.polynomial(c.ring.product(poles)).inverse_series_trunc(length)
                total += below.mul_low(monomial, length) * self.polynomial(without_poles(c, poles))
        return total.truncate(length)

    def monomials(self, length: int, known: list[ModularPoly] | None = None, level: int = 0) -> list[ModularPoly]:
        """At a rational point over this value of x; none if there is no such point."""
        known = known or [self.x**0]
        if level == len(self.curve.roots):
            return known
        root = self.curve.roots[level]
        radicand = self.series(root.radicand, known, length)
        for start in self.reduction.roots(int(radicand[0]), root.degree):
            series = _root(radicand, root.degree, self.x**0 * start, length)
            higher = [m.mul_low(series.pow_trunc(k, length), length) for k in range(root.degree) for m in known]
            if found := self.monomials(length, higher, level + 1):
                return found
        return []


def _root(radicand: ModularPoly, index: int, series: ModularPoly, length: int) -> ModularPoly:
    """By Newton's method, from its constant term."""
    right, share = 1, pow(index, -1, radicand.modulus())
    while right < length:
        right = min(2 * right, length)
        quotient = series.pow_trunc(index - 1, right).inverse_series_trunc(right).mul_low(radicand, right)
        series = (series * (index - 1) + quotient) * share
    return series


def _is_fixed(model: Model, f: Element, point: _Point) -> bool:
    basis, reduction = model.basis, point.reduction
    prime, marked = reduction.prime, model.marked(reduction)
    terms = 2 * basis.genus + basis.curve.degree * (model.size + 1)  # more than a nonzero form has zeros
    length = prime * terms
    monomials, below = point.monomials(length), marked.compose(point.x).inverse_series_trunc(length)
    forms, images = [], []
    for w, shift in zip(basis.functions, basis.shifts, strict=True):
        series = point.series(w, monomials, length).mul_low(below, length)
        for k in range(model.size - shift):
            forms.append([series[j - k] if j >= k else 0 for j in range(terms)])
            images.append([series[j - k] if j >= k else 0 for j in range(prime - 1, length, prime)])
    own = point.series(f, monomials, terms)
    *operator, form = reduction.in_basis([*images, [own[j] for j in range(terms)]], forms)
    # The degree of a point over its value of x divides that of the curve, since the prime is 1 modulo each index.
    return reduction.is_periodic(form, operator, basis.curve.degree * splitting_degree(marked))
