"""Other arctangents with the same derivative."""

from functools import reduce

from liouville_kernel.algebra.univariate import coefficients, degree
from liouville_kernel.continuity.factors import calls, replace_terms, split_off_constant, weighted_terms
from liouville_kernel.continuity.repair.gaps import Sides
from liouville_kernel.continuity.repair.normal_form import simplified
from liouville_kernel.continuity.repair.sums import expanded
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.intervals.line import Line
from liouville_kernel.definite.values.trees import base_and_exponent
from liouville_kernel.expressions.expanded import minus, times
from liouville_kernel.expressions.tree import (
    ONE,
    TRIGONOMETRIC,
    ZERO,
    Expr,
    Num,
    add,
    call,
    coefficient_of,
    factors_of,
    is_negative,
    mul,
    number,
    sqrt,
    terms_of,
)
from liouville_kernel.fields.builder import Builder, with_builder
from liouville_kernel.fields.generators import Kind
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import shorter

_MAX_MULTIPLE = 4
_MAX_SIZE = 200
_MAX_ROTATIONS = 4
_APART = 1e-6


def single_arctangents(answer: Expr, line: Line) -> list[Expr]:
    """The answer with its arctangents added up to one, by the addition theorem. The simplest denominators are first.

    Rioboo's splitting leaves no poles at the top of a tower, but may bring infinitely many from below.
    """
    x = line.variable
    terms = weighted_terms(answer, x)
    angles = [(weight, term.args[0]) for weight, term in terms if is_call(term, "atan")]
    if not angles or add(*[u for _, u in angles]).size > _MAX_SIZE:
        return []
    unit = min((weight for weight, _ in angles), key=lambda weight: float(abs(line.constants.ball(weight))))
    ratios = [weight / unit for weight, _ in angles]
    multiples = [r.top for r in ratios if type(r) is Num and r.bottom == 1 and abs(r.top) <= _MAX_MULTIPLE]
    if len(multiples) < len(angles):
        return []
    tangents = [u if k > 0 else -u for k, (_, u) in zip(multiples, angles, strict=True) for _ in range(abs(k))]
    p, q = with_builder(x, line.constants.signs, lambda builder: _sides(builder, tangents))
    rest = add(*[weight * term for weight, term in terms if not is_call(term, "atan")])
    pairs = sorted(_rotations(expanded(p, x), expanded(q, x), x), key=lambda pair: (pair[1].size, pair[0].size))
    return [rest + _arctangent(unit, top, bottom, line) for top, bottom in pairs[:_MAX_ROTATIONS] if bottom != ZERO]


def _arctangent(weight: Expr, top: Expr, bottom: Expr, line: Line) -> Expr:
    scale = 1 / coefficient_of(terms_of(bottom)[0])
    u = shorter(top / bottom, times(scale, top) / times(scale, bottom))
    if not calls(u, TRIGONOMETRIC):  # a field would bring the poles of a tangent back
        top, bottom = (simplified(times(scale, side), line.variable, line.constants.signs) for side in (top, bottom))
        u = shorter(u, top / bottom)
    return -weight * call("atan", -u) if is_negative(u) else weight * call("atan", u)


def _sides(builder: Builder, tangents: list[Expr]) -> tuple[Expr, Expr]:
    """The numerator and denominator of the tangent of the sum, in sines and cosines."""
    ring = builder.ring
    sine, cosine = ring.zero, ring.one
    for u in map(builder.element, tangents):
        sine, cosine = sine + u * cosine, cosine - u * sine
    quotient = sine / cosine
    sides, display = [quotient.numerator(), quotient.denominator()], Display(builder.field, builder.known)
    for t in builder.field.members(quotient.mask):
        if t.kind is Kind.TANGENT and t.sign > 0 and t.derivative:
            half = (max(degree(side, t.var) for side in sides) + 1) // 2
            angle = display.write(t.arguments[0] * 2)
            p, q = (
                add(
                    *[display.write(c) * _in_double_angle(k, half, angle) for k, c in coefficients(side, t.var).items()]
                )
                for side in sides
            )
            return p, q
    return display.write(sides[0]), display.write(sides[1])


def _in_double_angle(k: int, half: int, angle: Expr) -> Expr:
    """2**half * t**k / (1 + t**2)**half, where t is the tangent of half the angle."""
    cosine = call("cos", angle)
    factors = [call("sin", angle)] * (k % 2) + [1 - cosine] * (k // 2) + [1 + cosine] * (half - (k + 1) // 2)
    return reduce(times, [ONE, *factors])


def _rotations(p: Expr, q: Expr, x: str) -> list[tuple[Expr, Expr]]:
    """The tangents of the angle plus constants. A constant is worth trying if a term of the denominator cancels."""
    above, below = ({h: c for c, h in (split_off_constant(term, x) for term in terms_of(side))} for side in (p, q))
    slopes = dict.fromkeys(below[h] / above[h] for h in below if h in above)
    turned = [(p + times(k, q), minus(q, times(k, p))) for k in slopes]
    return [(p, q), (-q, p), *turned]


def with_half_angles(answer: Expr, x: str, sides: list[Sides]) -> Expr:
    """Where p has one sign s at the zeros of q, atan(p/q) may give way to -2*atan(q/(p + s*sqrt(p**2 + q**2))).

    That has neither a jump nor a pole there.
    """
    halved: dict[Expr, Expr] = {}
    for _, term in weighted_terms(answer, x):
        if is_call(term, "atan"):
            factors = factors_of(term.args[0])
            q = 1 / mul(*[f for f in factors if x in f.free and is_negative(base_and_exponent(f)[1])])
            p = term.args[0] * q
            values = [value for place in sides if place.turn(q) for value in place.values(p)]
            for sign in (1, -1):
                if values and all(value.imag.is_zero() and sign * value.real > _APART for value in values):
                    norm = shorter(p**2 + q**2, times(p, p) + times(q, q))
                    halved[term] = -2 * sign * call("atan", q / (sqrt(norm) + times(number(sign), p)))
    return replace_terms(answer, halved, x)
