import pytest

from liouville.lsp.scanning import find_integrals


def scanned(text, markdown=False):
    found = find_integrals(text, markdown)
    return [[" ".join(piece.text.split()) for piece in (each.integral, *each.claims)] for each in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"So $\int x\,dx = x^2 + C$.", [[r"\int x\,dx", "x^2 + C"]]),
        (r"\[ \int x \,\mathrm{d}x = x = 2x + C\,. \]", [[r"\int x \,\mathrm{d}x", "x", "2x + C"]]),
        (r"\(\int \frac{dx}{x} = \ln x, \quad x > 0\)", [[r"\int \frac{dx}{x}", r"\ln x"]]),
        (r"$$I = \int x \text{d}x = x + \text{const}$$", [[r"\int x \text{d}x", "x"]]),
        (
            "\\begin{align*}\\int x dx &= x \\\\[2pt]\n &\\quad + 1 \\label{a}\\\\ % no\n \\int t dt &= t\\end{align*}",
            [[r"\int x dx", "x + 1"], [r"\int t dt", "t"]],
        ),
        (r"$\int (c + d x) + 1\,dx = x$", [[r"\int (c + d x) + 1\,dx", "x"]]),
        # Not a whole side of the equation, so what follows is not its answer.
        (r"$2\int x\,dx = x^2$", [[r"\int x\,dx"]]),
        (r"$\int x\,dx + 1 = x^2$", [[r"\int x\,dx"]]),
        (r"$\int \frac{dx}{x} - 1 = x$", [[r"\int \frac{dx}{x}"]]),
        (r"$\int x e^x dx = x e^x - \int e^x dx$", [[r"\int x e^x dx"], [r"\int e^x dx"]]),
        (r"$\int_0^1 x\,dx = 1$", [[r"\int_0^1 x\,dx"]]),
        (r"$\int 2x e^{x^2} dx = e^u + C$", [[r"\int 2x e^{x^2} dx"]]),
        (r"$\int \cos 5x\,dx = \frac15\sin\xi$", [[r"\int \cos 5x\,dx"]]),
        (r"$\int x\,dx = 2\text{erf}(x)$", [[r"\int x\,dx", r"2\text{erf}(x)"]]),
        (r"\[\int x dx &= x & \int t dt &= t\]", [[r"\int x dx", "x"], [r"\int t dt", "t"]]),
        (r"\[\int x dx &= x \\ &\phantom{=} + 1\]", [[r"\int x dx", "x + 1"]]),
        (r"$\int f(x)\,dx = F(x) + C$", []),
        (r"% $\int x dx$", []),
        (r"\verb|$\int x dx$| \begin{verbatim}$\int x dx$\end{verbatim}", []),
        (r"5\% or \$5: $\int x dx$", [[r"\int x dx"]]),
        ("a stray $ sign\n\nand $\\int x dx$", [[r"\int x dx"]]),
    ],
)
def test_latex(text, expected):
    assert scanned(text) == expected


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (r"100% of $\int x dx$", 1),
        (r"For $5 you get $\int x dx$", 1),
        ("```math\n\\int x dx\n```", 1),
        (r"$`\int x dx`$", 1),
        ("$$\n\\int x dx\n$$", 1),
        (r"`$\int x dx$` <!-- $\int x dx$ -->", 0),
        ("```tex\n$\\int x dx$\n```\n$\\int x dx$", 1),
    ],
)
def test_markdown(text, count):
    assert scanned(text, markdown=True) == [[r"\int x dx"]] * count


# At this length a quadratic scan would not end.
@pytest.mark.parametrize("opener", [r"\(", r"\[", r"\begin{equation}", r"\begin{comment}", "<!--", "` ``x", "~"])
@pytest.mark.parametrize("markdown", [False, True])
def test_unclosed_delimiters_hide_nothing(opener, markdown):
    assert scanned("x" + opener * 30_000 + "\n\n$\\int x dx$", markdown) == [[r"\int x dx"]]


@pytest.mark.parametrize("filler", ["% a comment\n", " ", r"\,", r"\quad ", "\\\\"])
def test_long_layout_inside_an_equation(filler):
    text = r"\begin{equation}\int x dx = x" + filler * 50_000 + r"+ 1\end{equation}"
    ((integral, claim),) = scanned(text)
    assert (integral, claim.replace(r"\,", "").replace(" ", "")) == (r"\int x dx", "x+1")


def test_each_side_of_a_long_chain_is_checked_against_the_integrals_just_before_it():
    found = scanned("$" + r"\int x dx = x = " * 2000 + "$")
    assert len(found) == 2000
    assert {len(each) - 1 for each in found} == set(range(1, 9))


@pytest.mark.parametrize(
    ("text", "restricted"),
    [
        (r"$\int x dx = x \qquad (x > 1)$", True),
        (r"For $x \ge 0$, \[\int x dx = x\]", True),
        ("For $x > 0$.\n\n\\[\\int x dx = \\left(x\\right)\\]", False),
    ],
)
def test_an_inequality_nearby_may_restrict_a_claim(text, restricted):
    assert [each.restricted for each in find_integrals(text, False)] == [restricted]
