import pytest

from liouville_kernel.syntax import read
from liouville_kernel.syntax.equations import read_equation
from liouville_protocol.errors import InvalidParamsError, ParseError


@pytest.mark.parametrize(
    ("text", "function", "variable", "parts"),
    [
        ("y'' + x y = 0", "y", "x", "x, 0, 1, 0"),
        ("xy''+2y'+xy=0", "y", "x", "x, 2, x, 0"),
        ("x^2y'' = 2y + ln x", "y", "x", "-2, 0, x**2, log(x)"),
        ("y'(x) + xy(x) = sin(x)", "y", "x", "x, 1, 0, sin(x)"),
        ("y''(1-x^2) - a y'", "y", "x", "0, -a, 1 - x**2, 0"),
        ("y″ + y′ = 0", "y", "x", "0, 1, 1, 0"),
        ('y" = y', "y", "x", "-1, 0, 1, 0"),
        ("y^(2) + y' = 0", "y", "x", "0, 1, 1, 0"),
        ("x'' + x = t", "x", "t", "1, 0, 1, t"),
        ("r R'' + R' = R", "R", "r", "-1, 1, r, 0"),
        ("f'' + erf(x) f(x) = 0", "f", "x", "erf(x), 0, 1, 0"),
        ("theta'' + theta = 0", "theta", "x", "1, 0, 1, 0"),
        ("θ'' + θ(t) = 0", "theta", "t", "1, 0, 1, 0"),
        ("y_1'' + y_1 = 0", "y_1", "x", "1, 0, 1, 0"),
        ("d^2y/dx^2 + x dy/dx + y = 0", "y", "x", "1, x, 1, 0"),
        ("d²u/dr² = r u", "u", "r", "-r, 0, 1, 0"),
        ("d2y/dx2 = y", "y", "x", "-1, 0, 1, 0"),
        ("d/dx(y) = y", "y", "x", "-1, 1, 0, 0"),
        ("diff(y, x, 2) + y", "y", "x", "1, 0, 1, 0"),
        ("diff(y(t), t, t) = y(t)", "y", "t", "-1, 0, 1, 0"),
        (r"\frac{d^2y}{dx^2} + 4\frac{dy}{dx} + 4y = e^{-2x}", "y", "x", "4, 4, 1, exp(-2*x)"),
        (r"$\frac{\mathrm{d}^{2} u}{\mathrm{d} t^{2}} + u = 0$", "u", "t", "1, 0, 1, 0"),
        (r"\frac{d}{dx} y = y", "y", "x", "-1, 1, 0, 0"),
        (r"\ddot{x} + \omega^2 x = 0", "x", "t", "omega**2, 0, 1, 0"),
        (r"\ddot\theta + \dot\theta + \theta = 0", "theta", "t", "1, 1, 1, 0"),
        (r"x\theta'' + \theta' = 0", "theta", "x", "0, 1, x, 0"),
        (r"y^{\prime\prime} - y^\prime = 0", "y", "x", "0, -1, 1, 0"),
        ("y^{(2)} = y", "y", "x", "-1, 0, 1, 0"),
        ("'diff(y,x,2) - x^2*'diff(y,x) = %e^x;", "y", "x", "0, -x**2, 1, exp(x)"),
        ("Eq(Derivative(f(x), (x, 2)) + f(x), x**2)", "f", "x", "1, 0, 1, x**2"),
        ("f(x).diff(x, 2) - f(x)", "f", "x", "-1, 0, 1, 0"),
        ("y''[x] - x^2 y'[x] + y[x] == 0", "y", "x", "1, -x**2, 1, 0"),
        ("D[y[x], {x, 2}] == Sin[x]", "y", "x", "0, 0, 1, sin(x)"),
    ],
)
def test_an_equation_is_read_as_it_is_typed(text, function, variable, parts):
    equation = read_equation(text)
    assert (equation.function, equation.reading.variable) == (function, variable)
    assert [*equation.coefficients, equation.right] == [read(part, "sympy").expr for part in parts.split(", ")]


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("y''' = y", InvalidParamsError, "order 3"),
        ("y^(4) = y", InvalidParamsError, "order 4"),
        ("diff(y, x, 5)", InvalidParamsError, "order 5"),
        ("y'' = y^2", InvalidParamsError, "not linear in y"),
        ("y'^2 = x", InvalidParamsError, "not linear in y"),
        ("y y' = x", InvalidParamsError, "not linear in y"),
        ("y' = sin(y)", InvalidParamsError, "not linear in y"),
        ("y' = sign(y)", InvalidParamsError, "not linear in y"),
        ("y'' + z' = 0", InvalidParamsError, "systems"),
        ("dy/dx + dy/dt = 0", InvalidParamsError, "both as"),
        ("y'' + y = 0, y(0) = 1", ParseError, "initial"),
        ("y'(0) = 1", ParseError, "initial"),
        ("(x y')' + y = 0", ParseError, "write this out"),
        ("d^2y/dx = y", ParseError, "orders"),
        ("y = x", ParseError, "no derivative"),
        ("y'' + y = ", ParseError, "empty"),
    ],
)
def test_a_refusal_names_its_cause(text, error, words):
    with pytest.raises(error, match=words):
        read_equation(text)


@pytest.mark.parametrize("text", ["y'' + 2 ? y = 0", "diff(y, x) = 2 ? y"])
def test_an_error_points_into_the_text_as_it_was_typed(text):
    with pytest.raises(ParseError) as caught:
        read_equation(text)
    assert (caught.value.data["text"], caught.value.data["position"]) == (text, text.index("?"))
