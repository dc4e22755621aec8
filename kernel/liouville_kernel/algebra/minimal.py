"""Minimal polynomials of the elements of a residue field."""

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus


def minimal_polynomial(residue: Element, modulus: Modulus) -> list[Element]:
    """Over the constants; its degree divides that of the modulus."""
    ring = residue.ring
    powers = [ring.one]
    while True:
        powers.append(modulus.reduce(powers[-1] * residue))
        if modulus.degree % (len(powers) - 1) == 0 and (relations := constant_relations(powers)):
            return [relations[0].get(k, ring.zero) for k in range(max(relations[0]) + 1)]
        if len(powers) > modulus.degree:
            raise ArithmeticError("a constant residue is not algebraic over the constants")
