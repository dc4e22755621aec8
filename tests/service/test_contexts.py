"""The context methods through `liouville serve`."""

import pytest
import zmq
from tests.service.harness import Server, Wire

from liouville_kernel import contexts
from liouville_kernel.requests import journal, replay
from liouville_protocol.limits import MAX_JOURNAL_ENTRIES, MAX_TOWER_HEIGHT


@pytest.fixture
def name(ask, request):
    return ask("context/create", name=request.node.name)["name"]


@pytest.fixture
def other(real):
    wire = Wire(real.socket.last_endpoint.decode())
    yield wire
    wire.socket.close()


def generators(description):
    return [each["name"] for each in description["generators"]]


def test_a_tower_is_built_step_by_step(ask, name):
    first = ask("context/adjoin", context=name, expr="exp(x)")
    assert (first["new"], first["name"], first["kind"], first["version"]) == (True, "t1", "exponential", 1)
    ask("context/adjoin", context=name, expr="exp(x^2)")
    held = ask("context/adjoin", context=name, expr="exp(x^2 + x)")
    assert (held["new"], held["version"]) == (False, 2)
    assert held["value"] in ("t1*t2", "t2*t1")
    description = ask("context/describe", context=name, output="sympy")
    second = description["generators"][1]
    assert (second["name"], second["expr"]) == ("t2", "exp(x**2)")
    assert sorted(second["derivative"].split("*")) == ["2", "t2", "x"]


def test_refining_keeps_every_name_working(ask, name):
    ask("context/adjoin", context=name, expr="exp(x)", name="t")
    ask("context/define", context=name, name="area", expr="x*t")
    assert ask("context/adjoin", context=name, expr="exp(x/2)", name="u")["new"]
    assert ask("is_zero", context=name, expr="area - x*u^2")["zero"] is True
    assert generators(ask("context/describe", context=name)) == ["u"]


@pytest.mark.parametrize(
    ("given", "function", "derivative"),
    [
        ({"derivative": "exp(-x^2)", "name": "y"}, "y", "exp(-x^2)"),
        ({"log_derivative": "exp(x)/x", "name": "y"}, "y", "y*exp(x)/x"),
        ({"ode": ["-x", 0, 1], "name": "y"}, "y_1", "x*y"),
        ({"system": [[0, 1], ["x", 0]], "names": ["y", "z"]}, "z", "x*y"),
    ],
)
def test_generators_given_by_their_derivatives(ask, name, given, function, derivative):
    assert ask("context/adjoin", context=name, **given)["new"]
    assert ask("verify", context=name, expr=derivative, antiderivative=function)["status"] == "correct"
    assert ask("verify", context=name, expr=derivative, antiderivative=f"2*{function}")["status"] == "incorrect"


def test_queries_use_names_and_signs_and_change_nothing(ask, name):
    ask("context/define", context=name, name="force", expr="sqrt(mass^2)*x", syntax="sympy")
    assert ask("is_zero", context=name, expr="force - mass*x")["zero"] is False
    assert ask("verify", context=name, expr="mass", antiderivative="force")["status"] == "incorrect"
    assert ask("is_zero", context=name, expr="force - mass*x", assume={"mass": "positive"})["zero"] is True
    ask("context/assume", context=name, name="mass", sign="positive")
    before = ask("context/describe", context=name)
    assert ask("is_zero", context=name, expr="force - mass*x")["zero"] is True
    assert ask("verify", context=name, expr="mass", antiderivative="force")["status"] == "correct"
    assert ask("differentiate", context=name, expr="log(force)")["derivative"] == "1/x"
    assert ask("integrate", context=name, expr="force*exp(x)")["status"] == "elementary"
    assert ask("context/describe", context=name) == before


