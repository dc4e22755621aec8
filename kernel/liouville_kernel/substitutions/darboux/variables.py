"""The variables that are tried for an integrand."""

from collections.abc import Iterator

from liouville_kernel.expressions.tree import HALF, Call, Expr, Mul, Num, Pow, call, product_of, transform, walk
from liouville_kernel.substitutions.darboux.chart import Form, Setting
from liouville_kernel.substitutions.darboux.monomial import in_a_monomial, is_trigonometric
from liouville_kernel.substitutions.darboux.trigonometric import trigonometric_readings


def readings(setting: Setting, integrand: Expr) -> Iterator[list[Form]]:
    """The integrand as a sum of forms, in each chart where it is one. The most promising come first."""
    calls = _trigonometric_calls(integrand, setting.variable)
    if calls:
        if (doubled := _in_double_angle(integrand, calls, setting.variable)) is not None:
            yield from trigonometric_readings(setting, doubled, _trigonometric_calls(doubled, setting.variable))
        yield from trigonometric_readings(setting, integrand, calls)
    if forms := in_a_monomial(setting, integrand, bool(calls)):
        yield forms


def _trigonometric_calls(tree: Expr, x: str) -> list[Call]:
    return [node for node in walk(tree) if type(node) is Call and is_trigonometric(node, x)]


def _in_double_angle(integrand: Expr, calls: list[Call], x: str) -> Expr | None:
    """For a root of sin(2*a) or of sin(a)*cos(a), beside squares. In tan(a) the answer would be long, and jump."""
    angle = min([node.args[0] for node in calls], key=lambda tree: tree.size)
    sin, cos, double = call("sin", angle), call("cos", angle), 2 * angle

    def doubled(node: Expr) -> Expr:
        if type(node) is Mul and sin in node.args and cos in node.args:
            return product_of([HALF, call("sin", double), *[f for f in node.args if f not in (sin, cos)]])
        if type(node) is Pow and node.base in (sin, cos) and type(node.exponent) is Num:
            k, odd = divmod(node.exponent.top, 2)
            if node.exponent.bottom == 1 and not odd:
                return (HALF + call("cos", double) * (HALF if node.base == cos else -HALF)) ** k
        return node

    found = transform(integrand, doubled)
    before, after = ({node.args[0] for node in own} for own in (calls, _trigonometric_calls(found, x)))
    powers = [node for node in walk(found) if type(node) is Pow]
    radicands = [node.base for node in powers if type(node.exponent) is Num and node.exponent.bottom > 1]
    in_root = any(call("sin", double) in walk(radicand) for radicand in radicands)
    return found if in_root and before != after == {double} else None
