import re
from pathlib import Path

from tests.oracle import answer, tree


def test_the_answers_in_the_manual_are_the_kernels():
    page = (Path(__file__).parents[2] / "docs" / "answers.md").read_text()
    rows = re.findall(r"^\| `([^`]+)` \| `([^`]+)` \|", page, re.MULTILINE)
    assert len(rows) >= 6
    for integrand, antiderivative in rows:
        assert tree(answer(integrand)) == tree(antiderivative)
