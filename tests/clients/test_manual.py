"""The examples of the manual's pages, run as they are written."""

import doctest
import re
import shlex

import pytest
from tests.service.harness import ROOT, command


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples(state, page):
    outcome = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("page", ["README.md", "docs/cli.md", "docs/verify.md"])
def test_the_command_line_examples(page):
    examples = re.findall(r"^\$ liouville (.*)\n(.*\n)", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE)
    assert examples
    for line, printed in examples:
        assert command(*shlex.split(line)).stdout == printed
