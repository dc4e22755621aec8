"""Queries with no connection, results as numbers, and the examples of `--help`."""

import cmath
import math
import shlex
import subprocess
import sys

import pytest
from tests.service.harness import command

import liouville
from liouville.cli import COMMANDS, main
from liouville.cli.examples import EXAMPLES


@pytest.fixture
def kernel(server):
    with liouville.connect(state=server.state) as connected:
        yield connected


def test_queries_need_no_connection_even_after_a_fork(state):
    program = """
import multiprocessing, liouville
print(liouville.integrate("x^2"), liouville.differentiate("x^2"), liouville.verify("2x", "x^2"))
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(liouville.integrate, ["cos(x)"]))
print(liouville.integrate("1/x"))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.returncode) == ("x^3/3 2*x correct\nsin(x)\nlog(x)\n", 0)


@pytest.mark.parametrize(
    ("expr", "value"),
    [("4/(1 + x^2)", math.pi), ("x^x", 0.7834305107121344), ("x - 1/2", 0), ("-10^30*exp(x)", 1e30 * (1 - math.e))],
)
def test_a_definite_result_is_a_number(kernel, expr, value):
    result = kernel.integrate(expr, lower=0, upper=1)
    assert float(result) == complex(result) == pytest.approx(value, rel=1e-14)


def test_a_float_can_be_right_to_its_last_bit(kernel):
    assert float(kernel.integrate("x^2", lower=0, upper=1)) == 1 / 3
    assert float(kernel.integrate("t^2", ("t", 0, 3))) == 9
    assert float(kernel.integrate("4/(1 + x^2)", lower=0, upper=1, digits=20)) == math.pi


def test_a_complex_value_is_no_float(kernel):
    result = kernel.integrate("exp(-i*x)", lower=0, upper=1)
    assert complex(result) == pytest.approx(1j * (cmath.exp(-1j) - 1), rel=1e-14)
    with pytest.raises(TypeError, match="not real"):
        float(result)


@pytest.mark.parametrize(
    ("expr", "error", "cause"),
    [
        ("x", TypeError, "indefinite"),
        ("int_0^1 a x dx", TypeError, "parameters"),
        ("int_0^oo a exp(-a x) dx", TypeError, "assuming a > 0"),
        ("int_0^1 1/x dx", ValueError, "divergent"),
        ("int_0^1 exp(1000 + x) dx", OverflowError, "too large"),
    ],
)
def test_what_is_no_number_says_why(kernel, expr, error, cause):
    with pytest.raises(error, match=cause):
        float(kernel.integrate(expr))


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples_with_options_that_exist(name, capsys):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    options, examples = capsys.readouterr().out.split("examples:\n")
    for line in examples.splitlines():
        words = shlex.split(line)
        assert words[:2] == ["liouville", name]
        assert all(word in options for word in words if word.startswith("--"))


@pytest.mark.parametrize("line", [*EXAMPLES["integrate"], *EXAMPLES["differentiate"], *EXAMPLES["verify"]])
def test_the_examples_of_the_queries_succeed(line):
    done = command(*shlex.split(line)[1:])
    assert done.returncode == 0 and done.stdout
