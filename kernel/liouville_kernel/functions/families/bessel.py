"""Bessel functions of any order, and Airy's functions (DLMF, chapters 9 and 10)."""

from functools import partial
from math import factorial, prod

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import HALF, ONE, PI, TWO, ZERO, Expr, I, Num, add, call, number, sqrt
from liouville_kernel.functions.families.bessel_series import bessel_series
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.mellin_transforms import (
    gamma,
    of_bessel_i,
    of_bessel_j,
    of_bessel_k,
    of_bessel_y,
)
from liouville_kernel.functions.families.shared import MAX_ORDER, off_left_cut
from liouville_kernel.functions.record import Function

# (down, up): f'(n, u) = down*f(n - 1, u) - n*f(n, u)/u = up*f(n + 1, u) + n*f(n, u)/u (DLMF 10.6.2 and 10.29.2)
_SIGNS = {"j": (1, -1), "y": (1, -1), "i": (1, 1), "k": (-1, -1)}
_TRANSFORMS = {"j": of_bessel_j, "y": of_bessel_y, "i": of_bessel_i, "k": of_bessel_k}
_MAX_FACTORIAL = 1000
_COMPANIONS = {"j": "y", "y": "j", "i": "k", "k": "i", "ai": "bi", "bi": "ai"}


def _derivative(kind: str, n: Expr, u: Expr) -> Expr:
    (down, up), name = _SIGNS[kind], f"bessel{kind}"
    return up * call(name, ONE, u) if n == ZERO else (down * call(name, n - 1, u) + up * call(name, n + 1, u)) / 2


def _value(kind: str, n: Ball, u: Ball) -> Ball:
    return getattr(u, f"bessel_{kind}")(n)


def _slope(kind: str, value: Ball, n: Ball, u: Ball) -> Ball:
    down, up = _SIGNS[kind]
    return (down * _value(kind, n - 1, u) + up * _value(kind, n + 1, u)) / 2


def _at_origin(values: Values, n: Expr, u: Expr) -> Expr | None:
    if u != ZERO or type(n) is not Num or (n.top < 0 and as_integer(n) is None):
        return None
    return ZERO if n.top else ONE


def _recurrence(kind: str, n: Expr, u: Expr) -> list[Expr]:
    down, up = _SIGNS[kind]
    return [number(down), -2 * (n + 1) / u, number(-up)]


