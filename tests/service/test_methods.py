"""The mathematical methods through `liouville serve`. Every result is checked against the published schema."""

import random

import pytest
from tests.benchmarks.service.measuring import integrand

from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.requests.handler import Volatile
from liouville_kernel.requests.table import HANDLERS
from liouville_kernel.service.workers.local import LocalWorkers


def test_an_answer_comes_in_the_syntax_of_the_question(ask):
    result = ask("integrate", expr="x*Exp[x^2]")
    assert (result["status"], result["antiderivative"]) == ("elementary", "Exp[x^2]/2")
    assert (result["integrand"], result["syntax"], result["var"]) == ("x*Exp[x^2]", "mathematica", "x")
    assert "latex" not in result


def test_trees_go_in_and_out(ask):
    tree = ask("integrate", expr="2*t", output="tree")
    assert ask("differentiate", expr=tree["antiderivative"])["derivative"] == tree["integrand"]
    assert ask("integrate", expr=3)["antiderivative"] == "3*x"


def test_a_proof_has_a_reason_a_partial_answer_and_latex_on_request(ask):
    result = ask("integrate", expr="x + exp(exp(x**2))", syntax="sympy", latex=True, steps=True)
    assert (result["status"], result["antiderivative"]) == ("nonelementary", None)
    assert result["partial"] == {"integrated": "x**2/2", "remainder": "exp(exp(x**2))"}
    assert result["latex"]["partial"]["integrated"] == r"\frac{x^{2}}{2}"
    assert "{}" not in result["reason"]
    assert r"\text{" in result["latex"]["reason"]


def test_the_reply_says_what_was_assumed_and_how_input_was_read(ask):
    assert "n" in ask("integrate", expr="x^n")["assumptions"][0]
    assert ask("integrate", expr="1/2x")["warnings"]
    assert ask("integrate", expr="∫ a*t dt")["var"] == "t"
    assert ask("integrate", expr="a*t")["warnings"] == ["x is taken as the variable, though it does not occur"]
    assert ask("integrate", expr="2*time", var="time")["antiderivative"] == "time^2"


@pytest.mark.parametrize(("claim", "status"), [("x*exp(x) - exp(x) + C", "correct"), ("x*exp(x)", "incorrect")])
def test_verify(ask, claim, status):
    assert ask("verify", expr="x*exp(x)", antiderivative=claim)["status"] == status


def test_service_methods_match_the_schema(ask):
    ask("integrate", expr="1/(x^3 + 7*x)")
    caches = ask("stats")["caches"]
    assert sum(cache["misses"] for name, cache in caches.items() if name != "results") > 0
    assert ask("initialize")["protocol"] == 1


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"expr": "9^9^9^9"}, "too_large"),
        ({"expr": "(" * 50_000 + "x" + ")" * 50_000}, "too_large"),
        ({"expr": "x+" * 500_000 + "x"}, "too_large"),
        ({"expr": "x^99999999999"}, "too_large"),
        ({"expr": "log(0)*x"}, "domain_error"),
        ({"expr": "__import__('os').getpid()", "syntax": "sympy"}, "parse_error"),
        ({"expr": ["x"], "syntax": "latex"}, "invalid_params"),
        ({"expr": "∫ t dt", "var": "x"}, "invalid_params"),
        ({"expr": "x", "var": "2x"}, "invalid_params"),
        ({"expr": "x", "upper": 1}, "invalid_params"),
        ({"expr": "x", "context": "none"}, "not_found"),
    ],
)
def test_bad_input_is_refused_and_costs_no_worker(real, params, code):
    before = real.result("stats")["restarts"]
    assert real.error("integrate", **params)["code"] == code
    assert real.result("stats")["restarts"] == before


def test_a_parse_error_names_the_parameter_and_the_place(real):
    data = real.error("verify", expr="x", antiderivative="x + * 2")["data"]
    assert (data["param"], data["text"], data["position"]) == ("antiderivative", "x + * 2", 4)


def test_input_at_the_nesting_limit_is_answered(ask):
    depth = ask("initialize")["limits"]["nesting"] - 2
    assert ask("integrate", expr="(1 + x*" * depth + "x" + ")" * depth)["status"] == "elementary"


@pytest.mark.interpreted
def test_a_fault_of_the_mathematics_is_unknown_logged_and_not_cached(monkeypatch, caplog):
    monkeypatch.setattr(indefinite, "integrate", lambda *arguments: [][0])
    result = HANDLERS["integrate"]({"expr": "sin(x)"}, lambda stage: None)
    assert (result["status"], type(result)) == ("unknown", Volatile)
    assert "IndexError" in caplog.text
    assert "sin(x)" in caplog.text


def test_an_answer_depends_neither_on_earlier_requests_nor_on_the_worker(real):
    generator = random.Random(2)
    texts = [integrand(generator) for _ in range(25)]
    texts += [f"1/(({a}*x + {b})*(x^2 + {c})) + {a}^x*{b}" for a, b, c in ("abc", "cba", "bca", "pqa")]
    texts += ["log(6*x) - log(2*x)", "exp(x/2) + exp(x/3)", "exp(x/3)/(1 + exp(x))", "1/(x^4 - 2)", "1/(x^2 - 2)"]
    with LocalWorkers() as alone:
        expected = {text: alone.call("integrate", {"expr": text}) for text in texts}
    for _ in range(2):
        generator.shuffle(texts)
        requests = [real.send("integrate", expr=text, cache=False) for text in texts]
        assert {text: real.reply(request)["result"] for text, request in zip(texts, requests, strict=True)} == expected


def test_verify_honours_assumptions_and_gives_its_grounds(ask):
    question = {"expr": "sqrt(x/(a-x))", "antiderivative": "a asin(sqrt(x/a)) - sqrt(x (a-x))"}
    assert ask("verify", **question, assume={"a": "positive"})["status"] == "correct"
    reply = ask("verify", **question, latex=True)
    assert reply["status"] == "incorrect"
    assert reply["witness"]["point"]["a"].startswith("-")
    assert reply["intervals"] == [{"lower": "0", "upper": "a", "period": None, "assumptions": ["a > 0"]}]
