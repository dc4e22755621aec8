"""The integral of g*z, where z**n is a polynomial in a monomial t over a field k (Bronstein, 1990).

If it is elementary, it is q*z with q in k(t), plus logarithms whose divisors avoid the branch points. Where those
logarithms can be listed, or there can be none, one parametric Risch equation decides.
"""

from __future__ import annotations

from math import floor, gcd, lcm
from typing import Final, NamedTuple

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    degree,
    dense_coefficients,
    extended_euclid,
    formal_derivative,
    horner,
    leading_coefficient,
)
from liouville_kernel.fields.curve import Curve
from liouville_kernel.fields.field import Field, Note
from liouville_kernel.fields.generators import Generator, Kind, Level
from liouville_kernel.integrals.outcome import Integral, Obstruction, Undecided
from liouville_kernel.integrals.reasons import Gap
from liouville_kernel.integrals.theorems import CONSTANT_CURVE, NO_LOGARITHM, RADICAL_RESIDUE
from liouville_kernel.risch.algebraic.logarithms import conjugate_logarithms
from liouville_kernel.risch.equation.denominator_bound import normal_poles
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.risch.equation.risch_de import solve_risch_de
from liouville_kernel.risch.transcendental.residues import varying_residue
from liouville_kernel.substitutions.on_fields.change import Change, Integrator
from liouville_kernel.substitutions.on_fields.inner import by_inner_monomial, function_root

NO_LOGARITHMS: Final = Undecided(Gap.LOGARITHMS_OVER_TOWER)


