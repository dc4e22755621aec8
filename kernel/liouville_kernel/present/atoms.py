"""How the variables of a field are written."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.syntax.tree import Expr, Num, reduced


@dataclass(slots=True)
class Atom:
    """The variable is scale * tree. Where there is a `base`, whole powers of it can move into the tree's exponent."""

    tree: Expr
    priority: int  # sums are collected by the variable of highest priority first
    scale: Element | None = None
    base: Element | None = None
    power: Callable[[int, int], Expr] | None = None  # (k, j) -> tree**k * base**j
    angle: Expr | None = None  # the variable is tan(angle) or tanh(angle)
    sign: int = 0
    written: bool = False  # the user wrote this tangent, and no sine or cosine of twice its angle
    favourite: str = "sin"  # or cos: what the user wrote more of
    quotients: bool = False  # the user wrote the tangent or secant of twice the angle, or their kin
    harmonics: bool = False  # the user wrote several multiples of the angle, or even powers

    @property
    def is_plain(self) -> bool:
        return self.scale is None and self.base is None and self.angle is None


class Spelling(NamedTuple):
    """An irreducible polynomial is unit * tree."""

    unit: Rational
    tree: Expr
    raised: bool = False  # the user wrote a power of it, so an answer may be short in its powers


Spellings = dict[Irreducible, Spelling]


def as_number(value: Rational) -> Num:
    return reduced(value.p, value.q)