def _wronskian(kind: str, n: Expr, u: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """DLMF 10.5.2 and 10.28.2."""
    own, other = f"bessel{kind}", f"bessel{_COMPANIONS[kind]}"
    g, higher, other_higher = call(other, n, u), call(own, n + 1, u), call(other, n + 1, u)
    if kind in "ik":
        return g, -higher, other_higher, 1 / u
    return g, higher, other_higher, (-2 if kind == "j" else 2) / (PI * u)


def _of_half_order(kind: str, order: Expr, u: Expr) -> Expr | None:
    """Hankel's expansions end at the order n + 1/2 (DLMF 10.49)."""
    n = as_integer(order - HALF)
    if n is None or abs(n) > MAX_ORDER:
        return None
    last = max(n, -n - 1)
    terms = [number(factorial(last + k), 2**k * factorial(k) * factorial(last - k)) / u**k for k in range(last + 1)]
    scale, decaying = sqrt(TWO) / (sqrt(PI) * sqrt(u)), call("exp", -u) * add(*terms)
    if kind == "k":
        return scale * PI * decaying / 2
    if kind == "i":
        growing = call("exp", u) * add(*[(-1) ** k * term for k, term in enumerate(terms)])
        return scale * (growing + (decaying if n % 2 else -decaying)) / 2
    sine, cosine = call("sin", u), call("cos", u)
    turns = (sine, cosine, -sine, -cosine)
    return scale * add(*[term * turns[(k - n - (kind == "y")) % 4] for k, term in enumerate(terms)])


def _in_hypergeometric(kind: str, n: Expr, u: Expr) -> Expr | None:
    """DLMF 10.16.9 and 10.39.9; for the second kind, 10.2.3 and 10.27.4."""
    if kind in "ji":
        series = call("hyp0f1", n + 1, _SIGNS[kind][1] * u**2 / 4)
        if (whole := as_integer(n)) is not None:
            return u**n / (TWO**n * factorial(whole)) * series if 0 <= whole <= _MAX_FACTORIAL else None
        return u**n / (TWO**n * call("gamma", n + 1)) * series
    if type(n) is not Num or n.bottom == 1:
        return None
    own, opposite = (_in_hypergeometric(_COMPANIONS[kind], order, u) or ZERO for order in (n, -n))
    weights = (call("cos", PI * n), -ONE) if kind == "y" else (-PI / 2, PI / 2)
    return weights[0] * own / call("sin", PI * n) + weights[1] * opposite / call("sin", PI * n)


def _airy_series(thirds: int, u: Expr) -> Expr:
    return call("hyp0f1", number(thirds, 3), u**3 / 9)


def _airy_at_infinity(kind: str, primed: bool, ex: Expander, u: Expr) -> Series | None:
    """Along the real axis (DLMF 9.7.5 to 9.7.12)."""

    def coefficient(k: int) -> Expr:
        own = number(prod(range(2 * k + 1, 6 * k, 2)), 216**k * factorial(k))
        return own * number(6 * k + 1, 1 - 6 * k) if primed else own

    if not ex.is_real(ex.of(u)):
        return None
    side = ex.direction(u)[0]
    size = side * u
    scale, phase = size ** number(1 if primed else -1, 4) / sqrt(PI), 2 * size ** number(3, 2) / 3
    if side > 0:
        factor, exponent = (scale, phase) if kind == "bi" else ((-scale if primed else scale) / 2, -phase)
        return ex.product(ex.of(factor * call("exp", exponent)), ex.compose(coefficient, ex.of(1 / exponent)))
    angle = phase + PI * number(2 * (kind == "bi") - 2 * primed - 1, 4)
    waves = [
        ex.product(ex.of(scale * call("exp", unit * angle) / 2), ex.compose(coefficient, ex.of(1 / (unit * phase))))
        for unit in (I, -I)
    ]
    return ex.sum(*waves)


def _airy_wronskian(kind: str, primed: bool, u: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    own, other = f"airy{kind}", f"airy{_COMPANIONS[kind]}"
    same, rest = ("prime", "") if primed else ("", "prime")
    return (
        call(other + same, u),
        call(own + rest, u),
        call(other + rest, u),
        (1 if primed == (kind == "bi") else -1) / PI,
    )


def _reflected_transform(kind: str, s: Expr, n: Expr) -> Expr | None:
    return None if as_integer(n) is None else (-ONE) ** n * _TRANSFORMS[kind](s, n)


def _airy_transform(s: Expr) -> Expr:
    """DLMF 9.10.17."""
    return number(3) ** ((4 * s - 7) / 6) * gamma(s / 3) * gamma((s + 1) / 3) / (2 * PI)


def _reflected_airy_transform(s: Expr) -> Expr:
    return 2 * PI * _airy_transform(s) / (gamma(HALF + s / 3 - number(1, 3)) * gamma(HALF - s / 3 + number(1, 3)))


def _bessel(kind: str) -> Function:
    return Function(
        f"bessel{kind}",
        arity=2,
        maxima=f"bessel_{kind}",
        mathematica=f"Bessel{kind.upper()}",
        latex=rf"\operatorname{{{kind.upper()}}}_{{#1}}(#2)",
        derivative=partial(_derivative, kind),
        ball=partial(_value, kind),
        slope=partial(_slope, kind),
        reduced=_at_origin if kind in "ji" else None,
        in_primitives=partial(_of_half_order, kind),
        in_hypergeometric=partial(_in_hypergeometric, kind),
        recurrence=partial(_recurrence, kind),
        wronskian=partial(_wronskian, kind),
        off_cut=off_left_cut,
        series=partial(bessel_series, kind),
        mellin=_TRANSFORMS[kind],
        mellin_reflected=partial(_reflected_transform, kind) if kind in "ji" else None,
        real_where=lambda u: u,
        branch_points=(ZERO,),
    )


def _airy(kind: str, at_zero: Expr, slope_at_zero: Expr) -> list[Function]:
    name, value = f"airy{kind}", getattr(ball, f"airy_{kind}")
    return [
        Function(
            name,
            maxima=f"airy_{kind}",
            mathematica=f"Airy{kind.title()}",
            latex=rf"\operatorname{{{kind.title()}}}",
            derivative=lambda u: call(f"{name}prime", u),
            ball=value,
            slope=lambda v, u: value(u, derivative=1),
            reduced=lambda values, u: at_zero if u == ZERO else None,
            in_hypergeometric=lambda u: at_zero * _airy_series(2, u) + slope_at_zero * u * _airy_series(4, u),
            wronskian=partial(_airy_wronskian, kind, False),
            series=partial(_airy_at_infinity, kind, False),
            mellin=_airy_transform if kind == "ai" else None,
            mellin_reflected=_reflected_airy_transform if kind == "ai" else None,
            entire=True,
            real=True,
        ),
        Function(
            f"{name}prime",
            maxima=f"airy_d{kind}",
            mathematica=f"Airy{kind.title()}Prime",
            derivative=lambda u: u * call(name, u),
            ball=lambda u: value(u, derivative=1),
            slope=lambda v, u: u * value(u),
            reduced=lambda values, u: slope_at_zero if u == ZERO else None,
            in_hypergeometric=lambda u: at_zero * u**2 * _airy_series(5, u) / 2 + slope_at_zero * _airy_series(1, u),
            wronskian=partial(_airy_wronskian, kind, True),
            series=partial(_airy_at_infinity, kind, True),
            entire=True,
            real=True,
        ),
    ]


def _over_gamma(sixths: int, thirds: int) -> Expr:
    return number(3) ** number(sixths, 6) / call("gamma", number(thirds, 3))


BESSEL = [_bessel(kind) for kind in _SIGNS]
AIRY = [*_airy("ai", _over_gamma(-4, 2), -_over_gamma(-2, 1)), *_airy("bi", _over_gamma(-1, 2), _over_gamma(1, 1))]
