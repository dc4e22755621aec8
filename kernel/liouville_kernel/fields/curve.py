"""The curve z**n = radicand(x) that carries one summand g(x)*z of an algebraic integrand."""

from __future__ import annotations

from math import gcd, lcm

from liouville_kernel.algebra.polynomials import Powers
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import function_factors
from liouville_kernel.algebra.univariate import degree, poles_in
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator


class Curve:
    """z is an element of the field; the radicand is a constant times the product of p**branches[p], 0 < that < n."""

    def __init__(self, x: Generator, z: Element, n: int, radicand: Element, branches: Powers) -> None:
        self.x, self.z, self.n, self.radicand, self.branches = x, z, n, radicand, branches

    @property
    def growth(self) -> Rational:
        """z grows like x**growth."""
        return rational(sum(p.degree * e for p, e in self.branches.items()), self.n)

    @property
    def finite_branch_points(self) -> int:
        return sum(p.degree for p in self.branches)

    @property
    def is_rational(self) -> bool:
        """Genus 0: two branch points, counting that at infinity."""
        return self.finite_branch_points + (self.growth.q > 1) == 2

    @property
    def is_plain(self) -> bool:
        """Whether the branch polynomials are free of algebraic constants, and so are surely coprime and squarefree."""
        return not any(p.mask & self.z.ring.algebraic for p in self.branches)


def curve_of(field: Field, monomial: Element, x: Generator) -> Curve | None:
    """The curve of a product of radicals over the variable; None if they are nested. z is a multiple of the product."""
    ring = field.ring
    n, power = 1, monomial
    while radicals := field.members(power.mask & ring.algebraic & ring.functions):
        factors = power.factor()[1]
        if any(p.mask & ring.algebraic & ring.functions and not p.is_variable for p in factors):
            return None
        step = lcm(*[y.degree // gcd(y.degree, factors[ring.space.variables[y.var]]) for y in radicals])
        n, power = n * step, power**step
    branches = function_factors(power)
    outside = ring.product({p: -(e // n) for p, e in branches.items()})
    branches = {p: e % n for p, e in branches.items() if e % n}
    radicand = power * outside**n
    if gcd(n, *branches.values()) > 1 or poles_in(radicand, x.var):
        return None
    if degree(radicand, x.var) != sum(p.degree * e for p, e in branches.items()):
        return None
    return Curve(x, monomial * outside, n, radicand, branches)
