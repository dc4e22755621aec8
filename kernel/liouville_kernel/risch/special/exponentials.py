"""Ei and the incomplete gamma function, erf among its cases, for sums of g * (a product of exponentials and radicals).

The product has the logarithmic derivative D(h) + a sum of dlogs. Each v = h - c, for a value c of h at a pole or a
critical point, proposes functions of v; one parametric Risch equation then finds their coefficients (after Cherry).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from math import gcd
from typing import NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    leading_coefficient,
    poles_in,
    without_poles,
)
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.integrals.simple_poles import live_factor, poles_at, roots_of
from liouville_kernel.integrals.special import Combination, Function, Gamma, SpecialIntegral, bound_root
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.risch.equation.tangents import exponential_twin
from liouville_kernel.risch.reduction.hermite import is_special
from liouville_kernel.substitutions.on_fields.chart import Chart, Phase, unit_of

_MOST_PRODUCTS = 130
_MOST_CANDIDATES = 40
_MOST_POLES = 300  # of R(x)*exp(x), which always succeeds
_LONGEST_REDUCTION = 4  # steps in the order of a gamma function that are still written out


class Factor(NamedTuple):
    """A hyperexponential generator, and its value in the chart."""

    generator: Generator
    value: Element
    phase: Phase | None


Powers = list[tuple[Factor, int]]


class Candidate(NamedTuple):
    """multiplier * D(v)/v, times the product, is the derivative of a gamma function of this order."""

    v: Element
    order: Element
    multiplier: Element


def by_exponential_integrals(chart: Chart) -> SpecialIntegral | None:
    """The remainder of the result holds the summands without an exponential that are not elementary."""
    field, f = chart.field, chart.f
    factors = []
    for g in _outer_generators(chart):
        if g.kind is Kind.TANGENT:
            twin = exponential_twin(field, g)
            f = twin.forward(f)
            factors.append(Factor(twin.generator, twin.back(twin.generator.element), chart.phase_of(g)))
        else:
            factors.append(Factor(g, g.element, chart.phase_of(g)))
    summands: list[tuple[Powers, Element]] = [([], f)]
    for factor in factors:
        summands = [
            ([*powers, (factor, k)] if k else powers, c)
            for powers, e in summands
            for k, c in coefficients(e, factor.generator.var).items()
        ]
    if not factors or len(summands) > _MOST_PRODUCTS:
        return None
    result, rest, found = SpecialIntegral(field), [], False
    for powers, c in summands:
        product = _Product(chart, powers)
        if product.h.is_constant:
            rest.append(c * product.value)
        elif not (found := product.integrate(c, result)):
            return None
    if not found:
        return None
    result.include(chart.pull_integral(integrate_element(field, field.ring.sum(rest), chart.variable)))
    return result


def _outer_generators(chart: Chart) -> list[Generator]:
    """Those in which the integrand is a Laurent polynomial, and that no derivative needs; none if no exponential is."""
    field, inner = chart.field, 0
    for g in chart.upper:
        inner |= (g.rate or g.derivative).mask
    for p in chart.f.den:
        if not (p.top in field.generators and is_special(p, field.generators[p.top])):
            inner |= p.mask
    inner = field.closure(inner)
    outer = [g for g in chart.upper if g.rate and not inner >> g.var & 1]
    return outer if any(not g.is_algebraic for g in outer) and not inner & field.ring.algebraic else []


class _Product:
    """A product of powers of the outer generators: exp(h) times the product of p**shares[p], up to a constant."""

    def __init__(self, chart: Chart, powers: Powers) -> None:
        field, ring = chart.field, chart.field.ring
        self.chart, self.field, self.ring, self.powers = chart, field, ring, powers
        self.rate = ring.sum([factor.generator.rate * k for factor, k in powers if factor.generator.rate])
        self.value = self._product(powers)
        notes, field.notes = field.notes, None
        logarithm = integrate_element(field, self.rate, chart.variable)
        field.notes = notes
        self.h = ring.zero if logarithm.failure else logarithm.in_field
        self.shares: dict[Irreducible, Element] = {}
        for term in logarithm.terms:
            if not isinstance(term, Logarithm) or term.function != "log":
                self.h = ring.zero
                return
            for p, k in _function_factors(term.argument).items():
                self.shares[p] = self.shares.get(p, ring.zero) + term.coefficient * k
        self.slope = field.derivative(self.h)

    def _product(self, powers: Powers) -> Element:
        return reduce(lambda a, b: a * b, [factor.value**k for factor, k in powers], self.ring.one)

    def integrate(self, g: Element, result: SpecialIntegral) -> bool:
        """Add the integral of g times the product, if it is found."""
        field, ring, chart = self.field, self.ring, self.chart
        level = field.tower(g.mask | self.rate.mask | self.h.mask | 1 << chart.variable.var)
        primes = dict.fromkeys(p for e in (g, *[t.derivative for t in level.generators]) for p in e.den)
        primes.update(dict.fromkeys(self.shares))
        for t in level.generators:
            primes.update(dict.fromkeys(p for p in _function_factors(t.derivative) if is_special(p, t)))
        poles = [p for p in primes if p.mask & ring.functions]
        arguments = self._arguments(poles)
        if self._term_by_term(g, arguments, result):
            return True
        candidates = [candidate for v, w, n in arguments for candidate in self._candidates(v, w, n)]
        forms = [candidate.multiplier * self.slope / candidate.v for candidate in candidates]
        u, algebraic = chart.variable, []
        if self.slope.is_constant and not self.shares:
            algebraic = [(p, j) for p in poles if p.mask & ring.functions == 1 << u.var for j in range(p.degree)]
            algebraic = [(p, j) for p, j in algebraic if p.degree > 1]
        forms += [u.element**j * ring.product({p: -1}) for p, j in algebraic]
        if len(forms) > (_MOST_POLES if self.slope.is_constant and level.below is None else _MOST_CANDIDATES):
            return False
        solutions = Solver(field).solve(level, self.rate, [*forms, g])
        solution = next(((y, shares) for y, shares in solutions if len(forms) in shares), None)
        if solution is None:
            return False
        y, shares = solution
        scale = shares[len(forms)].inverse()
        weights = [-shares.get(index, ring.zero) * scale for index in range(len(forms))]
        y, left = y * scale, ring.sum([c * form for c, form in zip(weights, forms, strict=True)])
        if y:
            field.note(
                "special",
                "y' + ({})*y = {} is solved by y = {}, up to the part {} that special functions take",
                self.rate,
                g,
                y,
                left,
            )
        result.parts.append(chart.back(y * self.value))
        for candidate, weight in zip(candidates, weights, strict=False):
            self._add(result, candidate, weight)
        numerators: dict[Irreducible, Element] = {}
        for (p, j), weight in zip(algebraic, weights[len(candidates) :], strict=True):
            numerators[p] = numerators.get(p, ring.zero) + weight * u.element**j
        for p, a in numerators.items():
            self._add_over_roots(result, a, p)
        return True

    def _arguments(self, poles: list[Irreducible]) -> list[tuple[Element, Element, int]]:
        """Each v = h - c, as a constant times w**n with the greatest n."""
        h, var = self.h, self.field.members(self.h.mask)[0].var
        values = []
        for p in poles:
            if not any(q is p or (q.mask >> p.top & 1 and q.top != p.top) for q in h.den):
                values.append(Modulus.of(self.ring, p).image(h))
        bottom = self.ring.product(poles_in(h, var))
        if degree(h, var) <= degree(bottom, var):
            top = coefficients(without_poles(h, poles_in(h, var)), var).get(degree(bottom, var), self.ring.zero)
            values.append(top / leading_coefficient(bottom, var))
        found = [] if bottom != 1 else list(self._as_power(var))
        if bottom != 1:
            critical = [p for p, k in _function_factors(self.slope).items() if k > 0 and p.top == var]
            values += [Modulus.of(self.ring, p).image(h) for p in critical if p.degree <= 2 and p not in h.den]
        for c in values:
            if c.is_constant and all(h - c != v for v, _, _ in found):
                powers = _function_factors(h - c)
                n = gcd(*powers.values())
                found.append((h - c, self.ring.product({p: k // n for p, k in powers.items()}), n))
        return found

    def _as_power(self, var: int) -> Iterator[tuple[Element, Element, int]]:
        """Completing the square, or a higher power."""
        terms, n = coefficients(self.h, var), degree(self.h, var)
        w = self.ring.variable(var) + terms.get(n - 1, self.ring.zero) / (terms[n] * n)
        if n > 1 and terms[n].is_constant and (self.h - (v := terms[n] * w**n)).is_constant:
            yield v, w, n

    def _candidates(self, v: Element, w: Element, n: int) -> Iterator[Candidate]:
        """Orders that differ by an integer are related by integration by parts, so one of each class is enough."""
        ring, one = self.ring, self.ring.one
        share, multiplier = ring.zero, one
        if self.shares:
            powers = _function_factors(w)
            first = min(powers, key=lambda p: abs(powers[p]))
            share = self.shares.get(first, ring.zero) / powers[first]
            gaps = {p: (share * powers.get(p, 0) - self.shares.get(p, 0)).as_integer() for p in powers | self.shares}
            if None in gaps.values():
                return
            multiplier = ring.product({p: gap for p, gap in gaps.items() if gap})
        start = -int(share.value.floor()) if share.is_number else 1
        for j in range(start, start + n):
            yield Candidate(v, (share + j) / n, multiplier * w**j)

    def _term_by_term(self, g: Element, arguments: list[tuple[Element, Element, int]], result: SpecialIntegral) -> bool:
        """x**m*exp(a*x**n) is one gamma function, where a reduction to a standard order would only lengthen it."""
        for v, w, n in arguments:
            first = next(self._candidates(v, w, n), None)
            if first is None:
                continue
            ratio = g * v / (self.slope * first.multiplier)
            growth = self.field.log_derivative(ratio) / self.field.log_derivative(w)
            if (j := growth.as_integer()) is None:
                continue
            order = first.order + self.ring.number(j) / n
            if order.is_number and (order.value * 2).q == 1:
                phases = any(factor.phase and factor.phase.sign for factor, _ in self.powers)
                if phases or abs(order.value) < _LONGEST_REDUCTION or (order.value.q == 1 and order.value > 0):
                    continue
            self._add(result, Candidate(v, order, first.multiplier * w**j), ratio / w**j)
            return True
        return False

    def _shape(self, candidate: Candidate) -> Gamma:
        back, ring, (v, order, multiplier) = self.chart.back, self.ring, candidate
        phases = [(factor.phase, k) for factor, k in self.powers if factor.phase]
        signs = {phase.sign for phase, _ in phases} or {1 if self.slope.mask & self.field.i_mask else 0}
        sign = signs.pop() if len(signs) == 1 else 0
        if sign and (self.slope / unit_of(self.field, sign)).mask & self.field.i_mask:
            sign = 0
        root = None
        if order * 2 == 1:
            radicals = [(factor, k) for factor, k in self.powers if factor.generator.is_algebraic]
            own = [(factor, k) for factor, k in radicals if not (factor.generator.rate or ring.one).is_constant]
            root = self._product(own) * multiplier
            root = back(root) if (root * root / v).is_constant else None
        factor = self._product([(factor, k) for factor, k in self.powers if not factor.phase]) * multiplier
        return Gamma(order, back(v), back(factor), ring.sum([phase.exponent * k for phase, k in phases]), sign, root)

    def _add(self, result: SpecialIntegral, candidate: Candidate, weight: Element) -> None:
        if weight:
            form = self.chart.pull(self.value * candidate.multiplier * self.slope / candidate.v)
            self._record(result, self._shape(candidate), form, weight)

    def _record(self, result: SpecialIntegral, shape: Gamma, form: Element, weight: Element) -> None:
        if shape.roots:
            self.field.note("special", "the integral of {} is a sum of Ei over its poles", form)
        elif shape.order:
            text = "the integral of {} is a multiple of the incomplete gamma function of order {} at {}"
            text += ", which gives erf or its kin" if shape.order * 2 == 1 else ""
            self.field.note("special", text, form, shape.order, -shape.v)
        else:
            self.field.note("special", "the integral of {} is a multiple of Ei({})", form, shape.v)
        result.special.put((Function(shape, Combination.of(form)),), weight)

    def _add_over_roots(self, result: SpecialIntegral, a: Element, p: Irreducible) -> None:
        """a/p, where h is linear in the variable."""
        ring, u = self.ring, self.chart.variable.element
        if not a:
            return
        if degree(live_factor(a, p), p.top) <= 2:
            for point, residue in poles_at(self.field, a, p):
                assert point is not None
                self._add(result, Candidate((u - point) * self.slope, ring.zero, ring.one), residue)
        else:
            shape = self._shape(Candidate((u - bound_root(self.field)) * self.slope, ring.zero, ring.one))
            form = self.chart.pull(self.value * a * ring.product({p: -1}))
            self._record(result, shape._replace(roots=roots_of(self.field, a, p)), form, ring.one)


def _function_factors(e: Element) -> dict[Irreducible, int]:
    return {p: k for p, k in e.factor()[1].items() if p.mask & e.ring.functions}
