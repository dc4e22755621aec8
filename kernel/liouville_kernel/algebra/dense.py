"""Work on FLINT's univariate types, where one variable is all there is."""

from functools import lru_cache
from itertools import pairwise
from typing import Any, Final

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly, nmod_mat, nmod_poly

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Space
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.sizes import MAX_FACTORED_DEGREE, check_dense_degree, spans

_PRIME: Final = 2**61 - 1
_TRIAL_BITS: Final = 15  # FLINT does this much by trial division; more takes elliptic curves
_LARGE_PART: Final = 120
_HIGH_DEGREE: Final = 2000
_SAMPLES: Final = [rational(1009 + 37 * var * var) for var in range(1024)]  # a value for each variable


def dense_of(flint: Any, var: int) -> Any:
    """An fmpq_mpoly in `var` alone, as an fmpq_poly."""
    degree = int(flint.degrees()[var])
    check_dense_degree(degree)
    values: list[Any] = [0] * (degree + 1)
    for exponents, c in zip(flint.monoms(), flint.coeffs(), strict=True):
        values[int(exponents[var])] = c
    return fmpq_poly(values)


def to_dense(poly: Poly, var: int) -> Any:
    """A polynomial in `var` alone, as an fmpq_poly."""
    if not poly.den:
        return dense_of(poly.flint(), var)
    values = [0] * (poly.degree(var) + 1)
    for index in range(len(poly)):
        values[poly.exponent(index, var)] = poly.words[3 * index + 2]
    return fmpq_poly(values, int(poly.den))


def from_dense(space: Space, dense: Any, var: int) -> Poly:
    before, after = (0,) * var, (0,) * (space.size - var - 1)
    terms = {(*before, k, *after): c for k, c in enumerate(dense.coeffs()) if c}
    return space.one.like(space.layout.context.from_dict(terms))


def invert_over_rationals(space: Space, a: Poly, modulus: Poly, var: int) -> Poly:
    common, inverse, _ = to_dense(a, var).xgcd(to_dense(modulus, var))
    if common != 1:
        raise ZeroDivisionError
    return from_dense(space, inverse, var)


def small_quotient(space: Space, a: Poly, b: Poly, modulus: Poly, var: int) -> Poly | None:
    """a/b modulo a polynomial in `var` alone, if that has small coefficients; those of 1/b are seldom small."""
    top, bottom, m = (to_dense(poly, var) for poly in (a, b, modulus))
    images = [nmod_poly(dense.numer(), _PRIME) for dense in (top, bottom, m)]
    if images[2].degree() != m.degree():
        return None
    common, inverse, _ = images[1].xgcd(images[2])
    guess = [_small_fraction(int(c)) for c in (images[0] * inverse % images[2]).coeffs()]
    if common != 1 or None in guess:
        return None
    quotient = fmpq_poly(guess) * fmpq(bottom.denom(), top.denom())
    return None if (quotient * bottom - top) % m else from_dense(space, quotient, var)


def _small_fraction(residue: int) -> Any:
    """Rational reconstruction (Wang), with a margin that few accidents pass."""
    r0, r1, s0, s1 = _PRIME, residue, 0, 1
    while r1 >= 1 << 28:
        quotient = r0 // r1
        r0, r1, s0, s1 = r1, r0 - quotient * r1, s1, s0 - quotient * s1
    return fmpq(r1, s1) if abs(s1) < 1 << 28 else None


def specialise(space: Space, poly: Poly, var: int) -> Any:
    """An fmpq_poly in `var`: the other variables get fixed, unrelated values."""
    if not poly.den:
        check_dense_degree(poly.total_degree())
        return dense_of(
            poly.flint().subs({other: _SAMPLES[other].p for other in range(space.size) if other != var}), var
        )
    dense: list[Any] = [0] * (poly.degree(var) + 1)
    for k, c in poly.coefficients(var).items():
        dense[k] = c.value_at(_SAMPLES).flint()
    return fmpq_poly(dense)


def has_few_residues(space: Space, numerator: Poly, denominator: Poly, var: int, most: int) -> bool:
    """Whether numerator/denominator seems to have at most `most` distinct residues: a guess modulo one prime."""
    a, p = (nmod_poly(specialise(space, poly, var).numer(), _PRIME) for poly in (numerator, denominator))
    common, inverse, _ = p.derivative().xgcd(p)
    if common != 1:
        return False
    residue, power, rows = a * inverse % p, nmod_poly([1], _PRIME), []
    for _ in range(most + 1):
        rows.append([int(power[k]) for k in range(p.degree())])
        power = power * residue % p
    return bool(nmod_mat(rows, _PRIME).rank() <= most)


def cosine_polynomial(order: int) -> list[int]:
    """The minimal polynomial of 2*cos(2*pi/order), lowest coefficient first."""
    return [int(c) for c in fmpz_poly.cos_minpoly(order).coeffs()]


def small_factors(value: Rational) -> dict[int, int]:
    """|value| as a product of powers. Factoring stops early, so one base may be composite: see `is_prime`."""
    found: dict[int, int] = {}
    for whole, sign in ((abs(value.p), 1), (value.q, -1)):
        for base, exponent in _factor_integer(whole) if whole != 1 else ():
            found[base] = found.get(base, 0) + sign * exponent
    return found


@lru_cache(maxsize=256)
def _factor_integer(value: int) -> tuple[tuple[int, int], ...]:
    whole = fmpz(value)
    factors = whole.factor() if value.bit_length() < 64 else whole.factor_smooth(_TRIAL_BITS)
    return tuple((int(base), int(exponent)) for base, exponent in factors)


def is_prime(value: int) -> bool:
    return bool(fmpz(value).is_probable_prime())


def separating_points(space: Space, polys: list[Poly], var: int) -> list[float]:
    """A point in each interval that the real roots of these polynomials in `var` cut the line into."""
    roots = sorted(
        {float(root.real) for poly in polys for root, _ in to_dense(poly, var).complex_roots() if root.imag == 0}
    )
    if not roots:
        return []
    return [roots[0] - 0.6171875, *(0.4140625 * a + 0.5859375 * b for a, b in pairwise(roots)), roots[-1] + 0.7265625]


def is_hard_to_factor(poly: Poly) -> bool:
    """Whether it has a squarefree part so large that factoring would cost more than it could gain."""
    if len(poly) <= _LARGE_PART:
        return len(poly) > 1 and poly.total_degree() > _HIGH_DEGREE and max(spans(poly.flint())) > _HIGH_DEGREE
    if len(poly) > 25 * _LARGE_PART or max(spans(poly.flint())) > MAX_FACTORED_DEGREE:
        return True
    return poly.total_degree() > _LARGE_PART and any(
        len(part) > _LARGE_PART and part.total_degree() > _LARGE_PART for part, _ in poly.flint().factor_squarefree()[1]
    )
