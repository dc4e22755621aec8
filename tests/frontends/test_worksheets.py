import asyncio
import json
import subprocess
import sys

import pytest
from tests.frontends.support import ENDLESS, examples, scratch_contexts
from tests.service.harness import command, wait_for

import liouville
from liouville.worksheet.evaluation import Evaluation
from liouville.worksheet.grammar import parse_line, parse_lines
from liouville.worksheet.outcome import Outcome


def claimed(expr, value):
    return [("integrate", {"expr": expr}), ("verify", {"expr": expr, "antiderivative": value})]


@pytest.mark.parametrize(
    ("line", "requests"),
    [
        ("  # a remark", []),
        ("x e^x  # by parts", [("integrate", {"expr": "x e^x"})]),
        ("variance := x^2", [("context/define", {"name": "variance", "expr": "x^2"})]),
        ("adjoin exp(x)", [("context/adjoin", {"expr": "exp(x)"})]),
        ("adjoin t' = exp(-x^2)", [("context/adjoin", {"name": "t", "derivative": "exp(-x^2)"})]),
        ("adjoin t'/t = 2x", [("context/adjoin", {"name": "t", "log_derivative": "2x"})]),
        ("adjoin y solving -x, 0, 1", [("context/adjoin", {"name": "y", "ode": ["-x", "0", "1"]})]),
        ("Integrate\u00a0x from -1 to oo", [("integrate", {"expr": "x from -1 to oo"})]),
        ("integrate x from x=0 to x = 1 = 1/2", claimed("x from x=0 to x = 1", "1/2")),
        ("integrate x from 0 to a = a^2/2", claimed("x from 0 to a", "a^2/2")),
        (r"\iint_{[0,1]^2} dx dy = 1", claimed(r"\iint_{[0,1]^2} dx dy", "1")),
        (r"\begin{cases} 1 & x >= 0 \end{cases}", [("integrate", {"expr": r"\begin{cases} 1 & x >= 0 \end{cases}"})]),
        ("∫0^1 x dx = 1/2", claimed("∫0^1 x dx", "1/2")),
        ("solve y'' = x y  # Airy", [("solve_ode", {"equation": "y'' = x y"})]),
        ("y'' + y = 0", [("solve_ode", {"equation": "y'' + y = 0"})]),
        ("dy/dx = y", [("solve_ode", {"equation": "dy/dx = y"})]),
        ("solve = x", [("context/define", {"name": "solve", "expr": "x"})]),
        ("x^2 = ?", [("integrate", {"expr": "x^2"})]),
        ("diff x^3", [("differentiate", {"expr": "x^3"})]),
        ("diff(x t, t)", [("differentiate", {"expr": "x t, t"})]),
        ("diff (x + 1)*max(x, 1)", [("differentiate", {"expr": "(x + 1)*max(x, 1)"})]),
        ("d/dt x t", [("differentiate", {"expr": "x t", "var": "t"})]),
        ("diff = x", [("context/define", {"name": "diff", "expr": "x"})]),
        ("e\u0301 = x", [("context/define", {"name": "é", "expr": "x"})]),
        ("RootSum[1 + #^3 &, Log[x - #] &]", [("integrate", {"expr": "RootSum[1 + #^3 &, Log[x - #] &]"})]),
        (r"\int_0^1 x\,dx = 1/2", claimed(r"\int_0^1 x\,dx", "1/2")),
        (
            "∫ 2x dx = x^2",
            [("integrate", {"expr": "∫ 2x dx"}), ("verify", {"expr": "∫ 2x dx", "antiderivative": "x^2"})],
        ),
        (
            "differentiate x^2 = 2x",
            [("differentiate", {"expr": "x^2"}), ("verify", {"expr": "2x", "antiderivative": "x^2"})],
        ),
        (
            "assume a > 0, b<0",
            [("context/assume", {"name": name, "sign": sign}) for name, sign in [("a", "positive"), ("b", "negative")]],
        ),
    ],
)
def test_grammar(line, requests):
    assert [(statement.method, statement.params) for statement in parse_line(line)] == requests


@pytest.mark.parametrize("text", ["assume a", "adjoin", "f(x) = x", "var 2", "integrate", "x\nvar t", "∫x = a = b"])
def test_malformed_lines(text):
    assert parse_lines(text.split("\n"))[-1].method == "malformed"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_manual(kernel, tmp_path, encoding):
    (worksheet,), (shown,) = examples("worksheets.md", "liouville"), examples("worksheets.md", "console")
    (tmp_path / "tower.liou").write_text(worksheet, encoding, newline="\r\n")
    done = command("run", "tower.liou", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "$ liouville run tower.liou\n" + done.stdout == shown
    assert not scratch_contexts(kernel)


def test_errors_have_a_place_and_spoil_only_what_needs_them(kernel):
    done = command("run", "-", input="f = 2 sinn(x)\nintegrate f\nintegrate erf α\nintegrate 2x\n")
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        "-:1:7: error: unknown function 'sinn'; did you mean 'sin'?",
        "-:2:1: error: this line needs f, whose own line has an error",
    ]
    assert done.stdout.endswith("integrate 2x\n    x^2\n")


