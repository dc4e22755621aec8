"""Euler's integrals: a product of powers with three singular points is a 2F1, and one with four is Appell's F1.

With one point at t = 0, one at infinity, and the others where z[i] = 1, the integral of t**(a - 1) times the product of
(1 - z[i])**-b[i] is t**a/a * F(a; b; a + 1; z) (DLMF 15.6.1 and 16.15.1). The form is that integrand times a factor
which is constant on each interval, and which is kept as it stands.
"""

from itertools import permutations
from typing import NamedTuple

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import dense_coefficients, horner, poles_in
from liouville_kernel.expressions.tree import ONE, ZERO, Expr, call
from liouville_kernel.higher.periods import staircase
from liouville_kernel.higher.points import Layout, Point, is_below_one, moebius, poles_of, roots_of_quadratic
from liouville_kernel.higher.reduction import reduce
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.chart import Chart, Form
from liouville_kernel.substitutions.darboux.roots import principal_power, write_short
from liouville_kernel.substitutions.darboux.writing import write_product


class Singularity(NamedTuple):
    point: Point
    exponent: Element


def as_one_product(form: Form, most: int = 4) -> Expr | None:
    """The integral as one function, where no simpler class could serve. The form must be normalised."""
    chart = form.chart
    factors = {p: k for p, k in form.rational.factor()[1].items() if p.mask >> chart.var & 1}
    others = [p for p in factors if p not in form.rate.den]
    if len(others) > 2 or any(p.degree > 1 or p.mask & chart.ring.algebraic for p in others):
        return None
    if sum(p.degree for p in poles_in(form.rate, chart.var)) + len(others) > 4:
        return None
    product = form.shifted(factors)
    singular = _with_infinity(chart, _singularities(product))
    whole = [k for s in singular if (k := s.exponent.as_integer()) is not None]
    if len(singular) > most or any(k > 0 for k in whole) or len(whole) > 1:
        return None
    return _euler_integral(product, _singularities(product))


def by_contiguity(form: Form) -> list[Expr]:
    """An algebraic part, and one function for each dimension that is left."""
    chart, form = form.chart, with_smallest_remainder(form)
    branches = _singularities(form)
    reduction = reduce(form)
    terms = [write_product(chart, form.kernel.scaled(reduction.integrated))] if reduction.integrated else []
    first = min(branches, key=lambda branch: branch.point.weight())
    linear = first.point.linear(chart)
    in_powers = substitute(reduction.polynomial, chart.var, (chart.u - first.point.low) / first.point.high)
    for k, c in enumerate(dense_coefficients(in_powers, chart.var)):
        if c:
            raised = [Singularity(s.point, s.exponent + k) if s is first else s for s in branches]
            terms.append(_euler_integral(form.with_rational(c * linear**k), raised))
    for p, a in reduction.simple.items():
        for pole in poles_of(chart, a, p):
            pole.sample_root(chart, real=True)
            piece = form.with_rational(pole.weight / pole.point.linear(chart))
            terms.append(
                pole.summed(chart, _euler_integral(piece, [*branches, Singularity(pole.point, -chart.ring.one)]))
            )
    return terms


def with_smallest_remainder(form: Form) -> Form:
    """The kernel takes over the zeros and poles that the rational function has at its branch points.

    Where infinity is no branch point, it is left a simple pole beside two others, and regular beside more.
    """
    chart = form.chart
    branches = list(poles_in(form.rate, chart.var))
    form = form.shifted({p: chart.order_at(form.rational, p) for p in branches})
    growth = form.growth().as_integer()
    if growth is None:
        return form
    wanted = -1 if sum(p.degree for p in branches) == 2 else -2
    p = min(branches, key=lambda p: p.degree)
    return form.shifted({p: -((growth - wanted) // p.degree)})


def _singularities(form: Form) -> list[Singularity]:
    chart, found = form.chart, []
    for p, exponent in form.exponents().items():
        polynomial = chart.ring.irreducible(p)
        if p.degree > 2:
            raise NoClosedFormError("too many branch points")
        for point in [Point.of(polynomial, chart.var)] if p.degree == 1 else roots_of_quadratic(chart, polynomial):
            own = horner(dense_coefficients(exponent, chart.var), -point.low / point.high)
            found.append(Singularity(point, own))
    return found


def _with_infinity(chart: Chart, finite: list[Singularity]) -> list[Singularity]:
    last = Singularity(Point.infinity(chart), -chart.ring.sum([s.exponent for s in finite]) - 2)
    return [s for s in (*finite, last) if s.exponent]


def _euler_integral(form: Form, finite: list[Singularity]) -> Expr:
    """For a form that is a constant times the powers that `finite` lists."""
    chart, field = form.chart, form.chart.field
    singular = _with_infinity(chart, finite)
    if not 2 <= len(singular) <= 4:
        raise NoClosedFormError("too many singular points")
    origin, end, *others = _best_order(chart, singular)
    a = origin.exponent + 1
    top, bottom = origin.point.linear(chart), end.point.linear(chart)
    step = top * bottom / end.point.at(origin.point)  # t/D(t), for t = top/bottom
    zs = [moebius(chart, origin.point, end.point, other.point) for other in others]
    rates = [field.log_derivative(1 - z) * -other.exponent for z, other in zip(zs, others, strict=True)]
    if chart.ring.sum([form.rate, field.log_derivative(form.rational * step), -a / step, *rates]):
        raise ArithmeticError("an Euler integral failed its exact check")
    factor = form.kernel.scaled(form.rational * step / a)
    for z, other in zip(zs, others, strict=True):
        factor = factor.times(principal_power(chart, 1 - z, -other.exponent, form.kernel))
    bs, arguments = [chart.write(-other.exponent) for other in others], [write_short(chart, z) for z in zs]
    if len(others) == 2:
        function = call("appellf1", chart.write(a), *bs, chart.write(a + 1), *arguments)
    else:
        function = call("hyper", *bs, chart.write(a), chart.write(a + 1), *arguments) if others else ONE
    steps = staircase(chart, factor, a, [(z, -other.exponent) for z, other in zip(zs, others, strict=True)])
    return write_product(chart, factor) * function + (steps or ZERO)


def _best_order(chart: Chart, singular: list[Singularity]) -> list[Singularity]:
    """The origin and the point at infinity first: real at the samples, then continuous, then short."""
    layout, places = Layout(chart, [s.point for s in singular]), range(len(singular))
    turning = [layout.is_turning(k) for k in places]

    def cost(origin: int, end: int) -> float:
        others = [k for k in places if k not in (origin, end)]
        values = list(zip(*[layout.ratio(origin, end, k) for k in others], strict=True))
        real = [all(map(is_below_one, zs)) for zs in values]
        total = 0.0 if not values or real[0] else 60
        total += 20 * real.count(False) / len(real) if real else 0
        # The function vanishes at the origin, so the answer does not jump there when the variable turns back.
        total += 0 if turning[origin] else 8 * any(turning)
        total += len(others) * (singular[origin].point.weight() + 2 * singular[end].point.weight())
        for k in others:
            whole = singular[k].exponent.as_integer() is not None
            total += layout.gap(end, k) + layout.gap(origin, k)
            total += 0 if whole else 2 + singular[k].point.weight() + layout.gap(origin, k) + layout.gap(origin, end)
        return total + len(singular[origin].exponent.num) / 2

    choices = [pair for pair in permutations(places, 2) if (singular[pair[0]].exponent.as_integer() or 0) >= 0]
    origin, end = min(choices, key=lambda pair: cost(*pair))
    return [singular[origin], singular[end], *[singular[k] for k in places if k not in (origin, end)]]
