"""Short input that stands for a huge polynomial gets an answer or `too_large`, and costs no worker."""

import pytest
from tests.service.harness import Server, short_folder


@pytest.fixture(scope="module")
def wire():
    with short_folder() as folder, Server(folder, "--workers", 1, "--memory", 200) as server:
        wire = server.client()
        wire.result("context/create", name="c")
        yield wire
        assert "died" not in server.log


@pytest.mark.parametrize(
    ("method", "expr", "field", "answer"),
    [
        ("integrate", "2^(x+10^12)", "antiderivative", "2^(x + 1000000000000)/log(2)"),
        ("normalize", "exp(x)*(1+exp(2^63*x))", "value", "exp(9223372036854775809*x) + exp(x)"),
        ("is_zero", "2*2^(x+10^12) - 2^(x+10^12+1)", "zero", True),
        ("is_zero", "2^(x+20000) - 2^20000*2^x", "zero", True),
        ("is_zero", "exp(10^9*x)*(1+exp(x))/(1+exp(x))^2 - exp(10^9*x)/(1+exp(x))", "zero", True),
        ("is_zero", "(x^2+a*x+a^2)^1000*(x-a)^1000 - (x^3-a^3)^1000", "zero", True),
        ("is_zero", "(1/2 + sqrt(3)*I/2)^999996 - 1", "zero", True),
        ("integrate", "(x+1)^1000000", "antiderivative", "(x + 1)^1000001/1000001"),
    ],
)
def test_what_needs_no_expansion_is_answered(wire, method, expr, field, answer):
    assert wire.result(method, expr=expr, var="x")[field] == answer


@pytest.mark.parametrize("method", ["integrate", "normalize", "partial_fractions", "residues", "context/adjoin"])
@pytest.mark.parametrize(
    ("expr", "limit"),
    [
        ("2^x/(1 + 2^(x+10^12))", "coefficient_bits"),
        ("exp(x + 10^12*log(x+1))", "coefficient_bits"),
        ("exp(x)/(1+exp(10^9*x))", "factored_degree"),
        ("1/(1+exp(x)+exp(x/10^12))", "factored_degree"),
        ("log(x^1000000+1)", "factored_degree"),
        ("sin(x)/cos(10^12*x)", "coefficient_bits"),
        ("sin(x)/(2+cos(10^5*x))", "expansion_bits"),
        ("cos(10^12*acos(x))", "coefficient_bits"),
        ("(x^2+x+1)^1000000", "expansion_bits"),
        ("(x+a+b+c)^10000*exp(x)", "expansion_bits"),
        ("(x^2+x+1)^2000*(a+1)^4000", "expansion_bits"),
        ("1+1/(x^2+1)^1000000", "expansion_bits"),
        ("(x+sqrt(x^2+1))^1000000", "expansion_bits"),
    ],
)
def test_what_cannot_be_expanded_is_refused(wire, method, expr, limit):
    error = wire.error(method, expr=expr, context="c")
    assert (error["code"], error["data"]["limit"]) == ("too_large", limit)


@pytest.mark.parametrize("expr", ["x^1000000/(x+2)", "x^1000000/(x^2-x-1)", "(1+exp(10^12*x))/(2+exp(x))"])
def test_a_long_division_is_refused(wire, expr):
    assert wire.error("partial_fractions", expr=expr)["code"] == "too_large"


def test_degrees_with_nothing_to_solve_are_passed_over(wire):
    assert wire.result("solve_risch_de", f="1", g="exp(x)*(1+exp(2^63*x))")["status"] == "solved"
    assert wire.result("limited_integrate", f="exp(x)+exp(10^12*x)", w=["1/x"])["status"] == "solved"
    assert wire.result("integrate", expr="sinh(10^12*log(x+1))")["status"] == "elementary"


@pytest.mark.parametrize("expr", ["x^1000000*exp(x)", "uppergamma(10^12, x)", "1/(x^2+1)^1000000", "log(x)^1000000"])
def test_an_answer_that_outgrows_the_limit_term_by_term_is_refused(wire, expr):
    assert wire.error("integrate", expr=expr)["code"] == "too_large"
