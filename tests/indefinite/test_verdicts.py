import pytest
from tests.oracle import answer, assert_antiderivative, decide, say, text_of, tree

from liouville_kernel.calculus.derivative import differentiate
from liouville_kernel.functions import derivative
from liouville_kernel.indefinite import problem
from liouville_kernel.integrals import outcome


@pytest.mark.parametrize(
    "integrand",
    [
        "(x + a)/(x**2 + b*x + c)**2",
        "1/(x**6 + 3)",
        "x**2/(a + b*x**2 + c*x**4)",
        "1/(x**4 + x**3 + x**2 + x + 1)",
        "1/(x**2 + sqrt(3)*x + 1)",
        "x**7/(x**2 + sqrt(2)*x + 3)**2",
        "(a**(1/3) + x)/(a + x**3)",
        "(1 - log(x))/(x**2 + 3*log(x)**2)",
        "x**2*3**x",
        "x*(x**4 + 1)/(x**8 - 5*x**4 + 1)",
        "x**29/(1 + x**60)",
        "x**n*log(x)**2",
        "x*log(c*x**n)",
        "exp(x/4)/(2 + exp(x/6))",
        "x**3*exp(a*x)*cos(b*x)",
        "sin(a + b*x)**3/(c + d*cos(a + b*x))",
        "cos(a + b*x)/sin(c + b*x)**2",
        "1/(a + b*sin(x))",
        "(1 + sin(x) + cos(x))/(2 + sin(x)**2)",
        "sin(a*x)**2*cos(b*x)",
        "x*atan(x)**2",
        "cosh(x)**3/(a + sinh(x))",
        "1/(I + sinh(x))",
        "1/((x + 3)*sqrt(a + b*x + c*x**2))",
        "1/((x**2 + x + 1)*sqrt(x**2 + 2))",
        "sqrt(a + b*x)/sqrt(c + d*x)",
        "x**3*(1 + x**2)**(1/3)",
        "sqrt(1 + sqrt(x))",
        "sqrt(a + b*exp(x))",
        "(c*cot(x))**(-3/2)",
        "x*asec(x)",
        "exp(asin(x))",
        "x*sqrt(x**2 + 2*x + 1)",
        "(c*cos(x)**3)**(1/3)",
        "exp(x + Abs(x))",
    ],
)
def test_answers_hold_on_every_real_interval_and_for_both_signs(integrand):
    assert_antiderivative(integrand, answer(integrand))


@pytest.mark.parametrize(
    ("integrand", "criterion"),
    [
        ("exp(-x**2)", "y' - 2*x*y = 1 has no rational solution: y would be a polynomial in x of degree -1"),
        ("x/log(x)", "the residue x**2 at log(x) = 0 is not constant"),
        ("log(x)/(x - 2)", "Liouville-Hardy"),
        ("x**x", "Risch equation"),
        ("(log(6) - log(12))*x**x", "Risch equation"),
        ("atan(2)*x**x", "Risch equation"),
        ("x*tan(x)", "residue"),
        ("sin(x**2)", "Risch equation"),
        ("exp(x)*log(x**2)*log(x)", "Risch equation"),
    ],
)
def test_a_proof_names_its_criterion(integrand, criterion):
    verdict = decide(integrand)
    assert verdict.status == "nonelementary"
    assert criterion in say(verdict.reason)


@pytest.mark.parametrize(
    "zero",
    [
        "sqrt(7 + 4*sqrt(3)) - 2 - sqrt(3)",
        "log(x**2) - 2*log(x)",
        "sqrt(x + sqrt(x**2 - 1))*sqrt(x - sqrt(x**2 - 1)) - 1",
        "asin(x) + acos(x) - pi/2",
        "gamma(3) - 2",
        "log(1 + 1/10**90) + log(3) - log(3 + 3/10**90)",
        "exp(exp(exp(exp(9))))*(log(6) - log(2) - log(3))",
        "log(2*exp(a)) - a - log(2)",
        "sqrt(2*x + 2*sqrt(x - 1)*sqrt(x + 1)) - sqrt(x - 1) - sqrt(x + 1)",
        "log(a*b) - log(a) - log(b)",
    ],
)
def test_a_factor_that_may_be_zero_gives_no_proof(zero):
    assert decide(f"({zero})*exp(x**2)").status != "nonelementary"


@pytest.mark.parametrize("rest", ["x**x", "exp(x**2)"])
def test_what_could_be_integrated_is_returned(rest):
    partial = decide(f"x + {rest}").partial
    assert (text_of(partial.integrated), text_of(partial.remainder)) == ("x**2/2", rest)


def test_summands_that_are_elementary_only_together():
    logarithms = " + ".join(f"log(x + {k})" for k in range(4, 12))
    integrand = f"exp(x)/x + exp(x)*log(x) + {logarithms}"
    assert_antiderivative(integrand, answer(integrand))
    assert decide(f"x**x + {logarithms}").status == "nonelementary"


def test_assumptions_name_what_the_formula_excludes():
    assert [say(item) for item in decide("x**n").assumptions] == ["n != -1"]
    assert "a != b" in [say(item) for item in decide("1/((x + a)*(x + b))").assumptions]
    assert "pi, E are algebraically independent" in [say(item) for item in decide("(pi - E)*x**x").assumptions]


def test_a_complex_linear_argument_is_not_taken_for_real():
    assert_antiderivative("log(exp(x + 5*I))/(x + 5*I)**2", answer("log(exp(x + 5*I))/(x + 5*I)**2"))


def test_values_too_large_for_balls_are_checked_exactly():
    assert answer("x/exp(exp(exp(9)))") == "x**2*exp(-exp(exp(9)))/2"


def test_a_tall_tower_of_sums():
    tower = "x"
    for k in range(1, 21):
        tower = f"log({k} + {tower})"
    slope = text_of(derivative.differentiate(tree(f"x*{tower}"), "x"))
    assert tree(answer(slope)) == tree(f"x*{tower}")


def test_a_large_power_is_not_expanded():
    assert answer("(a + b*x)**500") == "(a + b*x)**501/(501*b)"


@pytest.mark.interpreted
def test_a_wrong_result_of_the_algorithm_is_not_returned(monkeypatch):
    monkeypatch.setattr(outcome.Integral, "in_field", property(lambda self: self.field.x.element))
    assert decide("exp(x)").status == "unknown"


@pytest.mark.interpreted
def test_a_wrong_formula_for_a_right_result_is_not_returned(monkeypatch):
    monkeypatch.setattr(problem, "write_integral", lambda *args: tree("x*sqrt(x**2)/2"))
    assert decide("x").status == "unknown"


def test_steps_are_the_derivation_and_come_only_when_asked():
    assert decide("exp(x)/(exp(x) + 1)**2 + 1/x").steps == ()
    kinds = [step.kind for step in decide("exp(x)/(exp(x) + 1)**2 + 1/x", steps=True).steps]
    assert kinds == ["tower", "hermite", "residue", "strategy"]


def test_differentiate_uses_the_short_form():
    assert text_of(differentiate(tree("x*log(x) - x"), "x")) == "log(x)"
    assert text_of(differentiate(tree("(x - 1)*exp(x)"), "x")) == "x*exp(x)"
