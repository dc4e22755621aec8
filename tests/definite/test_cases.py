"""Integrals with parameters, at all the values that are allowed."""

import os
import sys
import time
from itertools import product
from math import gamma, pi, sqrt

import pytest
from tests.oracle import tree

from liouville_kernel.conditions.points import holds
from liouville_kernel.conditions.region import value_at
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.cases import cells, confirmation, merging
from liouville_kernel.definite.values.conditions import condition_of
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.expressions.tree import number, substitute
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests.calculus import integrate
from liouville_kernel.service.workers.local import LocalWorkers
from liouville_protocol.errors import TimeLimitError


@pytest.fixture(autouse=True)
def no_time_limit(monkeypatch):
    monkeypatch.setattr(cells, "_SECONDS", 1000)
    monkeypatch.setattr(merging, "_SECONDS", 1000)


def cases(problem):
    f, lower, upper, *assumed = problem.split("; ")
    params = {"expr": f, "var": "x", "lower": lower, "upper": upper, "syntax": "sympy", "assume": assumed}
    reply = integrate(params, lambda stage: None)
    return [(each["value"] or each["status"], *each["assumptions"]) for each in (reply, *reply["cases"])]


@pytest.mark.parametrize(
    ("problem", "wanted"),
    [
        ("exp(-I*k*x)/(1 + x**2); -oo; oo", [("pi*exp(-Abs(k))",)]),
        ("sin(a*x)/x; 0; oo", [("sign(a)*pi/2",)]),
        ("1/x; a; b; a > 0; b > 0", [("log(b/a)",)]),
        ("x**n; -1; 0; n integer", [("(-1)**n/(n + 1)", "n > -1"), ("divergent", "n <= -1")]),
        ("exp(I*k*x**2); 0; oo; k >= 0", [("sqrt(pi)*sqrt(I*k)/(2*k)", "k > 0"), ("divergent", "k == 0")]),
        ("1/(x**2 + a*x + 3); -oo; oo", [("2*pi/sqrt(12 - a**2)", "a**2 < 12"), ("divergent", "a**2 >= 12")]),
        (
            "1/(16*x**2 + 4*a*x + 32); -oo; oo",
            [("pi/(2*sqrt(128 - a**2))", "a**2 < 128"), ("divergent", "a**2 >= 128")],
        ),
        ("exp(-s*x)*sin((1 + a)*x)/x; 0; oo; 0 < a < s", [("atan((a + 1)/s)",)]),
        ("1/(a*cos(x)**2 + 3*sin(x)**2); 0; pi; a < 0", [("divergent",)]),
        ("Piecewise((x, Eq(a, 0)), (1, True)); 0; 1", [("1", "a != 0"), ("1/2", "a == 0")]),
        ("1/(a + cos(x)); 0; pi; a > 1", [("pi/sqrt(a**2 - 1)",)]),
        ("x**n; 1; 2; n == -1", [("log(2)",)]),
        ("x*sin(n*x); -pi; pi; n integer; n > 0", [("-2*pi*(-1)**n/n",)]),
        ("x**(s - 1)*exp(-x); 0; oo", [("gamma(s)", "s > 0"), ("divergent", "s <= 0")]),
        ("exp(-a*x); 0; oo; a >= 0", [("1/a", "a > 0"), ("divergent", "a == 0")]),
        ("exp(-a*x); 0; oo; a <= 0", [("divergent",)]),
        ("a/x; 0; 1", [("divergent", "a != 0"), ("0", "a == 0")]),
        ("sin(a)/x; 0; 1", [("divergent", "sin(a) != 0"), ("unknown",)]),
        ("cos(m*x)*cos(n*x); 0; pi; m integer; n integer; m > 0; n > 0", [("0", "n != m"), ("pi/2", "n == m")]),
    ],
)
def test_cases(problem, wanted):
    assert cases(problem) == wanted


@pytest.mark.parametrize(
    "problem", ["1/x**2; a; b", "exp(-a*x)*sin(b*x); 0; oo", "Abs(x - a); 0; b", "(x**a - x**b)/x; 0; 1"]
)
def test_the_case_that_applies_is_the_integral_with_the_numbers_put_in(problem):
    f, lower, upper = map(tree, problem.split("; "))
    verdict = integrate_definite(f, "x", lower, upper, Options())
    for a, b in product((-1, 0, 1, 2), repeat=2):
        point = {"a": number(a), "b": number(b)}
        wanted = integrate_definite(
            substitute(f, point), "x", *[substitute(t, point) for t in (lower, upper)], Options()
        )
        found = [c for c in (verdict, *verdict.cases) if all(holds(condition_of(s), point) for s in c.assumptions)]
        assert {case.status for case in found} == {wanted.status}, point
        assert all(value_at(case.value, point).overlaps(value_at(wanted.value, {})) for case in found if case.value)


