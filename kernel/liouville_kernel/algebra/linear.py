"""Linear relations among elements, by elimination on their leading terms."""

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element


def _over_common_denominator(elements: list[Element], mask: int) -> list[Element]:
    """Clear the factors of the denominators that hold a variable of `mask`."""
    common: Powers = {}
    for e in elements:
        for p, exponent in e.den.items():
            if p.mask & mask and exponent > common.get(p, 0):
                common[p] = exponent
    if not common:
        return list(elements)
    cleared = []
    for e in elements:
        num = e.num
        for p, exponent in common.items():
            if num and (missing := exponent - e.den.get(p, 0)):
                num = num * p.power(missing)
        cleared.append(Element(e.ring, num, {p: k for p, k in e.den.items() if p not in common}, -1))
    return cleared


def constant_relations(elements: list[Element]) -> list[dict[int, Element]]:
    """A basis of the constant vectors c with sum(c[i] * elements[i]) = 0; each has 1 at its last index."""
    if not elements:
        return []
    ring = elements[0].ring
    if len(elements) == 1:
        return [] if elements[0] else [{0: ring.one}]
    pivots: list[tuple[Poly, Element, Element, dict[int, Element]]] = []
    basis = []
    for index, row in enumerate(_over_common_denominator(elements, ring.functions)):
        weights = {index: ring.one}
        while row:
            monomial = row.num.leading_monomial(ring.boundary)
            lead = ring.fraction(row.num // monomial, row.den, row.bound & ~ring.functions)
            pivot = next((pivot for pivot in pivots if pivot[0] == monomial), None)
            if pivot is None:
                pivots.append((monomial, lead, row, weights))
                break
            ratio = lead / pivot[1]
            row = row - ratio * pivot[2]
            for position, weight in pivot[3].items():
                weights[position] = weights.get(position, ring.zero) - ratio * weight
        else:
            basis.append({position: weight for position, weight in weights.items() if weight})
    return basis


def rational_combination(target: Element, elements: list[Element]) -> dict[int, Rational] | None:
    """Nonzero rationals c with target = sum(c[i] * elements[i]), early elements preferred; None if there are none."""
    if not target:
        return {}
    reach = 0
    for e in elements:
        reach |= e.mask
    if target.mask & ~reach or any(all(p not in e.den for e in elements) for p in target.den):
        return None
    pivots: list[tuple[Poly, Poly, dict[int, Rational]]] = []
    weights: dict[int, Rational] = {}
    for index, cleared in enumerate(_over_common_denominator([*elements, target], -1)):
        row, weights = cleared.num, {index: rational(1)}
        while row:
            monomial = row.leading_monomial(row.layout.size)
            pivot = next((pivot for pivot in pivots if pivot[0] == monomial), None)
            if pivot is None:
                if index == len(elements):
                    return None
                pivots.append((monomial, row, weights))
                break
            ratio = row.leading_coefficient() / pivot[1].leading_coefficient()
            row = row - pivot[1].times(ratio)
            for position, weight in pivot[2].items():
                weights[position] = weights.get(position, 0) - ratio * weight
    return {index: -weights[index] for index in range(len(elements)) if weights.get(index)}
