"""The warning of a jump reaches every frontend."""

import json

import pytest
import sympy
from lsprotocol import types
from tests.service.harness import command

import liouville.sympy
from liouville.lsp.document import Explanation, hover_of, integral_sections

JUMPING = "abs(x^5 + x + 3)"
WARNING = "the antiderivative may jump where x^5 + x + 3 = 0"


def test_the_command_line():
    assert f"warning: {WARNING}" in command("integrate", JUMPING).stderr


def test_the_repl():
    assert f"warning: {WARNING}" in command("repl", input=JUMPING).stdout


def test_a_batch():
    (warning,) = json.loads(command("batch", "-", input=JUMPING).stdout)["warnings"]
    assert warning.startswith(WARNING)


def test_a_result_and_its_hover(kernel):
    (warning,) = kernel.integrate(JUMPING).warnings
    assert warning.startswith(WARNING)
    sections = integral_sections(kernel.request("integrate", {"expr": JUMPING}), {})
    assert f"Warnings:\n  {WARNING}" in hover_of(Explanation(sections, None), types.MarkupKind.PlainText).contents.value


def test_print_shows_this_warning_and_no_other(kernel):
    result = kernel.integrate(f"{JUMPING} + 1e3", syntax="plain")
    assert len(result.warnings) == 2
    assert [line for line in str(result).splitlines() if "warning" in line] == [f"warning: {result.jumps}"]
    assert result.jumps.startswith(WARNING)
    assert kernel.integrate("abs(x)").jumps is None


def test_a_context_with_generators(kernel):
    kernel.request("context/create", {"name": "jumps"})
    kernel.request("context/adjoin", {"context": "jumps", "expr": "exp(x)", "name": "t"})
    ask = {"context": "jumps", "output": "plain"}
    closed, warned = (kernel.request("integrate", {**ask, "expr": f}) for f in ("abs(x - 1)*t", JUMPING))
    kernel.request("context/delete", {"context": "jumps"})
    assert (closed["antiderivative"], closed["warnings"]) == ("sign(x - 1)*((x - 2)*exp(x) + e)", [])
    assert warned["warnings"][0].startswith(WARNING)


def test_sympy_gets_it_in_its_own_names(kernel):
    t, a = sympy.symbols("t a", real=True)
    with pytest.warns(UserWarning, match=r"may jump where a \+ t \+ t\^5 = 0") as caught:
        liouville.sympy.integrate(abs(t**5 + t + a), t, kernel=kernel)
    assert caught[0].filename == __file__
