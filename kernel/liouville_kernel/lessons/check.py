"""Every step and every result of a derivation, differentiated in ball arithmetic."""

from collections.abc import Iterable

from liouville_kernel.algebra.balls import Ball, ball, precision
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome
from liouville_kernel.lessons.derivation import Derivation, Step

BITS = 128
_PRECISIONS = (BITS, 1024)
_TOLERANCE = 2.0**-50

Values = dict[str, Ball]


class FailedStepError(Exception):
    def __init__(self, step: Step) -> None:
        self.step = step


def check(derivation: Derivation, points: Iterable[Values]) -> None:
    """At those of the points that meet its conditions. It must agree at one, and wherever the integrand is sharp."""
    confirmed = False
    for values in points:
        if all(meets(condition, Point(values)) for condition in derivation.conditions):
            for bits in _PRECISIONS:
                with precision(bits):
                    if _is_confirmed(derivation, Point(values, derivation.step.variable), set()):
                        confirmed = True
                        break
            else:  # as where a substitution is constant on one side, and the result has no value there
                if Point(values).value(derivation.step.integrand).rel_accuracy_bits() > BITS // 2:
                    raise FailedStepError(derivation.step)
    if not confirmed:
        raise FailedStepError(derivation.step)


def meets(condition: Condition, point: Point) -> bool:
    gap = point.value(condition.gap)
    return bool(gap.imag.is_zero()) and (1 if gap.real > 0 else -1 if gap.real < 0 else 0) in condition.signs


def _is_confirmed(derivation: Derivation, point: Point, seen: set[int]) -> bool:
    """False if the balls are too wide to tell. The innermost step that is wrong is the one that is raised."""
    if id(derivation) in seen:
        return True
    seen.add(id(derivation))
    step, inner, slope = derivation.step, point, ball(1)
    if change := step.change:
        inner = Point({**point.values, change.variable: point.value(change.value)}, change.variable)
        slope = point.slope(change.value)
    sharp = [_holds(each, point, point, ball(1)) for each in step.equations]
    if step.parts or derivation.result is not step.known:
        sharp.append(_holds(step, point, inner, slope))
    sharp += [_is_confirmed(lemma, point, seen) for lemma in step.lemmas]
    sharp += [_is_confirmed(child, inner, seen) for child in derivation.children]
    if change:
        sharp.append(_agrees(step, point, inner.slope(derivation.total) * slope))
    sharp.append(_agrees(step, point, point.slope(derivation.result)))
    if all(sharp) and not (point.real and inner.real):
        raise FailedStepError(step)
    return all(sharp)


def _holds(step: Step, point: Point, inner: Point, slope: Ball) -> bool:
    total = point.slope(step.known)
    for scale, integrand in step.parts:
        total += point.value(scale) * inner.value(integrand) * slope
    return _agrees(step, point, total)


def _agrees(step: Step, point: Point, found: Ball) -> bool:
    outcome = compare(found, point.value(step.integrand))
    if outcome is Outcome.DIFFERS:
        raise FailedStepError(step)
    return outcome is Outcome.AGREES


def compare(found: Ball, wanted: Ball) -> Outcome:
    error = found - wanted
    if not error.is_finite():
        return Outcome.UNCLEAR
    if not error.contains(0):
        return Outcome.DIFFERS
    size = wanted.abs_lower()
    return Outcome.AGREES if error.abs_upper() <= (size if size > 0 else _TOLERANCE) * _TOLERANCE else Outcome.UNCLEAR
