import pytest
import sympy
from tests.benchmarks.proofs import equations, search
from tests.benchmarks.proofs.workers import run_family

from liouville_kernel.equations import reasons
from liouville_kernel.equations.check import Substitution
from liouville_kernel.equations.driver import solve
from liouville_kernel.expressions.tree import ONE, ZERO, Call, Sym
from liouville_kernel.integrals.criteria import Criterion
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests.equations import solve_ode
from liouville_kernel.syntax import SYNTAXES, read
from liouville_protocol.errors import DomainError, InvalidParamsError
from liouville_protocol.messages import METHODS


def ask(equation=None, **params):
    result = solve_ode({"equation": equation, **params} if equation else params, lambda stage: None)
    assert METHODS["solve_ode"].result.accepts(result)
    return result


def trees(*texts):
    return [read(text, "sympy").expr for text in texts]


def substitutes(result):
    """By SymPy, which shares no code with the kernel's checks."""
    x, coefficients = sympy.Symbol("x"), sympy.sympify(result["coefficients"])
    pairs = [(y, "0") for y in result["solutions"]] + [(result["particular"] or "0", result["rhs"])]
    for y, right in sympy.sympify(pairs):
        left = sum(a * y.diff(x, order) for order, a in enumerate(coefficients)) - right
        left = left.xreplace(dict.fromkeys(left.atoms(sympy.Integral), sympy.Rational(5, 7)))
        values = {name: sympy.Rational(3 + k, 11) for k, name in enumerate(sorted(left.free_symbols, key=str))}
        if not abs(left.evalf(30, subs=values, maxn=60)) < 1e-20:
            return False
    return bool(result["solutions"])


@pytest.mark.parametrize(
    ("equation", "solutions", "group"),
    [
        ("y'' = 0", ["1", "x"], "trivial"),
        ("y'' + y = 0", ["cos(x)", "sin(x)"], "diagonal"),
        ("y'' + 2y' + 5y = 0", ["exp(-x)*cos(2*x)", "exp(-x)*sin(2*x)"], "diagonal"),
        ("y'' = 2y", ["exp(sqrt(2)*x)", "exp(-sqrt(2)*x)"], "diagonal"),
        ("y'' + sqrt(2) y' + y/2 = 0", ["exp(-x/sqrt(2))", "x*exp(-x/sqrt(2))"], "trivial"),
        ("y'' = (2 + 2 sqrt(2))^2/(3 + sqrt(8)) y", ["exp(2*x)", "exp(-2*x)"], "diagonal"),
        ("y'' = (x^2 + 1) y", ["exp(x^2/2)", "erf(x)*exp(x^2/2)"], "triangular"),
        ("x y'' + y' = 0", ["1", "log(x)"], "triangular, with a cyclic diagonal of order 2"),
        ("x^2 y'' + x y' = y", ["x", "1/x"], "cyclic of order 2"),
        ("x^2 y'' = 999999000000 y", ["x^1000000", "1/x^999999"], "trivial"),
        ("x^2 y'' + (x^2 - 2) y = 0", ["(x*cos(x) - sin(x))/x", "(x*sin(x) + cos(x))/x"], "diagonal"),
        ("(1 - x^2) y'' - x y' + n^2 y = 0", ["cos(n*asin(x))", "sin(n*asin(x))"], "infinite dihedral"),
        ("y' = 2x y", ["exp(x^2)"], None),
        ("y' + y tan(x) = 0", ["cos(x)"], None),
        ("y'' + tan(x) y' = 0", ["1", "sin(x)"], None),
        ("(sin(x)^2 + cos(x)^2 - 1) y'' + y' = y", ["exp(x)"], None),
    ],
)
def test_a_liouvillian_basis(equation, solutions, group):
    result = ask(equation)
    assert (result["status"], sorted(result["solutions"]), result["group"]) == ("liouvillian", sorted(solutions), group)


@pytest.mark.parametrize(("group", "rows"), equations.SCHWARZ.items())
def test_schwarz_list(group, rows):
    for row in rows:
        r = equations.pulled_back(row.split(), "x")
        result = ask(coefficients=[f"-{r}", 0, 1], syntax="sympy")
        assert (result["status"], result["group"], len(result["solutions"])) == ("liouvillian", group, 2)


@pytest.mark.parametrize(
    ("differences", "group"),
    [("1/2 1/3 1/3", "tetrahedral"), ("1/2 1/3 1/4", "octahedral"), ("2/5 1/2 1/3", "icosahedral")],
)
def test_klein_pullback_of_a_high_degree(differences, group):
    r = equations.pulled_back(differences.split(), "(x**5 + x)")
    result = ask(coefficients=[f"-{r}", 0, 1], syntax="sympy")
    assert (result["status"], result["group"], len(result["solutions"])) == ("liouvillian", group, 2)


