"""Derivations of antiderivatives. mpmath judges them."""

import mpmath
import pytest
from tests.lessons.support import explain, rules, value
from tests.oracle import assert_antiderivative, function_of, tree

from liouville_kernel.expressions.tree import Call, Sym
from liouville_kernel.lessons import search
from liouville_kernel.lessons.derivation import Rule
from liouville_kernel.lessons.driver import explain_indefinite
from liouville_kernel.lessons.indefinite import derive

METHODS = [
    ("3*x**2 - 5/x", "power rule", "x^3 - 5*ln|x| + C"),
    ("sec(x)", "basic form", "ln|sec(x) + tan(x)| + C"),
    ("1/(4 + 9*x**2)", "basic form", "arctan(3*x/2)/6 + C"),
    ("sin(x) + exp(2*x)", "linearity", "e^(2*x)/2 - cos(x) + C"),
    ("(x - 1)/sqrt(x)", "rewriting", "2*x^(3/2)/3 - 2*sqrt(x) + C"),
    ("1/(1 + sin(x))", "rewriting", "tan(x) - sec(x) + C"),
    ("2*x*cos(x**2)", "substitution", "sin(x^2) + C"),
    ("x*sqrt(x + 1)", "substitution", "2*(x + 1)^(5/2)/5 - 2*(x + 1)^(3/2)/3 + C"),
    ("sin(x)**3*cos(x)**2", "substitution", "cos(x)^5/5 - cos(x)^3/3 + C"),
    ("x*sin(x)", "parts", "sin(x) - x*cos(x) + C"),
    ("log(x)", "parts", "x*ln(x) - x + C"),
    ("x**3*exp(x)", "repeated parts", "x^3*e^x - 3*x^2*e^x + 6*x*e^x - 6*e^x + C"),
    ("(x**3 + x)/(x - 1)", "long division", "x^3/3 + x^2/2 + 2*x + 2*ln|x - 1| + C"),
    ("1/(x**2 - 1)", "partial fractions", "ln|x - 1|/2 - ln|x + 1|/2 + C"),
    ("1/(x**2 + 2*x + 5)", "completing the square", "arctan((x + 1)/2)/2 + C"),
    ("sin(x)**2", "trigonometric identity", "x/2 - sin(2*x)/4 + C"),
    ("sin(x)**2 + cos(x)**2", "trigonometric identity", "x + C"),
    ("sin(3*x)*cos(5*x)", "trigonometric identity", "cos(2*x)/4 - cos(8*x)/16 + C"),
    ("sqrt(9 - x**2)", "trigonometric substitution", "9*arcsin(x/3)/2 + x*sqrt(9 - x^2)/2 + C"),
    ("1/sqrt(x**2 - 4)", "trigonometric substitution", "ln|x + sqrt(x^2 - 4)| + C"),
    ("1/(2 + cos(x))", "half-angle substitution", "2*arctan(tan(x/2)/sqrt(3))/sqrt(3) + C"),
    ("sec(x)**3", "reduction formula", "sec(x)*tan(x)/2 + ln|sec(x) + tan(x)|/2 + C"),
    ("1/(x**2 + 1)**2", "reduction formula", "x/(2*(x^2 + 1)) + arctan(x)/2 + C"),
]


@pytest.mark.parametrize(("integrand", "rule", "answer"), METHODS)
def test_the_method_that_a_teacher_would_choose(integrand, rule, answer):
    reply = explain(integrand)
    assert (rules(reply)[0], reply["answer"]) == (rule, answer)
    assert len(reply["steps"]) <= 5 and reply["steps"][-1]["text"].endswith(f" = {answer}")
    assert_antiderivative(integrand, reply["antiderivative"])


def test_the_integral_comes_back():
    reply = explain("exp(2*x)*cos(3*x)")
    assert rules(reply) == ["parts", "parts", "cyclic parts"]
    assert_antiderivative("exp(2*x)*cos(3*x)", reply["antiderivative"])


