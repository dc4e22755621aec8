"""The benchmark tool itself: its problems, its judgement and its reports, with the kernel alone."""

import gzip
import json
from xml.etree import ElementTree

import pytest
from tests.benchmarks.integration import definite, equations, growth, problems, report
from tests.benchmarks.integration.__main__ import main
from tests.benchmarks.integration.checking import check, judge
from tests.benchmarks.integration.peers import FriCAS
from tests.benchmarks.integration.problems import Problem
from tests.benchmarks.integration.systems import Reply


@pytest.mark.parametrize(
    ("integrand", "answer", "outcome"),
    [
        ("1/x", "log(Abs(x))", "solved"),
        ("1/x", "log(x) + x/10**9", "wrong"),
        ("-x**2", "-x^3/3 + 10^100", "solved"),
        ("sqrt(x**2)", "x**2/2", "partly"),
        ("a*x", "x**2/2", "wrong"),
        ("x", "1/(x - x)", "wrong"),
        ("x", "mystery(x)", "unchecked"),
        ("x", "x**2/", "unchecked"),
        ("exp(x**2)", "sqrt(pi)*erfi(x)/2", "solved"),
        ("1/(x**3 + a)", "RootSum(t**3 + a, Lambda(t, log(x - t)/(3*t**2)))", "solved"),
        ("1/(x**3 + a)", "RootSum(t**3 - a, Lambda(t, log(x - t)/(3*t**2)))", "wrong"),
        ("1/(x**3 + a)", "RootSum(t**3 + a, Lambda(t, log(x - t)/(3*t**2)), x=t)", "solved"),
        ("2", "[x, x*rootOf(%%A^2 - rootOf(%%B^2 - 2, %%B), %%A)^4]", "solved"),
        ("1 + sqrt(2)", "x*rootof([[1, 1], [1, 0, -2]])", "solved"),
    ],
)
def test_answers_are_checked(integrand, answer, outcome):
    assert check(Problem(integrand), answer) == outcome


def test_a_claim_of_no_antiderivative_counts_only_where_it_is_known_to_be_true():
    claim = {"one": Reply("unsolved", 1, nonelementary=True)}
    outcomes = [judge(Problem("f(x)", elementary=truth), claim)["one"] for truth in (False, None, True)]
    assert outcomes == ["solved", "claimed", "wrong"]
    assert judge(Problem("2*x"), {**claim, "other": Reply("answer", 1, "x^2")}) == {"one": "wrong", "other": "solved"}


def test_problems_depend_on_the_seed_alone():
    for family in problems.FAMILIES:
        assert problems.generate(family, 2, 1) == problems.generate(family, 3, 1)[:2] != problems.generate(family, 2, 2)


def test_the_ratio_covers_only_what_both_solve():
    def record(ours, theirs, outcome):
        results = {"Liouville": ("solved", ours), "Giac": (outcome, theirs)}
        return {"results": {name: {"outcome": kind, "seconds": time} for name, (kind, time) in results.items()}}

    figures = report.summarise([record(1, 2, "solved"), record(1, 8, "solved"), record(1, 99, "wrong")])["Giac"]
    assert [figures[key] for key in ("solved", "median", "p95", "ratio")] == pytest.approx([2 / 3, 5, 8, 4])


