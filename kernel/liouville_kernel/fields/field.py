"""A differential field: a ring whose variables have meanings and derivatives.

One field holds the integrand's tower and every tower made from it by a change of variable. They share the
constants and nothing else, so an element has one derivative: that in the variable of its own tower.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Final, NamedTuple

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.balls import Ball, ball, polynomial_value, rational_ball
from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.expressions.tree import Expr, I, Sym, number
from liouville_kernel.fields.doubts import Branch, Doubt
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.functions.evaluation import Point, alphabetical, apply
from liouville_kernel.functions.table import CONSTANTS

_TYPICAL_X: Final = 0.3701171875


class UnsupportedError(Exception):
    """The expression lies outside the fields that can be built; the message names the missing piece."""


class Note(NamedTuple):
    """A sentence about elements: each `{}` stands for one of `formulas`, which are elements, terms or trees."""

    kind: str
    template: str
    formulas: tuple[Any, ...] = ()


@mypyc_attr(serializable=True)
class Field:
    def __init__(self, ring: Ring, variable: str, signs: Mapping[str, int], base_point: Point | None = None) -> None:
        """With a `base_point`, the field is exact near it: each branch constant takes the value that it has there."""
        self.ring, self.variable, self.signs, self.base_point = ring, variable, signs, base_point
        self.generators: dict[int, Generator] = {}
        self.doubts: dict[Doubt, str] = {}  # each with the name that it is about; a proof needs this empty
        self.fixed_branches: list[Branch] = []  # what was fixed at the base point, and may differ elsewhere
        self.untested = 0  # roots that were not shown to be independent of the other algebraic variables
        self.exhaustive = False  # whether the slow, general methods for radicals are in use
        self.case = 0  # if set, the value of the first branch constant that is a sign
        self.case_sign: tuple[Expr, Element] | None = None  # that sign, as a quotient
        self.notes: list[Note] | None = None  # the derivation, if it is wanted
        self.memo: dict[Any, Any] = {}  # results that hold as long as the field does
        self._symbols: dict[str, Element] = {}
        self._log_derivatives: dict[Irreducible, Element] = {}
        self.x = self.adjoin(
            Kind.VARIABLE, ring.one, expr=Sym(variable), real=True, positive=signs.get(variable, 0) > 0
        )
        self._symbols[variable] = self.x.element

    def adjoin(
        self,
        kind: Kind,
        derivative: Element | None = None,
        *,
        expr: Expr | None = None,
        real: bool = False,
        positive: bool = False,
        rate: Element | None = None,
        sign: int = 0,
        function: str = "",
        arguments: tuple[Element, ...] = (),
        radicand: Element | None = None,
        degree: int = 0,
        base: Element | None = None,
        index: int = 0,
        scale: Element | None = None,
        shift: Element | None = None,
        meaning: Element | None = None,
        divisor: dict[Irreducible | int, Rational] | None = None,
        needs: int = 0,
        branch: bool = False,
        special: bool = False,
    ) -> Generator:
        """A new generator with these attributes. It is a constant unless it has a `derivative` or a `rate`."""
        ring = self.ring
        var = ring.new_variable(not (derivative or rate))
        element = ring.variable(var)
        generator = self.generators[var] = Generator(var, kind, element, ring.zero)
        generator.expr, generator.real, generator.positive = expr, real, positive
        generator.rate, generator.sign, generator.function, generator.arguments = rate, sign, function, arguments
        generator.radicand, generator.degree, generator.base, generator.index = radicand, degree, base, index
        generator.scale, generator.shift, generator.meaning, generator.divisor = scale, shift, meaning, divisor
        generator.needs, generator.branch, generator.special = needs, branch, special
        if generator.radicand is not None:
            ring.relate(var, element.num**generator.degree - generator.radicand.num)
            ring.reducible |= generator.branch << var
        if rate:
            derivative = rate * (1 + element**2 * generator.sign if kind is Kind.TANGENT else element)
        if derivative:
            generator.derivative = derivative
            generator.needs |= 1 << var
            generator.needs |= self.closure(derivative.mask | (generator.radicand or ring.zero).mask)
            generator.needs |= self._bottom(generator.needs)
        return generator

    def _bottom(self, mask: int) -> int:
        """The variable of the tower that `mask` belongs to; the integrand's own if `mask` does not tell."""
        for var in variables_of(mask):
            if self.generators[var].kind is Kind.VARIABLE:
                return 1 << var
        return 1 << self.x.var

    def symbol(self, name: str) -> Element:
        if name not in self._symbols:
            sign = self.signs.get(name, 0)
            generator = self.adjoin(Kind.SYMBOL, expr=Sym(name), real=True, positive=sign > 0)
            self._symbols[name] = generator.element
        return self._symbols[name]

    def bind(self, name: str, element: Element) -> None:
        """Let `name` stand for a generator that has no formula. Typical points give it a value, as to a parameter."""
        self._symbols[name] = element

    def root_of_symbol(self, name: str, index: int) -> Element | None:
        """Make a new parameter the power of a transcendental, which spares a relation. None if it is not new."""
        if name in self._symbols or self.signs.get(name, 0) < 0:
            return None
        known = self.signs.get(name, 0) > 0
        root = self.adjoin(Kind.SYMBOL, expr=Sym(name) ** number(1, index), real=known, positive=known).element
        self._symbols[name] = root**index
        return root

    @property
    def pi(self) -> Element:
        return self.constant("pi")

    def constant(self, name: str) -> Element:
        """A positive named number, which is taken for transcendental."""
        if name not in self.memo:
            self.memo[name] = self.adjoin(Kind.SYMBOL, expr=CONSTANTS[name].tree, real=True, positive=True).element
        return self.memo[name]  # type: ignore[no-any-return]

    @property
    def i(self) -> Element:
        if "i" not in self.memo:
            minus_one = -self.ring.one
            generator = self.adjoin(Kind.RADICAL, expr=I, radicand=minus_one, degree=2, base=minus_one, index=2)
            self.memo["i"] = generator.element
        return self.memo["i"]  # type: ignore[no-any-return]

    @property
    def i_mask(self) -> int:
        return self.i.mask if "i" in self.memo else 0

    def note(self, kind: str, template: str, *formulas: Any) -> None:
        if self.notes is not None:
            self.notes.append(Note(kind, template, formulas))

    def doubt(self, doubt: Doubt, name: str = "") -> None:
        self.doubts.setdefault(doubt, name)

    def rely_on(self, e: Element) -> Element:
        """For an element that a proof may rest on."""
        if self.untested and algebraic_closure_of(self.ring, e.mask) & self.untested:
            self.doubt(Doubt.UNTESTED_ROOT)
        return e

    def closure(self, mask: int) -> int:
        """The function variables of the least differential field that holds those of `mask`."""
        found = 0
        for var in variables_of(mask & self.ring.functions):
            found |= self.generators[var].needs
        return found

    def tower(self, mask: int) -> Level:
        """The least tower that holds the variables of `mask`, which must name a function."""
        level = None
        for var in reversed(variables_of(self.closure(mask))):
            level = Level(self.generators[var], level)
        assert level is not None
        return level

    def members(self, mask: int) -> list[Generator]:
        """Greatest first."""
        return [self.generators[var] for var in variables_of(mask)]

    def derivative(self, e: Element) -> Element:
        ring = self.ring
        functions = e.mask & ring.functions
        if not functions:
            return ring.zero
        parts = self._partials(e.num, e.bound & functions, e.bound)
        if not e.den:
            return ring.sum(parts)
        if poles := [self.log_derivative_of(p) * -k for p, k in e.den.items() if p.mask & functions]:
            parts.append(ring.raw_product(e.numerator(), poles[0] if len(poles) == 1 else ring.sum(poles)))
        reciprocal = Element(ring, ring.space.one, e.den, 0)
        return ring.sum([ring.raw_product(part, reciprocal) for part in parts])

    def _partials(self, poly: Poly, functions: int, bound: int) -> list[Element]:
        ring = self.ring
        return [
            ring.raw_product(Element(ring, poly.derivative(var), {}, bound), self.generators[var].derivative)
            for var in variables_of(functions)
        ]

    def log_derivative_of(self, p: Irreducible) -> Element:
        """D(p)/p."""
        known = self._log_derivatives.get(p)
        if known is None:
            slope = self.derivative(self.ring.irreducible(p))
            known = self._log_derivatives[p] = slope * self.ring.product({p: -1})
        return known

    def log_derivative(self, e: Element) -> Element:
        """D(e)/e."""
        functions = self.ring.functions
        return self.ring.sum([self.log_derivative_of(p) * k for p, k in e.factor()[1].items() if p.mask & functions])

    def typical_point(self) -> Point:
        """Parameters of their assumed signs, else positive, that fall with the alphabet as a > b does in textbooks."""
        if self.base_point:
            return self.base_point
        if self.memo.get("typical symbols") != len(self._symbols):
            names = alphabetical(list(self._symbols))
            values = {
                name: ball(self.signs.get(name, 1) * (2.8271484375 * 0.77734375**rank + 0.0009765625))
                for rank, name in enumerate(names)
            }
            self.memo["typical"] = Point(values | {self.variable: ball(_TYPICAL_X * self.signs.get(self.variable, 1))})
            self.memo["typical symbols"] = len(names)
        return self.memo["typical"]  # type: ignore[no-any-return]

    def value(self, e: Element, point: Point) -> Ball:
        if e.is_number:
            return rational_ball(e.value)
        values: list[Ball | None] = [None] * self.ring.space.size
        for generator in self.members(e.mask):
            values[generator.var] = self._value_of(generator, point)
        total = polynomial_value(e.num, values)
        for p, exponent in e.den.items():
            total /= polynomial_value(p.poly, values) ** exponent
        return total

    def _value_of(self, generator: Generator, point: Point) -> Ball:
        if generator.meaning is not None:
            return self.value(generator.meaning, point)
        if generator.expr is not None:
            shown = point.value(generator.expr)
        elif generator.base is not None:
            shown = self.value(generator.base, point) ** (ball(1) / generator.index)
        else:
            shown = apply(generator.function, *[self.value(argument, point) for argument in generator.arguments])
        if generator.scale is not None:
            shown *= self.value(generator.scale, point)
        return shown if generator.shift is None else shown + self.value(generator.shift, point)
