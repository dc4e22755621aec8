"""Limits and bounds as x falls to 0."""

import mpmath
import pytest
from tests.oracle import function_of, tree

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.definite.asymptotics.expander import T
from liouville_kernel.definite.asymptotics.germs import Germ
from liouville_kernel.definite.asymptotics.limits import Limits
from liouville_kernel.definite.values.constants import Constants
from liouville_kernel.definite.verdict import UndecidedError
from liouville_kernel.expressions.tree import substitute
from liouville_kernel.functions.evaluation import Point


@pytest.fixture(autouse=True)
def working_precision():
    with precision(128):
        yield


def local(text):
    return substitute(tree(text), {"x": T})


def limits():
    return Limits(Constants({}, {}))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(tan(sin(x)) - sin(tan(x)))/x**7", "1/30"),
        ("(1 + x)**(1/x)", "E"),
        ("x**x*log(1/x)/log(1/x + 1/x**2)", "1/2"),
        ("exp(1/x)*(exp(exp(-1/x)) - 1)", "1"),
        ("sqrt(1/x**2 + 1/x) - 1/x", "1/2"),
        ("x*sin(1/x)", "0"),
        ("acos(1 - x)/sqrt(x)", "sqrt(2)"),
        ("log(-1 - I*x)", "-I*pi"),
        ("log(-1 + I*x**3)", "I*pi"),
        ("sqrt(-4 - I*x)", "-2*I"),
        ("floor(1 - x**2)", "0"),
        ("Ei(2*x) - Ei(x)", "log(2)"),
        ("Ci(-1/x)", "I*pi"),
        ("Ei(I/x)", "I*pi"),
        ("fresnelc(-1/x)", "-1/2"),
        ("polylog(2, -1/x) + log(x)**2/2", "-pi**2/6"),
        ("uppergamma(-1/2, x) - 2/sqrt(x)", "-2*sqrt(pi)"),
    ],
)
def test_limits(text, value):
    own = limits()
    assert own.constants.is_zero(own.limit(local(text)) - tree(value))


@pytest.mark.parametrize("text", ["log(log(1/x))", "sin(1/x)", "x**I", "erfi(1/x)", "exp(1/x)*x**100"])
def test_no_limit(text):
    assert limits().limit(local(text)) is None


@pytest.mark.parametrize("text", ["x/sin(1/x)", "exp(1/x)*(exp(x - exp(-1/x)) - exp(x))"])
def test_oscillating_denominators_and_endless_cancellation_are_not_decided(text):
    with pytest.raises(UndecidedError):
        limits().limit(local(text))


@pytest.mark.parametrize(
    "text", ["log(x)**2/sqrt(x)", "exp(-1/x)/x**5", "(1 - cos(x))/x**(5/2)", "x**x", "1/(x**(1/3) + x)"]
)
def test_a_germ_bounds_the_integral_closely(text):
    bound = float(Germ(limits(), 8, 128).integral(local(text)))
    with mpmath.workdps(60):
        true = mpmath.quad(function_of(text, ["x"]), mpmath.linspace(0, mpmath.mpf(2) ** -8, 9))
    assert true <= bound < max(100 * true, 1e-30)


@pytest.mark.parametrize("text", ["x - sin(x)", "x*exp(1/x) - 1", "1 - x**x", "cosh(1/x) - 1/x**9", "1/sqrt(x - 4)"])
def test_a_germ_holds_the_values(text):
    germ = Germ(limits(), 8, 128)
    scale, factor = germ.bound(local(text))
    for x in (2.0**-8, 2.0**-11, 2.0**-20):
        point = Point({T.name: ball(x)})
        size = sum((point.value(h) * int(c.numerator) / int(c.denominator) for h, c in scale.items()), ball(0)).exp()
        assert (factor * size).overlaps(point.value(local(text)))
