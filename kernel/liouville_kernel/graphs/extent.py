"""The range of the variable in which a graph shows what there is to see.

Its landmarks are the zeros, turning points, poles and ends of the domain. The range holds those nearest to 0, and
reaches beyond them until the function has settled or run away.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from liouville_kernel.graphs.samples import Sample, Sampler

_MOST_LANDMARKS = 9
_HALVINGS = 30
_STEP = 1.13  # resolves the first ten half periods of a wave
_NEAREST, _USUAL, _FARTHEST = 1.07e-4, 150.0, 1e7
_PLAIN_REACH = 3.0
_MARGIN = 0.12


def extent(f: Sampler, lower: float = -math.inf, upper: float = math.inf) -> tuple[float, float]:
    """Around a finite interval, or the part of an infinite one that matters."""
    if math.isfinite(lower) and math.isfinite(upper):
        margin = _MARGIN * (upper - lower) or 1.0
        return lower - margin, upper + margin
    ends = [end for end in (lower, upper) if math.isfinite(end)]
    origin = ends[0] if ends else 0.0
    ways = [way for way, end in ((-1, lower), (1, upper)) if not math.isfinite(end)]
    marks = _landmarks(f, origin, ways)
    is_crowded = len(marks) >= _MOST_LANDMARKS
    if ends or not marks or min(map(abs, marks)) <= 3 * (max(marks) - min(marks)):
        marks.append(origin)
    left, right = min(marks), max(marks)
    span = right - left
    before = after = 0.0
    if not is_crowded:
        is_complex = not _is_ever_real(f, origin, ways)
        height = _height(f, [x for x in marks if is_complex or not f(x).value.imag], span)
        before = 0 if math.isfinite(lower) else _reach(f, left, -1, height, span)
        after = 0 if math.isfinite(upper) else _reach(f, right, 1, height, span)
    margin = (before + span + after) / 30 or _PLAIN_REACH
    return left - (before or margin), right + (after or margin)


def _distances(nearest: float, farthest: float) -> Iterator[float]:
    while nearest < farthest:
        yield nearest
        nearest *= _STEP


def _is_ever_real(f: Sampler, origin: float, ways: list[int]) -> bool:
    return any(f(origin + way * x).is_real for x in _distances(_NEAREST, _USUAL) for way in ways)


def _differ(a: Sample, b: Sample) -> bool:
    """A sign that is 0, and a value that is NaN far out, may only show that the precision ran out."""
    if a.is_real != b.is_real and not any(math.isnan(each.value.real) for each in (a, b)):
        return True
    return any(p * q < 0 for p, q in zip(a.sides + a.trend, b.sides + b.trend, strict=True))


def _landmarks(f: Sampler, origin: float, ways: list[int]) -> list[float]:
    """Where they crowd towards the origin, as those of sin(1/x) do, the outermost are taken."""
    at_origin = [0.0] if len(ways) == 2 and _differ(f(-_NEAREST), f(_NEAREST)) else []
    marks = at_origin + _scan(f, origin, ways, list(_distances(_NEAREST, _USUAL)))
    if not any(marks):
        return marks + _scan(f, origin, ways, list(_distances(_USUAL / _STEP, _FARTHEST)))
    if len(marks) >= _MOST_LANDMARKS and abs(marks[-1] - origin) < 100 * _NEAREST:
        outermost = _scan(f, origin, ways, list(_distances(_NEAREST, _USUAL))[::-1])
        if abs(outermost[0] - origin) < _USUAL / 2:
            return outermost[:2]
    return marks


def _scan(f: Sampler, origin: float, ways: list[int], distances: list[float]) -> list[float]:
    """Landmarks where the function is not real count only if it is real nowhere."""
    marks: list[float] = []
    is_ever_real = _is_ever_real(f, origin, ways)
    for first, second in pairwise(distances):
        for way in ways:
            a, b = f(origin + way * first), f(origin + way * second)
            if _differ(a, b) and (a.is_real or b.is_real or not is_ever_real):
                marks.append(_change(f, a, b.x))
        if len(marks) >= _MOST_LANDMARKS:
            break
    return marks


def _change(f: Sampler, start: Sample, beyond: float) -> float:
    before = start.x
    for _ in range(_HALVINGS):
        middle = (before + beyond) / 2
        before, beyond = (before, middle) if _differ(start, f(middle)) else (middle, beyond)
    return beyond


def _height(f: Sampler, marks: list[float], span: float) -> float:
    """The size of the function at its landmarks, leaving out the poles; 0 if that says nothing."""
    heights = [0.0]
    for x in marks:
        step = 1e-5 * (span or _NEAREST)
        sizes = [abs(f(x + offset).value) for offset in (-step, -step / 16, step / 16, step)]
        if all(map(math.isfinite, sizes)) and max(sizes) < 1.01 * min(sizes):
            heights.append(sizes[1])
    return max(heights)


def _reach(f: Sampler, start: float, way: int, height: float, span: float) -> float:
    """How far to go beyond the last landmark."""
    plain = 1.5 * span or _PLAIN_REACH
    if not f(start + way * plain / 7).is_real and f(start - way * plain / 7).is_real:
        return 0.0
    if not height:
        return plain
    first = f(start + way * 1e-6 * plain).value
    if not abs(first) < 4 * height:  # a pole
        return plain / 2
    moved = math.inf  # the distance at which the function has first changed much
    for distance in _distances(1e-4 * plain, 1e10 * plain):
        sample = f(start + way * distance)
        if abs(sample.value - first) > max(abs(first) / 2, height / 20):
            moved = min(moved, distance)
        has_settled = distance > moved and abs(sample.slope) * distance < height / 25
        if not abs(sample.value) < 5 * height or has_settled or distance > max(5 * moved, 2 * span):
            return distance
    return plain
