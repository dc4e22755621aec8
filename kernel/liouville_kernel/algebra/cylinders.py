"""A point in each open region that polynomials over Q cut real space into: an open cylindrical decomposition.

Over a connected set on which the leading coefficients, discriminants and resultants have no zero, the real roots of
the polynomials are continuous and never meet. So one point between each two roots reaches every open cell above it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import floor
from typing import Any, TypeAlias

from flint import acb, fmpq, fmpq_mpoly_ctx, fmpq_poly

from liouville_kernel.algebra.balls import Ball

Polynomial: TypeAlias = Any  # flint.fmpq_mpoly
_MAX_POLYNOMIALS, _MAX_TERMS, _MAX_DEGREE, _MAX_RESULTANT = 60, 400, 300, 20_000
_OFF_CENTRE, _GRAIN = Fraction(1811, 4096), 2**14


class TooManyCellsError(Exception):
    """The decomposition would take too long."""


def variables(count: int) -> list[Polynomial]:
    return list(fmpq_mpoly_ctx.get([f"v{k}" for k in range(count)], "lex").gens())


def coefficients(p: Polynomial, var: int) -> list[Polynomial]:
    """Those that are not zero, from the lowest power up."""
    found: dict[int, dict[tuple[int, ...], Any]] = {}
    for exponents, c in p.terms():
        found.setdefault(exponents[var], {})[(*exponents[:var], 0, *exponents[var + 1 :])] = c
    return [p.context().from_dict(found[k]) for k in sorted(found)]


def bounded(p: Polynomial) -> Polynomial:
    if len(p) > _MAX_TERMS or p.total_degree() > _MAX_DEGREE:
        raise TooManyCellsError
    return p


def resultant(p: Polynomial, q: Polynomial, var: int) -> Polynomial:
    if len(p) * len(q) * p.degrees()[var] * q.degrees()[var] > _MAX_RESULTANT:
        raise TooManyCellsError
    return bounded(p.resultant(q, var))


def irreducibles(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    factors = (factor for p in polynomials for factor, _ in bounded(p).factor()[1])
    return list({str(monic): monic for monic in (p / p.leading_coefficient() for p in factors)}.values())


def enclosure(p: Polynomial, values: Mapping[int, Ball]) -> Ball:
    total = acb(0)
    for exponents, c in p.terms():
        term = acb(c)
        for var, exponent in enumerate(exponents):
            if exponent:
                term *= values[var] ** exponent
        total += term
    return total


def signs_at(polynomials: Sequence[Polynomial], point: Mapping[int, Fraction]) -> tuple[bool, ...]:
    values = {var: fmpq(value.numerator, value.denominator) for var, value in point.items()}
    return tuple(p.subs(values).leading_coefficient() > 0 for p in polynomials)


def exact_value(value: Any) -> Fraction:
    """The centre of a real ball."""
    mantissa, exponent = value.mid().man_exp()
    return Fraction(2) ** int(exponent) * int(mantissa)


class Decomposition:
    """`signs` keeps a variable to one side of zero. `constants` are variables that stand for real numbers."""

    def __init__(
        self,
        polynomials: Sequence[Polynomial],
        free: Sequence[int],
        signs: Mapping[int, int],
        constants: Mapping[int, Ball],
    ) -> None:
        self._signs, self._constants = signs, constants
        self._levels: list[tuple[int, list[Polynomial]]] = []
        left, remaining = list(free), irreducibles(polynomials)
        while left:
            var = min(left, key=lambda var: _difficulty(remaining, var))
            left.remove(var)
            own = [p for p in remaining if p.degrees()[var]]
            if own and var in signs:
                own = irreducibles([*own, own[0].context().gen(var)])
            self._levels.insert(0, (var, own))
            remaining = irreducibles([*(p for p in remaining if not p.degrees()[var]), *_projection(own, var)])
            if len(remaining) > _MAX_POLYNOMIALS:
                raise TooManyCellsError
        self._bottom = remaining

    def points(self) -> Iterator[dict[int, Fraction]]:
        """Dyadic, and no simple fractions. The constants have the centres of their balls."""
        self._require_nonzero(self._bottom, {})
        centres = {var: exact_value(value.real) for var, value in self._constants.items()}
        return self._above(centres, 0)

    def _above(self, point: dict[int, Fraction], level: int) -> Iterator[dict[int, Fraction]]:
        if level == len(self._levels):
            yield point
            return
        var, polynomials = self._levels[level]
        sign = self._signs.get(var, 0)
        roots = _real_roots(polynomials, var, point) or [(Fraction(0), Fraction(0))] * abs(sign)
        for value in _separators(roots, 1 + Fraction(level * 397 + 211, 1024)):
            if value * sign >= 0:
                higher = {**point, var: value}
                if self._constants:
                    self._require_nonzero(polynomials, higher)
                yield from self._above(higher, level + 1)

    def _require_nonzero(self, polynomials: list[Polynomial], point: Mapping[int, Fraction]) -> None:
        """Then the point is in the same cell for the true constants as for their centres."""
        values = {var: acb(fmpq(value.numerator, value.denominator)) for var, value in point.items()}
        if any(enclosure(p, {**values, **self._constants}).contains(0) for p in polynomials):
            raise TooManyCellsError


def _difficulty(polynomials: list[Polynomial], var: int) -> tuple[int, int]:
    degrees = [int(p.degrees()[var]) for p in polynomials]
    return sum(degrees), max(degrees, default=0)


def _projection(polynomials: list[Polynomial], var: int) -> Iterator[Polynomial]:
    for p in polynomials:
        yield coefficients(p, var)[-1]
        if p.degrees()[var] > 1:
            yield resultant(p, p.derivative(var), var)
    for p, q in combinations(polynomials, 2):
        yield resultant(p, q, var)


def _real_roots(
    polynomials: list[Polynomial], var: int, point: Mapping[int, Fraction]
) -> list[tuple[Fraction, Fraction]]:
    """Disjoint enclosures, in rising order. Over an open cell the product is squarefree."""
    values = {other: fmpq(value.numerator, value.denominator) for other, value in point.items()}
    product = fmpq_poly([1])
    for p in polynomials:
        terms = {int(exponents[var]): c for exponents, c in p.subs(values).terms()}
        product *= fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)])
    if product.degree() > _MAX_DEGREE:
        raise TooManyCellsError
    roots = [root.real for root, _ in product.complex_roots() if root.imag.is_zero()]
    return sorted((exact_value(r) - exact_value(r.rad()), exact_value(r) + exact_value(r.rad())) for r in roots)


def _separators(roots: list[tuple[Fraction, Fraction]], step: Fraction) -> list[Fraction]:
    if not roots:
        return [step]
    low, high = roots[0][0], roots[-1][1]
    gaps = [(high, high + 2 * step), *((a[1], b[0]) for a, b in pairwise(roots)), (low - 2 * step, low)]
    return [within(*gap) for gap in gaps]


def within(low: Fraction, high: Fraction) -> Fraction:
    """A dyadic number between the two, at which nothing vanishes by symmetry."""
    if low >= high:
        raise TooManyCellsError
    scale = _GRAIN << floor(1 / (high - low)).bit_length()
    return Fraction(floor((low + (high - low) * _OFF_CENTRE) * scale) | 1, scale)
