"""The Risch equation D(y) + f*y = g over radicals of the variable, where f is a derivative, as for exp(sqrt(x**3 + 1)).

Then f dx has no simple pole, so at a pole of y nothing cancels: g dx has a pole of higher order there. That bounds y
in a space of finite dimension, which the normalised products of radicals span.
"""

from collections.abc import Hashable, Sequence
from itertools import product
from math import floor, prod
from typing import Final

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, degree, poles_in
from liouville_kernel.fields.curve import Curve, curve_of
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.risch.reduction.hermite import hermite_reduce
from liouville_kernel.risch.reduction.on_curve import reduce_on_curve

_MAX_UNKNOWNS: Final = 200


def solve_over_radicals(
    field: Field, level: Level, f: Element, gs: Sequence[Element]
) -> list[tuple[Element, dict[int, Element]]] | None:
    """A basis of the pairs (y, c) with D(y) + f*y = the sum of c[i]*gs[i]; None if the equation is of another kind."""
    x, *radicals = level.generators
    if any(y.kind is not Kind.RADICAL for y in radicals) or prod(y.degree for y in radicals) > _MAX_UNKNOWNS:
        return None
    ring, curves = field.ring, _curves(field, x, radicals)
    if curves is None or not all(_is_derivative(field, c, curve) for c, curve in _summands(f, curves)):
        return None
    poles: Powers = {}
    growth = rational(0)
    for c, curve in [summand for g in gs for summand in _summands(g, curves)]:
        poles.update({p: order for p, order in poles_in(c, x.var).items() if order > poles.get(p, 0)})
        growth = max(growth, degree(c, x.var) - degree(c.denominator(), x.var) + curve.growth + 1)
    growth += sum(p.degree * order for p, order in poles.items())
    reciprocal = ring.product({p: -order for p, order in poles.items()})
    lengths = [floor(growth - curve.growth) + 1 for curve in curves.values()]
    if sum(lengths) > _MAX_UNKNOWNS:
        return None
    basis = [
        curve.z * reciprocal * x.element**k for curve, n in zip(curves.values(), lengths, strict=True) for k in range(n)
    ]
    size = len(basis)
    return [
        (
            ring.sum([basis[k] * -c for k, c in relation.items() if k < size]),
            {k - size: c for k, c in relation.items() if k >= size},
        )
        for relation in constant_relations([*(field.derivative(y) + f * y for y in basis), *gs])
    ]


def _curves(field: Field, x: Generator, radicals: list[Generator]) -> dict[Hashable, Curve] | None:
    """The curve of each product of radicals; None if some are nested, or have algebraic coefficients."""
    one = field.ring.one
    curves: dict[Hashable, Curve] = {}
    for exponents in product(*[range(y.degree) for y in radicals]):
        monomial = prod((y.element**k for y, k in zip(radicals, exponents, strict=True)), start=one)
        curve = curve_of(field, monomial, x) if any(exponents) else Curve(x, one, 1, one, {})
        if curve is None or not curve.is_plain:
            return None
        curves[monomial.key()] = curve
    return curves


def _summands(e: Element, curves: dict[Hashable, Curve]) -> list[tuple[Element, Curve]]:
    """Each coefficient of the z of a curve."""
    parts = components(e, e.ring.algebraic & e.ring.functions)
    return [(c * monomial / (curve := curves[monomial.key()]).z, curve) for monomial, c in parts if c]


def _is_derivative(field: Field, c: Element, curve: Curve) -> bool:
    if curve.n == 1:
        return not hermite_reduce(field, c, curve.x).simple
    return not reduce_on_curve(field, c, curve).remainder()
