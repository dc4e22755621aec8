import json

import pytest
import sympy
from tests.service.harness import command

import liouville


def test_the_command(state):
    done = command("solve", "-y'' = k y")
    assert (done.returncode, done.stdout) == (0, "y = C1*cos(sqrt(k)*x) + C2*sin(sqrt(k)*x)\n")
    assert "assuming k != 0" in done.stderr
    proved = command("solve", "y'' = (x^3 + x + 1) y")
    assert proved.returncode == 0 and proved.stdout.startswith("nonliouvillian: ")
    assert json.loads(command("solve", "-", "--json", input="x' = t x\n").stdout)["solutions"] == ["exp(t^2/2)"]
    assert command("solve", "y'' + sin(x) y = 0").returncode == 3
    refused = command("solve", "y'' = y^2")
    assert refused.returncode == 1 and "not linear" in refused.stderr


def test_the_blocking_client(state):
    with liouville.connect() as kernel:
        result = kernel.solve_ode("y'' + y = x")
        assert (result.solutions, result.particular) == (["cos(x)", "sin(x)"], "x")
        assert str(result).startswith("y = C1*cos(x) + C2*sin(x) + x\n") and r"y = C_{1} \cos" in result._repr_latex_()
        assert kernel.solve_ode([1, 0, 1], rhs="x").general == kernel.solve_ode(coefficients=[1, 0, 1], rhs="x").general
        assert kernel.solve_ode("y' = y", output="tree").solutions == [["exp", ["sym", "x"]]]
        context = kernel.context("equations")
        context.define("q", "x^2 + 1")
        assert context.solve_ode("y'' = q y").solutions[0] == "exp(x^2/2)"
        context.adjoin(derivative="exp(-x^2)", name="t")
        with pytest.raises(liouville.InvalidParamsError, match="given by its derivative"):
            context.solve_ode("y' = t y")


def test_sympy_equations(state):
    t, k, u = sympy.Symbol("t"), sympy.Symbol("k", negative=True), sympy.Function("u")
    with liouville.connect() as kernel:
        result = kernel.solve_ode(sympy.Eq(u(t).diff(t, 2), -k * u(t)))
        assert (result.function, result.var, result.solutions) == ("u", "t", ["exp(sqrt(-k)*t)", "exp(-sqrt(-k)*t)"])
        assert kernel.solve_ode([-2 * t, 1], t).solutions == ["exp(t**2)"]


async def test_the_asynchronous_client(state):
    async with await liouville.connect_async() as kernel:
        assert (await kernel.solve_ode("y'' = x y")).status == "nonliouvillian"


@pytest.mark.parametrize("arguments", [("run", "-"), ("repl",)])
def test_worksheets_and_the_prompt(state, arguments):
    done = command(*arguments, input="var t\nassume k < 0\nsolve y'' + k y = 0\nf = 2t\ny' = f y\n")
    assert "y = C1*exp(sqrt(-k)*t) + C2*exp(-sqrt(-k)*t)" in done.stdout and "y = C1*exp(t^2)" in done.stdout
