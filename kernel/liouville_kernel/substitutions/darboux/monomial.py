"""Charts in the integrand's own variable, in a power of it, or in an exponential."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import (
    SINE_AND_COSINE,
    ZERO,
    Add,
    Call,
    E,
    Expr,
    I,
    Sym,
    call,
    number,
    substitute,
    walk,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.chart import Chart, Form, Product, Setting
from liouville_kernel.substitutions.darboux.reading import Reader, Sum, UnlikeTermsError

_REFINEMENTS: Final = 3


class Monomial(Reader):
    """u = base**step; with no base, the integrand's own variable."""

    def __init__(self, setting: Setting, base: Expr | None, step: Element) -> None:
        x = Sym(setting.variable)
        positive = setting.field.signs.get(x.name, 0) > 0
        if base is None:
            chart = Chart(setting, x, real=True, positive=positive)
        else:
            exponent = Chart(setting, x, real=True).write(step)
            positive = (positive and base == x) or (base == E and I not in walk(exponent))
            chart = Chart(setting, base**exponent, real=positive, positive=positive)
        super().__init__(chart)
        self.base, self.step = base, step

    def leaf(self, node: Expr) -> Sum | None:
        if is_trigonometric(node, self.x):
            assert type(node) is Call
            return self.read(_in_exponentials(node))
        if type(node) is not Sym:
            return None
        if self.base is None:
            return self.rational(self.chart.u)
        slope = differentiate(self.base, self.x)
        if type(self.base) is not Add or slope == ZERO or self.x in slope.free:
            return [self.power(node, self.ring.one)]
        # The base is linear, so the variable is a function of it.
        offset, scale = (self.exponent(tree) for tree in (substitute(self.base, {self.x: ZERO}), 1 / slope))
        return [self.power(self.base, self.ring.one).scaled(scale), *self.rational(-offset * scale)]

    def reduced(self, base: Expr, exponent: Element) -> Product | None:
        if base != self.base:
            return Product(self.ring.one, {base: exponent}) if self.base is not None and type(base) is Sym else None
        times = _multiple(exponent, self.step, self.chart.setting).floor()
        rest, coefficient = exponent - self.step * times, self.chart.u**times
        if self.x not in base.free and rest and self.x not in (tree := self.chart.write(rest)).free:
            return Product(coefficient * self.chart.setting.builder.element(base**tree), {})
        return Product(coefficient, {base: rest} if rest else {})

    def slope(self) -> Sum:
        if self.base is None:
            return self.rational(self.ring.one)
        exponent = self.chart.write(self.step)
        if self.x in self.base.free:
            rate = exponent * differentiate(self.base, self.x) / self.base
        else:
            rate = differentiate(exponent, self.x) * call("log", self.base)
        return [term.scaled(self.chart.u) for term in self.read(rate)]


def _multiple(exponent: Element, step: Element, setting: Setting) -> Rational:
    """The share of the step in an exponent, judged by one term: one with the variable, if it has any."""
    ring = setting.ring
    scale = step.denominator() * exponent.denominator()
    own, theirs = dict((step * scale).num.terms()), dict((exponent * scale).num.terms())
    varying = [g.var for g in setting.field.members(step.mask) if g.expr and setting.variable in g.expr.free]
    monomial = next((m for m in own if any(m[var] for var in varying)), next(iter(own)))
    return theirs[monomial] / own[monomial] if monomial in theirs else ring.zero.value


def _in_exponentials(node: Call) -> Expr:
    unit = number(1) if node.name.endswith("h") else I
    forward, backward = call("exp", unit * node.args[0]), call("exp", -unit * node.args[0])
    m, n = SINE_AND_COSINE[node.name[:3]]
    return ((forward - backward) / (2 * unit)) ** m * ((forward + backward) / 2) ** n


def in_a_monomial(setting: Setting, integrand: Expr, trigonometric: bool) -> list[Form] | None:
    """Each sum of unlike terms under a power shows which monomial the variable must be."""
    reader = Monomial(setting, None, setting.ring.one)
    for _ in range(_REFINEMENTS):
        try:
            return reader.forms(integrand)
        except UnlikeTermsError as error:
            if len(error.ratio) != 1:
                return None
            ((base, step),) = error.ratio.items()
            step = -step if step.num.leading_coefficient() < 0 else step
            if reader.base is not None:
                share = step / reader.step
                if base != reader.base or not share.is_number:
                    return None
                step = reader.step / share.value.q
            reader = Monomial(setting, base, step)
            reader.chart.is_trigonometric = trigonometric
        except NoClosedFormError:
            return None
    return None


def is_trigonometric(node: Expr, x: str) -> bool:
    return type(node) is Call and node.name.removesuffix("h") in SINE_AND_COSINE and x in node.free
