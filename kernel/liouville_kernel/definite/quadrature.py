"""Rigorous enclosures of integrals.

At a singular or infinite end, a germ bounds the last part, and t = exp(s) makes the way there short.
"""

from collections.abc import Sequence
from typing import NamedTuple

from liouville_kernel.algebra.balls import NAN, Ball, ball, precision, real_ball
from liouville_kernel.algebra.numerics import enclose_integral, gauss_legendre
from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.germs import Germ
from liouville_kernel.definite.asymptotics.limits import End, is_infinite
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.values.constants import BITS
from liouville_kernel.definite.values.evaluator import evaluator
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import Expr, number

GAUSS_NODES = 96
_GUARD_BITS, _MAX_CANCELLING_BITS = 40, 2000
_CONFIRMING_BITS, _CONFIRMING_EVALUATIONS = 30, 6000
_MAX_HALVINGS_PER_BIT = 40
_SHARES = tuple(number(k, 1009) for k in (3, 61, 173, 311, 443, 587, 719, 853, 953, 1005))  # of a piece


class Part(NamedTuple):
    integrand: Expr
    interval: Interval
    analytic: bool = True  # whether that is known, on the open interval


class Accuracy(NamedTuple):
    """An error of 2**-bits times `unit` is wanted, within so many evaluations for each call of Arb."""

    bits: int
    unit: Ball
    evaluations: int
    size: Ball  # of the integrand, whose values may cancel down to the unit

    @property
    def working_bits(self) -> int:
        mantissa, exponent = (self.size / self.unit).mid().man_exp()
        return self.bits + _GUARD_BITS + min(max(0, int(exponent) + int(mantissa).bit_length()), _MAX_CANCELLING_BITS)

    @property
    def tolerance(self) -> Ball:
        return (self.unit * real_ball(2) ** -self.bits).lower()


def enclose(parts: Sequence[Part], accuracy: Accuracy) -> Ball:
    """NaN where no bound is found."""
    total = ball(0)
    with precision(accuracy.working_bits):
        for part in parts:
            try:
                total += _enclose_part(part, accuracy)
            except UndecidedError:
                return NAN
            if not total.is_finite():
                break
    return total


def agrees(parts: Sequence[Part], value: Expr) -> bool | None:
    """Whether the value is the integral, to seven digits or better; None if the enclosure is too wide to tell."""
    wanted = parts[0].interval.line.constants.ball(value, 256)
    size = typical_size(parts)
    unit = size if wanted.contains(0) else wanted.abs_lower()
    found = enclose(parts, Accuracy(_CONFIRMING_BITS, unit, _CONFIRMING_EVALUATIONS, size))
    if not (found.is_finite() and wanted.is_finite()):
        return None
    if not found.overlaps(wanted):
        return False
    return True if found.rad() < unit * 2.0**-23 else None


def stands_for(part: Part, f: Expr) -> bool:
    """Whether the part has the values of f, where that has any. Quadrature sees only the part, which was rewritten."""
    g, piece, _ = part
    line = piece.line
    places = [] if g == f else [piece.inside(share, 4 * share / (1 - share)) for share in _SHARES]
    if is_infinite(piece.lower) and is_infinite(piece.upper):
        places += [-place for place in places]
    with precision(BITS):
        points = [line.point(line.constants.ball(place)) for place in places]
        gaps = (point.value(f) - point.value(g) for point in points)
        return all(gap.contains(0) or not gap.is_finite() for gap in gaps)


def typical_size(parts: Sequence[Part]) -> Ball:
    """The largest value at a few points."""
    sizes = [abs(part.interval.value(part.integrand)) for part in parts]
    for f, interval, _ in parts:
        sizes += [abs(interval.line.near(f, end.point)) for end in interval.ends if not is_infinite(end.point)]
    return max((size.upper() for size in sizes if size.rel_accuracy_bits() > 20 and size > 0), default=real_ball(1))


def between(integrand: Expr, interval: Interval, lower: Expr, upper: Expr, accuracy: Accuracy) -> Ball:
    line, bits = interval.line, accuracy.working_bits
    with precision(bits):
        f = evaluator(integrand, line.variable, line.constants, bits)
        start, stop = (ball(line.constants.ball(end, bits).real) for end in (lower, upper))
        return enclose_integral(f, start, stop, accuracy.tolerance, bits - _GUARD_BITS, accuracy.evaluations)


