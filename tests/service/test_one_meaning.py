"""The texts of one request agree on the variable and on what a name is."""

import pytest


@pytest.mark.parametrize(
    ("integrand", "claim", "variable", "status", "guessed"),
    [
        ("k", "k x + C", "x", "correct", True),
        ("g", "g t", "t", "correct", True),
        ("t", "t q", "q", "correct", True),
        ("a + b", "a t + b t", "t", "correct", True),
        ("a t", "a t^2/2", "t", "correct", True),
        ("1/t", "log(c t)", "t", "correct", True),
        ("k", "2 k x", "x", "incorrect", True),
        ("cos(t)", "a sin(t)", "t", "incorrect", True),
        ("x", "x t", "x", "incorrect", False),
        ("k", "k^2/2 + C", "k", "correct", False),
        ("t", "t^2/2 + x", "t", "correct", False),
        ("2", "2t + C", "t", "correct", False),
        ("0", "C", "x", "correct", False),
    ],
)
def test_the_variable_of_a_claim(ask, integrand, claim, variable, status, guessed):
    result = ask("verify", expr=integrand, antiderivative=claim)
    assert (result["var"], result["status"]) == (variable, status)
    assert any(f"{variable} is taken as the variable" in each for each in result["warnings"]) == guessed


def test_the_variable_of_a_claim_among_definitions(ask):
    ask("context/create", name="sheet")
    ask("context/define", context="sheet", name="f", expr="2*g")
    result = ask("verify", context="sheet", choose_var=True, expr="f", antiderivative="2 g t")
    assert (result["var"], result["status"]) == ("t", "correct")


def test_a_stated_variable_holds(ask):
    result = ask("verify", expr="k", antiderivative="k x", var="k")
    assert (result["var"], result["status"]) == ("k", "incorrect")


@pytest.mark.parametrize(
    ("integrand", "claim"),
    [
        ("x**2*e", "e*x^3/3"),
        ("e*x^2", "e*x**3/3"),
        ("e*x**2 + exp(x)", "e*x^3/3 + e^x"),
        ("i*x**2", r"\frac{i x^3}{3}"),
        ("mass*x**2", "mass*x^3/3"),
        ("mass*x", "mass*x**2/2"),
        ("e*mass*x", "e*mass*x**2/2"),
        ("e*%e^x", "e*exp(x)"),
        (r"E \cos x", "E sin(x)"),
    ],
)
def test_a_name_means_the_same_on_both_sides(ask, integrand, claim):
    assert ask("verify", expr=integrand, antiderivative=claim)["status"] == "correct"


def test_a_name_means_the_same_in_a_bound(ask):
    assert ask("integrate", expr="3*x**2/e**3", lower=0, upper="e")["value"] == "1"
    assert ask("integrate", expr="3*x**2/e", lower=0, upper="e")["value"] == "exp(2)"
    assert ask("integrate", expr="3*x**2/span", lower=0, upper="span")["value"] == "span**2"


def test_a_bound_in_words(ask):
    assert ask("integrate", expr="2x", lower="minus one", upper="two")["value"] == "3"