def curve_over(field: Field, monomial: Element, t: Generator) -> Curve | None:
    """The curve over k(t) of a product of radicals above t; None unless its branch points are plain to see."""
    ring = field.ring
    factors = monomial.factor()[1]
    n = lcm(*[(y := field.generators[p.top]).degree // gcd(y.degree, e) for p, e in factors.items()])
    power = monomial**n
    if power.mask & ring.algebraic & (1 << t.var) - 1:
        return None
    branches = {p: e for p, e in power.factor()[1].items() if p.top == t.var}
    if any(p.mask & ring.algebraic for p in branches) and (len(branches) > 1 or degree(power, t.var) > 1):
        return None
    outside = ring.product({p: -(e // n) for p, e in branches.items()})
    branches = {p: e % n for p, e in branches.items() if e % n}
    return Curve(t, monomial * outside, n, power * outside**n, branches) if branches else None


def integrate_over_monomial(field: Field, g: Element, curve: Curve, level: Level, integrator: Integrator) -> Integral:
    """`level` is k(t)."""
    result = _decide(field, g, curve, level, integrator)
    return (isinstance(result.failure, Undecided) and by_inner_monomial(field, g, curve, integrator)) or result


def _decide(field: Field, g: Element, curve: Curve, level: Level, integrator: Integrator) -> Integral:
    rate, result = field.log_derivative(curve.radicand) / curve.n, Integral(field)
    g = _hermite_reduce(field, g, rate, curve, result)
    for p in _unramified_poles(g, curve):
        if obstruction := _moving_residue(field, g, p, curve):
            result.leave(g * curve.z, obstruction)
            return result
    model = _constant_model(curve)
    for p in _unramified_poles(g, curve):
        if p in g.den and not (model and model.constant_polynomial(field.ring.irreducible(p))):
            g = _remove_pole(field, g, p, curve, result)
    if g:
        result.include(_by_risch_equation(field, g, rate, curve, model, level, integrator))
    return result


def _unramified_poles(g: Element, curve: Curve) -> list[Irreducible]:
    poles = [p for p in normal_poles([g], curve.x) if p not in curve.branches]
    # A branch polynomial with algebraic coefficients shows in a denominator as its norm.
    return poles if curve.is_plain else [p for p in poles if p in (g * curve.radicand ** g.den[p]).den]


def _hermite_reduce(field: Field, g: Element, rate: Element, curve: Curve, result: Integral) -> Element:
    """Make the poles simple that are no branch points: D(b*z/p**k) starts with -k*b*D(p)*z/p**(k + 1)."""
    ring = field.ring
    for p in _unramified_poles(g, curve):
        modulus = Modulus.of(ring, p)
        while p not in rate.den and (k := g.den.get(p, 0) - 1) > 0:
            b = modulus.image(g * ring.product({p: k + 1})) * modulus.invert(field.derivative(modulus.divisor))
            q = modulus.reduce(b) * ring.product({p: -k}) / -k
            result.parts.append(q * curve.z)
            g = g - field.derivative(q) - rate * q
    return g


def _residue_over_z(field: Field, g: Element, modulus: Modulus) -> Element:
    return modulus.reduce(modulus.image(g * modulus.divisor) * modulus.invert(field.derivative(modulus.divisor)))


def _moving_residue(field: Field, g: Element, p: Irreducible, curve: Curve) -> Obstruction | None:
    if g.den[p] > 1 or not curve.is_plain:
        return None
    modulus, var = Modulus.of(field.ring, p), curve.x.var
    residue = _residue_over_z(field, g, modulus)
    power, q = modulus.reduce(modulus.power(residue, curve.n) * curve.radicand), modulus.divisor
    drift = field.derivative(power) * formal_derivative(q, var) - formal_derivative(power, var) * field.derivative(q)
    if not RADICAL_RESIDUE.applies(bool(modulus.reduce(drift))):
        return None
    return varying_residue(field, RADICAL_RESIDUE, residue * curve.z, q)


def _remove_pole(field: Field, g: Element, p: Irreducible, curve: Curve, result: Integral) -> Element:
    """Subtract the logarithms of z - c*r, if for some small fraction r they take a pole away and bring none."""
    ring, var = field.ring, curve.x.var
    modulus = Modulus.of(ring, p)
    if g.den[p] > 1:
        return g
    residue = _residue_over_z(field, g, modulus)
    level = modulus.reduce(modulus.power(residue, curve.n) * curve.radicand)
    if not level.is_constant:
        return g
    for stop in range(p.degree - 1, -1, -1):
        # remainder*z = c*cofactor on the pole, since residue*z = c there
        remainder, _, cofactor = extended_euclid(modulus.divisor, residue, var, stop)
        parts = [remainder * curve.z / cofactor, -ring.one]
        if set(_unramified_poles((parts[0] ** curve.n - level).inverse(), curve)) == {p}:
            found = Integral(field)
            found.terms += conjugate_logarithms(field, [-level, ring.one], parts, curve.n, ring.one)
            result.include(found)
            return g - found.derivative() / curve.z
    return g


class _Model(NamedTuple):
    """radicand = twist * shape(scale*t), where the coefficients of `shape` are constant and the last is 1."""

    t: Generator
    scale: Element
    twist: Element
    shape: list[Element]

    def constant_polynomial(self, e: Element) -> list[Element] | None:
        """The monic multiple of e as a polynomial in scale*t, if its coefficients are constant."""
        terms = [c and c / self.scale**k for k, c in enumerate(dense_coefficients(e, self.t.var))]
        monic = [c / terms[-1] for c in terms]
        return monic if all(c.is_constant for c in monic) else None


def _constant_model(curve: Curve) -> _Model | None:
    t, ring, terms = curve.x, curve.z.ring, coefficients(curve.radicand, curve.x.var)
    high, low = max(terms), min(terms)
    scale = function_root(terms[high] / terms[low], high - low) if t.kind is Kind.EXPONENTIAL and high > low else None
    model = _Model(t, scale or ring.one, ring.one, [])
    shape = model.constant_polynomial(curve.radicand)
    if shape is None or not curve.is_plain or gcd(curve.n, *curve.branches.values()) > 1:
        return None
    return model._replace(twist=leading_coefficient(curve.radicand, t.var) / model.scale**high, shape=shape)


def _special(t: Generator) -> Element:
    if t.kind is Kind.TANGENT:
        return 1 + t.element**2 * t.sign
    return t.element if t.kind is Kind.EXPONENTIAL else t.element.ring.one


def _is_ramified_at_the_ends(curve: Curve) -> bool:
    """At infinity, and where the derivative of t vanishes."""
    special = _special(curve.x).factor()[1]
    return curve.growth.q > 1 and all(p in curve.branches for p in special)


def _by_risch_equation(
    field: Field, g: Element, rate: Element, curve: Curve, model: _Model | None, level: Level, integrator: Integrator
) -> Integral:
    ring = field.ring
    poles = _unramified_poles(g, curve)
    none_possible = not poles and _is_ramified_at_the_ends(curve)
    if model and not none_possible and all(model.constant_polynomial(ring.irreducible(p)) for p in poles):
        if root := function_root(model.twist, curve.n):
            return _with_constant_forms(field, g, rate, curve, model, root, level, integrator)
        # The logarithms would lie on the untwisted curve, whose root is not in the field.
        none_possible = not (level.mask | model.twist.mask) & ring.algebraic
    found = solve_risch_de(field, level, rate, g)
    proved = NO_LOGARITHM.applies(none_possible and isinstance(found, Obstruction))
    if isinstance(found, Element):
        return Integral(field, found * curve.z)
    if not (proved and isinstance(found, Obstruction)):
        return Integral.failed(field, g * curve.z, NO_LOGARITHMS)
    template = "no logarithm on its curve can share a pole with {}, so the integral would be y*{}; but "
    why = Note("algebraic", template + found.why.template, (g * curve.z, curve.z, *found.why.formulas))
    return Integral.failed(field, g * curve.z, Obstruction.of(field, NO_LOGARITHM, why))


def _with_constant_forms(
    field: Field,
    g: Element,
    rate: Element,
    curve: Curve,
    model: _Model,
    root: Element,
    level: Level,
    integrator: Integrator,
) -> Integral:
    """On the curve of w = z/root and u = scale*t, every logarithm is an integral of some u**k*w/bottom(u) du."""
    ring, t = field.ring, curve.x
    factors = {**curve.branches, **_special(t).factor()[1], **dict.fromkeys(_unramified_poles(g, curve), 1)}
    bottom = model.constant_polynomial(ring.product(dict.fromkeys(factors, 1)))
    if bottom is None:
        return Integral.failed(field, g * curve.z, NO_LOGARITHMS)
    u = model.scale * t.element
    unit = field.derivative(u) / (horner(bottom, u) * root)
    forms = [unit * u**k for k in range(floor(len(bottom) - 1 - curve.growth))]
    solver = Solver(field)
    solutions = [solution for solution in solver.solve(level, rate, [*forms, g]) if len(forms) in solution[1]]
    if CONSTANT_CURVE.applies(not solutions):
        template = (
            "the logarithms on its curve are integrals of algebraic functions of {}, "
            "and no such function makes the Risch equation for {} solvable"
        )
        failure = solver.gap or Obstruction.of(field, CONSTANT_CURVE, Note("algebraic", template, (u, g * curve.z)))
        return Integral.failed(field, g * curve.z, failure)
    y, weights = solutions[0]
    own = weights.pop(len(forms))
    result = Integral(field, y / own * curve.z)
    if weights:
        change = Change(field, u, t.sign)
        twist = model.twist / root**curve.n
        w = change.radical(horner(model.shape, change.u) * twist, curve.n, curve.z / root)
        top = ring.sum([-c / own * change.u**k for k, c in weights.items()])
        result.include(change.integrate(top / horner(bottom, change.u) * w, integrator))
    return result
