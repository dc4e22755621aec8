"""The integrals in the tables of the pages on radicals and special functions."""

import re

import pytest
from tests.oracle import tree
from tests.service.harness import ROOT

from liouville_kernel.requests.table import HANDLERS


def rows(page, pattern):
    found = re.findall(pattern, (ROOT / "docs" / page).read_text(encoding="utf-8"), re.MULTILINE)
    assert found
    return found


def integral(integrand):
    return HANDLERS["integrate"]({"expr": integrand, "var": "x", "syntax": "sympy"}, lambda stage: None)


@pytest.mark.parametrize(
    ("integrand", "answer"),
    [row for page in ("special-functions.md", "elliptic.md") for row in rows(page, r"\| `([^`]+)` \| `([^`]+)` \|$")],
)
def test_special_functions(integrand, answer):
    assert tree(integral(integrand)["antiderivative"]) == tree(answer)


@pytest.mark.parametrize(("integrand", "result"), rows("algebraic.md", r"^\| `([^`]+)` \| ([^|]+) \|$"))
def test_radicals(integrand, result):
    reply = integral(integrand)
    assert reply["status"] == ("nonelementary" if "nonelementary" in result else "elementary")
    if formula := re.fullmatch(r"`([^`]+)`", result):
        assert tree(reply["antiderivative"]) == tree(formula[1])


@pytest.mark.parametrize("integrand", rows("algebraic.md", r"^\| `u.* \| `([^`]+)` \|$"))
def test_nested_radicals(integrand):
    assert integral(integrand)["status"] == "elementary"
