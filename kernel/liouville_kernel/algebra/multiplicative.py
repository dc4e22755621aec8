"""Exact tests that no power of an element is a product of powers of others."""

from collections.abc import Sequence
from math import gcd, prod
from typing import Final

from liouville_kernel.algebra.linear import rational_combination
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of

_HIGHEST_DEGREE: Final = 8


def is_multiplicatively_new(w: Element, known: Sequence[Element]) -> bool:
    """True only if it is proved; with algebraic variables, factors tell nothing."""
    ring = w.ring
    if any(e.mask & ring.algebraic for e in (w, *known)):
        return not known and _is_no_root_of_unity(w)
    factored = [e.factor() for e in (w, *known)]
    bases = _coprime_bases([abs(int(part)) for unit, _ in factored for part in (unit.p, unit.q)])
    places: dict[Irreducible | int, int] = {}
    vectors = []  # of exponents, each as a polynomial in the spare variable
    for unit, powers in factored:
        orders: list[tuple[Irreducible | int, int]] = list(powers.items())
        orders += [(base, _order(unit.p, base) - _order(unit.q, base)) for base in bases]
        terms = [ring.variable(0) ** places.setdefault(p, len(places)) * k for p, k in orders]
        vectors.append(ring.sum(terms))
    return rational_combination(vectors[0], vectors[1:]) is None


def _is_no_root_of_unity(w: Element) -> bool:
    """A root of unity of order k has degree at least sqrt(k/2)."""
    ring = w.ring
    over = algebraic_closure_of(ring, w.mask)
    degree = prod(relation.degree for relation in ring.relations if over >> relation.var & 1)
    if degree > _HIGHEST_DEGREE:
        return False
    if w.mask & ~over:
        return _is_transcendental(w, over)
    power = ring.one
    return all((power := power * w) != 1 for _ in range(2 * degree * degree))


def _is_transcendental(w: Element, over: int) -> bool:
    """w holds a free variable. Unless a relation holds one too, that cannot cancel in any power."""
    return not any(relation.mask & ~over for relation in w.ring.relations if over >> relation.var & 1)


def _coprime_bases(numbers: list[int]) -> list[int]:
    bases: list[int] = []
    while numbers:
        n = numbers.pop()
        other = next((base for base in bases if gcd(base, n) > 1), None)
        if other is not None:
            bases.remove(other)
            common = gcd(other, n)
            numbers += [common, *(m // common ** _order(m, common) for m in (other, n))]
        elif n > 1:
            bases.append(n)
    return bases


def _order(n: int, base: int) -> int:
    if n % base:
        return 0
    half = _order(n // base, base * base)
    return 2 * half + 1 + int(n // base ** (2 * half + 1) % base == 0)
