"""Certificates through the handlers, the command line and the Python client."""

import json
import subprocess
import sys

import pytest
from tests.benchmarks import certificates as benchmark
from tests.service.harness import Server, command, short_folder

import liouville
from liouville.cli import json_file
from liouville_kernel.certify import driver
from liouville_kernel.requests.handler import Volatile
from liouville_kernel.requests.table import HANDLERS
from liouville_protocol.messages import METHODS

# As version 1 was released: it must be confirmed for ever.
FIRST = {
    "format": "liouville-certificate",
    "version": 1,
    "integrand": "exp(x**2)",
    "variable": "x",
    "substitution": None,
    "elementary_part": None,
    "point": {"x": "1/2"},
    "field": [{"name": "t1", "kind": "exponential", "definition": "exp(x**2)", "derivative": "2*x*t1"}],
    "criterion": "equation",
    "witness": {"term": "t1", "denominator_degree": 0, "numerator_degree": 1, "constants": 0},
}


def ask(method, **params):
    result = HANDLERS[method](METHODS[method].params.check(params), lambda stage: None)
    assert METHODS[method].result.accepts(dict(result))
    return result


def test_only_a_proof_has_a_certificate_and_only_on_request():
    assert ask("integrate", expr="exp(x^2)", certificate=True)["certificate"]["field"][0]["definition"] == "exp(x**2)"
    for params in ({"expr": "exp(x^2)"}, {"expr": "x", "certificate": True}):
        assert not {"certificate", "uncertified"} & ask("integrate", **params).keys()


def test_a_request_without_one_loads_neither_search_nor_checker():
    program = (
        "import sys; from liouville_kernel.requests.table import HANDLERS;"
        "HANDLERS['recheck']; HANDLERS['integrate']({'expr': 'exp(x^2)'}, str);"
        "print([name for name in sys.modules if '.certify' in name or '.recheck' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_the_reply_says_why_there_is_none(monkeypatch):
    reply = ask("integrate", expr="erf(x)", certificate=True)
    assert (reply["status"], reply["uncertified"]) == ("nonelementary", driver.Uncertified.FUNCTION.value)
    monkeypatch.setattr(driver, "witnesses", lambda model: [][0])
    reply = ask("integrate", expr="exp(x^2)", certificate=True)
    assert (reply["status"], reply["uncertified"]) == ("nonelementary", driver.Uncertified.FAULT.value)
    assert isinstance(reply, Volatile)


@pytest.mark.parametrize(
    ("about", "status"),
    [
        ({}, "confirmed"),
        ({"expr": "Exp[x^2]", "syntax": "plain", "var": "x"}, "confirmed"),
        ({"expr": "x*exp(x^2)"}, "refused"),
        ({"expr": "exp(x^2)", "var": "t"}, "refused"),
        ({"expr": "integrate(exp(x^2), (x, 0, 1))"}, "refused"),
    ],
)
def test_a_certificate_is_held_to_its_integrand(about, status):
    assert ask("recheck", certificate=FIRST, **about)["status"] == status


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"version": 2}, "has version 2"),
        ({"integrand": "exp("}, "`integrand` cannot be read"),
        ({"integrand": "x+" * 200_000}, "more than 200000 characters"),
        ({"field": [{}] * 100}, "more than 64 entries"),
        ({"point": {"x": 0.5}}, "must be a fraction"),
    ],
)
def test_data_that_are_no_certificate(entries, cause):
    with pytest.raises(liouville.InvalidParamsError, match=cause):
        ask("recheck", certificate=FIRST | entries)


def test_the_python_client_in_a_context():
    with short_folder() as folder, Server(folder) as server, liouville.connect(state=server.state) as kernel:
        context = kernel.context("proofs")
        context.adjoin("exp(x^2)", name="t")
        certificate = context.integrate("x^2*t", certificate=True).certificate
        found = kernel.recheck(json.loads(json.dumps(certificate)), "x^2*exp(x^2)")
        assert found and str(found).startswith("confirmed: x**2*exp(x**2) has no elementary integral near x = ")
        assert not kernel.recheck(certificate, "x*exp(x^2)")
        context.adjoin(derivative="exp(x)/x", name="p")
        assert f"no certificate: {driver.Uncertified.CONTEXT.value}" in context.integrate("p/x", certificate=True).notes


def test_one_proof_on_the_command_line():
    made = command("integrate", "sin(t)/t", "--certificate")
    assert made.returncode == 0 and "Si(t)" in made.stderr
    checked = command("recheck", "-", input=made.stdout)
    assert checked.returncode == 0 and checked.stdout.startswith("line 1: confirmed: sin(t)/t has no elementary")
    assert "taken on trust: Liouville's theorem" in checked.stderr


def test_a_batch_with_every_kind_of_line():
    lines = command("batch", "-", "--certificate", "--workers", "1", input="exp(x^2)\nx\nerf(x)\n").stdout.splitlines()
    moved = json.dumps(json.loads(lines[0]) | {"integrand": "x*exp(x^2)"})
    done = command("recheck", "-", "--json", input="\n".join([*lines, "{oops", moved, "7"]))
    found = [(record["line"], record["status"]) for record in map(json.loads, done.stdout.splitlines())]
    assert found == [(1, "confirmed"), (3, "uncertified"), (4, "error"), (5, "refused"), (6, "error")]
    assert done.returncode == 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('\n{\r\n "a": 1\r\n}\r\n{\n"a": 2}', [(2, {"a": 1}, None), (5, {"a": 2}, None)]),
        ('[{"a": 1}, 2]', [(1, {"a": 1}, None), (1, 2, None)]),
        ('{"a": 1, "a": 2}', [(1, None, "the key 'a' stands twice in one object")]),
        ('{\n"a" 1}', [(2, None, "not valid JSON in column 5: Expecting ':' delimiter")]),
        ("[" * 50_000 + "1", [(1, None, "the JSON is nested too deeply")]),
        ("[\n" + "1,\n" * 40_000, [(33_335, None, "JSON that spans lines may have at most 100000 characters")]),
        ("# proofs\n{\n}", [(1, None, "a file of JSON must begin with { or [, not with '# proofs'")]),
        ("", []),
    ],
    ids=range(8),
)
def test_files_of_json(tmp_path, monkeypatch, text, expected):
    monkeypatch.setattr(json_file, "MAX_LENGTH", 100_000)
    (tmp_path / "file").write_text(text, encoding="utf-16")
    assert list(json_file.entries(str(tmp_path / "file"))) == expected


def test_an_endless_line_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(json_file, "MAX_LENGTH", 1000)
    (tmp_path / "file").write_text("x" * 200_000)
    with pytest.raises(ValueError, match="line 1: a line may have at most 1000 characters"):
        list(json_file.entries(str(tmp_path / "file")))


def test_the_benchmark(tmp_path, capsys):
    problems = tmp_path / "problems.jsonl"
    problems.write_text("\n".join(json.dumps({"integrand": text}) for text in ("x", "x**x", "erf(x)")))
    assert benchmark.main([str(problems)]) == 1
    assert "3 problems, seed 1, 2 proofs, 50.0% confirmed" in capsys.readouterr().out
