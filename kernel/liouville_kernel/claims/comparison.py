"""Two trees compared at many points, in ball arithmetic."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.claims.operators import letters, roundings, shown
from liouville_kernel.claims.reasons import NoValueError
from liouville_kernel.claims.samples import abscissae, holds, settings
from liouville_kernel.claims.values import BITS, DivergentError, Value, Values, value_at
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.expressions.tree import Expr

_SETTINGS, _SETTINGS_TO_CONFIRM, _SETTINGS_OF_A_FUNCTION = 8, 4, 4
_STEP, _NUDGE = Fraction(1, 10**9), Fraction(102, 101)
_RELATIVE, _ABSOLUTE = 1e-10, 1e-14
# A number may be rounded, even twice, or cut off.
_BELOW, _ABOVE = Fraction(-11, 20), Fraction(999, 1000)


class Finding(Enum):
    AGREES = auto()
    DIFFERS = auto()
    DIVERGES = auto()  # a side has no finite value, which need not be a slip
    UNCLEAR = auto()


def place_of(point: Values) -> str:
    listed = [f"{shown(name)} = {value}" for name, value in point.items() if "#" not in name]
    return "at " + ", ".join(listed) if listed else ""


class Witness(NamedTuple):
    point: Values
    left: Value
    right: Value

    @property
    def place(self) -> str:
        return place_of(self.point)

    @property
    def is_gross(self) -> bool:
        """Whether the sides differ by more than a third of the greater."""
        return bool(3 * abs(self.left.ball - self.right.ball) > max(abs(self.left.ball), abs(self.right.ball)))

    def described(self, left: str, right: str, swapped: bool = False) -> str:
        first, second = (self.right, self.left) if swapped else (self.left, self.right)
        digits = next((n for n in (6, 10, 14) if decimals(first, n) != decimals(second, n)), 18)
        return f"{self.place} {left} is {decimals(first, digits)} and {right} is {decimals(second, digits)}".strip()


def decimals(value: Value, digits: int) -> str:
    if value.infinity:
        return "infinite" if value.infinity > 0 else "minus infinity"
    real, imaginary = (_part(part, digits) for part in (value.ball.real, value.ball.imag))
    return real if imaginary == "0" else f"{real} + {imaginary}*I"


def _part(part: Ball, digits: int) -> str:
    if part.contains(0):
        return "0"
    return f"{float(part):.{digits}g}" if 1e-300 < abs(part) < 1e300 else str(part.str(digits, radius=False))


@dataclass
class Tally:
    agreeing: list[Values] = field(default_factory=list)
    differing: list[Witness] = field(default_factory=list)
    findings: set[Finding] = field(default_factory=set)


class Comparison:
    """With a `variable`, each setting of the other letters is tried along the whole line."""

    def __init__(self, left: Expr, right: Expr, variable: str | None = None) -> None:
        self.left, self.right, self.variable = left, right, variable
        self.parameters = letters(left, right) - {variable}
        self._roundings = roundings(left, right)
        self.numbers = {name: value for name, (value, _) in self._roundings.items()}

    def tally(self, conditions: Sequence[Condition] = (), whole: bool = True) -> Tally:
        tally, variable = Tally(), self.variable
        mentioned = self.parameters | ({variable} if variable else set())
        on_line = [each for each in conditions if variable in each.free and each.free <= mentioned]
        count = _SETTINGS_OF_A_FUNCTION if variable else _SETTINGS
        for setting in settings(self.parameters, conditions, count, whole):
            for point in self._along(setting, on_line) if variable else [setting]:
                finding, witness = self.at(point)
                tally.findings.add(finding)
                if finding is Finding.AGREES:
                    tally.agreeing.append(point)
                elif witness is not None:
                    tally.differing.append(witness)
            if not variable and tally.differing:
                tally.agreeing = [point for point in tally.agreeing if not self._is_chance(point)]
            if not variable and len(tally.agreeing) >= (1 if tally.differing else _SETTINGS_TO_CONFIRM):
                break
        if variable and tally.differing and len(tally.agreeing) <= count:  # two curves may just cross
            beside = [(point, {**point, variable: point[variable] + _STEP}) for point in tally.agreeing]
            tally.agreeing = [point for point, other in beside if self.at(other)[0] is not Finding.DIFFERS]
        return tally

    def _is_chance(self, point: Values) -> bool:
        """Whether the sides part when a letter that is no integer moves a little, as ab and 1/ab do from ab = 1."""
        moved = ({**point, name: value * _NUDGE} for name, value in point.items() if value.denominator > 1)
        return any(self.at(each)[0] is Finding.DIFFERS for each in moved)

    def line(self, setting: Values, conditions: Sequence[Condition]) -> list[Values]:
        """Points on both sides of the ends that the conditions give to the variable."""
        variable = self.variable
        assert variable is not None
        setting = {name: value for name, value in setting.items() if name != variable}
        bounds = [1 / each.gap for each in conditions if variable in each.gap.free]  # their poles are the ends
        line = abscissae(variable, [self.left, self.right, *bounds], {**setting, **self.numbers})
        return [{variable: x, **setting} for x in line]

    def _along(self, setting: Values, conditions: Sequence[Condition]) -> list[Values]:
        points = self.line(setting, conditions)
        for condition in conditions:
            points = [point for point in points if holds(condition, point)] or points
        return points

    def at(self, point: Values) -> tuple[Finding, Witness | None]:
        values = {**point, **self.numbers}
        try:
            left, right = value_at(self.left, values), value_at(self.right, values)
            finding = self._finding(left, right, values)
        except NoValueError as error:
            diverges = not self.variable and isinstance(error, DivergentError)
            return Finding.DIVERGES if diverges else Finding.UNCLEAR, None
        return finding, Witness(point, left, right) if finding is Finding.DIFFERS else None

    def _finding(self, left: Value, right: Value, values: Values) -> Finding:
        if left.infinity or right.infinity:
            if left.infinity == right.infinity:
                return Finding.AGREES
            if (left.infinity and right.infinity) or not all(each.ball.imag.contains(0) for each in (left, right)):
                return Finding.UNCLEAR
            # With parameters, a formula is meant where its integral converges.
            return Finding.DIVERGES if self.parameters else Finding.DIFFERS
        with precision(BITS):
            gap = left.ball - right.ball
            if gap.contains(0):
                size = max(left.ball.abs_lower(), right.ball.abs_lower())
                sharp = gap.rad() <= (size * _RELATIVE if size > 0 else _ABSOLUTE)
                return Finding.AGREES if sharp else Finding.UNCLEAR
            if self._roundings and self._is_rounding(gap, values):
                return Finding.AGREES
        return Finding.DIFFERS if left.real and right.real else Finding.UNCLEAR

    def _is_rounding(self, gap: Ball, values: Values) -> bool:
        """Whether the gap closes for some numbers that would be written with the same digits."""
        shifts = [
            [self.gap({**values, name: value + share * unit}) - gap for share in (_BELOW, _ABOVE)]
            for name, (value, unit) in self._roundings.items()
        ]
        for part in (attrgetter("real"), attrgetter("imag")):
            low = part(gap) + sum([min(0, *[part(shift).lower() for shift in pair]) for pair in shifts])
            high = part(gap) + sum([max(0, *[part(shift).upper() for shift in pair]) for pair in shifts])
            if low > 0 or high < 0:
                return False
        return True

    def gap(self, point: Values) -> Ball:
        values = {**self.numbers, **point}
        left, right = value_at(self.left, values), value_at(self.right, values)
        if left.infinity or right.infinity:
            raise NoValueError
        with precision(BITS):
            return left.ball - right.ball
