"""Integrals over periods, and by a parameter, against their classical values."""

import pytest

from liouville_kernel.algebra.balls import precision
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.methods.antidifference import antidifference
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.expressions.tree import OO, ZERO, I, number, substitute, walk
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.requests.calculus import integrate
from liouville_kernel.syntax import read

VALUES = {"a": "2/5", "b": "9/7", "n": "3"}
ASSUMED = ["0 < a < 1", "b > 1", "n integer", "n > 0"]
ON_THE_CIRCLE = """
cos(b*sin(x) - n*x); 0; pi; pi*besselj(n, b)
exp(b*cos(x))*cos(n*x); 0; pi; pi*besseli(n, b)
exp(a*cos(x) + b*sin(x)); 0; 2*pi; 2*pi*besseli(0, sqrt(a**2 + b**2))
exp(cos(x))*cos(n*x - sin(x)); 0; 2*pi; 2*pi/factorial(n)
cos(n*x)/(1 - 2*a*cos(x) + a**2); 0; pi; pi*a**n/(1 - a**2)
cos(n*x)/(5 + 4*cos(x)); 0; 2*pi; 2*pi*(-1/2)**n/3
(cos(n*x) - cos(n*a))/(cos(x) - cos(a)); 0; pi; pi*sin(n*a)/sin(a)
(sin(n*x)/sin(x))**2; 0; pi; n*pi
cos(x + sin(2*x)**3); 0; 2*pi; 0
"""
SUMS = """
(x - floor(x))/x**2; 1; oo; 1 - EulerGamma
(x - floor(x) - 1/2)/x; 1; oo; log(2*pi)/2 - 1
(-1)**floor(x)/x; 1; oo; -log(pi/2)
floor(x)/x**3; 1; oo; pi**2/12
Abs(sin(x))*exp(-a*x); 0; oo; coth(pi*a/2)/(1 + a**2)
sign(sin(x))*exp(-a*x); 0; oo; tanh(pi*a/2)/a
Max(sin(b*x), 0)*exp(-a*x); 0; oo; b/((a**2 + b**2)*(1 - exp(-pi*a/b)))
x*Abs(sin(x)); 0; n*pi; n**2*pi
floor(x)**2; -n; 0; n*(n + 1)*(2*n + 1)/6
1/(2 + cos(n*x)); 0; 2*pi; 2*pi/sqrt(3)
"""
BY_A_PARAMETER = """
log(1 - 2*b*cos(x) + b**2); 0; pi; 2*pi*log(b)
log(1 - 2*a*cos(x) + a**2); 0; pi; 0
atan(b*x)/(x*(1 + x**2)); 0; oo; pi*log(1 + b)/2
log(1 + a*cos(x))/cos(x); 0; pi; pi*asin(a)
log(1 + a**2/x**2)*cos(x); 0; oo; pi*(1 - exp(-a))
log(x**2 + a**2)/(x**2 + b**2); 0; oo; pi*log(a + b)/b
atan(a*x)*atan(b*x)/x**2; 0; oo; pi*((a + b)*log(a + b) - a*log(a) - b*log(b))/2
"""


def tree(text):
    return read(text, "sympy", typed=True).expr


def ask(f, lower, upper, **more):
    params = {"expr": f, "lower": lower, "upper": upper, "var": "x", "syntax": "sympy", "assume": ASSUMED}
    return integrate(params | more, lambda stage: None)


def are_equal(first, second):
    with precision(128):
        point = Point({name: Point({}).value(tree(value)) for name, value in VALUES.items()})
        return abs(point.value(first) - point.value(second)) < 1e-25


@pytest.mark.parametrize("problem", [line for line in (ON_THE_CIRCLE + SUMS + BY_A_PARAMETER).splitlines() if line])
def test_the_value_is_the_classical_one_in_a_short_real_form(problem):
    *question, expected = problem.split("; ")
    result = ask(*question)
    assert (result["status"], result["assumptions"]) == ("exact", [])
    assert are_equal(tree(result["value"]), tree(expected))
    assert I not in walk(tree(result["value"]))
    assert "polylog" not in result["value"]


@pytest.mark.parametrize("assumed", ["n positive integer", "n is a non-negative nonzero integer"])
def test_a_number_may_be_described_in_several_words(assumed):
    result = ask("x*sin(n*x)", "0", "pi", assume=[assumed])
    assert (result["value"], result["assumptions"], result["cases"]) == ("-pi*(-1)**n/n", [], [])


def test_a_principal_value_on_the_positive_axis():
    result = ask("x**(a - 1)/(1 - x)", "0", "oo", principal_value=True)
    assert are_equal(tree(result["value"]), tree("pi*cot(pi*a)"))


@pytest.mark.parametrize("f", ["sign(sin(x))*(1 + exp(-x))", "x - floor(x) - 1/2", "sign(sin(x))*x", "floor(x)/x**2"])
def test_whole_periods_that_cancel_give_no_value_to_a_divergent_integral(f):
    assert ask(f, "1", "oo")["status"] in ("unknown", "divergent")


@pytest.mark.parametrize("term", ["k**3", "k**2/3**k", "k**3/(2*k + 1)**2", "(k + 1/2)*log((k + 2)/(k + 1))"])
def test_the_difference_of_an_antidifference_is_the_term(term):
    with precision(128):
        found = antidifference(tree(term), Interval(Line("k", Constants({}, {})), ZERO, OO))
    after, before, wanted = (substitute(f, {"k": number(k)}) for f, k in ((found, 6), (found, 5), (tree(term), 5)))
    assert are_equal(after - before, wanted)
