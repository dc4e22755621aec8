"""What the Python client and the command make of a reply to `explain`."""

from tests.lessons.support import explain
from tests.service.harness import command

from liouville import Explanation


def test_the_steps_unfold_level_by_level():
    shown = Explanation(explain("x**2*exp(x)", latex=True))._repr_markdown_()
    assert "+ C$" in shown.partition("<details>")[0] and "**1.** By parts, with $u = x^{2}$" in shown
    assert shown.count("<details>") == shown.count("</details>") == 3
    assert shown.index("**3.**") < shown.index("</details>") < shown.index("**4.**")


def test_conditions_are_shown_with_the_answer():
    lesson = Explanation(explain("exp(-a*x)", lower=0, upper="oo", latex=True))
    assert str(lesson).endswith("\n1/a\nassuming a > 0\nif a <= 0: divergent to oo")
    assert "assuming" in lesson._repr_markdown_().partition("<details>")[0]


def test_the_algorithms_steps_are_offered():
    lesson = Explanation(explain("exp(x**2)", latex=True))
    assert lesson.algorithm.status == "nonelementary" and str(lesson).startswith("no derivation by the methods")
    assert "the Risch equation" in lesson._repr_markdown_().partition("<details>")[2]


def test_the_command_where_the_locale_has_no_integral_sign(state, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "latin-1")
    done = command("explain", "cos(x)")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "sin(x) + C")
