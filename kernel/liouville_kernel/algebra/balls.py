"""Ball arithmetic: rigorous enclosures of complex numbers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_mat

from liouville_kernel.algebra.polynomials import Poly, Rational

Ball: TypeAlias = Any  # flint.acb
ball, real_ball, ball_polynomial = acb, arb, acb_poly
NAN = acb("nan")


@contextmanager
def precision(bits: int) -> Iterator[None]:
    earlier, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = earlier


def current_precision() -> int:
    return int(ctx.prec)


def polynomial_value(poly: Poly, values: Sequence[Ball | None]) -> Ball:
    total = acb(0)
    for exponents, coefficient in poly.terms():
        term = acb(coefficient)
        for value, exponent in zip(values, exponents, strict=True):
            if exponent:
                term *= value ** int(exponent)  # type: ignore[operator]
        total += term
    return total


def midpoint(value: Ball) -> Rational:
    """The centre of the real part."""
    mantissa, exponent = value.real.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def integer_relation(values: Sequence[Ball], bits: int) -> list[int] | None:
    """Small integers k, the last of them nonzero, for which sum(k[i] * values[i]) seems to vanish. Only a guess."""
    size, scale = len(values), fmpq(2) ** bits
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
