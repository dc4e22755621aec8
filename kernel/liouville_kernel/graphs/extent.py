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
    marks = _landmarks(f, origin, [way for way, end in ((-1, lower), (1, upper)) if not math.isfinite(end)])
    is_crowded = len(marks) >= _MOST_LANDMARKS
    if ends or not marks or min(map(abs, marks)) <= 3 * (max(marks) - min(marks)):
        marks.append(origin)
    left, right = min(marks), max(marks)
    span = right - left
    before = after = 0.0
    if not is_crowded:
        height = _height(f, marks, span)
        before = 0 if math.isfinite(lower) else _reach(f, left, -1, height, span)
        after = 0 if math.isfinite(upper) else _reach(f, right, 1, height, span)
    margin = (before + span + after) / 30 or _PLAIN_REACH
    return left - (before or margin), right + (after or margin)


def _distances(nearest: float, farthest: float) -> Iterator[float]:
    while nearest < farthest:
        yield nearest
        nearest *= _STEP


def _kind(sample: Sample) -> tuple[object, ...]:
    return sample.is_real, sample.sides, sample.trend


def _landmarks(f: Sampler, origin: float, ways: list[int]) -> list[float]:
    """Those where the function is not real count only if it is real nowhere."""
    marks: list[float] = []
    if len(ways) == 2 and _kind(f(-_NEAREST)) != _kind(f(_NEAREST)):
        marks.append(0.0)
    is_ever_real = any(f(origin + way * x).is_real for way in ways for x in _distances(_NEAREST, _USUAL))
    for near, far in pairwise(_distances(_NEAREST, _FARTHEST)):
        if len(marks) >= _MOST_LANDMARKS or (far > _USUAL and any(marks)):
            break
        for way in ways:
            inner, outer = f(origin + way * near), f(origin + way * far)
            if _kind(inner) != _kind(outer) and (inner.is_real or outer.is_real or not is_ever_real):
                marks.append(_change(f, inner, outer))
    return marks


def _change(f: Sampler, inner: Sample, outer: Sample) -> float:
    for _ in range(_HALVINGS):
        middle = f((inner.x + outer.x) / 2)
        inner, outer = (middle, outer) if _kind(middle) == _kind(inner) else (inner, middle)
    return outer.x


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
    for distance in _distances(1e-4 * plain, 1e4 * plain):
        sample = f(start + way * distance)
        if abs(sample.value - first) > max(abs(first) / 2, height / 20):
            moved = min(moved, distance)
        has_settled = distance > moved and abs(sample.slope) * distance < height / 25
        if not abs(sample.value) < 5 * height or has_settled or distance > max(5 * moved, 2 * span):
            return distance
    return plain