def test_a_run_on_a_family_and_a_file(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(FriCAS, "command", (str(tmp_path / "absent"),))
    lines = [{"integrand": "t*exp(x*t)", "var": "t", "id": 7}, {"integrand": "1/(x + log(x))"}, {"integrand": "x +* 2"}]
    source, figures, picture = (tmp_path / name for name in ("a&b.jsonl.gz", "out.json", "out.svg"))
    source.write_bytes(gzip.compress("\n".join(map(json.dumps, lines)).encode()))
    options = ["--sample", 3, "--timeout", 30, "--peers", "fricas", "--json", figures, "--plot", picture]
    assert main(["explog", *map(str, [source, *options])]) == 0
    assert "FriCAS is skipped" in capsys.readouterr().out
    families = json.loads(figures.read_text())["families"]
    assert families["explog"]["summary"]["Liouville"]["outcomes"] == {"solved": 3}
    assert families["a&b"]["summary"]["Liouville"]["outcomes"] == {"solved": 1, "claimed": 1, "error": 1}
    assert {"explog (3)", "a&b (3)"} <= set(ElementTree.parse(picture).getroot().itertext())


def test_a_bad_line_is_named(tmp_path, capsys):
    (tmp_path / "bad.jsonl").write_text('{"integrand": "x"}\n{"var": "x"}\n')
    with pytest.raises(SystemExit):
        main([str(tmp_path / "bad.jsonl")])
    assert "line 2" in capsys.readouterr().err


def test_the_start_is_compared_with_its_floor(tmp_path):
    assert main(["start", "--rounds", "1", "--json", str(tmp_path / "out.json")]) == 0
    alone, sent = (record["processor"] for record in json.loads((tmp_path / "out.json").read_text())["start"])
    for times in (alone, sent):
        assert times["ratio"] == pytest.approx(times["seconds"] / times["floor"])


def test_growth_gives_ratios_between_sizes(tmp_path, monkeypatch):
    monkeypatch.setattr(growth, "_REPEATS", 1)
    assert main(["growth", "tower-logarithms", "--timeout", "30", "--json", str(tmp_path / "out.json")]) == 0
    low, high = json.loads((tmp_path / "out.json").read_text())["growth"]
    assert (low["characters"], high["characters"]) == (len("log(log(x))"), len("log(" * 20 + "x" + ")" * 20))
    assert high["ratios"]["characters"] == high["characters"] / low["characters"]


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        ("[sin(x), cos(x)]", "solved"),
        ("[sin(x), sin(x)*integral(1/sin(x)^2, x)]", "solved"),
        ("[sin(x), 2*sin(x)]", "partly"),
        ("[sin(x)]", "partly"),
        ("[sin(x), sin(x)*integral(1/sin(x), x)]", "wrong"),
        ("[f(x)]", "unchecked"),
    ],
)
def test_the_check_of_a_basis(answer, outcome):
    assert equations.check(equations.problem(["1", "0", "1"]), answer) == outcome


def test_a_run_on_equations(tmp_path):
    (tmp_path / "airy.jsonl").write_text('{"coefficients": ["-x", "0", "1"]}\n')
    sources = ["conjugate", "nonliouvillian", str(tmp_path / "airy.jsonl")]
    assert main(["equations", *sources, "--sample", "2", "--json", str(tmp_path / "out.json"), "--peers"]) == 0
    assert json.loads((tmp_path / "out.json").read_text())["summary"]["Liouville"]["outcomes"] == {"solved": 5}


def test_a_run_on_definite_integrals(tmp_path):
    (tmp_path / "own.jsonl").write_text('{"integrand": "exp(-p*t)", "var": "t", "lower": "0", "upper": "oo"}\n')
    sources = [*definite.FAMILIES, str(tmp_path / "own.jsonl")]
    assert main(["definite", *sources, "--sample", "2", "--json", str(tmp_path / "out.json"), "--peers"]) == 0
    document = json.loads((tmp_path / "out.json").read_text())
    assert document["summary"]["Liouville"]["outcomes"] == {"solved": 5}
    assert document["megabytes"]["Liouville"] > 10


def test_a_peer_needs_one_right_case_and_the_kernel_all():
    answers = {"Liouville": '[["1/2 - a"]]', "first": "a - 1/2", "second": "a", "third": "mystery(a)"}
    replies = {name: Reply("answer", 1, text) for name, text in answers.items()}
    outcomes = definite.judge(definite.problem("Abs(x - a)", "0", "1"), replies)
    assert list(outcomes.values()) == ["wrong", "solved", "wrong", "unchecked"]
