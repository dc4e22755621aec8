"""Input that is easily read as another question. The expected value is in SymPy's syntax."""

import pytest

from liouville_kernel.syntax import read, render
from liouville_protocol.errors import ParseError


def exact(text):
    return None if text is None else read(text, "sympy").expr


CBRT = "sign(x)*Abs(x)**(1/3)"


@pytest.mark.parametrize(
    ("text", "integrand", "variable", "lower", "upper"),
    [
        ("integrate x^2 from 0 to 1", "x**2", None, "0", "1"),
        ("the integral of a t with respect to t", "a*t", "t", None, None),
        ("What is the integral of sin θ w.r.t. theta?", "sin(theta)", "theta", None, None),
        ("Integrate a t dt from t=0 to t = pi", "a*t", "t", "0", "pi"),
        ("integral from 0 to 1 of x^2 dx", "x**2", "x", "0", "1"),
        ("integrate a t from -1 to 1 dt", "a*t", "t", "-1", "1"),
        ("integrate a t between 0 and 1", "a*t", None, "0", "1"),
        ("integrate a t for t = 0^+ to infinity", "a*t", "t", "0", "oo"),
        ("integrate Sin[x] dx from 0 to Pi", "sin(x)", "x", "0", "pi"),
        (r"integrate \frac{1}{x^2} from 1 to \infty", "1/x**2", None, "1", "oo"),
        ("integrate x mass wrt mass", "x*mass", "mass", None, None),
        ("integrate(x^2) from 0 to 1", "x**2", None, "0", "1"),
        ("integrate (x + 1)(x + 2)", "(x + 1)*(x + 2)", None, None, None),
        ("integrate (a t, t)", "a*t", "t", None, None),
        ("integrate d*x", "d*x", None, None, None),
        ("evaluate ∫ x dx from 0 to 1", "x", "x", "0", "1"),
        ("∫0^1 x dx", "x", "x", "0", "1"),
        ("∫-∞^∞ x dx", "x", "x", "-oo", "oo"),
        ("∫2^x dx", "2**x", "x", None, None),
        ("int_0^1 x dx", "x", "x", "0", "1"),
        ("int_{a}^{b} x dx", "x", "x", "a", "b"),
        ("∫_ℝ x dx", "x", "x", "-oo", "oo"),
        (r"\int_{\mathbb R} x\,dx", "x", "x", "-oo", "oo"),
        (r"\int_{\mathbb{R}^+} x\,dx", "x", "x", "0", "oo"),
        (r"\int_{[0, 1)} x\,dx", "x", "x", "0", "1"),
        (r"\int_{t=0}^{t=1} a t", "a*t", "t", "0", "1"),
        (r"\int_{0^+}^{1^{-}} x\,dx", "x", "x", "0", "1"),
        (r"\int_0^{30^\circ} x\,dx =", "x", "x", "0", "pi/6"),
        (r"\int {dx \over 1 + x^2}", "1/(1 + x**2)", "x", None, None),
        (r"\int_0^t t t'\,dt^{\prime}", "t*t_prime", "t_prime", "0", "t"),
        ("integrate(E*exp(-E/T), E)", "Symbol('E')*exp(-Symbol('E')/T)", "E", None, None),
        ("integrate(E**2, (E, 0, 1))", "Symbol('E')**2", "E", "0", "1"),
        ("∫ e^-E dE", "exp(-Symbol('E'))", "E", None, None),
        ("∫ dI/I", "1/Symbol('I')", "I", None, None),
    ],
)
def test_an_integral(text, integrand, variable, lower, upper):
    reading = read(text)
    assert (reading.expr, reading.variable, reading.warnings) == (exact(integrand), variable, ())
    assert (reading.lower, reading.upper, reading.is_integral) == (exact(lower), exact(upper), True)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        *[(text, CBRT) for text in ("cbrt(x)", "∛x", r"\sqrt[3]{x}", "CubeRoot[x]", "Surd[x, 3]", "np.cbrt(x)")],
        ("root(x, 5) + cbrt(-8)", "sign(x)*Abs(x)**(1/5) - 2"),
        (r"\sqrt[3]{x^2 + 1} \sqrt[4]{x}", "(x**2 + 1)**(1/3)*x**(1/4)"),
        ("sympy.cbrt(x)", "x**(1/3)"),
        *[(text, "(x + Abs(x))/2") for text in ("max(x, 0)", "Max(0, x)", "Max[x, 0]", r"\max\{x, 0\}")],
        ("min(x, x + 1) + max(2, 1, -3) + min(1, 2)", "x + 3"),
        ("%pi*min(x, c)", "pi*(x + c - Abs(x - c))/2"),
        ("UnitStep[x] + UnitStep[0]", "(1 + sign(x))/2 + 1"),
        ("ceil(x) + ⌈y⌉", "-floor(-x) - floor(-y)"),
        ("sin(30°) + sin(x Degree)", "sin(pi/6) + sin(pi*x/180)"),
        ("Sin[x Degree] GoldenRatio", "sin(pi*x/180)*(1 + sqrt(5))/2"),
        ("%phi", "(1 + sqrt(5))/2"),
        ("minf", "-oo"),
        (r"\hbar \sin(pi x)", "hbar*sin(pi*x)"),
        (r"\sqrt{a \over b + x}", "sqrt(a/(b + x))"),
        ("np.exp(-rate*x**2)*math.pi + math.sin(x)", "exp(-rate*x**2)*pi + sin(x)"),
        ("pow(x, 2) =", "x**2"),
        ("Sin[x] =", "sin(x)"),
        ("e\u0301 x", "é*x"),
        ("int_rate*x", "int_rate*x"),
        (r"t(1 - t) abx + \delta^2", "t*(1 - t)*a*b*x + delta**2"),
    ],
)
def test_an_expression(text, meant):
    reading = read(text)
    assert (reading.expr, reading.warnings) == (exact(meant), ())


