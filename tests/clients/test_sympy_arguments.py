"""SymPy's objects, wherever the clients take an expression or a name."""

import subprocess
import sys

import pytest
import sympy
from sympy import Function, Integral, Matrix, Rational, Symbol, cos, exp, oo, pi, sin, symbols, sympify

import liouville

x, t, a = symbols("x t a")


@pytest.fixture
def kernel(server):
    with liouville.connect(state=server.state) as connected:
        yield connected


@pytest.mark.parametrize(
    "expr",
    [
        x * exp(x**2),
        Symbol("e") ** 2 * Symbol("E") * Symbol("I") * Symbol("mass") * x**2,
        sympy.I * sympy.E * pi * sympy.GoldenRatio * x**2,
        sympy.hyper((a, 2), (3,), x),
        10**40 * x**2 / 7,
        sympy.erf(x) * sympy.acoth(x),
    ],
)
def test_an_expression_keeps_its_meaning(kernel, expr):
    difference = sympify(str(kernel.differentiate(expr, x))) - expr.diff(x)
    assert abs(difference.subs(dict.fromkeys(difference.free_symbols, Rational(1, 3))).n(30)) < 1e-20


def test_other_kinds_of_object(kernel):
    assert kernel.integrate(0.2 * x).antiderivative == "x**2/10"
    assert kernel.integrate(-2e-20 * x).antiderivative == f"-x**2/{10**20}"
    with pytest.raises(liouville.TooLargeError):
        kernel.integrate(sympy.Float(10) ** 10**9 * x)
    assert kernel.integrate(sympy.Poly(3 * x**2, x)).antiderivative == "x**3"
    assert kernel.integrate(sympy.Max(x, 0) + sympy.Heaviside(x), (x, -1, 2)).value == "4"
    assert kernel.verify(1 / (x**3 + x + 1), sympy.integrate(1 / (x**3 + x + 1), x)) == "correct"


def test_conditions(kernel):
    e, mass, n = symbols("e mass n")
    found = kernel.integrate(exp((mass**2 - e) * x), (x, 0, oo), assume=[e > mass**2])
    assert (sympify(found.value) * (e - mass**2)).cancel() == 1
    assert not found.assumptions
    assert kernel.integrate("sin(n*x)", lower=0, upper=2 * pi, assume=[sympy.Q.integer(n), "n > 0"]).value == "0"
    assert kernel.integrate(abs(x - a), (x, 0, 1), assume=(a > 1) & sympy.Ne(a, 3)).value == "a - 1/2"
    context = kernel.context("with-sympy-conditions")
    context.assume(a > 1)
    assert context.integrate(abs(x - a), (x, 0, 1)).value == "a - 1/2"
    with pytest.raises(liouville.InvalidParamsError, match="no condition"):
        kernel.integrate(a * x, (x, 0, 1), assume=[(a > 1) | (a < 0)])
    with pytest.raises(liouville.InvalidParamsError, match="contradict"):
        kernel.integrate(a * x, (x, 0, 1), assume=[a > 1, a < 0])


def test_variables_and_limits(kernel):
    assert kernel.integrate(a * t, t, lower=0, upper=Rational(1, 2)).value == "a/8"
    assert kernel.integrate(exp(t), (t, -oo, 0)).value == "1"
    assert kernel.integrate(Integral(sin(t), (t, 0, pi))).value == "2"
    assert kernel.integrate(Integral(a * t, t)).antiderivative == "a*t**2/2"


def test_text_beside_them_is_read_as_ever(kernel):
    assert kernel.verify(x * exp(x), "e^x (x - 1)") == "correct"
    assert kernel.integrate("2a t", t, lower=0, upper=pi).value == "a*pi^2"
    assert kernel.integrate(r"e^{-x}", syntax="latex", lower=sympy.S.Zero, upper=oo).value == "1"
    assert kernel.verify(Symbol("E") * cos(x), "Symbol('E')*sin(x)", x, syntax="sympy") == "correct"
    assert kernel.integrate(2 * x, syntax="sympy").antiderivative == "x**2"
    assert kernel.integrate(2 * x, output="latex").antiderivative == "x^{2}"


def test_the_signs_of_symbols_are_assumed(kernel):
    positive, negative, u = Symbol("a", positive=True), Symbol("a", negative=True), Symbol("u", positive=True)
    assert not kernel.integrate(exp(-positive * u), (u, 0, oo)).assumptions
    assert kernel.integrate(exp(-negative * x), (x, 0, oo)).status == "divergent"
    assert not kernel.integrate(exp(-a * x), (x, 0, oo), assume={a: "positive"}).assumptions
    assert kernel.context("signed", u).integrate(2 * positive * u).antiderivative == "a*u**2"


def test_contexts(kernel):
    field = kernel.context("from sympy", x)
    assert field.adjoin(exp(x), t).name == "t"
    field.define(Symbol("f"), t**2)
    field.assume(a, "positive")
    assert field.is_zero(Symbol("f") - exp(2 * x))
    assert field.limited_integrate(t + 1 / x, [1 / x]).status == "solved"
    assert field.adjoin(system=Matrix([[0, 1], [x, 0]]), names=symbols("p q")).new
    assert field.differentiate(Symbol("q")) == "p*x"


@pytest.mark.parametrize(
    ("expr", "cause"),
    [
        (Function("sin")(x), "undefined function"),
        (x * Symbol("x", real=True), "two different symbols"),
        (Symbol("pi") * x, "cannot take 'pi'"),
        (sympy.Eq(x, 1), "Equality"),
        (x * sympy.nan, "NaN"),
        (sympy.Piecewise((x, x > 0)), "Piecewise"),
        (Matrix([x]), "matrix"),
    ],
)
def test_what_cannot_be_taken_costs_only_its_own_result(kernel, expr, cause):
    first, second, third = kernel.integrate_many([2 * x, expr, cos(x)], x)
    assert (str(first), str(third)) == ("x**2", "sin(x)")
    assert isinstance(second, liouville.InvalidParamsError) and cause in second.message


async def test_the_asyncio_client(server):
    async with liouville.connect_async(state=server.state) as kernel:
        assert (await kernel.integrate(sin(t), (t, 0, pi))).value == "2"
        first, second = [each async for each in kernel.integrate_many([2 * x, Function("f")(x)], x)]
    assert str(first) == "x**2" and isinstance(second, liouville.InvalidParamsError)


def test_text_alone_does_not_import_sympy(state):
    program = "import sys, liouville; print(liouville.integrate('x^2'), 'sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "x^3/3 False\n"
