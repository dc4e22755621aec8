"""Cases, deltas, multiple integrals and principal values, as docs/integrands.md has them."""

import random
from itertools import pairwise
from pathlib import Path

import mpmath
import pytest
import sympy

from liouville_kernel.requests.table import HANDLERS
from liouville_kernel.syntax.dialects import SYNTAXES, read_integrand, render
from liouville_protocol.errors import InvalidParamsError, ParseError, TooLargeError

PAGE = (Path(__file__).parents[2] / "docs" / "integrands.md").read_text(encoding="utf-8")
x = sympy.Symbol("x")


def rows(header):
    table = PAGE.split(f"\n{header}\n")[1].split("\n\n")[0]
    return [[cell.strip().strip("`") for cell in line.split("|")[1:-1]] for line in table.splitlines()[1:]]


def ask(expr, *limits, **params):
    bounds = dict(zip(("lower", "upper", "var"), (*limits, "x"), strict=True)) if limits else {}
    return HANDLERS["integrate"]({"expr": expr, "output": "sympy", **bounds, **params}, lambda stage: None)


def assert_result(result, wanted):
    if wanted in ("unknown", "divergent", "numeric"):
        assert result["status"] == wanted
        assert "failed" not in result["reason"]
    else:
        assert result["status"] == "exact"
        assert abs((sympy.sympify(result["value"]) - sympy.sympify(wanted)).subs("a", 0.7).n()) < 1e-12


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "wanted"),
    [
        *rows("| integrand | from | to | result |"),
        ("max(0, 1 - x^2)", "-oo", "oo", "4/3"),
        ("Piecewise((x, x < 1), (2 - x, x < 2), (0, True))", "0", "5", "1"),
        ("Piecewise((tan(x), (x > 0) & ~(x > 1)), (0, True))", "-oo", "oo", "-log(cos(1))"),
        ("Piecewise((x**2, Or(x < 0, Ge(x, 1))), (1, True))", "-1", "2", "11/3"),
        ("Piecewise((1, Max(x, 0) > 0), (0, True))", "-1", "2", "2"),
        ("Piecewise((1, Max(x, 0) >= 0), (0, True))", "-1", "2", "3"),
        ("Piecewise((1/x, x > 0), (0, True))", "-1", "1", "divergent"),
        ("Piecewise[{{x, 0 < x < 1 || x >= 3 && x != 4}, {1, !(x < 2)}}]", "0", "5", "19/2"),
        ("If[x < 1, x, 2] + Boole[(x + 1) > 2]", "0", "2", "7/2"),
        ("if x < 1 and x > 0 then %e^x else 0", "-oo", "oo", "E - 1"),
        (
            r"\begin{cases} x^2, & \text{ for } x \le 0 \\ 1 & x \in (0,1] \\ 2 & \text{otherwise} \end{cases}",
            -1,
            2,
            "10/3",
        ),
        (["Piecewise", ["int", 3], ["Lt", ["sym", "x"], ["int", 1]], ["int", 1], ["int", 1]], 0, 2, "4"),
        ("DiracDelta(1 - 2*x, 1)*x**3", "0", "2", "3/16"),
        ("DiracDelta(2*x - 1, 2)*x**3 + x", "0", "2", "19/8"),
        ("DiracDelta(x**2 - 1, 1)*x**3", "0", "2", "-1/2"),
        ("DiracDelta(sin(x))*x", "1", "7", "3*pi"),
        ("DiracDelta(x)*sin(x)/x", "1", "-1", "-1"),
        ("DiracDelta(x, 1)*Abs(x)", "-1", "1", "unknown"),
        ("DiracDelta(x, 1)*x", "0", "1", "unknown"),
        ("DiracDelta(x)**2", "-1", "1", "unknown"),
        ("DiracDelta(x)/x", "-1", "1", "unknown"),
        ("Integral(x*y, (y, 0, x))", "0", "1", "1/8"),
        ("Integral(x, (x, 0, x))*2", "0", "1", "1/3"),
        ("Integral(Abs(x - y), (y, 0, 1))", "-1", "2", "7/3"),
        ("Abs(x - 2) + Abs(x + 2) - 2*Abs(x)", "-oo", "oo", "8"),
        ("Abs(x) - sqrt((x - 1)**2) - 1", "0", "5", "-1"),
        ("Integral(exp(sin(y))*cos(y)/y, (y, x, 1))", "0", "1", "exp(sin(1)) - 1"),
        ("Integral(exp(-y)/y, (y, x, oo))", "0", "oo", "1"),
        ("Integral((x - y)/(x + y)**3, (y, 0, 1))", "0", "1", "1/2"),
        ("Integral((y - x)/(x + y)**3, (y, 0, 1))", "0", "1", "-1/2"),
        ("Integral(exp(-x*y), (y, 0, oo))", "-1", "1", "divergent"),
        ("Integral(1/(x - y)**2, (y, 0, 1))", "0", "1", "divergent"),
        ("Integral(x**x, (y, 0, x))", "0", "1", "numeric"),
        ("Integral(x*DiracDelta(x - y), (y, 0, 1))", "0", "2", "1/2"),
        ("Integral(x*y*DiracDelta(x - 1)*DiracDelta(y - 2), (y, 0, 3))", "0", "2", "2"),
        ("Integral(DiracDelta(x*(y - 2)), (y, 0, 1))", "-1", "1", "unknown"),
        ("Integral(DiracDelta(x - y, 1), (y, 0, 1))", "-1", "1/2", "unknown"),
        ("atan2(x, -1)", "-1", "2", "pi - 2*atan(2) + log(5/2)/2 + pi/4"),
        ("re(exp(I*x)) + im((x + I)**-1)", "0", "1", "sin(1) - pi/4"),
    ],
)
def test_definite(integrand, lower, upper, wanted):
    assert_result(ask(integrand, lower, upper), wanted)


