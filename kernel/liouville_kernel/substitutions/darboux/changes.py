"""Changes of variable for forms: to a quotient by a rotation, and to a Möbius function or a root of one."""

from __future__ import annotations

from functools import reduce
from math import gcd
from typing import Final

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.minimal import minimal_polynomial
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    dense_coefficients,
    from_coefficients,
    horner,
    poles_in,
)
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.signs import is_real
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.chart import Angle, Chart, Form, Product, Relation

_MOST_CONJUGATES: Final = 24


def symmetry(form: Form, with_poles: bool) -> int:
    """The greatest k for which u -> zeta*u keeps the branch points and their exponents; 0 if every k does."""
    chart = form.chart
    scaled = form.rate * chart.u
    parts = [scaled.numerator(), scaled.denominator()]
    if with_poles:
        poles = poles_in(form.rational, chart.var)
        parts.append(chart.ring.product({p: 1 for p in poles if not p.is_variable}))
    return reduce(gcd, [k for e in parts for k in coefficients(e, chart.var)], 0)


def centred(form: Form) -> Form | None:
    """In a linear function that vanishes at the mean of the finite branch points, if the variable does not."""
    chart = form.chart
    terms = dense_coefficients(chart.ring.product(poles_in(form.rate, chart.var)), chart.var)
    if len(terms) < 3 or not terms[-2]:
        return None
    linear = (chart.u + terms[-2] / (terms[-1] * (len(terms) - 1))).numerator()
    linear = linear / linear.factor()[0]
    new = Chart(chart.setting, chart.write(linear), real=is_real(chart.field, linear))
    return in_new_variable(form, new, solved(linear, chart.var, new.u))


def solved(moebius: Element, var: int, value: Element) -> Element:
    """The variable, from the value of a Möbius function of it."""
    zero = value.ring.zero
    bottom = value.ring.product(poles_in(moebius, var))
    a, b, *_ = *dense_coefficients(moebius * bottom, var), zero
    c, d, *_ = *dense_coefficients(bottom, var), zero
    return (value * c - a) / (b - value * d)


def in_new_variable(form: Form, new: Chart, image: Element) -> Form:
    """For a new variable of which the old one is the rational function `image`."""
    old, field = form.chart, form.chart.field
    forward, slope = Composition(old.ring, {old.var: image}), field.derivative(image)
    per_step = slope.inverse()

    def carried(product: Product) -> Product:
        return Product(forward(product.coefficient), product.powers)

    new.is_trigonometric, new.smooth = old.is_trigonometric, list(old.smooth)
    new.jacobian = carried(old.jacobian).scaled(per_step)
    new.relations = {base: Relation(index, forward(value)) for base, (index, value) in old.relations.items()}
    for tree, sine, cosine, pace in old.angles:
        new.angles.append(Angle(tree, forward(sine), forward(cosine), carried(pace).scaled(per_step)))
    return Form(new, forward(form.rational) * slope, carried(form.kernel), forward(form.rate) * slope).normalised()


