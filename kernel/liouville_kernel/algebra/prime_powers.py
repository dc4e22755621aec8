"""Polynomials and roots modulo a prime or its square."""

from typing import Any

from flint import nmod_poly

from liouville_kernel.algebra.modular import ModularPoly


def modular_polynomial(coefficients: Any, modulus: int) -> ModularPoly:
    """Lowest coefficient first. Sums and products need no prime modulus."""
    return nmod_poly(coefficients, modulus)


def lifted_roots(radicand: int, n: int, prime: int) -> list[int]:
    """The simple n-th roots modulo the prime, each lifted to prime**2 by one step of Newton's method."""
    binomial, modulus = nmod_poly([-radicand % prime, *[0] * (n - 1), 1], prime), prime**2
    roots = [int(root) for root, multiplicity in binomial.roots() if multiplicity == 1]
    return [(root - (root**n - radicand) * pow(n * root ** (n - 1), -1, modulus)) % modulus for root in roots]