@pytest.mark.parametrize(("written", "wanted"), rows("| written | value |"))
def test_multiple_integrals(written, wanted):
    assert_result(ask(written), wanted)


def test_limits_in_the_opposite_order_are_reported():
    result = ask("integrate(x*y, (x, 0, 1), (y, 0, x))")
    assert (result["value"], "opposite order" in result["warnings"][0]) == ("1/8", True)


def test_a_condition_on_a_parameter_alone_is_kept():
    assert ask("Piecewise((1, Eq(a, 0)), (x, True))", 0, 1)["assumptions"]
    answer = sympy.sympify(ask("Piecewise((1, Eq(a, 0)), (x, True))", var="x")["antiderivative"])
    assert [answer.subs("a", a).expand() for a in (-1, 0, 1)] == [x**2 / 2, x, x**2 / 2]


def test_a_delta_has_a_case_for_each_place_of_its_zero():
    result = ask("DiracDelta(x - c)*(x + 1)", 0, 2)
    values = {tuple(case["assumptions"]): case["value"] for case in (result, *result["cases"])}
    assert (values["c == 0",], values["c == 2",], values["c > 2",]) == ("1/2", "3/2", "0")
    assert "c + 1" in values.values()


def test_an_assumed_sign_is_not_that_of_a_bound_variable():
    assert ask("Integral(sqrt(y**2), (y, -1, 0))", 0, 1, assume={"y": "positive"})["value"] == "1/2"


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "wanted"),
    [
        ("1/x", -1, 2, "log(2)"),
        ("1/(x**2 - 1)", 0, "oo", "0"),
        ("exp(x)/x", -1, 1, "2*Shi(1)"),
        ("tan(x)", 0, 2, "-log(-cos(2))"),
        ("1/(x*(x - 1)*(x - 3))", -1, 2, "log(2)/2"),
        ("(1 + x)/(1 + x**2)", "-oo", "oo", "pi"),
        ("x**2", 0, 3, "9"),
        ("1/x**2", -1, 1, "divergent"),
        ("1/x", 0, 1, "divergent"),
    ],
)
def test_principal_values(integrand, lower, upper, wanted):
    assert_result(ask(integrand, lower, upper, principal_value=True), wanted)


