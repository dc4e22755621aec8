"""Moving factors between a coefficient and a power beside it: (a + x)*sqrt(a + x) reads better as (a + x)**(3/2)."""

from liouville_kernel.algebra.dense import is_hard_to_factor
from liouville_kernel.algebra.polynomials import Irreducible, Powers
from liouville_kernel.algebra.ring import Element


def bulk(e: Element) -> float:
    """A cheap stand-in for the printed size."""
    digits = 0.02 * min(e.num.leading_coefficient().height_bits(), 20)
    return digits + len(e.num) + 0.1 * e.num.total_degree() + sum(len(p.poly) + 0.2 * k for p, k in e.den.items())


def absorbed_power(c: Element, base: Element, tangents: int) -> int:
    """The j that makes c/base**j simplest. `tangents` are the variables that will turn into sines and cosines."""
    if base.is_number or is_hard_to_factor(c.num):
        return 0
    of_base = base.factor()[1]
    if any(p.mask & c.ring.algebraic and not p.is_variable for p in of_base):
        return _by_descent(c, base)
    own = c.factor()[1]
    options = [0]
    for p, k in of_base.items():
        if p in own:
            options += [own[p] // k, -(-own[p] // k)]
    if len(options) == 1:
        return 0
    best, least = 0, _cost(own, of_base, 0, tangents)
    for j in options:
        if j not in (0, best) and (cost := _cost(own, of_base, j, tangents) + (0.0 if j == -1 else 0.9)) < least:
            best, least = j, cost
    return best


def _cost(own: Powers, of_base: Powers, j: int, tangents: int) -> float:
    left = {p: own.get(p, 0) - j * k for p, k in of_base.items()}
    cost = sum(_weight(p, tangents) + (abs(k) > 1) + 0.05 * abs(k) for p, k in left.items() if k)
    for var in {p.top for p in of_base if tangents >> p.top & 1}:
        # A zero or pole at infinity is a factor 1 + cos.
        order = sum(k * p.degree for p, k in (own | left).items() if p.top == var)
        cost += 1.5 * bool(order) + 0.3 * abs(order)
    return cost


def _weight(p: Irreducible, tangents: int) -> float:
    if p.mask & ~tangents:
        return 1 if p.is_variable else 2 * len(p.poly)
    return 1.5 * p.degree


def _by_descent(c: Element, base: Element) -> int:
    for step, factor in ((-1, base), (1, base.inverse())):
        j, current = 0, c
        while bulk(following := current * factor) < bulk(current):
            j, current = j + step, following
        if j:
            return j
    return 0
