"""Chebyshev's binomials, x**m*(a + b*x**n)**p, as incomplete beta functions."""

from collections.abc import Iterator

from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, components
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.special import Beta, Combination, Function, SpecialIntegral

_MOST_TERMS = 60
_MOST_PRIMES = 6


def by_beta_function(field: Field, f: Element) -> SpecialIntegral | None:
    """Where f/dlog(z) is z**s*(1 - z)**p up to a locally constant factor."""
    upper = field.members(field.closure(f.mask) & ~(1 << field.x.var))
    if len(f.num) > _MOST_TERMS or not all(g.kind in (Kind.RADICAL, Kind.EXPONENTIAL) and g.base for g in upper):
        return None
    growth = field.log_derivative(f)
    primes = [p for p in growth.den if p.mask & field.ring.functions and not p.is_variable]
    for z in _arguments(field, primes) if 0 < len(primes) <= _MOST_PRIMES else ():
        slope = field.log_derivative(z)
        relations = constant_relations([slope, field.log_derivative(1 - z), growth - field.log_derivative(slope)])
        if not relations or not {0, 1, 2} <= relations[-1].keys():
            continue
        s, p = -relations[-1][0], -relations[-1][1]
        if s.as_integer() is None:
            field.note(
                "special",
                "the integrand is a constant times z' and the powers {} of z and {} of 1 - z, for z = {}",
                s - 1,
                p,
                z,
            )
            result = SpecialIntegral(field)
            result.special.put((Function(Beta(s, p, z, f / slope), Combination.of(f)),), field.ring.one)
            return result
    return None


def _arguments(field: Field, primes: list[Irreducible]) -> Iterator[Element]:
    """z for which 1 - z is a multiple of a binomial, or of one linear factor where z is a multiple of the other."""
    ring = field.ring
    whole = ring.product(dict.fromkeys(primes, 1))
    terms = components(whole, ring.functions)
    if len(terms) == 2:
        yield 1 - whole / (terms[1][0] * terms[1][1])
    if len(primes) == 2 and all(p.degree == 1 and p.mask & ring.functions == 1 << field.x.var for p in primes):
        for p, q in (primes, primes[::-1]):
            yield 1 - ring.irreducible(q) / Modulus.of(ring, p).reduce(ring.irreducible(q))