def test_three_conjugate_products_are_no_proof():
    result = ask("(4x^3 + x + 2) y'' + (6x^2 + 1/2) y' - 3x y/4 = 0", output="sympy")
    assert (result["status"], result["group"]) == ("liouvillian", "quaternion") and substitutes(result)


@pytest.mark.parametrize(
    ("equation", "solutions"),
    [
        ("y'' = x y", ["airyai(x)", "airybi(x)"]),
        ("y'' + 8(x + 1) y = 0", ["airyai(-2*(x + 1))", "airybi(-2*(x + 1))"]),
        ("x y'' - y' = 4x^5 y", ["airyai(x^2)", "airybi(x^2)"]),
        ("x^2 y'' + x y' + (x^2 - n^2) y = 0", ["besselj(n, x)", "bessely(n, x)"]),
        ("x y'' + y' = y", ["besseli(0, 2*sqrt(x))", "besselk(0, 2*sqrt(x))"]),
        ("x y'' + y' + k x y = 0", ["besselj(0, sqrt(k)*x)", "bessely(0, sqrt(k)*x)"]),
        ("y'' + x^4 y = 0", ["hyp0f1(5/6, -x^6/36)", "x*hyp0f1(7/6, -x^6/36)"]),
        ("x(1 - x) y'' + (1 - 2x) y' = y/4", ["hyper(1/2, 1/2, 1, x)", "hyper(1/2, 1/2, 1, 1 - x)"]),
        ("y'' = (x^3 + x + 1) y", []),
    ],
)
def test_a_proof_is_followed_by_a_search_for_special_functions(equation, solutions):
    result = ask(equation)
    assert (result["status"], result["group"], result["solutions"]) == ("nonliouvillian", "SL(2)", solutions)


@pytest.mark.parametrize("differences", ["1/2 1/3 1/7", "1/2 1/4 1/5", "2/5 1/5 1/5", "0 1/2 1/3", "1/2 1/3 sqrt(2)"])
def test_neighbours_of_schwarz_list_are_proved(differences):
    result = ask(coefficients=["-" + equations.pulled_back(differences.split(), "x"), 0, 1], syntax="sympy")
    assert (result["status"], len(result["solutions"])) == ("nonliouvillian", 2)


@pytest.mark.parametrize(
    "equation",
    [
        "x y'' + (b - x) y' = a y",
        "y'' - 2x y' + a y = x",
        "y'' + (x^2 + x + 1) y = 0",
        "x y'' + (2 - x) y' = y/3 + 1",
        "x^4 y'' = (1 + x/3 + x^2) y",
    ],
)
def test_kummer_functions(equation):
    result = ask(equation, output="sympy")
    assert result["status"] == "nonliouvillian" and "hyper((" in result["general"] and substitutes(result)


def test_a_degree_that_depends_on_a_parameter_is_an_assumption():
    assert ask("(1 - x^2) y'' - 2x y' + n (n + 1) y = 0")["assumptions"] == [
        "generic values of n",
        "n is not a non-negative integer",
        "-(n + 1) is not a non-negative integer",
    ]
    whittaker = ask("4x^2 y'' = (x^2 - 4(k + 1) x + 4m^2 - 1) y")["assumptions"]
    assert "-1/2 ± (k + 1) ± m is not a non-negative integer" in whittaker
    assert ask("(1 - x^2) y'' - 2x y' + 12 y = 0")["solutions"][0] == "x*(5*x^2 - 3)"


def test_solutions_that_may_coincide_say_where():
    assert ask("y'' + a y' + b y = 0")["assumptions"] == ["a^2 != 4*b"]
    assert ask("y'' + k y = 0", assume={"k": "negative"})["general"] == "C1*exp(sqrt(-k)*x) + C2*exp(-sqrt(-k)*x)"


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        ("y'' = (x^2 + 2000001) y", "degree above"),
        ("y'' = (x^2 + 4 gamma(3/2)^2/pi) y", "gamma"),
        ("y'' = (x^2 + sqrt(a^2)/a) y", "interval"),
        ("y'' = (x^2 + 2 floor(a) + 1) y", "floor"),
        ("y'' = (x^2 + floor(x)) y", "not rational"),
        ("y'' + sin(x) y = 0", "not rational"),
    ],
)
def test_a_limit_or_a_doubt_gives_no_proof(equation, words):
    result = ask(equation)
    assert (result["status"], result["group"]) == ("unknown", None) and words in result["reason"]


@pytest.mark.parametrize(
    ("equation", "particular"),
    [
        ("y'' + y = x", "x"),
        ("y'' + y = sin(x)", "-x*cos(x)/2"),
        ("y' + y/x = x^2", "x^3/4"),
        ("y' + 2x y = 1", "sqrt(pi)*erfi(x)*exp(-x**2)/2"),
        ("y'' + y = tan(x)", None),
        ("y'' + w^2 y = cos(k x)", None),
        ("y' = y sin(x) + x", None),
        ("y'' - x^2 y' - (x + 1)^2 y = 1", None),
        ("y'' - x y = 1", None),
        ("x y'' + y' + x y = x", None),
        ("x y'' + y' - x y = 1", None),
        ("x(1 - x) y'' + (1/2 - 3x) y' + y = 1", None),
        ("4x y'' + 2y' - y = x", None),
    ],
)
def test_variation_of_constants(equation, particular):
    result = ask(equation, output="sympy")
    assert substitutes(result)
    assert particular is None or sympy.sympify(particular) == sympy.sympify(result["particular"])


