"""Minimal polynomials, over the constants, of the elements of a residue field."""

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.univariate import Modulus, horner


def adjoin_root(ring: Ring, minimal: list[Element]) -> tuple[int, Element]:
    """A new constant and a scale: their quotient is a root of the monic polynomial, and the relation is integral."""
    size = len(minimal) - 1
    orders: Powers = {}
    for k, c in enumerate(minimal[:-1]):
        for p, exponent in c.den.items():
            orders[p] = max(orders.get(p, 0), -(-exponent // (size - k)))
    scale, new = ring.product(orders), ring.new_variable(constant=True)
    relation = horner([ring.adopt(c) * scale ** (size - k) for k, c in enumerate(minimal)], ring.variable(new))
    ring.relate(new, relation.num)
    return new, scale


def minimal_polynomial(residue: Element, modulus: Modulus) -> list[Element]:
    found = minimal_polynomial_of_quotient(residue, residue.ring.one, modulus, modulus.degree)
    if found is None:
        raise ArithmeticError("a constant residue is not algebraic over the constants")
    return found


def minimal_polynomial_of_quotient(top: Element, bottom: Element, modulus: Modulus, most: int) -> list[Element] | None:
    """With no inverse; None if its degree, which divides that of the modulus, is above `most`."""
    ring = top.ring
    products = [ring.one]
    for size in range(1, min(modulus.degree, most) + 1):
        products = [*[modulus.reduce(e * bottom) for e in products], modulus.reduce(products[-1] * top)]
        if modulus.degree % size == 0 and (relations := constant_relations(products)):
            return [relations[0].get(k, ring.zero) for k in range(max(relations[0]) + 1)]
    return None
