"""Every frontend shows a value together with what it rests on."""

import json
import subprocess

import pytest

from liouville.worksheet.grammar import parse_line
from liouville.worksheet.session import Session

QUESTIONS = [
    ("integrate(exp(-a*x), x, 0, oo)", "1/a", "assuming a > 0"),
    ("integrate(x^n, x)", "x^(n + 1)/(n + 1)", "assuming n != -1"),
    ("integrate(1/x, x, 1, 0)", "divergent", "it diverges to -oo"),
    ("integrate(0.5*x, x, 0, 1)", "1/4", "in decimals: 0.25"),
    ("integrate(sqrt(x), x, -1, 0)", "2*i/3", "the integrand is not real"),
]


def command(*arguments, text=""):
    done = subprocess.run(
        ["liouville", *arguments], input=text, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True
    )
    return done.stdout


@pytest.mark.parametrize(("question", "answer", "remark"), QUESTIONS)
def test_a_result_and_a_worksheet_line(kernel, question, answer, remark):
    (statement,) = parse_line(question)
    outcome = Session(kernel).execute(statement, output="plain")
    for first, *rest in (outcome.lines, str(kernel.integrate(question, output="plain")).splitlines()):
        assert first.startswith(answer)
        assert any(line.startswith(remark) for line in rest)


@pytest.mark.parametrize("arguments", [("repl",), ("run", "-")])
def test_lines_in_a_terminal(arguments):
    printed = command(*arguments, text="\n".join(question for question, _, _ in QUESTIONS))
    assert [remark for _, _, remark in QUESTIONS if remark not in printed] == []


def test_the_command_line_and_a_batch():
    question = QUESTIONS[0][0]
    assert command("integrate", question) == "1/a\nassuming a > 0\n"
    record = json.loads(command("batch", "-", "--workers", "1", text=question))
    assert (record["value"], record["assumptions"]) == ("1/a", ["a > 0"])


def test_a_notebook(kernel):
    shown = [kernel.integrate(question)._repr_latex_() for question, _, _ in QUESTIONS]
    wanted = [r"\text{assuming }a\text{ > }0", r"\text{assuming }n", r"= -\infty", r"\approx 0.25", "not real"]
    assert [part for part, latex in zip(wanted, shown, strict=True) if part not in latex] == []
    assert "a > 0" in repr(kernel.integrate(QUESTIONS[0][0]))
