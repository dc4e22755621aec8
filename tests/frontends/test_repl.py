import re

import pexpect
from tests.frontends.support import ENDLESS, examples, scratch_contexts
from tests.service.harness import COMMAND, PATIENCE, command, wait_for


def test_the_manual(kernel):
    (shown,) = examples("repl.md", "console")
    prompt = re.compile(r"^\w+> (.*\n)", re.MULTILINE)
    done = command("repl", input="".join(prompt.findall(shown)))
    assert (done.returncode, done.stdout) == (0, prompt.sub("", shown).removeprefix("$ liouville repl\n"))
    assert not scratch_contexts(kernel)
    assert "t = exp(x^2)" in command("repl", "--context", "gauss", input=":tower\n").stdout


def test_mistakes_do_not_end_the_session(kernel):
    typed = "2 sinn(x)\n:tower\n:outptu\n:output maple\nvar t\nf = 1\n:undo\n:explain 2t exp(t^2)\n"
    printed = command("repl", input=typed).stdout
    assert printed.count("error: ") == 4
    assert "  2 sinn(x)\n    ^\n" in printed
    assert "\n1. " in printed and printed.endswith("\ne^(t^2) + C\n")


def test_both_kinds_of_steps(kernel):
    printed = command("repl", input="f = x\n:explain integrate f*sin(x) = 0\n:steps x*sin(x)\n").stdout
    assert printed.startswith("1. By parts, with u = x and dv = sin(x) dx")
    assert "\nincorrect" in printed and "the strategy was: Risch" in printed


def test_words_are_not_integrated(kernel):
    printed = command("repl", input="help\nundo\nsimplify x^2\ndiff x^3\n").stdout
    assert printed.startswith("Lines such as:") and printed.endswith("\n3*x^2\n")
    assert "write :undo" in printed and "the word 'simplify'" in printed


def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("PROMPT_TOOLKIT_NO_CPR", "1")
    child = pexpect.spawn(COMMAND[0], [*COMMAND[1:], "repl"], encoding="utf-8", timeout=PATIENCE)
    child.expect("liouville>")
    return child


def test_ctrl_c_cancels_only_the_query(kernel, monkeypatch):
    with terminal(monkeypatch) as child:
        child.send(f"{ENDLESS}\r")
        wait_for(lambda: kernel.stats()["queue"]["running"] == 1)
        child.sendintr()
        child.expect("cancelled.*liouville>")
        wait_for(lambda: kernel.stats()["queue"]["running"] == 0)
        child.send("3x^2\r")
        child.expect(r"x\^3.*liouville>")
        child.sendeof()
        child.expect(pexpect.EOF)
        assert child.wait() == 0


def test_completion_and_history(kernel, monkeypatch):
    with terminal(monkeypatch) as child:
        child.send("differ\t")
        child.expect("entiate")
        child.send(" x^7\r")
        assert child.expect(r"7\*x\^6") == 0
    with terminal(monkeypatch) as child:
        child.send("\x1b[A")
        assert child.expect(r"differentiate x\^7") == 0
