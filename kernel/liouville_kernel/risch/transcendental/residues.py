"""The residue criterion and the logarithmic part, at one simple normal pole (Bronstein, sections 2.5 and 5.6)."""

from functools import reduce
from math import gcd
from typing import Final

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.dense import has_few_residues
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.minimal import minimal_polynomial
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.splitting import common_factor, split_irreducible
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    dense_coefficients,
    formal_derivative,
    from_coefficients,
    leading_coefficient,
)
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Generator
from liouville_kernel.fields.radicals import scratch_variable
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.outcome import Obstruction
from liouville_kernel.integrals.real_factors import Dense
from liouville_kernel.integrals.real_logarithms import dense_derivative, real_form
from liouville_kernel.integrals.terms import Logarithm, RootSum, Term
from liouville_kernel.integrals.theorems import RESIDUE

_FEW_RESIDUES: Final = 4
_LARGEST_DIVISOR: Final = 40  # terms that are worth factoring for the sake of a message


def logarithmic_part(field: Field, a: Element, p: Irreducible, t: Generator) -> list[Term] | Obstruction:
    """Terms whose derivative differs from a/p by a polynomial in t; there are some if all residues are constant."""
    ring = field.ring
    whole = ring.irreducible(p)
    algebraic = (a.mask | field.log_derivative_of(p).mask) & ring.algebraic
    if algebraic and not algebraic & (field.log_derivative_of(p).mask | (a.num // a.num.term_content()).mask):
        algebraic = 0  # only a common factor
    # At the poles of a tangent, log(t**2 + 1) and atan(t) read better than log(t + I).
    if p.degree == 1 or not algebraic or (t.sign and whole == t.element**2 + 1):
        return _at_pole(field, a, whole, t)
    if p.mask & ring.functions & ~(1 << t.var) and (obstruction := _varying_residue(field, a, Modulus(whole, t.var))):
        return obstruction
    terms: list[Term] = []
    for q in split_irreducible(ring, p, algebraic):
        modulus = Modulus(q, t.var)
        numerator = modulus.reduce(a * modulus.invert(modulus.quotient(whole)))
        found = _at_pole(field, numerator, q, t) if numerator else []
        if isinstance(found, Obstruction):
            return found
        terms += found
    return terms


def _at_pole(field: Field, a: Element, q: Element, t: Generator) -> list[Term] | Obstruction:
    modulus = Modulus(q, t.var)
    slope = modulus.reduce(field.derivative(q))
    if relations := constant_relations([slope, a]):
        residue = -relations[0][0]
        field.note("residue", "the residue at {} = 0 is {}", q, residue)
        return [Logarithm(residue, "log", q)]
    others = field.ring.functions & ~(1 << t.var)
    if not q.mask & others:
        weight = modulus.reduce(a * modulus.invert(t.derivative))
        if not weight.mask & others:
            field.note("residue", "the residues at the roots of {} are constant, as its coefficients are", q)
            return _over_constant_poles(field, weight, q, t)
    if obstruction := _varying_residue(field, a, modulus):
        return obstruction
    residue = modulus.reduce(a * modulus.invert(slope))
    field.note("residue", "the residue {} is constant at each root of {}", residue, q)
    return _over_residues(field, a, slope, modulus, minimal_polynomial(residue, modulus))


def _varying_residue(field: Field, a: Element, modulus: Modulus) -> Obstruction | None:
    """Differentiate a/D(q) along a root of q, whose own derivative follows from q(root) = 0; no inverse is needed."""
    q, var = modulus.divisor, modulus.var
    slope = modulus.reduce(field.derivative(q))

    def drift(e: Element) -> Element:
        return modulus.reduce(field.derivative(e) * formal_derivative(q, var) - formal_derivative(e, var) * slope)

    if not RESIDUE.applies(bool(modulus.reduce(drift(a) * slope - a * drift(slope)))):
        return None
    if slope.mask & field.ring.algebraic or len(slope.num) > _LARGEST_DIVISOR:
        why = "residue criterion: the residue ({})/({}) at {} = 0 is not constant"
        return Obstruction.of(field, RESIDUE, Note("residue", why, (a, slope, q)))
    return varying_residue(field, RESIDUE, a / slope, q)


def varying_residue(field: Field, criterion: Criterion, residue: Element, pole: Element) -> Obstruction:
    why = Note("residue", "residue criterion: the residue {} at {} = 0 is not constant", (residue, pole))
    return Obstruction.of(field, criterion, why)


def _over_constant_poles(field: Field, weight: Element, q: Element, t: Generator) -> list[Term]:
    """The sum of weight(z)/q'(z) * log(t - z). Where q is a polynomial in t**k, part of it is a shorter sum."""
    ring, var = field.ring, t.var
    poles = coefficients(q, var)
    period = reduce(gcd, poles)
    classes: dict[int, dict[int, Element]] = {}
    for power, c in coefficients(weight, var).items():
        step = gcd(power + 1, period)
        classes.setdefault(step, {})[(power + 1) // step - 1] = c / step
    terms: list[Term] = []
    for step, part in classes.items():
        top = from_coefficients(ring, part, var)
        bottom = from_coefficients(ring, {power // step: c for power, c in poles.items()}, var)
        found = _with_repeated_residues(field, top, bottom, var)
        if found is None:
            total = RootSum(dense_coefficients(bottom, var), dense_coefficients(top, var), [t.element, -ring.one])
            found = real_form(field, total, var)
        terms += found if step == 1 else [term.map(Composition(ring, {var: t.element**step})) for term in found]
    return terms


def _with_repeated_residues(field: Field, top: Element, bottom: Element, var: int) -> list[Term] | None:
    """The sum over the residues, if they are fewer than the poles."""
    modulus = Modulus(bottom, var)
    most = min(_FEW_RESIDUES, modulus.degree // 2)
    if modulus.degree < 4 or not has_few_residues(field.ring.space, top.num, bottom.num, var, most):
        return None
    slope = formal_derivative(bottom, var)
    minimal = minimal_polynomial(modulus.reduce(top * modulus.invert(slope)), modulus)
    return _over_residues(field, top, slope, modulus, minimal) if len(minimal) <= modulus.degree else None


def _over_residues(field: Field, a: Element, slope: Element, modulus: Modulus, minimal: Dense) -> list[Term]:
    """Lazard, Rioboo and Trager: gcd(q, a - z*D(q)) at a residue z is the subresultant of the right degree."""
    ring, var, z = field.ring, modulus.var, scratch_variable(field)
    if len(minimal) == 2:
        return [Logarithm(-minimal[0], "log", modulus.divisor)]
    wanted = modulus.degree // (len(minimal) - 1)
    primitive = common_factor(modulus.divisor, (a - slope * ring.variable(z)).numerator(), var, wanted)
    residues = Modulus(from_coefficients(ring, dict(enumerate(minimal)), z), z)
    primitive = residues.reduce(primitive)
    argument = residues.reduce(primitive * residues.invert(leading_coefficient(primitive, var)))
    n = len(minimal) - 1
    weight = [c - minimal[k] * n for k, c in enumerate([ring.zero, *dense_derivative(minimal)][:n])]  # z*M' mod M
    return real_form(field, RootSum(minimal, weight, dense_coefficients(argument, z)), var)
