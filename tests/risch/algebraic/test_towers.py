"""Nested radicals, radicals over monomials, and Risch equations over radicals."""

import pytest

from liouville_kernel.fields.builder import with_builder
from liouville_kernel.risch.equation.over_radicals import solve_over_radicals
from liouville_kernel.syntax import read


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        (
            "sqrt(x**2 + sqrt(x**4 + 1))/sqrt(x**4 + 1)",
            "atanh(sqrt(2)*x/sqrt(x**2 + sqrt(x**4 + 1)))/sqrt(2)",
        ),
        (
            "sin(x)*sqrt(1 + sqrt(2 + cos(x)))",
            "4*(1 + sqrt(2 + cos(x)))**(3/2)/3 - 4*(1 + sqrt(2 + cos(x)))**(5/2)/5",
        ),
        ("(1 + 1/x)/(x + log(x))**(3/2)", "-2/sqrt(x + log(x))"),
        ("(1 + exp(x))/sqrt(1 + (x + exp(x))**2)", "asinh(x + exp(x))"),
        ("x**m/sqrt(1 + x**(2*m + 2))", "asinh(x**(m + 1))/(m + 1)"),
        ("(1 - x)/sqrt(x**2 + exp(2*x))", "atanh(x/sqrt(x**2 + exp(2*x)))"),
        (
            "(1 + (1 + 1/x)/(2*sqrt(x + log(x))))/(x + sqrt(x + log(x)))",
            "log(x**2 - x - log(x))/2 + atanh(sqrt(x + log(x))/x)",
        ),
        ("x**2*exp(sqrt(x**3 + 1))", "2*(sqrt(x**3 + 1) - 1)*exp(sqrt(x**3 + 1))/3"),
    ],
)
def test_integrals(assert_integral, integrand, expected):
    assert_integral(integrand, expected, at=1.40625)


@pytest.mark.parametrize(
    "integrand",
    [
        "sqrt(x + exp(x)*x**2)/x**5",
        "x*sqrt(atan(x))",
        "sqrt(x**2 + exp(x))",
        "1/((1 + x*log(x))*sqrt(log(x)))",
        "sqrt(1 + sqrt(x**3 + 1))",
    ],
)
def test_proofs(decide, integrand):
    assert decide(integrand).status == "nonelementary"


def test_risch_equation_with_a_radical_coefficient():
    def work(builder):
        field = builder.field
        z = builder.element(read("sqrt(x**3 + 1)", "sympy").expr)
        x, f, level = field.x.element, field.derivative(z), field.tower(z.mask)
        y = (z + x) / (x - 1)
        ((found, weights),) = solve_over_radicals(field, level, f, [field.derivative(y) + f * y])
        assert found == y * weights[0]
        assert solve_over_radicals(field, level, f, [field.ring.one]) == []
        assert solve_over_radicals(field, level, z / x, [field.ring.one]) is None

    with_builder("x", {}, work)
