"""Cases, deltas and inner integrals, from SymPy."""

from functools import partial

import pytest
from sympy import DiracDelta, Integral, Piecewise, Rational, Symbol, cos, exp, oo, symbols

import liouville.sympy

x, y = symbols("x y")
TENT = Piecewise((0, x < 0), (x, x < 1), (2 - x, (x >= 1) & (x < 2)), (0, True))


@pytest.fixture
def integrate(kernel):
    return partial(liouville.sympy.integrate, kernel=kernel)


def test_the_bridge_passes_on_cases(integrate):
    assert integrate(TENT, (x, -oo, oo)) == 1
    antiderivative = integrate(TENT, x)
    assert antiderivative.subs(x, 3) - antiderivative.subs(x, -1) == 1
    assert isinstance(integrate(Piecewise((x, x > 0)), (x, -1, 1)), Integral)


def test_the_bridge_passes_on_deltas(integrate):
    a = Symbol("a", real=True)
    assert integrate(DiracDelta(x - a) * cos(x), (x, -oo, oo)) == cos(a)
    assert integrate(DiracDelta(x - 1, 1) * x, x).has(DiracDelta(x - 1))
    assert integrate(DiracDelta(x - y, 1), (y, 0, 1), (x, -1, Rational(1, 2))).has(Integral)


def test_arguments(kernel):
    assert kernel.integrate(TENT, (x, 0, 5)).value == "1"
    assert kernel.integrate(DiracDelta(x) * exp(x), (x, -1, 1)).value == "1"
    assert kernel.integrate(Integral(x * y, (y, 0, x), (x, 0, 1))).value == "1/8"
    assert kernel.integrate(1 / x, (x, -1, 2), principal_value=True).value == "log(2)"
