"""Integrals and their exponentials, as trees."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import algebraic_closure_of
from liouville_kernel.continuity import stage as continuity
from liouville_kernel.continuity.factors import STEPS
from liouville_kernel.equations.places import places_below
from liouville_kernel.expressions.tree import (
    ZERO,
    Add,
    Call,
    Expr,
    Sym,
    call,
    factors_of,
    product_of,
    sum_of,
    walk,
)
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.signs import likely_sign
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.indefinite.driver import integrate
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.verdict import Options, Statement, Verdict
from liouville_kernel.present.display import Display
from liouville_kernel.present.products import product, shorter, total
from liouville_kernel.risch.reduction.hermite import hermite_reduce
from liouville_protocol.errors import TooLargeError

_OF_FORMULAS: Final = (Premise.UNEQUAL, Premise.REAL, Premise.REAL_LOGARITHMS)


class Integrator:
    """Gathers what its integrals assume. Unless it `evaluates`, each stays an `Integral`."""

    def __init__(self, variable: str, options: Options, evaluates: bool) -> None:
        self.variable, self.options, self.evaluates = variable, Options(options.signs), evaluates
        self.assumptions: list[Statement] = []
        self.has_evaluated = False

    def integral(self, integrand: Expr) -> Expr:
        if self.variable not in integrand.free:
            return integrand * Sym(self.variable)
        if self.evaluates and not holds_integral(integrand):
            try:
                verdict = self._continuous_integral(integrand)
            except TooLargeError:
                return self.unevaluated(integrand)
            if verdict is not None and verdict.antiderivative is not None:
                self.assumptions += [each for each in verdict.assumptions if each.cause in _OF_FORMULAS]
                self.has_evaluated = True
                return verdict.antiderivative
        return self.unevaluated(integrand)

    def _continuous_integral(self, integrand: Expr) -> Verdict | None:
        """A jump would lose the response to a step. Only linear arguments with numeric slopes are sure to be joined."""
        x = self.variable
        steps = [node for node in walk(integrand) if type(node) is Call and node.name in STEPS and x in node.free]
        if not steps:
            return integrate(integrand, x, self.options)
        if any(node.name == "floor" or differentiate(node.args[0], x).free for node in steps):
            return None
        settled = continuity.integrate(integrand, x, self.options)
        return None if settled.warning else settled.verdict

    def unevaluated(self, integrand: Expr) -> Expr:
        weight, rest = split_constant(integrand, self.variable)
        return weight * Call("Integral", (rest, Sym(self.variable)))

    def exp(self, exponent: Expr) -> Expr:
        """With logarithms turned into powers."""
        powers, rest = [], []
        for weight, term in _weighted_terms(exponent, self.variable):
            if type(term) is Call and term.name == "log":
                powers.append(term.args[0] ** weight)
            else:
                rest.append(weight * term)
        return product_of([*powers, call("exp", sum_of(rest) if powers else shorter(exponent, sum_of(rest)))])


def holds_integral(tree: Expr) -> bool:
    return any(type(node) is Call and node.name == "Integral" for node in walk(tree))


def split_constant(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The factors without the variable, and those with it."""
    factors = factors_of(tree)
    return product_of([f for f in factors if variable not in f.free]), product_of(
        [f for f in factors if variable in f.free]
    )


def _weighted_terms(tree: Expr, variable: str) -> list[tuple[Expr, Expr]]:
    weight, rest = split_constant(tree, variable)
    if type(rest) is not Add:
        return [(weight, rest)]
    return [(weight * inner, term) for summand in rest.args for inner, term in _weighted_terms(summand, variable)]


class RationalIntegral:
    """f = rational' + the sum of residue*p'/p over `logarithms` + `rest`, whose residues differ at conjugate poles."""

    def __init__(self, field: Field, f: Element) -> None:
        ring, var = field.ring, field.x.var
        parts = hermite_reduce(field, f, field.x)
        polynomial = ring.fraction(parts.polynomial.num.integral(var), parts.polynomial.den)
        self.rational = ring.sum([polynomial, *parts.integrated])
        self.logarithms: list[tuple[Element, Element]] = []
        self.rest = f - field.derivative(self.rational)
        simple = self.rest
        for place in places_below(simple, var, algebraic_closure_of(ring, simple.mask)):
            residue = place.residue(simple)
            if residue and residue.is_constant:
                self.logarithms.append((place.poly, residue))
                self.rest = self.rest - place.slope / place.poly * residue


class Writer:
    """Writes functions that are given by rational derivatives or logarithmic derivatives.

    Where the equation's leading coefficient is positive at a typical point, so are the bases of powers: x*(1 - x)*y''
    speaks of the interval from 0 to 1.
    """

    def __init__(self, display: Display, integrator: Integrator, leading: Element) -> None:
        self.display, self.field, self.integrator = display, display.field, integrator
        self._bases = Display(self.field, {})  # without the user's spellings, which may be multiples
        self._orients = likely_sign(self.field, leading) > 0

    def write(self, e: Element) -> Expr:
        return self.display.write(e)

    def power(self, p: Irreducible, exponent: Expr) -> Expr:
        return self._bases.write(self.field.ring.irreducible(p)) ** exponent

    def orientation(self, base: Element) -> int:
        return likely_sign(self.field, base) if self._orients else 1

    def integral(self, f: Element) -> Expr:
        parts = RationalIntegral(self.field, f)
        terms = [self.write(parts.rational), self._rest(parts)]
        for base, residue in parts.logarithms:
            terms.append(self.write(residue) * call("log", self._bases.write(base * self.orientation(base))))
        return total(terms)

    def exponential(self, rate: Element, factor: Element | None = None) -> Expr:
        """A constant multiple of factor * exp(integral of rate), for a rational factor."""
        ring = self.field.ring
        parts = RationalIntegral(self.field, rate)
        exponents = {} if factor is None else {p: ring.number(k) for p, k in factor.factor()[1].items()}
        for base, residue in parts.logarithms:
            for p, k in base.factor()[1].items():
                exponents[p] = exponents.get(p, ring.zero) + residue * k
        factors = []
        for p, exponent in exponents.items():
            if p.mask & ring.functions and exponent:
                base = ring.irreducible(p)
                oriented = base if exponent.as_integer() is not None else base * self.orientation(base)
                factors.append(self._bases.write(oriented) ** self.write(exponent))
        factors += [call("exp", self.write(parts.rational)), self.integrator.exp(self._rest(parts))]
        return product(factors, False)

    def _rest(self, parts: RationalIntegral) -> Expr:
        return self.integrator.integral(self.write(parts.rest)) if parts.rest else ZERO
