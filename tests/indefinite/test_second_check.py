"""The numerical check of a printed answer looks at every interval."""

import pytest
from tests.oracle import decide, tree

from liouville_kernel.indefinite import problem
from liouville_kernel.indefinite.branch_points import deciding_nodes
from liouville_kernel.indefinite.check import Outcome, Sampler


@pytest.mark.parametrize(
    ("integrand", "right", "partly"),
    [
        ("Abs(x - 30)", "(x - 30)*Abs(x - 30)/2", "30*x - x**2/2"),
        ("Abs(exp(x) - 100)", "sign(exp(x) - 100)*(exp(x) - 100*x)", "100*x - exp(x)"),
        ("sqrt((x - 50*a**2)**2)", "(x - 50*a**2)*Abs(x - 50*a**2)/2", "50*a**2*x - x**2/2"),
        ("log((x - 70)**2)", "(x - 70)*log((x - 70)**2) - 2*x", "2*(x - 70)*log(70 - x) - 2*x"),
        ("atan(tan(x/50))", "25*atan(tan(x/50))**2", "x**2/100"),
        ("Abs(cos(x/50))", "50*sin(x/50)*sign(cos(x/50))", "50*sin(x/50)"),
        ("sqrt(x**2 - 2000*x + 10**6)", "(x - 1000)*Abs(x - 1000)/2", "1000*x - x**2/2"),
        ("Abs(exp(x) - x - 100)", "sign(exp(x) - x - 100)*(exp(x) - x**2/2 - 100*x)", "100*x + x**2/2 - exp(x)"),
        ("Abs(x**3 - x - 10**6)", "sign(x**3 - x - 10**6)*(x**4/4 - x**2/2 - 10**6*x)", "10**6*x + x**2/2 - x**4/4"),
        ("1", "x", "Abs(x + 90)"),
    ],
)
def test_an_answer_that_fails_far_from_the_origin_differs(integrand, right, partly):
    def outcome(answer):
        return Sampler(tree(integrand), "x", {}).check(tree(answer), None, 2, (), False)

    assert (outcome(right), outcome(partly)) == (Outcome.AGREES, Outcome.DIFFERS)


@pytest.mark.interpreted
def test_such_an_answer_is_not_returned(monkeypatch):
    monkeypatch.setattr(problem, "write_integral", lambda *args: tree("100*x - exp(x)"))
    assert decide("Abs(exp(x) - 100)").status == "unknown"


@pytest.mark.parametrize(
    ("integrand", "answer"),
    [
        ("1/(x**2 - 1)", "log(Abs(x - 1))/2 - log(Abs(x + 1))/2"),
        ("log(x)", "x*log(x) - x"),
        ("x*sqrt(x**2 - 1)", "(x**2 - 1)**(3/2)/3"),
        ("tan(x)", "-log(cos(x))"),
    ],
)
def test_ordinary_answers_need_no_breakpoints(integrand, answer):
    assert not deciding_nodes(tree(integrand), tree(answer), "x")
