"""Integrands whose fields, or whose common denominators, are too large to multiply out."""

import pytest
from tests.oracle import answer, decide

from liouville_kernel.algebra.cancellation import cancel_at_each_pole
from liouville_kernel.algebra.ring import Ring
from liouville_kernel.integrals.theorems import NESTED_EXPONENTIALS


def nest(level, height):
    tower = "x"
    for _ in range(height):
        tower = level.format(tower)
    return tower


def test_twenty_poles_with_parameters():
    found = answer(f"1/({'*'.join(f'(x + a{k})' for k in range(20))})")
    assert found.count("log") == 20


def test_residues_cancel_only_where_the_sum_is_zero():
    ring = Ring(2, 2)
    var = ring.new_variable(False)
    x, a, b = ring.variable(var), *[ring.variable(ring.new_variable(True)) for _ in range(2)]
    parts = [1 / ((x + a) * (x * x + b)), -1 / ((a * a + b) * (x + a)), (x - a) / ((a * a + b) * (x * x + b))]
    assert cancel_at_each_pole(parts, var)
    for extra in (a, x, 1 / (x + a), 1 / (x + b), 1 / (x + a) ** 2, x / (x * x + b)):
        assert not cancel_at_each_pole([*parts, extra], var)


@pytest.mark.parametrize("level", ["sin({})", "tan(a*{})", "exp(1/(2 + {}))"])
def test_a_tall_nest_is_decided_from_its_top(level):
    assert decide(f"x*{nest(level, 40)}").reason.cause is NESTED_EXPONENTIALS


@pytest.mark.parametrize("level", ["sin({})", "tanh({})", "exp(-{})"])
def test_the_decision_procedure_agrees_on_a_lower_nest(level):
    verdict = decide(nest(level, 5))
    assert verdict.status == "nonelementary"
    assert verdict.reason.cause is not NESTED_EXPONENTIALS


def test_a_level_that_is_constant_in_disguise_gives_no_proof():
    inner = nest("sin({})", 5)
    assert decide(f"x*sin(sin({inner})**2 + cos({inner})**2)").status == "elementary"
