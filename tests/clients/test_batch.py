import contextlib
import itertools
import json
import os
import pty
import signal
import subprocess

import psutil
import pytest
from tests.service.harness import COMMAND, ROOT, command, is_gone, wait_for

from liouville.batch import pipeline
from liouville.batch.records import problems

MIXED = """# a comment

2*x  # another
sin(
{"id": "k", "expr": "2*a*t", "var": "t", "source": "a book"}
{"expr":
{"integrand": "1/0"}
{"expr": "x", "timeout": "soon"}
"""


def records(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.fixture
def cores(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    with contextlib.closing(pipeline.Cores(2, 200, {}, "tests.service.hazards")) as backend:
        yield backend


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_each_line_gets_its_own_record(tmp_path, encoding, newline):
    (tmp_path / "in.txt").write_text(MIXED, encoding=encoding, newline=newline)
    done = command("batch", tmp_path / "in.txt")
    plain, unclosed, keyed, *faulty = records(done.stdout)
    assert (done.returncode, done.stderr) == (0, "liouville: 4 of 6 lines gave an error record\n")
    assert (plain["line"], plain["antiderivative"]) == (3, "x^2")
    assert (unclosed["line"], unclosed["status"], unclosed["error"]["code"]) == (4, "error", "parse_error")
    assert (keyed["id"], keyed["antiderivative"], keyed["ignored"]) == ("k", "a*t^2", ["source"])
    assert [each["error"]["code"] for each in faulty] == ["invalid_params", "domain_error", "invalid_params"]


def test_strict_fails_on_an_error_record():
    assert command("batch", "-", "--strict", input="x\nsin(\n").returncode == 1


def test_the_lines_before_undecodable_bytes_are_answered(tmp_path):
    (tmp_path / "in.txt").write_bytes(b"x\nx\xb2\n")
    done = command("batch", tmp_path / "in.txt")
    assert (done.returncode, len(records(done.stdout))) == (1, 1)
    assert "line 2" in done.stderr


def test_limits_and_crashes_cost_one_line_each_and_order_is_kept(cores):
    lines = ['{"expr": "!flint", "timeout": 0.2}', "!hoard", "!crash", "!echo"]
    results = [json.loads(record.json) for record in pipeline.run(problems(lines), cores)]
    outcomes = [each.get("error", {}).get("code", each["status"]) for each in results]
    assert outcomes == ["timeout", "memory_limit", "unknown", "elementary"]


def test_endless_input_is_read_only_a_window_ahead(cores):
    cores.window, read = 10, itertools.count()
    results = pipeline.run(problems(f"!echo {number}" for number in read), cores)
    assert len(list(itertools.islice(results, 100))) == 100
    assert next(read) <= 100 + (cores.window + 2) * cores.chunk


def test_a_record_comes_before_the_input_ends():
    with subprocess.Popen(
        [*COMMAND, "batch", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        process.stdin.write(b"2*x\n")
        assert json.loads(process.stdout.readline())["antiderivative"] == "x^2"
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130


def test_a_killed_run_resumes_with_nothing_lost_or_repeated(tmp_path):
    source, results = tmp_path / "in.txt", tmp_path / "out.jsonl"
    source.write_text("".join(f"{number}*x*exp(x)\n\n" for number in range(300)))
    line = ["batch", source, "--results", results, "--resume"]
    with subprocess.Popen([*COMMAND, *line]) as process:
        wait_for(lambda: results.exists() and results.stat().st_size > 1000)
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    wait_for(lambda: all(map(is_gone, family)))
    os.truncate(results, results.stat().st_size - 20)
    assert command(*line).returncode == 0
    assert results.read_text() == command("batch", source).stdout
    assert len(records(results.read_text())) == 300


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ('{"line": 1, "input": "x"}\n', [], "add --resume"),
        ('{"line": 1, "input": "y"}\n', ["--resume"], "another input"),
        ("my notes", ["--resume"], "not a batch record"),
    ],
)
def test_a_results_file_is_never_overwritten(tmp_path, content, flags, words):
    (tmp_path / "out").write_text(content)
    done = command("batch", "-", "--results", tmp_path / "out", *flags, input="x\n")
    assert done.returncode == 1
    assert words in done.stderr
    assert (tmp_path / "out").read_text() == content


def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "in.txt").write_text("x\nx^2\n# none\nx^3\n")
    screen, terminal = pty.openpty()
    line, environment = [*COMMAND, "batch", tmp_path / "in.txt"], {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as reader:
            while chunk := reader.read(4096):
                shown += chunk
        assert len(records(process.stdout.read())) == 3
    assert b"3/3" in shown
