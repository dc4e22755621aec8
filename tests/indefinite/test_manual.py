import re
from pathlib import Path

from tests.oracle import text_of, tree

from liouville_kernel.continuity.stage import integrate
from liouville_kernel.integrals.verdict import Options


def test_the_answers_in_the_manual_are_the_kernels():
    page = (Path(__file__).parents[2] / "docs" / "answers.md").read_text()
    rows = re.findall(r"^\| `([^`]+)` \| `([^`]+)` \|", page, re.MULTILINE)
    assert len(rows) >= 6
    for integrand, antiderivative in rows:
        verdict = integrate(tree(integrand), "x", Options()).verdict
        assert tree(text_of(verdict.antiderivative)) == tree(antiderivative)
