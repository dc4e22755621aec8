"""Logarithms of the sums of radicals that an integrand divides by, and arctangents where such a sum is u**2 + k.

Split into its summands, the derivative of log(sqrt(x) + y) would bring the logarithms of all conjugates, which is
right but long and slow. So the poles on such a sum are first matched with those of its own logarithm.
"""

from __future__ import annotations

from functools import partial
from itertools import combinations_with_replacement
from math import prod
from typing import Final

from liouville_kernel.algebra.linear import constant_relations, rational_combination
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, components, poles_in
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.radicals import real_square_root
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.risch.curves.function_field import FunctionField, Root, combination

_MOST_UNKNOWNS: Final = 48  # in the argument of an arctangent
_HIGHEST_POWER: Final = 4


def logarithms_in_sight(
    field: Field, f: Element, x: Generator, roots: list[tuple[Element, int, Element]], sums: list[Irreducible]
) -> tuple[list[Logarithm], Element] | None:
    """Terms, and what they leave of f, which has no pole on the sums. x is the monomial under the roots, if any."""
    curve = FunctionField(field, x, [Root(*root) for root in roots], f)
    branches = curve.branch_polynomials()
    factors = dict.fromkeys(q for p in reversed(sums) for q in _visible_factors(curve, p))
    arguments = [p for p in factors if any(f.den.get(q) == 1 for q in _poles(field.log_derivative_of(p), x, branches))]
    if not arguments:
        return None
    terms = [(field.ring.irreducible(p), field.ring.zero) for p in arguments]  # see `_term`
    known = [field.log_derivative_of(p) for p in arguments]
    weights = _matching(f, known, x, branches)
    for slope in list(known):
        if weights is None and (pair := _tangent(curve, f, slope, _poles(slope, x, branches))):
            own = field.derivative(pair[0]) / (pair[1] - pair[0] ** 2)
            if poles_in(own, x.var).keys() <= f.den.keys():
                terms, known = [*terms, pair], [*known, own]
                weights = _matching(f, known, x, branches)
    if weights is None:
        return None
    found = [_term(field, weight, u, square) for weight, (u, square) in zip(weights, terms, strict=True) if weight]
    return found, f - combination(weights, known)


def _poles(e: Element, x: Generator, branches: dict[Irreducible, None]) -> Powers:
    return {p: order for p, order in poles_in(e, x.var).items() if p not in branches}


def _visible_factors(curve: FunctionField, p: Irreducible) -> list[Irreducible]:
    """The relations can hide a factor, as in x + x*sqrt(x) = sqrt(x)*(sqrt(x) + x)."""

    def sums(e: Element) -> list[Irreducible]:
        return [q for q in e.factor()[1] if q.mask & (curve.radicals | e.ring.reducible) and not q.is_variable]

    def bulk(e: Element, mask: int) -> int:
        return sum(len(q.poly) + q.poly.total_degree() for q in sums(e) if q.mask & mask)

    ring, mask = curve.ring, 0
    best = ring.irreducible(p)
    for root in reversed(curve.roots):
        mask |= root.element.mask
        best = min((best * root.element**k for k in range(root.degree)), key=partial(bulk, mask=mask))
        best = prod(map(ring.irreducible, sums(best)), start=ring.one)
    return sums(best)


def _polar_parts(elements: list[Element], poles: Powers, var: int) -> tuple[Modulus, list[Element]]:
    """Polynomials with the same linear relations as the parts of the elements at these poles."""
    ring = elements[0].ring
    common: Powers = {}
    for e in elements:
        common |= {p: max(order, common.get(p, 0)) for p, order in poles_in(e, var).items()}
    modulus, whole = Modulus(ring.product({p: common[p] for p in poles}), var), ring.product(common)
    return modulus, [_remainder(e * whole, modulus) for e in elements]


def _remainder(e: Element, modulus: Modulus) -> Element:
    """The radicals are greater than the variable, so they are coefficients that `Modulus` does not expect."""
    ring = e.ring
    parts = components(e, ring.algebraic & ring.functions)
    return ring.sum([monomial * modulus.reduce(c) for monomial, c in parts])


def _matching(
    f: Element, slopes: list[Element], x: Generator, branches: dict[Irreducible, None]
) -> list[Element] | None:
    poles = {p: 1 for slope in slopes for p in _poles(slope, x, branches)}
    parts = _polar_parts([*slopes, f], poles, x.var)[1]
    if any(part.mask & f.ring.reducible for part in parts):  # with a sign, the constants are no field
        shares = rational_combination(parts[-1], parts[:-1])
        return None if shares is None else [f.ring.number(shares.get(k, 0)) for k in range(len(slopes))]
    relations = constant_relations(parts)
    if not relations or len(slopes) not in relations[-1]:
        return None
    return [-relations[-1].get(k, f.ring.zero) for k in range(len(slopes))]


def _tangent(curve: FunctionField, f: Element, slope: Element, poles: Powers) -> tuple[Element, Element] | None:
    """A small u and a constant with u**2 = constant on the sum. There u is the quotient of the two residues."""
    ring = curve.ring
    variables = [t.element for t in curve.field.members(curve.field.closure(f.mask) & ~ring.algebraic)]
    modulus, (own, known) = _polar_parts([f, slope], poles, curve.var)
    rows = [known, *(_remainder(own * monomial, modulus) for monomial in curve.monomials)]
    functions: list[tuple[Element, Element]] = []
    columns: list[Element] = []
    for power in range(_HIGHEST_POWER + 1):
        factors = [prod(chosen, start=ring.one) for chosen in combinations_with_replacement(variables, power)]
        if len(columns) + len(factors) * len(rows) > _MOST_UNKNOWNS:
            break
        for factor in factors:
            functions += [(factor, ring.zero), *((ring.zero, factor * monomial) for monomial in curve.monomials)]
            columns += [_remainder(row * factor, modulus) for row in rows]
        for relation in constant_relations(columns):
            below, above = (ring.sum([c * functions[k][side] for k, c in relation.items()]) for side in (0, 1))
            if below and above.mask & curve.radicals:
                squares = constant_relations([_remainder(e * e * known, modulus) for e in (below, above)])
                return (above / below, -squares[0][0]) if squares and len(squares[0]) == 2 else None
    return None


def _term(field: Field, weight: Element, u: Element, square: Element) -> Logarithm:
    """The integral of weight*D(u)/(square - u**2), or of weight*D(u)/u if there is no square."""
    if not square:
        return Logarithm(weight, "log", u)
    sign, root = real_square_root(field, square)
    return Logarithm(weight / root * sign, "atanh" if sign > 0 else "atan", u / root)
