"""Differentiate a random element of a tower, integrate it, and get it back up to a constant."""

import random

import pytest
from tests.oracle import decide, in_field, text_of, tree

from liouville_kernel.algebra.caches import clear_caches
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.risch.driver import integrate_element
from liouville_protocol.errors import DomainError

FAMILIES = {
    "exp-log": ("exp", "log"),
    "trigonometric": ("sin", "cos", "tan", "atan", "exp", "tanh"),
}


def random_text(rng, functions, depth):
    roll = rng.random()
    if depth == 0 or roll < 0.1:
        return rng.choice(["x", "x", "x", "2", "3", "a", "1/2"])
    if roll < 0.4:
        return f"{rng.choice(functions)}({random_text(rng, functions, depth - 1)})"
    left, right = (random_text(rng, functions, depth - 1) for _ in range(2))
    return f"(({left}) {rng.choice('+-*/')} ({right}))"


def random_functions(family, count):
    rng = random.Random(family)
    while count:
        text = random_text(rng, FAMILIES[family], 3)
        try:
            varies = in_field(lambda field, e: not e.is_constant, text)
        except DomainError:
            continue
        count -= varies
        if varies:
            yield text


@pytest.mark.parametrize("family", FAMILIES)
def test_the_field_gives_the_element_back(family):
    def work(field, e):
        integral = integrate_element(field, field.derivative(e), field.x)
        assert integral.failure is None
        difference = integral.in_field - e
        assert not field.ring.sum([field.derivative(difference), *(t.derivative(field) for t in integral.terms)])
        assert integral.terms or difference.is_constant

    for text in random_functions(family, 150):
        in_field(work, text)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_derivative_is_always_elementary(family):
    for text in random_functions(family, 100):
        assert decide(text_of(differentiate(tree(text), "x"))).status == "elementary", text


def test_an_answer_does_not_depend_on_what_was_asked_before():
    integrands = [text_of(differentiate(tree(text), "x")) for text in random_functions("trigonometric", 30)]
    warm = {text: text_of(decide(text).antiderivative) for text in integrands}
    for text in reversed(integrands):
        clear_caches()
        assert text_of(decide(text).antiderivative) == warm[text]
