"""From the integrand to the element that a criterion is about: (f(x) - G'(x))*dx, in the new variable."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Final

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.algebra.ring import Element, RingFullError
from liouville_kernel.expressions.tree import ZERO, Expr, I, Sym, walk
from liouville_kernel.recheck.document import Setting, StatedGenerator
from liouville_kernel.recheck.independence import check_independence
from liouville_kernel.recheck.reading import Reader, with_reader
from liouville_kernel.recheck.refusal import RefusedError, require
from liouville_kernel.recheck.tower import Tower
from liouville_kernel.recheck.values import Point, is_nonzero

BITS: Final = 192
_SAMPLES: Final = 40


@dataclass(frozen=True, slots=True)
class Model:
    setting: Setting
    reader: Reader
    element: Element
    place: Ball  # the value of the integrand's own variable
    is_real: bool  # whether the integrand is real there

    @property
    def tower(self) -> Tower:
        return self.reader.tower

    def field(self) -> list[StatedGenerator]:
        tower = self.tower
        return [
            StatedGenerator(name, t.kind.value, tower.definitions[name], tower.tree(t.derivative))
            for t in tower.generators.values()
            if type(t.symbol) is Sym and (name := t.symbol.name) in tower.definitions
        ]


def model_of(setting: Setting) -> Model:
    integrand, x, change, part = setting.integrand, setting.variable, setting.substitution, setting.elementary_part
    parameters, variable = integrand.free - {x}, change.variable if change else x
    require(x in integrand.free, "the integrand does not depend on the variable")
    require(not change or variable not in integrand.free, "the new variable has a name that is taken")
    require(setting.point.keys() == parameters | {variable}, "the point must give the variable and each parameter")
    require(not change or change.value.free <= setting.point.keys(), "the substitution has a name of its own")
    require(not part or part.free <= integrand.free | {variable}, "the elementary part has a name of its own")

    def new_tower() -> Tower:
        tower = Tower(variable, setting.point, integrand.free)
        if change:
            tower.definitions[x] = change.value
        return tower

    def work(reader: Reader) -> Model:
        tower, centre = reader.tower, reader.tower.point()
        slope = tower.derivative(reader.element(Sym(x)))
        require(tower.box.value(Sym(x)).imag.is_zero(), "the substitution is not real at the point")
        require(is_nonzero(tower.value(slope, tower.box)), "the substitution is not invertible at the point")
        f, value = reader.element(integrand), centre.value(integrand)
        require(tower.value(f, centre).overlaps(value), "the element differs from the integrand")
        element = f * slope - tower.derivative(reader.element(part or ZERO))
        require(element, "the elementary part is the whole integral")
        check_independence(tower, [pair.slope for pair in reader.pairs])
        return Model(setting, reader, element, centre.value(Sym(x)), value.imag.contains(0))

    with precision(BITS):
        try:
            model = with_reader(new_tower, work)
        except RingFullError:
            raise RefusedError("the field has too many generators") from None
        except ArithmeticError:
            raise RefusedError("a denominator is zero, or the radicals are dependent") from None
        # An antiderivative is asked for where the integrand is real, so a proof elsewhere would be beside the point.
        require(model.is_real or not is_real_somewhere(integrand), "the integrand is real elsewhere, and not here")
    return model


def sample_points(names: frozenset[str]) -> Iterator[dict[str, Fraction]]:
    """Without end. The first ones are positive, and the later ones have both signs and a wider range."""
    random, count = Random(0), 0
    while True:
        count += 1
        sizes = {name: (0.2, 0.2, 1, 3)[count % 4] + random.random() * (1 + count // 10 % 3) for name in sorted(names)}
        yield {
            name: Fraction(int(size * 1009) * (-1 if count > 4 and random.random() < 0.4 else 1), 1009)
            for name, size in sizes.items()
        }


def is_real_somewhere(integrand: Expr) -> bool:
    """By a search, which may miss a place. An integrand that holds I is not meant to be real."""
    if I not in walk(integrand):
        for values in islice(sample_points(integrand.free), _SAMPLES):
            with suppress(RefusedError):
                if Point.at(values, {}).value(integrand).imag.contains(0):
                    return True
    return False
