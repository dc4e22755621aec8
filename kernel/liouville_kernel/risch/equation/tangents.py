"""A tangent level as an exponential one: with t = tan(u), exp(2*I*u) = (1 + I*t)/(1 - I*t), and likewise for tanh."""

from typing import NamedTuple

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind


class Twin(NamedTuple):
    generator: Generator
    forward: Composition
    back: Composition


def exponential_twin(field: Field, t: Generator) -> Twin:
    key = "twin", t.var
    if key not in field.memo:
        assert t.rate is not None
        ring = field.ring
        unit = field.i if t.sign > 0 else ring.one
        meaning = (1 + unit * t.element) / (1 - unit * t.element)
        twin = field.adjoin(Kind.EXPONENTIAL, rate=t.rate * unit * 2, meaning=meaning, needs=t.needs & ~(1 << t.var))
        forward = Composition(ring, {t.var: (twin.element - 1) / (twin.element + 1) / unit})
        field.memo[key] = Twin(twin, forward, Composition(ring, {twin.var: meaning}))
    return field.memo[key]  # type: ignore[no-any-return]
