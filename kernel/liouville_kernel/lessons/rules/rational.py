"""Rational functions: long division and partial fractions."""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from liouville_kernel.algebra.partial_fractions import expand_in
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    dense_coefficients,
    poles_in,
    without_poles,
)
from liouville_kernel.conditions.condition import Condition
from liouville_kernel.definite.values.trees import base_and_exponent, constant_factor
from liouville_kernel.expressions.tree import HALF, ONE, ZERO, Add, Expr, Sym, add, factors_of, mul, number, terms_of
from liouville_kernel.lessons.derivation import Rule, Step
from liouville_kernel.lessons.forms.atoms import Atoms, factored
from liouville_kernel.lessons.forms.products import coefficients_of, degree_of, is_rational, multiplied_out, partition
from liouville_kernel.lessons.forms.signs import Domain
from liouville_kernel.lessons.problem import Problem
from liouville_kernel.syntax.textbook import equal, in_order

Factors = list[tuple[Expr, int]]
_UNKNOWNS = "ABCDEFGHJKLM"


class PartialFraction(NamedTuple):
    tree: Expr
    denominator: Expr
    coefficients: list[Expr]  # of the numerator, lowest first, with those that are zero


class Fraction:
    """A rational function in lowest terms."""

    def __init__(self, f: Expr, variable: str) -> None:
        self.atoms = atoms = Atoms([f], variable)
        whole = atoms.element(f)
        poles = poles_in(whole, atoms.x).items()
        self.poles = dict(sorted(poles, key=lambda pole: (pole[0].poly.degree(atoms.x), len(pole[0].poly))))
        self.top, self.bottom = without_poles(whole, self.poles), atoms.ring.product(self.poles)
        self.degree = degree(self.bottom, atoms.x)
        self.is_proper = degree(self.top, atoms.x) < self.degree
        self.factors: Factors = [(atoms.in_powers(atoms.ring.irreducible(p)), k) for p, k in self.poles.items()]

    def divided(self) -> tuple[Expr, Expr]:
        """The quotient, and the remainder over the denominator."""
        quotient, remainder = Modulus(self.bottom, self.atoms.x).divide(self.top)
        return self.atoms.in_powers(quotient), self.atoms.factored(remainder / self.bottom)


def fraction_of(problem: Problem) -> Fraction:
    return Fraction(problem.f, problem.variable)


def rational_function(problem: Problem) -> Iterator[Step]:
    if not problem.is_rational:
        return
    fraction = problem.shared(fraction_of)
    atoms = fraction.atoms
    if not fraction.poles:
        words = "Cancel" if _has_denominator(problem.f, problem.variable) else "Multiply out"
        yield problem.step(Rule.REWRITE, words, rest=atoms.in_powers(fraction.top))
    elif [base for base, _ in fraction.factors] == [problem.x]:
        terms = atoms.in_powers(fraction.top / fraction.bottom)
        yield problem.step(Rule.REWRITE, "Divide each term by the denominator", rest=terms)
    elif not fraction.is_proper:
        quotient, rest = fraction.divided()
        result = equal(problem.f, in_order(quotient, rest))
        yield problem.step(Rule.DIVISION, "By long division, {}", result, rest=quotient + rest)
    else:
        conditions: list[Condition] = []
        factors = _real_factors(fraction, problem.domain, conditions)
        if factors is None:
            return
        fractions = _decomposed(fraction, factors)
        whole = add(*[each.tree for each in fractions])
        if len(terms_of(whole)) > 1:
            product = atoms.factored(fraction.top) / mul(*[base**k for base, k in factors])
            words, formulas = _with_unknowns(problem, product, fractions)
            yield problem.step(Rule.PARTIAL_FRACTIONS, words, *formulas, rest=whole, conditions=conditions)
        elif constant_factor(whole, problem.variable)[1] != problem.f:
            yield problem.step(Rule.REWRITE, "Factor and cancel", rest=whole)


def product_of_polynomials(problem: Problem) -> Iterator[Step]:
    """With no power of a sum among them, multiplying out is plainer than any substitution."""
    powers = map(base_and_exponent, factors_of(problem.f))
    if degree_of(problem.f, problem.variable) and all(type(base) is not Add or k == ONE for base, k in powers):
        yield from rational_function(problem)


def rational_factor(problem: Problem) -> Iterator[Step]:
    """Partial fractions of the rational factor of another integrand."""
    own, rest = partition(problem.f, lambda factor: is_rational(factor, problem.variable))
    if rest == ONE or not _has_denominator(own, problem.variable):
        return
    fraction = Fraction(own, problem.variable)
    quotient = ZERO if fraction.is_proper else fraction.divided()[0]
    terms = [*terms_of(quotient), *[each.tree for each in _decomposed(fraction, fraction.factors)]]
    if len(terms_of(add(*terms))) > 1:
        words = "Split the rational factor into partial fractions, {}"
        yield problem.step(
            Rule.PARTIAL_FRACTIONS, words, equal(own, add(*terms)), rest=add(*[t * rest for t in terms]), guesses=1
        )


def _has_denominator(f: Expr, variable: str) -> bool:
    exponents = [base_and_exponent(each)[1] for t in terms_of(f) for each in factors_of(t) if variable in each.free]
    return any(getattr(exponent, "top", 0) < 0 for exponent in exponents)