def test_the_steps_of_the_algorithm_need_no_context(ask):
    assert ask("normalize", expr="(t^2 - 1)/(t - 1)")["value"] in ("t + 1", "1 + t")
    assert {each["multiplicity"] for each in ask("squarefree", expr="x^3 + x^2")["factors"]} == {1, 2}
    assert len(ask("partial_fractions", expr="1/(x^2 - 1)", latex=True)["latex"]["fractions"]) == 2
    assert ask("hermite_reduce", expr="1/x^2 + 1/x")["integrated"] == "-1/x"
    assert ask("residues", expr="3/x")["residues"] == [{"pole": "x", "residue": "3", "constant": True}]
    assert ask("solve_risch_de", f="2*x", g="2*x^2 + 1")["solution"] == "x"
    assert ask("solve_risch_de", f="2*x", g=1)["status"] == "none"
    assert ask("limited_integrate", f="1 + 3/x", w=["1/x"])["constants"] == ["3"]


def test_undo_fork_export_import_list_and_delete(ask, real, name):
    for expr in ("exp(x)", "log(x)", "log(log(x))"):
        ask("context/adjoin", context=name, expr=expr)
    assert ask("context/fork", context=name, name="fork")["version"] == 0
    undone = ask("context/undo", context=name, steps=2)
    assert (generators(undone), undone["version"]) == (["t1"], 4)
    assert real.error("context/undo", context=name, steps=2)["code"] == "invalid_params"
    data = ask("context/export", context="fork")["data"]
    assert real.error("context/import", data=data)["code"] == "conflict"
    assert generators(ask("context/import", data=data, name="copy")) == ["t1", "t2", "t3"]
    assert ask("context/delete", context="fork") == {}
    assert real.error("context/describe", context="fork")["code"] == "not_found"
    listed = ask("context/list")["contexts"]
    assert {"name": "copy", "var": "x", "version": 0} in listed
    assert "fork" not in [each["name"] for each in listed]


def test_a_cached_answer_follows_the_context(ask, name):
    for meaning, answer in (("2*x", "x^2"), ("3*x^2", "x^3")):
        ask("context/define", context=name, name="f", expr=meaning)
        assert ask("integrate", context=name, expr="f")["antiderivative"] == answer
        ask("context/undo", context=name)


def test_of_two_changes_that_expect_one_version_the_second_conflicts(real, other, name):
    requests = [
        wire.send("context/adjoin", context=name, expr=f"log(x + {id(wire)})", version=0) for wire in (real, other)
    ]
    replies = [wire.reply(request) for wire, request in zip((real, other), requests, strict=True)]
    (error,) = [reply["error"] for reply in replies if "error" in reply]
    assert (error["code"], error["data"]) == ("conflict", {"version": 1})


def test_a_retry_is_applied_once(ask, real, other, name):
    for expr in ("exp(x)", "log(x)"):
        ask("context/adjoin", context=name, expr=expr)
    change = {"context": name, "version": 2, "change_id": "undo once"}
    first, second = real.send("context/undo", **change), other.send("context/undo", **change)
    assert real.reply(first)["result"] == other.reply(second)["result"] == ask("context/describe", context=name)
    assert real.error("context/delete", **change)["code"] == "conflict"


def test_a_name_may_be_given_its_own_meaning_again_but_no_other(ask, real, name):
    for new in (True, False):
        assert ask("context/adjoin", context=name, expr="exp(x)", name="t")["new"] is new
        ask("context/define", context=name, name="f", expr="t^2")
        assert ask("context/assume", context=name, name="a", sign="positive")["version"] == 3
    assert real.error("context/adjoin", context=name, expr="log(x)", name="t")["code"] == "conflict"
    assert real.error("context/create", name=name)["code"] == "conflict"
    assert real.error("context/create", name=name, var="z", exist_ok=True)["code"] == "conflict"
    assert ask("context/create", name=name, exist_ok=True)["version"] == 3


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({}, "invalid_params"),
        ({"expr": "exp(x)", "derivative": "x"}, "invalid_params"),
        ({"system": [[1, 2, 3, 4]]}, "invalid_params"),
        ({"expr": "exp("}, "parse_error"),
        ({"expr": "log(0)"}, "domain_error"),
        ({"ode": [1] * (MAX_TOWER_HEIGHT + 2)}, "too_large"),
    ],
)
def test_a_refused_change_changes_nothing(ask, real, name, params, code):
    assert real.error("context/adjoin", context=name, **params)["code"] == code
    assert ask("context/describe", context=name)["version"] == 0


