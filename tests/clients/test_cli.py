"""The installed command, as a user runs it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from tests.service.harness import command

import liouville
from liouville.cli import main
from liouville.cli.reporting import describe_error
from liouville_protocol.errors import ParseError


@pytest.fixture
def run(capsys, state):
    def run(*arguments):
        return main(arguments), *capsys.readouterr()

    return run


def test_an_integral_needs_no_kernel_and_leaves_nothing_behind(state, tmp_path):
    (tmp_path / "flint.py").write_text("raise SystemExit('a file in the working folder was imported')")
    line = [Path(sys.executable).with_name("liouville"), "integrate", "x*exp(x^2)", "--output", "sympy"]
    done = subprocess.run(line, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "exp(x**2)/2\n", "")
    assert not state.exists()


def test_a_formula_may_begin_with_a_minus_sign(run):
    assert run("integrate", "-2*t", "--output", "sympy") == (0, "-t**2\n", "")


def test_a_proof_is_printed_with_what_could_be_integrated(run):
    status, out, err = run("integrate", "x + exp(exp(x^2))")
    assert status == 0
    assert out.startswith("nonelementary: ")
    assert err.startswith("integrated: x^2/2\nremainder: ")


def test_json_holds_the_whole_result(run):
    result = json.loads(run("integrate", "Exp[a*t]", "--var", "t", "--assume", "a>0", "--json")[1])
    assert (result["status"], result["syntax"], result["var"]) == ("elementary", "mathematica", "t")


def test_differentiate_reads_standard_input():
    assert command("differentiate", "-", input="\ufeffx^3\r\n").stdout == "3*x^2\n"


def test_bad_input_gets_a_caret_and_a_failing_status(run):
    status, out, err = run("integrate", "x + * 2")
    assert (status, out) == (1, "")
    assert err.splitlines()[1:] == ["  x + * 2", "      ^"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["integrate", "x", "--lower", "-1"], "together"),
        (["integrate", "x", "--var", "pi"], "cannot be the name"),
        (["batch", "missing.txt"], "missing.txt: No such file"),
    ],
)
def test_other_faults_get_one_line(run, arguments, words):
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert words in err


def test_the_caret_allows_for_long_lines_wide_characters_and_controls():
    error = ParseError("no", {"text": "x+" * 500 + "漢\x1b?" + "+x" * 500, "position": 1002})
    _, text, caret = describe_error(error).splitlines()
    assert len(text) < 120
    assert "\x1b" not in text
    assert caret.index("^") == text.index("?") + 1


def test_without_a_command_the_commands_are_listed(run):
    status, _, err = run()
    assert status == 2
    assert "integrate" in err
    assert run("--version")[1].startswith("liouville ")


def test_start_status_a_context_and_stop(run):
    endpoint = run("start")[1].strip()
    assert json.loads(run("status", "--json")[1])["endpoint"] == endpoint
    with liouville.connect() as kernel:
        kernel.context("c").define("f", "3*x^2")
    assert run("integrate", "f", "--context", "c") == (0, "x^3\n", "")
    assert run("stop")[:2] == (0, "stopped\n")
    assert run("status", "--json")[:2] == (3, '{"running": false}\n')
