"""Differential forms with simple poles on the projective line, by their residues."""

from __future__ import annotations

from math import lcm
from typing import NamedTuple

from liouville_kernel.algebra.partial_fractions import partial_fractions
from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    dense_coefficients,
    formal_derivative,
    gcd,
    horner,
)
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.integrals.real_factors import real_factors
from liouville_kernel.integrals.real_logarithms import Quadratic, dense_derivative
from liouville_kernel.integrals.special import NoClosedFormError, Roots, bound_root

Point = Element | None  # None is infinity
Simple = dict[Irreducible, Element]  # the sum of numerator/p
_HIGHEST_POWER = 24


class Pole(NamedTuple):
    point: Point
    residue: Element


def simple_poles(form: Element, var: int) -> Simple:
    parts = partial_fractions(form, var)
    if parts.polynomial or any(max(digits) > 1 for digits in parts.poles.values()):
        raise NoClosedFormError("a primitive is no logarithm")
    return {p: digits[1] for p, digits in parts.poles.items()}


def trace(a: Element, p: Irreducible) -> Element:
    """The sum of the residues of a/p."""
    ring = a.ring
    return coefficients(a, p.top).get(p.degree - 1, ring.zero) / coefficients(ring.irreducible(p), p.top)[p.degree]


def live_factor(a: Element, p: Irreducible) -> Element:
    """The denominator of a/p in lowest terms: p may be a norm that cleared algebraic constants from it."""
    whole = a.ring.irreducible(p)
    if p.degree <= 2 or not a.mask & a.ring.algebraic:
        return whole
    common = gcd(whole, a, p.top)
    return Modulus(common, p.top).quotient(whole).numerator() if common.has(p.top) else whole


def roots_of(field: Field, a: Element, p: Irreducible) -> Roots:
    """The poles of a/p, weighted by their residues."""
    z, whole = bound_root(field), field.ring.irreducible(p)
    polynomial, top, bottom = (
        horner(dense_coefficients(e, p.top), z) for e in (live_factor(a, p), a, formal_derivative(whole, p.top))
    )
    return Roots(polynomial, top / bottom)


def poles_at(field: Field, a: Element, p: Irreducible) -> list[Pole]:
    """The nonzero residues of a/p, at roots that are written by radicals."""
    weight, polynomial = dense_coefficients(a, p.top), dense_coefficients(field.ring.irreducible(p), p.top)
    live = live_factor(a, p)
    key, slope, poles = ("roots", live.key()), dense_derivative(polynomial), []
    if key not in field.memo:
        factors = real_factors(field, dense_coefficients(live, p.top))
        if factors is None:
            raise NoClosedFormError("a pole has no short form by radicals")
        field.memo[key] = [(q, len(q) > 2 and any_root(field, Quadratic.of(q).square, 2)) for q in factors]
    for factor, gap in field.memo[key]:
        if gap:
            quadratic = Quadratic.of(factor)
            even, odd = quadratic.quotient(weight, slope)
            poles += [Pole(quadratic.centre + gap * way, even + odd * gap * way) for way in (1, -1)]
        else:
            poles.append(Pole(-factor[0], horner(weight, -factor[0]) / horner(slope, -factor[0])))
    return [pole for pole in poles if pole.residue]


def all_poles(field: Field, form: Simple) -> list[Pole]:
    """Infinity comes last."""
    poles = [pole for p, a in form.items() for pole in poles_at(field, a, p)]
    total = field.ring.sum([trace(a, p) for p, a in form.items()])
    return [*poles, Pole(None, -total)] if total else poles


def two_poles(field: Field, form: Simple) -> list[Pole] | None:
    """The poles, if there are just two: the form is then a multiple of the dlog of a Möbius function."""
    algebraic = any(a.mask & field.ring.algebraic for a in form.values())
    count = sum(p.degree for p in form)
    if count > (4 if algebraic else 2) or any(p.degree > 2 for p in form):
        return None
    if count == 2 and not algebraic and field.ring.sum([trace(a, p) for p, a in form.items()]):
        return None
    poles = all_poles(field, form)
    return poles if len(poles) == 2 else None


def exponential_of(field: Field, form: Element, var: int) -> Element | None:
    """A rational function of least degree whose dlog is a constant multiple of the form."""
    simple, u = simple_poles(form, var), field.ring.variable(var)
    if poles := two_poles(field, simple):
        top, bottom = (field.ring.one if point is None else u - point for point, _ in poles)
        return top / bottom
    shares = {p: a / field.derivative(field.ring.irreducible(p)) for p, a in simple.items()}
    first = next(iter(shares.values()))
    ratios = {p: share / first for p, share in shares.items()}
    if not (first.is_constant and all(ratio.is_number for ratio in ratios.values())):
        return None
    scale = lcm(*[ratio.value.q for ratio in ratios.values()])
    powers = {p: int(ratio.value * scale) for p, ratio in ratios.items()}
    return field.ring.product(powers) if max(map(abs, powers.values())) <= _HIGHEST_POWER else None
