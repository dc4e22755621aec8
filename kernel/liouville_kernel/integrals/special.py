"""Antiderivatives as polynomials, over the field, in functions that are known by their derivatives.

These functions stay outside the ring: an answer may hold dozens of them, and an identity among formal derivatives
holds whether or not they are independent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from liouville_kernel.algebra.ring import Element
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.terms import Term


class NoClosedFormError(Exception):
    """The integrand is outside the classes that are handled, or over a size budget."""


class Roots(NamedTuple):
    """The sum of weight * (a function of `bound_root`) over the roots of a polynomial in that symbol."""

    polynomial: Element
    weight: Element


class Argument(NamedTuple):
    """scale * top/bottom * exp(exponent), with a constant scale. The parts are kept apart for the reader's sake."""

    scale: Element
    top: Element
    bottom: Element
    exponent: Element


class Log(NamedTuple):
    argument: Argument


class Polylog(NamedTuple):
    """Order 1 is -log(1 - argument)."""

    order: int
    argument: Argument
    roots: Roots | None = None


class Gamma(NamedTuple):
    """The integral of factor * exp(exponent) * D(v)/v, where factor * exp(exponent - v)/v**order is locally constant.

    It is Ei for order 0. `root`, for order 1/2, is a constant multiple of a square root of v. `circular` is +1 or -1
    where the exponential comes from circular or from hyperbolic functions alone.
    """

    order: Element
    v: Element
    factor: Element
    exponent: Element
    circular: int
    root: Element | None = None
    roots: Roots | None = None


@dataclass(eq=False, slots=True)
class Function:
    """A shape that is an element names a member of the field, to keep it whole in the answer."""

    shape: Element | Log | Polylog | Gamma
    slope: Combination
    rank: int = 0  # orders the factors of a monomial

    def elements(self) -> list[Element]:
        """Those whose denominators must not vanish."""
        shape = self.shape
        if isinstance(shape, Gamma):
            return [shape.v, shape.v.inverse(), shape.exponent - shape.v, shape.order]
        return [] if isinstance(shape, Element) else [shape.argument.scale]


Monomial = tuple[Function, ...]


class Combination(dict[Monomial, Element]):
    """A polynomial in functions, with nonzero coefficients."""

    @classmethod
    def of(cls, coefficient: Element, *functions: Function) -> Combination:
        return cls({functions: coefficient} if coefficient else {})

    def put(self, monomial: Monomial, coefficient: Element) -> None:
        total = self[monomial] + coefficient if monomial in self else coefficient
        if total:
            self[monomial] = total
        else:
            self.pop(monomial, None)

    def add(self, other: Combination, factor: Element | int = 1) -> Combination:
        """In place."""
        for monomial, coefficient in other.items():
            self.put(monomial, coefficient * factor)
        return self

    def times(self, other: Combination) -> Combination:
        result = Combination()
        for left, a in self.items():
            for right, b in other.items():
                result.put(joined(left, right), a * b)
        return result

    def map(self, image: Callable[[Element], Element]) -> Combination:
        return Combination({monomial: image(coefficient) for monomial, coefficient in self.items()})


def joined(*monomials: Iterable[Function]) -> Monomial:
    return tuple(sorted((function for monomial in monomials for function in monomial), key=lambda f: f.rank))


def slope_of(monomial: Monomial, slope: Callable[[Function], Combination]) -> Combination:
    """Leibniz's rule."""
    result = Combination()
    for function in dict.fromkeys(monomial):
        index = monomial.index(function)
        others = monomial[:index] + monomial[index + 1 :]
        for inner, coefficient in slope(function).items():
            result.put(joined(others, inner), coefficient * monomial.count(function))
    return result


def bound_root(field: Field) -> Element:
    """The symbol of every sum over roots."""
    if "bound root" not in field.memo:
        field.memo["bound root"] = field.adjoin(Kind.SYMBOL).element
    return field.memo["bound root"]  # type: ignore[no-any-return]


class SpecialIntegral(Integral):
    """integrand = D(in_field + terms + special)."""

    __slots__ = ("special",)

    def __init__(self, field: Field, *parts: Element) -> None:
        super().__init__(field, *parts)
        self.special = Combination()

    def include(self, other: Integral) -> None:
        super().include(other)
        if isinstance(other, SpecialIntegral):
            self.special.add(other.special)

    def _derivative_with(self, terms: list[Term]) -> Element:
        field = self.field
        formal = Combination()
        for monomial, coefficient in self.special.items():
            formal.put(monomial, field.derivative(coefficient))
            formal.add(slope_of(monomial, lambda function: function.slope), coefficient)
        total = Combination.of(super()._derivative_with(terms))
        for monomial, coefficient in formal.items():
            for function in monomial:
                if isinstance(function.shape, Element):
                    coefficient = coefficient * function.shape
            total.put(tuple(f for f in monomial if not isinstance(f.shape, Element)), coefficient)
        if any(total):
            raise NoClosedFormError("the derivative of a closed form lies outside the field")
        return total.get((), field.ring.zero)