def _enclose_part(part: Part, accuracy: Accuracy) -> Ball:
    integrand, interval, analytic = part
    total, edges = ball(0), []
    for end in interval.ends:
        if _is_regular(part, end) or (not analytic and not is_infinite(end.point) and _is_bounded(part, end)):
            edges.append(end.point)
            continue
        first = interval.first_step(end)
        total += _near_end(part, end, first, accuracy)
        if not total.is_finite():
            return total
        edges.append(end.at(number(1, 2**first)))
    return total + between(integrand, interval, edges[0], edges[1], accuracy)


def _value_near(part: Part, end: End, analytic: bool) -> Ball:
    line = part.interval.line
    with precision(128):
        around = line.constants.ball(end.point) + ball(real_ball(0, 2.0**-60), real_ball(0, 2.0**-60 * analytic))
        return evaluator(part.integrand, line.variable, line.constants, 128)(around, analytic)


def _is_regular(part: Part, end: End) -> bool:
    return not is_infinite(end.point) and bool(_value_near(part, end, True).is_finite())


def _is_bounded(part: Part, end: End) -> bool:
    return bool(_value_near(part, end, False).is_finite())


def _near_end(part: Part, end: End, first: int, accuracy: Accuracy) -> Ball:
    """The integral over 0 < t < 2**-first."""
    line = part.interval.line
    local = end.integrand(part.integrand, line.variable)
    halvings, tail = _cut_off(part, local, first, accuracy)
    if tail is None:
        return NAN
    for bits in (accuracy.working_bits + share * halvings for share in (0, 1, 3)):
        with precision(bits):  # near the end, terms may cancel, or t be lost beside the end itself
            t = ball(real_ball(2) ** -halvings * 4 / 3)
            if (evaluator(local, T.name, line.constants, bits)(t, False) * t).rad() < accuracy.tolerance * 2.0**-10:
                break
    with precision(bits):
        f, log2 = evaluator(local, T.name, line.constants, bits), real_ball(2).log()

        def g(s: Ball, analytic: bool) -> Ball:
            t = s.exp()
            return f(t, analytic) * t

        ends = ball(-halvings * log2), ball(-first * log2)
        inner = enclose_integral(g, *ends, accuracy.tolerance, accuracy.bits, accuracy.evaluations)
        rest = real_ball(0, tail)
        return inner + ball(rest, rest)


def _cut_off(part: Part, local: Expr, first: int, accuracy: Accuracy) -> tuple[int, Ball | None]:
    """How near the end quadrature must go, and the bound on what lies beyond."""
    limits, halvings, best = part.interval.line.limits, first + 2, (0, None)
    with precision(128):
        while halvings <= first + _MAX_HALVINGS_PER_BIT * accuracy.bits:
            tail = Germ(limits, halvings, 128, part.analytic).integral(local)
            if tail is not None and tail.is_finite():
                best = halvings, tail
                if tail < accuracy.tolerance:
                    break
            elif halvings > first + 100:
                break
            halvings += 1 + (halvings - first) // 2
    return best


def gauss_agrees(integrand: Expr, line: Line, lower: Expr, upper: Expr, panels: int, value: Ball) -> bool:
    """By Gauss's rule, which proves nothing, but needs only points: cancellation and removable poles do it no harm."""
    constants = line.constants
    with precision(BITS):
        start, f = constants.ball(lower), evaluator(integrand, line.variable, constants, BITS)
        half = (constants.ball(upper) - start) / (2 * panels)
        rule = [(node * half, weight * half) for node, weight in gauss_legendre(GAUSS_NODES)]
        total, size = ball(0), real_ball(0)
        for centre in (start + (2 * k + 1) * half for k in range(panels)):
            terms = [weight * f(centre + offset, False) for offset, weight in rule]
            total, size = sum(terms, total), size + abs(terms[0]) + abs(terms[-1]) + abs(terms[GAUSS_NODES // 3])
        return bool(abs(total - value) < (size + abs(value)) * 1e-9)
