"""What each variable of a field stands for."""

from __future__ import annotations

from enum import Enum

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr


class Kind(Enum):
    VARIABLE = "variable"  # the bottom of a tower: D(t) = 1
    SYMBOL = "symbol"  # a parameter, pi, or a constant that is not analysed
    PRIMITIVE = "primitive"  # D(t) lies below: logarithms, inverse functions, integrals
    EXPONENTIAL = "exponential"  # D(t) = rate*t
    TANGENT = "tangent"  # D(t) = rate*(1 + sign*t**2)
    RADICAL = "radical"  # t**degree = radicand, and D(t) = rate*t
    ALGEBRAIC = "algebraic"  # a root of any other polynomial
    OPAQUE = "opaque"  # any other derivative; nothing is decided above it


@mypyc_attr(serializable=True)
class Generator:
    """element = scale * shown + shift, where `shown` is what an answer prints.

    `shown` is the user's own `expr` if there is one, else `function` of `arguments`. After a change of variable, a
    generator has neither, and `meaning` is its value in the tower that it came from.
    """

    needs: int = 0  # the function variables of the least tower that holds it
    rate: Element | None = None
    sign: int = 0  # +1 for tan and -1 for tanh
    expr: Expr | None = None
    function: str = ""
    arguments: tuple[Element, ...] = ()
    scale: Element | None = None
    shift: Element | None = None
    meaning: Element | None = None
    radicand: Element | None = None
    degree: int = 0
    base: Element | None = None  # shown**index = base for a radical; the base of a power with a symbolic exponent
    index: int = 0
    divisor: dict[Irreducible | int, Rational] | None = None  # a radical as a formal product of powers
    real: bool = False
    positive: bool = False
    branch: bool = False  # constant on each interval, but not the same on all
    special: bool = False  # not elementary

    def __init__(self, var: int, kind: Kind, element: Element, derivative: Element) -> None:
        self.var, self.kind, self.element, self.derivative = var, kind, element, derivative
        self.is_algebraic = kind is Kind.RADICAL or kind is Kind.ALGEBRAIC


class Level:
    """The field k(t), where t is `generator` and k is `below`, or the constants."""

    def __init__(self, generator: Generator, below: Level | None) -> None:
        self.generator, self.below = generator, below
        self.mask: int = 1 << generator.var | (below.mask if below else 0)

    @property
    def generators(self) -> list[Generator]:
        """Lowest first."""
        return [*self.below.generators, self.generator] if self.below else [self.generator]
