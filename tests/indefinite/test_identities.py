"""Identities between inverse functions, logarithms and radicals, and how far from a base point they hold."""

import pytest
from tests.oracle import decide

from liouville_kernel.algebra.balls import ball
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.syntax import read

ARC = "asin(x/sqrt(x**2 + 1))"


def assert_slopes(verdict, integrand, points):
    assert verdict.status == "elementary"
    for x in points:
        point = Point({"x": ball(x)}, "x")
        assert abs(point.slope(verdict.antiderivative) - point.value(read(integrand, "sympy").expr)) < 1e-9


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
