"""An integrand after a chain of changes of variable, and the changes that lead to special functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from liouville_kernel.algebra.composition import Composition, decompose
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, degree, dense_coefficients, gcd, poles_in, without_poles
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.on_fields.change import Change
from liouville_kernel.substitutions.on_fields.rebase import plan_rebasing


class Phase(NamedTuple):
    """exp(exponent), with the exponent in the first tower. The sign is that of `Gamma.circular`."""

    exponent: Element
    sign: int


@dataclass(frozen=True)
class Chart:
    """f d(variable) is the integrand. With a `rotation`, the variable is a tangent and `twin` is that exponential."""

    field: Field
    f: Element
    variable: Generator
    slope: Element  # of the variable, in the first tower
    changes: tuple[Change, ...]
    origins: Mapping[int, Generator]  # the generators that stand for one of the first tower
    phases: Mapping[int, Phase]  # the exponentials whose exponent is known with its constant
    rotation: Phase | None = None

    @classmethod
    def of(cls, field: Field, f: Element) -> Chart:
        members = field.members(field.closure(f.mask))
        phases = {g.var: Phase(g.arguments[0], 0) for g in members if has_plain_exponent(field, g)}
        return cls(field, f, field.x, field.ring.one, (), {g.var: g for g in members}, phases)

    @cached_property
    def upper(self) -> list[Generator]:
        """The tower of f above the variable, lowest first."""
        return self.field.members(self.field.closure(self.f.mask) & ~(1 << self.variable.var))[::-1]

    @property
    def twin(self) -> Element:
        assert self.rotation is not None
        t = self.variable.element * unit_of(self.field, self.rotation.sign)
        return (1 + t) / (1 - t)

    def back(self, e: Element) -> Element:
        for change in reversed(self.changes):
            e = change.back(e)
        return e

    def pull(self, e: Element) -> Element:
        """e d(variable) as an integrand of the first tower."""
        return self.back(e) * self.slope

    def pull_integral(self, integral: Integral) -> Integral:
        result = Integral(self.field, self.back(integral.in_field))
        result.terms = [term.map(self.back) for term in integral.terms]
        if integral.failure:
            result.leave(self.pull(integral.remainder), integral.failure)
        return result

    def forward(self, e: Element) -> Element | None:
        """An element of the first tower, if it is a function of the variable alone."""
        try:
            for change in self.changes:
                e = change.forward(e)
        except NoClosedFormError:
            return None
        return e if e.mask & self.field.ring.functions == 1 << self.variable.var else None

    def phase_of(self, t: Generator) -> Phase | None:
        """For a tangent, that of its twin."""
        origin = self.origins.get(t.var)
        if origin and origin.kind is Kind.TANGENT and origin.arguments:
            return Phase(origin.arguments[0] * unit_of(self.field, t.sign) * 2, t.sign)
        return self.phases.get(t.var)

    def after(self, change: Change, carried: Iterable[Generator], f: Element | None = None) -> Chart:
        """`change.forward` must map all that is not `carried`. f is the new integrand, in the old generators."""
        origins, phases = {}, {}
        for old in carried:
            change.carry(old)
            image = change.forward.images[old.var]
            new = self.field.members(image.mask)[0]
            if image == new.element and old.var in self.origins:
                origins[new.var] = self.origins[old.var]
            if image == new.element and old.var in self.phases:
                phases[new.var] = self.phases[old.var]
        f = change.forward(self.f / change.slope if f is None else f)
        return Chart(self.field, f, change.base, self.pull(change.slope), (*self.changes, change), origins, phases)

    def rebased(self, t: Generator) -> Chart | None:
        """With a generator as the variable."""
        plan = plan_rebasing(self.field, self.f, t)
        if plan is None:
            return None
        change = Change(self.field, t.element)
        change.forward.extend(t.var, change.u)
        chart = self.after(change, plan.order, plan.integrand)
        return replace(chart, rotation=self.phase_of(t)) if t.kind is Kind.TANGENT else chart

    def through(self, inner: Element) -> Chart | None:
        """With a rational function of the variable as the variable, if everything is a function of it."""
        field, var = self.field, self.variable.var
        if is_moebius(inner, var):
            change = Change(field, inner)
            change.forward.extend(var, solve_moebius(inner, var, change.u))
            return self.after(change, self.upper)
        inverse = field.derivative(inner).inverse()
        sources = [g.radicand or (g.rate or g.derivative) * inverse for g in self.upper]
        if any(decompose(e, inner, var, 0) is None for e in (*sources, self.f * inverse)):
            return None
        change = Change(field, inner)
        change.forward = _Then(field, lambda e: decompose(e, inner, var, change.base.var))
        return self.after(change, self.upper)

    def unwound(self) -> Chart | None:
        """With the twin of a tangent as the variable."""
        chart = self.through(self.twin)
        assert self.rotation is not None
        return chart and replace(chart, phases={**chart.phases, chart.variable.var: self.rotation})


class _Then(Composition):
    """A composition followed by a partial map."""

    def __init__(self, field: Field, last: Callable[[Element], Element | None]) -> None:
        super().__init__(field.ring, {})
        self._last = last

    def __call__(self, e: Element) -> Element:
        found = self._last(super().__call__(e))
        if found is None:
            raise NoClosedFormError("an element is no function of the new variable")
        return found


def has_plain_exponent(field: Field, g: Generator) -> bool:
    """An exponential other than a constant power, such as x**m, whose exponent would bring in a logarithm."""
    if g.kind is not Kind.EXPONENTIAL or not g.arguments:
        return False
    return g.base is None or g.expr is None or field.variable in g.expr.args[-1].free


def unit_of(field: Field, sign: int) -> Element:
    return field.i if sign > 0 else field.ring.one


def is_moebius(e: Element, var: int) -> bool:
    if e.mask & e.ring.functions != 1 << var:
        return False
    top, bottom = linear_parts(e, var)
    return max(degree(top, var), degree(bottom, var)) == 1


def linear_parts(e: Element, var: int) -> tuple[Element, Element]:
    """The numerator and the denominator in `var`, without the conjugate that cleared a linear denominator."""
    poles = poles_in(e, var)
    top, bottom = without_poles(e, poles), e.ring.product(poles)
    if e.mask & e.ring.algebraic and degree(bottom, var) == 2:
        common = Modulus(gcd(bottom, top, var), var)
        if common.degree:
            return common.quotient(top), common.quotient(bottom)
    return top, bottom


def solve_moebius(e: Element, var: int, value: Element) -> Element:
    """Where e takes the value."""
    (a, b, *_), (c, d, *_) = ([*dense_coefficients(part, var), e.ring.zero] for part in linear_parts(e, var))
    return (c * value - a) / (b - d * value)
