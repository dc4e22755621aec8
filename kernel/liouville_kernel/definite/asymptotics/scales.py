"""Orders of growth as t falls to 0: the products of powers of t, of its logarithms and of exponentials of these."""

from __future__ import annotations

from liouville_kernel.definite.reasons import Obstacle
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import MINUS_ONE, ONE, ZERO, Expr, Num

_LOGARITHMS = 5


class Scale:
    """exp of the sum of c*s over `exponent`: real constants c and unbounded scales s, greatest first."""

    __slots__ = ("exponent",)

    def __init__(self, exponent: tuple[tuple[Scale, Expr], ...]) -> None:
        self.exponent = exponent


class Scales:
    """The ordered group of scales. Equal scales are one object, unless an exponent is written in two ways."""

    def __init__(self, constants: Constants) -> None:
        self.constants = constants
        self._interned: dict[tuple[tuple[Scale, Expr], ...], Scale] = {}
        self._products: dict[tuple[Scale, Scale], Scale] = {}
        self._order: dict[tuple[Scale, Scale], int] = {}
        self.one = self._make(())
        self._ground = Scale(())  # an iterated logarithm, below every other unbounded scale
        self._tower = [self._ground]
        for _ in range(_LOGARITHMS):
            self._tower.insert(0, self.exp(self._tower[0], ONE))
        self.t = self.power(self._tower[0], MINUS_ONE)

    def _make(self, exponent: tuple[tuple[Scale, Expr], ...]) -> Scale:
        return self._interned.get(exponent) or self._interned.setdefault(exponent, Scale(exponent))

    def _vanishes(self, c: Expr) -> bool:
        """No exponent may hold a zero, since its first coefficient tells the growth."""
        return c == ZERO if type(c) is Num else bool(self.constants.enclosure(c).is_zero())

    def exp(self, unbounded: Scale, c: Expr) -> Scale:
        return self.one if self._vanishes(c) else self._make(((unbounded, self.constants.simplify(c)),))

    def logarithm(self, scale: Scale) -> tuple[tuple[Scale, Expr], ...]:
        if any(s is self._ground for s, _ in scale.exponent):
            raise UndecidedError(Obstacle.NESTED_LOGARITHMS)
        return scale.exponent

    def power(self, scale: Scale, c: Expr) -> Scale:
        if self._vanishes(c):
            return self.one
        return self._make(tuple((s, self.constants.simplify(times(own, c))) for s, own in scale.exponent))

    def product(self, a: Scale, b: Scale) -> Scale:
        if a is self.one or b is self.one:
            return b if a is self.one else a
        if (a, b) not in self._products:
            left, right, merged = list(a.exponent), list(b.exponent), []
            while left and right:
                order = self.compare(left[0][0], right[0][0])
                if order:
                    merged.append((left if order > 0 else right).pop(0))
                    continue
                (scale, c), (_, d) = left.pop(0), right.pop(0)
                total = self.constants.simplify(c + d)
                if not self._vanishes(total):
                    merged.append((scale, total))
            self._products[a, b] = self._make((*merged, *left, *right))
        return self._products[a, b]

    def quotient(self, a: Scale, b: Scale) -> Scale:
        return self.product(a, self.power(b, MINUS_ONE))

    def growth(self, scale: Scale) -> int:
        """+1 if it is unbounded, -1 if it falls to zero, and 0 if it is one."""
        return self.constants.sign(scale.exponent[0][1]) if scale.exponent else 0

    def compare(self, a: Scale, b: Scale) -> int:
        if a is b:
            return 0
        if a is self._ground or b is self._ground:
            return -1 if a is self._ground else 1
        if (a, b) not in self._order:
            self._order[a, b] = self.growth(self.quotient(a, b))
        return self._order[a, b]

    def slope(self, scale: Scale) -> Scale:
        """The scale of the derivative in t, for a scale other than one."""
        if scale is self._ground:
            slope = self.power(self.t, MINUS_ONE)
            for logarithm in self._tower[1:-1]:
                slope = self.quotient(slope, logarithm)
            return slope
        return self.product(scale, self.slope(scale.exponent[0][0]))

    def is_integrable(self, scale: Scale) -> bool:
        """Near t = 0. Bertrand's scale 1/(t * log * loglog * ...) is the border, and diverges."""
        return self.compare(scale, self.slope(self._ground)) < 0

    def degree(self, scale: Scale) -> Expr | None:
        """k, if the scale is t**k."""
        if not scale.exponent:
            return ZERO
        (first, c), *others = scale.exponent
        return -c if first is self._tower[1] and not others else None
