import random
import re
from pathlib import Path

import mpmath
import pytest
import sympy
from tests.oracle import function_of, say, text_of, tree

from liouville_kernel.definite import integrate_definite, search
from liouville_kernel.definite.methods import antiderivative
from liouville_kernel.definite.values.costs import is_cheap_at_a_point
from liouville_kernel.integrals.verdict import Options, Verdict
from liouville_protocol.errors import DomainError, InvalidParamsError


def integrate(problem, digits=15, **signs):
    f, lower, upper = map(tree, problem.split("; "))
    return integrate_definite(f, "x", lower, upper, Options(signs), digits)


def number(text):
    return complex(sympy.N(sympy.sympify(text), 25))


def centre(approx):
    return mpmath.mpf(re.match(r"\[?(\S+)", approx)[1])


EXACT = {
    "jumps of the antiderivative": [
        ("1/(5 - 3*sin(x)); -pi; 7*pi", "2*pi"),
        ("(x**2 + 1)/(x**4 + 1); -1; 1", "pi/sqrt(2)"),
        ("1/(2*exp(I*x) + 1); 0; 2*pi", "0"),
        ("exp(1/x)/(x**2*(1 + exp(1/x))**2); -1; 1", "2/(1 + E)"),
        ("1/(x - I); -1; 1", "I*pi/2"),
    ],
    "pieces": [
        ("Abs(Abs(x) - 1); -3; 3", "5"),
        ("x*floor(x); 0; 5", "35"),
        ("floor(2*exp(-x)); 0; oo", "log(2)"),
        ("sqrt(1 - cos(x)); 0; 4*pi", "8*sqrt(2)"),
        ("Abs(sin(x)); 0; 1001*pi", "2002"),
        ("log(x**2); -1; 1", "-4"),
        ("sqrt(x); -1; 1", "2*(1 + I)/3"),
    ],
    "limits": [
        ("1/(x*log(x)**2); oo; 2", "-1/log(2)"),
        ("exp(-1/x**2)/x**3; 0; oo", "1/2"),
        ("exp(-2*x)*cos(x); 0; oo", "2/5"),
        ("1/(x**2 + 10**-40); -oo; oo", "10**20*pi"),
        ("1/(x**3 + x + 1)**2*(3*x**2 + 1); 0; oo", "1"),
    ],
    "special functions": [
        ("(1 - cos(x))/x**2; 0; oo", "pi/2"),
        ("cos(x)/(1 + x**2); -oo; oo", "pi/E"),
        ("cos(x)/(4 + x**4); -oo; oo", "pi*(cos(1) + sin(1))/(4*E)"),
        ("cos(x**2); -oo; oo", "sqrt(pi/2)"),
        ("(exp(-x) - exp(-3*x))/x; 0; oo", "log(3)"),
        ("log(sin(x)); 0; pi/2", "-pi*log(2)/2"),
        ("log(x)*log(1 - x); 0; 1", "2 - pi**2/6"),
        ("exp(-x**2); 50; oo", "sqrt(pi)*erfc(50)/2"),
        ("Ei(-x); 0; oo", "-1"),
    ],
    "Euler's integrals": [
        ("1/sqrt(1 - x**4); 0; 1", "gamma(1/4)**2/(4*sqrt(2*pi))"),
        ("x**499/(1 + x**1000); 0; oo", "pi/1000"),
        ("tan(x)**(1/3); 0; pi/2", "pi/sqrt(3)"),
        ("(x - 1)**300*(2 - x); 1; 2", "1/(301*302)"),
    ],
    "symmetry": [
        ("x**2/(1 + 2**sin(x)); -1; 1", "1/3"),
        ("1/((1 + x**2)*(1 + x**pi)); 0; oo", "pi/4"),
        ("sin(x)**999/(sin(x)**999 + cos(x)**999); 0; pi/2", "pi/4"),
        ("sin(x - 1)*exp(-(x - 1)**4); -oo; oo", "0"),
        ("exp(-(x - 3/x - 1/(x - 1))**2); -oo; oo", "sqrt(pi)"),
        ("sin(300*x)**2/sin(x)**2; 0; pi", "300*pi"),
    ],
}


