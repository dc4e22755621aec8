import pytest

from liouville_kernel.contexts import Context
from liouville_kernel.integrals.reasons import Premise
from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests import changes, journal, replay
from liouville_kernel.syntax import read

EMPTY = Context.create("x")


def tree(text):
    return read(text, "sympy").expr


def adjoined(context, *coefficients, name="y"):
    return context.adjoin_ode([tree(text) for text in coefficients], name)[0]


def causes(context, integrand):
    verdict = context.integrate(tree(integrand), Options())
    assert verdict.status == "elementary"
    return [statement.cause for statement in verdict.assumptions]


def test_sine_and_cosine_come_with_their_relation():
    context = adjoined(EMPTY, "1", "0", "1")
    assert (context.meanings["y"], context.meanings["y_1"]) == (tree("sin(x)"), tree("cos(x)"))
    assert context.is_zero(tree("y**2 + y_1**2 - 1")) and causes(context, "1/y") == []


@pytest.mark.parametrize(
    "coefficients",
    [("-1", "0", "1"), ("0", "0", "1"), ("0", "1", "x"), ("-x**2 - 1", "0", "1"), ("a", "0", "1"), ("5", "2", "1")],
)
def test_a_liouvillian_solution_and_its_derivative_are_named_and_stored(coefficients):
    before = journal.snapshot("c", "x", 0, b"").for_worker
    line = changes.adjoin({"context": before, "ode": list(coefficients), "name": "y", "syntax": "sympy"}, print)[
        "entry"
    ]
    context = replay.apply(EMPTY, journal.decode(line)[0])[0]
    assert not context.tower.derivatives and context.is_zero(tree("y")) is False
    assert context.is_zero(context.differentiate(tree("y")) - tree("y_1"))
    a0, a1, a2 = map(tree, coefficients)
    assert context.is_zero(a0 * tree("y") + a1 * tree("y_1") + a2 * context.differentiate(tree("y_1")))


def test_a_stored_general_solution_stays_one():
    context = replay.build(*journal.snapshot("c", "x", 0, b'["ode", ["y"], ["1", "0", "1"]]\n').for_worker)
    assert [(each.name, each.kind) for each in context.generators] == [("y", "ode"), ("y_1", "ode")]
    assert causes(context, "y") == [Premise.INDEPENDENT_SOLUTIONS]


def test_independence_is_proved_for_airy():
    context = adjoined(EMPTY.adjoin(tree("exp(x)"))[0], "-x", "0", "1")
    assert causes(context, "x*y") == []
    assert context.solve_risch_de(tree("2*x"), tree("1")).status == "none"


def test_a_second_solution_may_depend_on_the_first():
    context = adjoined(adjoined(EMPTY, "-x", "0", "1"), "-x", "0", "1", name="z")
    assert causes(context, "x*z") == [Premise.INDEPENDENT_SOLUTIONS]


def test_a_solution_without_a_closed_form_stays_general():
    context = adjoined(EMPTY, "-(x + 1)**2", "-x**2", "1")
    assert causes(context, "y_1") == [Premise.INDEPENDENT_SOLUTIONS]
