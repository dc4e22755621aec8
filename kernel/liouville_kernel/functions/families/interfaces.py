"""What the hooks of a record may ask of the algorithms that call them."""

from collections.abc import Callable
from enum import Enum
from typing import Any, Protocol, TypeAlias

from liouville_kernel.algebra.balls import Ball
from liouville_kernel.expressions.tree import Expr

Series: TypeAlias = Any  # only an `Expander` looks inside one


class Place(Protocol):
    """A point at which trees are evaluated in ball arithmetic."""

    @property
    def loose(self) -> bool:
        """Whether only a slope is wanted, so that a bound may serve for a value."""

    def plain_jet(self, expr: Expr) -> tuple[Ball, Ball | None]:
        """The value, and the derivative unless it is a constant."""

    def unknown(self, bound: Any) -> Ball:
        """A number of at most this size. It can only be added and multiplied."""


class Values(Protocol):
    """Exact constants, which may hold parameters. Each answer about those is recorded as a condition."""

    def has_parameters(self, c: Expr) -> bool: ...
    def ball(self, c: Expr) -> Ball: ...
    def is_zero(self, c: Expr) -> bool: ...
    def is_real(self, c: Expr) -> bool: ...
    def sign(self, c: Expr) -> int: ...
    def compare(self, a: Expr, b: Expr) -> int: ...
    def floor(self, c: Expr) -> int: ...
    def simplify(self, c: Expr) -> Expr: ...

    def vanishes(self, c: Expr) -> bool:
        """Like `is_zero`, but it records no condition."""

    def parts(self, c: Expr) -> Any:
        """Its `real` and `imaginary` parts, with their `norm`, their `whole`, and `is_real`."""

    def at(self, name: str, *args: Expr) -> Expr:
        """The reduced value of a function."""

    def tidy(self, c: Expr) -> Expr:
        """With each function and power in it reduced."""

    def tidy_parts(self, c: Expr) -> Expr:
        """The same, as a + b*I."""

    def tidy_parts_if_known(self, c: Expr) -> Expr:
        """Or c itself, where its parts cannot be found."""

    def undecided(self, cause: Enum) -> Exception:
        """To be raised where a hook cannot go on. The value of `cause` says what was not decided."""


class Expander(Protocol):
    """Series in a variable that falls to 0, to `length` terms."""

    @property
    def length(self) -> int: ...
    @property
    def values(self) -> Values: ...

    def of(self, tree: Expr) -> Series: ...
    def varies(self, tree: Expr) -> bool: ...
    def constant(self, c: Expr) -> Series: ...
    def sum(self, *parts: Series) -> Series: ...
    def product(self, a: Series, b: Series) -> Series: ...
    def scaled(self, s: Series, c: Expr) -> Series: ...
    def exp(self, s: Series) -> Series: ...
    def log(self, s: Series) -> Series: ...
    def sign(self, s: Series) -> int: ...
    def is_real(self, s: Series) -> bool: ...

    def real_if(self, real: bool, s: Series) -> Series:
        """The same series, marked as real or as not known to be."""

    def bounded(self) -> Series:
        """A real function of which nothing else is known."""

    def or_bounded(self, attempt: Callable[[], Series]) -> Series:
        """What the attempt gives, or `bounded` if it is undecided."""

    def around(self, s: Series) -> tuple[Expr, Series] | None:
        """The limit and the rest, if the limit is finite."""

    def direction(self, u: Expr) -> tuple[int, int]:
        """The signs of the real and the imaginary part of the first term of an unbounded u."""

    def side(self, s: Series) -> int:
        """The sign of the imaginary part."""

    def compose(self, coefficient: Callable[[int], Expr], h: Series, count: int | None = None) -> Series:
        """A power series at an h that tends to 0."""

    def tending_to(self, c: Expr, *small: Series) -> Series:
        """c, with an error of at most some positive power of these, which tend to 0."""

    def taylor(self, name: str, orders: tuple[Expr, ...], c: Expr, h: Series) -> Series:
        """A function at c + h, where it is analytic at c."""
