"""Rigorous values of Euler's integral of t**(a - 1) * (1 - t)**(b - 1) * prod((1 - u*t)**p) over [0, 1].

Powers are principal, so a real u > 1 is the limit from below, and the integral is continued analytically in a and b.
The path is a polygon that avoids the points 1/u. It is covered by discs, on which Taylor series are integrated.
"""

from math import ceil, log2
from typing import Any, Final

from liouville_kernel.algebra.affine import disc
from liouville_kernel.algebra.balls import NAN, Ball, ball, ball_polynomial, current_precision, precision, real_ball

Factor = tuple[Ball, Ball]  # u and p

_GUARD_BITS: Final = 24
_MAX_STEPS: Final = 400
_MAX_WEIGHT: Final = 400  # on the sum of the exponents' sizes
_REACH: Final = 0.3  # of a step, in radii of convergence


class _NoPathError(Exception):
    """The singular points are too close, or too little is known of them."""


def euler_integral(a: Ball, b: Ball, factors: list[Factor]) -> Ball:
    """NaN where there is no value, or where it is not known on which side of its cut some u lies."""
    kept: list[Factor] = []
    for u, p in factors:
        if not (u.is_finite() and p.is_finite()):
            return NAN
        if u == 1:
            b = b + p
            if not b.real > 0:
                return NAN
        elif not (u.is_zero() or p.is_zero()):
            kept.append((u, p))
    weight = sum([_size(p) for _, p in kept]) + _size(a - 1) + _size(b - 1)
    if not weight < _MAX_WEIGHT:
        return NAN
    bits = current_precision()
    try:
        with precision(bits + _GUARD_BITS + ceil(weight)):
            return _Walk(a, b, kept, weight, bits).integral()
    except _NoPathError:
        return NAN


def _size(z: Ball) -> float:
    return float(z.abs_upper())


def euler_bound(a: Ball, b: Ball, factors: list[Factor]) -> Any:
    """A crude and quick bound on the size of the integral, for either side of each cut; not finite if there is none.

    Each singular point near the path gets a disc that reaches a third of the way to the next. The path goes round
    those discs, by less than a half turn. In the discs at 0 and 1, Cauchy's estimate bounds the termwise integral.
    """
    near = [1 / u if not abs(u) < 0.25 else None for u, _ in factors]
    points = [ball(0), ball(1), *[s for s in near if s is not None]]
    radii = []
    for k, s in enumerate(points):
        gap = real_ball(1)
        for other in points[:k] + points[k + 1 :]:
            gap = gap.min(abs(s - other))
        radii.append(gap / 3)
    exponent = _log_bound(radii[0], 2, a - 1) + _log_bound(radii[1], 2, b - 1)
    own = iter(radii[2:])
    for (u, p), s in zip(factors, near, strict=True):
        size = abs(u)
        exponent += _log_bound(real_ball(0.5) if s is None else size * next(own), 1 + 2 * size, p)
    return (2 + 1 / _from_poles(a) + 1 / _from_poles(b)) * exponent.exp()


def _log_bound(least: Any, most: Any, p: Ball) -> Any:
    """On log|z**p|, where |z| lies between these and the argument of z is within two turns of 0."""
    return (p.real * least.log()).max(p.real * real_ball(most).log()) + 13 * abs(p.imag)


def _from_poles(a: Ball) -> Any:
    """At most |a + k| for each k >= 0."""
    if a.real > 0:
        return abs(a)
    return abs(a - (a.real.mid() + 0.5).mid().floor()).min(0.5 - a.real.rad() - 2.0**-20).max(0)


