"""Text whose strict reading may not be the one meant, beside its neighbours that have one reading."""

import pytest

from liouville_kernel.syntax import read
from liouville_protocol.errors import ParseError


def parts(reading):
    return reading.expr, reading.lower, reading.upper


def exact(text):
    """An expression in SymPy's syntax, perhaps followed by `, x, lower, upper`."""
    return parts(read(text, "sympy"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[
            (text, "in braces")
            for text in (
                *(r"\int_0^10 x^2\,dx", r"\int_0^10x\,dx", r"\int_0^0.5 x\,dx", r"\int_1^25 \sqrt{x}\,dx"),
                *(r"\int_10^{20} x\,dx", r"\int \sin^10 x\,dx", r"\sin^12x", r"\log_10 x", r"\log_16x", r"\pi a_10"),
                *(r"\int_0^\pi/2 \sin x\,dx", r"\int_-\pi/2^0 x\,dx", r"\int_2\pi^7 x\,dx"),
            )
        ],
        *[
            (text, "where the bound ends")
            for text in ("∫_0^a+b x dx", "∫_0^π/2 sin x dx", "∫_0^y^2 x dx", "∫₀¹/2 x dx")
        ],
        *[(text, "for the inverse function") for text in ("sin-1 x", "tan-1(x)", r"\cos -1x")],
        *[(text, "did you mean 'l") for text in ("In(x)", "Iog(x)", "x**2*In(x)")],
        (r"\frac{\mathrm d}{\mathrm dx} x", "derivatives"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(ParseError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "meant", "warning"),
    [
        (r"\int_0^12x\,dx", "2*x, x, 0, 1", "first digit of 12"),
        (r"\cos^22\theta", "cos(2*theta)**2", "first digit of 22"),
        (r"\int_0^2\pi \sin x\,dx", "pi*sin(x), x, 0, 2", "ending before 'pi'"),
        (r"\int_0^n\pi x\,dx", "pi*x, x, 0, n", "ending before 'pi'"),
        (r"\int_0^2a x\,dx", "a*x, x, 0, 2", "ending before 'a'"),
        (r"\int_0^2\sqrt{3} x\,dx", "sqrt(3)*x, x, 0, 2", "ending before"),
        ("∫₀²π cos(x)^2 dx", "pi*cos(x)**2, x, 0, 2", "ending before 'pi'"),
        ("∫_0^1-x y dy", "-x*y, y, 0, 1", "ending before '-'"),
        (r"\int_0^2 [x] dx", "x, x, 0, 2", "integer part"),
        (r"x \left[\frac{1}{x}\right]", "1", "integer part"),
        ("[x]^2", "x**2", "integer part"),
        (r"\{x\}", "x", "fractional part"),
        ("{2x}", "2*x", "fractional part"),
        (r"\varepsilon/\epsilon", "1", "both shapes"),
        (r"\int \varphi\,d\phi", "phi", "both shapes"),
        ("ϑ + θ", "2*theta", "both shapes"),
        (r"\ell + l", "2*l", "both shapes"),
        ("e^-x^2/2", "exp(-x**2)/2", "before a division"),
        ("e^-x^2/(2 s^2)", "exp(-x**2)/(2*s**2)", "before a division"),
        ("e^-t/tau", "exp(-t)/tau", "before a division"),
        ("e^2pi", "exp(2)*pi", "an exponent ends"),
        ("x^2n", "n*x**2", "x^(2n)"),
        ("sin^2n x", "sin(n*x)**2", "part of the argument"),
        ("sin2 x", "sin(2*x)", "part of the argument"),
        ("e^2/(4 pi epsilon_0 r^2)", "exp(2)/(4*pi*epsilon_0*r**2)", "a charge"),
        ("2³√x", "8*sqrt(x)", "a root of that degree"),
        ("In x", "I*n*x", "did you mean 'ln'"),
    ],
)
def test_reported(text, meant, warning):
    reading = read(text)
    assert parts(reading) == exact(meant)
    assert any(warning in each for each in reading.warnings), reading.warnings


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"\int_0^1 2x\,dx", "2*x, x, 0, 1"),
        (r"\int_0^{10}\frac12 x\,dx", "x/2, x, 0, 10"),
        (r"\int_0^1\pi x^2\,dx", "pi*x**2, x, 0, 1"),
        (r"\int_0^2x \sin x\,dx", "x*sin(x), x, 0, 2"),
        (r"\int_0^2\sqrt{x}\,dx", "sqrt(x), x, 0, 2"),
        (r"\int_0^{2}-x\,dx", "-x, x, 0, 2"),
        ("∫_0^2 -x dx", "-x, x, 0, 2"),
        ("∫₀²√x dx", "sqrt(x), x, 0, 2"),
        (r"\int \frac{\mathrm dx}{x\ln x}", "1/(x*log(x))"),
        (r"\int \mathrm e^x {\mathrm d}x", "exp(x)"),
        (r"2[x + 1] \{x - 1\} [\ln x]^2 [x(x + 2)]", "2*(x + 1)*(x - 1)*log(x)**2*x*(x + 2)"),
        (r"\varepsilon_0 \epsilon_r \varphi", "epsilon0*epsilon_r*phi"),
        ("e^x/x + e^x/(1 + x) + x^2y + x^2n^2", "exp(x)/x + exp(x)/(1 + x) + x**2*y + x**2*n**2"),
        ("sin -x + sin2x + sin^2x cos x", "sin(-x) + sin(2*x) + sin(x)**2*cos(x)"),
        ("x ³√x + ⁴√(x + 1) + x³√x", "x*real_root(x, 3) + (x + 1)**(1/4) + x**(7/2)"),
        ("math.tau*x", "2*pi*x"),
        ("integrate x from zero to infinity", "x, x, 0, oo"),
        ("integrate x from negative infinity to two pi", "x, x, -oo, 2*pi"),
        ("integrate x between minus One and pi over two", "x, x, -1, pi/2"),
    ],
)
def test_certain(text, meant):
    reading = read(text)
    assert (parts(reading), reading.warnings) == (exact(meant), ())


def test_a_number_word_that_is_a_name_stays_one():
    assert parts(read("integrate x from zero to one", names={"one"})) == exact("x, x, 0, one")
