"""The zeros of a real function in an interval."""

import pytest
from tests.oracle import tree

from liouville_kernel.algebra.balls import precision
from liouville_kernel.definite.intervals.line import Interval, Line
from liouville_kernel.definite.intervals.zeros import zeros
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError


@pytest.fixture(autouse=True)
def working_precision():
    with precision(128):
        yield


def test_the_sign_of_a_divisor_is_a_condition_for_a_sum_to_have_no_zero():
    line = Line("x", Constants({}, {"a": tree("2")}))
    assert zeros(tree("exp(x) + 1/(x**2 + a)"), Interval(line, tree("0"), tree("1"))) == []
    assert line.constants.conditions == {tree("4*a + 1"): 1}


@pytest.mark.parametrize(
    ("text", "lower", "upper", "points"),
    [
        ("sin(x) + cos(x) + 1", "0", "2*pi", ["pi", "3*pi/2"]),
        ("x**4 - 5*x**2 + 6", "0", "oo", ["sqrt(2)", "sqrt(3)"]),
        ("sqrt(x) - x + 2", "0", "oo", ["4"]),
        ("x*exp(x) - E", "-oo", "oo", ["1"]),
        ("exp(x) - 1 - x", "-oo", "oo", ["0"]),
        ("x - sin(x)", "0", "oo", []),
    ],
)
def test_zeros(text, lower, upper, points):
    line = Line("x", Constants({}, {}))
    found = zeros(tree(text), Interval(line, tree(lower), tree(upper)))
    assert [line.compare(a, tree(b)) for a, b in zip(found, points, strict=True)] == [0] * len(points)


def test_a_coefficient_that_is_written_with_the_variable_gives_no_closed_form():
    line = Line("x", Constants({}, {"a": tree("2")}))
    with pytest.raises(UndecidedError):
        zeros(tree("x + atan(a*x/sqrt(a**2*x**2)) - 2"), Interval(line, tree("0"), tree("oo")))
