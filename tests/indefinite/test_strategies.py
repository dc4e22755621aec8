import logging

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import decide, say

from liouville_kernel.fields.doubts import Doubt
from liouville_kernel.indefinite import driver
from liouville_kernel.indefinite.strategies import CLOSED_FORMS, STRATEGIES, Strategy
from liouville_kernel.integrals import theorems
from liouville_kernel.integrals.reasons import Gap, Premise
from liouville_kernel.integrals.verdict import Verdict

EXAMPLES = {
    "real roots": "sign(x)*Abs(x)**(1/3)",
    "dependent functions": "x*(erf(x) + erfc(x))",
    "higher functions": "besselj(0, x) + besselj(2, x) - 2*besselj(1, x)/x + x",
    "summands": "sin(x) + cos(x) + exp(x) + log(x) + atan(x) + sinh(x) + asinh(x) + tan(x)",
    "power of the variable": "x**99/(1 + x**200)",
    "chain rule": derivative("sin(sin(sin(sin(sin(sin(sin(x)))))))"),
    "top of a tall tower": "sin(sin(sin(sin(sin(sin(sin(x)))))))",
    "trigonometric power": "sin(x)**101",
    "product to sum": "sin(9*x)*cos(x)",
    "linear argument": "(2*x + 1)**200",
    "Risch": "x*exp(x)",
    "Risch near a point": "exp(x**2)*Abs(x)/x",
    "both signs": "exp(x + Abs(x))",
    "singular points": "sqrt(sin(x))",
    "parts": "x**m*atan(x)",
    "trigonometric argument": "cos(x)/(1 + sin(x)**n)",
    "special remainder": "x**m*polylog(2, a*x)",
    "term by term": "sqrt(sin(x)) + exp(x**2)",
}


@pytest.mark.parametrize("strategy", STRATEGIES + CLOSED_FORMS, ids=lambda strategy: strategy.name)
def test_the_log_names_the_strategy_that_answered(strategy, caplog):
    with caplog.at_level(logging.DEBUG, driver.logger.name):
        assert decide(EXAMPLES[strategy.name]).status != "unknown"
    assert caplog.messages[-1] == f"the strategy '{strategy.name}' answered"
    assert strategy.resume in ("", *EXAMPLES)


def test_the_last_step_names_it_too():
    last = decide("sin(9*x)*cos(x)", steps=True).steps[-1]
    assert (last.kind, say(last.statement)) == ("strategy", "the strategy was: product to sum")


def test_a_proof_counts_only_from_a_strategy_that_carries_proofs():
    rash = Strategy("rash", lambda task, solve: Verdict("nonelementary"), carries_proof=False)
    kept, STRATEGIES[0] = STRATEGIES[0], rash
    try:
        assert decide("x*exp(x)").status == "elementary"
    finally:
        STRATEGIES[0] = kept


@pytest.mark.parametrize(
    ("integrand", "cause"),
    [
        ("exp(x**2)", theorems.RISCH_EQUATION),
        ("exp((2*x + 1)**2)", theorems.RISCH_EQUATION),
        ("1/log(x)", theorems.RESIDUE),
        ("exp((x + sin(x))**(1/4))", Gap.PLACES_OF_RADICALS),
        ("gamma(1/3)*exp(x**2)", Doubt.SPECIAL_VALUES),
    ],
)
def test_a_reason_has_its_cause(integrand, cause):
    assert decide(integrand).reason.cause is cause


def test_so_has_a_premise():
    assert [premise.cause for premise in decide("(x + 1)**n").assumptions] == [Premise.UNEQUAL]
