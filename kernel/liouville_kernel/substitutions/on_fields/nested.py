"""Substitutions that bring the inner radical of a nested one down to genus 0."""

from functools import reduce
from math import gcd

from liouville_kernel.algebra.composition import decompose
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients, components, degree, poles_in
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Level
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.substitutions.on_fields.change import Change, Integrator


def by_inner_function(field: Field, f: Element, level: Level, integrator: Integrator) -> Integral | None:
    """For a tower of radicals over its variable."""
    x, *radicals = level.generators
    if any(y.radicand is None for y in radicals):
        return None
    return _by_radicand(field, f, x, radicals, integrator) or _by_power(field, f, x, radicals, integrator)


def _by_radicand(
    field: Field, f: Element, x: Generator, radicals: list[Generator], integrator: Integrator
) -> Integral | None:
    """u = the lowest radicand, with no factor taken out, if all else is a function of it, as of cos(x) or x + 1/x."""
    lowest = radicals[0]
    assert lowest.radicand is not None
    ring, mask = field.ring, sum(1 << y.var for y in radicals)
    # The generators were scaled to have polynomial radicands; a factor to a full power may have been a pole.
    poles = _likely_poles(field, x, lowest)
    inner = lowest.radicand / poles**lowest.degree
    if max(degree(inner, x.var), degree(inner.denominator(), x.var)) < 2:
        return None
    change = Change(field, inner)
    images: dict[int, tuple[Element, Element]] = {}  # y = scale * image

    def rewritten(e: Element) -> list[tuple[Element, Element]]:
        parts = []
        for monomial, c in components(e, mask):
            image = ring.one
            for p, k in monomial.factor()[1].items():
                c, image = c * images[p.top][0] ** k, image * images[p.top][1] ** k
            parts.append((image, c))
        return parts

    def in_u(parts: list[tuple[Element, Element]], divisor: Element) -> Element | None:
        outer = [decompose(c / divisor, inner, x.var, change.base.var) for _, c in parts]
        return None if None in outer else ring.sum([image * c for (image, _), c in zip(parts, outer, strict=True) if c])

    for y in radicals:
        assert y.radicand is not None
        parts = rewritten(y.radicand)
        scales = (poles**k for k in range(degree(y.radicand, x.var) + 2))
        found = next(((s, e) for s in scales if (e := in_u(parts, s**y.degree))), None)
        if found is None:
            change.drop()
            return None
        images[y.var] = found[0], change.radical(found[1], y.degree, y.element / found[0])
    integrand = in_u(rewritten(f), change.slope)
    if integrand is None:
        change.drop()
        return None
    return change.integrate(integrand, integrator)


def _likely_poles(field: Field, x: Generator, y: Generator) -> Element:
    """The factors of y's radicand that were its denominator."""
    assert y.radicand is not None
    ring = field.ring
    if x.sign:
        norm = 1 + x.element**2 * x.sign
        return norm if not poles_in(y.radicand / norm, x.var) else ring.one
    return ring.product(dict.fromkeys(poles_in(y.base, x.var), 1)) if y.base else ring.one


def _by_power(
    field: Field, f: Element, x: Generator, radicals: list[Generator], integrator: Integrator
) -> Integral | None:
    """u = x**k, where every radicand is in x**k. Then x is one more radical, and the lowest is made rational."""
    k = reduce(gcd, [power for y in radicals if y.radicand for power in coefficients(y.radicand, x.var)])
    lowest = radicals[0]
    assert lowest.radicand is not None
    size = degree(lowest.radicand, x.var)
    carries_others = any(y.needs >> lowest.var & 1 for y in radicals[1:])
    if k < 2 or not carries_others or not (size == k or (size == 2 * k and lowest.degree == 2)):
        return None
    change = Change(field, x.element**k)
    change.forward.extend(x.var, change.radical(change.u, k, x.element))
    for y in radicals:
        change.carry(y)

    return change.integrate(change.forward(f / change.slope), integrator)
