"""Real roots, maxima and tall towers, from the text to the reply."""

import mpmath
import pytest
import sympy

from liouville_kernel.requests.table import HANDLERS
from liouville_protocol.errors import TooLargeError


def ask(expr, method="integrate", **params):
    return HANDLERS[method]({"expr": expr, **params}, lambda stage: None)


@pytest.mark.parametrize(
    ("integrand", "answer"),
    [
        ("cbrt(x)", "3*abs(x)^(4/3)/4"),
        ("1/cbrt(x)^2", "3*cbrt(x)"),
        ("1/(1 + cbrt(x))", "3*cbrt(x)*(cbrt(x) - 2)/2 + 3*log(cbrt(x) + 1)"),
        ("cbrt(a) x", "cbrt(a)*x^2/2"),
        ("sqrt(x) cbrt(x)", "6*x^(11/6)/11"),
        (r"\frac{1}{\sqrt[5]{x}^4}", r"5 \sqrt[5]{x}"),
    ],
)
def test_answers_are_short(integrand, answer):
    assert ask(integrand)["antiderivative"] == answer


@pytest.mark.parametrize(
    ("integrand", "function"),
    [
        ("exp(cbrt(x))", lambda x: mpmath.exp(-mpmath.cbrt(-x))),
        ("1/(1 + cbrt(x))", lambda x: 1 / (1 - mpmath.cbrt(-x))),
        ("1/cbrt(x^3 + 1)", lambda x: -1 / mpmath.cbrt(-(x**3) - 1)),
        ("cbrt(1 + cbrt(x))", lambda x: -mpmath.cbrt(mpmath.cbrt(-x) - 1)),
        ("sqrt(x) sqrt(x^3) cbrt(x)", lambda x: x**2 * mpmath.cbrt(-x)),
        ("max(x, -2.5)", lambda x: max(x, -2.5)),
    ],
)
def test_answers_are_real_and_right_for_negative_radicands(integrand, function):
    answer = sympy.sympify(ask(integrand, output="sympy", real=True)["antiderivative"])
    difference = complex((answer.subs("x", -2) - answer.subs("x", -3)).evalf())
    assert difference == pytest.approx(complex(mpmath.quad(function, [-3, -2.5, -2])))


@pytest.mark.parametrize("integrand", ["cbrt(x)", "∛x", r"\sqrt[3]{x}", "CubeRoot[x]"])
def test_a_real_root_has_a_real_integral(integrand):
    reply = ask(integrand, lower=-8, upper=1, output="plain")
    assert (reply["value"], reply["warnings"]) == ("-45/4", [])


@pytest.mark.parametrize(("integrand", "syntax"), [("x^(1/3)", "plain"), ("cbrt(x)", "sympy")])
def test_a_principal_root_that_makes_an_integral_complex_is_reported(integrand, syntax):
    (warning,) = ask(integrand, lower=-8, upper=1, syntax=syntax)["warnings"]
    assert "principal" in warning
    assert ask(integrand, lower=0, upper=1, syntax=syntax)["warnings"] == []


def test_parameters_are_spelt_as_in_the_expression():
    assert ask("t t'", var="t'", lower="0^+", upper=2)["value"] == "2*t"


def test_a_tall_tower_is_refused_unless_the_chain_rule_undoes_it():
    tower = "sin(" * 150 + "x" + ")" * 150
    with pytest.raises(TooLargeError):
        ask(tower)
    assert ask(tower, "differentiate")["derivative"].count("cos") == 150
    lower = "sin(" * 42 + "x" + ")" * 42
    assert ask(ask(lower, "differentiate")["derivative"])["antiderivative"] == lower
