"""The terms of an integrand that must have an integral by themselves.

Let A be the field of the variable and its radicals, and f a polynomial over A in logarithms, exponentials and their
inverses. Take the terms with one product E of exponentials, and among those a product M of logarithms that divides no
other. If f has an elementary integral, the coefficient a of E*M satisfies, for some b in A and constants c:

    a*E = D(b*E)                          if E is not 1
    a = D(b) + the sum of c*D(t)          if E is 1 and M is not, where t are the logarithms
    a = D(b) + the sum of c*D(w)/w        if both are 1, where w are in A

For M, differentiate by the logarithms, which commutes with D. Each equation splits by products of radicals, provided
that their ratios are not rational.
"""

from dataclasses import dataclass
from math import gcd, lcm

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.recheck.expansion import Evaluator, Place
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Kind, Tower, exponents_of
from liouville_kernel.recheck.values import is_nonzero


@dataclass(frozen=True, slots=True)
class Summand:
    """coefficient*monomial, where the monomial is M*H, and H is E times a product of radicals."""

    monomial: Element
    coefficient: Element
    rate: Element  # D(H)/H
    radicals: dict[int, int]  # their exponents in H
    slopes: list[Element]  # the coefficients of H in the D(t) that may help
    is_algebraic: bool  # E and M are 1
    rivals: list[Element]  # the rates of the other products of radicals in its equation, times E


def summands_of(tower: Tower, f: Element) -> list[Summand]:
    ring, functions = tower.ring, tower.closure(f)
    exponentials, logarithms, radicals = (
        sum(1 << t.var for t in functions if t.kind is kind)
        for kind in (Kind.EXPONENTIAL, Kind.LOGARITHM, Kind.RADICAL)
    )
    above = exponentials | logarithms | radicals
    below = ring.product({p: k for p, k in f.den.items() if p.is_variable and p.mask & exponentials})
    f *= below
    fits = all(not (t.rate.mask | t.radicand.mask) & above for t in functions)
    fits &= all(not t.derivative.mask & above & ~radicals for t in tower.members(logarithms))
    require(fits and not any(p.mask & above for p in f.den), "the integrand is no polynomial in simple generators")

    def rate_of(monomial: Element) -> Element:
        return ring.sum([tower.generators[var].rate * k for var, k in exponents_of(monomial.num).items()])

    found = []
    for e, part in components(f, exponentials):
        polynomial, rate = components(part, logarithms), rate_of(e) - rate_of(below)
        for m, a in polynomial:
            if any(other != m and other.num.exact_quotient(m.num) is not None for other, _ in polynomial):
                continue
            helpers = tower.members(logarithms) if e == below and m != 1 else []
            slopes = [term for t in helpers for term in components(t.derivative, radicals)]
            terms = components(a, radicals)
            found += [
                Summand(
                    e * tower.power(below, -1) * m * z,
                    g,
                    rate + rate_of(z),
                    exponents_of(z.num),
                    [c for other, c in slopes if other == z],
                    e == below and m == 1,
                    [rate + rate_of(other) for other, _ in terms + slopes if other != z],
                )
                for z, g in terms
                if g
            ]
    return found


def order_of_radicals(tower: Tower, summand: Summand) -> int:
    """A power that makes their product rational."""
    return lcm(*[(n := tower.generators[var].degree) // gcd(n, k) for var, k in summand.radicals.items()])


def residue_at(evaluator: Evaluator, rate: Element, pole: Irreducible, root: Ball) -> Ball:
    return evaluator.residue(rate, Place(pole, 1, {pole.top: root}, {}))


def check_apart(tower: Tower, summand: Summand) -> None:
    """The logarithmic derivative of a rational function has integers for residues."""
    with precision(192):
        evaluator = Evaluator(tower)
        for rival in summand.rivals:
            gap = rival - summand.rate
            poles = [p for p in gap.den if p.top == tower.base.var]
            residues = (residue_at(evaluator, gap, p, root) for p in poles for root in evaluator.roots(p, {}))
            require(any(is_nonzero(r.sin_pi()) for r in residues), "the radicals are not shown to be independent")
