import random

import pytest
from tests.oracle import answer, decide, say, tree

from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.substitutions.on_trees.chain import find_chain
from liouville_kernel.substitutions.on_trees.features import Features
from liouville_kernel.syntax import render


def nested(levels):
    text = "x"
    for level in levels:
        text = level.format(text)
    return text


def derivative(text):
    return render(differentiate(tree(text), "x"), "sympy")


@pytest.mark.parametrize("level", ["sin({})", "tan({})", "atan(1 + {})", "sqrt(2 + {})", "coth({})", "asinh({})"])
def test_a_tower_of_twenty(level):
    top = nested([level] * 20)
    assert tree(answer(derivative(top))) == tree(top)


@pytest.mark.parametrize("seed", range(10))
def test_mixed_towers(seed):
    levels = ["cos({})", "tanh({})", "atan({}/2)", "(3 + {})**(1/3)", "log(2 + {}**2)", "exp(-{})"]
    top = nested(random.Random(seed).choices(levels, k=14))
    assert tree(answer(f"({derivative(top)})/(1 + ({top})**2)")) == tree(f"atan({top})")


def test_a_slope_that_the_answer_divides_by_is_assumed_nonzero():
    top = nested(["sin(a*{})", *["sin({})"] * 9])
    verdict = decide(f"({derivative(top)})/a")
    assert verdict.antiderivative == tree(f"{top}/a")
    assert [say(statement) for statement in verdict.assumptions] == ["a != 0"]


def test_no_function_with_branches_gets_an_argument_that_may_be_complex():
    top = nested(["log(10 + {})", *["sin({})"] * 7])
    for outer, allowed in (("1/(1 + {}**2)", True), ("sqrt((1 + {}**2)**2)", False), ("Abs({})", False)):
        integrand = tree(f"({derivative(top)})*{outer.format(top)}")
        assert (find_chain(integrand, Features(integrand, "x")) is not None) == allowed


def test_a_product_of_many_sinusoids_stays_a_product():
    product = "sin(x)*sin(x**2)*cos(x**3)*sin(x**4)*cos(x**5)"
    assert tree(answer(derivative(product))) == tree(product)
