"""Kummer theory: radicals are dependent exactly when their formal products of prime powers are."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Final

from liouville_kernel.algebra.dense import is_prime, small_factors
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.signs import is_numeric

Divisor = dict[Irreducible | int, Rational]
_MAX_PRODUCTS: Final = 20_000


class Dependence:
    """root**order = a constant * `whole` * the product of generator**k."""

    def __init__(self, order: int, whole: Element, radicals: list[tuple[Generator, int]]) -> None:
        self.order, self.whole, self.radicals = order, whole, radicals


def divisor_of(field: Field, u: Element, n: int) -> Divisor:
    """u**(1/n) as a product of primes of its highest class: functions, or else parameters, or else numbers."""
    ring = field.ring
    unit, powers = u.factor()
    if u.mask & ring.functions:
        powers = {p: e for p, e in powers.items() if p.mask & ring.functions}
    divisor: Divisor = {}
    if not u.mask & ~ring.algebraic and is_numeric(field, u.mask):
        divisor = {base: rational(e, n) for base, e in small_factors(unit).items()}
        if not all(is_prime(base) for base in divisor if isinstance(base, int)):
            field.doubt(Doubt.UNFACTORED_INTEGER)
    elif u.is_constant:
        powers = {p: e for p, e in powers.items() if p.mask & ~ring.algebraic or not is_numeric(field, p.mask)}
    for p, e in powers.items():
        inner = field.generators[p.top].divisor if p.is_variable else None
        for prime, share in (inner or {p: rational(1)}).items():
            divisor[prime] = divisor.get(prime, 0) + share * e / n
    return divisor


def dependence_of(field: Field, divisor: Divisor, n: int) -> Dependence:
    """The least power of a root that lies in the field, up to a factor of lower class."""
    related = _related_radicals(field, divisor)
    if not related and any(share.q == n for share in divisor.values()):
        return Dependence(n, field.ring.one, [])
    if prod(generator.degree for generator in related) > _MAX_PRODUCTS:
        raise UnsupportedError("too many radicals with common factors")
    for order in (d for d in range(1, n) if n % d == 0):
        for exponents in product(*[range(generator.degree) for generator in related]):
            left = {prime: share * order for prime, share in divisor.items()}
            for generator, k in zip(related, exponents, strict=True):
                for prime, share in (generator.divisor or {}).items() if k else ():
                    left[prime] = left.get(prime, 0) - share * k
            if all(share.q == 1 for share in left.values()):
                used = [(generator, k) for generator, k in zip(related, exponents, strict=True) if k]
                return Dependence(order, _whole_part(field, left), used)
    return Dependence(n, field.ring.one, [])


def _related_radicals(field: Field, divisor: Divisor) -> list[Generator]:
    def fractional(d: Divisor) -> Iterator[Irreducible | int]:
        return (prime for prime, share in d.items() if share.q > 1)

    waiting = [generator for generator in field.generators.values() if generator.divisor]
    if not waiting:
        return waiting
    primes, related = set(fractional(divisor)), []
    while joining := [g for g in waiting if not primes.isdisjoint(fractional(g.divisor or {}))]:
        for generator in joining:
            waiting.remove(generator)
            related.append(generator)
            primes.update(fractional(generator.divisor or {}))
    return related


def _whole_part(field: Field, divisor: Divisor) -> Element:
    unit, powers = rational(1), {}
    for prime, share in divisor.items():
        if isinstance(prime, int):
            unit *= rational(prime) ** share.floor()
        else:
            powers[prime] = share.floor()
    return field.ring.product(powers, unit)


def class_of(field: Field, prime: Irreducible | int) -> int:
    if isinstance(prime, int) or (not prime.mask & ~field.ring.algebraic and is_numeric(field, prime.mask)):
        return 0
    return 2 if prime.mask & field.ring.functions else 1