@pytest.mark.parametrize(
    "problem", ["1/(x**2 + (a - 4)*x + b); -oo; oo", "x**s/sqrt(1 + x); 0; oo", "exp(-a*x**2)*cos(5*x); -oo; oo"]
)
def test_a_value_and_its_divergences_cover_everything(problem):
    first, *others = [result for result, *_ in cases(problem)]
    assert first not in ("divergent", "unknown")
    assert set(others) == {"divergent"}


def test_opposite_signs_with_one_value_are_one_case():
    assert cases("1/x; a; b")[0] == ("log(b/a)", "a*b > 0")


def test_a_sum_of_squares_may_vanish_though_it_has_a_constant_term():
    assert cases("exp((1 + a)*x)*cos(c*x); 0; 1")[1:] == [("1", "a == -1", "c == 0")]


def test_no_case_keeps_a_corner_at_which_its_formula_has_no_value():
    verdict = integrate_definite(tree("x**2/sqrt(a**2 - x**2)"), "x", tree("0"), tree("b"), Options())
    origin = {"a": number(0), "b": number(0)}
    found = [c for c in (verdict, *verdict.cases) if all(holds(condition_of(s), origin) for s in c.assumptions)]
    assert {value_at(case.value, origin).is_zero() for case in found} == {True}


def test_cases_past_the_limit_are_said_to_be_left_out(monkeypatch):
    monkeypatch.setattr(merging, "MAX_CASES", 2)
    verdict = integrate_definite(tree("Abs(x - a)"), "x", tree("0"), tree("1"), Options())
    assert [case.status for case in verdict.cases] == ["exact", "unknown"]
    assert verdict.cases[-1].reason.template == "the other cases are left out"


def test_a_lost_condition_is_caught_at_another_point(monkeypatch):
    monkeypatch.setattr(Constants, "_require", lambda *arguments, **keywords: None)
    assert cases("Abs(x - a); 0; 2") == [("unknown",)]


def test_each_boundary_is_approached_from_both_sides(monkeypatch):
    seen = []
    monkeypatch.setattr(confirmation, "_contradicts", lambda cell, point: seen.append(point["a"].value))
    cases("Abs(x - a); 0; 8")
    for boundary, side in product((0, 8), (-1, 1)):
        assert any(0 < 4 * side * (a - boundary) <= 1 for a in seen)


def test_a_value_is_confirmed_at_further_points_on_an_oscillating_tail(monkeypatch):
    monkeypatch.setattr(Constants, "_require", lambda *arguments, **keywords: None)
    assert cases("sin((a - 2)*x)/x; 0; oo") == [("unknown",)]


def test_a_high_root_beside_a_cosine_of_high_degree():
    ((value,),) = cases("erfc(2*x)/x**(7/10); 0; oo")
    assert complex(value_at(tree(value), {})) == pytest.approx(gamma(0.65) / (0.3 * 2**0.3 * sqrt(pi)))


@pytest.mark.parametrize(("integrand", "upper"), [("cos(n*x)/cos(x)", "pi"), ("cos(n*pi*x/2)/(1 - x**2)", "1")])
def test_a_divergence_at_no_assumed_integer_is_not_reported(integrand, upper):
    request = {"expr": integrand, "var": "x", "lower": "0", "upper": upper, "assume": ["n odd"]}
    assert integrate(request, lambda stage: None)["status"] != "divergent"


def test_a_case_is_not_widened_to_where_its_formula_has_no_value():
    assert not any("atanh" in value and "a <= 0" in rest for value, *rest in cases("sqrt(x**2 + a); 0; b"))


def test_the_poles_of_a_hypergeometric_function_make_one_condition():
    assert {rest[-1] for _, *rest in cases("x**m/(1 - x); 2; 3; m < -2") if rest} == {"m not integer"}


def integrate_or_stall(params, stage):
    """Runs in a worker. It stalls in the second cell if the integrand has a, and in the first if it has b."""
    decided = cells._decided

    def stalling(*arguments, first):
        time.sleep(1000 if "b" in params["expr"] or ("a" in params["expr"] and not first) else 0)
        return decided(*arguments, first=first)

    cells._decided = stalling
    try:
        return integrate(params, stage)
    finally:
        cells._decided = decided


HANDLERS = {"integrate": integrate_or_stall}


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    with LocalWorkers(handlers=__name__) as running:
        yield running


def test_a_request_that_runs_out_of_time_has_the_cases_found_so_far(workers):
    request = {"expr": "exp(-a*x)", "lower": "0", "upper": "oo"}
    assert workers.call("integrate", {**request, "assume": ["a > 0"]})["cases"] == []
    reply = workers.call("integrate", {**request, "timeout": 2})
    assert (reply["value"], reply["assumptions"]) == ("1/a", ["a > 0"])
    assert [(case["status"], case["reason"]) for case in reply["cases"]] == [
        ("unknown", "the other cases are left out")
    ]


def test_a_request_that_runs_out_of_time_is_not_given_the_cases_of_the_one_before(workers):
    request = {"expr": "exp(-c*x)", "lower": "0", "upper": "oo"}
    workers.call("integrate", request)
    with pytest.raises(TimeLimitError):
        workers.call("integrate", {**request, "expr": "b*x", "timeout": 0.2})
