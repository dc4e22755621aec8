"""Elementary integrands for which one hypothesis of a proof fails, each beside a neighbour for which it holds."""

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import decide, in_field

from liouville_kernel.algebra.absolute import Radical, is_absolutely_irreducible
from liouville_kernel.indefinite.problem import Problem

Y = "sqrt(x**4 + 4*x**3 + 4*x**2 + 16*x + 4)"
CUBIC = "sqrt(x**3 + 1)"
SMOOTH = "sin(x) + cos(x) + exp(x) + atan(x) + sinh(x) + asinh(x)"


@pytest.mark.parametrize(
    "integrand",
    [
        derivative(f"sqrt(3)*log(({Y} + 2)/({Y} - 2)) + sqrt(2)*log(({Y} + x + 2)/({Y} - x - 2))"),
        f"(sqrt(2*(x**2 + x**3 + 1 + 2*x*{CUBIC}))/(x + {CUBIC}) - sqrt(2))/{CUBIC}",
        "exp(x**2)*(sqrt((2 + sqrt(2))*x**2)*sqrt((2 - sqrt(2))*x**2) - sqrt(2)*x**2)",
        "(Abs(-x - 1)/(-x - 1) + 1)*exp((-x - 1)**2)",
    ],
)
def test_no_proof_where_a_hypothesis_fails(integrand):
    assert decide(integrand, signs={"x": 1}).status != "nonelementary"


def test_a_proof_for_some_summands_needs_an_interval_where_the_others_are_real():
    assert decide(f"(Abs(x)/x + 1)*exp(x**2) + sqrt(-x) + {SMOOTH}").status != "nonelementary"
    assert decide(f"(Abs(x)/x + 1)*exp(x**2) + sqrt(x) + {SMOOTH}").status == "nonelementary"


@pytest.mark.parametrize(
    "integrand",
    [
        f"(sqrt(x + {CUBIC}) - sqrt(2))/{CUBIC}",
        "exp(x**2)*(sqrt((2 + sqrt(2))*x**2)*sqrt((2 - sqrt(2))*x**2) - sqrt(3)*x**2)",
        "(Abs(x + 1)/(x + 1) + 1)*exp((x + 1)**2)",
        "erf(x)*erfi(x)",
    ],
)
def test_their_neighbours_keep_their_proofs(integrand):
    assert decide(integrand, signs={"x": 1}).status == "nonelementary"


@pytest.mark.parametrize(
    ("radicand", "index", "irreducible"),
    [
        (f"x + {CUBIC}", 2, True),
        (f"3*(x + {CUBIC})**2", 2, False),
        (f"3*(x + {CUBIC})**2", 3, True),
        (f"3*(x + {CUBIC})**2", 6, False),
        ("5*(x**3 + 1)", 2, False),
    ],
)
def test_absolute_irreducibility(radicand, index, irreducible):
    def work(field, y, e):
        (inner,) = field.members(y.mask)
        return is_absolutely_irreducible([Radical(inner.var, inner.radicand, 2), Radical(0, e, index)])

    assert in_field(work, CUBIC, radicand) == irreducible


@pytest.mark.interpreted
def test_a_field_that_misreads_the_integrand_gives_no_proof(monkeypatch):
    make = Problem.__init__
    monkeypatch.setattr(Problem, "__init__", lambda self, builder, f, *rest: make(self, builder, f * (1 + f), *rest))
    assert decide("x*exp(x**2)").status == "unknown"
