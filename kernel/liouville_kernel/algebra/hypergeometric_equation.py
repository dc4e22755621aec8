"""The hypergeometric function with q + 1 upper and q lower parameters, beyond the disc in which its series converges.

With D = z*d/dz, let Y[0] be the function and Y[k + 1] = (D + b[k] - 1)*Y[k]. Its equation (DLMF 16.8.3) says that
the derivative of Y[q] is a combination of the Y[k] over 1 - z. This system is followed by Taylor steps.
"""

from math import ceil, log2, prod
from typing import Final

from liouville_kernel.algebra.affine import disc
from liouville_kernel.algebra.balls import NAN, Ball, ball, current_precision, precision, real_ball

_REACH: Final = 0.25  # of a step, in radii of convergence
_MAX_STEPS: Final = 300
_MAX_WEIGHT: Final = 300


def continued_series(upper: list[Ball], lower: list[Ball], z: Ball) -> Ball:
    """The limit from below on the cut z > 1. NaN at 1, and where the side of the cut is not known."""
    above = z.imag > 0
    if not z.is_finite() or not (above or z.imag <= 0 or z.real < 1):
        return NAN
    bits = current_precision()
    if z.rel_accuracy_bits() < bits // 2:  # the steps would leave nothing of a wide ball
        return NAN
    weight = float(_System(upper, lower).weight)
    if not weight < _MAX_WEIGHT:
        return NAN
    bits += ceil(weight * (4 + log2(float(z.abs_upper()) + 2) - log2(min(1, float(abs(1 - z))) + 1e-40)))
    with precision(bits + 32):
        value = _System(upper, lower).followed(ball(0, 0.5 if above else -0.5), z, ceil(bits / 1.8 + 2 * weight))
    real = z.real < 1 and all(each.imag.is_zero() for each in (*upper, *lower, z))
    return ball(value.real) if real else value


class _System:
    def __init__(self, upper: list[Ball], lower: list[Ball]) -> None:
        self._upper, self._lower = upper, lower
        self._shifts = [b - 1 for b in lower] + [ball(0)]
        # The product of the D + a, in the basis of the Y[k]. Its last term is D*Y[q].
        weights = [ball(1)]
        for a in upper:
            own = [w * (a - shift) for w, shift in zip(weights, self._shifts, strict=False)]
            weights = [u + v for u, v in zip([*own, 0], [0, *weights], strict=True)]
        self._weights = weights[:-1]
        # Norms of the two matrices, for the norm max(|Y[k]|/unit**k).
        self._unit = unit = real_ball(1 + max(float(abs(each)) for each in (*upper, *self._shifts)))
        self._at_zero = unit + max(shift.abs_upper() for shift in self._shifts)
        self._at_one = sum(abs(w) * unit ** (k - len(lower)) for k, w in enumerate(self._weights))
        self.weight = (self._at_zero + self._at_one).abs_upper()

    def followed(self, start: Ball, end: Ball, length: int) -> Ball:
        """Along the straight line, from a point in the disc."""
        state = [self._by_derivatives(k, start) for k in range(len(self._shifts))]
        at = start
        for _ in range(_MAX_STEPS):
            room, rest = (_REACH * abs(at).min(abs(1 - at))).mid(), end - at
            if rest.abs_upper() <= room:
                return self._step(state, at, rest, length)[0]
            following = (at + rest * (room * 0.99 / abs(rest))).mid()
            state, at = self._step(state, at, following - at, length), following
        return NAN

    def _by_derivatives(self, k: int, z: Ball) -> Ball:
        """Y[k], as a combination of the z**j times the derivatives."""
        weights = [ball(1)]
        for shift in self._shifts[:k]:
            own = [w * (j + shift) for j, w in enumerate(weights)]
            weights = [u + v for u, v in zip([*own, 0], [0, *weights], strict=True)]
        total, scale = ball(0), ball(1)
        for j, w in enumerate(weights):
            upper, lower = [a + j for a in self._upper], [b + j for b in self._lower]
            total += w * scale * z.hypgeom(upper, lower)
            scale *= z * prod(upper) / prod(lower)
        return total

    def _step(self, state: list[Ball], at: Ball, step: Ball, length: int) -> list[Ball]:
        """The series in the share of the step has the majorant (1 - |u|*v)**-at_zero * (1 - |w|*v)**-at_one."""
        u, w, q = step / at, step / (1 - at), len(self._lower)
        terms, total, over_z, over_rest = state, state, [ball(0)] * q, ball(0)
        for n in range(1, length):
            over_z = [(terms[k + 1] - self._shifts[k] * terms[k] - over_z[k]) * u for k in range(q)]
            over_rest = (over_rest + sum(c * y for c, y in zip(self._weights, terms, strict=True))) * w
            terms = [each / n for each in (*over_z, over_rest)]
            total = [s + t for s, t in zip(total, terms, strict=True)]
        radius = real_ball(0.9 / _REACH)
        size = max((abs(y) / self._unit**k).abs_upper() for k, y in enumerate(state))
        tail = size * (1 - abs(u) * radius) ** -self._at_zero * (1 - abs(w) * radius) ** -self._at_one
        tail *= radius**-length / (1 - 1 / radius)
        return [s + disc(tail * self._unit**k) for k, s in enumerate(total)]
