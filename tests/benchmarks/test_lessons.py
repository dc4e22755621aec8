"""The comparison of derivations counts only what is right."""

from tests.benchmarks.integration import lessons, sympy_process
from tests.benchmarks.integration.problems import Problem
from tests.benchmarks.integration.systems import Reply
from tests.lessons.support import explain


def test_the_outcomes():
    replies = {
        "right": Reply("answer", 1, "x**2/2"),
        "wrong": Reply("answer", 1, "x**2"),
        "confined": Reply("conditional", 1, "x*Abs(x)/2"),
        "none": Reply("unsolved", 1),
    }
    assert [*lessons.judge(Problem("x"), replies).values()] == ["solved", "wrong", "unchecked", "unsolved"]


def test_sympys_rules_are_counted():
    assert sympy_process._steps("x + cos(x)", "x").split(";")[1:] == ["3", "x**2/2 + sin(x)"]
    assert sympy_process._steps("x**x", "x") == "Integral(x**x)"


def test_every_exercise_is_derived():
    for problem in lessons.generate("exercises", 40, 0):
        reply = Reply("answer", 1, explain(problem.integrand)["antiderivative"])
        assert lessons.judge(problem, {"kernel": reply}) == {"kernel": "solved"}, problem
