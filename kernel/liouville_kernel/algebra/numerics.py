"""Quadrature rules, real roots and classical numbers from FLINT."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from flint import acb, acb_series, arb, fmpq, fmpq_poly

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.algebra.rationals import Rational, from_flint

Integrand = Callable[[Ball, bool], Ball]  # with the flag set, the value must be NaN unless it is analytic on the ball


def enclose_integral(f: Integrand, lower: Ball, upper: Ball, tolerance: Any, bits: int, evaluations: int) -> Ball:
    """Petras's algorithm. The result is always an enclosure; it is wide if the evaluations run out."""
    relative = arb(2) ** -bits
    return acb.integral(
        f, lower, upper, rel_tol=relative, abs_tol=tolerance, eval_limit=evaluations, depth_limit=4000, use_heap=True
    )


@cache
def gauss_legendre(degree: int) -> list[tuple[Any, Any]]:
    """Nodes in (-1, 1) and their weights."""
    with precision(128):
        return [arb.legendre_p_root(degree, k, weight=True) for k in range(degree)]


def has_real_root(coefficients: Sequence[Rational]) -> bool:
    """For a polynomial over Q, lowest coefficient first."""
    return any(root.imag.is_zero() for root, _ in fmpq_poly([c.flint() for c in coefficients]).complex_roots())


def bernoulli(n: int) -> Rational:
    """With B(1) = -1/2."""
    return from_flint(fmpq.bernoulli(n))


def zeta_slope(s: Any) -> Any:
    """The derivative of Riemann's zeta function."""
    return acb_series([s, 1], prec=2).zeta()[1]
