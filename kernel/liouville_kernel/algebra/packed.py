"""Small integer polynomials in machine words.

A term is three words: the exponents of the greater variables, those of the lesser ones, and the coefficient. Terms
are in falling order, and a length counts words. The top bit of each exponent is a guard that stays clear, so monomials
are multiplied by adding, divided by subtracting, and compared as numbers.

Words wrap silently. So a caller first shows, with `fits` and the guards, that nothing can overflow: the sum of the
sizes of the coefficients, called the norm, bounds every coefficient of a product and every partial sum.
"""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from liouville_kernel.algebra.rationals import word_gcd

LIMIT: Final = 1 << 61  # of a norm and of a denominator
_SURELY_FITS: Final = 1 << 30
_MOST_STEPS: Final[i64] = 9 * 5000  # of lengths; FLINT's heap wins beyond it

INEXACT: Final[i64] = 0
TOO_LARGE: Final[i64] = -1


def fits(a: i64, b: i64) -> bool:
    """Whether a*b is within the limit, for a, b >= 0."""
    return (a | b) < _SURELY_FITS or b == 0 or a <= LIMIT // b


def blank(length: i64) -> vec[i64]:
    return vec[i64]([0] * length)


def content(a: vec[i64], length: i64, start: i64) -> i64:
    """The gcd of `start` and the coefficients."""
    i: i64 = 2
    while i < length and start != 1:
        start = word_gcd(a[i], start)
        i += 3
    return start


def times_term(a: vec[i64], start: i64, end: i64, high: i64, low: i64, c: i64) -> vec[i64]:
    out = blank(end - start)
    i: i64 = 0
    while start < end:
        out[i], out[i + 1], out[i + 2] = a[start] + high, a[start + 1] + low, a[start + 2] * c
        i += 3
        start += 3
    return out


def combine(
    a: vec[i64], a_end: i64, ka: i64, b: vec[i64], b_end: i64, kb: i64, high: i64, low: i64
) -> tuple[vec[i64], i64]:
    """ka*a + kb*m*b and its length, for the monomial m = (high, low) and nonzero ka and kb."""
    out = blank(a_end + b_end)
    i: i64 = 0
    j: i64 = 0
    n: i64 = 0
    while j < b_end:
        upper, lower, c = b[j] + high, b[j + 1] + low, b[j + 2] * kb
        j += 3
        while i < a_end and (a[i] > upper or (a[i] == upper and a[i + 1] > lower)):
            out[n], out[n + 1], out[n + 2] = a[i], a[i + 1], a[i + 2] * ka
            i += 3
            n += 3
        if i < a_end and a[i] == upper and a[i + 1] == lower:
            c += a[i + 2] * ka
            i += 3
        if c != 0:
            out[n], out[n + 1], out[n + 2] = upper, lower, c
            n += 3
    while i < a_end:
        out[n], out[n + 1], out[n + 2] = a[i], a[i + 1], a[i + 2] * ka
        i += 3
        n += 3
    return out, n


def multiply(a: vec[i64], start: i64, end: i64, b: vec[i64], b_end: i64) -> tuple[vec[i64], i64]:
    """Some terms of a, at least one, times b. By halves, so that the merging is balanced."""
    if end - start == 3:
        return times_term(b, 0, b_end, a[start], a[start + 1], a[start + 2]), b_end
    middle = end - 3 if end - start <= 9 else start + (end - start) // 6 * 3
    first, first_end = multiply(a, start, middle, b, b_end)
    if end - middle == 3:
        return combine(first, first_end, 1, b, b_end, a[middle + 2], a[middle], a[middle + 1])
    second, second_end = multiply(a, middle, end, b, b_end)
    return combine(first, first_end, 1, second, second_end, 1, 0, 0)


def first_multiple(a: vec[i64], start: i64, end: i64, high: i64, low: i64, guard: i64) -> i64:
    """The place of the first term that the monomial divides, or `end`."""
    while start < end and ((a[start] - high) | (a[start + 1] - low)) & guard != 0:
        start += 3
    return start


