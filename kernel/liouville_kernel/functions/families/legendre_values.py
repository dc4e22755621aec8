"""Legendre's integrals in ball arithmetic, from the sine and cosine of the amplitude (DLMF 19.25).

The amplitude asin(s) has the real part pi/2 for all s > 1, which no ball around it can tell. Its sine and cosine are
therefore taken from its tree. On that line the integrands have their principal values, as everywhere.
"""

from collections.abc import Callable
from typing import Any

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.algebra.euler_integral import Factor, euler_bound
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import PI, Add, Call, Expr, Mul, add, split_coefficient
from liouville_kernel.functions.families.interfaces import Place

_HALF, _ONE = ball(0.5), ball(1)
_MAX_MULTIPLE = 4


def _of_asin(s: Ball) -> tuple[Ball, Ball]:
    return s, ((1 - s) * (1 + s)).sqrt()


def _of_atan(s: Ball) -> tuple[Ball, Ball]:
    root = (1 + s * s).sqrt()
    return s / root, 1 / root


_OF_INVERSE: dict[str, Callable[[Ball], tuple[Ball, Ball]]] = {
    "asin": _of_asin,
    "acos": lambda s: _of_asin(s)[::-1],
    "atan": _of_atan,
    "acsc": lambda s: _of_asin(1 / s),
    "asec": lambda s: _of_asin(1 / s)[::-1],
}


def _sine_and_cosine(place: Place, angle: Expr) -> tuple[Ball, Ball]:
    if type(angle) is Call and angle.name in _OF_INVERSE:
        return _OF_INVERSE[angle.name](place.plain_jet(angle.args[0])[0])
    if type(angle) is Add:
        (s, c), (t, d) = _sine_and_cosine(place, angle.args[0]), _sine_and_cosine(place, add(*angle.args[1:]))
        return s * d + c * t, c * d - s * t
    share, rest = split_coefficient(angle)
    if rest == PI:
        turns = place.plain_jet(angle / PI)[0]
        return turns.sin_pi(), turns.cos_pi()
    if type(angle) is Mul and type(rest) is Call and rest.name in _OF_INVERSE and abs(share) <= _MAX_MULTIPLE:
        times = as_integer(angle / rest)
        if times:
            s, c = t, d = _sine_and_cosine(place, rest)
            for _ in range(abs(times) - 1):
                s, c = s * d + c * t, c * d - s * t
            return (s if times > 0 else -s), c
    sine, cosine = place.plain_jet(angle)[0].sin_cos()
    return sine, cosine


def _half_turns(angle: Ball, cosine: Ball) -> int | None:
    """The k for which angle - k*pi lies in the strip around 0, where the cosine is the principal root of its square."""
    decisive = cosine.imag if cosine.real.is_zero() else cosine.real
    place = angle.real / ball.pi().real
    if not (place.rad() < 0.25 and abs(place) < 2**40) or (decisive.contains(0) and not decisive.is_zero()):
        return None
    odd = int(decisive < 0)
    return 2 * round((float(place.mid()) - odd) / 2) + odd


def _value(power: int, n: Ball | None, m: Ball, s: Ball, c: Ball, k: int) -> Ball:
    x, y = c * c, 1 - m * s * s
    if power > 0 and m == 1:
        return s + 2 * k
    value = s * ball.elliptic_rf(x, y, _ONE)
    if n is not None:
        value += n * s**3 * ball.elliptic_rj(x, y, _ONE, 1 - n * s * s) / 3
    elif power > 0:
        value -= m * s**3 * ball.elliptic_rd(x, y, _ONE) / 3
    if k:
        value += 2 * k * (ball.elliptic_pi(n, m) if n is not None else m.elliptic_e() if power > 0 else m.elliptic_k())
    return value


def _bound(factors: list[Factor], s: Ball, k: int) -> Any:
    """With the squared sine as the variable, they are integrals of Euler's."""
    square = s * s
    bound = abs(s) * euler_bound(_HALF, _ONE, [(square, -_HALF), *[(u * square, p) for u, p in factors]])
    return bound + abs(k) * euler_bound(_HALF, _HALF, factors) if k else bound


def legendre_jet(place: Place, power: int, n: Expr | None, amplitude: Expr, m: Expr) -> tuple[Ball, Ball | None] | None:
    """Of the integral of (1 - m*sin(t)**2)**(power/2) / (1 - n*sin(t)**2)."""
    parameter, varies = place.plain_jet(m)
    characteristic, also_varies = (None, None) if n is None else place.plain_jet(n)
    if varies is not None or also_varies is not None:
        return None
    angle, rate = place.plain_jet(amplitude)
    s, c = _sine_and_cosine(place, amplitude)
    k = _half_turns(angle, c)
    if k is None:
        return None
    if k % 2:
        s = -s
    if rate is None:
        return _value(power, characteristic, parameter, s, c, k), None
    root = (1 - parameter * s * s).sqrt()
    slope = rate * root if power > 0 else rate / root
    factors = [(parameter, power * _HALF)]
    if characteristic is not None:
        slope /= 1 - characteristic * s * s
        factors.append((characteristic, -_ONE))
    if place.loose and (bound := _bound(factors, s, k)).is_finite():
        return place.unknown(bound), slope
    return _value(power, characteristic, parameter, s, c, k), slope
