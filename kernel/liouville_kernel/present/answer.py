"""A whole antiderivative as a formula, and the conditions under which it has a value."""

from typing import Final

from liouville_kernel.algebra.dense import is_hard_to_factor
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import Modulus, coefficients, poles_in
from liouville_kernel.expressions.tree import Expr, add, is_negative, terms_of
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.signs import factor_sign, is_numeric, known_sign
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.terms import RootSum
from liouville_kernel.present.display import Display
from liouville_kernel.present.logarithms import LogarithmWriter
from liouville_kernel.present.products import shorter, total

_WORTH_A_SEARCH: Final = 17


def write_integral(display: Display, integral: Integral, f: Element, point: Point | None, absolute: bool) -> Expr:
    """`point` is one where the integrand f is real; with `absolute`, logarithms are of absolute values."""
    field = display.field
    display.poles.clear()
    writer = LogarithmWriter(display, integral.in_field, point, absolute)
    logarithms = writer.write(integral.terms)
    rest = writer.in_field
    if rest.mask & field.i_mask:
        parts = coefficients(rest, field.i_mask.bit_length() - 1)
        if parts[1].is_constant:
            rest = parts.get(0, field.ring.zero)
    for generator in field.members(rest.mask & ~field.ring.functions):
        if generator.branch and generator.var not in display.names and not poles_in(rest, generator.var):
            parts = coefficients(rest, generator.var)
            parts = {k: c - _value_at_switch(generator, c) if k else c for k, c in parts.items() if not c.is_constant}
            rest = field.ring.sum([c * generator.element**k for k, c in parts.items()])
    best = display.write(rest, loose=True)
    if best.size > _WORTH_A_SEARCH and not integral.terms and (constant := _completing_constant(display, rest, f)):
        best = shorter(best, display.write(rest - constant))
    return total([best, logarithms])


def _value_at_switch(branch: Generator, c: Element) -> Element:
    """The constant to take off the coefficient c of a branch constant, so that it vanishes where that switches."""
    ring = c.ring
    factors = [p for p in branch.base.factor()[1] if p.mask & ring.functions] if branch.base else []
    if len(factors) != 1 or factors[0].degree != 1 or factors[0] in c.den or factors[0].mask & ring.algebraic:
        return ring.zero
    (p,) = factors
    return Modulus.of(ring, p).image(c) if (c.mask | p.mask) & ring.functions == 1 << p.top else ring.zero


def _completing_constant(display: Display, antiderivative: Element, f: Element) -> Element | None:
    """Where f has a factor p**k and the antiderivative is constant on p = 0, less that constant it has p**(k + 1)."""
    ring = f.ring
    if is_hard_to_factor(f.num) or f.mask & ring.algebraic & ring.functions:
        return None
    factors = [
        (p, k)
        for p, k in f.factor()[1].items()
        if p.mask & ring.functions and not p.mask & ring.algebraic and len(p.poly) < 12
        if k > (0 if len(p.poly) > 2 else 1 if len(p.poly) == 2 else 5)
        if k > 1 or display.field.generators[p.top].kind is not Kind.TANGENT
    ]
    for p, _ in sorted(factors, key=lambda factor: -factor[1] * len(factor[0].poly))[:2]:
        modulus = Modulus.of(ring, p)
        top, bottom = modulus.reduce(antiderivative.numerator()), modulus.reduce(antiderivative.denominator())
        if top and (relations := constant_relations([bottom, top])) and 0 in relations[0] and 1 in relations[0]:
            return -relations[0][0]
    return None


def constant_poles(integral: Integral) -> dict[Irreducible, None]:
    """The constant factors of every denominator."""
    elements = [integral.in_field]
    for term in integral.terms:
        elements += (
            [e for row in term.rows for e in row] if isinstance(term, RootSum) else [term.coefficient, term.argument]
        )
    functions = integral.field.ring.functions
    return {p: None for e in elements for p in e.den if not p.mask & functions}


def exclusions(display: Display, poles: dict[Irreducible, None], f: Element) -> list[tuple[Expr, Expr]]:
    """Pairs of constants that must differ for an answer with these poles to have a value, beyond what f needs."""
    field, found = display.field, []
    for p in poles:
        if p.mask & field.ring.functions or p in f.den or is_numeric(field, p.mask):
            continue
        members = field.members(p.mask)
        if factor_sign(field, p) and (
            all(known_sign(field, g.element) for g in members) or not any(p.poly.monomial(len(p.poly) - 1))
        ):
            continue
        terms = terms_of(display.write(field.ring.irreducible(p)))
        first = min((term for term in terms if term.free), key=lambda term: min(term.free))
        if is_negative(first):
            terms = tuple(-term for term in terms)
        left = [term for term in terms if term.free and not is_negative(term)]
        found.append((add(*left), add(*[-term for term in terms if term not in left])))
    return found
