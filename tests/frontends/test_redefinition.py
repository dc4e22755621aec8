"""A name gets a new meaning at the prompt."""

import pytest
from tests.service.harness import command


def printed(*lines, context=()):
    return command("repl", *context, input="\n".join(lines) + "\n").stdout.splitlines()


@pytest.mark.parametrize(
    ("lines", "last"),
    [
        (["f = x", "f = 3x^2", "integrate f"], "x^3"),
        (["f = x", "f = 1", "f = x", "diff f"], "1"),
        (["f = x + 1", "f = f^2", "f = 2f", "diff f - 2x^2"], "4"),
        (["f = x", "g = f^2", "f = 5", "diff g + f"], "2*x"),
        (["f = x", "g = f^2", "f = g", "diff f"], "2*x"),
        (["N = 2", "N1 = N x", "N = 3", "diff N1 + N x"], "5"),
        (["a = 2", "adjoin t = exp(a x)", "a = 3", "diff t"], "2*t"),
        (["adjoin t = exp(x)", "adjoin t = log(x)", "diff t"], "1/x"),
        (["adjoin t = exp(x)", "g = t^2", "t = 7", "diff g + t"], "2*exp(x)^2"),
        (["adjoin p' = exp(x)/x", "p = x^2", "diff p"], "2*x"),
        (["f = x", "f = x^2", "g = 1", ":undo", ":undo", "diff f"], "1"),
    ],
)
def test_the_new_meaning_counts_and_other_names_keep_theirs(kernel, lines, last):
    before = kernel.contexts()
    output = printed(*lines)
    assert output[-1] == last and not any(line.startswith("error") for line in output)
    assert kernel.contexts() == before


@pytest.mark.parametrize("mistake", ["f = 1/0", "f = x +", "adjoin f = exp(f)", "var t", "x = 2"])
def test_a_mistake_loses_nothing(mistake):
    output = printed("f = x", "f = x^2", mistake, "diff f")
    assert output[0].startswith("error") and output[-1] == "2*x"


def test_a_generator_with_no_formula_stays_while_it_is_in_use():
    output = printed("adjoin p' = exp(x)/x", "g = 2p", "p = 1", "diff g - 2p")
    assert any("is in use" in line for line in output) and output[-1] == "0"


def test_a_stored_context_keeps_the_new_meaning(kernel):
    printed("f = x", "assume a > 0", "f = a x^2", context=("--context", "redefined"))
    description = kernel.context("redefined").describe()
    assert (description.definitions, description.signs) == ({"f": "a*x^2"}, {"a": "positive"})
    assert not [each for each in kernel.contexts() if each.name.startswith("redefining/")]
