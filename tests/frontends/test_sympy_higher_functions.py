"""Elliptic and hypergeometric functions cross the bridge in both directions."""

import pytest
import sympy

from liouville.bridge.translation import Translation
from liouville_kernel.algebra.balls import ball
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.syntax.structured import decode, encode

TEXTS = """elliptic_k(x); elliptic_e(x); elliptic_e(x, 3/2); elliptic_pi(-2, x); elliptic_pi(2, x, 1/3)
appellf1(1/3, 2, 1/2, 5/2, x, -x/2); hyper((), (1/3,), x); hyper((1, 1/2, 1/3), (2/3, 3/2), x)"""


@pytest.mark.parametrize("text", TEXTS.replace("\n", ";").split(";"))
def test_a_function_keeps_its_value_and_comes_back(text):
    expr, x = sympy.sympify(text), sympy.Symbol("x")
    translation = Translation(x)
    ours = decode(translation.tree(expr))
    assert complex(Point({"x": ball(0.375)}).value(ours)) == pytest.approx(complex(expr.subs(x, 0.375).evalf()))
    assert translation.expression(encode(ours), {}) == expr
