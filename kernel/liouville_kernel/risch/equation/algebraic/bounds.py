"""A space of finite dimension over k that holds every solution of D(y) + f*y = g.

At each place, y has a pole that g explains, or one whose order makes the leading terms of D(y) and f*y cancel. The
component of y at a power of a radical is a mean of conjugates, so it obeys the same bounds. That spares an integral
basis.
"""

from fractions import Fraction
from itertools import product
from math import floor, prod

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.ring import Element, ZeroDivisorError
from liouville_kernel.algebra.splitting import algebraic_closure_of, norm
from liouville_kernel.algebra.univariate import (
    Modulus,
    coefficients,
    dense_coefficients,
    from_coefficients,
    leading_coefficient,
)
from liouville_kernel.fields.generators import Kind
from liouville_kernel.fields.radicals import scratch_variable
from liouville_kernel.risch.equation.algebraic.cancelling import cancelling_power_over_radicals
from liouville_kernel.risch.equation.algebraic.extension import Extension, Growth, Solve
from liouville_kernel.risch.equation.algebraic.places import Place, growth_at_end, places_for
from liouville_kernel.risch.equation.denominator_bound import normal_poles


def spanning_set(extension: Extension, f: Element, gs: list[Element], solve: Solve) -> list[Element]:
    """For nonzero f and gs."""
    ring, t, radicals = extension.field.ring, extension.t, extension.radicals
    orders: dict[Irreducible | None, Fraction] = {}
    for way in (1, -1) if t.kind is Kind.EXPONENTIAL else (1,):
        if (order := _order_at_end(extension, way, f, gs, solve)) is None:
            return []
        orders[None if way > 0 else ring.space.variables[t.var]] = order
    for p in normal_poles([f, *gs, *extension.reciprocals.values()], t):
        orders[p] = _order_at_normal_pole(extension, p, f, gs)
    inverses = {p: [Growth(extension, p).of_inverse(y) for y in radicals] for p in orders}
    found: list[Element] = []
    for exponents in product(*[range(y.degree) for y in radicals]):
        own = {
            p: floor(order + sum(k * share for k, share in zip(exponents, inverses[p], strict=True)))
            for p, order in orders.items()
        }
        least = ring.product({p: -k for p, k in own.items() if p is not None and k})
        least = prod((y.element**k for y, k in zip(radicals, exponents, strict=True)), start=least)
        length = 1 + sum(k * (1 if p is None else p.degree) for p, k in own.items())
        found += [least * t.element**k for k in range(length)]
    return found


def _order_at_normal_pole(extension: Extension, p: Irreducible, f: Element, gs: list[Element]) -> Fraction:
    growth = Growth(extension, p)
    orders = [Fraction(), *(growth(g) - 1 for g in gs)]
    if growth(f) >= 1:
        orders += _rational_ratios(extension, f, extension.field.log_derivative_of(p), p)
    return max(orders)


def _order_at_end(extension: Extension, way: int, f: Element, gs: list[Element], solve: Solve) -> Fraction | None:
    """None if only zero can be a solution."""
    growth, t = growth_at_end(extension, way), extension.t
    orders = [growth(g) + (t.kind is not Kind.EXPONENTIAL) for g in gs]
    if growth(f) < (0 if t.kind is Kind.EXPONENTIAL else -1):
        orders.append(Fraction())
    elif extension.below is None:
        orders += [Fraction(), *_rational_ratios(extension, f, -t.element.inverse(), None)]
    else:
        cancelling = [_cancelling_order(place, f, solve) for place in places_for(extension, way, f)]
        orders += [order for order in cancelling if order is not None]
    return max(orders, default=None)


def _cancelling_order(place: Place, f: Element, solve: Solve) -> Fraction | None:
    """The one order that y can have where D(y)/y is close to -f."""
    t, e, series = place.extension.t, place.extension.degree, place.series(f)
    if series.order(1) is not None:
        return None
    if t.rate is not None:
        rate, hints = t.rate * place.way / e, place.values_of_divisors()
        n = cancelling_power_over_radicals(place.field, place.residues, series[0], rate, solve, hints)
        return None if n is None else Fraction(n, e)
    # For a primitive t, the coefficient of 1/t in D(log(y)) is the order times D(t), plus a derivative.
    for _, weights in solve(place.residues, place.ring.zero, [series[-e], t.derivative]):
        if 0 in weights:
            order = weights.get(1, place.ring.zero) / weights[0]
            return _as_fraction(order) if order.is_number else None
    return None


def _rational_ratios(extension: Extension, f: Element, w: Element, p: Irreducible | None) -> list[Fraction]:
    """All rational values that f/w takes over p, or over infinity, and perhaps more: roots of the norm of f - z*w."""
    ring, var = f.ring, scratch_variable(extension.field)
    difference = f - ring.variable(var) * w
    whole = norm(difference, algebraic_closure_of(ring, difference.mask))
    if not whole:
        raise ZeroDivisorError
    if p is None:
        image = leading_coefficient(whole, extension.t.var)
    else:
        primitive = whole * ring.product({p: int(Growth(extension, p)(whole))})
        modulus = Modulus.of(ring, p)
        image = from_coefficients(ring, {k: modulus.reduce(c) for k, c in coefficients(primitive, var).items()}, var)
    linear = [ring.irreducible(q) for q in image.factor()[1] if q.mask == 1 << var and q.degree == 1]
    return [_as_fraction(-low / high) for low, high in (dense_coefficients(q, var) for q in linear)]


def _as_fraction(number: Element) -> Fraction:
    return Fraction(int(number.value.p), int(number.value.q))
