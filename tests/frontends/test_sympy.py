import doctest
from functools import partial

import pytest
import sympy
from sympy import Dummy, Function, Integral, Rational, Symbol, exp, log, oo, sin, symbols
from tests.frontends.support import examples

import liouville.sympy

x, y = symbols("x y")


@pytest.fixture
def integrate(kernel):
    return partial(liouville.sympy.integrate, kernel=kernel)


def test_the_manual(kernel):
    test = doctest.DocTestParser().get_doctest("".join(examples("sympy.md", "pycon")), {}, "sympy.md", None, 0)
    try:
        results = doctest.DocTestRunner().run(test)
    finally:
        liouville.sympy._kernel().close()
        liouville.sympy._kernel.cache_clear()
    assert results.attempted and not results.failed


def test_the_callers_symbols_come_back(integrate):
    variable = Symbol("E", real=True)
    others = [Symbol("a", positive=True), Symbol("a"), Dummy("a"), Symbol(r"\alpha'"), x, Function("f")(y)]
    factor = sympy.Mul(*others)
    assert integrate(factor * exp(variable), variable) == factor * exp(variable)


def test_assumptions_reach_the_kernel(integrate):
    a = Symbol("a", negative=True)
    assert integrate(sympy.sqrt(a**2) * exp(a * x), (x, 0, oo)) == 1


def test_numbers_stay_exact(integrate):
    big = Rational(7**9000, 3)
    assert sympy.expand(integrate(big + 0.1 * x, x)) == big * x + x**2 / 20


def test_a_sum_over_roots(integrate):
    answer = integrate(1 / (x**5 + x + 3), x)
    (root_sum,) = answer.atoms(sympy.RootSum)
    written_out = answer.xreplace({root_sum: sum(map(root_sum.fun, root_sum.poly.nroots()))})
    assert complex(written_out.diff(x).subs(x, 1)) == pytest.approx(1 / 5)


@pytest.mark.parametrize("argument", [x, x**2, Function("g")(x)])
def test_an_undefined_function_comes_back_as_itself(integrate, argument):
    f = Function("f")(argument)
    assert integrate(f.diff(x) * exp(f), x) == exp(f)
    assert integrate(f.diff(x, 2), x).expand() == f.diff(x).expand()


@pytest.mark.parametrize("expr", [exp(exp(x)) / log(x), Function("f")(x), sympy.hankel1(0, x)])
def test_no_closed_form(integrate, expr):
    assert integrate(expr, x) == Integral(expr, x)


def test_limits(integrate):
    assert integrate(2 * x) == x**2
    assert integrate(x * y, (x, 0, 1), (y, 0, 2)) == 1
    assert integrate(2 * x, (x, 0, x)) == x**2
    assert integrate(1 / x**2, (x, -1, 2)) == oo
    with pytest.raises(ValueError, match="expected a symbol"):
        integrate(sin(x), 2 * x)


def test_the_kernels_functions_and_constants_cross_the_bridge(integrate):
    assert integrate(sympy.sinc(x), x) == sympy.Si(x)
    assert integrate(exp(-x) * log(x), (x, 0, oo)) == -sympy.EulerGamma
    assert integrate(2 * sympy.Catalan * sympy.beta(y, y + 1) * x, x) == sympy.Catalan * sympy.beta(y, y + 1) * x**2
