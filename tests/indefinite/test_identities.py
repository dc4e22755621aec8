"""Identities between inverse functions, logarithms and radicals, and how far from a base point they hold."""

import pytest
from tests.oracle import decide

from liouville_kernel.algebra.balls import ball
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.syntax import read

ARC = "asin(x/sqrt(x**2 + 1))"


def tree(text):
    return read(text, "sympy").expr


def assert_slopes(verdict, integrand, points):
    assert verdict.status == "elementary"
    for x in points:
        point = Point({"x": ball(x)}, "x")
        assert abs(point.slope(verdict.antiderivative) - point.value(tree(integrand))) < 1e-9


@pytest.mark.parametrize(
    "integrand",
    [
        f"(atan(x) - {ARC})*exp(x**2) + x",
        f"{ARC}/x + log(x)/(1 + x**2) + (atan(x) - {ARC})/log(x)",
        "(atan(sinh(x)) - 2*atan(exp(x)) + pi/2)*exp(x**2) + x",
        "(atan(x + 1) - atan(x) - atan(1/(x**2 + x + 1)))*exp(x**2) + x",
        "(asin(x) + acos(x) - pi/2)*exp(x**2) + x",
        "(sqrt(1 + cosh(x)) - sqrt(2)*cosh(x/2))*exp(x**2) + x",
    ],
)
def test_identities_of_the_whole_line_need_no_condition(integrand):
    verdict = decide(integrand)
    assert_slopes(verdict, integrand, (-2.25, -0.375, 0.625, 1.75))
    assert not verdict.assumptions


@pytest.mark.parametrize(
    "zero_near_a_point",
    ["atan(x) + atan(1/x) - pi/2", "2*atan(x) - atan(2*x/(1 - x**2))", "2*atan(x/90) - asin(180*x/(8100 + x**2))"],
)
def test_an_identity_of_one_interval_is_not_carried_to_the_others(zero_near_a_point):
    assert decide(f"({zero_near_a_point})*exp(x**2) + x").status != "elementary"


def test_a_far_shorter_answer_may_hold_only_where_an_inverse_function_is_real():
    integrand = "atan(x/sqrt(1 - x**2))*(2*x - asin(x)*sqrt(1 - x**2))/(x**2*sqrt(1 - x**2))"
    verdict = decide(integrand)
    assert_slopes(verdict, integrand, (-0.375, 0.625))
    assert [(premise.cause, *premise.formulas) for premise in verdict.assumptions] == [(Premise.REAL, tree("asin(x)"))]


def test_two_radicals_with_one_sign_share_their_branch_constant():
    integrand = "sqrt(acsch(x)) - x/(2*Abs(x)*sqrt(x**2 + 1)*sqrt(acsch(x)))"
    assert decide(integrand).antiderivative == tree("x*sqrt(acsch(x))")


@pytest.mark.parametrize(("root", "status"), [("sqrt(7)", "elementary"), ("(-sqrt(7))", "nonelementary")])
def test_a_cosine_is_reduced_over_the_square_roots_of_its_field(root, status):
    assert decide(f"(tan(pi/7)*tan(2*pi/7)*tan(3*pi/7) - {root})*exp(x**2) + x").status == status


def test_a_branch_that_was_fixed_in_a_derivative_does_not_hold_far_away():
    found = decide("asin(200*x/(10000 + x**2))").antiderivative
    assert Point({"x": ball(200)}, "x").slope(found).overlaps((ball(4) / 5).asin())
