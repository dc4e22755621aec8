"""The logarithmic part on curves z**n = P(x) of positive genus, and the proofs that there is none."""

import math
import random

import pytest

from liouville_kernel.algebra.balls import ball
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.driver import integrate
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax import read, render


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("(2 - x**3)/((x**3 + 5*x**2 + 1)*sqrt(x**3 + 1))", "2*atan(sqrt(5)*x/sqrt(x**3 + 1))/sqrt(5)"),
        ("(2*b - a*x**3)/((a*x**3 + b - c*x**2)*sqrt(a*x**3 + b))", "2*atanh(sqrt(c)*x/sqrt(a*x**3 + b))/sqrt(c)"),
        (
            "(4 - x**5)/((x**5 - x**4 + 1)*(x**5 + 1)**(1/4))",
            "2*atan(x/(x**5 + 1)**(1/4)) + 2*atanh(x/(x**5 + 1)**(1/4))",
        ),
        (
            "(1 - x**4)*sqrt(x**4 + 1)/((x**4 + 1)**2 - 2*x**4)",
            "(atan(2**(1/4)*x/sqrt(x**4 + 1)) + atanh(2**(1/4)*x/sqrt(x**4 + 1)))/2**(5/4)",
        ),
    ],
)
def test_fibres_of_a_function(assert_integral, integrand, expected):
    assert_integral(integrand, expected)


def test_poles_that_lost_part_of_their_orbit(assert_integral):
    z, c = "(x**4 + b)**(1/4)", "(a**4 + b)**(1/4)"
    expected = f"(atanh({z}/{c}) - atan({z}/{c}) + atanh({c}*x/(a*{z})) + atan({c}*x/(a*{z})))/(2*{c})"
    assert_integral(f"(x**3 + a**3)/((a**4 - x**4)*{z})", expected)


@pytest.mark.parametrize("n", [3, 4, 5, 6])
@pytest.mark.parametrize("root", [1, -2])
def test_a_cancelled_pole_does_not_hide_an_elementary_sum(decide, n, root):
    # Each of the two summands is rational in a new variable: u = z for the first, and u = x/z for the second.
    integrand = f"(x**{n - 1} - ({root})**{n - 1})/((x**{n} - ({root})**{n})*(x**{n} + 5)**(1/{n}))"
    assert decide(integrand).status == "elementary"


def test_torsion_at_infinity(assert_integral):
    root = "sqrt(x**4 + 10*x**2 - 96*x - 71)"
    a = "x**6 + 15*x**4 - 80*x**3 + 27*x**2 - 528*x + 781"
    b = "x**8 + 20*x**6 - 128*x**5 + 54*x**4 - 1408*x**3 + 3124*x**2 + 10001"
    assert_integral(f"x/{root}", f"log(({a})*{root} + {b})/8", at=5.5)


def test_torsion_of_order_29_in_genus_two(decide):
    integrand = "(29*x**2 + 18*x - 3)/sqrt(x**6 + 4*x**5 + 6*x**4 - 12*x**3 + 33*x**2 - 16*x)"
    verdict = decide(integrand)
    assert verdict.status == "elementary"
    assert "divisor" in [step.kind for step in verdict.steps]


def test_the_arctangent_does_not_jump(decide):
    answer = decide("(1 - x**2)/((1 + x**2)*sqrt(1 + x**4))").antiderivative
    low, high = (Point({"x": ball(end)}).value(answer) for end in (-1, 1))
    assert abs(high - low - math.pi / math.sqrt(8)) < 1e-12


@pytest.mark.parametrize(
    ("integrand", "criterion"),
    [
        ("1/sqrt(x**4 + x + 1)", "has no pole"),
        ("x**3/sqrt(x**3 + x + 1)", "multiple pole at infinity"),
        ("1/((x + 2)*sqrt(x**3 + 5))", "Cartier"),
        ("x/sqrt(x**4 + 10*x**2 - 96*x - 72)", "Cartier"),
        ("1/((x - a)*sqrt(x**3 + b*x + c))", "Cartier"),
        ("1/((x - 1)*sqrt(x**3 + sqrt(2)*x + 1))", "Cartier"),
        ("1/((x - 2)*sqrt(x**3 + 1))", "Cartier"),  # the pole is torsion, but a holomorphic form is left
        ("1/((x + 2)*(x**3 + 2)**(1/3))", "not torsion"),
        ("1/((x + a)*(x**2 + b)**(1/4))", "not torsion"),
        ("1/((x**3 + a*x + b)*(x**2 + c*x + 1)**(1/3))", "not torsion"),
    ],
)
def test_proofs(decide, integrand, criterion):
    verdict = decide(integrand)
    assert verdict.status == "nonelementary"
    assert any(criterion in step.statement.template for step in verdict.steps)


def test_chebyshev_names_his_three_numbers(decide):
    reason = decide("x**2*(a + b*x**5)**(1/3)").reason
    sentence = reason.template.format(*[render(formula, "sympy") for formula in reason.formulas])
    assert "p = 1/3, (m + 1)/n = 3/5 and (m + 1)/n + p = 14/15" in sentence


@pytest.mark.parametrize("seed", range(24))
def test_derivatives_of_logarithms_are_integrated(seed):
    rng = random.Random(seed)

    def polynomial(degree: int) -> str:
        return "(" + " + ".join(f"({rng.choice((1, -1, 2, 3))})*x**{k}" for k in range(degree + 1)) + ")"

    z = f"{polynomial(rng.randint(3, 4))}**(1/{rng.choice((2, 2, 3, 4))})"
    text = f"log({polynomial(rng.randint(0, 2))} + {polynomial(rng.randint(0, 1))}*{z})"
    assert integrate(differentiate(read(text, "sympy").expr, "x"), "x", Options()).status == "elementary"
