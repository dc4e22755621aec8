"""Series in falling powers of one variable, whose coefficients are worked out when they are asked for."""

from __future__ import annotations

from collections.abc import Callable

from liouville_kernel.algebra.rationals import Rational
from liouville_kernel.algebra.ring import Element, Ring


class Series:
    def __init__(self, ring: Ring, top: int, rule: Callable[[int], Element]) -> None:
        """No exponent is above `top`. `rule` gives the coefficient of an exponent, and may read the higher ones."""
        self.ring, self.top, self._rule = ring, top, rule
        self._known: list[Element] = []

    @classmethod
    def finite(cls, ring: Ring, terms: dict[int, Element]) -> Series:
        return cls(ring, max(terms, default=0), lambda j: terms.get(j, ring.zero))

    @classmethod
    def sum(cls, ring: Ring, parts: list[Series]) -> Series:
        return cls(ring, max((part.top for part in parts), default=0), lambda j: ring.sum([part[j] for part in parts]))

    def __getitem__(self, j: int) -> Element:
        if j > self.top:
            return self.ring.zero
        while len(self._known) <= self.top - j:
            self._known.append(self._rule(self.top - len(self._known)))
        return self._known[self.top - j]

    def __mul__(self, other: Series) -> Series:
        def rule(j: int) -> Element:
            return self.ring.sum([a * other[j - i] for i in range(j - other.top, self.top + 1) if (a := self[i])])

        return Series(self.ring, self.top + other.top, rule)

    def order(self, least: int) -> int | None:
        """The highest exponent with a nonzero coefficient; None if there is none from `least` on."""
        return next((j for j in range(self.top, least - 1, -1) if self[j]), None)

    def power(self, order: int, exponent: Rational, lead: Element) -> Series:
        """For a series of this order, the power that starts with `lead`. It follows from s*D(w) = exponent*w*D(s)."""
        top, unit = int(exponent * order), self[order].inverse()

        def rule(j: int) -> Element:
            if not (n := top - j):
                return lead
            terms = [a * power[j + k] * ((exponent + 1) * k - n) for k in range(1, n + 1) if (a := self[order - k])]
            return self.ring.sum(terms) * unit / n

        power = Series(self.ring, top, rule)
        return power
