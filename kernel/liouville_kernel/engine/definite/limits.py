"""One-sided limits, and the convergence of an integral at one end."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from liouville_kernel.engine.definite.constants import Constants
from liouville_kernel.engine.definite.expansion import Expansion, T
from liouville_kernel.engine.definite.scales import Scales
from liouville_kernel.engine.definite.series import Series, TooShortError
from liouville_kernel.syntax.tree import OO, Expr, substitute

R = TypeVar("R")
MINUS_OO = -OO
_LENGTHS = (1, 2, 4, 7, 12)


def is_infinite(point: Expr) -> bool:
    return point in (OO, MINUS_OO)


class End(NamedTuple):
    """A point, and the side of it on which the interval lies: +1 for a lower end."""

    point: Expr
    side: int

    def at(self, t: Expr) -> Expr:
        """The variable, which tends to the point as t falls to 0."""
        return -self.side / t if is_infinite(self.point) else self.point + self.side * t

    def function(self, tree: Expr, variable: str) -> Expr:
        return substitute(tree, {variable: self.at(T)})

    def integrand(self, tree: Expr, variable: str) -> Expr:
        local = self.function(tree, variable)
        return local / T**2 if is_infinite(self.point) else local


class Limits:
    """Trees here are in the local variable `T`. Each method may raise `UndecidedError`."""

    def __init__(self, constants: Constants) -> None:
        self.constants, self.scales = constants, Scales(constants)
        self._expansions = [Expansion(self.scales, length) for length in _LENGTHS]

    def limit(self, tree: Expr) -> Expr | None:
        """None if it is proved that there is no finite limit."""
        return self._settle(tree, lambda ex, s: (near := ex.around(s)) and near[0])

    def sign(self, tree: Expr) -> int:
        return self._settle(tree, lambda ex, s: ex.sign(s))

    def converges(self, tree: Expr) -> bool:
        """Whether the integral from 0 to t does."""
        return self._settle(tree, self._converges)

    def _converges(self, ex: Expansion, s: Series) -> bool:
        scales = self.scales
        for c, scale, phase in s.terms:
            if scales.is_integrable(scale) or self.constants.is_zero(c):
                continue
            if phase is scales.one or self.constants.is_zero(phase.exponent[0][1]):
                return False
            # Dirichlet's test: the integral over a half wave is about scale / phase'.
            if scales.compare(scale, scales.slope(phase.exponent[0][0])) >= 0:
                return False
        if s.error and not scales.is_integrable(s.error):
            raise TooShortError
        return True

    def _settle(self, tree: Expr, question: Callable[[Expansion, Series], R]) -> R:
        for ex in self._expansions:
            try:
                return question(ex, ex.of(tree))
            except TooShortError:
                continue
        raise TooShortError
