"""Definite integrals in elliptic and hypergeometric functions, against mpmath's quadrature."""

import random

import mpmath
import pytest
import sympy
from tests.oracle import tree

from liouville_kernel.definite.cases import cells, merging
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.requests.calculus import integrate

KNOWN = [
    ("sqrt(1 - m*sin(x)**2); 0; pi/2", "elliptic_e(m)", ["m <= 1"]),
    ("1/sqrt((1 - x**2)*(1 - x**2/4)); 0; 1", "elliptic_k(1/4)", []),
    ("sqrt(1 + cos(x)**2); 0; 2*pi", "4*sqrt(2)*elliptic_e(1/2)", []),
    ("1/sqrt(cos(x) - cos(a)); 0; a", "sqrt(2)*elliptic_k((1 - cos(a))/2)", ["a > 0", "a < pi"]),
    ("1/sqrt(sin(a/2)**2 - sin(x/2)**2); 0; a", "2*elliptic_k(sin(a/2)**2)", ["a > 0", "a < pi"]),
    ("sqrt(a**2*sin(x)**2 + b**2*cos(x)**2); 0; 2*pi", "4*elliptic_e(1 - b**2/a**2)*Abs(a)", ["a != 0"]),
    ("1/((1 - n*sin(x)**2)*sqrt(1 - m*sin(x)**2)); 0; pi/2", "elliptic_pi(n, m)", ["n < 1", "m < 1"]),
    ("1/sqrt((a**2 - x**2)*(x**2 - b**2)); b; a", "elliptic_k(1 - b**2/a**2)/a", ["b > 0", "a > b"]),
    ("1/sqrt((x - 1)*(x - 2)*(x - 5)); 5; oo", "elliptic_k(1/4)", []),
    ("1/sqrt(1 - x**4); 0; 1", "sqrt(2)*gamma(1/4)**2/(8*sqrt(pi))", []),
    ("x**m/(1 + x); 0; 1", "polygamma(0, m/2 + 1)/2 - polygamma(0, m/2 + 1/2)/2", ["m > -1"]),
]
OTHERS = """1/sqrt(x**4 - 1); 2; oo
1/sqrt((x**2 + a**2)*(x**2 + b**2)); 0; oo
x/sqrt((x - 1)*(2 - x)*(5 - x)); 1; 2
sqrt(2 + sin(x)); 0; 10
sqrt(sin(x)); 7; 8
1/sqrt(a + b*cos(x)); 0; pi
1/sqrt(2 + cosh(x)); 0; oo
x**2/((x**2 + 1)*sqrt((x**2 + 1)*(x**2 + 4))); 0; oo
1/((x + 2)*sqrt(1 - x**4)); -1; 1
1/sqrt((x**2 - 1)*(4 - x**2)); 1; 2
1/sqrt((1 - x**2)*(4 - x**2)); 3; 5
sqrt(1 - 2*sin(x)**2); 0; pi/2
1/((1 - 2*sin(x)**2)*sqrt(1 - sin(x)**2/3)); 1; 2
sqrt(1 - m*sin(x)**2); 0; t
(1 + x**5)**(-1/3); 1; oo
x**m/(1 - x); 2; 3
(1 - x)**(1/3)*(1 + x)**m; 0; 1
(2 + cos(x))**n; 0; pi
x**m*atanh(x); 1/2; 1
(1 + x)**(1/3)*(2 + x)**(1/5)*(3 + x)**(1/7); 0; 1
x**(1/3)*(1 + x)**(-11/5)*(2 + x)**(-5/7); 0; oo"""


@pytest.fixture(autouse=True)
def few_cells_and_no_clock(monkeypatch):
    """A slow machine then finds the same cases."""
    monkeypatch.setattr(cells, "MAX_CELLS", 4)
    for module in (cells, merging):
        monkeypatch.setattr(module, "_SECONDS", 1000)


def reply(text):
    expr, lower, upper = text.split("; ")
    return integrate({"expr": expr, "var": "x", "lower": lower, "upper": upper, "syntax": "sympy"}, lambda stage: None)


@pytest.mark.parametrize(("text", "value", "assumptions"), KNOWN)
def test_the_classical_forms(text, value, assumptions):
    found = reply(text)
    assert (sympy.sympify(found["value"]), set(found["assumptions"])) == (sympy.sympify(value), set(assumptions))


@pytest.mark.parametrize("text", [*OTHERS.splitlines(), *[text for text, _, _ in KNOWN]])
def test_a_value_holds_wherever_its_conditions_do(text):
    found, (f, *ends), rng = reply(text), map(sympy.sympify, text.split("; ")), random.Random(2)
    x, value = sympy.Symbol("x"), sympy.sympify(found["value"])
    conditions = [sympy.sympify(each) for each in found["assumptions"] if "<" in each or ">" in each]
    names = sorted(sympy.Tuple(f, *ends).free_symbols - {x}, key=str)
    draws = ({name: sympy.Rational(2 * rng.randint(-200, 200) + 1, 140) for name in names} for _ in range(60))
    allowed = [at for at in draws if all(each.subs(at) for each in conditions)]
    assert allowed
    for at in allowed[: 2 if names else 1]:
        with mpmath.workdps(20):
            lower, upper = (mpmath.inf if end is sympy.oo else mpmath.mpf(end.subs(at).evalf(25)) for end in ends)
            points = [lower, upper] if upper == mpmath.inf else mpmath.linspace(lower, upper, 5)
            wanted = mpmath.quad(sympy.lambdify(x, f.subs(at), "mpmath"), points, maxdegree=5)
        assert complex(value.subs(at).evalf(15)) == pytest.approx(complex(wanted), rel=1e-5), at


def test_a_pole_of_the_third_kind_is_not_passed():
    assert reply("1/((1 - 2*sin(x)**2)*sqrt(1 - sin(x)**2/3)); 0; 2")["status"] == "divergent"


def test_the_lower_parameter_is_kept_from_its_poles():
    assert set(reply("x**m/(1 + x); 1; 2")["assumptions"]) == {"m != -1", "m > -2"}


def test_the_sign_of_a_root_minus_one_is_a_condition():
    constants = Constants({"n": 1}, {"n": tree("1/3")})
    assert constants.sign(tree("sqrt(1/n) - 1")) == 1
    assert constants.conditions == {tree("n - 1"): -1}
