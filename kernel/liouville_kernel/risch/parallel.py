"""The parallel (Risch-Norman) search: a polynomial over a guessed denominator, plus logarithms of known factors.

It needs nothing of the generators but their derivatives. Its bounds are guesses, so its failure proves nothing.
"""

from collections.abc import Iterator
from itertools import product
from math import comb, prod
from typing import Final

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.modular import LARGE, reductions
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import ANY, Element
from liouville_kernel.algebra.univariate import degree, dense_coefficients
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import real_square_root
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.terms import Logarithm

_MAX_UNKNOWNS: Final = 500
_MAX_TERMS: Final = 30_000  # in all the derivatives of one linear system
_ROUNDS: Final = 3


def parallel_search(field: Field, f: Element) -> Integral | None:
    generators = field.members(field.closure(f.mask))
    logarithms = list(_logarithms(field, f, generators))
    slopes = [term.derivative(field) for term in logarithms]
    for slack in range(_ROUNDS):
        denominator = _denominator(field, f, generators, slack)
        monomials = _monomials(field, f, generators, denominator, slack)
        if monomials is None:
            break
        reciprocal = field.ring.product({p: -order for p, order in denominator.items()})
        weights = _solve(field, f, generators, reciprocal, monomials, slopes)
        if weights is not None:
            count = len(monomials)
            top = field.ring.sum([c * field.ring.polynomial(monomials[k]) for k, c in weights.items() if k < count])
            result = Integral(field, top * reciprocal)
            for k, c in weights.items():
                if k >= count:
                    term = logarithms[k - count]
                    result.terms.append(term.times(c))
            field.note("parallel", "a linear system for the coefficients of {} terms has a solution", count)
            return result
    return None


def is_special(field: Field, p: Irreducible) -> bool:
    return p not in field.log_derivative_of(p).den


def _logarithms(field: Field, f: Element, generators: list[Generator]) -> Iterator[Logarithm]:
    ring, tower = field.ring, field.closure(f.mask)
    factors = [p for e in (f, *(t.derivative for t in generators)) for p in e.den]
    factors += [ring.space.variables[t.var] for t in generators if t.kind is Kind.OPAQUE]
    factors += [p for p in ring.inverted if not p.is_variable and not p.mask & ring.functions & ~tower]
    for p in dict.fromkeys(factors):
        if not p.mask & ring.functions:
            continue
        yield Logarithm(ring.one, "log", ring.irreducible(p))
        if p in f.den and p.degree == 2 and p.mask & ring.functions == 1 << p.top:
            c, b, a = dense_coefficients(ring.irreducible(p), p.top)
            sign, root = real_square_root(field, b * b - a * c * 4)
            yield Logarithm(root, "atanh" if sign > 0 else "atan", (a * ring.variable(p.top) * 2 + b) / root)


def _denominator(field: Field, f: Element, generators: list[Generator], slack: int) -> Powers:
    """Differentiation raises the order of a pole, unless the pole divides its own derivative."""
    ring = field.ring
    orders = {p: k - (not is_special(field, p)) for p, k in f.den.items() if p.mask & ring.functions}
    for t in generators if slack else ():
        if t.kind in (Kind.OPAQUE, Kind.EXPONENTIAL) and is_special(field, p := ring.space.variables[t.var]):
            orders[p] = orders.get(p, 0) + slack
        if t.kind is Kind.OPAQUE:
            orders.update(
                {p: f.den[p] for p in t.derivative.den if p in orders and p in f.den and f.den[p] > orders[p]}
            )
    return {p: order for p, order in orders.items() if order}


def _monomials(
    field: Field, f: Element, generators: list[Generator], denominator: Powers, slack: int
) -> list[Poly] | None:
    """Opaque generators differentiate into each other, so they share one bound on their total degree."""
    ring = field.ring
    old, new = f.denominator(), ring.product(denominator)
    ranges, shared = {}, 1 + slack // 2
    for t in generators:
        reach = max(degree(f, t.var) - degree(old, t.var), 0) + degree(new, t.var)
        if t.kind is Kind.OPAQUE:
            shared += reach
        elif t.is_algebraic:
            ranges[t.var] = t.degree
        else:
            ranges[t.var] = reach + 1 + (slack if t.rate else 1 + slack * (t.kind is Kind.VARIABLE))
    opaque = [t.var for t in generators if t.kind is Kind.OPAQUE]
    if prod(ranges.values()) * comb(shared + len(opaque), shared) > _MAX_UNKNOWNS:
        return None
    gens, monomials = ring.space.gens, [ring.space.one]
    for var in opaque:
        monomials = [m * gens[var] ** k for m in monomials for k in range(shared + 1 - m.total_degree())]
    for var, size in ranges.items():
        monomials = [m * gens[var] ** k for m, k in product(monomials, range(size))]
    return sorted(monomials, key=lambda m: m.total_degree())


def _solve(
    field: Field,
    f: Element,
    generators: list[Generator],
    reciprocal: Element,
    monomials: list[Poly],
    slopes: list[Element],
) -> dict[int, Element] | None:
    """Weights on the derivatives of monomial*reciprocal, then on the slopes. A prime picks the few that are needed."""
    ring = field.ring
    rates = [t.derivative * reciprocal for t in generators]
    target, drift, *others = numerators([f, field.derivative(reciprocal), *rates, *slopes])
    partials = list(zip(generators, others, strict=False))
    if len(monomials) * max(len(drift), *[len(rate) for _, rate in partials]) > _MAX_TERMS:
        return None
    columns = [ring.reduce(sum((m.derivative(t.var) * rate for t, rate in partials), m * drift)) for m in monomials]
    columns += others[len(generators) :]
    mask = 0
    for poly in (target, drift, *others, *(relation.poly for relation in ring.relations)):
        mask |= poly.mask
    reduction = next(reductions(ring, mask, LARGE), None)
    used = reduction and reduction.support(reduction.terms(target), [reduction.terms(poly) for poly in columns])
    if not used:
        return None
    for relation in constant_relations(
        [Element(ring, poly, {}, ANY) for poly in (*(columns[k] for k in used), target)]
    ):
        if relation.pop(len(used), None):
            return {used[k]: -c for k, c in relation.items()}
    return None


def numerators(elements: list[Element]) -> list[Poly]:
    """Over the least common denominator."""
    common: Powers = {}
    for e in elements:
        common.update({p: order for p, order in e.den.items() if order > common.get(p, 0)})
    return [prod((p.power(order - e.den.get(p, 0)) for p, order in common.items()), start=e.num) for e in elements]
