"""One-sided limits, and the convergence of an integral at one end."""

from collections.abc import Callable
from functools import cmp_to_key
from typing import NamedTuple, TypeVar

from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.expansion import Expansion
from liouville_kernel.definite.asymptotics.scales import Scale, Scales
from liouville_kernel.definite.asymptotics.series import Series, Term, TooShortError
from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import MINUS_ONE, OO, Expr, substitute
from liouville_kernel.integrals.criteria import Criterion

R = TypeVar("R")
MINUS_OO = -OO
GROWTH = Criterion("growth at an end", "limit comparison with Bertrand's integrals")
OSCILLATION = Criterion("oscillation at an end", "Cauchy's criterion, on a half period")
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
        return self._settle(tree, self._limit)

    def sign(self, tree: Expr) -> int:
        return self._settle(tree, lambda ex, s: ex.sign(s))

    def converges(self, tree: Expr) -> bool:
        """Whether the integral from 0 to t does."""
        return self._settle(tree, self._converges)

    def sign_of_infinity(self, tree: Expr) -> int:
        """Of the integral of a real function from t on, as t falls to 0; 0 if it converges."""
        return self._settle(tree, self._sign_of_infinity)

    def _limit(self, ex: Expansion, s: Series) -> Expr | None:
        if near := ex.around(s):
            return near[0]
        for term in s.terms:
            growth = self.scales.growth(term.scale)
            lasting = growth > 0 or (not growth and self._oscillates(term))
            if lasting and not self.constants.is_zero(term.coefficient):
                self._set_apart(term, s)
                return None
        raise UndecidedError(Obstacle.WHETHER_OSCILLATING)

    def _converges(self, ex: Expansion, s: Series) -> bool:
        for term in s.terms:
            if self._diverges(term):
                self._set_apart(term, s)
                return False
        if s.error and not self.scales.is_integrable(s.error):
            raise TooShortError
        return True

    def _diverges(self, term: Term) -> bool:
        scales = self.scales
        if term.phase is scales.one:
            return GROWTH.applies(not scales.is_integrable(term.scale) and not self.constants.is_zero(term.coefficient))
        if scales.is_integrable(term.scale) or self.constants.is_zero(term.coefficient):
            return False
        return OSCILLATION.applies(scales.growth(self._half_period(term)) >= 0)

    def _half_period(self, term: Term) -> Scale:
        """The size of the integral over a half period, scale / phase'. Dirichlet's test asks that it fall to 0."""
        if not self._oscillates(term):
            raise UndecidedError(Obstacle.WHETHER_OSCILLATING)
        return self.scales.quotient(term.scale, self.scales.slope(term.phase.exponent[0][0]))

    def _oscillates(self, term: Term) -> bool:
        """If so, it becomes a condition that the frequency is not zero."""
        return term.phase is not self.scales.one and not self.constants.is_zero(term.phase.exponent[0][1])

    def _set_apart(self, term: Term, s: Series) -> None:
        """Require that no other term of its size has its frequency: cos(a*x) - cos(b*x) vanishes where a = b."""
        scales = self.scales
        for other in s.terms:
            if other is term or scales.compare(other.scale, term.scale):
                continue
            beat = other._replace(phase=scales.quotient(other.phase, term.phase))
            if not self._oscillates(beat) and not self.constants.is_zero(other.coefficient):
                raise UndecidedError(Obstacle.EQUAL_FREQUENCIES)

    def _sign_of_infinity(self, ex: Expansion, s: Series) -> int:
        scales = self.scales
        if self._converges(ex, s):
            return 0
        terms = [term for term in s.terms if self._diverges(term)]
        steady = next((term for term in terms if term.phase is scales.one), None)
        if steady is None:
            raise TooShortError if s.error else UndecidedError(Obstacle.INTEGRAL_OSCILLATES)
        # The integral of the steady term is at least of the size scale / max(1/t, scale'/scale).
        rates = [scales.power(scales.t, MINUS_ONE), *[scales.slope(inner) for inner, _ in steady.scale.exponent[:1]]]
        least = scales.quotient(steady.scale, max(rates, key=cmp_to_key(scales.compare)))
        for term in terms:
            if term is not steady and scales.compare(term.scale, steady.scale) >= 0:
                swing = self._half_period(term)  # bounds the whole integral of the term, by Bonnet's theorem
                if scales.growth(swing) > 0 and scales.compare(swing, least) >= 0:
                    raise UndecidedError(Obstacle.INTEGRAL_MAY_OSCILLATE)
        return self.constants.sign(self.constants.parts(steady.coefficient).real)

    def _settle(self, tree: Expr, question: Callable[[Expansion, Series], R]) -> R:
        for ex in self._expansions:
            try:
                return question(ex, ex.of(tree))
            except TooShortError:
                continue
        raise TooShortError
