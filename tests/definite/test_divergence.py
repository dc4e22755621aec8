"""Proofs of divergence, and the conditions on parameters that they and the values rest on."""

import random

import pytest
import sympy
from tests.benchmarks.proofs.convergent import FAMILIES, is_called_divergent
from tests.oracle import say, text_of, tree

from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.asymptotics.limits import GROWTH, OSCILLATION
from liouville_kernel.definite.methods.antiderivative import NO_LIMIT
from liouville_kernel.definite.methods.convergence import LOWER_BOUND
from liouville_kernel.definite.methods.periods import PERIODIC
from liouville_kernel.integrals.verdict import Options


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


def test_no_convergent_integral_is_called_divergent():
    criteria, rng = (GROWTH, OSCILLATION, LOWER_BOUND, PERIODIC, NO_LIMIT), random.Random(13)
    before = [criterion.trials for criterion in criteria]
    problems = [family(rng) for family in FAMILIES.values() for _ in range(10)]
    assert [problem for problem in problems if is_called_divergent(*problem)] == []
    assert all(criterion.trials > count for criterion, count in zip(criteria, before, strict=True))


@pytest.mark.parametrize(
    ("criterion", "problem"),
    [
        (GROWTH, "log(log(x))/(x*log(x)); 16; oo"),
        (GROWTH, "(x - sin(x))/x**4; 0; 1"),
        (GROWTH, "(sqrt(x**2 + 1) - x); 2; oo"),
        (GROWTH, "sin(x)/(sqrt(x) + sin(x)/2); 1; oo"),
        (GROWTH, "(pi - 355/113)/x; 0; 1"),
        (GROWTH, "(a + b)/x; 0; 1"),
        (GROWTH, "1/x**2; -a; b"),
        (OSCILLATION, "x*cos(x**2 + x); 1; oo"),
        (OSCILLATION, "cos(log(x))/x; 1; oo"),
        (OSCILLATION, "cos(x) - cos(x + x/10**30) + 1/x**2; 1; oo"),
        (OSCILLATION, "cos(a*x) - cos((a + b)*x); 0; oo"),
        (LOWER_BOUND, "1/(x*sqrt(3 + sin(x))); 1; oo"),
        (PERIODIC, "sin(sin(x)); 0; oo"),
        (NO_LIMIT, "cos(x)*exp(sin(x)) + 1/x; 1; oo"),
    ],
)
def test_each_criterion_proves_a_divergent_twin(criterion, problem):
    before = criterion.successes
    assert is_called_divergent(*problem.split("; "), {"a": 1, "b": 1})
    assert criterion.successes > before


@pytest.mark.parametrize(
    "problem",
    [
        "cos(a*x) - cos(b*x); 0; oo",
        "exp(I*a*x) - exp(I*x); 0; oo",
        "x**(I*a) - x**(I*b); 1; oo",
        "(cos(x)*exp(sin(x)) - exp(sin(x))/x)/x + sin(a*x) - sin(b*x); 1; oo",
    ],
)
def test_sinusoids_that_cancel_for_some_parameters_diverge_only_for_the_others(problem):
    verdict = integrate(problem, a=1, b=1)
    assert verdict.status == "divergent"
    assert not all(holds(condition, {"a": 1, "b": 1}) for condition in verdict.assumptions)


def holds(condition, values):
    left, right = (sympy.sympify(text_of(side)).subs(values) for side in condition.formulas)
    return sympy.Rel(left, right, condition.template.split()[1])


@pytest.mark.parametrize(
    ("problem", "inside", "outside"),
    [
        ("x**2; a; Abs(a)", {"a": 2}, {"a": -2}),
        ("1/(x - I*b)**2; -1; 1", {"b": -1}, {"b": 0}),
        ("1/(x - a - I*b)**2; -oo; oo", {"a": 1, "b": -1}, {"a": 1, "b": 0}),
        ("exp(Abs(x - 2)); a; b", {"a": 4, "b": 3}, {"a": 4, "b": 1}),
        ("exp(I*(a - b)*x); 0; 2*pi", {"a": 1, "b": 3}, {"a": 3, "b": 3}),
    ],
)
def test_a_value_states_the_conditions_that_it_needs(problem, inside, outside):
    verdict = integrate(problem)
    assert all(holds(condition, inside) for condition in verdict.assumptions)
    assert not all(holds(condition, outside) for condition in verdict.assumptions)
    special = integrate("; ".join(str(sympy.sympify(text).subs(inside)) for text in problem.split("; ")))
    gap = sympy.sympify(text_of(verdict.value)).subs(inside) - sympy.sympify(text_of(special.value))
    assert abs(gap.evalf()) < 1e-12


def test_a_condition_that_no_real_parameter_can_break_is_left_out():
    assert [say(each) for each in integrate("1/(x - I*b); -1; 1").assumptions] == ["b != 0"]
