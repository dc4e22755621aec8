"""That D(y) + rate*y + the sum of c*w = g has no rational solution y, for any constants c.

This one equation serves for exponentials, for limited integration, and for a form on a curve. There the w are all the
forms that have simple poles only, as a sum of logarithms has; and none, if g has no pole that can have a residue.

At a zero of a denominator, a pole of y is below that of the right side, or its order is the residue of the rate. The
same holds at infinity. So y = P/Q with a known Q and a bound on deg(P), and the equation is a linear system. It has no
solution if the images of the monomials of P, the w and g are linearly independent: one determinant of their values.
"""

from dataclasses import dataclass
from math import prod
from typing import Final, NamedTuple

from liouville_kernel.algebra.balls import Ball, ball, ball_polynomial, midpoint, precision
from liouville_kernel.algebra.determinants import is_regular
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.expansion import Evaluator
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.summands import Summand, check_apart, order_of_radicals, residue_at
from liouville_kernel.recheck.tower import Tower
from liouville_kernel.recheck.values import require_distinct

MAX_UNKNOWNS: Final = 200


class Bounds(NamedTuple):
    denominator_degree: int  # of Q
    numerator_degree: int  # of P, or -1
    constants: int  # how many w there are


@dataclass(slots=True)
class _Root:
    pole: Irreducible
    value: Ball
    exponent: Ball  # the residue of the rate
    in_forms: int = 0  # the order of the pole that every w may have, on a curve
    in_solution: int = 0  # the order of the pole that y may have


def check_equation(tower: Tower, summand: Summand) -> Bounds:
    check_apart(tower, summand)
    with precision(256):
        size = _System(tower, summand).size
    require(size <= MAX_UNKNOWNS, f"the linear system has more than {MAX_UNKNOWNS} unknowns")
    with precision(256 + 8 * size):
        system = _System(tower, summand)
        # On a spiral: points with a symmetry would hide the independence of even and odd columns.
        turns = [(k + 0.318359375) / system.size for k in range(system.size)]
        points = [ball(2 * turn).exp_pi_i() * (1.087890625 + turn / 8) for turn in turns]
        require(is_regular([system.row(u) for u in points]), "the linear system is not shown to have no solution")
    return system.bounds


def _integer_in(value: Ball) -> int | None:
    require(value.is_finite() and value.rad() < 0.125, "a residue is not known well enough")
    nearest = midpoint(value + 0.5).floor()
    return nearest if value.contains(nearest) else None


class _System:
    def __init__(self, tower: Tower, summand: Summand) -> None:
        self._evaluator, self._var, self._summand = Evaluator(tower), tower.base.var, summand
        rate, sides = summand.rate, [summand.coefficient, *summand.slopes]
        self._roots = [
            _Root(p, root, residue_at(self._evaluator, rate, p, root) if p in rate.den else ball(0))
            for p in dict.fromkeys(p for e in (rate, *sides) for p in e.den if p.top == self._var)
            for root in self._evaluator.roots(p, {})
        ]
        require_distinct([root.value for root in self._roots])
        growth = sum((root.exponent for root in self._roots), ball(0))  # the coefficient of 1/x in the rate
        degree = max(self._degree(e) for e in sides)
        self._forms = self._count_forms(order_of_radicals(tower, summand), growth) if summand.is_algebraic else 0
        if self._forms:
            degree = max(degree, self._forms - 1 - sum(root.in_forms for root in self._roots))
        for root in self._roots:
            order = max(root.in_forms, *[e.den.get(root.pole, 0) for e in sides])
            root.in_solution = max(0, order - 1, _integer_in(root.exponent) or 0)
        cancelling, below = _integer_in(-growth), sum(root.in_solution for root in self._roots)
        above = max(-1, below + max(degree + 1, degree + 1 if cancelling is None else cancelling))
        self.bounds = Bounds(below, above, self._forms + len(summand.slopes))
        self._skipped = -1 if rate else below  # y may be changed by a constant, so P may lack this monomial
        self.size = above + 2 + self.bounds.constants - (not rate)

    def _degree(self, e: Element) -> int:
        return e.num.degree(self._var) - sum(p.poly.degree(self._var) * k for p, k in e.den.items())

    def _count_forms(self, n: int, growth: Ball) -> int:
        """The w are x**k over the product of (x - root)**in_forms. Each exponent is an integer over n."""
        g = self._summand.coefficient
        scaled = [_integer_in(e * n) for e in (*[root.exponent for root in self._roots], growth)]
        require(None not in scaled, "a residue is not known well enough")
        *exponents, at_infinity = [k or 0 for k in scaled]
        pairs = list(zip(self._roots, exponents, strict=True))
        if not any(k % n == 0 and k // n < g.den.get(root.pole, 0) for root, k in pairs) and (
            at_infinity % n or self._degree(g) + at_infinity // n < -1
        ):
            return 0
        for root, k in pairs:
            root.in_forms = k // n + 1
        return max(0, sum(root.in_forms for root in self._roots) + -at_infinity // n)

    def _value(self, e: Element, u: Ball) -> Ball:
        top, *others = [
            ball_polynomial(self._evaluator.coefficients(poly, self._var, {}))(u) if poly else ball(0)
            for poly in (e.num, *[p.poly for p in e.den])
        ]
        return top / prod(value**k for value, k in zip(others, e.den.values(), strict=True))

    def row(self, u: Ball) -> list[Ball]:
        """The values at u of all the columns, times Q."""
        summand, roots = self._summand, self._roots
        q = prod((u - root.value) ** root.in_solution for root in roots)
        rate = self._value(summand.rate, u) - sum(root.in_solution / (u - root.value) for root in roots)
        form = q / prod(((u - root.value) ** root.in_forms for root in roots), start=ball(1))
        return [
            *[u**k * (k / u + rate) for k in range(self.bounds.numerator_degree + 1) if k != self._skipped],
            *[u**k * form for k in range(self._forms)],
            *[self._value(e, u) * q for e in (*summand.slopes, summand.coefficient)],
        ]
