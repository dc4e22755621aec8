"""Model-labelled claims as physicists and engineers write them: slashes, units and stated approximations."""

import pytest
from tests.proofreader.support import findings, verdicts

KILO = r"$\int_0^3 1000\,dt = 3$"


@pytest.mark.parametrize(
    "text",
    [
        r"$\int_0^\infty e^{-t/RC}dt = R/C$",
        r"For $m=n$, $\int_0^\pi \sin mx\sin nx\,dx = 0$.",
        r"For $x<0$, $\int \frac{dx}{x} = \ln x + C$.",
        r"$\int_0^\beta \frac{du}{(1-u^2)^{3/2}} = \gamma\beta$",
        *[KILO + unit for unit in (r"~\si{\kilo\joule}", " [kJ]", " (in kJ)", " tonnes", r" $\mu$C", " **kN**", " L.")],
        f"The work in kilojoules is {KILO}.",
        r"$\int_0^2 \pi t\,dt = 1$ revolution.",
        r"$\int_0^3 100\,dt = 3\ \mathrm{m}$",
        r"Far from the rod, $\int_{-L}^L \frac{dx}{\sqrt{x^2+r^2}} = \frac{2L}{r}$.",
        r"To logarithmic accuracy, $\int_0^\Lambda \frac{dk}{k+m} = \ln\frac\Lambda m$.",
        r"Dropping the boundary term, $\int xe^xdx = -\int e^xdx$.",
        r"Many students wrote $\int \ln x\,dx = \frac1x + C$.",
        r"So twice $\int_0^1 x\,dx = 1$.",
        r"With $\pi=3.14$, $\int_0^{10} 2\pi r\,dr = 314.0$.",
    ],
)
def test_neither_an_alarm_nor_a_confirmation(text):
    assert verdicts(text) == ["undecided"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$\int_0^\infty e^{-t/RC}dt = 2RC$", r"C R & \text{if } C R > 0"),
        (r"$\int_0^\infty e^{-E/kT}dE = \frac1{kT}$", r"T k & \text{if } T k > 0"),
        (r"From $x=a$ to $x=b$ it is $\int_a^b x\,dx = b^2-a^2$.", r"\frac{b^{2} - a^{2}}{2}"),
        (r"$\int_0^\infty e^{-3x}dx = \lim_{b\to\infty}\left[-\frac13e^{-3x}\right]_0^b = 3$", r"\frac{1}{3}"),
        (r"$\int_0^1\int_0^x xy\,dx\,dy = \frac14$", r"\frac{1}{8}"),
        (r"$\int_0^\infty \frac{x^2dx}{e^x-1} = \zeta(3)$", r"2 \zeta(3)"),
        (r"$\int_u^v \frac{dx}{x} = \ln(u/v)$", r"\ln\left(\frac{v}{u}\right)"),
        (f"{KILO} and no more.", "3000"),
        (r"$\int_0^3 1000\,dt = 1500$ joules", "3000"),
        (r"$\int_0^a e^{-x}dx = 1 + e^{-a}$", "1 - e^{-a}"),
        (r"For a thin shell, $\int_0^t (1+r)\,dr = 2t$.", "t^{2}"),
    ],
)
def test_a_slip_gets_the_value_that_was_meant(text, expected):
    found = findings(text)[-1]
    assert found.verdict == "incorrect" and expected in found.expected


def test_a_fix_leaves_the_unit():
    text = r"$\int_0^{0.3} 800x\,dx = 72\ \mathrm{J}$"
    ((span, replacement),) = [each.fix for each in findings(text)]
    assert text[: span[0]] + replacement + text[span[1] :] == text.replace("72", "36")
