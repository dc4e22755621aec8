"""Ball arithmetic: rigorous enclosures of complex numbers."""

from collections.abc import Sequence
from typing import Any, Final, TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpz_mat

from liouville_kernel.algebra.caches import Cache
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import variables_of
from liouville_kernel.algebra.rationals import Rational, rational

Ball: TypeAlias = Any  # flint.acb
ball, real_ball, ball_polynomial = acb, arb, acb_poly
_CONTEXT: Final[Any] = ctx
NAN: Final = acb("nan")
_ROOTS: Final[Cache[list[Ball]]] = Cache("roots", 4_000_000)


class precision:
    """The working precision in bits, for a `with` block."""

    __slots__ = ("_before", "_bits")

    def __init__(self, bits: int) -> None:
        self._bits = self._before = bits

    def __enter__(self) -> None:
        self._before = _CONTEXT.prec
        if self._before != self._bits:
            _CONTEXT.prec = self._bits

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        if self._before != self._bits:
            _CONTEXT.prec = self._before


def current_precision() -> int:
    return int(ctx.prec)


def rational_ball(value: Rational) -> Ball:
    return acb(value.p) if value.q == 1 else acb(value.flint())


def polynomial_value(poly: Poly, values: Sequence[Ball | None]) -> Ball:
    total, variables = acb(0), variables_of(poly.mask)
    for index in range(len(poly)):
        term = rational_ball(poly.coefficient(index))
        for var, exponent in zip(variables, poly.exponents(index, variables), strict=True):
            if exponent:
                term *= values[var] if exponent == 1 else values[var] ** exponent  # type: ignore[operator]
        total += term
    return total


def midpoint(value: Ball) -> Rational:
    """The centre of the real part."""
    mantissa, exponent = value.real.mid().man_exp()
    return rational(2) ** int(exponent) * int(mantissa)


def integer_relation(values: Sequence[Ball], bits: int) -> list[int] | None:
    """Small integers k, the last of them nonzero, for which sum(k[i] * values[i]) seems to vanish. Only a guess."""
    size, scale = len(values), 1 << bits
    rows = []
    for index, value in enumerate(values):
        if not value.is_finite():
            return None
        parts = [(midpoint(part) * scale).floor() for part in (value, acb(value.imag))]
        rows.append([*(int(index == column) for column in range(size)), *parts])
    for row in fmpz_mat(rows).lll().tolist():
        weights = [int(entry) for entry in row[:size]]
        if weights[-1] and sum((k * v for k, v in zip(weights, values, strict=True)), acb(0)).contains(0):
            return weights
    return None


def _with_real_ones(roots: list[Ball]) -> list[Ball]:
    """A root of a real polynomial is real if its conjugate can be no other root. That keeps its ball off the cuts."""
    lone = [root.imag.contains(0) and sum(root.conjugate().overlaps(other) for other in roots) == 1 for root in roots]
    return [acb(root.real) if is_real else root for root, is_real in zip(roots, lone, strict=True)]


def polynomial_roots(polynomial: Any) -> list[Ball]:
    """Of a squarefree acb_poly; ValueError if they cannot be told apart."""
    bits = current_precision()
    whole = polynomial.unique_fmpz_poly() if all(c.is_exact() for c in polynomial.coeffs()) else None
    if whole is None or acb_poly(whole).coeffs() != polynomial.coeffs():
        found = list(polynomial.roots(tol=2.0 ** -min(1000, bits * 3 // 4), maxprec=8 * bits))
        return _with_real_ones(found) if all(c.imag.is_zero() for c in polynomial.coeffs()) else found
    key = bits, tuple(whole.coeffs())
    roots = _ROOTS.get(key)
    if roots is None:
        roots = [root for root, multiplicity in whole.complex_roots() for _ in range(multiplicity)]
        _ROOTS.put(key, roots, len(roots) * (300 + bits + whole.height_bits()))
    return roots


def approximate_roots(coefficients: list[complex]) -> list[complex]:
    """Of a squarefree polynomial, lowest coefficient first; [0] if they cannot be told apart."""
    try:
        return [complex(root) for root in acb_poly([acb(c) for c in coefficients]).roots(tol=2.0**-30)]
    except ValueError:
        return [0j]
