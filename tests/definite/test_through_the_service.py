import pytest

from liouville_kernel.requests.table import HANDLERS


@pytest.mark.parametrize(
    ("params", "wanted"),
    [
        (
            {"expr": "sin(x)", "lower": 0, "upper": "pi", "digits": 3},
            {"status": "exact", "value": "2", "approx": "2.00"},
        ),
        ({"expr": r"\int_{-1}^{2} \frac{1}{x^2} dx"}, {"status": "divergent", "value": None}),
        ({"expr": "1/x^2", "lower": 1, "upper": -1}, {"status": "divergent", "diverges_to": "-oo"}),
        ({"expr": "exp(-a*x)", "lower": 0, "upper": "oo"}, {"value": "1/a", "assumptions": ["a > 0"]}),
        ({"expr": "1/x^2", "lower": 0.1, "upper": float("inf")}, {"value": "10", "lower": "1/10", "upper": "oo"}),
    ],
)
def test_the_handler_passes_limits_and_digits(params, wanted):
    result = HANDLERS["integrate"](params, lambda stage: None)
    assert {key: result[key] for key in wanted} == wanted


@pytest.mark.parametrize(
    ("integral", "step"),
    [
        ("integrate(exp(x), x, 1, 0)", "from 0 to 1, exp(x) has the continuous antiderivative exp(x), whose limits"),
        ("integrate(1/(3 + cos(x)), x, 0, 20*pi)", "counts 10 times"),
        ("integrate(x^(s - 1)*exp(-x), x, 0, oo)", "Euler's beta or gamma integral, gamma(s)"),
        ("integrate(1/(1 + tan(x)^sqrt(2)), x, 0, pi/2)", "folding the interval"),
    ],
)
def test_a_closed_form_comes_with_its_steps(integral, step):
    steps = HANDLERS["integrate"]({"expr": integral, "steps": True}, lambda stage: None)["steps"]
    assert any(step in each["text"] for each in steps)
    assert [each["kind"] for each in steps[-2:]] == ["check", "strategy"]
