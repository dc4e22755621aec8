"""Slopes of antiderivatives whose special functions are only bounded, and the bounds themselves."""

import random

import pytest
from tests.oracle import tree

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.algebra.euler_integral import euler_bound, euler_integral
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.indefinite.check import Outcome, Sampler

PAIRS = [
    ("elliptic_f(asin(x), m)", "1/(sqrt(1 - x**2)*sqrt(1 - m*x**2))"),
    ("sqrt(x**2)/x*elliptic_e(-asin(x), m)", "-sqrt(x**2)/x*sqrt(1 - m*x**2)/sqrt(1 - x**2)"),
    ("elliptic_pi(n + 2*I, x, m)", "1/((1 - (n + 2*I)*sin(x)**2)*sqrt(1 - m*sin(x)**2))"),
    ("elliptic_f(2*atan(x), m)", "2/sqrt((1 + x**2)**2 - 4*m*x**2)"),
    ("elliptic_f(atan(I*x), m)", "I/((1 - x**2)*sqrt(1 + m*x**2/(1 - x**2)))"),
    ("elliptic_e(x/2 - pi/4, m)", "sqrt(1 - m*(1 - sin(x))/2)/2"),
    ("3*x**(1/3)*hyper((1, 1/3), (4/3,), x)", "x**(-2/3)/(1 - x)"),
    ("x**(m + 1)*hyper((-p, (m + 1)/n), ((m + n + 1)/n,), x**n)/(m + 1)", "x**m*(1 - x**n)**p"),
    ("x**m*(1 - x)**n*hyper((m + n, 1), (m + 1,), x)/m", "x**(m - 1)*(1 - x)**(n - 1)"),
    ("x**m*appellf1(m, n, p, m + 1, 3*x, -a*x)/m", "x**(m - 1)*(1 - 3*x)**-n*(1 + a*x)**-p"),
    (
        "RootSum(t**2 + t + 2, Lambda(t, x*appellf1(1/3, 1, 1/2, 4/3, t*x**3, x**3)))",
        "(2 + x**3)/((1 + x**3 + 2*x**6)*sqrt(1 - x**3))",
    ),
]


@pytest.mark.parametrize(("answer", "integrand"), PAIRS)
def test_a_slope_needs_no_value(answer, integrand):
    answer, integrand = tree(answer), tree(integrand)
    for x, sign in ((0.375, 1), (2.25, 1), (-5.5, -1), (-1.25, 1)):
        values = {"x": ball(x), "m": ball(sign * 1.4375), "n": ball(2.125), "p": ball(-0.625), "a": ball(sign)}
        with precision(128):
            error = Point(values).differentiating("x").slope(answer) - Point(values).value(integrand)
        assert error.contains(0) and abs(error) < 1e-25


@pytest.mark.parametrize(("answer", "integrand"), [PAIRS[0], PAIRS[6], PAIRS[9]])
def test_a_value_that_does_not_cancel_is_worked_out(answer, integrand):
    sampler, answer = Sampler(tree(integrand), "x", {}), tree(answer)
    wrong = answer * tree("1 + x/10**25")
    assert sampler.check(answer, None, 2, (), False) is Outcome.AGREES
    assert sampler.check(wrong, None, 2, (), False) is Outcome.DIFFERS


@pytest.mark.parametrize(("answer", "_"), PAIRS[:6])
def test_values_have_those_slopes_on_the_cuts_too(answer, _):
    answer, step = tree(answer), ball(2) ** -50
    with precision(192):
        for x in map(ball, (0.375, 1.125, 2.25, -5.5)):
            above, below, at = (Point({"x": x + h, "m": ball(0.5), "n": ball(3)}, "x") for h in (step, -step, 0))
            assert abs((above.value(answer) - below.value(answer)) / (2 * step) - at.slope(answer)) < 1e-20


def test_the_crude_bound_holds():
    rng = random.Random(1)

    def some(size):
        return ball(rng.uniform(-size, size), rng.choice((0, 0, rng.uniform(-1, 1))))

    with precision(40):
        for _ in range(40):
            a, b, factors = some(3), some(3), [(some(rng.choice((0.3, 2, 30))), some(3)) for _ in range(2)]
            assert abs(euler_integral(a, b, factors)) < euler_bound(a, b, factors) < 1e60
