"""A value from the SymPy bridge is right wherever it is offered. mpmath's quadrature is the judge."""

from functools import partial
from itertools import product

import mpmath
import pytest
import sympy
from sympy import Abs, Dummy, I, Integral, Ne, Piecewise, Rational, Symbol, cos, exp, log, oo, pi, sin, sqrt, symbols

import liouville.sympy

x, y = symbols("x y")
VALUES = [sympy.sympify(each) for each in ("-3", "-1", "-1/2", "0", "1/2", "1", "3", "I", "-1 + 2*I")]
KINDS = ["real", "integer", "positive", "nonnegative", "nonpositive", "nonzero", "complex", None]


@pytest.fixture
def integrate(kernel):
    return partial(liouville.sympy.integrate, kernel=kernel)


def number(value):
    return sympy.lambdify((), value, "mpmath")()


def offered(answer, integrand, lower, upper, parameters, values=VALUES, kinks=()):
    """The values of the parameters at which the answer is a closed form, each checked."""
    points = []
    for point in product(values, repeat=len(parameters)):
        at = dict(zip(parameters, point, strict=True))
        if any(getattr(at[p], f"is_{fact}") != truth for p in at for fact, truth in p._assumptions_orig.items()):
            continue
        found = answer.subs(at, simultaneous=True)
        if found.has(Integral):
            continue
        if found.is_infinite:
            assert sympy.integrate(integrand.subs(at), (x, *sympy.Tuple(lower, upper).subs(at))) == found
            continue
        a, b = (sympy.sympify(end).subs(at) for end in (lower, upper))
        inner = sorted(k for k in kinks if min(a, b) < k < max(a, b))
        path = [a, *(inner if not inner or a < b else inner[::-1]), b]
        wanted = mpmath.quad(sympy.lambdify(x, integrand.subs(at), "mpmath"), list(map(number, path)))
        assert complex(found) == pytest.approx(complex(wanted), abs=1e-6), (answer, at)
        points.append(point)
    return points


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("integrand", "lower", "upper"),
    [
        ("exp(-a*x)", 0, oo),
        ("x**a", 0, 1),
        ("1/(x**2 + a**2)", -oo, oo),
        ("1/(x**2 + a**2 + 1)", 0, 1),
        ("exp(x)*cos(a*x)", 0, 1),
        ("(Abs(a)**2 + x)*exp(-x)", 0, oo),
    ],
)
def test_one_parameter(integrate, kind, integrand, lower, upper):
    a = Symbol("a", **{kind: True} if kind else {})
    f = sympy.sympify(integrand, {"a": a})
    points = offered(integrate(f, (x, lower, upper)), f, lower, upper, [a])
    assert points or (kind, integrand) == ("nonpositive", "exp(-a*x)")


def test_a_fourier_transform(integrate):
    b = Symbol("b", real=True)
    f = exp(-I * b * x) / (1 + x**2)
    assert integrate(f, (x, -oo, oo)) == pi * exp(-Abs(b))


def test_orthogonal_sinusoids(integrate):
    j, k = symbols("j k", integer=True)
    f = exp(I * (k - j) * x)
    answer = integrate(f, (x, 0, 2 * pi))
    assert answer.subs({j: 1, k: 3}) == 0
    assert answer.subs({j: 2, k: 2}).doit() == 2 * pi


@pytest.mark.parametrize("integrand", [exp(Abs(x - 2)), 1 / x, 1 / (1 + x**2)])
@pytest.mark.parametrize("real", [True, None])
def test_symbolic_limits_in_either_order(integrate, integrand, real):
    p, q = Dummy("p", real=real), Symbol("lambda", real=real)
    values = [sympy.S(each) for each in (-1, 1, 3, 4)]
    points = offered(integrate(integrand, (x, p, q)), integrand, p, q, [p, q], values, [2])
    assert {(3, 4), (4, 3)} <= set(points)


def test_an_exceptional_value_has_its_own_case(integrate):
    p, q = symbols("p q", positive=True)
    n = Symbol("n", real=True)
    general, exceptional = integrate(x**n, (x, p, q)).args
    assert (general.cond, exceptional.expr) == (Ne(n, -1), log(q / p))


def test_the_kernel_is_told_of_integers(integrate):
    m, n = symbols("m n", integer=True, positive=True)
    answer = integrate(cos(m * x) * cos(n * x), (x, 0, pi))
    assert isinstance(answer, Piecewise)
    assert [answer.subs({m: 2, n: value}) for value in (1, 2, 3)] == [0, pi / 2, 0]
    assert integrate(sin(n * x), (x, 0, 2 * pi)) == 0


def test_a_value_is_bare_where_the_assumptions_imply_its_conditions(integrate):
    a, n, c = Symbol("a", positive=True), Symbol("n", nonnegative=True), Symbol("c", nonzero=True)
    assert integrate(exp(-(a + n) * x), (x, 0, oo)) == 1 / (a + n)
    assert integrate(x**n, (x, 0, 1)) == 1 / (n + 1)
    assert integrate(cos(c * x), (x, 0, 1)) == sin(c) / c


def test_complex_values_are_allowed_where_both_sides_are_analytic(integrate):
    a, b = symbols("a b")
    assert integrate(sin(x), (x, a, b)) == cos(a) - cos(b)
    assert integrate(sqrt(a) * exp(-x), (x, 0, oo)) == sqrt(a)
    assert integrate((a + x) * exp(-x), (x, 0, oo)) == a + 1
    assert integrate(cos(a * x), (x, 0, 1)).args[0] == (sin(a) / a, Ne(a, 0))


def test_a_parameter_that_is_not_real(integrate):
    a = Symbol("a", imaginary=True)
    assert integrate(1 / (x**2 + a**2), (x, -oo, oo)) == Integral(1 / (x**2 + a**2), (x, -oo, oo))


def test_divergence(integrate):
    a = Symbol("a", real=True)
    assert integrate(1 / x, (x, 0, 1)) == oo
    assert integrate(1 / x, (x, 1, 0)) == -oo
    assert integrate(1 / x, (x, -1, 1)) == Integral(1 / x, (x, -1, 1))
    assert integrate(sin(x), (x, 0, oo)) == Integral(sin(x), (x, 0, oo))
    assert [integrate(a / x, (x, 0, 1)).subs(a, value).doit() for value in (-2, 0, 2)] == [-oo, 0, oo]


def test_the_outer_limits_settle_the_inner_conditions(integrate):
    assert integrate(exp(-x * y), (x, 0, oo), (y, 1, 2)) == log(2)
    assert integrate(sqrt(x), (x, 0, y), (y, 0, 1)) == Rational(4, 15)
    assert integrate(sqrt(x), (x, y, 1), (y, 0, 1)) == Rational(2, 5)
    assert integrate(Abs(x), (x, 0, y), (y, -1, 0)) == Rational(-1, 6)
    assert integrate(exp(x * y), (x, 0, oo), (y, -2, -1)) == log(2)
    assert integrate(exp(-x * y), (x, 0, oo), (y, -2, -1)).has(Integral, oo)


def test_an_antiderivative_is_generic_but_says_what_must_be_real(integrate):
    a, n = symbols("a n")
    assert integrate(x**n, x) == x ** (n + 1) / (n + 1)
    assert integrate(Abs(x), x) == x * Abs(x) / 2
    assert integrate(Abs(x + a), x).subs(a, I) == Integral(Abs(x + I), x)
    assert integrate(Abs(a) ** 2 * x, x).subs(a, I) == x**2 / 2
    assert integrate(Abs(log(x)), x).args[-1].expr == Integral(Abs(log(x)), x)
