"""The points that `plot` gives."""

import math
from itertools import pairwise

import pytest

from liouville_kernel.expressions.tree import Sym, call, number
from liouville_kernel.functions.table import FUNCTIONS
from liouville_kernel.graphs.picture import picture
from liouville_kernel.requests.table import HANDLERS
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.messages import METHODS


def plot(expr, **params):
    reply = HANDLERS["plot"](METHODS["plot"].params.check({"expr": expr, **params}), lambda stage: None)
    METHODS["plot"].result.check(reply)
    return reply


def points(graph):
    return [point for line in graph["lines"] for point in line]


@pytest.mark.parametrize(
    ("expr", "f", "antiderivative"),
    [
        ("x*cos(x)", lambda x: x * math.cos(x), lambda x: x * math.sin(x) + math.cos(x)),
        ("1/x", lambda x: 1 / x, lambda x: math.log(abs(x))),
        ("exp(-x^2)", lambda x: math.exp(-x * x), lambda x: math.sqrt(math.pi) * math.erf(x) / 2),
        ("sqrt(x)", math.sqrt, lambda x: 2 * x**1.5 / 3),
    ],
)
def test_points_lie_on_the_graphs(expr, f, antiderivative):
    for graph, function in zip(plot(expr)["graphs"], (f, antiderivative), strict=True):
        xs, ys = zip(*points(graph), strict=True)
        assert len(xs) > 200 and ys == pytest.approx([function(x) for x in xs], rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(
    ("expr", "poles", "jumps"),
    [
        ("1/(x^2 - 1)", [-1, 1], []),
        ("1/x^2", [0], []),
        ("tan(x)", [-math.pi / 2, math.pi / 2], []),
        ("x + 1/(10^6*(x - 3/10))", [0.3], []),
        ("30 + log(abs(x))", [0], []),
        ("exp(1/x)", [0], []),
        ("gamma(x)", [-2, -1, 0], []),
        ("floor(x)", [], [-2, -1, 0, 1, 2]),
        ("atan(1/x)", [], [0]),
        ("sin(x)/x", [], []),
        ("cbrt(x)", [], []),
        ("atan(10^6*x)", [], []),
    ],
)
def test_lines_break_at_poles_and_jumps_and_nowhere_else(expr, poles, jumps):
    graph = plot(expr, range=[-2.5, 2.5])["graphs"][0]
    assert graph["poles"] == pytest.approx(poles, abs=1e-9)
    assert [x for x, _ in graph["open_ends"][::2]] == pytest.approx(jumps, abs=1e-9)
    assert [line[-1][0] for line in graph["lines"][:-1]] == pytest.approx(poles + jumps, abs=1e-9)
    assert max(map(abs, graph["window"])) < 100


def test_chords_stay_close_to_a_fast_wave():
    (line,) = plot("sin(x^2)", range=[0, 20])["graphs"][0]["lines"]
    assert max(abs((y + v) / 2 - math.sin((x + u) ** 2 / 4)) for (x, y), (u, v) in pairwise(line)) < 0.01


def test_what_overflows_is_left_out():
    assert all(y == pytest.approx(math.exp(x)) for x, y in points(plot("exp(x)", range=[0, 700])["graphs"][0]))


@pytest.mark.parametrize(
    ("expr", "inner", "outer"),
    [
        ("exp(-(x - 100)^2)", (98, 102), (94, 106)),
        ("1/(x - 1000)", (999, 1001), (990, 1010)),
        ("sin(1000*x)", (-0.006, 0.006), (-0.02, 0.02)),
        ("log(x)", (0, 2), (-1, 6)),
        ("sqrt(1 - x^2)", (-1, 1), (-1.3, 1.3)),
        ("sqrt(x^2 - 1)", (-2, 2), (-6, 6)),
        ("x^2*exp(-x)", (0, 7), (-2, 15)),
        ("sin(1/x)", (-1, 1), (-12, 12)),
        ("exp(exp(x^2))", (-0.5, 0.5), (-1.5, 1.5)),
    ],
)
def test_the_range_shows_what_matters(expr, inner, outer):
    left, right = plot(expr)["range"]
    assert outer[0] < left < inner[0] and inner[1] < right < outer[1]


def test_a_slow_decay_is_followed():
    assert plot("exp(-x/10^6)", lower=0, upper="oo")["range"][1] > 2e6


def test_a_definite_integral_has_its_area():
    reply = plot("exp(-a*x)", lower=0, upper="oo", values={"a": "1/2"})
    assert (reply["value"], reply["shaded"], len(reply["graphs"])) == ("2", [0, reply["range"][1]], 1)
    assert plot("int_2^0 x dx")["shaded"] == [2, 0]
    assert [graph["part"] for graph in plot("sqrt(x)", lower=-1, upper=1)["graphs"]] == ["real", "imaginary"]


def test_the_integral_is_done_at_the_values():
    assert plot("x^n", values={"n": -1})["antiderivative"] == "log(x)"
    assert plot("exp(-a*x)", lower=0, upper="oo", values={"a": -1})["status"] == "divergent"


def test_every_function_can_be_drawn():
    x, orders = Sym("x"), [number(2), number(1), number(3), number(1, 2), number(1, 5)]
    for record in FUNCTIONS:
        if record.listed and record.name != "derivative_at":
            args = [x if k == record.argument else orders[k % 5] for k in range(record.arity)]
            drawn = picture(call(record.name, *args), None, "x", [], [0.2, 0.4])
            assert drawn.graphs[0].trace.lines, record.name


@pytest.mark.parametrize(
    ("expr", "params", "cause"),
    [
        ("a*x + b", {"values": {"a": 1}}, "needs a value for b"),
        ("x", {"lower": 0, "upper": "c"}, "needs a value for c"),
        ("a*x", {"values": {"a": 1, "b": 2}}, "'b' is not a parameter"),
        ("a*x", {"values": {"a": "i"}}, "a must be a real number"),
        ("a*x", {"values": {"a": "oo"}}, "a must be finite"),
        ("a*x", {"values": {"a": -1}, "assume": {"a": "positive"}}, "assumption a > 0"),
        ("x^n", {"values": {"n": 0.5}, "assume": ["n integer"]}, "assumption n integer"),
        ("x", {"range": [1, 0]}, "the lesser first"),
        ("x", {"range": [0]}, "two finite numbers"),
        ("x", {"range": [0, "10^400"]}, "below 1e"),
        ("x", {"lower": "10^20", "upper": "10^20 + 1"}, "too narrow"),
        ("DiracDelta(x)", {}, "delta cannot be drawn"),
        ("f'(x)", {}, "undefined function cannot be drawn"),
        ("exp(x)", {"range": [1000, 1001]}, "no value of a size below"),
    ],
)
def test_refusals_name_their_cause(expr, params, cause):
    with pytest.raises(InvalidParamsError, match=cause):
        plot(expr, **params)