def test_an_integral_without_a_closed_form_is_printed_in_every_syntax():
    heads = {"maxima": "'integrate(", "mathematica": "Integrate[", "latex": r"\int", "tree": "['Integral', "}
    for syntax in SYNTAXES:
        result = ask("y'' - x^2 y' - (x + 1)^2 y = 0", output=syntax, latex=True)
        assert heads.get(syntax, "Integral(") in str(result["solutions"][1])
        assert r"\, dx" in result["latex"]["general"]


def test_the_constants_avoid_the_names_of_parameters():
    assert ask(coefficients=["C1", 1], syntax="sympy")["general"] == "C2*exp(-C1*x)"


@pytest.mark.parametrize(
    ("params", "error"),
    [
        ({}, InvalidParamsError),
        ({"equation": "y' = y", "coefficients": [1, 1]}, InvalidParamsError),
        ({"equation": "y' = y", "rhs": 1}, InvalidParamsError),
        ({"coefficients": [1, 0, 0, 1]}, InvalidParamsError),
        ({"coefficients": []}, DomainError),
        ({"coefficients": ["x", 0, "x - x"]}, DomainError),
    ],
)
def test_refusals(params, error):
    with pytest.raises(error):
        ask(**params)


def test_the_numerical_check_rejects_what_is_no_basis():
    check = Substitution(trees("1", "0", "1"), ONE, "x", {})
    assert check.accepts_basis(trees("sin(x)", "cos(x)")) and check.accepts_particular(ONE)
    assert not check.accepts_basis(trees("sin(x)", "2*sin(x)"))
    assert not check.accepts_basis(trees("sin(x)", "cos(x) + 10**-12"))
    assert not check.accepts_particular(trees("Abs(x)/x")[0])
    sine, right, wrong = trees("sin(x)", "sin(x)**-2", "sin(x)**-3")
    assert check.accepts_basis([sine, sine * Call("Integral", (right, Sym("x")))])
    assert not check.accepts_basis([sine, sine * Call("Integral", (wrong, Sym("x")))])


def test_many_apparent_singularities_need_no_choices():
    product = "*".join(f"(x - {k})" for k in range(1, 19))
    result = solve(
        trees(f"-{equations._riccati(f'-{equations._d(product)}/({product})')}", "0", "1"), ZERO, "x", Options()
    )
    assert result.status == "liouvillian"


@pytest.fixture(scope="module")
def trials():
    return {family: run_family(family, 1, 6, 2) for family in equations.FAMILIES}


@pytest.mark.parametrize("family", equations.FAMILIES)
def test_no_equation_with_a_liouvillian_solution_gets_a_proof(trials, family):
    statuses = [trial.status for trial in trials[family]]
    for index, status in enumerate(statuses):
        assert status not in ("nonliouvillian", "failed"), search.problem_of(family, 1, index)
    assert "liouvillian" in statuses


def test_the_families_reach_every_criterion(trials):
    reached = {name for found in trials.values() for trial in found for name in trial.near}
    assert {value.name for value in vars(reasons).values() if isinstance(value, Criterion)} <= reached


def test_conjugate_polynomials_of_a_high_degree():
    result = ask("x^2 y'' + x y' + (x^2 - (41/2)^2) y = 0", output="sympy")
    assert substitutes(result) and "atan" not in result["general"]


def test_a_right_side_that_is_zero_in_disguise():
    assert ask("y' + y = sin(x)^2 + cos(x)^2 - 1")["general"] == "C1*exp(-x)"


@pytest.mark.parametrize(
    ("equation", "point"),
    [
        ("y' + y = Heaviside(x - 1)", 1),
        ("y'' + y = Heaviside(x)", 0),
        ("y'' + y = abs(x)", 0),
        ("y'' + x^2 y = 0", 0),
        ("(x^2 + 1) y'' + x y'/3 + y = 0", 0),
    ],
)
def test_solutions_are_smooth_across_an_ordinary_point(equation, point):
    result, x, step = ask(equation, output="sympy"), sympy.Symbol("x"), sympy.Rational(1, 10**6)
    for y in sympy.sympify([*result["solutions"], result["particular"] or "0"]):
        a, b, c, d = (complex(y.subs(x, point + k * step).evalf(30)) for k in (-2, -1, 1, 2))
        assert abs(c - b) < 1e-4
        assert len(result["solutions"]) == 1 or abs((d - c) - (b - a)) < 1e-4 * step
