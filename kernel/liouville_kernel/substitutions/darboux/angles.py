"""The angle that has a given squared sine or tangent, continuous where the chart has one that runs alongside."""

from liouville_kernel.algebra.rationals import rational
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr, call
from liouville_kernel.fields.radicals import any_root
from liouville_kernel.fields.signs import is_real, known_sign
from liouville_kernel.substitutions.darboux.chart import Angle, Chart, Product
from liouville_kernel.substitutions.darboux.roots import among_bases, principal_power, square_root
from liouville_kernel.substitutions.darboux.writing import write_product


def alongside(chart: Chart, sine: Element, cosine: Element) -> tuple[Angle, Element] | None:
    """One of the chart's angles, and the constant that its squared tangent must be multiplied by."""
    for angle in chart.angles:
        ratio = (sine * angle.cosine) / (cosine * angle.sine)
        if ratio.is_constant:
            return angle, ratio
    return None


def by_tangent(chart: Chart, sine: Element, cosine: Element, kernel: Product, through_poles: bool = True) -> Angle:
    """tan(angle)**2 = sine/cosine."""
    found = alongside(chart, sine, cosine)
    if found and (through_poles or found[1] == 1):
        return _stretched(chart, *found)._replace(sine=sine, cosine=cosine)
    square = sine / cosine
    tree, root = _root(chart, square, kernel)
    pace = root.inverse().scaled((1 + square) * 2 / chart.field.log_derivative(square))
    return Angle(call("atan", tree), sine, cosine, pace)


def has_real_root(chart: Chart, square: Element, kernel: Product) -> bool:
    """Whether its root is real wherever the roots of the kernel are, whatever the signs of the parameters."""
    if known_sign(chart.field, square) > 0:
        return True
    root = square_root(chart, square, kernel)
    return is_real(chart.field, root.coefficient) and all(b in kernel.powers or b in chart.smooth for b in root.powers)


def by_sine(chart: Chart, sine: Element, cosine: Element, kernel: Product, beside: Element | None) -> Angle:
    """sin(angle)**2 = sine/(sine + cosine).

    The pace holds the principal root of the squared cosine. With `beside`, which may not be negative together with
    that, the pace is multiplied by its root.
    """
    square, half = sine / (sine + cosine), chart.ring.number(rational(1, 2))
    tree, root = _root(chart, square, kernel)
    pace = root.inverse().scaled(2 / chart.field.log_derivative(square))
    cosine_root = principal_power(chart, (1 - square) * (beside or 1), half, kernel)
    return Angle(call("asin", tree), sine, cosine, pace.times(cosine_root))


def joins(chart: Chart, first: Element, second: Element, apart: bool, kernel: Product) -> bool:
    """Whether the product of their roots is a root of the kernel. They must not both be negative."""
    apart = apart or known_sign(chart.field, first) > 0 or known_sign(chart.field, second) > 0
    return apart and among_bases(chart, first * second, chart.ring.one, kernel) is not None


def _root(chart: Chart, square: Element, kernel: Product) -> tuple[Expr, Product]:
    """As a multiple of the tangent of one of the chart's angles, if it is one."""
    found = alongside(chart, square, chart.ring.one)
    if found is None:
        root = square_root(chart, square, kernel)
        return write_product(chart, root), root
    angle, ratio = found
    own, factor = angle.sine / angle.cosine, square_root(chart, ratio, kernel)
    tangent = angle.pace.scaled(chart.field.derivative(own) / ((1 + own) * 2))
    return write_product(chart, factor) * call("tan", angle.tree), tangent.times(factor)


def _stretched(chart: Chart, angle: Angle, ratio: Element) -> Angle:
    """atan(k*tan(a)) without its jumps, for k**2 = ratio."""
    if ratio == 1:
        return angle
    k = any_root(chart.field, ratio, 2)
    k = -k if chart.setting.value(k).real < 0 else k
    share, double = chart.write((k - 1) / (k + 1)), 2 * angle.tree
    tree = angle.tree + call("atan", call("sin", double) / (1 / share - call("cos", double)))
    pace = angle.pace.scaled((angle.cosine + ratio * angle.sine) / ((angle.cosine + angle.sine) * k))
    return Angle(tree, angle.sine * ratio, angle.cosine, pace)