@pytest.mark.parametrize(
    "integrand",
    [
        "Piecewise((x, x < 1), (2 - x, x < 2), (0, True))",
        "Piecewise((1/x, x > 1), (exp(-x**2), True))",
        "Piecewise((sqrt(x), x > 0), (sqrt(-x), True))",
        "Piecewise((cos(x), x < a), (x, x < b), (1, True))",
        "Heaviside(1 - x**2)*cos(x)",
        "Heaviside(x - a)*Heaviside(b - x)*exp(x)",
        "Heaviside(a*x - 1)*x",
        "Piecewise((0, a > b), (Abs(x - 1), x < 0), (log(Abs(x)), True))",
        "Piecewise((Abs(x - 1), a*x > 1), (log(Abs(x)), True))",
        "floor(x)",
        "x*ceiling(2*x)**2",
        "exp(-Abs(x))",
        "Abs(x - 1)*Abs(x + 1)*cos(x)",
    ],
)
def test_an_antiderivative_does_not_jump(integrand):
    answer, generator = sympy.sympify(ask(integrand, var="x", syntax="sympy")["antiderivative"]), random.Random(1)
    marks = [k / 2 for k in range(-6, 7)]
    for a, b in ((1, 2), (2, -1), (-2, -1)):
        f, whole = (sympy.lambdify(x, e.subs({"a": a, "b": b}), "mpmath") for e in (sympy.sympify(integrand), answer))
        ends = [marks[0] - generator.random() / 2, *marks, marks[-1] + generator.random() / 2]
        area = sum(mpmath.quad(f, pair) for pair in pairwise(ends))
        assert abs(whole(mpmath.mpf(ends[-1])) - whole(mpmath.mpf(ends[0])) - area) < 1e-8


def test_the_antiderivative_of_a_delta_is_a_step():
    answer = sympy.sympify(ask("DiracDelta(2*x - 2)*(x + 3) + 1")["antiderivative"])
    assert answer.subs(x, 2) - answer.subs(x, 0) == 4


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_integrand_is_read_as_it_is_printed(syntax):
    f = read_integrand("x*DiracDelta(x - 1, 2) + DiracDelta(x)", "sympy").expr
    assert read_integrand(render(f, syntax), syntax).expr == f


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_inner_integral_is_read_as_it_is_printed(syntax):
    f = read_integrand("x*Integral(x + y, (y, 0, x)) + 1", "sympy").expr
    assert read_integrand(render(f, syntax), syntax).expr == f


@pytest.mark.parametrize(
    ("expr", "params", "error", "cause"),
    [
        ("2*Integral(y, (y, 0, x))", {}, InvalidParamsError, "outer one with limits"),
        ("1/x", {"principal_value": True}, InvalidParamsError, "needs `lower`"),
        ("x", {"lower": 0, "upper": "DiracDelta(a)"}, ParseError, "only stand in an integrand"),
        ("Piecewise((x, x > I), (0, True))", {}, ParseError, "real"),
        ("Piecewise(" + "(x, x > 1), " * 51 + ")", {}, TooLargeError, "too many cases"),
        ("DiracDelta(x, n)", {}, ParseError, "order"),
        ("re(sqrt(x))", {}, ParseError, "cannot take this apart"),
        (r"\iint_D x\,dx\,dy", {}, ParseError, "the region must be"),
        (r"\int_0^1 \int_0^1 x\,dx", {}, ParseError, "2 differentials"),
    ],
)
def test_refusals(expr, params, error, cause):
    with pytest.raises(error, match=cause):
        ask(expr, **params)


def test_only_an_integrand_holds_a_delta():
    with pytest.raises(ParseError, match="only stand in an integrand"):
        HANDLERS["differentiate"]({"expr": "DiracDelta(x)"}, lambda stage: None)
