"""The steps that make an Euler integral of a periodic integrand continuous.

The variable swings between two turning points. The integral starts at one, so it jumps back at the other, by twice the
complete integral between them. That is Gauss's value of F at z = 1 (DLMF 15.4.20).
"""

from math import comb

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import PI, Expr, call, number
from liouville_kernel.fields.signs import known_sign
from liouville_kernel.higher.points import is_below_one
from liouville_kernel.substitutions.darboux.angles import alongside
from liouville_kernel.substitutions.darboux.changes import solved
from liouville_kernel.substitutions.darboux.chart import Chart, Product, Relation
from liouville_kernel.substitutions.darboux.writing import write_product


def staircase(chart: Chart, factor: Product, a: Element, arguments: list[tuple[Element, Element]]) -> Expr | None:
    """For factor * F(a; b; a + 1; z), where `arguments` are the pairs (z, b); None if that has no such jump."""
    for index, (z, b) in enumerate(arguments):
        found = alongside(chart, z, 1 - z)
        if found is None or known_sign(chart.field, a) <= 0 or known_sign(chart.field, 1 - b) <= 0:
            continue
        angle, end = found[0], solved(z, chart.var, chart.ring.one)
        others = [(substitute(y, chart.var, end), c) for y, c in arguments[:index] + arguments[index + 1 :]]
        reached = (
            all(is_below_one(chart.setting.value(y)) for y, _ in others) and chart.setting.value(found[1]).real > 0
        )
        # Halfway, where the angle is pi/4, the factor is the constant that it is on the whole swing, times z**a.
        square = angle.sine / (angle.sine + angle.cosine)
        even = factor.times(angle.pace).scaled(chart.field.derivative(square))
        constant = _at(chart, even, z, -a, solved(square, chart.var, chart.ring.one / 2)) if reached else None
        if constant is None:
            return None
        series = [call("hyper", *map(chart.write, (c, a, a + 1 - b, y))) for y, c in others]
        size = write_product(chart, constant.scaled(a * 2))
        return chart.setting.times([size, _beta(chart, a, 1 - b), *series, call("floor", (angle.tree + PI / 2) / PI)])
    return None


def _at(chart: Chart, product: Product, z: Element, exponent: Element, point: Element) -> Product | None:
    """product * z**exponent at a point; None unless each base is a function of the variable alone."""
    found = Product(substitute(product.coefficient, chart.var, point), {})
    relations = [(chart.relations.get(base), own) for base, own in product.powers.items()]
    for relation, own in [*relations, (Relation(1, z), exponent)]:
        if relation is None or (relation.power > 1 and (own / relation.power).as_integer() is None):
            return None
        if not (value := substitute(relation.value, chart.var, point)):
            return None
        if (whole := (own / relation.power).as_integer()) is not None:
            found = found.scaled(value**whole)
        elif value != 1:
            chart.write(value.inverse())  # which notes that it must not vanish
            found = found.times(Product(chart.ring.one, {chart.write(value): own}))
    return found


def _beta(chart: Chart, p: Element, q: Element) -> Expr:
    """Of two half-integers, it is a rational multiple of pi."""
    if not (p.is_number and q.is_number) or p.value.q != 2 or q.value.q != 2:
        return call("beta", chart.write(p), chart.write(q))
    m, n = p.value.floor(), q.value.floor()
    return number(comb(2 * m, m) * comb(2 * n, n), 4 ** (m + n) * comb(m + n, m)) * PI
