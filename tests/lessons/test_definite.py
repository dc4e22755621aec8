"""Derivations of definite integrals."""

import pytest
import sympy
from tests.lessons.support import explain, rules

from liouville_kernel.definite.verdict import DefiniteVerdict
from liouville_kernel.expressions.tree import ONE, TWO, ZERO, Sym
from liouville_kernel.lessons.definite import definite_lesson


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "first", "value"),
    [
        ("x**2", 0, 2, "power rule", "8/3"),
        ("x**2", "a", "b", "power rule", "(b**3 - a**3)/3"),
        ("cos(x)", 0, "x", "basic form", "sin(x)"),
        ("x", 1, 1, "fundamental theorem", "0"),
        ("sin(x)**3", "pi", 0, "change of limits", "-4/3"),
        ("2*x*exp(x**2)", 0, 1, "change of limits", "E - 1"),
        ("x*exp(x**2)", -1, 2, "substitution", "(exp(4) - E)/2"),
        ("sqrt(4 - x**2)", 0, 2, "change of limits", "pi"),
        ("1/(x**2*sqrt(x**2 - 1))", -2, -1, "change of limits", "sqrt(3)/2"),
        ("x*exp(-x)", 0, "oo", "improper integral", "1"),
        ("log(x)", 0, 1, "improper integral", "-1"),
        ("1/(1 + x**2)", "-oo", "oo", "splitting the interval", "pi"),
        ("1/sqrt(Abs(x))", -1, 4, "splitting the interval", "6"),
        ("Abs(x - 1)", 0, 3, "splitting the interval", "5/2"),
        ("1/(2 + cos(x))", 0, "2*pi", "splitting the interval", "2*pi/sqrt(3)"),
    ],
)
def test_values(integrand, lower, upper, first, value):
    reply = explain(integrand, lower=lower, upper=upper)
    assert rules(reply)[0] == first and not reply["assumptions"]
    assert sympy.expand(sympy.sympify(reply["value"]) - sympy.sympify(value)) == 0


def test_the_new_limits_are_stated():
    text = explain("sin(x)**2*cos(x)", lower=0, upper="pi/2")["steps"][0]["text"]
    assert "when x = 0, u = 0; when x = π/2, u = 1" in text and text.endswith("= ∫_0^1 u^2 du")


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "words"),
    [
        ("1/x**2", -1, 1, "undefined at x = 0, so split"),
        ("1/x", -1, 1, "lim(t → 0-) ln|t| = -∞"),
        ("1/x", 1, "oo", "The limit is infinite"),
        ("sin(x)", 0, "oo", "The limit does not exist"),
    ],
)
def test_divergence(integrand, lower, upper, words):
    reply = explain(integrand, lower=lower, upper=upper)
    assert (reply["divergent"], reply["value"], rules(reply)[-1]) == (True, None, "divergence")
    assert any(words in step["text"] for step in reply["steps"])


def test_the_other_cases_come_with_the_first():
    reply = explain("exp(-a*x)", lower=0, upper="oo")
    assert (reply["value"], reply["assumptions"]) == ("1/a", ["a > 0"])
    assert [(case["status"], case["assumptions"]) for case in reply["cases"]] == [("divergent", ["a <= 0"])]


@pytest.mark.parametrize("verdict", [DefiniteVerdict("exact", ONE), DefiniteVerdict("divergent")])
def test_a_lesson_must_end_in_the_kernels_verdict(verdict):
    assert definite_lesson(Sym("x"), "x", ZERO, TWO, [], DefiniteVerdict("exact", TWO)).result == TWO
    assert definite_lesson(Sym("x"), "x", ZERO, TWO, [], verdict) is None


def test_what_needs_more_than_an_antiderivative():
    reply = explain("exp(-x**2)", lower=0, upper="oo")
    assert (reply["steps"], reply["algorithm"]["value"]) == (None, "sqrt(pi)/2")
    reply = explain("1/x", lower=-1, upper=1, principal_value=True)
    assert (reply["steps"], reply["algorithm"]["value"]) == (None, "0")
