"""Identities between inverse functions, logarithms and radicals, and how far from a base point they hold."""

import pytest
from tests.oracle import decide

from liouville_kernel.algebra.balls import ball
from liouville_kernel.fields.builder import with_builder
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.identities.extent import domain_of_identities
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


@pytest.mark.parametrize(
    "zero_near_a_point",
    [
        "(((x + 10**40)**2)**(1/4) + 1)**2 - 2*((x + 10**40)**2)**(1/4) - x - 10**40 - 1",
        "atan(a) + atan(1/a) - pi/2",
    ],
)
def test_a_relation_is_not_carried_past_a_cut_that_no_sample_shows(zero_near_a_point):
    assert decide(f"({zero_near_a_point})*sin(x)/x + x").antiderivative != tree("x**2/2")


@pytest.mark.parametrize(
    ("zero", "condition"),
    [
        ("log((x + sqrt(x - 1)*sqrt(x + 1))**2) - 2*acosh(x)", "acosh(x)"),
        ("atanh(x) - log((1 + x)**2/(1 - x)**2)/4", "atanh(x)"),
        ("(a**2)**x - a**(2*x)", "log(a)"),
    ],
)
def test_a_logarithm_by_another_name_must_be_real_too(zero, condition):
    verdict = decide(f"({zero})*sin(x)/x + x")
    assert verdict.antiderivative == tree("x**2/2")
    assert (Premise.REAL, tree(condition)) in [(premise.cause, *premise.formulas) for premise in verdict.assumptions]


@pytest.mark.parametrize(
    "text",
    [
        "Abs((3*x - 1)*(3*x - 1 - 10**-200))",  # two cuts in one ball
        "((x + 100)**2)**(1/4)",
        "((exp(x) - 1000)**2)**(1/6)",
        "sqrt(2*x**2) + sqrt(2*(x**2 + 1)**2)",
    ],
)
def test_no_branch_is_widened_over_an_interval_where_it_fails(text):
    def work(builder):
        builder.element(tree(text))
        assert builder.fixing
        return domain_of_identities(builder)

    assert with_builder("x", {}, work, Point({"x": ball(0.125)})) is None


@pytest.mark.parametrize("factor", ["sqrt(a**2) + a", "2*atan(a) - atan(2*a/(1 - a**2))"])
def test_a_proof_names_the_parameter_whose_branches_it_took(factor):
    verdict = decide(f"({factor})*exp(x**2)")
    ((name, value),) = [each.formulas for each in verdict.assumptions if each.cause is Premise.BRANCHES]
    assert (verdict.status, name) == ("nonelementary", tree("a"))
    assert value.value > 1