class _Quotient:
    """v = u**k."""

    def __init__(self, old: Chart, k: int) -> None:
        self.old, self.k, real = old, k, old.generator.real
        positive = real and (k % 2 == 0 or old.generator.positive)
        new = self.new = Chart(old.setting, old.tree**k, real=real, positive=positive)
        new.is_trigonometric = old.is_trigonometric
        new.origin = old.origin and (old.origin[0], old.origin[1] ** k)
        for base, (index, value) in old.relations.items():
            for times in (1, k):
                if (image := self.invariant(value**times)) is not None:
                    new.relations.setdefault(base, Relation(index * times, image))
                    break
        new.relations[old.tree] = Relation(k, new.u)
        new.smooth = [base for base in old.smooth if base in new.relations and new.relations[base].power == 2]
        if k == 2:
            new.smooth.insert(0, old.tree)
        slope = old.u ** (k - 1) * k
        new.jacobian = self.product(old.jacobian.scaled(slope))
        for tree, sine, cosine, pace in old.angles:
            first, second = self.invariant(sine), self.invariant(cosine)
            if first is not None and second is not None:
                new.angles.append(Angle(tree, first, second, self.product(pace.scaled(slope))))

    def invariant(self, e: Element) -> Element | None:
        parts = self._characters(e, False)
        return parts[0] if parts and list(parts) == [0] else None

    def characters(self, e: Element) -> dict[int, Element]:
        """e is the sum of u**j * parts[j](v)."""
        return self._characters(e, True) or {}

    def product(self, product: Product) -> Product:
        one, parts = self.old.ring.one, self._characters(product.coefficient, False)
        if parts and len(parts) == 1:
            ((j, c),) = parts.items()
            rest = Product(c, {self.old.tree: one * j} if j else {})
        else:
            rest = Product(one, {self.old.write(product.coefficient): one})
        return Product(one, product.powers).times(rest)

    def _characters(self, e: Element, complete: bool) -> dict[int, Element] | None:
        """Unless the poles are to be completed to whole orbits, None if they are not."""
        old, k, ring = self.old, self.k, self.old.ring
        poles = {p: order for p, order in poles_in(e, old.var).items() if not p.is_variable}
        bottom = ring.product(poles)
        if any(power % k for power in coefficients(bottom, old.var)):
            if not complete:
                return None
            orbits: dict[object, tuple[Element, int]] = {}
            for p, order in poles.items():
                modulus = Modulus.of(ring, p)
                orbit = horner(minimal_polynomial(modulus.reduce(old.u**k), modulus), old.u**k).numerator()
                orbits[orbit.key()] = orbit, max(order, orbits.get(orbit.key(), (orbit, 0))[1])
            bottom = reduce(lambda a, b: a * b, [orbit**order for orbit, order in orbits.values()])
            if degree(bottom, old.var) > _MOST_CONJUGATES:
                raise NoClosedFormError("too many conjugate poles")
        below = {power // k: c for power, c in coefficients(bottom, old.var).items()}
        reciprocal = from_coefficients(ring, below, self.new.var).inverse()
        classes: dict[int, dict[int, Element]] = {}
        for power, c in coefficients(e * bottom, old.var).items():
            classes.setdefault(power % k, {})[power // k] = c
        return {j: from_coefficients(ring, terms, self.new.var) * reciprocal for j, terms in classes.items()}


def deflated(form: Form, k: int) -> list[Form]:
    """In v = u**k, for a k that divides the `symmetry`: one form for each character of the rotation."""
    old = form.chart
    quotient = _Quotient(old, k)
    new, logarithmic = quotient.new, quotient.invariant(form.rate * old.u)
    assert logarithmic is not None or not form.rate
    found = []
    for j, rational in quotient.characters(form.rational).items():
        # u**j du = u**(j + 1) dv/(k*v)
        kernel = quotient.product(form.kernel).times(Product(old.ring.one, {old.tree: old.ring.number(j + 1)}))
        rate = ((logarithmic or old.ring.zero) + j + 1) / (new.u * k)
        found.append(Form(new, rational / (new.u * k), kernel, rate).normalised())
    return found


def is_one_character(form: Form, k: int) -> bool:
    rational, var = form.rational, form.chart.var
    parts = rational.numerator(), rational.denominator()
    return all(len({power % k for power in coefficients(e, var)}) == 1 for e in parts)


def by_root(form: Form, radicand: Element, n: int, tree: Expr) -> Form:
    """In v = radicand**(1/n), which `tree` writes, for a Möbius function of the variable."""
    new = Chart(form.chart.setting, tree, real=False)
    return in_new_variable(form, new, solved(radicand, form.chart.var, new.u**n))


def by_moebius(form: Form, moebius: Element) -> Form:
    new = Chart(form.chart.setting, form.chart.write(moebius), real=True)
    new.origin, form.chart.relations[new.tree] = (form.chart, moebius), Relation(1, moebius)
    return in_new_variable(form, new, solved(moebius, form.chart.var, new.u))
