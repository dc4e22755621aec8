"""Factoring over algebraic extensions, by Trager's norms."""

from functools import reduce
from itertools import count
from math import prod
from typing import Final

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.polynomials import Irreducible, Powers, variables_of
from liouville_kernel.algebra.ring import Element, Ring, ZeroDivisorError
from liouville_kernel.algebra.subresultants import subresultant_sequence
from liouville_kernel.algebra.univariate import Modulus, degree, monic

_SHIFTS: Final = 12


def algebraic_closure_of(ring: Ring, mask: int) -> int:
    """The algebraic variables of `mask`, and those that their relations need."""
    for relation in ring.relations:
        if mask >> relation.var & 1:
            mask |= relation.mask
    return mask & ring.algebraic


def norm(e: Element, over: int) -> Element:
    """The product of the conjugates of the numerator, for a closed set of algebraic variables."""
    ring, poly = e.ring, e.num
    for relation in ring.relations:
        if over >> relation.var & 1:
            poly = ring.reduce(relation.poly.resultant(poly, relation.var))
    return ring.polynomial(poly)


def split(e: Element, var: int, over: int) -> list[Element]:
    """The monic irreducible factors of a squarefree polynomial in `var`, over algebraic variables lesser than it."""
    ring = e.ring
    over = algebraic_closure_of(ring, over | e.mask)
    if degree(e, var) == 1:
        return [monic(e, var)]
    gen = ring.variable(var)
    for step in count(0 if e.mask & over or not over else 1):
        if step > _SHIFTS:
            raise ZeroDivisorError  # over a field, only finitely many shifts give a repeated factor
        shift = ring.sum([ring.variable(other) * step ** (k + 1) for k, other in enumerate(variables_of(over))])
        shifted = substitute(e, var, gen - shift).numerator()
        factors = {p: k for p, k in norm(shifted, over).factor()[1].items() if p.mask >> var & 1}
        if max(factors.values()) == 1:
            break
    if len(factors) == 1:
        return [monic(e, var)]
    extension = prod(relation.degree for relation in ring.relations if over >> relation.var & 1)
    modulus = Modulus(shifted, var)  # reducing first keeps the remainder sequence short
    common = [common_factor(shifted, modulus.reduce(ring.irreducible(p)), var, p.degree // extension) for p in factors]
    return [monic(substitute(factor, var, gen + shift), var) for factor in common]


def common_factor(a: Element, b: Element, var: int, wanted: int) -> Element:
    """A multiple of the gcd under the relations, whose degree is known: that subresultant, made primitive."""
    space = a.ring.space
    high, low = sorted((a, b), key=lambda e: -degree(e, var))
    found = next((r.poly for r in subresultant_sequence(space, high.num, low.num, var) if r.degree == wanted), None)
    if found is None:
        raise ZeroDivisorError
    return a.ring.polynomial(found / reduce(lambda u, v: u.gcd(v), found.coefficients(var).values()))


def split_irreducible(ring: Ring, p: Irreducible, over: int) -> list[Element]:
    """The factors of p over the algebraic variables of `over` that are lesser than its greatest variable."""
    over &= ring.algebraic & ~ring.reducible & -(2 << p.top)
    # Degree one in any variable that the relations leave alone means irreducible over the extension.
    bound = 0
    for relation in ring.relations:
        if algebraic_closure_of(ring, over) >> relation.var & 1:
            bound |= relation.mask & ring.functions
    free = variables_of(p.mask & ring.functions & ~bound)
    if not over or p.degree == 1 or any(p.poly.degree(var) == 1 for var in free):
        return [ring.irreducible(p)]
    factors = split(ring.irreducible(p), p.top, over)
    return factors if len(factors) > 1 else [ring.irreducible(p)]


def function_factors(e: Element) -> Powers:
    """The nonconstant prime factors of an element with no algebraic function in it, over its algebraic constants."""
    ring = e.ring
    powers = {p: k for p, k in e.factor()[1].items() if p.mask & ring.functions}
    over = 0
    for p in powers:
        over |= algebraic_closure_of(ring, p.mask & ~ring.reducible)
    if not over:
        return powers
    refined: Powers = {}
    for p, k in powers.items():
        whole = ring.irreducible(p)
        norms = [q for q in norm(whole, over).factor()[1] if q.mask & ring.functions] if p.mask & over else [p]
        for factor in [factor for q in norms for factor in split_irreducible(ring, q, over)]:
            (prime,) = (q for q in factor.numerator().factor()[1] if q.mask & ring.functions)
            modulus = Modulus(factor, prime.top)
            while whole.has(prime.top) and not (division := modulus.divide(whole))[1]:
                whole, refined[prime] = division[0], refined.get(prime, 0) + k
    return {p: k for p, k in refined.items() if k}
