"""Arctangents that do not jump where the integrand is continuous."""

from typing import NamedTuple

from liouville_kernel.algebra.composition import decompose
from liouville_kernel.algebra.linear import constant_relations
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import degree, dense_coefficients, poles_in
from liouville_kernel.expressions.tree import Pow
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Generator, Kind
from liouville_kernel.fields.radicals import principal_root, scratch_variable
from liouville_kernel.fields.signs import factor_sign, known_sign, likely_sign
from liouville_kernel.integrals.terms import Logarithm


class Unwound(NamedTuple):
    """The term is coefficient * (angle + atan(top/bottom)), up to constants."""

    coefficient: Element
    angle: Element
    top: Element
    bottom: Element


class Staircase(NamedTuple):
    """The term plus coefficient * (angle - atan(tangent)) has no jump at the poles of the tangent."""

    coefficient: Element
    angle: Element
    tangent: Element


def remove_periodic_jumps(field: Field, term: Logarithm) -> Unwound | Staircase | None:
    """For atan of a polynomial in tan(a). A linear one is a multiple of the integral of 1/(A + B*cos + C*sin) at 2*a.

    That is (a + atan((C*cos - B*sin)/(A + Q + B*cos + C*sin)))/Q, with Q = A*sqrt(1 - (B**2 + C**2)/A**2).
    """
    functions = field.members(term.argument.mask & field.ring.functions)
    if len(functions) != 1 or functions[0].kind is not Kind.TANGENT:
        return None
    t = functions[0]
    if t.sign < 0:
        return _hyperbolic_angle(field, term, t)
    found = _as_polynomial_in_tangent(field, term.argument, t)
    if found is None:
        return None
    polynomial, tangent, angle = found
    circular = 1 if term.function == "atan" else -1
    if len(polynomial) > 2:
        odd = circular > 0 and len(polynomial) % 2 == 0
        return Staircase(term.coefficient * likely_sign(field, polynomial[-1]), angle, tangent) if odd else None
    m, k = polynomial
    a, b, c = (1 + (m * m + k * k) * circular) / 2, (1 + (m * m - k * k) * circular) / 2, k * m * circular
    if not a or known_sign(field, k * k * circular) < 0:
        return None
    inverse = (1 + tangent * tangent).inverse()
    cos, sin = (1 - tangent * tangent) * inverse, tangent * inverse * 2
    scale = _common_factor(field, [a, b, c]).inverse()
    plain = not (a.mask | b.mask | c.mask) & field.ring.algebraic and len((a * scale).num) <= (2 if m else 1)
    if not (plain or m):  # divided by 1 + k
        q = principal_root(field, k * k * circular, 2)
        return _unwound(term.coefficient * k / q, angle, (q - 1) * sin, q + 1 - (q - 1) * cos)
    a, b, c, k = a * scale, b * scale, c * scale, k * scale
    if sign := known_sign(field, a) or known_sign(field, scale) * (circular > 0):
        q = principal_root(field, k * k * circular, 2) * sign
    elif plain:
        q = principal_root(field, k * k * circular / (a * a), 2) * a
    else:
        q = principal_root(field, (k / scale) ** 2 * circular, 2) * scale
    return _unwound(term.coefficient * k / q, angle, c * cos - b * sin, a + q + b * cos + c * sin)


def _unwound(coefficient: Element, angle: Element, top: Element, bottom: Element) -> Unwound:
    common = bottom.num.content()
    return Unwound(coefficient, angle, top / common, bottom / common)


def _hyperbolic_angle(field: Field, term: Logarithm, t: Generator) -> Unwound | None:
    for tangent, multiple in ((t.element, 1), (t.element * 2 / (1 + t.element**2), 2)):
        for sign in (1, -1):
            if term.function == "atanh" and tangent * sign in (term.argument, term.argument.inverse()):
                return Unwound(term.coefficient * sign, t.arguments[0] * multiple, field.ring.zero, field.ring.one)
    return None


def _as_polynomial_in_tangent(field: Field, w: Element, t: Generator) -> tuple[list[Element], Element, Element] | None:
    """(coefficients, tangent, its angle), for the generator or the tangent of 2, 4, ... times its angle."""
    tangent, angle = t.element, t.arguments[0]
    if not poles_in(w, t.var):
        return dense_coefficients(w, t.var), tangent, angle
    count = sum(p.degree for p in poles_in(w, t.var))
    while degree(tangent.denominator(), t.var) < count:
        tangent, angle = tangent * 2 / (1 - tangent**2), angle * 2
    if any(p not in tangent.den for p in poles_in(w, t.var)):
        return None
    if (line := constant_relations([field.ring.one, tangent, w])) and 2 in line[0]:
        return [-line[0].get(k, field.ring.zero) for k in range(2)], tangent, angle
    var = scratch_variable(field)
    outer = decompose(w, tangent, t.var, var)
    if outer is None or poles_in(outer, var):
        return None
    return dense_coefficients(outer, var), tangent, angle


def _common_factor(field: Field, elements: list[Element]) -> Element:
    ring = field.ring
    nonzero = [e for e in elements if e]
    marker = ring.variable(0)
    unit, powers = ring.sum([e * marker**k for k, e in enumerate(nonzero)]).factor()
    common = ring.product({p: k for p, k in powers.items() if not p.mask & 1}, unit)
    return common * likely_sign(field, nonzero[0] / common)


def has_fewer_jumps_inverted(field: Field, w: Element) -> bool:
    """atan(w) jumps at the poles of w, and -atan(1/w) at its zeros; the ends of a radical's domain do not count."""
    ring = field.ring
    ends = set()
    for y in field.members(w.mask & ring.algebraic & ring.functions):
        if y.radicand is not None and y.degree % 2 == 0:
            ends |= {ring.space.variables[y.var], *y.radicand.factor()[1]}
    orders = [
        k for p, k in w.factor()[1].items() if p.mask & ring.functions and p not in ends and not factor_sign(field, p)
    ]
    return bool(orders) and max(orders) < 0


def as_arcsine(field: Field, term: Logarithm) -> Element | None:
    """v with atan(w) = asin(v) or atanh(w) = asinh(v), where w = v/sqrt(1 -+ v**2) for the user's own square root."""
    w, ring = term.argument, field.ring
    radicals = field.members(w.mask & ring.algebraic & ring.functions)
    if len(radicals) != 1 or type(radicals[0].expr) is not Pow or radicals[0].index != 2 or not radicals[0].base:
        return None
    y = radicals[0]
    assert y.base is not None
    square = (1 + w * w if term.function == "atan" else 1 - w * w) * y.base
    if not square.is_constant or known_sign(field, square) <= 0:
        return None
    v = w * y.element / (y.scale or ring.one) / principal_root(field, square, 2)
    return None if v.has(y.var) else v
