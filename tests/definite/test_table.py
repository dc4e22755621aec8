import logging
import re
from pathlib import Path

import pytest

from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.table import METHODS
from liouville_kernel.expressions.tree import PRINCIPAL_VALUE, ZERO, Call, Sym
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.syntax.dialects import read_integrand

WHOLE = Condition(Sym("n"), Relation.INTEGER, ZERO)
EXAMPLES = {
    "principal value": ("1/x; -1; 2", "exact"),
    "inner integrals": ("2*Integral(x*y, (y, 0, x)); 0; 1", "exact"),
    "Dirac's delta": ("DiracDelta(x - 1)*exp(x); 0; 2", "exact"),
    "conditions on parameters": ("Piecewise((x, a >= 0), (1, True)); 0; 1", "exact"),
    "steps": ("Max(0, 1 - x**2); -oo; oo", "exact"),
    "zero integrand": ("0; 0; oo", "exact"),
    "Fourier coefficients": ("cos(x)**60; 0; 2*pi", "exact"),
    "sign change": ("1/(2 + cos(x) + (a**2 + 3)*sin(x)); 0; 2*pi", "divergent"),
    "residues on the circle": ("exp(cos(x))*cos(sin(x)); 0; 2*pi", "exact"),
    "sum over periods": ("floor(x)*exp(-x); 0; oo", "exact"),
    "differentiation for polylogarithms": ("atan(a*x)/(x*(1 + x**2)); 0; oo", "exact"),
    "differentiation under the integral": ("log(5 - 4*cos(x))*cos(n*x); 0; pi", "exact"),
    "whole periods": ("tan(x); 0; 10*pi", "divergent"),
    "periodic integrand": ("exp(sin(x)); 0; oo", "divergent"),
    "divergence on a subinterval": ("exp(-x)/sin(x); 1; oo", "divergent"),
    "comparison test": ("1/x**2; -1; 2", "divergent"),
    "Euler's integrals": ("x**(s - 1)*exp(-x); 0; oo", "exact"),
    "symmetry to a constant": ("1/(1 + tan(x)**sqrt(2)); 0; pi/2", "exact"),
    "Glasser's theorem": ("exp(-(x - 1/x)**2); -oo; oo", "exact"),
    "antiderivative": ("exp(x)*sin(x); 0; 1", "exact"),
    "piece by piece": ("(2 + sign(x))/(1 + tan(Abs(x))**sqrt(2)); -pi/2; pi/2", "exact"),
    "symmetry to a simpler integrand": ("x*sin(x)/(1 + sin(x)**4); 0; pi", "exact"),
    "term by term": ("1/cosh(x - 1/x)**2 + 1/(x**2 + x + 1); -oo; oo", "exact"),
    "residues on the line": ("cos(x)/(1 + x**2); 0; oo", "exact"),
    "geometric series": ("sqrt(x)/sinh(x); 0; oo", "exact"),
    "residues around a cut": ("x**(1/pi)/((x + 1)*(x + 2)*(x + 3)); 0; oo", "exact"),
    "symbolic powers": ("x**a*exp(-x)*cos(x); 0; oo", "exact"),
    "Mellin transforms": ("exp(-x - 1/x); 0; oo", "exact"),
    "quadrature": ("x**x; 0; 1", "numeric"),
}


def integrate(problem, steps=True, principal_value=False):
    f, lower, upper = (read_integrand(text, "sympy").expr for text in problem.split("; "))
    f = Call(PRINCIPAL_VALUE, (f, Sym("x"))) if principal_value else f
    return integrate_definite(f, "x", lower, upper, Options({"n": 1}, steps=steps, conditions=(WHOLE,)))


@pytest.mark.parametrize("name", [*[method.name for method in METHODS], "quadrature"])
def test_the_steps_and_the_log_name_the_method_that_answered(name, caplog):
    problem, status = EXAMPLES[name]
    with caplog.at_level(logging.DEBUG, "liouville_kernel.definite"):
        verdict = integrate(problem, principal_value=name == "principal value")
    assert verdict.status == status
    (last,) = [step for step in verdict.steps if step.kind == "strategy"]
    assert last is verdict.steps[-1]
    assert last.statement.template == f"the strategy was: {name}"
    assert f"the definite method '{name}' answered" in caplog.messages


def test_no_method_is_named_without_steps_or_without_an_answer():
    assert integrate("1/x**2; -1; 2", steps=False).steps == ()
    assert integrate("x**(a*x); 0; 1").steps == ()


def test_a_divergent_term_is_no_proof():
    assert integrate("x**x/x - 1/x; 0; 1").status != "divergent"


def test_the_manual_describes_each_method():
    manual = (Path(__file__).parents[2] / "docs" / "definite.md").read_text()
    rows = re.findall(r"^\| (.+?) \| .+ \| (yes|no) \|$", manual, re.MULTILINE)
    assert dict(rows) == {method.name: "yes" if method.carries_proof else "no" for method in METHODS}
