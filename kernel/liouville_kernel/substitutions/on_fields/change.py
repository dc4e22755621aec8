"""A change of variable: a new tower over a new variable, with the maps between it and the old one."""

from __future__ import annotations

from collections.abc import Callable

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, degree, poles_in
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import integral_scale
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.terms import pair_logarithms

Integrator = Callable[[Field, Element, Generator], Integral]  # (field, integrand, variable of its tower)


class Growth:
    """D(t + offset) = rate*(t + offset)."""

    def __init__(self, rate: Element, offset: Element) -> None:
        self.rate, self.offset = rate, offset


def as_exponential(t: Generator, slope: Element) -> Growth | None:
    """Whether t, with this derivative in a new variable, is an exponential up to a constant: x is, in log(a + b*x)."""
    if poles_in(slope, t.var) or degree(slope, t.var) != 1:
        return None
    terms = coefficients(slope, t.var)
    offset = terms.get(0, slope.ring.zero) / terms[1]
    return Growth(terms[1], offset) if offset.is_constant else None


class Change:
    """u = `meaning`. `sign` marks u as a tangent (+1) or a hyperbolic tangent (-1), whose symmetries are known."""

    def __init__(self, field: Field, meaning: Element, sign: int = 0) -> None:
        self.field = field
        self.base = field.adjoin(Kind.VARIABLE, field.ring.one, meaning=meaning, sign=sign)
        self.u = self.base.element
        self.slope = field.derivative(meaning)
        self.forward = Composition(field.ring, {})  # old generators are added as they get images
        self.back = Composition(field.ring, {self.base.var: meaning})
        self._noted = 0 if field.notes is None else len(field.notes)
        field.note("substitution", "substitute {} = {}", self.u, meaning)

    def drop(self) -> None:
        """It led nowhere, so it is no part of the derivation."""
        if self.field.notes is not None:
            del self.field.notes[self._noted :]

    def radical(self, radicand: Element, n: int, meaning: Element) -> Element:
        """The n-th root of a new element that stands for the old element `meaning`."""
        field = self.field
        scale = integral_scale(radicand, n)
        radicand, meaning = radicand * scale**n, meaning * self.back(scale)
        rate = field.log_derivative(radicand) / n
        y = field.adjoin(
            Kind.RADICAL,
            rate=rate,
            branch=not rate,
            radicand=radicand,
            degree=n,
            base=radicand,
            index=n,
            meaning=meaning,
        )
        if not rate:
            field.doubt(Doubt.BRANCH_OF_RADICAL)  # a nested radical that only the new variable shows to be rational
        self.back.extend(y.var, meaning)
        return y.element / scale

    def carry(self, old: Generator) -> None:
        """Give an old generator its image; those that its derivative needs must have theirs."""
        if old.radicand is not None:
            self.forward.extend(old.var, self.radical(self.forward(old.radicand), old.degree, old.element))
            return
        slope = (old.rate or old.derivative) / self.slope
        field, meaning, needs = self.field, old.element, 1 << self.base.var
        if old.rate:
            new = field.adjoin(old.kind, rate=self.forward(slope), sign=old.sign, meaning=meaning, needs=needs)
        elif growth := as_exponential(old, slope):
            meaning = meaning + growth.offset
            new = field.adjoin(Kind.EXPONENTIAL, rate=self.forward(growth.rate), meaning=meaning, needs=needs)
        else:
            new = field.adjoin(Kind.PRIMITIVE, self.forward(slope), meaning=meaning, needs=needs)
        self.forward.extend(old.var, new.element - (meaning - old.element))
        self.back.extend(new.var, meaning)

    def integrate(self, g: Element, integrator: Integrator) -> Integral:
        """The integral of g du, in the old tower."""
        self.field.note("integrand", "the integrand in {} is {}", self.u, g)
        found = integrator(self.field, g, self.base)
        result = Integral(self.field, self.back(found.in_field))
        result.terms = [term.map(self.back) for term in pair_logarithms(found.terms, self.base.var)]
        if found.failure:
            result.leave(self.back(found.remainder) * self.slope, found.failure)
        return result
