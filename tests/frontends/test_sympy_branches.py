"""An antiderivative from the SymPy bridge holds at every complex value of a parameter for which it is offered."""

from functools import partial

import pytest
import sympy
from sympy import Heaviside, I, Integral, Max, Min, Piecewise, Rational, Symbol, ceiling, exp, oo, sqrt

import liouville.sympy
from liouville.bridge.zero_test import is_zero

x, z = sympy.symbols("x z")
VALUES = [sympy.sympify(each) for each in ("3/2", "-3", "2*I", "-5*I", "1/3 + 4*I", "-1 - 2*I")]


@pytest.fixture
def integrate(kernel):
    return partial(liouville.sympy.integrate, kernel=kernel)


def offered(answer, integrand, symbol, values):
    """The values at which the answer is a closed form, each checked."""
    found = [(value, answer.subs(symbol, value)) for value in values]
    found = [(value, form) for value, form in found if not form.has(Integral)]
    for value, form in found:
        for point in (Rational(7, 10), Rational(-13, 10)):
            slope, wanted = (complex(f.subs(x, point)) for f in (form.diff(x), integrand.subs(symbol, value)))
            assert slope == pytest.approx(wanted), (answer, value)
    return [value for value, _ in found]


@pytest.mark.parametrize(
    "text",
    [
        *("1/sqrt(x**2 + z**4)", "sqrt(z**4)*x", "sqrt((z**2 + 1)**2)*x", "log(exp(z))*x", "sqrt(exp(z))*exp(-z/2)*x"),
        *("1/(x**2 + z)", "sqrt(z*x + 2)", "log(z*x)", "z**x", "x**z*log(z*x)", "sqrt(z**2 - x**2)", "asin(z*x)"),
        *("log(z*x + 1)/x", "log(x)/(x**2 + z)", "sin(log(z*x))", "sqrt(x)*exp(-z*x)", "1/(x**4 + z)"),
    ],
)
def test_what_holds_for_complex_values_is_bare(integrate, text):
    integrand = sympy.sympify(text)
    answer = integrate(integrand, x)
    assert not answer.has(Piecewise)
    assert offered(answer, integrand, z, VALUES) == VALUES


@pytest.mark.parametrize("text", ["log(exp(x + z))", "exp(z)**x", "1/((x + sqrt(z**4))*(x + z**2))"])
def test_what_needs_real_values_says_so(integrate, text):
    integrand = sympy.sympify(text)
    assert offered(integrate(integrand, x), integrand, z, VALUES)[:2] == VALUES[:2]


def test_an_imaginary_symbol(integrate):
    w = Symbol("w", imaginary=True)
    integrand = 1 / sqrt(x**2 + w**4)
    assert offered(integrate(integrand, x), integrand, w, [2 * I, -I]) == [2 * I, -I]


@pytest.mark.parametrize(
    ("text", "zero"),
    [
        ("(sqrt(z) + x)*(sqrt(z) - x) - z + x**2", True),
        ("sqrt(6*z + 6) - sqrt(2)*sqrt(3*z + 3)", True),
        ("(exp(z/2) + 1)*(exp(z/2) - 1) - exp(z) + 1", True),
        ("sqrt(z**2) - z", False),
        ("sqrt(-z) - I*sqrt(z)", False),
        ("sqrt(x*z) - sqrt(x)*sqrt(z)", False),
        ("sqrt(1/z) - 1/sqrt(z)", False),
        ("sqrt(exp(z)) - exp(z/2)", False),
        ("log(z**2) - 2*log(z)", False),
    ],
)
def test_the_zero_test_respects_branches(text, zero):
    assert is_zero(sympy.sympify(text)) == zero


def test_steps_and_extrema(integrate):
    assert integrate(Max(0, 1 - x**2), (x, -2, 2)) == Rational(4, 3)
    assert integrate(Min(x, 1), (x, 0, 2)) == Rational(3, 2)
    assert integrate(ceiling(x), (x, 0, 3)) == 6
    assert integrate(Heaviside(x - 1) * exp(-x), (x, 0, oo)) == exp(-1)
    step = integrate(Heaviside(x - z), x)
    assert step.args[0].cond == sympy.Eq(sympy.im(z), 0)
    assert step.subs({z: 1, x: 3}) - step.subs({z: 1, x: 0}) == 2
