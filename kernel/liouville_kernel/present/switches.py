"""Closing the jumps that a square root makes where it changes its sign, as sqrt(x**2) = x*sign(x) does at 0."""

from typing import Final

from liouville_kernel.algebra.balls import rational_ball
from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, dense_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.radicals import principal_root
from liouville_kernel.fields.signs import is_numeric, known_sign
from liouville_kernel.functions.evaluation import Point

_BESIDE: Final = rational(1, 2**30)


def value_at_switch(branch: Generator, c: Element) -> Element:
    """A branch constant that changes at one point only makes no jump there if its coefficient c vanishes."""
    ring = c.ring
    factors = [p for p in branch.base.factor()[1] if p.mask & ring.functions] if branch.base else []
    if len(factors) != 1 or factors[0].degree != 1 or factors[0] in c.den or factors[0].mask & ring.algebraic:
        return ring.zero
    (p,) = factors
    return Modulus.of(ring, p).image(c) if (c.mask | p.mask) & ring.functions == 1 << p.top else ring.zero


def jumps(field: Field, e: Element) -> list[tuple[Element, Element]]:
    """Pairs (x - point, the jump of e there), for square roots over Q(x) that switch at rational points."""
    ring, x = field.ring, field.x
    roots = [y for y in field.members(e.mask & ring.algebraic) if y.scale is not None and not y.scale.is_constant]
    if not roots or not is_numeric(field, e.mask & ~sum(1 << y.var for y in roots) & ~(1 << x.var)):
        return []
    points: dict[Irreducible, None] = {}
    for y in roots:
        if y.degree != 2 or y.base is None or y.base.mask != 1 << x.var:
            return []
        points.update((p, None) for p, k in y.base.factor()[1].items() if p.degree == 1 and k % 4 == 2)
    found = []
    for p in points:
        low, high = dense_coefficients(ring.irreducible(p), x.var)
        at = -low.value / high.value
        sides = [] if p in e.den else [_one_sided(field, e, roots, at, side) for side in (1, -1)]
        if sides and sides[0] is not None and sides[1] is not None and sides[0] != sides[1]:
            found.append((x.element - ring.number(at), sides[0] - sides[1]))
    return found


def _one_sided(field: Field, e: Element, roots: list[Generator], at: Rational, side: int) -> Element | None:
    ring = field.ring
    images = {field.x.var: ring.number(at)}
    point = Point({field.variable: rational_ball(at + _BESIDE * side)})
    for y in roots:
        square = Composition(ring, {field.x.var: ring.number(at)})(y.radicand or ring.zero)
        value = field.value(y.element, point).real
        if known_sign(field, square) <= 0 or value.contains(0):
            return None
        images[y.var] = principal_root(field, square, 2) * (1 if value > 0 else -1)
    return Composition(ring, images)(e)