@pytest.mark.parametrize(
    ("text", "meant", "warning"),
    [
        (r"\int_0^1 f(x+1) dx", "f*(x + 1)", "f(x + 1) is read as the product"),
        ("g^2(2x)", "2*g**2*x", "product"),
        ("e^f(x)", "exp(f)*x", "product"),
        (r"\delta(x-1/2)", "delta*(x - 1/2)", "Dirac"),
        (r"\delta_0 x", "delta0*x", "Dirac"),
        (r"\int mass\,dx", "m*a*s**2", r"\mathit{mass}"),
        (r"\int dy\,x\,dx", "d*y*x", "d*y"),
        ("∫2^3 x dx", "x", "bounds"),
        ("∫a^b x dx", "a**b*x", "power"),
        ("x^2, x", "x**2", "naming the variable"),
        ("2j x", "2*I*x", "imaginary"),
        ("2j + j", "3*j", "product"),
        ("y' x", "y_prime*x", "not as a derivative"),
        ("(-8)^(1/3)", "(-8)**(1/3)", "principal"),
        ("cbrt(x)**2", "x**(2/3)", "principal"),
    ],
)
def test_a_second_reading_is_reported(text, meant, warning):
    reading = read(text)
    assert reading.expr == exact(meant)
    assert warning in " ".join(reading.warnings)


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        (r"\int x^2\,dx\,dy", 14, "multiple integrals"),
        (r"\int \frac{dx\,dy}{x}", 15, "multiple integrals"),
        (r"\int x \mathrm{d}x \mathrm{d}y", 19, "multiple integrals"),
        (r"\iint x\,dx\,dy", 0, "multiple integrals"),
        ("x dx dy", 5, "multiple integrals"),
        ("integrate(x*y, x, y)", 15, "multiple integrals"),
        ("Integrate[x y, {x, 0, 1}, {y, 0}]", 15, "multiple integrals"),
        ("integrate x y from 0 to 1 from 0 to 2", 26, "multiple integrals"),
        (r"\int_{y=0}^1 x\,dx", 0, "both as y and as x"),
        ("integrate x from 0", 12, "both bounds"),
        ("integrate x from 0 to sinn(x)", 22, "did you mean 'sin'"),
        ("Integrate[E, E]", 13, "no constant"),
        ("Which[x > 0, x]", 0, "cases"),
        (r"x \begin{cases} 1 \end{cases}", 18, "condition"),
        ("x**2*DiracDelta(x)", 0, "Dirac"),
        ("Glaisher*x^2", 0, "constant Glaisher"),
        ("Sin[Khinchin]", 4, "constant Khinchin"),
        ("%e*und", 3, "not a number"),
        ("x + nan", 4, "not a number"),
        ("zoo", 0, "not a number"),
        ("help", 0, "the word 'help'"),
        (r"x \text{ plus } 1", 2, "the word 'plus'"),
        ("derivative of x^2", 0, "differentiate"),
        ("f'(x) + f", 0, "derivatives"),
        ("f(x, y)", 3, "known function"),
        ("max(x, i)", 0, "real arguments"),
        ("e\u0301 + )", 5, "unexpected ')'"),
    ],
)
def test_a_refusal(text, position, cause):
    with pytest.raises(ParseError) as refusal:
        read(text)
    assert cause in refusal.value.message
    assert refusal.value.data == {"text": text, "position": position}


@pytest.mark.parametrize("name", ["nan", "zoo"])
def test_sympys_constants_are_names_only_where_stored_or_defined(name):
    with pytest.raises(ParseError, match=name):
        read(name, "sympy", typed=True)
    assert read(name, "sympy").expr.free == read(name, "sympy", [name], typed=True).expr.free == {name}


@pytest.mark.parametrize("name", ["Max", "pow", "Degree", "EulerGamma", "from", "to", "help", "integral", "E", "j"])
def test_a_contexts_name_keeps_its_meaning(name):
    assert read(f"{name} x + 2{name} x**2", names=[name]).expr.free == {name, "x"}


@pytest.mark.parametrize("syntax", ["plain", "latex", "mathematica", "sympy", "tree"])
@pytest.mark.parametrize(
    "text",
    ["x**(1/3)", "(-8)**(1/3)/x**(2/5)", CBRT, f"a/(1 + x)/({CBRT})**2", "sign(-x)*Abs(-x)**(1/3)", "t_prime"],
)
def test_printing_keeps_real_and_principal_roots_apart(text, syntax):
    assert read(render(exact(text), syntax), syntax).expr == exact(text)
