"""The functions and constants whose names a symbol may have too."""

import pytest
from tests.oracle import tree

from liouville_kernel.expressions.tree import Sym
from liouville_kernel.requests.calculus import differentiate, integrate
from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_protocol.errors import DomainError, ParseError, TooLargeError

NAMES = ["sinc", "factorial", "binomial", "beta", "EulerGamma", "Catalan"]
NAMES += ["zeta", "besselj", "airyai", "polygamma", "loggamma", "hermite", "assoc_laguerre", "derivative_at"]


def reply(method, expr, **params):
    return method({"expr": expr, "output": "plain", **params}, lambda stage: None)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("factorial(3) + 4!", "30"),
        ("binomial(5, 2) + binomial(2, 5) + binomial(-2, 3)", "6"),
        ("binomial(1/2, 2)", "-1/8"),
        ("beta(2, 3)", "1/12"),
        ("2n!^2", "2*factorial(n)^2"),
        ("%e^n!", "exp(factorial(n))"),
        ("Sin[n]/(n + 1)!", "sin(n)/factorial(n + 1)"),
        ("x**2!", "x^2"),
        (r"\dbinom nk + \frac{1}{k!}", "binomial(n, k) + 1/factorial(k)"),
        ("sinc x", "sinc(x)"),
        ("scipy.special.beta(a, b) + np.euler_gamma", "beta(a, b) + EulerGamma"),
        ("beta", "beta"),
        ("beta(x + 1)", "beta*(x + 1)"),
        ("beta(x + 1)**2", "beta*(x + 1)^2"),
        ("beta(max(x, 0))", "beta*(x + abs(x))/2"),
        (r"\beta(x + 1) + \text{beta}", "beta*(x + 1) + beta"),
        ("Beta Sin[x]", '"Beta"*sin(x)'),
        ("%gamma*gamma + %catalan", "EulerGamma*gamma + Catalan"),
        (r"\gamma G", "gamma*G"),
    ],
)
def test_readings(text, meant):
    assert render(read(text, typed=True).expr, "plain") == meant


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("n!!", ParseError),
        ("x != 1", ParseError),
        (r"\beta(a, b)", ParseError),
        ("beta(a, b, c)", ParseError),
        ("(-1)!", DomainError),
        ("beta(0, x)", DomainError),
        ("binomial(-1, 1/2)", DomainError),
        ("(10^9)!", TooLargeError),
        ("binomial(10^9, 10^8)", TooLargeError),
        ("beta(10^9, 1/3)", TooLargeError),
        ("+".join(["20000!"] * 100), TooLargeError),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, error):
    with pytest.raises(error):
        read(text)


@pytest.mark.parametrize(
    ("expr", "answer", "assumptions"),
    [
        ("sinc(x)", "Si(x)", []),
        ("x sinc(a x)", "-cos(a*x)/a^2", ["a != 0"]),
        ("sinc(a x)", "Si(a*x)/a", ["a != 0", "generic values of a"]),
        ("sinc(sin(x)^2 + cos(x)^2 - 1)", "x", []),
        ("beta(a, b) x", "beta(a, b)*x^2/2", []),
        ("beta(x, 2)", "log(x/(x + 1))", []),
        ("binomial(x, 2)", "x^3/6 - x^2/4", []),
        ("EulerGamma*x", "EulerGamma*x^2/2", []),
        ("Catalan exp(x^2)", "Catalan*sqrt(pi)*erfi(x)/2", ["Catalan is transcendental"]),
        ("exp(x^2 + EulerGamma x) pi", None, ["EulerGamma", "algebraically independent"]),
    ],
)
def test_antiderivatives(expr, answer, assumptions):
    found = reply(integrate, expr)
    if answer is None:
        assert all(words in found["assumptions"][0] for words in assumptions)
    else:
        assert (found["antiderivative"], found["assumptions"]) == (answer, assumptions)


@pytest.mark.parametrize(
    ("expr", "lower", "upper", "value"),
    [
        ("sinc(x)^2", "-oo", "oo", "pi"),
        ("beta(1/2, 1/2) + (1/2)!^2", "0", "1", "5*pi/4"),
        ("exp(-x) log(x)", "0", "oo", "-EulerGamma"),
        ("2x", "0", "Catalan", "Catalan^2"),
    ],
)
def test_definite_integrals(expr, lower, upper, value):
    assert reply(integrate, expr, lower=lower, upper=upper)["value"] == value


def test_a_factorial_has_numerical_integrals_and_poles():
    assert reply(integrate, "x!", lower="0", upper="1")["approx"].startswith("[0.92274595068063")
    assert reply(integrate, "x!", lower="-3/2", upper="0")["status"] == "divergent"


def test_derivatives():
    assert reply(differentiate, "sinc(x)")["derivative"] == "(cos(x) - sinc(x))/x"
    assert reply(differentiate, "binomial(x, 2)")["derivative"] == "(2*x - 1)/2"


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_the_symbols_and_the_functions_stay_apart(syntax):
    expr = read("factorial(x)*binomial(x, k)*beta(a, x)*EulerGamma*Catalan").expr
    for name in NAMES:
        expr *= Sym(name)
    expr += 0 if syntax == "maxima" else tree("sinc(x)")
    for names in ((), NAMES):
        assert read(render(expr, syntax, names), syntax, names, typed=True).expr == expr


@pytest.mark.parametrize("name", NAMES)
def test_a_request_keeps_its_own_name(name):
    assert reply(integrate, f"2*{name}", var=name)["antiderivative"] == f"{name}^2"
    assert read(f"{name}(x + 1)**2", names=[name]).expr == Sym(name) * tree("(x + 1)**2")
