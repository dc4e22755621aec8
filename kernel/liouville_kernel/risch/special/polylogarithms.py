"""Polynomials in logarithms and polylogarithms, with rational coefficients.

Integration by parts lowers the weight until each coefficient has simple poles only. A monomial times such a form is
then rewritten until it is a power of a logarithm with two singular points, an iterated integral. That always
succeeds up to the second degree in logarithms; beyond it, classical polylogarithms do not suffice in general.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, components
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.functions.table import OF_RECIPROCAL
from liouville_kernel.integrals.simple_poles import Pole, Simple, all_poles, simple_poles, two_poles
from liouville_kernel.integrals.special import (
    Combination,
    Function,
    Monomial,
    NoClosedFormError,
    Polylog,
    SpecialIntegral,
    joined,
    slope_of,
)
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.risch.reduction.hermite import hermite_reduce
from liouville_kernel.risch.special.iterated import Axis, IteratedIntegrals
from liouville_kernel.substitutions.on_fields.chart import Chart

_MOST_STEPS = 200


def is_polylogarithmic(chart: Chart) -> bool:
    primitives = sum(1 << g.var for g in chart.upper if g.kind is Kind.PRIMITIVE)
    if not primitives or primitives.bit_count() < len(chart.upper):
        return False
    if any(p.mask & primitives for e in (chart.f, *[g.derivative for g in chart.upper]) for p in e.den):
        return False
    return all(_polylog_order(chart, g) or not g.derivative.mask & primitives for g in chart.upper)


def _polylog_order(chart: Chart, t: Generator) -> int | None:
    origin = chart.origins.get(t.var)
    return origin.arguments[0].as_integer() if origin and origin.function == "polylog" else None


def by_polylogarithms(chart: Chart) -> SpecialIntegral:
    """For a chart that `is_polylogarithmic`."""
    field, reduction = chart.field, _Reduction(chart)
    rest = reduction.run()
    result = SpecialIntegral(field)
    result.special = reduction.answer.map(chart.back)
    result.parts.append(result.special.pop((), field.ring.zero))
    # In the first tower, the logarithms of a tangent come out as the user would write them.
    found = integrate_element(field, chart.pull(rest), field.x) if chart.rotation else None
    if found is None or found.failure:
        found = chart.pull_integral(integrate_element(field, rest, chart.variable))
    result.include(found)
    return result


class _Reduction:
    def __init__(self, chart: Chart) -> None:
        self.chart, self.field, self.ring, self.var = chart, chart.field, chart.field.ring, chart.variable.var
        self.iterated, self.answer = IteratedIntegrals(chart), Combination()
        self.forms = self.iterated.forms
        self._shifts: list[tuple[int, Element]] = []
        self._functions: dict[int, Function] = {}
        self._higher: dict[Function, Polylog] = {}  # the polylogarithms of order above one
        self._axes: dict[Function, Axis | None] = {}
        self._complements: dict[Function, list[Element]] = {}  # for a logarithm, each z whose log(1 - z) is in it
        values = self._basis()
        for var, value in values.items():
            self._functions[var] = self.iterated.function(chart.back(value), Combination())
        for var, function in self._functions.items():
            self.forms[function] = self._convert(self.field.derivative(values[var]))
            function.slope = self.forms[function].map(chart.pull)
        for t in chart.upper:
            self._register(t)
        self.pending = self._convert(chart.f)

    def _basis(self) -> dict[int, Element]:
        """Where the integrand has a factor a + b*log(u), the variable of the logarithm stands for all of it."""
        values = {t.var: t.element for t in self.chart.upper}
        mask = free = sum(1 << t.var for t in self.chart.upper if not _polylog_order(self.chart, t))
        for p, _ in sorted(self.chart.f.factor()[1].items(), key=lambda factor: -factor[1]):
            whole = self.ring.irreducible(p)
            if p.is_variable or p.mask & self.ring.functions & ~mask or not p.mask & free:
                continue
            var = self.field.members(p.mask & free)[0].var
            terms = coefficients(self._shifted(whole), var)
            if all(z.num.total_degree() <= 1 for z, _ in components(whole, mask)) and 1 in terms:
                self._shifts.append((var, (self.ring.variable(var) - terms.get(0, 0)) / terms[1]))
                values[var], free = whole, free & ~(1 << var)
        return values

    def _shifted(self, e: Element) -> Element:
        for var, image in self._shifts:
            e = substitute(e, var, image)
        return e

    def _convert(self, e: Element) -> Combination:
        result = Combination()
        for z, c in components(self._shifted(e), sum(1 << var for var in self._functions)):
            result.put(joined(*[[function] * z.num.degree(var) for var, function in self._functions.items()]), c)
        return result

    def _register(self, t: Generator) -> None:
        """Say which of the iterated integrals the integrand holds already."""
        origin, known, function = self.chart.origins.get(t.var), self.iterated.known, self._functions[t.var]
        if origin is None or not origin.arguments:
            return
        name, w, own = origin.function, origin.arguments[-1], self._convert(t.element)
        if order := _polylog_order(self.chart, t):
            known[order, w.key()] = own
            self._higher[function] = Polylog(order, self.iterated.plain(w))
        elif name == "log":
            known[1, (1 - w).key()] = Combination().add(own, -1)
            self._complements[function] = [1 - w]
        elif name in ("atan", "atanh", "acot", "acoth") and not self.chart.rotation:
            # atanh(z) = (log(1 + z) - log(1 - z))/2
            unit = self.ring.one if name.endswith("h") else self.field.i
            z = (w.inverse() if name in OF_RECIPROCAL else w) * unit
            if (inner := self.chart.forward(z)) is not None:
                form = Combination.of(-self.field.derivative(inner) / (1 + inner))
                other = self.iterated.single((1, (-z).key()), Polylog(1, self.iterated.plain(-z)), form)
                known[1, z.key()] = Combination(other).add(own, unit * 2)
                self._complements[function] = [z]

    def run(self) -> Element:
        """What is left is a rational function."""
        field, u = self.field, self.chart.variable
        for _ in range(_MOST_STEPS):
            monomial = max(self.pending, key=self._urgency, default=())
            if not monomial:
                return self.pending.get((), self.ring.zero)
            parts = hermite_reduce(field, self.pending.pop(monomial), u)
            polynomial = self.ring.fraction(parts.polynomial.num.integral(u.var), parts.polynomial.den)
            if g := self.ring.sum([polynomial, *parts.integrated]):
                self._note("integration by parts gives the term {}", self.chart.back(g), monomial)
                self.answer.put(monomial, g)
                self.pending.add(slope_of(monomial, self.forms.__getitem__), -g)
            if parts.simple:
                self._note(
                    "{} is left, whose rational factor has simple poles only",
                    self.chart.pull(self._sum(parts.simple)),
                    monomial,
                )
                self._at_simple_poles(monomial, parts.simple)
        raise NoClosedFormError("too many integrations by parts")

    def _note(self, template: str, coefficient: Element, monomial: Monomial) -> None:
        values = [function.shape for function in monomial if isinstance(function.shape, Element)]
        if self.field.notes is not None and len(values) == len(monomial):
            self.field.note("special", template, prod(values, start=coefficient))

    def _urgency(self, monomial: Monomial) -> tuple[int, int, int]:
        orders = [self._higher[function].order for function in monomial if function in self._higher]
        return len(monomial) - len(orders) + sum(orders), max(orders, default=0), len(set(monomial))

    def _sum(self, form: Simple) -> Element:
        return self.ring.sum([a * self.ring.product({p: -1}) for p, a in form.items()])

    def _poles_of(self, logarithm: Function) -> Simple:
        return simple_poles(self.forms[logarithm][()], self.var)

    def _axis(self, logarithm: Function) -> Axis | None:
        if logarithm not in self._axes:
            poles = two_poles(self.field, self._poles_of(logarithm))
            self._axes[logarithm] = self._oriented(Combination.of(self.ring.one, logarithm), poles) if poles else None
        return self._axes[logarithm]

    def _oriented(self, logarithm: Combination, poles: list[Pole]) -> Axis:
        first, second = poles
        rotation = self.chart.rotation
        if rotation and second.point == (self.field.i if rotation.sign > 0 else -1):
            first, second = second, first
        assert first.point is not None
        return Axis(logarithm, first.residue, first.point, second.point)

    def _at_simple_poles(self, monomial: Monomial, form: Simple) -> None:
        whole, functions = self._sum(form), list(dict.fromkeys(monomial))
        if higher := [function for function in functions if function in self._higher]:
            self._with_polylogarithm(monomial, higher[0], form)
            return
        for t in functions:
            if len(functions) <= 2 and (ratio := whole / self.forms[t][()]).is_constant:
                others = tuple(function for function in monomial if function is not t)
                if not others or (len(others) == 1 and self._axis(t)):
                    k = len(monomial) - len(others) + 1
                    self._by_parts(Combination.of(ratio / k, *[t] * k), others)
                    return
        first = functions[0]
        if len(functions) == 1 and self._axis(first) is None and (share := self._share(first, form)):
            self.answer.put((first, *monomial), share / (len(monomial) + 1))
            self._at_simple_poles(monomial, simple_poles(whole - self.forms[first][()] * share, self.var))
        elif len(monomial) == 1 and (self._axis(first) is None or self._is_better_turned(first, whole)):
            for axis in self._as_axes(form):
                self.answer.add(axis.logarithm.times(Combination.of(self.ring.one, first)))
                self.answer.add(self.iterated.integrate_power(axis, 1, self._poles_of(first)), -1)
        elif len(functions) == 1 and (own := self._axis(first)):
            self.answer.add(self.iterated.integrate_power(own, len(monomial), form))
        elif len(monomial) == 2:
            self._by_polarisation(monomial, form)
        elif len(monomial) == 3 and len(functions) == 2:
            self._by_cube(monomial, form)
        else:
            raise NoClosedFormError("a product of logarithms needs multiple polylogarithms")

    def _share(self, logarithm: Function, form: Simple) -> Element | None:
        """c for which the form less c*D(logarithm) has lost poles and gained none."""
        own = self._poles_of(logarithm)
        ratios = [form[p] / a for p, a in own.items() if p in form]
        if len(ratios) == len(own) and ratios[0].is_constant and all(ratio == ratios[0] for ratio in ratios):
            return ratios[0]
        return None

    def _by_parts(self, integrated: Combination, others: Monomial) -> None:
        self.answer.add(integrated.times(Combination.of(self.ring.one, *others)))
        self.pending.add(integrated.times(slope_of(others, self.forms.__getitem__)), -1)

    def _is_better_turned(self, logarithm: Function, form: Element) -> bool:
        """The form is the better axis if it is the chart's own angle, and in log(1 - z)*dlog(z)."""
        if self.chart.rotation and (form / self.field.log_derivative(self.chart.twin)).is_constant:
            return True
        complements = self._complements.get(logarithm, ())
        return any((self.chart.pull(form) / self.field.log_derivative(z)).is_constant for z in complements)

    def _as_axes(self, form: Simple) -> Iterator[Axis]:
        """Logarithms with two singular points each, whose derivatives sum to the form."""
        *poles, (base, _) = all_poles(self.field, form)
        for point, residue in poles:
            assert point is not None
            axis = self._between(point, base)
            yield Axis(Combination().add(axis.logarithm, residue), residue, point, base)

    def _between(self, zero: Element, pole: Element | None) -> Axis:
        """A logarithm with the scale 1: one of the integrand's if that will do."""
        for function in self._functions.values():
            axis = None if function in self._higher else self._axis(function)
            if axis and [axis.zero, axis.pole] in ([zero, pole], [pole, zero]):
                scale = axis.scale if axis.zero == zero else -axis.scale
                return Axis(Combination.of(scale.inverse(), function), self.ring.one, zero, pole)
        return self.iterated.logarithm(zero, pole)

    def _by_polarisation(self, monomial: Monomial, form: Simple) -> None:
        """2*A*B = A**2 + B**2 - (A - B)**2, for logarithms A and B of u - a and u - b."""
        one, integrate_power = self.ring.one, self.iterated.integrate_power
        sums, constants = [], []
        for function in monomial:
            poles = [pole for pole in all_poles(self.field, self._poles_of(function)) if pole.point is not None]
            sums.append([(self._between(point, None), residue) for point, residue in poles if point is not None])
            constants.append(Combination.of(one, function))
            for axis, residue in sums[-1]:
                constants[-1].add(axis.logarithm, -residue)
        for a, m in sums[0]:
            for b, n in sums[1]:
                self.answer.add(integrate_power(a, 2, form), m * n / 2).add(integrate_power(b, 2, form), m * n / 2)
                if a.zero != b.zero:
                    low, high = sorted(
                        (a, b), key=lambda axis: (_order_of(axis.zero), [(p.poly, k) for p, k in axis.zero.den.items()])
                    )
                    difference = Axis(Combination(low.logarithm).add(high.logarithm, -1), one, low.zero, high.zero)
                    self.answer.add(integrate_power(difference, 2, form), -m * n / 2)
        for constant, others in zip(constants, reversed(sums), strict=True):
            for axis, residue in others if constant else ():
                self.answer.add(constant.times(integrate_power(axis, 1, form)), residue)
        if all(constants):
            for axis in self._as_axes(form):
                self.answer.add(constants[0].times(constants[1]).times(axis.logarithm))

    def _by_cube(self, monomial: Monomial, form: Simple) -> None:
        """3*A*B**2 = (A - B)**3 - A**3 + 3*A**2*B + B**3, which helps where the form is D(A)."""
        single, double = sorted(dict.fromkeys(monomial), key=monomial.count)
        whole, a, b = self._sum(form), self._axis(single), self._axis(double)
        if a and b and (whole / self.forms[single][()]).is_constant:
            for ratio in (a.scale / b.scale, -a.scale / b.scale):
                slope = self.forms[single][()] - self.forms[double][()] * ratio
                if poles := two_poles(self.field, simple_poles(slope, self.var)):
                    difference = Combination(a.logarithm).add(b.logarithm, -ratio)
                    scale = (ratio * ratio * 3).inverse()
                    self.answer.add(self.iterated.integrate_power(self._oriented(difference, poles), 3, form), scale)
                    self.pending.add(difference.times(difference).times(difference), -whole * scale)
                    self.pending.put(monomial, whole)
                    return
        raise NoClosedFormError("a product of logarithms needs multiple polylogarithms")

    def _with_polylogarithm(self, monomial: Monomial, polylog: Function, form: Simple) -> None:
        """Raise the order where the form is dlog of the argument; else lower it."""
        index = monomial.index(polylog)
        others, (order, argument, _) = monomial[:index] + monomial[index + 1 :], self._higher[polylog]
        inner = self.chart.forward(argument.top)
        if inner is None or any(function in self._higher for function in others):
            raise NoClosedFormError("a product of polylogarithms")
        growth = self.field.log_derivative(inner)
        ratio = self._sum(form) / growth
        if ratio.is_constant and all((self.forms[t][()] / growth).is_constant for t in others):
            shape = Polylog(order + 1, argument)
            raised = self.iterated.single((order + 1, argument.top.key()), shape, Combination.of(growth, polylog))
            self._higher.update({function: shape for (function,) in raised})
            self._by_parts(Combination().add(raised, ratio), others)
        elif not others and order == 2:
            for axis in self._as_axes(form):
                self._by_parts(axis.logarithm, monomial)
        else:
            raise NoClosedFormError("a polylogarithm times logarithms of other arguments")


def _order_of(e: Element) -> object:
    terms = e.num.terms()
    return len(terms), [monomial for monomial, _ in terms], [(c.p, c.q) for _, c in terms]
