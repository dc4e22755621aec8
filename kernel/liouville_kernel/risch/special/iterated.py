"""The integral of a power of one logarithm times a form with simple poles.

Let D(L) have its poles at a and b, and let z = w/w(r) for w = (u - a)/(u - b). Then dlog(1 - z) has its poles at r
and b, D(L) is a multiple of dlog(z), and integration by parts leads from log(1 - z) through the polylogarithms of z.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, dense_coefficients, formal_derivative, horner
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.simple_poles import Point, Pole, Simple, live_factor, poles_at, roots_of, trace
from liouville_kernel.integrals.special import (
    Argument,
    Combination,
    Function,
    Log,
    NoClosedFormError,
    Polylog,
    bound_root,
)
from liouville_kernel.substitutions.on_fields.chart import Chart, unit_of

_MOST_FUNCTIONS = 160
_HIGHEST_ORDER = 40
_MOST_ROOTS = 64


class Axis(NamedTuple):
    """A logarithm with the derivative scale * dlog((u - zero)/(u - pole)), where a factor at infinity is left out."""

    logarithm: Combination
    scale: Element
    zero: Element
    pole: Point


class Letter(NamedTuple):
    """weight * dlog(1 - z) for z = (w/value)**n. With `over`, the value is that at each root of a/p, summed."""

    value: Element
    n: int
    weight: Element
    over: tuple[Element, Irreducible] | None = None


class IteratedIntegrals:
    """Makes each logarithm and polylogarithm of one chart once."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.field, self.ring, self.u = chart, chart.field, chart.field.ring, chart.variable.element
        self.forms: dict[Function, Combination] = {}  # the derivatives in the chart
        self.known: dict[object, Combination] = {}  # by order and argument
        self._ranks = count()
        self._ways: dict[object, int] = {}

    def function(self, shape: Element | Log | Polylog, form: Combination) -> Function:
        if len(self.forms) > _MOST_FUNCTIONS:
            raise NoClosedFormError("too many polylogarithms")
        function = Function(shape, form.map(self.chart.pull), next(self._ranks))
        self.forms[function] = form
        return function

    def single(self, key: object, shape: Element | Log | Polylog, form: Combination) -> Combination:
        if key not in self.known:
            self.known[key] = Combination.of(self.ring.one, self.function(shape, form))
        return self.known[key]

    def plain(self, z: Element) -> Argument:
        return Argument(self.ring.one, z, self.ring.one, self.ring.zero)

    def dlog(self, zero: Element, pole: Point) -> Element:
        return (self.u - zero).inverse() - (0 if pole is None else (self.u - pole).inverse())

    def logarithm(self, zero: Element, pole: Point) -> Axis:
        """A new one, with the scale 1."""
        one, form = self.ring.one, self.dlog(zero, pole)
        top, bottom = (self.chart.back(_cleared(self.u, point)) for point in (zero, pole))
        shape: Element | Log = Log(Argument(one, top, bottom, self.ring.zero))
        scale = one
        for angle in self._angles():
            if (ratio := self.chart.pull(form) / self.field.derivative(angle)).is_constant:
                shape, scale = angle, ratio
        logarithm = self.single((top.key(), bottom.key()), shape, Combination.of(form / scale))
        return Axis(Combination().add(logarithm, scale), one, zero, pole)

    def _angles(self) -> list[Element]:
        """Elements that may serve as logarithms, since the variable is built on their exponentials."""
        chart = self.chart
        if chart.rotation:
            return [chart.rotation.exponent / unit_of(self.field, chart.rotation.sign)]
        members = self.field.members(chart.back(self.u).mask & self.ring.functions)
        return [g.arguments[0] for g in members if g.kind is Kind.EXPONENTIAL and g.arguments]

    def integrate_power(self, axis: Axis, k: int, form: Simple) -> Combination:
        """The integral of axis.logarithm**k times the form."""
        if k >= _HIGHEST_ORDER or any(p.degree > _MOST_ROOTS for p in form):
            raise NoClosedFormError("the polylogarithms would take too long to check")
        ring, result = self.ring, Combination()
        powers = [Combination.of(ring.one)]
        for _ in range(k + 1):
            powers.append(powers[-1].times(axis.logarithm))
        letters, at_zero, at_pole = self._letters(axis, form)
        way = self._ways.setdefault(
            (axis.zero.key(), None if axis.pole is None else axis.pole.key()), -1 if at_zero and not at_pole else 1
        )
        for letter in letters:
            letter = self._turned(axis, letter, way)
            if letter.n < 0:
                at_zero = at_zero - letter.weight * letter.n
            self._note(axis, letter, k + 1)
            factor = -ring.one if letter.over else -letter.weight
            for j, polylog in enumerate(self._polylogarithms(axis, letter, k + 1)):
                result.add(powers[k - j].times(polylog), factor)
                factor = factor * axis.scale * (j - k) / letter.n
        return result.add(powers[k + 1], at_zero / (axis.scale * (k + 1)))

    def _note(self, axis: Axis, letter: Letter, order: int) -> None:
        if self.field.notes is None:
            return
        template = f"integration by parts leads from log(1 - z) to polylog({order}, z) for "
        if letter.over:
            self.field.note("special", template + "one z at each root of {}", self.ring.irreducible(letter.over[1]))
        else:
            self.field.note("special", template + "z = {}", self.chart.back(self._z(axis, letter)))

    def _letters(self, axis: Axis, form: Simple) -> tuple[list[Letter], Element, Element]:
        """Also the residues at the two ends of the axis."""
        ring = self.ring
        letters, poles = [], [Pole(None, -ring.sum([trace(a, p) for p, a in form.items()]))]
        for p, a in form.items():
            whole = ring.irreducible(p)
            terms, share = coefficients(whole, p.top), a / formal_derivative(whole, p.top)
            if p.degree > 1 and len(terms) == 2 and share.is_constant and not axis.zero and axis.pole is None:
                letters.append(Letter(-terms[0] / terms[p.degree], p.degree, share))
            elif len(live := dense_coefficients(live_factor(a, p), p.top)) <= 3 or any(
                end is not None and not horner(live, end) for end in (axis.zero, axis.pole)
            ):
                poles += poles_at(self.field, a, p)
            else:
                letters.append(Letter(self._value(axis, bound_root(self.field)), 1, trace(a, p), (a, p)))
        ends = [ring.zero, ring.zero]
        for point, residue in poles:
            if point == axis.zero or point == axis.pole:
                ends[point != axis.zero] = residue
            elif residue:
                _join(letters, Letter(self._value(axis, point), 1, residue))
        return letters, ends[0], ends[1]

    def _value(self, axis: Axis, point: Point) -> Element:
        if point is None:
            return self.ring.one
        return point - axis.zero if axis.pole is None else (point - axis.zero) / (point - axis.pole)

    def _turned(self, axis: Axis, letter: Letter, way: int) -> Letter:
        """z or 1/z: that whose logarithm is already there, or else as `way` says."""
        options = [letter, letter._replace(value=letter.value.inverse(), n=-letter.n)][::way]
        if letter.over or self.chart.rotation:
            return options[0]
        return next((o for o in options if (1, self._key(axis, o)) in self.known), options[0])

    def _z(self, axis: Axis, letter: Letter) -> Element:
        return self._value(axis, self.u) ** letter.n / letter.value

    def _key(self, axis: Axis, letter: Letter) -> object:
        z = self._z(axis, letter)
        if letter.over:
            return z.key(), letter.over[0].key(), letter.over[1]
        return (z if self.chart.rotation else self.chart.back(z)).key()

    def _polylogarithms(self, axis: Axis, letter: Letter, orders: int) -> Iterator[Combination]:
        ring, key, roots = self.ring, self._key(axis, letter), None
        if letter.over:
            (a, p), end = letter.over, axis.pole if letter.n > 0 else axis.zero
            roots = roots_of(self.field, a, p)
            form = (ring.zero if end is None else letter.weight / (self.u - end)) - a * ring.product({p: -1})
        else:
            z = self._z(axis, letter)
            form = self.field.derivative(z) / (1 - z)
        argument, lower = self._argument(axis, letter), Combination.of(form)
        growth = Combination.of(self.dlog(axis.zero, axis.pole) * letter.n)
        for order in range(1, orders + 1):
            polylog = self.single((order, key), Polylog(order, argument, roots), lower)
            yield polylog
            lower = polylog.times(growth)

    def _argument(self, axis: Axis, letter: Letter) -> Argument:
        chart, one, w = self.chart, self.ring.one, self._value(axis, self.u)
        for way in (1, -1) if chart.rotation else ():
            if chart.rotation and (scale := w / chart.twin**way).is_constant:
                return Argument(scale**letter.n / letter.value, one, one, chart.rotation.exponent * (letter.n * way))
        ends = (axis.zero, axis.pole) if letter.n > 0 else (axis.pole, axis.zero)
        top, bottom = (_cleared(self.u, end) ** abs(letter.n) for end in ends)
        return Argument(self._z(axis, letter) * bottom / top, chart.back(top), chart.back(bottom), self.ring.zero)


def _cleared(u: Element, point: Point) -> Element:
    return u.ring.one if point is None else (u - point).numerator()


def _join(letters: list[Letter], letter: Letter) -> None:
    """(1 - z)*(1 + z) = 1 - z**2."""
    for other in letters:
        if not other.over and other.n == letter.n and other.weight == letter.weight and other.value == -letter.value:
            letters.remove(other)
            _join(letters, Letter(letter.value**2, letter.n * 2, letter.weight))
            return
    letters.append(letter)