@pytest.mark.parametrize(
    "integrand",
    ["(x**4 + 4*x + 1)/(x**3 - x**2 - x + 1)", "(x + 2)/(x*(x**2 + 1)**2)", "1/(x**3 + 1)", "sin(x)**4", "cosh(x)**4"],
)
def test_the_identities_in_the_words_are_true(integrand):
    """The kernel checks each step's equation; this checks what the sentence quotes."""
    compared = 0
    for line in explain_indefinite(tree(integrand), "x", []).lines:
        if line.rule not in (Rule.DIVISION, Rule.PARTIAL_FRACTIONS, Rule.IDENTITY, Rule.LINEARITY):
            continue
        equations = [each.args for each in line.words.formulas if type(each) is Call and each.name == "="]
        point = {"x": mpmath.mpf(0.37)}
        point |= {a.name: value(b, point) for a, b in equations if type(a) is Sym and a.name != "x"}
        for left, right in equations:
            assert mpmath.almosteq(value(left, point), value(right, point), 1e-12)
            compared += 1
    assert compared


@pytest.mark.parametrize(
    ("integrand", "assume", "assumptions"),
    [
        ("x**n", [], ["n != -1"]),
        ("sqrt(a**2 - x**2)", [], ["a > 0"]),
        ("sqrt(a**2 - x**2)", ["a < 0"], []),
        ("1/(x**2 + a)", [], ["a > 0"]),
        ("Abs(x)", [], ["x > 0"]),
        ("1/(2 + cos(x))", [], ["cos(x/2) != 0"]),
    ],
)
def test_conditions_travel_with_the_result(integrand, assume, assumptions):
    assert explain(integrand, assume=assume)["assumptions"] == assumptions


def test_an_assumed_sign_chooses_the_form():
    reply = explain("1/(x**2 + a)", assume=["a < 0"])
    found = function_of(reply["antiderivative"], ["x", "a"])
    assert "atan" not in reply["antiderivative"] and not reply["assumptions"]
    assert mpmath.almosteq(mpmath.diff(lambda x: found(x, -3), 1), -0.5, 1e-10)


@pytest.mark.parametrize("integrand", ["(2*x**2)**(5/2)*(1 + x)**2/x**6", "sqrt(x)*sqrt(x - 1)", "sqrt(x**2 + x**4)"])
def test_a_result_holds_for_negative_x_or_says_that_it_does_not(integrand):
    reply = explain(integrand)
    if reply["steps"] and not reply["assumptions"]:
        assert_antiderivative(integrand, reply["antiderivative"])
    else:
        assert reply["steps"] is None or any("x" in each for each in reply["assumptions"])


def test_a_wrong_step_is_refused(monkeypatch):
    def wrong(problem):
        if problem.is_whole:
            yield problem.step(Rule.BASIC, "A slip", known=tree("x*cos(x)"))

    monkeypatch.setattr(search, "RULES", (wrong, *search.RULES))
    assert derive(tree("x*sin(x)"), "x", []).result == tree("sin(x) - x*cos(x)")


def test_new_letters_are_not_the_users():
    reply = explain("C*v*u*exp(u)", var="u")
    assert reply["answer"].endswith(" + K") and "with U = u and dV = e^u du" in reply["steps"][1]["text"]


@pytest.mark.parametrize("integrand", ["exp(x**2)", "I*x", "1/(x**5 + x + 3)", "besselj(0, x)"])
def test_without_a_derivation_the_algorithm_speaks(integrand):
    reply = explain(integrand)
    assert reply["steps"] is None and "no derivation" in reply["reason"] and reply.get("antiderivative") is None
    assert reply["algorithm"]["steps"] and reply["algorithm"]["antiderivative"]


def test_the_algorithm_does_not_show_a_substitution_that_it_dropped():
    own = explain("sqrt(x**2 + sqrt(x**4 + 1))/((x + 1)**2*sqrt(x**4 + 1))")["algorithm"]
    kinds = [step["kind"] for step in own["steps"]]
    assert kinds.count("substitution") == kinds.count("integrand") > 0


def test_latex():
    reply = explain("tan(x)", output="latex", latex=True)
    assert reply["answer"] == r"-\ln\left|\cos(x)\right| + C"
    assert reply["steps"][0]["text"] == rf"This is a basic integral: $$\int \tan(x) \, dx = {reply['answer']}$$"
