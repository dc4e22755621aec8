"""How the variables of a field are written."""

from __future__ import annotations

from collections.abc import Callable

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr, Num, reduced


class Atom:
    """The variable is scale * tree. Where there is a `base`, whole powers of it can move into the tree's exponent."""

    base: Element | None = None
    power: Callable[[int, int], Expr] | None = None  # (k, j) -> tree**k * base**j
    angle: Expr | None = None  # the variable is tan(angle) or tanh(angle)
    sign: int = 0
    written: bool = False  # the user wrote this tangent, and no sine or cosine of twice its angle
    favourite: str = "sin"  # or cos: what the user wrote more of
    quotients: bool = False  # the user wrote the tangent or secant of twice the angle, or their kin
    harmonics: bool = False  # the user wrote several multiples of the angle, or even powers

    def __init__(self, tree: Expr, priority: int, scale: Element | None = None) -> None:
        """Sums are collected by the variable of highest priority first."""
        self.tree, self.priority, self.scale = tree, priority, scale

    def without_angle(self) -> Atom:
        """The same, with a tangent taken as it stands."""
        return self if self.angle is None else Atom(self.tree, self.priority, self.scale)

    @property
    def is_plain(self) -> bool:
        return self.scale is None and self.base is None and self.angle is None


class Spelling:
    """An irreducible polynomial is unit * tree."""

    def __init__(self, unit: Rational, tree: Expr, raised: bool = False) -> None:
        """It is `raised` if the user wrote a power of it, so that an answer may be short in its powers."""
        self.unit, self.tree, self.raised = unit, tree, raised


Spellings = dict[Irreducible, Spelling]


def as_number(value: Rational) -> Num:
    return reduced(value.p, value.q)
