"""Proofs of divergence, and the conditions on parameters that they and the values rest on."""

import pytest
from tests.oracle import text_of, tree

from liouville_kernel.engine.definite import integrate_definite
from liouville_kernel.engine.verdict import Options


def integrate(problem, **signs):
    f, lower, upper = map(tree, problem.split("; "))
    return integrate_definite(f, "x", lower, upper, Options(signs))


@pytest.mark.parametrize(
    ("problem", "infinity"),
    [
        ("1/x**2; -1; 2", "oo"),
        ("1/x**2; 2; -1", "-oo"),
        ("1/x; -1; 0", "-oo"),
        ("x; -oo; 0", "-oo"),
        ("1/(x*log(x)); 0; 1/2", "-oo"),
        ("exp(1/x); -1; 1", "oo"),
        ("sin(x)**2; 0; oo", "oo"),
        ("1/x + sin(x); 1; oo", "oo"),
        ("x*(1 + 2*sin(x)); 0; oo", "oo"),
        ("1/(cos(x) - 2); 0; oo", "-oo"),
        ("tan(x)**2; 0; 10000", "oo"),
        ("-a/x; 0; 1", "-oo"),
        ("exp(a*x); 0; oo", "oo"),
        ("1/x; -1; 1", None),
        ("x; -oo; oo", None),
        ("tan(x); 0; 10000", None),
        ("sin(x); 0; oo", None),
        ("1 + 2*x*sin(x); 0; oo", None),
        ("1 + 5*cos(log(x)); 1; oo", None),
        ("exp(x)*(1 + 2*sin(x)); 0; oo", None),
        ("1/x + sin(x); 0; oo", "oo"),
        ("1/x**2 + sin(x); 0; oo", None),
        ("I/x; 0; 1", None),
        ("1/x**2 + sqrt(x); -1; 1", None),
        ("1/x + b/(1 - x); 0; 1", None),
    ],
)
def test_the_infinity_is_named_only_where_the_integral_tends_to_it(problem, infinity):
    verdict = integrate(problem, a=1)
    assert verdict.status == "divergent"
    assert (verdict.diverges_to and text_of(verdict.diverges_to)) == infinity