def test_the_stated_tower_height_is_the_engines(ask):
    assert ask("initialize")["limits"]["tower_height"] == contexts.MAX_HEIGHT


@pytest.mark.parametrize(
    ("entries", "code"),
    [
        ([{"op": "define", "names": [], "args": ["x"]}], "invalid_params"),
        ([{"op": "assume", "names": ["a"], "args": ["large"]}], "invalid_params"),
        ([{"op": "expr", "names": ["t"], "args": ["open('notes')"]}], "parse_error"),
        ([{"op": "assume", "names": ["a"], "args": ["positive"]}] * (MAX_JOURNAL_ENTRIES + 1), "too_large"),
    ],
)
def test_a_faulty_export_is_not_imported(real, entries, code):
    data = {"format": 1, "name": "faulty", "var": "x", "journal": entries}
    assert real.error("context/import", data=data)["code"] == code
    assert real.error("context/export", context="faulty")["code"] == "not_found"


def test_subscribers_hear_of_changes(ask, other, name):
    assert other.result("context/subscribe", context=name) == {"version": 0}
    ask("context/adjoin", context=name, expr="exp(x)")
    ask("context/adjoin", context=name, expr="exp(2*x)")
    ask("context/delete", context=name)
    assert [other.notification()["params"] for _ in range(2)] == [
        {"context": name, "version": 1, "method": "context/adjoin"},
        {"context": name, "version": None, "method": "context/delete"},
    ]


def test_a_req_socket_cannot_subscribe(server, wire):
    wire.result("context/create", name="c")
    assert server.client(zmq.REQ).error("context/subscribe", context="c")["code"] == "invalid_params"


def test_a_change_that_is_cancelled_while_it_waits_is_not_applied(wire):
    wire.result("context/create", name="waiting")
    hogs = [wire.send("integrate", expr="!sleep 60") for _ in range(2)]
    changes = [wire.send("context/define", context="waiting", name=each, expr="x") for each in "fg"]
    wire.wait_until_running(2)
    for request in (*reversed(changes), *hogs):
        wire.cancel(request)
        assert wire.reply(request)["error"]["code"] == "cancelled"
    assert wire.result("context/define", context="waiting", name="h", expr="x")["version"] == 1


def test_any_name_is_only_data_and_is_there_after_a_restart(state):
    names = ["../outside", "a'); DROP TABLE contexts; --", "поле ∫"]
    with Server(state, hazards={}) as server:
        wire = server.client()
        for each in names:
            wire.result("context/create", name=each, var="θ")
            wire.result("context/adjoin", context=each, expr="e^(2θ)")
        before = wire.result("integrate", context=names[0], expr="θ*t1")
        server.stop()
        server.start()
        wire = server.client()
        assert [each["name"] for each in wire.result("context/list")["contexts"]] == names
        assert wire.result("integrate", context=names[1], expr="θ*t1", cache=False) == before
    assert list(state.parent.iterdir()) == [state]


def test_the_twentieth_generator_does_not_replay_the_first_nineteen(monkeypatch):
    entries = [journal.Entry(op="expr", names=[f"t{n}"], args=[f"log(x + {n})"]) for n in range(20)]
    replay.build(*journal.snapshot("c", "x", 0, journal.encode(entries[:19])).for_worker)
    applied, apply = [], replay.apply
    monkeypatch.setattr(replay, "apply", lambda context, entry: applied.append(entry) or apply(context, entry))
    assert len(replay.build(*journal.snapshot("c", "x", 0, journal.encode(entries)).for_worker).generators) == 20
    assert applied == entries[19:]
