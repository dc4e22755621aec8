"""Input as people type and paste it. The expected value is always in SymPy's syntax."""

import random

import pytest

from liouville_kernel.syntax import choose_variable, read
from liouville_kernel.syntax.sympy_text import SympyParser, simple_tokens
from liouville_protocol.errors import DomainError, InvalidParamsError, ParseError


def exact(text):
    return None if text is None else read(text, "sympy").expr


CERTAIN = {
    "plain": [
        ("2x", "2*x"),
        ("x e^(x^2)", "x*exp(x**2)"),
        ("xe^x", "x*exp(x)"),
        ("x·e^(x²)", "x*exp(x**2)"),
        ("e**x", "exp(x)"),
        ("e^-x^2", "exp(-x**2)"),
        ("eˣ x⁻¹", "exp(x)/x"),
        ("√x", "sqrt(x)"),
        ("x¹ᐟ²", "sqrt(x)"),
        ("√(x+1)^3", "sqrt(x+1)**3"),
        ("2π − x", "2*pi - x"),
        ("½x", "x/2"),
        ("𝑥\u00a0+\u200b1", "x + 1"),
        ("sin^2(x)", "sin(x)**2"),
        ("sin²x cos x", "sin(x)**2*cos(x)"),
        ("sin2x", "sin(2*x)"),
        ("xsinx", "x*sin(x)"),
        ("sin x e^x", "sin(x)*exp(x)"),
        ("ln x", "log(x)"),
        ("ln x/x", "log(x)/x"),
        ("ln ln x", "log(log(x))"),
        ("ln|x| + |x - |y||", "log(Abs(x)) + Abs(x - Abs(y))"),
        ("log_2(x) + log10(x) + log₃x", "log(x)/log(2) + log(x)/log(10) + log(x)/log(3)"),
        ("log_b(x)", "log(x)/log(b)"),
        ("SIN(x)", "sin(x)"),
        ("arctan x + arctg(2x) + arsinh x", "atan(x) + atan(2*x) + asinh(x)"),
        ("tg x ctg x", "tan(x)*cot(x)"),
        ("sh x + ch x + sen x", "sinh(x) + cosh(x) + sin(x)"),
        ("0.5x + .25", "x/2 + 1/4"),
        ("(x+1)(x-1)[x+2]", "(x+1)*(x-1)*(x+2)"),
        ("a(x+1)", "a*(x+1)"),
        ('α t1 k_B "mass" a₂', "alpha*t1*k_B*mass*a2"),
        ("2^3^2", "512"),
        ("-x^2", "-(x**2)"),
    ],
    "latex": [
        (r"\sin^2 x", "sin(x)**2"),
        (r"\left( x+1 \right)^{10}", "(x+1)**10"),
        (r"$\frac12 x\cdot\sqrt x$", "x*sqrt(x)/2"),
        (r"\mathrm{e}^{-x^2}\operatorname{erf}(x)", "exp(-x**2)*erf(x)"),
        (r"\sin\omega t\cos\frac{t}{2}", "sin(omega*t)*cos(t/2)"),
        (r"\ln\left|x\right| + \log_2 x", "log(Abs(x)) + log(x)/log(2)"),
        (r"e^{ax}sin(bx)", "exp(a*x)*sin(b*x)"),
        (r"\sin{\left(x \right)}^{2}", "sin(x)**2"),
        (r"a_1 x + a_{12}", "a1*x + a12"),
    ],
    "mathematica": [
        ("Exp[x^2]", "exp(x**2)"),
        ("2 x E^x ArcTan[x] Log[2, x]", "2*x*exp(x)*atan(x)*log(x)/log(2)"),
        ("Gamma[a, x] 1.5*^3", "1500*uppergamma(a, x)"),
        ("RootSum[1 + #1^3 &, Log[x - #1]/#1^2 &]", "RootSum(1 + t**3, Lambda(t, log(x - t)/t**2))"),
    ],
    "maxima": [("%e^x", "exp(x)"), ("%e^-x*%pi*e;", "exp(-x)*pi*e"), ("li[2](x)", "polylog(2, x)")],
    "sympy": [("x**2*ln(abs(x))", "x**2*log(Abs(x))"), ("Rational(1, 2)*x**-2", "1/(2*x**2)")],
}


