import pytest

from liouville_kernel.syntax import SYNTAXES, read, render
from liouville_protocol.errors import TooLargeError

HORNER = "(" * 100 + "x" + "*x + 1)" * 100


@pytest.mark.parametrize("syntax", SYNTAXES)
@pytest.mark.parametrize("text", ["(a+b*x)**200", "exp(1000*x)", "x**2024", "x**100000", HORNER], ids=lambda t: t[:12])
def test_what_users_bring_is_within_the_limits(text, syntax):
    expr = read(text, "sympy").expr
    assert read(render(expr, syntax), syntax).expr == expr


@pytest.mark.parametrize("syntax", [None, "sympy", "maxima", "mathematica", "latex"])
@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "(" * 50_000 + "x" + ")" * 50_000,
        "x^" * 50_000 + "x",
        "x+" * 100_000 + "x",
        "9" * 100_001,
        "((x^(1000))^(1000))^(1000)",
        "*".join(["9^(99999)"] * 5_000),
    ],
    ids=lambda text: text[:12],
)
def test_past_the_limits(text, syntax):
    with pytest.raises(TooLargeError):
        read(text, syntax)


@pytest.mark.parametrize(
    "text", ["1e999999999", "√" * 50_000 + "x", "ln " * 50_000 + "x", r"\sqrt" * 30_000 + " x"], ids=lambda t: t[:12]
)
def test_past_the_limits_without_brackets(text):
    with pytest.raises(TooLargeError):
        read(text)


def test_a_deep_tree():
    tree = ["sym", "x"]
    for _ in range(500):
        tree = ["sin", tree]
    with pytest.raises(TooLargeError):
        read(tree)


@pytest.mark.parametrize(
    ("opening", "closing"),
    [
        ("sin(", ")"),
        ("sin ", ""),
        ("Sin[", "]"),
        ("e^(", ")"),
        ("x**(", ")"),
        ("√(1+", ")"),
        ("polylog(2, ", ")"),
        (r"\frac{1}{1+", "}"),
        (r"\sin\left(1+", r"\right)"),
    ],
)
def test_the_stated_nesting_is_the_real_one(opening, closing):
    assert read(opening * 200 + "x" + closing * 200).expr.free == {"x"}
    with pytest.raises(TooLargeError):
        read(opening * 201 + "x" + closing * 201)


@pytest.mark.parametrize(
    "text",
    [
        "log_" * 30_000,
        "x^(y)" + "^(y)" * 1000,
        "max(" * 150 + "x" + ", y)" * 150,
        "cbrt(" * 150 + "x" + " + 1)" * 150,
        "lowergamma(" * 150 + "x" + ", y)" * 150,
        "(" * 199 + "+".join(f"a{k}" for k in range(5000)) + "+b)" * 199,
    ],
    ids=lambda text: text[:12],
)
def test_short_text_that_would_take_long(text):
    with pytest.raises(TooLargeError):
        read(text)
