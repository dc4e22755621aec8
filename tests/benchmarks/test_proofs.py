import pytest
from tests.benchmarks.proofs import search
from tests.benchmarks.proofs.workers import run_family

from liouville_kernel.integrals import theorems
from liouville_kernel.integrals.criteria import Criterion

EACH = 12
# Only against a problem that runs away; one that is cut off has made no claim.
SECONDS = 2


@pytest.fixture(scope="module")
def trials():
    return {family: run_family(family, 1, EACH, SECONDS) for family in search.ELEMENTARY}


@pytest.mark.parametrize("family", search.ELEMENTARY)
def test_no_elementary_integrand_gets_a_proof(trials, family):
    statuses = [trial.status for trial in trials[family]]
    for index, status in enumerate(statuses):
        assert status not in ("nonelementary", "failed"), search.problem_of(family, 1, index)
    assert {"elementary", "unknown"} & set(statuses)


def test_the_families_reach_every_criterion(trials):
    reached = {name for found in trials.values() for trial in found for name in trial.near}
    assert {value.name for value in vars(theorems).values() if isinstance(value, Criterion)} <= reached