@pytest.mark.parametrize("frontend", [("run", "-"), ("repl",)])
@pytest.mark.parametrize(
    ("sheet", "answer", "warning"),
    [
        ("integrate t^2", "t^3/3", None),
        ("var x\nintegrate t^2", "t^2*x", None),
        ("var t\nintegral of a t", "a*t^2/2", None),
        ("f = t^2\nintegrate f", "t^3/3", None),
        ("f = t^2\ndiff f", "2*t", None),
        ("f = t^2\nintegrate f = t^3/3", "correct", None),
        ("var x\nf = t^2\nintegrate f", "t^2*x", None),
        ("f = a t\nintegrate f", "a*t*x", "x is taken as the variable"),
        ("assume a > 0\n∫ abs(a) t dt", "a*t^2/2", None),
        ("adjoin u = exp(x)\nintegrate u t with respect to t", "exp(x)*t^2/2", None),
        ("adjoin u' = exp(x^2)\nintegrate t", "t*x", "x is taken as the variable"),
        ("f = x^2\nintegrate f(2x)", "x^4/2", "f(2*x) is read as the product"),
        ("a = x^2\nintegrate a(x + 1)", "x^4/4 + x^3/3", "a(x + 1) is read as the product"),
        ("diff 0.3x^3", "in decimals: 0.9*x^2", None),
        ("integrate 0.3x^2", "in decimals: 0.1*x^3", None),
        ("f = cbrt(x)\nintegrate exp(f)/f^2", "3*exp(cbrt(x))", None),
        ("integrate x^2 from x=0 to 3", "9", None),
        ("derivative of x t^2 with respect to t", "2*x*t", None),
    ],
)
def test_a_sheet_and_the_repl_read_alike(kernel, frontend, sheet, answer, warning):
    done = command(*frontend, input=sheet + "\n")
    printed = done.stdout + done.stderr
    assert done.stdout.splitlines()[-1].strip() == answer
    assert warning in printed if warning else "warning" not in printed


def test_a_locale_without_the_input_characters(kernel, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert command("run", "-", input="2·x\n", encoding="utf-8").stdout == "2\\xb7x\n    x^2\n"


def test_a_wrong_claim_fails_the_run(kernel):
    done = command("run", "--json", "-", input="var t\nintegrate 2t = t^3\n")
    assert done.returncode == 1
    assert json.loads(done.stdout.splitlines()[-1])["result"]["status"] == "incorrect"


def test_a_claimed_definite_value_is_checked(kernel):
    verdicts = {
        "integrate 3x^2 from 0 to 2 = 9": "incorrect",
        "∫_0^1 x^2 dx=5": "incorrect",
        "∫_0^1∫_0^1 x y dx dy = 1/4": "correct",
        "integrate 1/(1 + x) from x = 0 to 3 = 2 ln 2": "correct",
        "integrate x^2 from 0 to 1 = 0.333": "correct",
        "integrate x^2 from 0 to 1 = 0.335": "incorrect",
        "integrate 1/x from 0 to 1 = oo": "correct",
        "integrate exp(-a x) from 0 to oo = a": "incorrect",
        "integrate x from 0 to 1 = c": "unknown",
        "integrate x from 0 to 1 = about (": "unknown",
    }
    done = command("run", "-", "--json", input="\n".join(verdicts), encoding="utf-8")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert [each["result"]["status"] for each in records if each["method"] == "verify"] == list(verdicts.values())
    assert done.returncode == 1


def test_contexts_of_a_killed_frontend_are_removed(kernel):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        pass
    kernel.context(f"scratch/{gone.pid}/00")
    command("run", "-", input="")
    assert not scratch_contexts(kernel)


async def evaluate(evaluation, *lines):
    evaluation.update(parse_lines(lines))
    await asyncio.gather(*[job.task for job in evaluation.jobs])
    return [job.task for job in evaluation.jobs]


async def test_an_edit_recomputes_only_what_depends_on_it(kernel):
    async with liouville.connect_async() as client:
        evaluation = Evaluation(client)
        rest = ["g = 3x^2", "h = f + 1", "integrate g", "integrate h", "integrate log(x)"]
        before = await evaluate(evaluation, "f = 1", *rest)
        after = await evaluate(evaluation, "# moved down", "f = 2", *rest)
        assert [old is new for old, new in zip(before, after, strict=True)] == [False, True, False, True, False, True]
        assert [job.outcome.answer for job in evaluation.jobs[3:5]] == ["x^3", "3*x"]
        assert evaluation.jobs[3].outcome.statement.line == 4
        await evaluation.close()
    assert not scratch_contexts(kernel)


async def test_a_slow_line_holds_up_no_other_and_is_cancelled_by_its_edit(kernel):
    async with liouville.connect_async() as client:
        evaluation = Evaluation(client)
        evaluation.update(parse_lines([ENDLESS, "f = 2x", "integrate f"]))
        slow = evaluation.jobs[0].task
        assert (await evaluation.jobs[2].task).answer == "x^2"
        assert kernel.stats()["queue"]["running"] == 1
        await evaluate(evaluation, "f = 2x", "integrate f")
        await asyncio.wait([slow])
        assert slow.cancelled()
        await asyncio.to_thread(wait_for, lambda: kernel.stats()["queue"]["running"] == 0)
        await evaluation.close()


def test_an_adjunction_names_what_came_along():
    (statement,) = parse_line("adjoin u' = exp(-x^2)")
    generators = [{"name": "u_1", "expr": "exp(-x^2)"}, {"name": "u", "expr": None}]
    reply = {"new": True, "name": "u", "kind": "primitive", "generators": generators}
    assert Outcome(statement, reply).lines == ["u: new generator (primitive)", "with u_1 = exp(-x^2)"]
