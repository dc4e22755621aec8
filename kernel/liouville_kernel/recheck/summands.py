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

from collections import Counter
from dataclasses import dataclass
from math import gcd, lcm

from liouville_kernel.algebra.balls import Ball, precision
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components
from liouville_kernel.recheck.expansion import Evaluator, Place
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.tower import Generator, Kind, Tower, exponents_of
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


@dataclass(frozen=True, slots=True)
class Leading:
    """a*E*M, where the radicals of a may be nested."""

    monomial: Element  # E*M
    coefficient: Element
    exponentials: dict[int, int]  # their exponents in E


def leading_terms(tower: Tower, f: Element) -> list[Leading]:
    functions = tower.closure(f)
    exponentials, logarithms = _mask(functions, Kind.EXPONENTIAL), _mask(functions, Kind.LOGARITHM)
    above = exponentials | logarithms
    below = tower.ring.product({p: k for p, k in f.den.items() if p.is_variable and p.mask & exponentials})
    f *= below
    fits = not any(((t.rate or t.derivative).mask | t.radicand.mask) & above for t in functions)
    require(fits and not any(p.mask & above for p in f.den), "the integrand is no polynomial in simple generators")
    found = []
    for e, part in components(f, exponentials):
        terms, powers = components(part, logarithms), Counter(exponents_of(e.num))
        powers.subtract(exponents_of(below.num))
        found += [
            Leading(e * tower.power(below, -1) * m, a, {var: k for var, k in powers.items() if k})
            for m, a in terms
            if a and all(other == m or other.num.exact_quotient(m.num) is None for other, _ in terms)
        ]
    return found


def summands_of(tower: Tower, f: Element) -> list[Summand]:
    """Of the leading terms, where radicands and the rates of exponentials are rational."""
    functions, leading = tower.closure(f), leading_terms(tower, f)
    radicals = _mask(functions, Kind.RADICAL)
    require(
        not any((t.rate.mask | t.radicand.mask) & radicals for t in functions),
        "a radical stands within another generator",
    )

    def rate_of(exponents: dict[int, int]) -> Element:
        return tower.ring.sum([tower.generators[var].rate * k for var, k in exponents.items()])

    found = []
    for term in leading:
        is_algebraic, rate = term.monomial == 1, rate_of(term.exponentials)
        helpers = [] if is_algebraic or term.exponentials else tower.members(_mask(functions, Kind.LOGARITHM))
        slopes = [part for t in helpers for part in components(t.derivative, radicals)]
        parts = components(term.coefficient, radicals)
        found += [
            Summand(
                term.monomial * z,
                g,
                rate + rate_of(exponents_of(z.num)),
                exponents_of(z.num),
                [c for other, c in slopes if other == z],
                is_algebraic,
                [rate + rate_of(exponents_of(other.num)) for other, _ in parts + slopes if other != z],
            )
            for z, g in parts
            if g
        ]
    return found


def _mask(functions: list[Generator], kind: Kind) -> int:
    return sum(t.element.mask for t in functions if t.kind is kind)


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
