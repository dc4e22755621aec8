import mpmath
import pytest
from tests.oracle import answer, assert_antiderivative, function_of, tree


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("x*exp(x**2)", "exp(x**2)/2"),
        ("x*(x**2 + 1)**9", "(x**2 + 1)**10/20"),
        ("1/(a**2 + x**2)", "atan(x/a)/a"),
        ("1/(x**5 + x + 3)", "RootSum(t**5 + t + 3, Lambda(t, log(x - t)/(5*t**4 + 1)))"),
        ("(a + b*sin(x))**3*cos(x)", "(b*sin(x) + a)**4/(4*b)"),
        ("x**n", "x**(n + 1)/(n + 1)"),
        ("cot(x)**2", "-cot(x) - x"),
        ("1/(1 + cos(x))", "tan(x/2)"),
        ("sin(a + b*x)", "-cos(a + b*x)/b"),
        ("sin(x)**2", "x/2 - sin(2*x)/4"),
        ("sec(x)**3", "tan(x)*sec(x)/2 + atanh(sin(x))/2"),
        ("3/(5 - 4*cos(x))", "x + 2*atan(sin(x)/(2 - cos(x)))"),
        ("coth(x)", "log(sinh(x))"),
        ("exp(x)*cos(x)", "exp(x)*(cos(x) + sin(x))/2"),
        ("1/sqrt(9 - x**2)", "asin(x/3)"),
        ("1/sqrt(x**2 + 4)", "asinh(x/2)"),
        ("sqrt(2*x + 1)", "(2*x + 1)**(3/2)/3"),
        ("1/(2 + sqrt(x))", "2*sqrt(x) - 4*log(sqrt(x) + 2)"),
        ("Abs(x)", "x*Abs(x)/2"),
    ],
)
def test_answers_are_those_of_a_textbook(integrand, expected):
    assert tree(answer(integrand)) == tree(expected)


@pytest.mark.parametrize(
    ("integrand", "values"),
    [
        ("(x**2 + 2)/(x**4 + 4)", {}),
        ("(x**2 + 1)/(x**4 + 3*x**2 + 1)", {}),
        ("1/(7 + 2*sin(x) + cos(x))", {}),
        ("1/(2 + cos(3*x)**2)", {}),
        ("1/(sin(x)**6 + cos(x)**6)", {}),
        ("sin(x)**2*cos(x)**4", {}),
        ("1/(a + b*cos(x))", {"a": 3, "b": 2}),
        ("1/(a + b*cos(x))", {"a": -3, "b": 2}),
        ("1/(b + a*sin(x))", {"a": 1, "b": -2}),
        ("1/(a**2*sin(x)**2 + b**2*cos(x)**2)", {"a": -2, "b": 1}),
        ("1/((x**2 + 4)*sqrt(x**2 + 1))", {}),
        ("x*Abs(x - 1)", {}),
    ],
)
def test_answers_do_not_jump(integrand, values):
    f, big_f = (function_of(text, ["x", *values]) for text in (integrand, answer(integrand)))
    fixed = [mpmath.mpf(value) for value in values.values()]
    area = mpmath.quad(lambda x: f(x, *fixed), mpmath.linspace(-4, 7, 45))
    assert abs(big_f(mpmath.mpf(7), *fixed) - big_f(mpmath.mpf(-4), *fixed) - area) < 1e-9


def test_assumed_signs_choose_the_form():
    assert "atan(" in answer("1/(x**2 + a)", signs={"a": 1})
    assert "atanh(" in answer("1/(x**2 + a)", signs={"a": -1})
    assert answer("sqrt(x**2)", signs={"x": -1}) == "-x**2/2"
    assert answer("Abs(x - 1)", signs={"x": 1}) == "(x - 1)*Abs(x - 1)/2"
    assert answer("1/sqrt(a**2 - x**2)", signs={"a": 1}) == "asin(x/a)"


def test_the_real_option_writes_absolute_values_where_they_are_needed():
    assert answer("1/x", real=True) == "log(Abs(x))"
    assert answer("tan(x)", real=True) == "-log(Abs(cos(x)))"
    assert answer("2*x/(x**2 + 1)", real=True) == "log(x**2 + 1)"
    assert tree(answer("2/(x**2 - 1)", real=True)) == tree("log(Abs((x - 1)/(x + 1)))")


@pytest.mark.parametrize(
    "integrand",
    [
        "Abs(sin(asinh(cot(x))))*cos(asinh(cot(x)))*csc(x)**2/sqrt(1 + cot(x)**2)",
        "sqrt(atan(tan(x))**3)",
        "(atan(cot(x + 1))**3)**(1/3)",
    ],
)
def test_a_radical_whose_scale_holds_a_tangent_or_a_branch_constant(integrand):
    assert_antiderivative(integrand, answer(integrand))
