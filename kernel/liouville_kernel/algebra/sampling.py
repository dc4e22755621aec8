"""Values of elements at one point, modulo a prime. Equal elements have equal values; the converse is only a guess."""

from typing import Final

from mypy_extensions import i64

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.ring import Element

PRIME: Final = 2_147_482_661  # a product of two residues fits a word


def power(base: i64, exponent: i64) -> i64:
    found: i64 = 1
    while exponent != 0:
        if exponent & 1 != 0:
            found = found * base % PRIME
        base, exponent = base * base % PRIME, exponent >> 1
    return found


def quotient(top: i64, bottom: i64) -> i64:
    """Zero where `bottom` is, which makes a guess too hopeful at worst."""
    bottom %= PRIME
    modulus: i64 = PRIME
    previous: i64 = 0
    current: i64 = 1
    while bottom > 1:
        steps = modulus // bottom
        modulus, bottom, previous, current = bottom, modulus - steps * bottom, current, previous - steps * current
    return top * current * bottom % PRIME


def sample(e: Element, var: int, at: i64) -> i64:
    """At var = `at`; the other variables get fixed, unrelated values."""
    bottom: i64 = 1
    for p, exponent in e.den.items():
        bottom = bottom * power(_value(p.poly, var, at), exponent % (PRIME - 1)) % PRIME
    return quotient(_value(e.num, var, at), bottom)


def _value(poly: Poly, var: int, at: i64) -> i64:
    variables = variables_of(poly.mask)
    total: i64 = 0
    for index in range(len(poly)):
        c = poly.coefficient(index)
        term = quotient(c.p % PRIME, c.q % PRIME)
        for place, k in enumerate(poly.exponents(index, variables)):
            other = i64(variables[place])
            term = term * power(at if other == var else 1009 + 37 * other * other, k % (PRIME - 1)) % PRIME
        total = (total + term) % PRIME
    return total