class _Walk:
    def __init__(self, a: Ball, b: Ball, factors: list[Factor], weight: float, bits: int) -> None:
        self._a, self._b, self._factors = a, b, factors
        self._length = ceil((bits + 8 + 4 * weight) / -log2(_REACH))
        self._exponents = [a - 1, b - 1, *[p for _, p in factors]]
        self._at, self._logs = ball(0), [ball(0) for _ in factors]  # of 1 - u*t, continued along the path
        self._steps = 0

    def integral(self) -> Ball:
        first = ball(_REACH / max([1.0, *[_size(u) for u, _ in self._factors]]))
        last = ball(_REACH / max([1.0, *[_size(u / (1 - u)) for u, _ in self._factors]]))
        if not (first.real > 0 and last.real > 0):
            raise _NoPathError
        total = self._from_end(self._a, first, [ball(0), first, *[u * first for u, _ in self._factors]])
        start = first
        for corner in [*self._corners(), 1 - last]:
            total += self._along(start, corner)
            start = corner
        scale = self._moved_to(ball(1))
        # The path is a graph over [0, 1]. It has each 1/u on the right side just if the logarithms end as principal.
        for k, (u, _) in enumerate(self._factors):
            if not abs((self._logs[k] - (1 - u).log()).imag) < 1:
                raise _NoPathError
        rates = [last, ball(0), *[u * last / (u - 1) for u, _ in self._factors]]
        total += scale * self._from_end(self._b, last, rates)
        real = all(u.imag.is_zero() and p.imag.is_zero() and u.real < 1 for u, p in self._factors)
        return ball(total.real) if real and self._a.imag.is_zero() and self._b.imag.is_zero() else total

    def _corners(self) -> list[Ball]:
        points = [(1 / u).mid() for u, _ in self._factors if _size(u) > 0.5]
        corners = []
        for s in sorted([s for s in points if 0 < s.real < 1], key=lambda s: s.real):
            above = s.imag >= 0
            opposite = [other for other in points if (other.imag >= 0) != above]
            room = min([abs(s - other).mid() for other in [ball(0), ball(1), *opposite]]) / 2
            if abs(s.imag) < room:
                corners.append(ball(s.real, s.imag - room if above else s.imag + room).mid())
            elif opposite or len(points) > 1:
                corners.append(ball(s.real))
        low = _REACH / max([1.0, *[_size(u) for u, _ in self._factors]])
        high = 1 - real_ball(_REACH / max([1.0, *[_size(u / (1 - u)) for u, _ in self._factors]]))
        return [corner for corner in corners if low < corner.real < high]

    def _moved_to(self, t: Ball) -> Ball:
        """The product of the factors at t, which is reached on a straight line."""
        exponent = ball(0)
        for k, (u, p) in enumerate(self._factors):
            self._logs[k] += ((1 - u * t) / (1 - u * self._at)).log()
            exponent += p * self._logs[k]
        self._at = t
        return exponent.exp()

    def _along(self, start: Ball, end: Ball) -> Ball:
        total, done, span = ball(0), real_ball(0), end - start
        self._moved_to(start)
        while not span.is_zero():
            self._steps += 1
            nearness = max([_size(rate) for rate in self._rates(start + done * span, span)])
            if self._steps > _MAX_STEPS or not 0 < nearness < 1e300:
                raise _NoPathError
            half = real_ball(_REACH / (1 + _REACH) / nearness)
            longer = half * (1 + _REACH) / (1 - _REACH)  # will do if the step leads away from the nearest point
            if max([_size(rate) for rate in self._rates(start + (done + longer) * span, longer * span)]) < _REACH * 1.1:
                half = longer
            is_last = not done + 2 * half < 1
            if is_last:
                half = (1 - done) / 2
            centre, step = start + (done + half) * span, half * span
            series, tail = self._expansion(self._rates(centre, step))
            primitive = series.integral()
            scale = self._moved_to(centre) * centre ** (self._a - 1) * (1 - centre) ** (self._b - 1)
            total += scale * step * (primitive(ball(1)) - primitive(ball(-1)) + disc(2 * tail))
            if is_last:
                break
            done += 2 * half
        self._moved_to(end)
        return total

    def _rates(self, t: Ball, step: Ball) -> list[Ball]:
        """At t + step*v, each factor is its value at t times a power of 1 - rate*v."""
        return [-step / t, step / (1 - t), *[u * step / (1 - u * t) for u, _ in self._factors]]

    def _from_end(self, exponent: Ball, step: Ball, rates: list[Ball]) -> Ball:
        """The integral over [0, step] of t**(exponent - 1) times the expansion in t/step."""
        series, tail = self._expansion(rates)
        total = disc(tail / (exponent.real + self._length))
        for k, coefficient in enumerate(series.coeffs()):
            total += coefficient / (exponent + k)
        return step**exponent * total

    def _expansion(self, rates: list[Ball]) -> tuple[Any, Any]:
        """The first terms of prod((1 - rate*v)**p), and a bound on the sum of the other coefficients' sizes.

        The product of the (1 - |rate|*v)**-|p| is a majorant, and Cauchy's estimate bounds its coefficients.
        """
        largest = max([_size(rate) for rate in rates])
        if not 0 < largest < 0.5:
            raise _NoPathError
        radius = real_ball(0.9 / largest)
        bound = radius**-self._length / (1 - 1 / radius)
        active = [(rate, p) for rate, p in zip(rates, self._exponents, strict=True) if not (rate * p).is_zero()]
        for rate, p in active:
            bound *= (1 - rate.abs_upper() * radius) ** -abs(p)
        # The derivative of the product is a sum of its quotients by the 1 - rate*v.
        weights = [(rate, -rate * p) for rate, p in active]
        terms, quotients = [ball(1)], [ball(0)] * len(active)
        for k in range(1, self._length):
            total, last = ball(0), terms[-1]
            for j, (rate, weight) in enumerate(weights):
                quotient = quotients[j] = quotients[j] * rate + last
                total += weight * quotient
            terms.append(total / k)
        return ball_polynomial(terms), bound
