"""The examples of the manual's pages, run as they are written."""

import doctest
import re
import shlex

from tests.service.harness import ROOT, command


def test_the_python_examples(state):
    outcome = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_the_command_line_examples():
    examples = re.findall(
        r"^\$ liouville (.*)\n(.*\n)", (ROOT / "docs/cli.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert examples
    for line, printed in examples:
        assert command(*shlex.split(line)).stdout == printed
