"""The parametric Risch equation in E = k(t)(radicals).

Over the constants it is a linear system in the bounded space. Over a larger k it is a system of differential equations
for the coefficients. A basis whose members have different orders at one place makes that system triangular: each
coefficient is a quotient, or solves the same problem over the residue field, which has one monomial less.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, degree
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind, Level
from liouville_kernel.fields.radicals import integral_scale
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.risch.equation.algebraic.bounds import spanning_set
from liouville_kernel.risch.equation.algebraic.extension import Extension, Solution, Solve, radicand_of
from liouville_kernel.risch.equation.algebraic.places import Place, growth_at_end
from liouville_kernel.risch.equation.gaps import GapError
from liouville_kernel.risch.equation.tangents import exponential_twin


class _Row(NamedTuple):
    """D(y) + f*y + rest = the right side for these weights."""

    y: Element
    rest: Element
    weights: dict[int, Element]


def solve_algebraic(field: Field, level: Level, f: Element, gs: list[Element], solve: Solve) -> list[Solution]:
    """A basis of the solutions, for nonzero f and gs."""
    extension, ring = Extension.of(field, level), field.ring
    if extension.t.kind is Kind.TANGENT:
        twin, forward, back = _over_exponential(extension)
        return [(back(y), weights) for y, weights in solve(twin.level, forward(f), [forward(g) for g in gs])]
    span = spanning_set(extension, f, gs, solve)
    rows = [_Row(ring.zero, g, {index: ring.one}) for index, g in enumerate(gs)]
    if extension.below is None:
        rows = [_Row(b, -field.derivative(b) - f * b, {}) for b in span] + rows
    elif span:
        rows = _sweep(Place(extension, 1, {y.var: 0 for y in extension.radicals}), span, f, rows, solve)
    rows = _vanishing(rows, [row.rest for row in rows])
    rows = _vanishing(rows, [_outside(row.y, level) for row in rows])
    return [(row.y, row.weights) for row in rows]


def _sweep(place: Place, span: list[Element], f: Element, rows: list[_Row], solve: Solve) -> list[_Row]:
    field, rate = place.field, place.series(f)
    shift = rate.order(1) or 0

    def with_term(row: _Row, term: Element) -> _Row:
        return _Row(row.y + term, row.rest - field.derivative(term) - f * term, row.weights)

    for j, b in _by_order(place, span):
        leads = [place.series(row.rest)[j + shift] for row in rows]
        if shift:
            rows = [with_term(row, lead / rate[shift] * b) for row, lead in zip(rows, leads, strict=True)]
        else:
            found = solve(place.residues, place.series(field.derivative(b) + f * b)[j], leads)
            rows = [with_term(_combine(field.ring.zero, rows, weights), a * b) for a, weights in found]
    return rows


def _by_order(place: Place, span: list[Element]) -> Iterator[tuple[int, Element]]:
    """A basis over the residue field whose series start with 1, at falling exponents."""
    ring, series = place.ring, [place.series(b) for b in span]
    waiting = [{index: ring.one} for index in range(len(span))]
    for j in range(max(s.top for s in series), _least_order(place.extension, span) - 1, -1):
        leads = [ring.sum([c * series[index][j] for index, c in vector.items()]) for vector in waiting]
        if (chosen := next((k for k, lead in enumerate(leads) if lead), None)) is None:
            continue
        unit = leads.pop(chosen).inverse()
        pivot = {index: c * unit for index, c in waiting.pop(chosen).items()}
        for vector, lead in zip(waiting, leads, strict=True):
            for index, c in pivot.items() if lead else ():
                vector[index] = vector.get(index, ring.zero) - c * lead
        yield j, ring.sum([c * span[index] for index, c in pivot.items()])
        if not waiting:
            return
    raise GapError(Gap.PLACES_OF_RADICALS)  # the radicals hide an element of the residue field


def _least_order(extension: Extension, span: list[Element]) -> int:
    """Of any nonzero combination: over the common denominator, its norm is a nonzero polynomial in t."""
    poles = {p: max(b.den.get(p, 0) for b in span) for b in span for p in b.den}
    bottom = degree(extension.field.ring.product(poles), extension.t.var)
    most = max(map(growth_at_end(extension, 1), span)) + bottom
    return -ceil(extension.degree * (bottom + (extension.degree - 1) * most))


def _combine(zero: Element, rows: list[_Row], shares: dict[int, Element]) -> _Row:
    weights: dict[int, Element] = {}
    for k, share in shares.items():
        for index, c in rows[k].weights.items():
            weights[index] = weights.get(index, zero) + c * share
    y = zero.ring.sum([rows[k].y * share for k, share in shares.items()])
    rest = zero.ring.sum([rows[k].rest * share for k, share in shares.items()])
    return _Row(y, rest, {index: c for index, c in weights.items() if c})


def _vanishing(rows: list[_Row], values: list[Element]) -> list[_Row]:
    """A basis of the combinations in which the values cancel."""
    return [_combine(values[0].ring.zero, rows, shares) for shares in constant_relations(values)]


def _outside(y: Element, level: Level) -> Element:
    """The part of y that needs radicals which only the residue field has."""
    return y.ring.sum([m * c for m, c in components(y, y.ring.functions & y.mask & ~level.mask) if m != 1])


def _over_exponential(extension: Extension) -> tuple[Extension, Composition, Composition]:
    """The same field over the exponential twin of its tangent, with the maps there and back."""
    field = extension.field
    twin = exponential_twin(field, extension.t)
    forward, back = Composition(field.ring, twin.forward.images), Composition(field.ring, twin.back.images)
    radicals = []
    for y in extension.radicals:
        key = "twin", y.var
        radicand = forward(radicand_of(y))
        scale = integral_scale(radicand, y.degree)
        radicand, meaning = radicand * scale**y.degree, y.element * back(scale)
        if key not in field.memo:
            rate = field.log_derivative(radicand) / y.degree
            field.memo[key] = field.adjoin(Kind.RADICAL, rate=rate, radicand=radicand, degree=y.degree, meaning=meaning)
        radicals.append(field.memo[key])
        forward.extend(y.var, radicals[-1].element / scale)
        back.extend(radicals[-1].var, meaning)
    for p in list(field.ring.inverted):
        if p.mask & extension.mask and not p.mask & field.ring.functions & ~extension.level.mask:
            forward(field.ring.irreducible(p)).inverse()  # the ring's record of divisors suggests logarithms
    return Extension(field, extension.below, twin.generator, radicals), forward, back