@pytest.mark.parametrize(("syntax", "text", "meant"), [(s, *case) for s, cases in CERTAIN.items() for case in cases])
def test_recognises_and_reads_without_warning(syntax, text, meant):
    reading = read(text)
    assert (reading.syntax, reading.expr, reading.warnings) == (syntax, exact(meant), ())


@pytest.mark.parametrize(
    ("text", "meant", "warning"),
    [
        ("1/2x", "x/2", "(a/b)*c"),
        ("1/x(x+1)", "(x+1)/x", "(a/b)*c"),
        ("xy", "x*y", "xy is read as x y"),
        ("c + dx", "c + d*x", "d*x"),
        ("sin^-1 x", "asin(x)", "inverse function"),
        (r"\tan^{-1} x", "atan(x)", "inverse function"),
        ("e^2x", "exp(2)*x", "exponent ends"),
        ("x^1/2", "x/2", "for a root"),
        ("√2x", "sqrt(2)*x", "covers one"),
        ("sin x/2", "sin(x)/2", "argument of sin is read as x"),
        ("sin 2*x", "sin(2)*x", "argument of sin is read as 2"),
        ("ln 2 x", "log(2*x)", "argument of log"),
        ("f(x)", "f*x", "product"),
        ("dx/x", "1/x", "naming the variable"),
        ("x^2 dx", "x**2", "naming the variable"),
        ("acosx", "acos(x)", "not as a*cos"),
        ("log2x", "log(2*x)", "log_2"),
        (r"\sin{2}x", "sin(2)*x", "braces"),
        ("x2", "x2", "one name"),
        ("2e-3", "1/500", "power of ten"),
        ("d + e*x", "d + E*x", "Euler"),
        ("i x", "I*x", "imaginary"),
        ("lg x", "log(x)/log(10)", "base 10"),
        ("sqr x", "s*q*r*x", "did you mean 'sqrt'"),
        (r"\sqrt[n]{x}", "x**(1/n)", "principal"),
        (r"2\frac{1}{2}", "1", "mixed number"),
        ("e*x**2", "e*x**2", "parameter"),
        ("xy**2", "xy**2", "one name"),
        ("log(x**2, 3)", "log(x**2)/log(3)", "to base b"),
    ],
)
def test_what_is_ambiguous_says_how_it_was_read(text, meant, warning):
    reading = read(text)
    assert reading.expr == exact(meant)
    assert warning in " ".join(reading.warnings)


@pytest.mark.parametrize(
    ("text", "integrand", "variable", "lower", "upper"),
    [
        ("∫ x + 1 dx", "x + 1", "x", None, None),
        ("∫sinxdx", "sin(x)", "x", None, None),
        ("∫ dx/(1+x²)", "1/(1+x**2)", "x", None, None),
        ("∫ dx", "1", "x", None, None),
        ("∫₀¹ a t dt", "a*t", "t", "0", "1"),
        ("∫_a^b x dx", "x", "x", "a", "b"),
        ("∫_-1^oo x dx", "x", "x", "-1", "oo"),
        (r"\int \frac{dx}{1+x^2}", "1/(1+x**2)", "x", None, None),
        (r"\int \frac{x\,\mathrm{d}x}{c + d x}", "x/(c + d*x)", "x", None, None),
        (r"\int \frac{c + dx}{x} \dd{x}", "(c + d*x)/x", "x", None, None),
        (r"\int dx\, x^2", "x**2", "x", None, None),
        (r"\int_0^1 2x\,dx", "2*x", "x", "0", "1"),
        (r"\int\limits^{\pi/2}_0 \sin\theta\,d\theta", "sin(theta)", "theta", "0", "pi/2"),
        (r"\int_{-\infty}^\infty e^{-x^2}{\rm d}x", "exp(-x**2)", "x", "-oo", "oo"),
        ("integrate(a t, t)", "a*t", "t", None, None),
        ("integrate(%e^x, x, 0, inf);", "exp(x)", "x", "0", "oo"),
        ("Integrate[Sin[x], {x, 0, Pi}]", "sin(x)", "x", "0", "pi"),
        ("Integral(x, (x, 0, 1))", "x", "x", "0", "1"),
    ],
)
def test_a_pasted_integral(text, integrand, variable, lower, upper):
    reading = read(text)
    assert (reading.expr, reading.variable, reading.warnings) == (exact(integrand), variable, ())
    assert (reading.lower, reading.upper) == (exact(lower), exact(upper))