def split_by_monomial(a: vec[i64], end: i64, high: i64, low: i64, guard: i64) -> tuple[vec[i64], i64, vec[i64], i64]:
    """The quotient, the remainder, and their lengths."""
    quotient, rest = blank(end), blank(end)
    i: i64 = 0
    m: i64 = 0
    n: i64 = 0
    while i < end:
        upper, lower = a[i] - high, a[i + 1] - low
        if (upper | lower) & guard == 0:
            quotient[m], quotient[m + 1], quotient[m + 2] = upper, lower, a[i + 2]
            m += 3
        else:
            rest[n], rest[n + 1], rest[n + 2] = a[i], a[i + 1], a[i + 2]
            n += 3
        i += 3
    return quotient, m, rest, n


def measure(a: vec[i64], end: i64) -> tuple[i64, i64, i64]:
    """The norm, and two words whose exponents are at least those of any term."""
    norm: i64 = 0
    high: i64 = 0
    low: i64 = 0
    i: i64 = 0
    while i < end:
        c = a[i + 2]
        high, low, norm = high | a[i], low | a[i + 1], norm + (c if c > 0 else -c)
        i += 3
    return norm, high, low


def divide(
    a: vec[i64], a_end: i64, norm: i64, b: vec[i64], b_end: i64, guard: i64, exact: bool
) -> tuple[i64, vec[i64], i64, vec[i64], i64]:
    """(k, q, length, r, length) with k*a = q*b + r, where the leading monomial of b divides no term of r.

    In place of k > 0 there is TOO_LARGE, or with `exact` INEXACT as soon as a remainder is certain. The terms of
    k*a - q*b are made one at a time, highest first: each term of b has a place in q up to which it was multiplied.
    """
    b_norm, b_high, b_low = measure(b, b_end)
    primitive = exact and content(b, b_end, 0) == 1  # then an exact quotient is integral, by Gauss's lemma
    if primitive and a[a_end - 1] % b[b_end - 1] != 0:
        return INEXACT, a, 0, a, 0
    q, r, places = blank(a_end + 3), blank(0), blank(b_end)
    scale: i64 = 1
    i: i64 = 0
    m: i64 = 0
    n: i64 = 0
    while True:
        high, low = _next_monomial(q, m, b, b_end, places)
        c: i64 = 0
        if i < a_end and (a[i] > high or (a[i] == high and a[i + 1] >= low)):
            high, low, c = a[i], a[i + 1], a[i + 2] * scale
            i += 3
        elif high < 0:
            return scale, q, m, r, n
        for j in range(3, b_end, 3):
            at = places[j]
            if at < m and q[at] + b[j] == high and q[at + 1] + b[j + 1] == low:
                c -= q[at + 2] * b[j + 2]
                places[j] = at + 3
        if c == 0:
            continue
        if ((high - b[0]) | (low - b[1])) & guard != 0:
            if exact:
                return INEXACT, a, 0, a, 0
            if n == len(r):
                r = _scaled(r, n, 1)
            r[n], r[n + 1], r[n + 2] = high, low, c
            n += 3
            continue
        high, low, common = high - b[0], low - b[1], word_gcd(c, b[2])
        k, c = (b[2] // common, c // common) if b[2] > 0 else (-b[2] // common, -c // common)
        if primitive and k != 1:
            return INEXACT, a, 0, a, 0
        size = c if c > 0 else -c
        if not (fits(norm, k) and fits(scale, k) and fits(size, b_norm)):
            return TOO_LARGE, a, 0, a, 0
        norm, scale = norm * k + size * b_norm, scale * k  # that of k*a, plus that of q times that of b
        if norm > LIMIT or ((high + b_high) | (low + b_low)) & guard != 0 or m * b_end > _MOST_STEPS:
            return TOO_LARGE, a, 0, a, 0
        if k != 1 or m == len(q):
            q, r = _scaled(q, m, k), _scaled(r, n, k)
        q[m], q[m + 1], q[m + 2] = high, low, c
        m += 3


def _next_monomial(q: vec[i64], end: i64, b: vec[i64], b_end: i64, places: vec[i64]) -> tuple[i64, i64]:
    """The greatest among the products that are due; negative if there is none."""
    high: i64 = -1
    low: i64 = -1
    for j in range(3, b_end, 3):
        at = places[j]
        if at < end:
            upper, lower = q[at] + b[j], q[at + 1] + b[j + 1]
            if upper > high or (upper == high and lower > low):
                high, low = upper, lower
    return high, low


def _scaled(a: vec[i64], end: i64, k: i64) -> vec[i64]:
    """k*a, with room to grow."""
    out = blank(2 * end + 12)
    i: i64 = 0
    while i < end:
        out[i], out[i + 1], out[i + 2] = a[i], a[i + 1], a[i + 2] * k
        i += 3
    return out


def degree(a: vec[i64], end: i64, word: i64, shift: i64, below: i64, field: i64) -> i64:
    """The greatest exponent less than `below` that one variable has; -1 if there is none."""
    found: i64 = -1
    while word < end:
        k = a[word] >> shift & field
        if found < k < below:
            found = k
        word += 3
    return found


def valuation(a: vec[i64], end: i64, word: i64, shift: i64, field: i64) -> i64:
    """The least exponent that one variable has."""
    found = a[end - 3 + word] >> shift & field
    while word < end and found != 0:
        if (k := a[word] >> shift & field) < found:
            found = k
        word += 3
    return found


def coefficient(a: vec[i64], end: i64, word: i64, shift: i64, k: i64, field: i64) -> vec[i64]:
    """Of the k-th power of one variable."""
    n: i64 = 0
    i: i64 = 0
    while i < end:
        if a[i + word] >> shift & field == k:
            n += 3
        i += 3
    out = blank(n)
    while n > 0:
        i -= 3
        if a[i + word] >> shift & field == k:
            n -= 3
            out[n], out[n + 1], out[n + 2] = a[i], a[i + 1], a[i + 2]
            out[n + word] = a[i + word] - (k << shift)
    return out


def derivative(a: vec[i64], end: i64, word: i64, shift: i64, field: i64) -> tuple[vec[i64], i64]:
    out = blank(end)
    one: i64 = 1
    i: i64 = 0
    n: i64 = 0
    while i < end:
        k = a[i + word] >> shift & field
        if k != 0:
            out[n], out[n + 1], out[n + 2] = a[i], a[i + 1], a[i + 2] * k
            out[n + word] = a[i + word] - (one << shift)
            n += 3
        i += 3
    return out, n


def least_exponents(a: vec[i64], end: i64, word: i64, width: i64, field: i64) -> i64:
    """One word of the gcd of the monomials."""
    least = a[end - 3 + word]
    while word < end and least != 0:
        rest, other = least, a[word]
        shift: i64 = 0
        while rest != 0:
            if (excess := (rest & field) - (other & field)) > 0:
                least -= excess << shift
            rest, other, shift = rest >> width, other >> width, shift + width
        word += 3
    return least


def compare(a: vec[i64], b: vec[i64], end: i64) -> i64:
    """-1, 0 or 1: by the monomials, then by the coefficients."""
    found: i64 = 0
    i: i64 = 0
    while i < end:
        if a[i] != b[i]:
            return -1 if a[i] < b[i] else 1
        if a[i + 1] != b[i + 1]:
            return -1 if a[i + 1] < b[i + 1] else 1
        if found == 0 and a[i + 2] != b[i + 2]:
            found = -1 if a[i + 2] < b[i + 2] else 1
        i += 3
    return found


def digest(a: vec[i64], end: i64, start: i64) -> i64:
    i: i64 = 0
    while i < end:
        start = (start % 1_000_000_007) * 1_000_003 + a[i] % 998_244_353
        i += 1
    return start
