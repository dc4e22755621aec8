"""Truncated Laurent series in one variable s, with balls for coefficients."""

from __future__ import annotations

from dataclasses import dataclass

from liouville_kernel.algebra.balls import Ball, ball, ball_polynomial
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.values import is_nonzero


@dataclass(frozen=True, slots=True)
class Series:
    """The sum of terms[k]*s**(order + k), plus O(s**end). The first term may be zero."""

    order: int
    terms: list[Ball]

    @classmethod
    def monomial(cls, coefficient: Ball, order: int, length: int) -> Series:
        return cls(order, [ball(coefficient), *[ball(0)] * (length - 1)])

    @property
    def end(self) -> int:
        return self.order + len(self.terms)

    def __getitem__(self, power: int) -> Ball:
        return self.terms[power - self.order] if power >= self.order else ball(0)

    def __add__(self, other: Series) -> Series:
        order = min(self.order, other.order)
        return Series(order, [self[k] + other[k] for k in range(order, min(self.end, other.end))])

    def __sub__(self, other: Series) -> Series:
        return self + other.times(-1)

    def __mul__(self, other: Series) -> Series:
        product = ball_polynomial(self.terms) * ball_polynomial(other.terms)
        return Series(self.order + other.order, [product[k] for k in range(min(len(self.terms), len(other.terms)))])

    def times(self, factor: Ball) -> Series:
        return Series(self.order, [term * factor for term in self.terms])

    def derivative(self) -> Series:
        """Of a Taylor series."""
        return Series(0, [self[k] * k for k in range(1, self.end)])

    def power(self, top: int, bottom: int = 1) -> Series:
        """One value of self**(top/bottom), by the recurrence from w*y' = (top/bottom)*w'*y."""
        first = self.terms[0]
        require(is_nonzero(first), "a denominator or a radicand vanishes at the pole")
        require(self.order * top % bottom == 0, "a radical is branched at the pole")
        root = first.root(bottom) if first.real > 0 else (-first).root(bottom) * (ball(1) / bottom).exp_pi_i()
        terms = [(first if bottom == 1 else root) ** top]
        for k in range(1, len(self.terms)):
            total = sum(self.terms[j] * terms[k - j] * (j * (top + bottom) - k * bottom) for j in range(1, k + 1))
            terms.append(total / (first * k * bottom))
        return Series(self.order * top // bottom, terms)

    def solution(self, start: Ball, is_rate: bool) -> Series:
        """The y with y(0) = start, and y' = self or y' = self*y."""
        require(self.order >= 0, "an exponential or a logarithm is singular at the pole")
        terms = [start]
        for k in range(1, len(self.terms) + 1):
            terms.append((sum(self[j] * terms[k - 1 - j] for j in range(k)) if is_rate else self[k - 1]) / k)
        return Series(0, terms)
