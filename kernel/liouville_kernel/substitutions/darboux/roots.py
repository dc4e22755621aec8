"""Powers and square roots of rational functions, in the integrand's own powers where that is valid."""

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import poles_in
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.radicals import any_root, principal_root
from liouville_kernel.fields.signs import known_sign
from liouville_kernel.substitutions.darboux.chart import Chart, Product, Relation
from liouville_kernel.substitutions.darboux.writing import write_product


def write_short(chart: Chart, e: Element) -> Expr:
    """An algebraic constant may read better in the denominator."""
    tree = chart.write(e) if e.is_constant else write_product(chart, Product(e, {}))
    if not e.mask & chart.ring.algebraic or not e.den or e.is_number:
        return tree
    other = 1 / chart.write(e.inverse())
    return other if other.size < tree.size else tree


def as_base(chart: Chart, e: Element, exponent: Element) -> Product:
    base = write_short(chart, e)
    chart.relations.setdefault(base, Relation(1, e))
    return Product(chart.ring.one, {base: exponent})


def among_bases(chart: Chart, e: Element, exponent: Element, kernel: Product) -> Product | None:
    """The principal power, if e is a positive multiple of a base of the kernel, or of its square."""
    for base in kernel.powers:
        relation = chart.relations.get(base)
        if relation is None or relation.power > 1 or poles_in(relation.value, chart.var) != poles_in(e, chart.var):
            continue
        if len(relation.value.num) == len(e.num) or (e.mask | relation.value.mask) & chart.ring.algebraic:
            ratio = e / relation.value
            if ratio.is_constant and known_sign(chart.field, ratio) > 0:
                return _constant_power(chart, ratio, exponent).times(Product(chart.ring.one, {base: exponent}))
    return None


def principal_power(chart: Chart, e: Element, exponent: Element, kernel: Product) -> Product:
    if (whole := exponent.as_integer()) is not None:
        return Product(e**whole, {})
    return among_bases(chart, e, exponent, kernel) or as_base(chart, e, exponent)


def _constant_power(chart: Chart, c: Element, exponent: Element) -> Product:
    """Of a positive constant."""
    if c == 1:
        return Product(c, {})
    if exponent.is_number and exponent.value.q == 2 and c.is_number:
        return Product(principal_root(chart.field, c, 2) ** exponent.value.p, {})
    return as_base(chart, c.inverse(), -exponent) if c.num.is_constant() and c.den else as_base(chart, c, exponent)


def square_root(chart: Chart, e: Element, kernel: Product) -> Product:
    """Either root. It passes smoothly through a zero of e where the chart knows a root that does."""
    one, half = chart.ring.one, chart.ring.number(rational(1, 2))
    found, e = _without_roots(chart, Product(one, {}), e, chart.smooth, one)
    bases = [base for base, exponent in kernel.powers.items() if (exponent - half).as_integer() is not None]
    known = [base for base in bases if base in chart.relations and chart.relations[base].power == 1]
    shared, rest = _without_roots(chart, found, e, known, half)
    if rest.is_constant:
        found, e = shared, rest
    if e.is_constant and _is_monomial(e):
        return found.scaled(any_root(chart.field, e, 2))
    flipped = bool(e.den) and len(e.num) == 1 and not e.mask & chart.ring.algebraic
    return found.times(as_base(chart, e.inverse(), -half) if flipped else as_base(chart, e, half))


def _without_roots(
    chart: Chart, found: Product, e: Element, bases: list[Expr], exponent: Element
) -> tuple[Product, Element]:
    """Moves squares from e into the root that is `found`: rational ones, and those of these powers."""
    ring, var = chart.ring, chart.var
    for base in bases:
        square = chart.relations[base].value
        orders = [chart.order_at(e, p) for p, k in square.factor()[1].items() if p.mask >> var & 1 and k == 1]
        if orders and (any if exponent == 1 else all)(order % 2 for order in orders):
            way = 1 if max(orders, key=abs) > 0 or 1 in orders else -1
            found, e = found.times(Product(ring.one, {base: exponent * way})), e / square**way
    if e.mask & ring.algebraic:
        return found, e
    outside = ring.product({p: int(k / 2) for p, k in e.factor()[1].items() if p.mask >> var & 1})
    return found.scaled(outside), e / outside**2


def _is_monomial(c: Element) -> bool:
    """Up to squares. The root of any other constant is shorter where its denominator stays under the root."""
    return all(p.is_variable or k % 2 == 0 for p, k in c.factor()[1].items())