@pytest.mark.parametrize(("problem", "value"), [case for cases in EXACT.values() for case in cases])
def test_exact_values(problem, value):
    verdict = integrate(problem)
    assert verdict.status == "exact"
    found, wanted = (sympy.sympify(text) for text in (text_of(verdict.value), value))
    assert abs(sympy.N(found / wanted - 1 if wanted else found, 30)) < 1e-25
    assert found.has(sympy.I) == wanted.has(sympy.I)
    assert verdict.value.size <= tree(value).size + 4


def test_a_sum_over_roots_is_taken_to_infinity():
    verdict = integrate("1/(x**4 + x + 1); -oo; oo")
    assert verdict.status == "exact"
    assert abs(centre(verdict.approx) - mpmath.quad(lambda x: 1 / (x**4 + x + 1), [-mpmath.inf, 0, mpmath.inf])) < 1e-12


@pytest.mark.parametrize(
    "problem",
    [
        "1/x; -1; 1",
        "1/(x - 1)**2; 3; 0",
        "x**3/(1 + x**4); -oo; oo",
        "tan(x); 0; 10000",
        "cos(x); 0; oo",
        "x*sin(x**2); 0; oo",
        "sin(x)**2/x; 1; oo",
        "x/(3 - cos(x)); 0; oo",
        "1/(x*log(x)*log(log(x))); 10; oo",
        "exp(x)/x; 0; 1",
        "exp(1/x); -1; 1",
        "1/(x - cos(x)); 0; 1",
        "1/(x - sin(x)); 0; 1",
        "1/(x**5 - x - 1); 0; 2",
        "1/(x - sqrt(2) - sqrt(3)); 0; sqrt(5 + 2*sqrt(6))",
        "1/(x - 1 + 10**-50); 0; 1",
        "gamma(x); -1/2; 1",
    ],
)
def test_divergence(problem):
    verdict = integrate(problem)
    assert (verdict.status, verdict.value, verdict.approx) == ("divergent", None, None)


def test_a_pole_just_outside_the_interval_is_no_divergence():
    assert integrate("1/(x - 1 - 10**-50); 0; 1").status == "exact"


@pytest.mark.parametrize(
    ("problem", "points"),
    [
        ("x**x; 0; 1", [0, 1]),
        ("exp(-x**3 - x**2 - x); 0; oo", [0, 1, 8]),
        ("log(x)*exp(sin(x)); 0; 2", [0, 2]),
        ("1/sqrt(x**5 + x + 1); oo; 0", [mpmath.inf, 1, 0]),
        ("exp(-x)*log(x)/(1 + x**2); 0; oo", [0, 1, 10, 120]),
        ("Abs(x - 1)*exp(cos(x)); 0; 2", [0, 1, 2]),
    ],
)
def test_enclosures_have_the_digits_asked(problem, points):
    verdict = integrate(problem, digits=30)
    assert (verdict.status, verdict.value) == ("numeric", None)
    with mpmath.workdps(80):
        wanted = mpmath.quad(function_of(problem.split("; ")[0], ["x"]), points)
        radius = mpmath.mpf(re.search(r"\+/- (\S+)\]", verdict.approx)[1])
        assert abs(centre(verdict.approx) - wanted) <= radius < abs(wanted) * 1e-28


def test_a_tiny_integral_keeps_its_digits():
    assert integrate("exp(-x**2*cosh(x)); 4; oo", digits=5).approx.startswith("[2.6")


@pytest.mark.parametrize("problem", ["sin(sin(x))/x; 1; oo", "1/(1 + x**2); 0; I", "exp(a*sin(x)); 0; 1"])
def test_what_is_not_decided_says_so(problem):
    verdict = integrate(problem)
    assert (verdict.status, verdict.value, verdict.approx) == ("unknown", None, None)
    assert say(verdict.reason)


