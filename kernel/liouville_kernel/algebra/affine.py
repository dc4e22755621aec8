"""Affine arithmetic: a number that is only bounded keeps its identity, so that its multiples cancel in a sum."""

from typing import Any

from liouville_kernel.algebra.balls import Ball, ball, real_ball


class Affine:
    """A ball, plus ball multiples of unknown numbers of the unit disc."""

    __slots__ = ("centre", "multiples")

    def __init__(self, centre: Ball, multiples: dict[object, Ball]) -> None:
        self.centre, self.multiples = centre, multiples

    def __add__(self, other: Any) -> "Affine":
        if type(other) is not Affine:
            return Affine(self.centre + other, self.multiples)
        multiples = dict(self.multiples)
        for unknown, c in other.multiples.items():
            multiples[unknown] = multiples[unknown] + c if unknown in multiples else c
        return Affine(self.centre + other.centre, multiples)

    def __mul__(self, other: Any) -> "Affine":
        factor = other.enclosure() if type(other) is Affine else other
        return Affine(self.centre * factor, {unknown: c * factor for unknown, c in self.multiples.items()})

    __radd__, __rmul__ = __add__, __mul__

    def enclosure(self) -> Ball:
        return self.centre + disc(sum([abs(c) for c in self.multiples.values()]))


def disc(radius: Any) -> Ball:
    part = real_ball(0, radius.abs_upper())
    return ball(part, part)


def unknown_within(radius: Any) -> Affine:
    return Affine(ball(0), {object(): ball(radius.abs_upper())})
