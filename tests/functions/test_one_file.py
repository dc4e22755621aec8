"""A module of records is all that a function needs, whatever its arities, derivatives and spellings."""

import subprocess
import sys

from tests.service.harness import environment

FAMILY = r"""
from liouville_kernel.expressions.tree import call
from liouville_kernel.functions.record import Function

ONE_ARGUMENT = Function("twin", ball=lambda u: u.exp(), slope=lambda v, u: v, derivative=lambda u: call("twin", u),
    entire=True, real=True, latex=r"\operatorname{Q}")
TWO_ARGUMENTS = Function("twin", arity=2, ball=lambda u, w: u * w * w, latex=r"\operatorname{Q}_{#2}(#1)",
    maxima="tw[#2](#1)", mathematica="Twin[#2, #1]", slope=lambda v, u, w: 2 * u * w, derivative=lambda u, w: 2 * u * w,
    partials={0: (lambda u, w: w**2, lambda v, u, w: w * w)})
LISTS = [
    Function("series_0_1", arity=2, sympy="pfq((), (#1,), #2)", maxima="pfq([], [#1], #2)",
        mathematica="PFQ[{}, {#1}, #2]", latex="{}_0F_9(; #1; #2)"),
    Function("series_1_0", arity=2, sympy="pfq((#1,), (), #2)", maxima="pfq([#1], [], #2)",
        mathematica="PFQ[{#1}, {}, #2]", latex="{}_9F_0(#1; ; #2)"),
]
"""
PROGRAM = r"""
import sys
from liouville_kernel.functions import families

families.__path__.append(sys.argv[1])
from liouville_kernel.algebra.balls import ball
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.requests.calculus import integrate
from liouville_kernel.syntax import SYNTAXES, read, render

expr = read("twin(x) + twin(a, x) + series_0_1(b, x) + series_1_0(b, x)").expr
for syntax in SYNTAXES:
    assert read(render(expr, syntax), syntax).expr == expr, syntax
print(render(expr, "mathematica"))
both = read("twin(x, x)").expr
print(render(differentiate(both, "x"), "plain"), float(Point({"x": ball(2)}, "x").slope(both).real))
print(integrate({"expr": "twin(x)"}, lambda stage: None)["status"])
print(integrate({"expr": "twin(x)", "lower": 0, "upper": 1}, lambda stage: None)["approx"][:8])
"""


def test_a_new_family_reads_prints_differentiates_and_integrates(tmp_path):
    (tmp_path / "twins.py").write_text(FAMILY)
    line = [sys.executable, "-c", PROGRAM, tmp_path]
    done = subprocess.run(line, capture_output=True, text=True, env=environment(), check=False)
    assert done.stdout.splitlines() == [
        "Twin[x] + Twin[x, a] + PFQ[{}, {b}, x] + PFQ[{b}, {}, x]",
        "3*x^2 12.0",
        "unknown",
        "[1.71828",
    ], done.stderr


def test_the_server_loads_no_record():
    program = "import sys, liouville_kernel.service.server; print('flint' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, env=environment(), check=False
    )
    assert done.stdout == "False\n", done.stderr
