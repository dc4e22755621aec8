"""Every frontend shows a value together with what it rests on."""

import json
import subprocess

import pytest

from liouville.worksheet.grammar import parse_line
from liouville.worksheet.session import Session
from liouville_protocol.errors import InvalidParamsError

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
    assert command("integrate", question) == "1/a\nassuming a > 0\nif a <= 0: divergent to oo\n"
    assert command("integrate", question, "--assume", "a > b", "--assume", "b=positive") == "1/a\n"
    record = json.loads(command("batch", "-", "--workers", "1", text=question))
    assert (record["value"], record["assumptions"]) == ("1/a", ["a > 0"])


def test_a_worksheet_takes_any_conditions(kernel, request):
    session = Session(kernel)
    request.addfinalizer(session.leave)
    lines = ["assume 1 < b < a, n integer", "integrate(exp((b - a)*x), x, 0, oo)", "integrate(cos(n*x), x, 0, pi)"]
    *_, bare, split = [session.execute(each, output="plain") for line in lines for each in parse_line(line)]
    assert bare.lines == ["1/(a - b)"]
    assert split.lines == ["0", "assuming n != 0", "if n == 0: pi"]
    with pytest.raises(InvalidParamsError, match="1 < b, b < a and a < 0 contradict"):
        session.execute(parse_line("assume a < 0")[0])


def test_a_stored_context_keeps_its_conditions(kernel):
    context = kernel.context("conditions")
    context.assume("s > a^2")
    copy = kernel.import_context(kernel.request("context/export", {"context": "conditions"})["data"], "conditions 2")
    assert (copy.describe().conditions, copy.describe().signs) == (["s > a^2"], {"s": "positive"})
    assert str(copy.integrate("exp((a^2 - s)*x)", lower=0, upper="oo")) == "1/(s - a^2)"
    with pytest.raises(InvalidParamsError, match="contradict"):
        copy.integrate("s*x", assume={"s": "negative"})
    with pytest.raises(InvalidParamsError, match="x is not a parameter"):
        copy.assume("x > a")


def test_a_claim_is_not_refuted_outside_the_assumptions(kernel):
    question = "abs(a - 50)", "(a - 50)*x"
    assert kernel.verify(*question, var="x", assume=["a > 0"]) == "incorrect"
    assert kernel.verify(*question, var="x", assume=["a > 50"]) != "incorrect"


def test_a_notebook(kernel):
    assert r"\text{if }a \le 0\text{: divergent to }\infty" in kernel.integrate(QUESTIONS[0][0])._repr_latex_()
    shown = [kernel.integrate(question)._repr_latex_() for question, _, _ in QUESTIONS]
    wanted = [r"\text{assuming }a > 0", r"\text{assuming }n", r"= -\infty", "in decimals: 0.25", "not real"]
    assert [part for part, latex in zip(wanted, shown, strict=True) if part not in latex] == []
    assert "a > 0" in repr(kernel.integrate(QUESTIONS[0][0]))
