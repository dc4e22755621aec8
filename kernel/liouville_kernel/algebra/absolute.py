"""A proof that a tower of radicals stays a field over every algebraic extension of the constants.

If it does not, some radicand is c*v**q for a constant c and a prime factor q of its index. Modulo a prime that is 1
modulo q, its values at the smooth points of the tower below are then all in one class modulo q-th powers. So two
points with different classes, for every radicand and q, are a proof.
"""

from collections.abc import Sequence
from itertools import islice
from math import lcm, prod
from random import Random
from typing import Final, NamedTuple

from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.modular import LARGE, Reduction, mask_of, reductions
from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element

_POINTS: Final = 40  # that reach the top radicand, on average; each has an even chance, or better, of a new class
_MAX_POINTS: Final = 5000
_PRIMES: Final = 2


class Radical(NamedTuple):
    """var**degree = radicand, a polynomial."""

    var: int
    radicand: Element
    degree: int


def is_absolutely_irreducible(tower: Sequence[Radical]) -> bool:
    """For radicals of functions, lowest first. True only if it is proved."""
    ring, mask = tower[0].radicand.ring, mask_of([radical.radicand for radical in tower])
    free = list(variables_of(mask & ring.functions & ~ring.algebraic))
    primes = reductions(ring, mask, LARGE, lcm(*[radical.degree for radical in tower]))
    return any(_classes_differ(tower, free, reduction) for reduction in islice(primes, _PRIMES))


def _classes_differ(tower: Sequence[Radical], free: list[int], reduction: Reduction) -> bool:
    prime, random = reduction.prime, Random(reduction.prime)
    factors = [list(small_factors(rational(radical.degree))) for radical in tower]
    waiting = {(radical.var, q) for radical, own in zip(tower, factors, strict=True) for q in own}
    classes: dict[tuple[int, int], int] = {}
    for _ in range(min(_MAX_POINTS, _POINTS * prod(radical.degree for radical in tower[:-1]))):
        point = {var: random.randrange(prime) for var in free}
        for radical, own in zip(tower, factors, strict=True):
            try:
                value = reduction.value(radical.radicand.num, point)
            except ZeroDivisionError:
                return False
            for q in own if value else ():
                found = pow(value, (prime - 1) // q, prime)
                if classes.setdefault((radical.var, q), found) != found:
                    waiting.discard((radical.var, q))
            if not waiting:
                return True
            if not value or pow(value, (prime - 1) // radical.degree, prime) != 1:
                break
            point[radical.var] = random.choice(reduction.roots(value, radical.degree))
    return False
