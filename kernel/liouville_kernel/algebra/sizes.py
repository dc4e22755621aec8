"""Refusing polynomials that are too large to compute, before FLINT is asked: it aborts when it runs out of memory.

The arguments are FLINT's own polynomials. Whatever is small enough to be packed in words needs no check.
"""

from math import comb, gcd, log2, prod
from typing import Any, Final

from flint import fmpz_mat

from liouville_protocol.errors import TooLargeError

MAX_EXPANSION_BITS: Final = 1 << 28  # of one polynomial; as much as a result may hold
MAX_COEFFICIENT_BITS: Final = 4_000_000
MAX_DENSE_DEGREE: Final = 1 << 20  # where every coefficient is computed
MAX_FACTORED_DEGREE: Final = 20_000
_TERM_BITS: Final = 128  # of a term with a small coefficient
_TRIAL_STEPS: Final = 256
_FAR: Final = 1 << 64  # an exponent beyond it is too large unless only a monomial is raised to it


def _exceeded(what: str, name: str, limit: int) -> TooLargeError:
    return TooLargeError(f"{what} (the limit is {limit})", {"limit": name, "maximum": limit})


def _too_many_bits() -> TooLargeError:
    what = "a power, or a multiple of an angle or exponent, would have too many bits when multiplied out"
    return _exceeded(what, "expansion_bits", MAX_EXPANSION_BITS)


def check_expansion(terms: int, coefficient_bits: int) -> None:
    if coefficient_bits > MAX_COEFFICIENT_BITS:
        raise _exceeded("a number would have too many bits", "coefficient_bits", MAX_COEFFICIENT_BITS)
    if terms * (coefficient_bits + _TERM_BITS) > MAX_EXPANSION_BITS:
        raise _too_many_bits()


def check_dense_degree(degree: int) -> None:
    if degree > MAX_DENSE_DEGREE:
        what = "a power, or a ratio of exponents or angles, gives a polynomial of too high a degree"
        raise _exceeded(what, "degree", MAX_DENSE_DEGREE)


def check_series(terms: int, latest_bytes: int) -> None:
    """For a sum that is found term by term, given the size of the latest. Sizes are taken to grow evenly."""
    if terms * 2 * latest_bytes > MAX_EXPANSION_BITS:
        raise _too_many_bits()


def check_number_power(number: int, exponent: int) -> None:
    check_expansion(1, (abs(number).bit_length() - 1) * exponent)


def check_power(poly: Any, exponent: int) -> None:
    """A coefficient of the power is at most that power of the sum of the coefficients."""
    count = len(poly)
    if not count or (count <= 4 and exponent <= 16):
        return
    coefficients = poly.coeffs()
    content = abs(coefficients[0])
    for c in coefficients:
        content = content.gcd(c)
    norm = int(sum([abs(c / content).p for c in coefficients]))
    bits = int(min(exponent, _FAR) * (log2(norm) + log2(int(content.p)) + log2(int(content.q))))
    check_expansion(1, bits)
    if count == 1:
        return
    check_expansion(exponent + 1, bits)
    # It has no more terms than there are choices of `exponent` terms with repetition.
    terms = comb(exponent + count - 1, count - 1)
    if terms * (bits + _TERM_BITS) > MAX_EXPANSION_BITS:
        check_expansion(min(terms, _lattice_points(poly, exponent)), bits)


def _lattice_points(poly: Any, exponent: int) -> int:
    """A bound on the monomials of a power. They lie in an affine space, where a few exponents fix the others."""
    monomials = [[int(k) for k in monomial] for monomial in poly.monoms()]
    echelon, _, rank = fmpz_mat([[k - monomials[0][var] for var, k in enumerate(row)] for row in monomials]).rref()
    axes: list[list[int]] = []
    for row in range(int(rank)):
        var = min([var for var in range(len(monomials[0])) if echelon[row, var]])
        least = min([monomial[var] for monomial in monomials])
        step = gcd(*[monomial[var] - least for monomial in monomials])
        axes.append([(monomial[var] - least) // step for monomial in monomials])
    degree = max([sum([axis[index] for axis in axes]) for index in range(len(monomials))])
    box: int = prod([exponent * max(axis) + 1 for axis in axes])
    return min(box, comb(exponent * degree + len(axes), len(axes)))


def height_bits(poly: Any) -> int:
    """Of the largest coefficient."""
    return max([int(c.height_bits()) for c in poly.coeffs()], default=0)


def check_squarings(root: Any, square: Any, count: int) -> None:
    """Before `count` more squarings modulo some relations, judged by the growth in the last one."""
    bits = height_bits(square)
    if bits <= _TERM_BITS:  # as for a root of unity
        return
    doubling = 1 << min(count, 64)
    more_terms = doubling if 2 * len(square) > 3 * len(root) else 1
    check_expansion(len(square) * more_terms, bits * doubling if 2 * bits > 3 * height_bits(root) else bits)


def check_product(first: Any, second: Any) -> None:
    """With no variable in common, no terms of a product combine."""
    if not any(bool(a and b) for a, b in zip(first.degrees(), second.degrees(), strict=True)):
        check_expansion(len(first) * len(second), (height_bits(first) + height_bits(second)) // 2)


def check_division(dividend: Any, divisor: Any, exact: bool) -> None:
    """Each step of a long division lowers the degree by the gap below the divisor's leading term."""
    if len(divisor) < 2 or not dividend:
        return
    first, second = divisor.monomial(0), divisor.monomial(1)
    var = min([var for var in range(len(first)) if first[var] != second[var]])
    lowest = dividend.term_content().degrees()[var] if exact else 0
    gap = int(first[var] - second[var])
    steps = int(dividend.degrees()[var] - lowest - first[var]) // gap
    check_dense_degree(steps)
    if not exact and steps > _TRIAL_STEPS * len(dividend) and divisor.total_degree() == first[var]:
        check_expansion(steps, steps * _growth(divisor, var, gap) // (2 * _TRIAL_STEPS))


def _growth(divisor: Any, var: int, gap: int) -> int:
    """By how many bits the coefficients grow in some steps. Repeated roots add only a logarithm."""
    if sum([int(bool(degree)) for degree in divisor.degrees()]) > 2 or divisor.total_degree() > _TRIAL_STEPS * gap:
        return 0
    simple = divisor / divisor.gcd(divisor.derivative(var))
    stride = divisor.context().gen(var) ** (_TRIAL_STEPS * gap)
    earlier = stride % simple
    growth = height_bits(earlier * earlier % simple) - height_bits(earlier)
    return growth if growth > _TRIAL_STEPS // 16 else 0


def spans(poly: Any) -> list[int]:
    """The degrees that are left once the common monomial is taken out, for the variables that are left."""
    pairs = zip(poly.degrees(), poly.term_content().degrees(), strict=True)
    return [int(degree - lowest) for degree, lowest in pairs if degree != lowest]


def check_factoring(poly: Any) -> None:
    degrees = spans(poly)
    if min(degrees, default=0) > MAX_FACTORED_DEGREE:
        what = "a power, or a ratio of exponents or angles, gives a polynomial of too high a degree to factor"
        raise _exceeded(what, "factored_degree", MAX_FACTORED_DEGREE)
    check_dense_degree(max(degrees, default=0))
