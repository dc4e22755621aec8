"""Ways in which two values that differ may still be what the author meant. The text has to say whether they are."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Literal

from liouville_kernel.claims.comparison import Comparison, Witness
from liouville_kernel.claims.link import Link
from liouville_kernel.claims.operators import PLUS_MINUS
from liouville_kernel.claims.reasons import NoValueError
from liouville_kernel.claims.values import Values, value_at

# Each up to a power of ten: times, angles, inches, miles, calories, electronvolts, gravity, horsepower and foot-pounds.
_CONVERSIONS = (
    1,
    60,
    3600,
    24,
    7,
    365,
    math.tau,
    180 / math.pi,
    12,
    2.54,
    5280,
    1.609,
    4.184,
    1.602,
    9.81,
    746,
    550,
    1.356,
)
_SLACK = 0.003  # of the decimal logarithm, for a number of three digits
_FAR, _CLOSE, _SHRINKING = 1000, 0.1, 0.7


def nearness(link: Link, witness: Witness) -> Literal["scaled", "asymptotic"] | None:
    if link.variables or witness.left.infinity or witness.right.infinity:
        return None
    if names := sorted(witness.point.keys() - {PLUS_MINUS}):
        is_whole = link.letters <= witness.point.keys()  # or else definitions were put in
        return "asymptotic" if is_whole and any(_meet_in_a_limit(link, witness.point, name) for name in names) else None
    return "scaled" if _is_conversion(witness) else None


def _is_conversion(witness: Witness) -> bool:
    ratio = (witness.left.ball / witness.right.ball).real
    if not ratio > 0:
        return False
    size = float(ratio.log()) / math.log(10)
    shifts = [size + sign * math.log10(factor) for factor in _CONVERSIONS for sign in (1, -1)]
    return abs(size) > _SLACK and any(abs(shift - round(shift)) < _SLACK for shift in shifts)


def _meet_in_a_limit(link: Link, point: Values, name: str) -> bool:
    """Whether the ratio of the sides seems to tend to 1 as the letter tends to 0 or to infinity."""
    for scale in (Fraction(_FAR), Fraction(1, _FAR)):
        with suppress(NoValueError):
            near, far = (_relative_gap(link, {**point, name: point[name] * scale**k}) for k in (1, 2))
            if far < _CLOSE and far <= _SHRINKING * near:
                return True
    return False


def _relative_gap(link: Link, point: Values) -> float:
    comparison = Comparison(link.left, link.right)
    share = comparison.gap(point) / value_at(link.right, {**comparison.numbers, **point}).ball
    if not share.is_finite():
        raise NoValueError
    return float(share.abs_lower())
