"""One place, located to many digits and approached more closely than any peak of the integrand is wide."""

import math
from enum import Enum
from typing import Final

from liouville_kernel.algebra.balls import Ball, ball, current_precision, precision
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.expressions.tree import Call, Expr, Num, Pow, walk
from liouville_kernel.functions.evaluation import Point

_LEAST_DEPTH: Final = 48
_MAX_DEPTH: Final = 2000
_GUARD_BITS: Final = 32
_DOUBLINGS: Final = 4  # of the precision
_ITERATIONS: Final = 24
_MAX_ORDER: Final = 7  # of a zero that shows in the value alone, since the slope is lost in rounding
_TWO: Final[Ball] = ball(2)


class Place(Enum):
    OUTSIDE = "the integrand is real on neither side"
    END = "the integrand is real on one side only"
    POLE = "the integrand grows without bound"
    SMOOTH = "smooth"
    JUMP = "jump"
    UNCLEAR = "the balls are too wide to tell"


class Part(Enum):
    """Of a tree, which vanishes or is infinite at the place."""

    WHOLE = 0
    REAL = 1
    IMAGINARY = 2


class CloseUp:
    def __init__(self, suspects: Suspects, values: dict[str, Ball]) -> None:
        self._suspects, self._x, self._values = suspects, suspects.variable, values
        self.is_imaginary = False  # the last jump
        self._height, self._degree = 0, 1
        self._rates: list[Expr] = []
        for node in walk(suspects.integrand):
            if type(node) is Num:
                self._height = max(self._height, max(node.top.bit_length(), node.bottom.bit_length()))
            elif type(node) is Pow and type(node.exponent) is Num:
                self._degree = max(self._degree, min(abs(node.exponent.top) // node.exponent.bottom, _MAX_DEPTH))
            elif type(node) is Pow:
                self._rates.append(Call("log", (node,)))
            elif type(node) is Call and node.name in ("exp", "sinh", "cosh", "tanh"):
                self._rates.append(node.args[0])

    def at_zero(self, g: Expr, part: Part, z: float, error: float) -> Place:
        """Within `error` of z, that part of g seems to vanish or to be infinite."""
        depth = self._depth(z)
        bits, step = 2 * depth + _GUARD_BITS, _TWO**-depth
        with precision(bits):
            centre = self._located(g, part, ball(z), error, step, _DOUBLINGS)
        if centre is None:
            with precision(bits):
                place = self.across(ball(z), ball(error))
                if place is not Place.POLE and place is not Place.UNCLEAR:
                    return place
                centre = self._bisected(g, part, z, error, depth)
            if centre is None:
                return Place.UNCLEAR
        for doubling in range(_DOUBLINGS):
            with precision(bits << doubling):
                place = self.across(centre, step)
            if place is not Place.UNCLEAR:
                return place
        with precision(bits << _DOUBLINGS):  # exp(1/x) overflows even a ball
            sides = [self._at(centre + way * step).value(self._suspects.integrand) for way in (1, -1)]
        return Place.UNCLEAR if all(value.is_finite() for value in sides) else Place.POLE

    def across(self, z: Ball, step: Ball) -> Place:
        """At a jump, the answer rises by more than the size of the integrand allows."""
        f, answer = self._suspects.integrand, self._suspects.answer
        left, right = self._at(z - step), self._at(z + step)
        if not (_is_sharp(left, f) and _is_sharp(right, f)):
            return Place.UNCLEAR
        below, above = size_at(left, self._suspects), size_at(right, self._suspects)
        if below is None or above is None:
            return Place.OUTSIDE if below is None and above is None else Place.END
        near, far = below.max(above), size_at(self._at(z + (32 if above > below else -32) * step), self._suspects)
        if far is not None and near > 1.5 * far:
            return Place.POLE
        rise = right.value(answer) - left.value(answer)
        if abs(rise) > 4 * step.real * near:
            self.is_imaginary = not rise.imag.contains(0)
            return Place.JUMP
        return Place.SMOOTH if rise.rad() < step.real * (near + step.real) else Place.UNCLEAR

    def _at(self, x: Ball) -> Point:
        return Point({**self._values, self._x: x.mid()})

    def _depth(self, z: float) -> int:
        """In bits. A peak that is no pole is about as narrow as the numbers in the integrand are large."""
        spread = self._height + self._degree * math.log2(1 + abs(z))
        if self._rates:
            point = self._at(ball(z))
            rates = [abs(float(point.value(rate).real)) for rate in self._rates]
            spread += 1.5 * max([0.0, *[rate for rate in rates if math.isfinite(rate)]])
        return _LEAST_DEPTH + int(min(2 * spread, float(_MAX_DEPTH)))

    def _located(self, g: Expr, part: Part, z: Ball, error: float, step: Ball, doublings: int) -> Ball | None:
        """By the secant method on g/g', which has a simple zero at a zero or a pole of any order."""
        x = z
        before: Ball | None = None
        last: Ball = ball(0)
        for _ in range(_ITERATIONS):
            point = Point({**self._values, self._x: x}, self._x)
            value, slope = _part(point.value(g), part), _part(point.slope(g), part)
            if not value.is_finite() or (part is Part.WHOLE and abs(value) < step.real**_MAX_ORDER):
                return x
            ratio = ball((value / slope).real)
            if abs(ratio) * 256 < step.real:
                return x
            if not ratio.rel_accuracy_bits() > 4:  # a multiple zero takes more digits
                with precision(2 * current_precision()):
                    return self._located(g, part, x, error, step, doublings - 1) if doublings else None
            move = ratio if before is None else ratio * (x - before) / (ratio - last)
            x, before, last = (x - move).mid(), x, ratio
            if not abs(x - z) < 2 * error:
                return None
        return None

    def _bisected(self, g: Expr, part: Part, z: float, error: float, depth: int) -> Ball | None:
        """Where g changes its sign by a jump."""
        left, right = ball(z - error), ball(z + error)
        sign = side(self._at(left).value(g), part)
        if sign == side(self._at(right).value(g), part):
            return None
        for _ in range(depth + 4 + int(math.log2(error))):
            middle = ((left + right) / 2).mid()
            left, right = (middle, right) if side(self._at(middle).value(g), part) == sign else (left, middle)
        return left


def size_at(point: Point, suspects: Suspects) -> Ball | None:
    """Of the integrand, where that is real. It may be too large for a float."""
    value = point.value(suspects.integrand)
    return abs(value) if value.is_finite() and (point.real or suspects.is_complex) else None


def side(value: Ball, part: Part) -> int:
    """Of the real axis, or of the imaginary one."""
    real = _part(value, part).real
    return 1 if real > 0 else -1 if real < 0 else 0


def _part(value: Ball, part: Part) -> Ball:
    return value if part is Part.WHOLE else ball(value.real if part is Part.REAL else value.imag)


def _is_sharp(point: Point, f: Expr) -> bool:
    """Whether the ball shows the size of f, and whether f is real. The root of a ball around 0 does not."""
    value, bits = point.value(f), current_precision()
    if not value.is_finite():
        return False
    if not point.real and value.imag.contains(0) and not value.imag.is_zero():
        return bool(value.rel_accuracy_bits() > bits // 2)
    return bool(value.rel_accuracy_bits() > 8 or value.rad() < (_TWO ** -(bits // 2)).real)
