"""Chebyshev's theorem: x**m * (a + b*x**n)**p is elementary only if p, (m + 1)/n or (m + 1)/n + p is an integer."""

from typing import Final

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import coefficients
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.integrals.outcome import Obstruction

_WHY: Final = (
    "Chebyshev's theorem: {} is a binomial with m = {}, n = {} and p = {}, "
    "and none of p = {}, (m + 1)/n = {} and (m + 1)/n + p = {} is an integer"
)


def in_chebyshevs_terms(field: Field, proof: Obstruction, g: Element, curve: Curve) -> Obstruction:
    """A proof for g*z, restated if that is a binomial differential."""
    ring, var = field.ring, curve.x.var
    exponents = {p: rational(e, curve.n) for p, e in curve.branches.items()}
    for q, e in g.factor()[1].items():
        if q.mask >> var & 1:
            exponents[q] = exponents.get(q, rational(0)) + e
    m = exponents.pop(ring.space.variables[var], rational(0))
    if len(set(exponents.values())) != 1:
        return proof
    n, *lower = coefficients(ring.product(dict.fromkeys(exponents, 1)), var)
    p = exponents.popitem()[1]
    numbers = p, (m + 1) / n, (m + 1) / n + p
    if lower != [0] or any(number.q == 1 for number in numbers):
        return proof
    shown = [ring.number(c) for c in (m, n, p, *numbers)]
    return Obstruction.of(field, proof.criterion, Note("chebyshev", _WHY, (g * curve.z, *shown)))
