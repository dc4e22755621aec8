"""The variables that are tried for an integrand."""

from collections.abc import Iterator

from liouville_kernel.expressions.tree import Call, Expr, walk
from liouville_kernel.substitutions.darboux.chart import Form, Setting
from liouville_kernel.substitutions.darboux.monomial import in_a_monomial, is_trigonometric
from liouville_kernel.substitutions.darboux.trigonometric import trigonometric_readings


def readings(setting: Setting, integrand: Expr) -> Iterator[list[Form]]:
    """The integrand as a sum of forms, in each chart where it is one. The most promising come first."""
    calls = [node for node in walk(integrand) if type(node) is Call and is_trigonometric(node, setting.variable)]
    if calls:
        yield from trigonometric_readings(setting, integrand, calls)
    if forms := in_a_monomial(setting, integrand, bool(calls)):
        yield forms
