import random

import pytest
from tests.oracle import assert_antiderivative, decide, say, text_of, tree


def closed_form(integrand):
    verdict = decide(integrand)
    assert verdict.status == "nonelementary", say(verdict.reason)
    assert verdict.antiderivative is not None
    assert verdict.partial is None or verdict.partial.remainder.size < tree(integrand).size
    return text_of(verdict.antiderivative)


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("exp(3*x)/x", "Ei(3*x)"),
        ("sin(2*x)/x", "Si(2*x)"),
        ("cosh(x**2)/x", "Chi(x**2)/2"),
        ("(2*x + 3)/log(x**2 + 3*x)", "li(x**2 + 3*x)"),
        ("cos(x)/log(sin(x))", "li(sin(x))"),
        ("exp(-x**2)", "sqrt(pi)*erf(x)/2"),
        ("cos(pi*x**2/2)", "fresnelc(x)"),
        ("1/sqrt(log(x))", "sqrt(pi)*erfi(sqrt(log(x)))"),
        ("log(1 - 3*x)/x", "-polylog(2, 3*x)"),
        ("polylog(3, x**2)/x", "polylog(4, x**2)/2"),
        ("(1 + x**3)**(-1/5)", "x*hyper((1/5, 1/3), (4/3,), -x**3)"),
    ],
)
def test_a_defining_integral_gives_its_function(integrand, expected):
    assert tree(closed_form(integrand)) == tree(expected)


@pytest.mark.parametrize(
    "integrand",
    [
        "x*exp(a*x)/(b + x)**2",
        "exp(x)/(x**2 - x - 1)",
        "exp(2/(x + 3))",
        "(x**2 - 1)*exp(x + 1/x)/(x*(x**2 + 3*x + 1))",
        "exp(-x**2 - 4/x**2)",
        "(1 + 2*x)*exp(2*x)/(2*x + log(x))",
        "x*exp(3*x)*log(x)",
        "x/log(a*x**3)**2",
        "sin(a + b*x)**2/(x + c)**2",
        "sinh(a*x)/(x + b)",
        "x*exp(a*x**2 + b*x)",
        "sin(a*x**2 + b*x)",
        "cos(a*x)/sqrt(x + 4)",
        "x*sqrt(a + log(x))",
        "1/(a + asin(x/4))",
        "x/((1 + x**2)**(3/2)*atan(x))",
        "sqrt(1 - cos(x))/x",
        "x*exp(a*x**3)",
        "x**m*exp(a*x**n)",
        "x**m*erf(x)",
        "log(x)**m*x",
        "(a + b*log(c*x**2))**2/(x + d)",
        "log(x + 4)*log(x + 5)/(x + 7)",
        "log(x)*log(1 + x)**2/x",
        "x*log(x + 4)/(x**2 - 20)",
        "x**2/(exp(x) + a)",
        "x*tanh(a*x)",
        "atanh(x/4)**2",
        "asinh(x)/x**3/sqrt(1 + x**2)",
        "x**m*(2 + a*x**2)**(1/3)",
        "x*erf(a*x)",
        "Ei(x)*exp(3*x)",
        "x*Si(x)",
        "polylog(2, x/4)/(x + 5)",
    ],
)
def test_a_real_closed_form_holds_for_every_sign(integrand):
    found = closed_form(integrand)
    assert "I" not in found
    assert_antiderivative(integrand, found)


@pytest.mark.parametrize(
    "integrand",
    [
        "x**2*cot(x)",
        "x/(3 + cos(x))",
        "log(2 + cos(x))",
        "atan(x)**2/x",
        "acos(x/4)**2/x",
        "atan(a*x)/sqrt(1 + a**2*x**2)",
        "exp(x)/(x**2 + sqrt(3)*x + 5)",
        "sin(x)*exp(-x**2)",
        "cos(x**3)",
        "x*tan(x) + exp(x)/x + 1/(1 + x**2)",
    ],
)
def test_a_complex_closed_form_is_right(integrand):
    assert_antiderivative(integrand, closed_form(integrand))


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("exp(x)/(x**3 + x + 1)", "RootSum(t**3 + t + 1, Lambda(t, Ei(x - t)*exp(t)/(3*t**2 + 1)))"),
        ("log(x)/(x**3 - 2)", "RootSum(t**3 - 2, Lambda(t, (log(x)*log(1 - x/t) + polylog(2, x/t))/(3*t**2)))"),
    ],
)
def test_poles_of_high_degree_give_a_sum_over_roots(integrand, expected):
    assert tree(closed_form(integrand)) == tree(expected)


@pytest.mark.parametrize("seed", range(20))
def test_a_rational_function_times_exp_always_has_a_closed_form(seed):
    rng = random.Random(seed)

    def polynomial(degree):
        return " + ".join([f"x**{degree}", *[f"({rng.randint(-4, 4)})*x**{k}" for k in range(degree)]])

    poles = "*".join(f"({polynomial(rng.randint(1, 5))})**{rng.randint(1, 3)}" for _ in range(rng.randint(1, 3)))
    assert "Ei(" in closed_form(f"({polynomial(rng.randint(0, 7))})*exp({rng.choice((1, -2, 3))}*x)/({poles})")


def test_the_gamma_function_of_a_positive_order_does_not_jump_at_zero():
    assert tree(closed_form("exp(-x**4)")) == tree("x*(gamma(1/4) - uppergamma(1/4, x**4))/(4*(x**4)**(1/4))")
