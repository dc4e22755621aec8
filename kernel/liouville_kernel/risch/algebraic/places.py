"""The poles of a differential of the third kind on z**n = radicand(x), sorted by their residues.

The residues over one value of x are the n-th roots of one number, which is called the level of that pole here.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from math import lcm, prod
from operator import or_
from typing import Final, NamedTuple

from liouville_kernel.algebra.composition import Composition
from liouville_kernel.algebra.dense import small_factors
from liouville_kernel.algebra.minimal import adjoin_root, minimal_polynomial_of_quotient
from liouville_kernel.algebra.modular import LARGE, is_separable, mask_of, power_residues, reductions, splitting_degree
from liouville_kernel.algebra.polynomials import Irreducible, variables_of
from liouville_kernel.algebra.rationals import Rational, rational
from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.algebra.splitting import split
from liouville_kernel.algebra.univariate import (
    Modulus,
    degree,
    formal_derivative,
    from_coefficients,
    gcd,
    leading_coefficient,
    poles_in,
    reverse,
    without_poles,
)
from liouville_kernel.fields.curve import Curve
from liouville_kernel.integrals.real_factors import Dense

_MAX_LEVEL_DEGREE: Final = 12  # with parameters
_KUMMER_PRIMES: Final = 16  # for each level


class Differential(NamedTuple):
    """top/bottom * z dx. `bottom` is squarefree and holds the branch points; `poles` are its factors that are poles."""

    top: Element
    bottom: Element
    poles: list[Element]
    excess: Rational  # the form grows like x**excess dx/x

    @classmethod
    def of(cls, g: Element, curve: Curve) -> Differential:
        """For a g that Hermite reduction has left."""
        ring, var = g.ring, curve.x.var
        if curve.is_plain:
            branches = dict.fromkeys(curve.branches, 1)
        else:
            branches = dict.fromkeys(poles_in(curve.radicand.inverse(), var), 1)
        bottom = ring.product(branches | poles_in(g, var))
        top = without_poles(g, poles_in(g, var)) * ring.product({p: 1 for p in branches if p not in g.den})
        poles = [q for p in poles_in(g, var) if (q := _unramified_part(p, top, curve)).has(var)]
        return cls(top, bottom, poles, degree(top, var) - degree(bottom, var) + curve.growth + 1)


def specialised(form: Differential, curve: Curve) -> tuple[Differential, Curve] | None:
    """With integers for the parameters, if no poles or branch points meet there. An elementary form stays one.

    The curve keeps its z, which is not to be used.
    """
    ring, var = form.top.ring, curve.x.var
    mask = form.top.mask | form.bottom.mask | curve.radicand.mask
    parameters = list(variables_of(mask & ~ring.functions))
    if mask & ring.algebraic or not parameters:
        return None
    at = Composition(ring, {p: ring.number(3 + k * (k + 4)) for k, p in enumerate(parameters)})
    try:
        top, bottom, radicand = (at(e) for e in (form.top, form.bottom, curve.radicand))
    except ZeroDivisionError:
        return None
    if degree(bottom, var) != degree(form.bottom, var) or not (top and radicand):
        return None
    if max(bottom.factor()[1].values()) > 1:
        return None
    curve = Curve(curve.x, curve.z, curve.n, radicand, radicand.factor()[1])
    return Differential.of(top / bottom, curve), curve


def has_distinct_branches(curve: Curve) -> bool:
    """Whether the branch polynomials are squarefree and coprime; they are if their images modulo a prime are."""
    if curve.is_plain:
        return True
    ring, var = curve.z.ring, curve.x.var
    whole = prod(map(ring.irreducible, curve.branches), start=ring.one)
    reduction = next(reductions(ring, whole.mask, LARGE), None)
    image = reduction and reduction.polynomial(whole, var)
    return bool(image and is_separable(image, curve.finite_branch_points))


def _unramified_part(p: Irreducible, top: Element, curve: Curve) -> Element:
    """Denominators are norms, so over algebraic constants only a factor of p may be a pole."""
    ring, var = top.ring, curve.x.var
    q = ring.irreducible(p)
    if p in curve.branches:
        return ring.one
    for other in (top, curve.radicand):
        if q.has(var) and _algebraic_coefficients(other, var):
            q = Modulus(gcd(other, q, var), var).quotient(q)
    return q


def _algebraic_coefficients(e: Element, var: int) -> int:
    """The algebraic constants of a polynomial, but for those of a constant factor."""
    algebraic = e.ring.algebraic
    return e.mask & algebraic and reduce(or_, [p.mask for p in e.factor()[1] if p.mask >> var & 1], 0) & algebraic


class Place(NamedTuple):
    """The points with pole = 0 and z = t*root, where the residue is share*t; t**n is the level.

    At infinity, x stands for 1/x and z for z/x**growth.
    """

    pole: Element
    root: Element
    share: Rational
    at_infinity: bool = False


class ResidueClass(NamedTuple):
    """Poles whose residues are rational multiples of each other. The level is a root of `minimal`, which is monic."""

    minimal: Dense
    places: list[Place]


def chart_radicand(curve: Curve, at_infinity: bool) -> Element:
    return reverse(curve.radicand, curve.x.var, int(curve.growth * curve.n)) if at_infinity else curve.radicand


def residue_classes(form: Differential, curve: Curve) -> list[ResidueClass] | None:
    """None if the degree of a level is too high."""
    classes: list[ResidueClass] = []
    for place in _places(form, curve):
        minimal = _minimal_polynomial(place, curve)
        if minimal is None:
            return None
        for known in classes:
            if share := _ratio_of_residues(minimal, known.minimal, curve.n):
                scaled = place.root * share
                known.places.append(place._replace(root=scaled, share=share))
                break
        else:
            classes.append(ResidueClass(minimal, [place]))
    return classes


def _places(form: Differential, curve: Curve) -> Iterator[Place]:
    var = curve.x.var
    slope = formal_derivative(form.bottom, var)
    over = _algebraic_coefficients(form.top, var) | _algebraic_coefficients(curve.radicand, var)
    for whole in form.poles:
        for q in split(whole.numerator(), var, over) if over else [whole]:
            modulus = Modulus(q, var)
            root = modulus.reduce(slope)
            unit, factors = form.top.factor()
            for p, exponent in factors.items():
                root = modulus.reduce(root * _inverse_power(modulus, p, exponent))
            yield Place(q, root / unit, rational(1))
    if form.excess == 0:
        root = -leading_coefficient(form.bottom, var) / leading_coefficient(form.top, var)
        yield Place(curve.x.element, root, rational(1), True)


def _inverse_power(modulus: Modulus, p: Irreducible, exponent: int) -> Element:
    factor = modulus.ring.irreducible(p)
    return modulus.power(modulus.invert(factor), exponent) if exponent > 0 else factor**-exponent


def _minimal_polynomial(place: Place, curve: Curve) -> Dense | None:
    """Of the level, which is radicand/root**n on the pole."""
    modulus = Modulus(place.pole, curve.x.var)
    top, bottom = modulus.reduce(chart_radicand(curve, place.at_infinity)), modulus.power(place.root, curve.n)
    ring = top.ring
    parameters = (top.mask | bottom.mask | place.pole.mask) & ~ring.functions & ~ring.algebraic
    return minimal_polynomial_of_quotient(top, bottom, modulus, _MAX_LEVEL_DEGREE if parameters else modulus.degree)


def _ratio_of_residues(minimal: Dense, other: Dense, n: int) -> Rational | None:
    """The rational s, positive if there is a choice, for which the roots of `minimal` are s**n times the other's."""
    size = len(minimal) - 1
    if len(other) != len(minimal) or minimal[0].den != other[0].den:
        return None
    ratio = minimal[0].num.leading_coefficient() / other[0].num.leading_coefficient()
    share = prod((rational(p) ** (e // (n * size)) for p, e in small_factors(ratio).items()), start=rational(1))
    for candidate in (share, -share):
        scale = candidate**n
        if all(c == d * scale ** (size - k) for k, (c, d) in enumerate(zip(minimal, other, strict=True))):
            return candidate
    return None


def stands_apart(own: ResidueClass, classes: list[ResidueClass], curve: Curve) -> bool:
    """Whether the residues of one of its levels are surely no combination of all others over the n-th roots of unity.

    They are none if, for each other level, a power of the Frobenius map of some prime fixes all levels and turns the
    two residues by different roots of unity.
    """
    ring, var = curve.z.ring, curve.x.var
    polynomials = [from_coefficients(ring, dict(enumerate(residues.minimal)), var) for residues in classes]
    mine, levels = [residues is own for residues in classes].index(True), sum(degree(e, var) for e in polynomials)
    waiting = set(range(len(classes)))
    for reduction in islice(reductions(ring, mask_of(polynomials), LARGE, curve.n), _KUMMER_PRIMES * (levels + 3)):
        try:
            images = [reduction.polynomial(e, var) for e in polynomials]
        except ZeroDivisionError:
            continue
        steps = lcm(*[splitting_degree(image) for image in images])
        turns = [power_residues(image, curve.n, steps) for image in images]
        if sum(map(len, turns)) == levels:
            waiting -= {k for k, other in enumerate(turns) if set(other).isdisjoint(turns[mine])}
            if 1 in map(turns[mine].count, turns[mine]):
                waiting.discard(mine)
            if not waiting or any(sum(other.count(turn) for other in turns) == 1 for turn in turns[mine]):
                return True
    return False


class Extension(NamedTuple):
    """A private ring in which one root of a class's minimal polynomial is `level`, and the places of that level."""

    ring: Ring
    level: Element
    places: list[Place]
    var: int | None = None  # the new constant, which is level*scale
    scale: Element | None = None


def split_class(residues: ResidueClass, curve: Curve) -> Extension:
    minimal, var = residues.minimal, curve.x.var
    if len(minimal) == 2:
        return Extension(curve.z.ring, -minimal[0], residues.places)
    ring = curve.z.ring.fork(inverses=False)
    new, scale = adjoin_root(ring, minimal)
    level, places = ring.variable(new) / scale, []
    for place in residues.places:
        pole, root = ring.adopt(place.pole), ring.adopt(place.root)
        modulus = Modulus(pole, var)
        fibre = modulus.reduce(ring.adopt(curve.radicand)) - level * modulus.power(root, curve.n)
        pole = gcd(pole, fibre, var)
        places.append(place._replace(pole=pole, root=Modulus(pole, var).reduce(root)))
    return Extension(ring, level, places, new, scale)
