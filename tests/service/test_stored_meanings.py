"""What was stored means the same in every release, whatever that release would have chosen."""

import pytest
from tests.oracle import tree

from liouville_kernel.integrals.verdict import Options
from liouville_kernel.requests import journal, replay
from liouville_protocol.errors import ConflictError, InvalidParamsError

# Lines of format 1. They must open as they are, so never edit them.
MEANINGS = [
    ('["derivative", ["p"], ["1/x"], {"p": "log(3*x) + 1"}]', "p", "log(3*x) + 1"),
    ('["log_derivative", ["h"], ["2*x"], {"h": "5*exp(x**2)"}]', "h", "5*exp(x**2)"),
    ('["ode", ["y"], ["1", "1"], {"y": "exp(1 - x)"}]', "y", "exp(1 - x)"),
    ('["system", ["y"], ["1/x"], {"y": "2*x"}]', "y", "2*x"),
    ('["expr", ["s"], ["sin(x)"], {"s_1": "exp(I*x)"}]', "s_1", "exp(I*x)"),
    ('["derivative", ["u"], ["exp(-x**2)"], {"u_1": "exp(x**2)"}]', "u_1", "exp(x**2)"),
    ('["expr", ["t"], ["log(x**2)"], {"t_1": "log(2*x**2)"}]', "t_1", "log(2*x**2)"),
    ('["expr", ["t"], ["log(6) + x"], {"t_1": "x + 1"}]', "t_1", "x + 1"),
]


def opened(*lines):
    return replay.build(*journal.snapshot("c", "x", 0, "".join(f"{line}\n" for line in lines).encode()).for_worker)


@pytest.mark.parametrize(("line", "name", "meaning"), MEANINGS)
def test_a_stored_choice_stands(line, name, meaning):
    context = opened(line)
    assert context.expand(tree(name)) == tree(meaning)
    assert name in {*context.definitions, *[generator.name for generator in context.generators]}


def test_a_general_solution_stays_one_and_gives_no_false_proof():
    context = opened('["derivative", ["p"], ["1/x"]]')
    assert [(each.name, each.expr) for each in context.generators] == [("p", None)]
    assert context.integrate(tree("exp(p)"), Options()).status != "nonelementary"


def test_a_generator_that_was_not_stored_takes_no_name_of_the_user():
    context = opened('["expr", ["t"], ["log(log(x))"]]', '["define", ["t_1"], ["x"]]')
    assert [generator.name for generator in context.generators] == ["t__1", "t"]
    assert context.expand(tree("t_1")) == tree("x")


@pytest.mark.parametrize(
    "name", ["beta", "zeta", "digamma", "besselj", "airyai", "elliptic_pi", "EulerGamma", "Catalan"]
)
def test_a_function_or_constant_that_is_added_later_must_leave_stored_names_alone(name):
    named = opened(f'["define", ["{name}"], ["x"]]', f'["define", ["f"], ["2*{name}"]]')
    assert named.expand(tree("f")) == tree("2*x")
    assert opened(f'["define", ["f"], ["{name}*x"]]').parameters == {name}


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ('["expr", ["t"], ["exp(x)"], {"x": "log(x)"}]', ConflictError),
        ('["expr", ["t"], ["exp(x)"], {"t": "log(x)"}]', ConflictError),
        ('["expr", ["t"], ["exp(x)"], {"u": "log(u)"}]', ConflictError),
        ('["expr", ["t__1"], ["exp(x)"]]', InvalidParamsError),
        ('["expr", [], ["exp(x)"]]', InvalidParamsError),
    ],
)
def test_an_entry_with_unusable_names_is_refused(line, error):
    with pytest.raises(error):
        opened(line)


def test_choices_are_reported_stored_and_exported(ask):
    ask("context/create", name="choices")
    reply = ask("context/adjoin", context="choices", derivative="exp(-x^2)", name="u")
    assert [(each["name"], each["expr"]) for each in reply["generators"]] == [("u_1", "exp(-x^2)"), ("u", None)]
    ask("context/adjoin", context="choices", derivative="1/x + u_1", name="p")
    ask("context/adjoin", context="choices", system=[[0, "tan(x)"], ["x", 0]])
    again = ask("context/adjoin", context="choices", derivative="exp(-x^2)", name="u")
    assert (again["new"], again["generators"], again["version"]) == (False, [], 3)
    data = ask("context/export", context="choices")["data"]
    assert [(entry["names"], entry["meanings"]) for entry in data["journal"]] == [
        (["u"], {"u_1": "exp(-x**2)"}),
        (["p"], {"p": "u + log(x)", "p_1": "log(x)"}),
        (["t1", "t2"], {"t1_1": "tan(x)"}),
    ]
    copy = ask("context/import", data=data, name="copied choices")
    assert copy["generators"] == ask("context/describe", context="choices")["generators"]


def test_a_stored_constant_stays_apart_from_a_later_name(ask):
    ask("context/create", name="constants")
    ask("context/define", context="constants", name="f", expr="EulerGamma*sinc(x)")
    ask("context/define", context="constants", name="EulerGamma", expr="2")
    assert ask("context/export", context="constants")["data"]["journal"][0]["args"] == ["S.EulerGamma*sinc(x)"]
    reply = ask("differentiate", context="constants", expr="EulerGamma*x*f", output="tree")
    assert "['const', 'EulerGamma']" in str(reply["derivative"])
    assert "['sym', 'EulerGamma']" not in str(reply["derivative"])
