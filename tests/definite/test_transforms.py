"""Integrals with no antiderivative, against their classical values."""

import pytest
from tests.oracle import tree

from liouville_kernel.algebra.balls import precision
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.estimate import estimate_agrees
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.quadrature import Part
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.expressions.tree import I, number, walk
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax import read

VALUES = {"a": "7/5", "b": "3/7", "n": "5/11", "s": "9/4"}
MELLIN = """
exp(-x**2)*log(x); 0; oo; -sqrt(pi)*(EulerGamma + 2*log(2))/4
exp(-s*x)*log(x)**2; 0; oo; ((log(s) + EulerGamma)**2 + pi**2/6)/s
log(x)*sin(a*x)/x; 0; oo; -pi*(log(a) + EulerGamma)/2
x**(s - 1)*besselk(n, x); 0; oo; 2**(s - 2)*gamma((s - n)/2)*gamma((s + n)/2)
(1 - besselj(0, x))/x**2; 0; oo; 1
x**2*airyai(x)*sqrt(x); 0; oo; gamma(7/2)/(3**(11/6)*gamma(11/6))
exp(-s*x)*besselj(n, a*x); 0; oo; (sqrt(s**2 + a**2) - s)**n/(a**n*sqrt(s**2 + a**2))
x**2*exp(-s*x)*besselj(2, a*x); 0; oo; 3*a**2/(a**2 + s**2)**(5/2)
exp(-s*x)*besseli(0, 2*sqrt(a*x)); 0; oo; exp(a/s)/s
exp(-2*x)*besselk(0, x); 0; oo; acosh(2)/sqrt(3)
exp(-x)*besselk(0, x); 0; oo; 1
x*exp(-x**2)*besselj(0, a*x); 0; oo; exp(-a**2/4)/2
exp(-x**2)*besselk(0, x); 0; oo; sqrt(pi)*exp(1/8)*besselk(0, 1/8)/4
x**(n - 1)*exp(-a/x - s*x); 0; oo; 2*(a/s)**(n/2)*besselk(n, 2*sqrt(a*s))
x**n*exp(-s*x)/(a + x); 0; oo; a**n*exp(a*s)*gamma(n + 1)*uppergamma(-n, a*s)
cos(a*x)/sqrt(x**2 + 1); -oo; oo; 2*besselk(0, a)
sin(2*x)*besselj(0, x); 0; oo; 1/sqrt(3)
sin(x)*besselj(0, 2*x); 0; oo; 0
besselj(1, x)**2/x**2; 0; oo; 4/(3*pi)
exp(cos(x)); 0; 2*pi; 2*pi*besseli(0, 1)
cos(a*sin(x)); 0; pi; pi*besselj(0, a)
exp(-a*cosh(x)); 0; oo; besselk(0, a)
(1 - x**2)**(n - 1/2)*cos(a*x); 0; 1; sqrt(pi)*besselj(n, a)*gamma(n + 1/2)/(2*(a/2)**n)
exp(-s*x)*besselj(1, -a*x); 0; oo; (s/sqrt(s**2 + a**2) - 1)/a
besselj(0, 2*x)*exp(-I*x); -oo; oo; 2/sqrt(3)
log(-log(x)); 0; 1; -EulerGamma
"""
RESIDUES = """
cos(a*x)/(1 + x**2); 0; oo; pi*exp(-a)/2
sin(a*x)/(x*(b**2 + x**2)**2); 0; oo; pi*(1 - (a*b/2 + 1)*exp(-a*b))/(2*b**4)
x*sin(30*x)/(x**2 + 4); 0; oo; pi*exp(-60)/2
sin(x)/(x**2 + 2*x + 5); -oo; oo; -pi*exp(-2)*sin(1)/2
cos(x)/(x**4 + 1); -oo; oo; pi*exp(-1/sqrt(2))*sin(1/sqrt(2) + pi/4)
cos(x)/(x**4 + x**2 + 1); 0; oo; pi*exp(-sqrt(3)/2)*sin(1/2 + pi/6)/sqrt(3)
cos(pi*x/2)/(1 - x**2); -oo; oo; pi
15*sin(x)*sin(x/3)*sin(x/5)/x**3; 0; oo; pi/2
x**(n - 1)/((x + 1)*(x + 2)); 0; oo; pi*(1 - 2**(n - 1))/sin(pi*n)
"""
SERIES = """
x**(s - 1)/(exp(x) + 1); 0; oo; (1 - 2**(1 - s))*gamma(s)*zeta(s)
x**s/sinh(x)**2; 0; oo; 2**(1 - s)*gamma(s + 1)*zeta(s)
exp(-a*x)*(1/x - 1/(1 - exp(-x))); 0; oo; polygamma(0, a) - log(a)
x**a*log(x)/(1 - x); 0; 1; -polygamma(1, a + 1)
sin(a*x)/sinh(b*x); 0; oo; pi*tanh(pi*a/(2*b))/(2*b)
cos(a*x)/cosh(x); -oo; oo; pi/cosh(pi*a/2)
(1/2 - 1/x + 1/(exp(x) - 1))*exp(-a*x)/x; 0; oo; loggamma(a) - (a - 1/2)*log(a) + a - log(2*pi)/2
exp(n*x)/(exp(x) + 1); -oo; oo; pi/sin(pi*n)
log(x + 1)/(x**2 + 1); 0; oo; pi*log(2)/4 + Catalan
x/sin(x); 0; pi/2; 2*Catalan
log(1 - x)**2/x; 0; 1; 2*zeta(3)
tanh(x)/(x*cosh(2*x)); 0; oo; log(2)
"""


def integrate(f, lower, upper):
    return integrate_definite(tree(f), "x", tree(lower), tree(upper), Options(dict.fromkeys(VALUES, 1)))


@pytest.mark.parametrize("problem", [line for line in (MELLIN + RESIDUES + SERIES).splitlines() if line])
def test_the_value_is_the_classical_one_in_a_real_form(problem):
    *integral, text = problem.split("; ")
    wanted = read(text, "sympy", typed=True).expr
    verdict = integrate(*integral)
    assert verdict.status == "exact"
    assert I not in walk(verdict.value)
    assert verdict.value.size <= 2 * wanted.size + 4
    with precision(128):
        point = Point({name: Point({}).value(tree(value)) for name, value in VALUES.items()})
        assert abs(point.value(verdict.value) - point.value(wanted)) < 1e-25


def test_the_region_of_convergence_is_stated():
    verdict = integrate("exp(-s*x)*besseli(1, a*x)", "0", "oo")
    assert [set(each.formulas) for each in verdict.assumptions] == [{tree("a"), tree("s")}]


@pytest.mark.parametrize("f", ["x**2*besselj(2, x)", "besselk(1, x)", "besselj(0, x)**2", "exp(-x)*besseli(0, 2*x)"])
def test_a_transform_is_not_continued_to_a_divergent_integral(f):
    assert integrate(f, "0", "oo").status == "divergent"


@pytest.mark.parametrize(
    ("f", "value"), [("sin(x)**2/x**2", "pi/2"), ("sin(x**2)", "sqrt(pi/8)"), ("x**(-9/10)/(1 + x)", "pi/sin(pi/10)")]
)
def test_the_estimate_tells_a_value_from_its_neighbour(f, value):
    parts = [Part(tree(f), Interval(Line("x", Constants({}, {})), tree("0"), tree("oo")))]
    with precision(128):
        assert estimate_agrees(parts, tree(value))
        assert not estimate_agrees(parts, tree(value) * number(10**6 + 1, 10**6))
