"""The general methods for radicals over monomials, with the quick ones out of the way where they would answer."""

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import decide, in_field

from liouville_kernel.integrals import theorems
from liouville_kernel.risch.driver import integrate_element
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.syntax import read


@pytest.mark.parametrize(
    ("integrand", "criterion"),
    [
        ("sqrt(x + log(x)**2)", theorems.MOVED_MONOMIAL),
        ("sqrt(x + sin(x))", theorems.MOVED_MONOMIAL),
        ("sqrt(1 + sqrt(x + exp(x)))", theorems.MOVED_MONOMIAL),
        ("(log(x) + 1)/sqrt((x*log(x))**4 + 1)", theorems.ALONG_MONOMIAL),
        ("exp((x + exp(x))**(1/7))", theorems.RISCH_EQUATION),
        ("exp(sqrt(x*log(x)) + sqrt(log(x)))", theorems.RISCH_EQUATION),
        ("exp(sqrt(x + log(x)))", theorems.RISCH_EQUATION),
        ("exp(sqrt(x + sqrt(x**3 + 1)))", theorems.RISCH_EQUATION),
        ("log(x)*sqrt(x + sqrt(x**3 + 1))", theorems.LIMITED_INTEGRATION),
    ],
)
def test_proofs(integrand, criterion):
    verdict = decide(integrand)
    assert (verdict.status, verdict.reason.cause) == ("nonelementary", criterion)


@pytest.mark.parametrize(
    "antiderivative",
    [
        "log(log(x) + sqrt(x + log(x)**2))",
        "log(exp(2*x) + x + sqrt((exp(2*x) + x)**2 + x**2*exp(x)))",
        "atan(sqrt(x + tan(x))/x) + x*sqrt(x + tan(x))",
        "log(x)*sqrt(x + sqrt(x + log(x)))",
        "x*exp(sqrt(x*log(x)) + sqrt(log(x)))",
        "log(1 + sqrt(sqrt(x**3 + 1)*exp(x) + x))",
    ],
)
def test_integrals(antiderivative):
    def work(field, integral):
        field.exhaustive = True
        f = field.derivative(integral)
        found = integrate_element(field, f, field.x)
        assert found.failure is None
        assert found.has_derivative(f)

    in_field(work, antiderivative)


@pytest.mark.parametrize(
    "antiderivative",
    [
        "log(x*exp(x) + (x**2*exp(x) + x)**(1/3))",
        "atan((x + log(x))*(x + log(x)**3)**(1/3))",
        "log(x + sqrt(Abs(sin(x)) + 1))",
        "log(x*Abs(cos(x)) + 1) - 2*log(Abs(cos(x)) + 2)",
        "1/(sqrt(x + sin(x)) + sin(x))",
    ],
)
def test_an_answer_keeps_the_sums_that_the_integrand_divides_by(antiderivative):
    assert decide(derivative(antiderivative)).antiderivative.size <= read(antiderivative, "sympy").expr.size + 2


@pytest.mark.parametrize(
    ("exponent", "solution"),
    [
        ("sqrt(x + log(x))", "(x + sqrt(x + log(x)))/(log(x) + 1)"),
        ("1/sqrt(x + log(x))", "log(x)**2*sqrt(x + log(x))"),
        ("sqrt(x + tan(x))", "tan(x) + sqrt(x + tan(x))"),
        ("sqrt(x + sqrt(x**3 + 1))", "x/sqrt(x + sqrt(x**3 + 1))"),
        ("2*x*sqrt(exp(2*x) + x)/(exp(x) + 1)", "exp(-2*x)"),
        ("sqrt(2 + x**3)*log(1 + sqrt(x**3 + 2))", "1/(x - sqrt(2 + x**3))**2"),
    ],
)
def test_the_risch_equation_has_just_the_solution_that_was_put_in(exponent, solution):
    def work(field, w, y):
        field.exhaustive = True
        f, solver = field.derivative(w), Solver(field)
        g, pole = field.derivative(y) + f * y, (field.x.element - 7).inverse()
        ((found, weights),) = solver.solve(field.tower(w.mask | y.mask), f, [pole, g])
        assert solver.gap is None
        assert (list(weights), found) == ([1], y * weights[1])

    in_field(work, exponent, solution)


@pytest.mark.parametrize(
    "hidden",
    [
        "(x + sqrt(x**3 + 1))**3",
        "(sqrt(x + log(x)) + 1)**-2",
        "(sqrt(exp(2*x) + x) + exp(x))**3",
        "(sqrt(exp(2*x) + x) - exp(x))**3",
        "(sqrt(exp(x) + x**2) + x)**-2",
        "(sqrt(exp(x) + x) - sqrt(exp(x) + 1))**3",
        "((exp(3*x) + x)**(1/3) - exp(x))**2",
    ],
)
def test_poles_that_no_right_side_shows(hidden):
    def work(field, y):
        field.exhaustive = True
        solver = Solver(field)
        ((found, _),) = solver.solve(field.tower(y.mask), -field.log_derivative(y), [])
        assert solver.gap is None
        assert (found / y).is_constant

    in_field(work, hidden)


def test_roots_at_a_place_that_hide_a_constant_leave_a_gap():
    """At exp(x) = 0 the radicals are sqrt(-x) and sqrt(x), and the second is known from the other end."""

    def work(field, y):
        field.exhaustive = True
        solver = Solver(field)
        assert solver.solve(field.tower(y.mask), -field.log_derivative(y), []) or solver.gap

    in_field(work, "(sqrt(x*exp(2*x) + exp(x) + x) + I*sqrt(exp(2*x) - x))**-3")
