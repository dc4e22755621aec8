"""Bessel functions of any order, and Airy's functions (DLMF, chapters 9 and 10)."""

from functools import partial

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import as_integer
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, Num, call, number
from liouville_kernel.functions.families.interfaces import Values
from liouville_kernel.functions.families.shared import off_left_cut
from liouville_kernel.functions.record import Function

# (down, up): f'(n, u) = down*f(n - 1, u) - n*f(n, u)/u = up*f(n + 1, u) + n*f(n, u)/u (DLMF 10.6.2 and 10.29.2)
_SIGNS = {"j": (1, -1), "y": (1, -1), "i": (1, 1), "k": (-1, -1)}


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
        off_cut=off_left_cut,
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
            entire=True,
            real=True,
        ),
    ]


def _over_gamma(sixths: int, thirds: int) -> Expr:
    return number(3) ** number(sixths, 6) / call("gamma", number(thirds, 3))


BESSEL = [_bessel(kind) for kind in _SIGNS]
AIRY = [*_airy("ai", _over_gamma(-4, 2), -_over_gamma(-2, 1)), *_airy("bi", _over_gamma(-1, 2), _over_gamma(1, 1))]
