import random

import pytest
from tests.benchmarks.definite.families import FAMILIES, Integral, generate
from tests.benchmarks.definite.judging import judge
from tests.benchmarks.definite.trials import trials

GAMMA = Integral("x**(s - 1)*exp(-x)", "0", "oo", "s > 0")
DIRICHLET = Integral("sin(a*x)/x", "0", "oo", frequencies="a")
RAMP = Integral("Abs(x - a)", "0", "1", cuts="a")


def test_no_case_of_a_sample_is_wrong():
    integrals = [integral for _, integral in generate(list(FAMILIES), 2 * len(FAMILIES), seed=2)]
    found = list(trials(integrals, timeout=20))
    assert [(str(each), trial.faults) for each, trial in zip(integrals, found, strict=True) if trial.faults] == []
    assert sum(trial.counts.get("right", 0) for trial in found) > 200


@pytest.mark.parametrize(
    ("integral", "value", "condition", "fault"),
    [
        (GAMMA, "gamma(s)", "s > 0", None),
        (GAMMA, "gamma(s)*(1 + 1/10**5)", "s > 0", "wrong value"),
        (GAMMA, "gamma(s)", "s > -1/8", "value of a divergent integral"),
        (GAMMA, None, "s <= 1/16", "false divergent"),
        (DIRICHLET, "pi/2", "a > 0", None),
        (DIRICHLET, "pi/2", "a >= 0", "wrong value"),
        (DIRICHLET, "pi*a/(2*Abs(a))", "a >= 0", "formula without a value"),
        (RAMP, "a - 1/2", "a >= 15/16", "wrong value"),
    ],
)
def test_the_judge_sees_a_small_fault(integral, value, condition, fault):
    reply = {"status": "exact" if value else "divergent", "value": value, "assumptions": [condition], "cases": []}
    counts, faults = judge(integral, reply, random.Random(1))
    assert [line.partition(" at ")[0] for line in faults] == ([fault] if fault else [])
    assert not counts["unjudged"]
