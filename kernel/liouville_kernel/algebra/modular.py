"""Images modulo a prime: parameters get values, and algebraic constants become simple roots of their relations.

By Hensel's lemma such an image lifts to an embedding of the constants in the p-adic numbers.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, islice
from math import lcm
from typing import Any, Final, TypeAlias

from flint import fmpz_poly, nmod, nmod_mat, nmod_poly

from liouville_kernel.algebra.dense import dense_of, is_prime, to_dense
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.ring import Element, Ring

ModularPoly: TypeAlias = Any  # flint.nmod_poly
LARGE: Final = 2**30  # modulo primes from here on, a coincidence is unlikely
_PRIMES_TRIED: Final = 600


class Reduction:
    """The constants of a ring modulo `prime`. A vanishing denominator raises ZeroDivisionError."""

    def __init__(self, ring: Ring, prime: int) -> None:
        self.ring, self.prime = ring, prime
        self.x = nmod_poly([0, 1], prime)
        self._values: dict[int, int] = {}
        self._known = ring.functions  # and the constants that have values

    def _assign(self, var: int) -> bool:
        """Give a value to a constant, after all lesser ones; False if its relation has no simple root."""
        self._known |= 1 << var
        if not self.ring.algebraic >> var & 1:
            self._values[var] = pow(48271, 31 * var + self.prime, 2**61 - 1) % self.prime
            return True
        try:
            relation = self._dense(self.ring.relation(var).poly, var)
        except ZeroDivisionError:
            return False
        roots = [int(root) for root, multiplicity in relation.roots() if multiplicity == 1]
        if roots:
            self._values[var] = min(roots)
        return bool(roots)

    def _specialised(self, poly: Poly) -> Any:
        if poly.mask & ~self._known:
            raise ArithmeticError("a constant has no value modulo the prime")
        if poly.mask & self.ring.algebraic & ~self.ring.functions and poly.content().q % self.prime == 0:
            raise ZeroDivisionError  # a root is known modulo the prime only, so that may not cancel
        return poly.flint().subs(self._values) if self._values else poly.flint()

    def _dense(self, poly: Poly, var: int) -> ModularPoly:
        dense = to_dense(poly, var) if not poly.mask & ~(1 << var) else dense_of(self._specialised(poly), var)
        if dense.denom() % self.prime == 0:
            raise ZeroDivisionError
        return nmod_poly(dense.numer(), self.prime) * pow(int(dense.denom()), -1, self.prime)

    def polynomial(self, e: Element, var: int) -> ModularPoly:
        """The image of a polynomial in `var` over the constants."""
        image = self._dense(e.num, var)
        for p, exponent in e.den.items():
            if not (value := int(self._dense(p.poly, var)[0])):
                raise ZeroDivisionError
            image *= pow(value, -exponent, self.prime)
        return image

    def value(self, poly: Poly, point: Mapping[int, int]) -> int:
        """At values of all its function variables."""
        image = self._specialised(poly).subs(dict(point))
        return 0 if image.is_zero() else int(nmod(image.coeffs()[0], self.prime))

    def roots(self, value: int, degree: int) -> list[int]:
        return sorted(int(root) for root, _ in (self.x**degree - value).roots())

    def terms(self, poly: Poly) -> dict[Hashable, Any]:
        """The coefficients of the monomials in the function variables."""
        image = self._specialised(poly)
        return {monomial: nmod(c, self.prime) for monomial, c in zip(image.monoms(), image.coeffs(), strict=True)}

    def are_dependent(self, polynomials: Sequence[ModularPoly]) -> bool:
        width = max(p.degree() for p in polynomials) + 1
        if len(polynomials) > width:
            return True
        entries = [c for p in polynomials for c in [*p.coeffs(), *[0] * (width - p.length())]]
        return bool(nmod_mat(len(polynomials), width, entries, self.prime).rank() < len(polynomials))

    def in_basis(self, vectors: Sequence[Sequence[Any]], basis: Sequence[Sequence[Any]]) -> list[list[Any]]:
        """The coordinates of vectors that lie in the span of independent ones."""
        size = len(basis)
        echelon, rank = nmod_mat([*basis, *vectors], self.prime).transpose().rref()
        if rank != size or not echelon[size - 1, size - 1]:
            raise ArithmeticError("no basis of the span")
        return [[echelon[j, size + k] for j in range(size)] for k in range(len(vectors))]

    def is_periodic(self, row: Sequence[Any], matrix: Sequence[Sequence[Any]], period: int) -> bool:
        """Whether that power of the matrix fixes the row."""
        start = nmod_mat([row], self.prime)
        return bool(start * nmod_mat(matrix, self.prime) ** period == start)

    def support(self, target: Mapping[Hashable, Any], vectors: Sequence[Mapping[Hashable, Any]]) -> list[int] | None:
        """The vectors that `target` is a combination of, early ones preferred; None if it is none."""
        rows: dict[Hashable, int] = {}
        columns = [{rows.setdefault(key, len(rows)): c for key, c in v.items()} for v in (*vectors, target)]
        matrix = nmod_mat(len(rows), len(columns), self.prime)
        for column, entries in enumerate(columns):
            for row, c in entries.items():
                matrix[row, column] = c
        echelon, rank = matrix.rref()
        used, pivot = [], 0
        for row in range(rank):
            while not echelon[row, pivot]:
                pivot += 1
            if echelon[row, len(vectors)]:
                used.append(pivot)
        return None if len(vectors) in used else used


def mask_of(elements: Iterable[Element]) -> int:
    """Not that of their product, in which conjugate constants cancel."""
    mask = 0
    for e in elements:
        mask |= e.mask
    return mask


def reductions(
    ring: Ring, mask: int, least: int, step: int = 2, tried: int | None = _PRIMES_TRIED
) -> Iterator[Reduction]:
    """For the constants of `mask`, modulo some of the first primes above `least` that are 1 modulo `step`."""
    mask &= ~ring.functions
    for relation in ring.relations:
        if mask >> relation.var & 1:
            mask |= relation.mask
    constants = list(variables_of(mask))[::-1]
    step = lcm(step, 2)
    for prime in islice(filter(is_prime, count(least - least % step + step + 1, step)), tried):
        reduction = Reduction(ring, prime)
        if all(reduction._assign(var) for var in constants):
            yield reduction


def is_separable(poly: ModularPoly, degree: int) -> bool:
    """Whether it has so many distinct roots."""
    return bool(poly.degree() == degree and poly.gcd(poly.derivative()) == 1)


def splitting_degree(poly: ModularPoly) -> int:
    """The degree of the least field that holds all roots."""
    return lcm(*[factor.degree() for factor, _ in poly.factor()[1]])


def power_residues(poly: ModularPoly, n: int, steps: int) -> list[int]:
    """For each simple nonzero root, the n-th root of unity that a power of the Frobenius map turns its n-th roots by.

    That power, `steps`, must fix the roots.
    """
    prime, turns = poly.modulus(), []
    for factor, times in poly.factor()[1]:
        size = int(factor.degree())
        if factor[0] and times == 1:
            norm = int(factor[0]) * (-1) ** size
            turns += [pow(norm, (prime - 1) // n * (steps // size), prime)] * size
    return turns


def cartier_image(poly: ModularPoly) -> ModularPoly:
    """The Cartier operator on poly*dx: x**(k*p + p - 1) gives x**k, and every other power is a derivative."""
    prime = poly.modulus()
    return nmod_poly([poly[k] for k in range(prime - 1, poly.length(), prime)], prime)


@cache
def cyclotomic_powers(order: int) -> list[list[int]]:
    """The powers 0 to order - 1 of a primitive root of unity, in the basis of its first powers."""
    modulus = fmpz_poly.cyclotomic(order)
    powers = [fmpz_poly([0] * k + [1]) % modulus for k in range(order)]
    return [[int(power[k]) for k in range(modulus.degree())] for power in powers]
