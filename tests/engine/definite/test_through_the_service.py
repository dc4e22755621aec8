import pytest

from liouville_kernel.service.handlers import HANDLERS


@pytest.mark.parametrize(
    ("params", "wanted"),
    [
        (
            {"expr": "sin(x)", "lower": 0, "upper": "pi", "digits": 3},
            {"status": "exact", "value": "2", "approx": "2.00"},
        ),
        ({"expr": r"\int_{-1}^{2} \frac{1}{x^2} dx"}, {"status": "divergent", "value": None}),
        ({"expr": "exp(-a*x)", "lower": 0, "upper": "oo"}, {"value": "1/a", "assumptions": ["a > 0"]}),
    ],
)
def test_the_handler_passes_limits_and_digits(params, wanted):
    result = HANDLERS["integrate"](params, lambda stage: None)
    assert {key: result[key] for key in wanted} == wanted