@pytest.mark.parametrize(
    ("problem", "value", "conditions"),
    [
        ("x**2; a; b", "(b**3 - a**3)/3", []),
        ("x; 0; x", "x**2/2", []),
        ("exp(a*x); 0; oo", "-1/a", ["a < 0"]),
        ("x**n; 0; 1", "1/(n + 1)", ["n > -1"]),
        ("1/x; 1; b", "log(b)", ["b > 0"]),
        ("sin(n*x); 0; pi", "(1 - cos(n*pi))/n", ["n != 0"]),
        ("x**(a - 1)/(1 + x); 0; oo", "pi/sin(pi*a)", ["a < 1", "a > 0"]),
        ("1/(a + b*cos(x)); 0; pi", "pi/sqrt(a**2 - b**2)", ["a + b > 0", "a > b"]),
    ],
)
def test_parameters_get_conditions(problem, value, conditions):
    verdict = integrate(problem)
    assert sorted(map(say, verdict.assumptions)) == conditions
    gap = sympy.sympify(text_of(verdict.value)) - sympy.sympify(value)
    assert abs(gap.subs({"a": 0.75, "b": 0.5, "n": 0.25, "x": 2}).evalf()) < 1e-12


def test_a_normal_form_neither_hides_nor_adds_a_pole_in_the_parameters():
    assert [say(each) for each in integrate("1/(x**2 + 1 + cos(a)); 0; oo").assumptions] == ["cos(a) > -1"]
    value = text_of(integrate("x**b*exp(-x); -1; 1").value)
    assert abs(number(value.replace("b", "(1)")) + 2 / mpmath.e) < 1e-12


def test_assumed_signs_choose_the_case():
    verdict = integrate("1/(x**2 + a**2); 0; oo", a=-1)
    assert (verdict.value, verdict.assumptions) == (tree("-pi/(2*a)"), ())
    assert integrate("exp(a*x); 0; oo", a=1).status == "divergent"


def test_a_wrong_limit_is_caught_by_quadrature(monkeypatch):
    monkeypatch.setattr(antiderivative, "pieces_of", lambda tree, interval: [interval])
    jumping = Verdict("elementary", tree("-atan(1/x)"))
    monkeypatch.setattr(search.indefinite, "integrate", lambda *request: jumping)
    verdict = integrate("1/(1 + x**2); -1; 2")
    assert verdict.status == "numeric"
    assert abs(centre(verdict.approx) - number("atan(2) + pi/4").real) < 1e-13


def test_bad_input_is_refused():
    with pytest.raises(InvalidParamsError):
        integrate("x; 0; 1 + oo*a")
    with pytest.raises(DomainError):
        integrate("x + oo; 0; 1")


def test_random_integrals_agree_with_mpmath():
    choose = random.Random(7).choice
    factors = ["x", "exp(-x)", "sin(2*x)", "1/(2 + cos(x))", "Abs(x - 1)", "1/(x**2 + 3)", "atan(x)", "sqrt(x**2 + 1)"]
    for _ in range(25):
        f, lower, upper = f"{choose(factors)}*{choose(factors)}", choose([-7, -2, 0]), choose([2, 5, 9])
        verdict = integrate(f"{f}; {lower}; {upper}")
        wanted = mpmath.quad(function_of(f, ["x"]), range(lower, upper + 1))
        found = number(text_of(verdict.value)) if verdict.value else centre(verdict.approx)
        assert abs(found - wanted) < 1e-9 * (1 + abs(wanted)), f


def test_the_results_in_the_manual_are_the_kernels():
    page = (Path(__file__).parents[2] / "docs" / "definite.md").read_text()
    rows = re.findall(r"^\| `([^`]+)` \| `([^`]+)` \| `([^`]+)` \| `([^`]+)` \|", page, re.MULTILINE)
    assert len(rows) >= 6
    for *problem, result in rows:
        verdict = integrate("; ".join(problem))
        assert verdict.value == tree(result) if verdict.value else verdict.status == result


def test_half_angles_of_an_arctangent_count_as_nested_radicals():
    """A field with a base point would factor over them for minutes."""
    assert is_cheap_at_a_point(tree("cos(atan(1/3)/2)"))
    assert not is_cheap_at_a_point(tree("sqrt(sqrt(10)/3)*cos(atan(1/3)/2) - sqrt(3)*sqrt(2)"))
    found = integrate("sign(x)/sqrt(x + I/3); -1; 1")
    assert number(text_of(found.value)) == pytest.approx(number("2*sqrt(I/3 + 1) + 2*sqrt(I/3 - 1) - 4*sqrt(I/3)"))
