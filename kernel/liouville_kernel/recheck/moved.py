"""That a term g*z has no integral, where z is a product of radicals over a logarithm or an exponential t.

Nothing else stands above t, so d = d/dt, or t*d/dt for an exponential, commutes with D. It turns v plus logarithms into
an element of the field. The radicands have distinct simple roots in t, so the products z are independent, and an
elementary integrand has d(g*z) = D(b*z) for some b that is rational in t.

D raises the order of each finite pole by 1, and d by at most 1. At infinity, and at the zero of an exponential, a pole
of b*z is no higher than that of g*z either. So if g = G/Q, then b = N/Q for a polynomial N of no higher degree than G
or Q. The equation for N fixes its value at a root of a radicand. Each such step (Rothstein's) lowers the degree by 1,
until none is left. The steps are taken on Taylor series in the variable, since the exact coefficients would swell.
"""

from math import prod
from typing import Final

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, formal_derivative
from liouville_kernel.recheck.degree import laurent_terms
from liouville_kernel.recheck.expansion import Evaluator
from liouville_kernel.recheck.refusal import require
from liouville_kernel.recheck.series import Series
from liouville_kernel.recheck.tower import Generator, Kind, Tower, exponents_of
from liouville_kernel.recheck.values import is_nonzero, require_distinct, simple_roots

MAX_DEGREE: Final = 24


def terms_over(tower: Tower, f: Element, t: Generator) -> list[tuple[Element, Element]]:
    """The pairs z, g for which z is not 1."""
    functions = tower.closure(f)
    require(t.kind is not Kind.RADICAL and any(other is t for other in functions), "there is no such generator")
    radicals = [other for other in functions if other.radicand.has(t.var)]
    above = sum(z.element.mask for z in radicals)
    for other in functions:
        held = other.radicand.mask & ~t.element.mask if other.degree else (other.rate or other.derivative).mask
        require(not held & (above | t.element.mask), "more than one level of radicals stands above the generator")
    evaluator = Evaluator(tower)
    values = {other.var: evaluator.point.value(other.symbol) for other in (tower.base, *functions)}
    polynomials = [evaluator.coefficients(z.radicand.num, t.var, values) for z in radicals]
    require_distinct([root for coefficients in polynomials for root in simple_roots(coefficients)])
    return [(z, g) for z, g in components(f, above) if g and z != 1]


def check_moved(tower: Tower, t: Generator, z: Element, g: Element) -> None:
    """For one of the `terms_over` t."""
    bound = max(g.num.degree(t.var), g.denominator().num.degree(t.var))
    require(bound <= MAX_DEGREE, f"a degree in the generator is above {MAX_DEGREE}")
    radicand = tower.generators[max(exponents_of(z.num))].radicand
    scale, rate, right = _equation(tower, t, z, g)
    length = bound + 3  # each step differentiates once
    with precision(256 + 16 * length):
        evaluator, zero = Evaluator(tower), Series.monomial(0, 0, length)
        terms = [laurent_terms(tower, e, t) for e in (scale, scale * t.derivative, rate, right)]
        width = 1 + max(k for each in terms for k in each)
        scales, moving, rates, rights = (
            [evaluator.taylor(each[k], length) if k in each else zero for k in range(width)] for each in terms
        )
        root = _root(evaluator, radicand, t, length)
        shifts = _divided([a - b * root.derivative() for a, b in zip(moving, scales, strict=True)], root)
        for _ in range(bound + 1):  # N = known + (t - root)*N1, and the equation is divided by t - root
            known = _value(rights, root) * _value(rates, root).power(-1)
            slope = known.derivative()
            rights = _divided([c - a * slope - b * known for a, b, c in zip(scales, rates, rights, strict=True)], root)
            rates = [a + b for a, b in zip(rates, shifts, strict=True)]
        require(any(is_nonzero(c[0]) for c in rights), "the equation is not shown to have no solution")


def _equation(tower: Tower, t: Generator, z: Element, g: Element) -> tuple[Element, Element, Element]:
    """Polynomials in t with scale*D(N) + rate*N = right. Each radicand of z divides the scale."""
    ring = tower.ring
    radicals = [(tower.generators[var], k) for var, k in exponents_of(z.num).items()]
    poles = {p: k for p, k in g.den.items() if p.mask >> t.var & 1}
    powers = [(radical.radicand, ring.number(k) / radical.degree) for radical, k in radicals]  # of z/Q
    scale = prod((base for base, _ in powers), start=ring.one)
    for p, k in poles.items():
        rest = ring.irreducible(p)
        powers.append((rest, ring.number(-k)))
        for radical, _ in radicals:  # a denominator holds a radicand with its conjugates
            quotient = rest * tower.power(radical.radicand, -1)
            rest = rest if any(q.mask >> t.var & 1 for q in quotient.den) else quotient
        scale *= rest

    def moved(e: Element) -> Element:
        return formal_derivative(e, t.var) * (t.element if t.kind is Kind.EXPONENTIAL else 1)

    top, shares = g * ring.product(poles), [(base, scale * tower.power(base, -1) * k) for base, k in powers]
    rate = ring.sum([tower.derivative(base) * share for base, share in shares])
    right = ring.sum([moved(base) * share for base, share in shares]) * top + scale * moved(top)
    require(not any(p.mask >> t.var & 1 for e in (rate, right) for p in e.den), "a denominator is not cleared")
    return scale, rate, right


def _root(evaluator: Evaluator, radicand: Element, t: Generator, length: int) -> Series:
    """One of them, by Newton's method: each step doubles the number of exact terms."""
    terms, zero = laurent_terms(evaluator.tower, radicand, t), Series.monomial(0, 0, length)
    coefficients = [evaluator.taylor(terms[k], length) if k in terms else zero for k in range(max(terms) + 1)]
    root = Series.monomial(simple_roots([c[0] for c in coefficients])[0], 0, length)
    for _ in range(length.bit_length()):
        root -= _value(coefficients, root) * _value(_divided(coefficients, root), root).power(-1)
    return root


def _value(coefficients: list[Series], root: Series) -> Series:
    return coefficients[0] + _divided(coefficients, root)[0] * root


def _divided(coefficients: list[Series], root: Series) -> list[Series]:
    """The quotient by t - root, in a list of the same length. The lowest coefficient is first."""
    found = [root.times(0)]
    for c in reversed(coefficients[1:]):
        found.append(c + found[-1] * root)
    return found[::-1]
