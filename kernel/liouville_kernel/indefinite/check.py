"""The second check: the printed answer's derivative against the integrand as it was typed, in ball arithmetic."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Final

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.balls import Ball, ball, precision, real_ball
from liouville_kernel.expressions.tree import ZERO, Expr, I
from liouville_kernel.functions.evaluation import Point, alphabetical
from liouville_kernel.indefinite.branch_points import deciding_nodes, distinct_nodes
from liouville_kernel.indefinite.breakpoints import Breakpoints, between

# Exact in binary, and no simple fractions. Signs alternate, so the first few already straddle 0 and 1.
_NUMERATORS: Final = (1531, -5231, 9643, -1777, 5527, -14341, 397, -523, 21107, -30011, 3251, -3433, 53003)
_MORE_NUMERATORS: Final = (-55001, 14551, -9337, 4507, -4289, 7109, -7451, 37, -41, 30203, 170003, -170011, 3947)
_ABSCISSAE: Final = [n / 4096 for n in (*_NUMERATORS, *_MORE_NUMERATORS)]
_MAGNITUDES: Final = [n / 1024 for n in (2213, 1471, 839, 1907, 601, 1193, 2617, 433, 1699, 977, 2393, 757, 1319)]
_SIGNS: Final = [[1], [1, -1, -1, 1, -1], [-1, 1, -1, -1, 1], [-1, -1, 1]]  # for each round, by rank of the parameter
_PRECISIONS: Final = [128, 640, 4096]
_TOLERANCE: Final[Ball] = real_ball(2.0**-50)
_ORIGIN: Final[Ball] = ball(0)
_BALLS: Final[dict[float, Ball]] = {
    sign * value: ball(sign * value) for value in _ABSCISSAE + _MAGNITUDES for sign in (1, -1)
}


class Outcome(Enum):
    AGREES = "agrees"
    DIFFERS = "differs"
    SINGULAR = "singular"  # the answer has no value where the integrand has one
    UNCLEAR = "unclear"


@mypyc_attr(allow_interpreted_subclasses=True)
class Sampler:
    """Points for one integrand. Their values are kept, so the search for a real point also serves the check."""

    def __init__(self, integrand: Expr, variable: str, signs: Mapping[str, int], other: Expr = ZERO) -> None:
        """`other` must be real too at a point that counts as real."""
        self.other, self.agreed = other, 0
        self.integrand, self.variable, self.signs = integrand, variable, signs
        self._parameters = alphabetical([name for name in integrand.free | other.free if name != variable])
        self._points: dict[tuple[float, int], Point] = {}
        self._compared: list[tuple[float, int]] = []  # the abscissae and rounds of the latest check

    def point(self, x: float, round_: int) -> Point:
        """Round 0 has positive parameters, where no sign is assumed; the others have mixed signs."""
        if sign := self.signs.get(self.variable):
            x = abs(x) * sign
        key = x, round_ if self._parameters else 0
        point = self._points.get(key)
        if point is None:
            point = self._points[key] = Point(self._values(x, key[1]))
            with precision(_PRECISIONS[0]):
                point.value(self.integrand)
                if self.other is not ZERO:
                    point.value(self.other)
        return point

    def _values(self, x: float, round_: int) -> dict[str, Ball]:
        values, signs = {self.variable: _exactly(x)}, _SIGNS[round_]
        for rank, name in enumerate(self._parameters):
            magnitude = _MAGNITUDES[(rank + 5 * round_) % len(_MAGNITUDES)] + rank // len(_MAGNITUDES) / 64
            values[name] = _exactly((self.signs.get(name) or signs[rank % len(signs)]) * magnitude)
        return values

    def first_point(self) -> Point:
        return self.point(_ABSCISSAE[0], 0)

    def real_point(self) -> Point | None:
        """A point where every subexpression is real and finite."""
        for round_ in range(len(_SIGNS) if self._parameters else 1):
            for x in _ABSCISSAE:
                point = self.point(x, round_)
                if point.real and point.value(self.integrand).is_finite():
                    return point
        return None

    def real_points(self, most: int) -> list[Point]:
        """Such points with the same parameters; the first of all points if there is none."""
        for round_ in range(len(_SIGNS) if self._parameters else 1):
            found: list[Point] = []
            for x in _ABSCISSAE:
                point = self.point(x, round_)
                if point.real and point.value(self.integrand).is_finite():
                    found.append(point)
                if len(found) == most:
                    break
            if found:
                return found
        return [self.first_point()]

    def check(
        self, answer: Expr, remainder: Expr | None, count: int, extra: Sequence[float], only_real: bool
    ) -> Outcome:
        """Whether D(answer) + remainder is the integrand at `count` points and at the `extra` abscissae.

        Where a branch may matter, also at a point between each two breakpoints of either side.
        """
        with precision(_PRECISIONS[0]):  # once for all points, since changing it is slow
            outcome = self._check(answer, remainder, count, extra, only_real)
            nodes = deciding_nodes(self.integrand, answer, self.variable)
            if nodes and outcome is not Outcome.DIFFERS and self._differs_between(nodes, answer, remainder, only_real):
                return Outcome.DIFFERS
            return outcome

    def has_slope(self, answer: Expr, points: list[Point]) -> bool:
        """Whether its derivative can be compared at one of these points, which spares a long search for one."""
        with precision(_PRECISIONS[0]):
            for point in points:
                if self._compare(point, answer, None, 2) in (Outcome.AGREES, Outcome.DIFFERS):
                    return True
        return False

    def _differs_between(self, nodes: list[Expr], answer: Expr, remainder: Expr | None, only_real: bool) -> bool:
        """On the intervals where the integrand is real, or on all if it holds the imaginary unit."""
        only_real = only_real or not any(I in node.args for node in distinct_nodes([self.integrand]))
        for round_ in range(len(_SIGNS) if self._parameters else 1):
            cuts = Breakpoints(self.variable, self._values(0.0, round_)).of(nodes)
            sign = self.signs.get(self.variable, 0)
            covered = [abs(x) * sign if sign else x for x, own in self._compared if own == round_]
            for x in between(cuts, covered) if cuts or covered else _ABSCISSAE[:1]:
                point = self.point(x, round_)
                if (point.real or not only_real) and self._compare(point, answer, remainder, 1) is Outcome.DIFFERS:
                    return True
        return False

    def _check(
        self, answer: Expr, remainder: Expr | None, count: int, extra: Sequence[float], only_real: bool
    ) -> Outcome:
        agreed, singular = 0, False
        self._compared = []
        for tried in range(len(extra) + len(_ABSCISSAE) + len(_SIGNS)):
            if agreed >= count + len(extra) or (agreed and tried >= 3 * count + len(extra)):
                break
            index = tried if tried < len(extra) else tried - len(extra)
            x = extra[index] if tried < len(extra) else _ABSCISSAE[index % len(_ABSCISSAE)]
            point = self.point(x, index % len(_SIGNS))
            if only_real and not point.real:
                continue
            outcome = self._compare(point, answer, remainder, 2 if tried < len(_ABSCISSAE) else 3)
            if outcome is Outcome.DIFFERS:
                return outcome
            self._compared.append((x, index % len(_SIGNS) if self._parameters else 0))
            agreed += outcome is Outcome.AGREES
            singular |= outcome is Outcome.SINGULAR
        if only_real and not (agreed or singular) and (last := self.real_point()) is not None:
            # The points above pair each sign of the variable with only some signs of the parameters.
            outcome = self._compare(last, answer, remainder, 2)
            if outcome is Outcome.DIFFERS:
                return outcome
            agreed, singular = int(outcome is Outcome.AGREES), outcome is Outcome.SINGULAR
        self.agreed = agreed
        return Outcome.SINGULAR if singular else Outcome.AGREES if agreed else Outcome.UNCLEAR

    def _compare(self, point: Point, answer: Expr, remainder: Expr | None, attempts: int) -> Outcome:
        outcome = Outcome.UNCLEAR
        for bits in _PRECISIONS[:attempts]:
            at = point if bits == _PRECISIONS[0] else Point(point.values)
            with precision(bits):
                real, wanted = point.real, at.value(self.integrand)
                error = at.differentiating(self.variable).slope(answer) - wanted
                if remainder is not None:
                    error += Point(point.values).value(remainder)
                if not error.is_finite():
                    sharp = wanted.is_finite() and wanted.rel_accuracy_bits() > 100 and abs(wanted) < 1e30
                    outcome = Outcome.SINGULAR if sharp and real else Outcome.UNCLEAR
                elif not error.contains(_ORIGIN):
                    return Outcome.DIFFERS
                elif error.abs_upper() <= _allowance(wanted, bits):
                    return Outcome.AGREES
                else:
                    outcome = Outcome.UNCLEAR
        return outcome


def _exactly(value: float) -> Ball:
    known = _BALLS.get(value)
    return ball(value) if known is None else known


def _allowance(wanted: Ball, bits: int) -> Ball:
    size = wanted.abs_lower()
    return (size if bits == _PRECISIONS[0] else size + 2.0 ** (-bits // 2)) * _TOLERANCE
