"""Whether an integral exists, from the integrand alone. docs/definite.md lists the hypotheses of each proof."""

from collections.abc import Sequence

from liouville_kernel.algebra.balls import precision, real_ball
from liouville_kernel.definite.asymptotics.germs import Germ
from liouville_kernel.definite.asymptotics.limits import End
from liouville_kernel.definite.intervals.isolation import excludes_zero
from liouville_kernel.definite.intervals.line import Interval
from liouville_kernel.definite.methods.fourier import harmonics
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.verdict import DivergentError, UndecidedError
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.verdict import Statement

LOWER_BOUND = Criterion("lower bound at an end", "comparison with 1/t, for values in one half-plane")
PERIODIC = Criterion("periodic integrand", "Cauchy's criterion, on the same part of every period")
_NEAR = 30  # halvings of the distance to an end


def converges(parts: Sequence[Part]) -> bool:
    """False if that is not known; raises `DivergentError` if the opposite is."""
    known = True
    for f, piece, _ in parts:
        for end in piece.ends:
            local = end.integrand(f, piece.line.variable)
            try:
                diverges = not piece.line.limits.converges(local)
            except UndecidedError:
                known = False
                diverges = not piece.has_parameters and LOWER_BOUND.applies(_germ(piece, end).diverges(local))
            if diverges:
                raise DivergentError(Statement("the integrand is not integrable at {}", (end.point,)))
    return known


def refuse_periodic(f: Expr, interval: Interval) -> None:
    """On an infinite interval. Each period has a part with the same integral, which is not zero."""
    line = interval.line
    if not interval.has_parameters and harmonics(f, line):
        with precision(BITS):
            around = line.point(interval.sample + real_ball(0, 2.0**-40)).value(f)
        if PERIODIC.applies(excludes_zero(around)):
            raise DivergentError(Statement("the integrand is periodic"))


def sign_of_infinity(parts: Sequence[Part]) -> int:
    """+1 or -1 if the integral is real, and at each end either converges or tends to that infinity; else 0."""
    if not all(piece.parts(f).is_real for f, piece, _ in parts):
        return 0
    signs = {_sign_at(f, piece, end) for f, piece, _ in parts for end in piece.ends} - {0}
    return signs.pop() if len(signs) == 1 else 0


def _sign_at(f: Expr, piece: Interval, end: End) -> int:
    """0 where the integral converges."""
    local = end.integrand(f, piece.line.variable)
    try:
        return piece.line.limits.sign_of_infinity(local)
    except UndecidedError:
        if piece.has_parameters:
            raise
        germ = _germ(piece, end)
        if germ.diverges(local) and not (size := germ.bound(local).ball.real).contains(0):
            return 1 if size > 0 else -1
        if (tail := germ.integral(local)) is not None and tail.is_finite():
            return 0
        raise


def _germ(piece: Interval, end: End) -> Germ:
    return Germ(piece.line.limits, piece.first_step(end) + _NEAR, BITS, analytic=False)