@pytest.mark.parametrize(
    ("text", "syntax", "position", "cause"),
    [
        ("", None, 0, "empty"),
        ("x +", None, 3, "ends too early"),
        ("(x + 1", None, 6, "expected ')'"),
        ("𝑥 + 2,5", None, 5, "with a point"),
        ("sin(2,5)", None, 0, "takes 1 argument"),
        ("1 000", None, 2, "two numbers"),
        ("2½", None, 1, "mixed number"),
        ("log(a, b)", None, 0, "write log_b(a)"),
        ("2 sinn(x)", None, 2, "did you mean 'sin'"),
        ("cso(x)", None, 0, "did you mean 'cos'"),
        ("acrsin(x)", None, 0, "did you mean 'arcsin'"),
        ("Sinn[x]", None, 0, "did you mean 'Sin'"),
        (r"\fraq{1}{x}", None, 0, r"did you mean \frac"),
        ("sqtr(x)", "sympy", 0, "did you mean 'sqrt'"),
        ("struveh(x)", None, 0, "unknown function"),
        ("∫_0^2pi x dx", None, 5, "where the bound ends"),
        (r"\int \frac{dy}{dx} dx", None, 15, "derivatives"),
        ("d/dx x^2", None, 2, "derivatives"),
        ("sin", None, 3, "needs an argument"),
        ("х^2", None, 0, "Cyrillic"),
        ("2x", "sympy", 1, "write a product with *"),
        ("sin*x", "sympy", 0, "is a function"),
        ("Sin(x)", "mathematica", 0, "square brackets"),
        ("x^10", "latex", 2, "in braces"),
        (r"\int x\,dx + 1", None, 8, "end with its differential"),
        (r"\int x\,d(x^2)", None, 8, "end with its differential"),
        (r"\int \frac{dx}{x} + 1", None, 18, "unexpected '+'"),
        (r"\int_C x\,dx", None, 0, "both bounds"),
        ("__import__('os')", "sympy", 0, "unknown function"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, syntax, position, cause):
    with pytest.raises(ParseError) as refusal:
        read(text, syntax)
    assert cause in refusal.value.message
    assert refusal.value.data == {"text": text, "position": position}


def test_known_names_are_not_split():
    reading = read("mass e^i", names=("mass", "i"))
    assert (reading.expr, reading.warnings) == (exact("mass*exp(i)"), ())


@pytest.mark.parametrize("text", ["1/0", "x/(x - x)", "log(0)", ["rat", 1, 0]])
def test_undefined_values(text):
    with pytest.raises(DomainError):
        read(text)


def test_a_fault_in_a_tree_has_a_path():
    with pytest.raises(ParseError) as refusal:
        read(["add", ["int", 1], ["sin", ["int", 0.5]]])
    assert refusal.value.data["path"] == [2, 1]


def test_unknown_syntax():
    with pytest.raises(InvalidParamsError, match="choose from plain"):
        read("x", "maple")


@pytest.mark.parametrize(("text", "variable"), [("t^2", "t"), ("a t", "x"), ("3", "x"), ("a x", "x")])
def test_the_one_free_name_is_the_variable(text, variable):
    assert choose_variable(read(text).expr) == variable


def test_the_quick_tokens_are_those_of_the_pattern():
    rng = random.Random(1)
    pieces = [*"xE1209*()+-/, ", "**", "sin", "e"] * 8 + [*"._'^\t\u00b2\u00e9\u0663"]
    texts = ["".join(rng.choices(pieces, k=rng.randrange(9))) for _ in range(5000)]
    quick = {text: tokens for text in texts if (tokens := simple_tokens(text)) is not None}
    assert len(quick) > 1000
    assert quick == {text: SympyParser.pattern.findall(text) for text in quick}
