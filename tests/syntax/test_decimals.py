"""Where the input has decimals, the reply has the answer in decimals too."""

import pytest

from liouville_kernel.requests.table import HANDLERS


def decimal(expr, **params):
    return HANDLERS["integrate"]({"expr": expr, **params}, lambda stage: None).get("decimal")


@pytest.mark.parametrize(
    ("expr", "params", "shown"),
    [
        ("0.3x^2", {}, "0.1*x^3"),
        ("exp(-1.25x)", {}, "-0.8*exp(-1.25*x)"),
        ("x^0.234", {"digits": 4}, "0.8104*x^1.234"),
        ("1.5 sqrt(x) + 0.2x", {}, "x^(3/2) + 0.1*x^2"),
        ("3e-20 x", {}, "1.5*x^2/10^20"),
        ("(0.123x + 1.5)^7", {"lower": 0, "upper": "1.37"}, "34.9972994017861"),
        ("x", {"lower": 0, "upper": 0.1}, "0.005"),
        ("0.5*exp(0.3*x)", {"syntax": "sympy", "digits": 3}, "1.67*exp(0.3*x)"),
        ("0.3x^2", {"output": "latex"}, "0.1 x^{3}"),
        ("0.3x^2", {"output": "mathematica"}, "0.1*x^3"),
        ("0.3x^2", {"output": "maxima"}, "0.1*x^3"),
        ("0.3x^2", {"output": "tree"}, "0.1*x^3"),
        ("3x^2/10", {}, None),
        ("2.0x", {}, None),
    ],
)
def test_the_decimal_form(expr, params, shown):
    assert decimal(expr, **params) == shown