def _with_unknowns(problem: Problem, whole: Expr, fractions: list[PartialFraction]) -> tuple[str, list[Expr]]:
    """The form with unknown coefficients, and their values."""
    letters = [Sym(name) for name in _UNKNOWNS if name not in problem.domain.sample]
    if sum(len(each.coefficients) for each in fractions) > len(letters):
        return "Split {} into partial fractions", [whole]
    terms: list[Expr] = []
    values: list[Expr] = []
    for each in fractions:
        own, letters = letters[: len(each.coefficients)], letters[len(each.coefficients) :]
        terms.append(add(*[a * problem.x**k for k, a in enumerate(own[::-1])][::-1]) / each.denominator)
        values += map(equal, own, each.coefficients[::-1])
    words = "Write {} in partial fractions; clearing denominators and comparing coefficients gives "
    return words + ", ".join(["{}"] * len(values)), [equal(whole, in_order(*terms)), *values]


def _decomposed(fraction: Fraction, factors: Factors) -> list[PartialFraction]:
    """The partial fractions over these factors, whose product is the denominator."""
    atoms, top, variable = fraction.atoms, fraction.top, fraction.atoms.variable
    if factors == fraction.factors:
        polys = [atoms.ring.irreducible(p) for p in fraction.poles]
    else:
        numerator = atoms.factored(top)
        atoms = Atoms([numerator, *[base for base, _ in factors]], variable, exact=True)
        top, polys = atoms.element(numerator), [atoms.element(base) for base, _ in factors]
    terms = []
    for index, (base, order) in enumerate(factors):
        modulus = Modulus(polys[index] ** order, atoms.x)
        others = [modulus.reduce(p**k) for p, (other, k) in zip(polys, factors, strict=True) if other is not base]
        share = modulus.reduce(top * modulus.invert(prod(others, start=atoms.ring.one)))
        digits = expand_in(share, Modulus(polys[index], atoms.x))
        for k in range(1, order + 1):
            digit = digits.get(order - k, atoms.ring.zero)
            shares = coefficients(digit, atoms.x)
            own = [atoms.factored(shares.get(n, atoms.ring.zero)) for n in range(degree(polys[index], atoms.x))]
            terms.append(PartialFraction(atoms.factored(digit) / base**k, base**k, own))
    return terms


def _real_factors(fraction: Fraction, domain: Domain, conditions: list[Condition]) -> Factors | None:
    """Of degree one and two; None if a course has no way to find them."""
    found: Factors = []
    for p, (base, k) in zip(fraction.poles, fraction.factors, strict=True):
        poly = fraction.atoms.ring.irreducible(p)
        if degree(poly, fraction.atoms.x) <= 2:
            found.append((base, k))
            continue
        shares = dense_coefficients(poly, fraction.atoms.x)
        split = _split([c / shares[-1] for c in shares], fraction.atoms, domain, conditions)
        if split is None:
            return None
        lead = fraction.atoms.factored(shares[-1])
        found += [(multiplied_out(each, domain.variable), k) for each in (lead * split[0], split[1])]
    return found


def _split(monic: list[Element], atoms: Atoms, domain: Domain, conditions: list[Condition]) -> tuple[Expr, Expr] | None:
    """A sum of cubes, or a quartic as a difference of squares."""
    x, variable = Sym(domain.variable), domain.variable

    def root(c: Expr, order: int) -> Expr:
        return domain.root(factored(c, variable), number(1, order), [])

    if len(monic) == 4 and not monic[1] and not monic[2]:
        c = atoms.factored(monic[0])
        sign = domain.sign(c, conditions)
        r = sign * root(sign * c, 3)
        return x + r, x**2 - r * x + r**2
    if len(monic) != 5:
        return None
    h = monic[3] / 4  # y = x + h has y**4 + p*y**2 + q*y + r
    p = atoms.factored(monic[2] - h * h * 6)
    q = atoms.factored(monic[1] - monic[2] * h * 2 + h**3 * 8)
    r = atoms.factored(monic[0] - monic[1] * h + monic[2] * h * h - h**4 * 3)
    y = x + atoms.factored(h)
    if q == ZERO:
        discriminant = factored(p * p - 4 * r, variable)
        if domain.sign(discriminant, conditions) > 0:
            d = root(discriminant, 2)
            return y**2 + factored(HALF * (p - d), variable), y**2 + factored(HALF * (p + d), variable)
        t = domain.root(r, HALF, conditions)
        s = root(2 * t - p, 2)
        return y**2 + s * y + t, y**2 - s * y + t
    resolvent = x**3 + 2 * p * x**2 + (p * p - 4 * r) * x - q * q  # Descartes's, in the square of s
    for factor in factors_of(factored(resolvent, variable, fully=True)):
        line = coefficients_of(factor, variable, 1) if type(factor) is Add else None
        if line and domain.known_sign(z := factored(-line[0] / line[1], variable)) > 0:
            s = root(z, 2)
            return y**2 + s * y + HALF * (p + z - q / s), y**2 - s * y + HALF * (p + z + q / s)
    return None
