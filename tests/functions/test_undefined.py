"""Undefined functions, and the letters that name a function only where they can be no factor."""

import pytest
import sympy
from tests.oracle import tree

from liouville_kernel.requests.calculus import differentiate, integrate, verify
from liouville_kernel.syntax import read, render
from liouville_protocol.errors import DomainError, InvalidParamsError, ParseError


def reply(method, expr, **params):
    return method({"expr": expr, "output": "plain", **params}, lambda stage: None)


@pytest.mark.parametrize(
    ("integrand", "answer"),
    [
        ("f'(x)*exp(f(x))", "exp(f(x))"),
        ("x f''(x)", "x*f'(x) - f(x)"),
        ("f'(g(x)) g'(x)", "f(g(x))"),
        ("f'(t)/(1 + f(t)^2)", "atan(f(t))"),
        (r"\int \frac{f'(x)}{f(x)} dx", "log(f(x))"),
        ("Derivative(f(x), x)*cos(f(x))", "sin(f(x))"),
        ("f'(x)^2", None),
    ],
)
def test_an_integral_holds_for_every_function(integrand, answer):
    result = reply(integrate, integrand)
    assert (result["status"], result["antiderivative"]) == ("unknown", answer)


def test_a_derivative_follows_the_chain_rule():
    assert reply(differentiate, "f'(x^2)")["derivative"] == "2*f''(x^2)*x"


@pytest.mark.parametrize("text", ["f'(x) + g(2*x)", "f''(x^2)*f(x)", "derivative_at(f, 5, x) + N'(x)"])
def test_it_reads_back(text):
    expr = read(text).expr
    for syntax in ("plain", "sympy", "tree"):
        assert read(render(expr, syntax), syntax).expr == expr
    assert sympy.sympify(render(expr, "sympy")).free_symbols == {sympy.Symbol("x")}


def test_other_systems_get_their_own_notation():
    expr = read("f''(2*x) + f(x)").expr
    assert render(expr, "maxima") == "at('diff(f(t), t, 2), t = 2*x) + f(x)"
    assert render(expr, "mathematica") == "Derivative[2][f][2*x] + f[x]"
    assert render(expr, "latex") == "f''(2 x) + f(x)"


def test_a_claim_about_it_is_never_called_incorrect():
    with pytest.raises(InvalidParamsError, match="undefined function"):
        reply(verify, "f'(x)", antiderivative="x^2")


@pytest.mark.parametrize("text", ["Derivative(f(x))", "Derivative(sin(x), x)", "Derivative(f(x), y)", "f(x)"])
def test_other_derivatives_are_refused(text):
    with pytest.raises(ParseError):
        read(text, "sympy")


def test_its_order_is_a_natural_number():
    with pytest.raises(DomainError):
        read("derivative_at(f, n, x)")


@pytest.mark.parametrize(
    ("text", "names", "meant"),
    [
        ("f(x)", (), "f*x"),
        ("t'(x + 1)", (), "t_prime*(x + 1)"),
        (r"J_0(x) + J_{n+1}\left(2x\right)", (), "besselj(0, x) + besselj(n + 1, 2*x)"),
        (r"J_{0}(x + 1)", (), "J0*(x + 1)"),
        (r"J_{0}(x) + J_{0}", (), "J0*x + J0"),
        (r"J_{0}(x)", ("J0",), "J0*x"),
        (r"\Gamma(x) + \zeta(3) + \zeta(s, x + 1)", (), "gamma(x) + zeta(3) + zeta(s, x + 1)"),
        (r"\zeta(x + 1)", (), "Symbol('zeta')*(x + 1)"),
        ("zeta(x) + zeta", (), "Symbol('zeta')*x + Symbol('zeta')"),
        ("zeta(x)", ("zeta",), "Symbol('zeta')*x"),
        ("Zeta(x + 1) + Ai(x)", (), "zeta(x + 1) + airyai(x)"),
    ],
)
def test_a_letter_is_a_function_only_where_it_can_be_no_factor(text, names, meant):
    assert read(text, names=names).expr == tree(meant)
