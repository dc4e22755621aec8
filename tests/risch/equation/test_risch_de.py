"""One equation for each way in which leading terms can cancel."""

import pytest
from tests.oracle import in_field

from liouville_kernel.integrals.outcome import Obstruction
from liouville_kernel.risch.equation.parametric import Solver
from liouville_kernel.risch.equation.risch_de import limited_integrate, solve_risch_de


@pytest.mark.parametrize(
    ("f", "y"),
    [
        ("2*x", "1/(x - 3)**2"),
        ("1 + 5/x", "1/x**5"),  # a pole that only the residue of f foretells
        ("-7/x + 1/x**2", "x**7 + 1"),  # a degree that the right side does not show
        ("1 + 3/(x - sqrt(2))", "1/(x - sqrt(2))**3"),
        ("log(x)", "x/(log(x) + 1)"),
        ("1 + 1/(x + 1)", "log(x)**3/x"),
        ("-4/(x*log(x)) + 1/log(x)**3", "log(x)**4"),  # the exceptional degree of a primitive
        ("exp(x)", "x*exp(-2*x) + exp(x)"),
        ("1/x**2 + 1/(exp(x) + 1)", "x/(exp(x) - 1)"),
        ("-5 + 1/(exp(x)**3 + x)", "exp(x)**5"),  # the exceptional degree of an exponential, at infinity
        ("4 - 1/x + exp(x)**3", "x/exp(x)**4"),  # and at zero, with a logarithmic derivative
        ("-2*tan(x) - 3/cos(x)**2 + 1/(exp(tan(x))**5 + 1)", "exp(tan(x))**3*(1 + tan(x)**2)"),
        ("1", "tan(x)**2 + x*sin(2*x)"),
        ("x", "sqrt(x**2 + 1)/(x + 2)"),
    ],
)
def test_every_solvable_equation_is_solved(f, y):
    def work(field, f, y):
        g = field.derivative(y) + f * y
        found = solve_risch_de(field, field.tower(f.mask | y.mask), f, g)
        assert field.derivative(found) + f * found == g

    in_field(work, f, y)


@pytest.mark.parametrize(("f", "g"), [("2*x", "1"), ("1", "1/x"), ("1", "log(x)"), ("exp(x)", "1"), ("1", "tan(x)")])
def test_an_unsolvable_equation_gives_a_proof(f, g):
    found = in_field(lambda field, f, g: solve_risch_de(field, field.tower(f.mask | g.mask), f, g), f, g)
    assert isinstance(found, Obstruction)


def test_limited_integration_finds_the_constant():
    def work(field, f, w, expected, a):
        found = limited_integrate(field, field.tower(f.mask), f, [w])
        assert found.weights == [a]
        assert (found.integrated - expected).is_constant

    in_field(work, "log(x) + a/(x + 1)", "1/(x + 1)", "x*log(x) - x", "a")


def test_the_parametric_equation_gives_the_whole_space():
    def work(field, *gs):
        solutions = Solver(field).solve(field.tower(gs[0].mask), field.ring.one, list(gs))
        assert len(solutions) == 2  # 1/x - 1/x**2 and x, but not 1/x alone
        for y, weights in solutions:
            assert field.derivative(y) + y == field.ring.sum([gs[k] * c for k, c in weights.items()])

    in_field(work, "1/x", "1/x**2", "x")
