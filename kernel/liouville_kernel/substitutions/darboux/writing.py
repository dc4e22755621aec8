"""Products of powers as trees. Whole powers of a base move between the rational function and its exponent."""

from liouville_kernel.algebra.composition import substitute
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr, Num, Pow, power
from liouville_kernel.substitutions.darboux.chart import Chart, Product, whole_part


def write_product(chart: Chart, product: Product) -> Expr:
    if chart.origin is not None:
        coefficient = substitute(product.coefficient, chart.var, chart.origin[1])
        return write_product(chart.origin[0], Product(coefficient, product.powers))
    coefficient, powers = product.coefficient, dict(product.powers)
    for base in chart.smooth:  # as 1 - cos(x)**2 is sin(x)**2
        if len(chart.relations[base].value.num) > 1:
            powers.setdefault(base, chart.ring.zero)
    related = [(base, chart.relations[base]) for base in powers if base in chart.relations]
    for base, (index, value) in related:
        if times := whole_part(powers[base]) // index:
            coefficient, powers[base] = coefficient * value**times, powers[base] - times * index
    for base, (index, value) in sorted(related, key=lambda pair: -len(pair[1].value.num)):
        if (powers[base] or base in chart.smooth) and (times := _times_in(chart, coefficient, value)):
            coefficient, powers[base] = coefficient / value**times, powers[base] + times * index
    factors = [_power(base, chart.write(exponent)) for base, exponent in powers.items() if exponent]
    return chart.setting.times([chart.write(coefficient), *factors])


def _power(base: Expr, exponent: Expr) -> Expr:
    """(u**a)**b is u**(a*b) on principal branches for -1 < a < 1."""
    if type(base) is Pow and type(base.exponent) is Num and abs(base.exponent.value) < 1:
        return power(base.base, base.exponent * exponent)
    return power(base, exponent)


def _times_in(chart: Chart, e: Element, value: Element) -> int:
    """How often the value divides e, or its inverse does, judged by its factors with the most terms."""
    if value.mask & chart.ring.algebraic and len(value.num) > 1:
        return _times_by_size(e, value)
    factors = {p: k for p, k in value.factor()[1].items() if value.is_constant or p.mask >> chart.var & 1}
    if not factors:
        return 0
    longest = min(2, max(len(p.poly) for p in factors))
    shares = [int(chart.order_at(e, p) / k) for p, k in factors.items() if len(p.poly) >= longest]
    return min(shares) if min(shares) > 0 else max(shares) if max(shares) < 0 else 0


def _times_by_size(e: Element, value: Element) -> int:
    """Factors over algebraic constants cannot be read off, since denominators are norms."""
    return min((0, 1, -1), key=lambda times: _bulk(e / value**times))


def _bulk(e: Element) -> int:
    return len(e.num) + sum(len(p.poly) for p in e.den)
