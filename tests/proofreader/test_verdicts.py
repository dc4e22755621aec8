"""Model-labelled claims. In a pair, `«right|wrong»` marks the one place at which the two differ."""

import asyncio
import random
import re

import pytest
from tests.proofreader.support import findings, request, verdicts

from liouville.proofreader import check_text

PAIRS = [
    r"$\int x\sinh x\,dx = x\cosh x «-|+» \int\cosh x\,dx$",
    r"$\frac{x^4}{«4|3»} + C = \int x^3\,dx$",
    r"$3\int_0^1 x\,dx + \int_1^2 x\,dx = «3|2»$",
    r"$\int_0^2 x\,dx = \left[\frac{x^2}{«2|3»}\right]_0^2 = 2$",
    r"$\int_0^1 e^{-x^2}dx \approx 0.74«68|86»$",
    r"$\int_0^2 x^2dx = 2\frac23 = 2.\overline{«6|3»}$",
    r"$\int_1^\infty \frac{dx}{x«|^2»} = \infty$",
    r"$\int_0^1 dx\int_0^x dy\,(x+y) = \frac1«2|3»$",
    r"$\int_0^\infty dp\,p\,e^{-p^2/2m} = «|2»m$",
    r"$\int_0^\pi \sin[2](x)\dd{x} = \eval{\flatfrac{x}{«2|4»}}_0^\pi$",
    r"$\int \cos x\,d(\cos x) = «|-»\tfrac12\cos^2x$",
    r"$\int \frac{dx}{(x\pm1)^3} = «-|»\frac{1}{2(x\pm1)^2}$",
    r"$\int (2x+1)dx = x^2 \textcolor{red}{«+|-»x}$",
    r"$\int \underbrace{(x^2+1)}_{u}2x\,dx = \int «|2»u\,du$",
    r"For $t>3$, $\int |t-3|\,dt = «|-»\frac{(t-3)^2}{2}$.",
    r"For $a<0$, $\int_0^\infty e^{ax}dx = «-|»1/a$.",
    r"At $t=0$ it rests. If $g>0$, then $\int_0^t g t'\,dt' = «\frac12|» g t^2$.",
    r"$\int A\sin kx\,dx = -«\frac Ak|A»\cos kx$",
    r"When $m=-1$, $\int x^m dx = «|2»\ln|x| + C$.",
    r"Let $w = t+4$. Then $\int (t+4)^2dt = \int w^2dw = w^3/«3|2» = (t+4)^3/«3|2»$.",
    r"$\int_0^\pi \sin nx\,dx = \begin{cases} «2|1»/n & n \text{ odd} \\ 0 & n \text{ even}\end{cases}$",
]
# None of these is true if it is read to the letter.
UNDECIDED = [
    r"$\int |\phi|^2\,dx = 1$",
    r"$\int d^3r\,e^{-r^2} = \pi^{3/2}$",
    r"$\int_0^1 e^{x^2}dx = 1 + \frac13 + \dots$",
    r"$\int_0^Q V\,dq = \frac12 QV$",
    r"$\int_{-a}^a x f\,dx = 2\int_0^a x f\,dx$",
    r"$\int_0^3 [x]\,dx = 3$",
    r"$\int_0^2 500\,dt = 1\text{ kJ}$",
    r"$\int_0^1 3x\,dx = 1\,1/2$",
    r"$\int_0^1 x\,dx = \frac{\phantom{1}}{4}$",
    r"$\int_0^{10} 9.8t^2dt = 3267$",
    r"$\int_0^T \omega\cos^2\omega t\,dt = \omega T/2$",
    r"$\text{p.v.}\int_{-1}^2 \frac{dx}{x} = \ln 2$",
    r"Find $a$ such that $\int_0^a x\,dx = a$.",
    r"For $a=1$ it is easy. In general, $\int_0^\infty e^{-ax}dx = 1/a^2$.",
    r"With $L = 20$ cm, $\int_0^L x\,dx = 0.02$.",
    r"For small $a$, $\int_0^a \sin x\,dx = a^2/2$.",
    r"The trapezoidal rule gives $\int_0^1 x^2dx \approx 0.375$.",
    r"It is tempting to write $\int_{-1}^1 x^{-2}dx = -2$.",
    r"If $m$ depends on $t$, $\int m t\,dt = m t^2$.",
]


@pytest.mark.parametrize("pair", PAIRS)
def test_one_slip_gives_one_warning(pair):
    right, wrong = (re.sub(r"«(.*?)\|(.*?)»", side, pair) for side in (r"\1", r"\2"))
    assert set(verdicts(right)) == {"correct"}
    assert verdicts(wrong).count("incorrect") == 1


@pytest.mark.parametrize("text", UNDECIDED)
def test_no_false_alarm(text):
    assert verdicts(text) == ["undecided"]


@pytest.mark.parametrize(
    "formula",
    [
        r"\int_0^{2\pi} \frac{d\theta}{1+e\cos\theta} = \frac{2\pi}{\sqrt{1-e^2}}",
        r"\int \frac{dx}{\sqrt{a^2-x^2}} = \arcsin\frac xa",
        r"\int_{-8}^{-1} \sqrt[3]{x}\,dx = -\frac{45}{4}",
        r"\int dx\,e^{-x^2} = \sqrt\pi",
        r"\int_0^1 6x\,dx = 3!",
        r"\int_0^1 x\,dx = \frac12 \ \ \ \ (3)",
    ],
)
def test_one_reasonable_reading_is_enough(formula):
    assert verdicts(f"${formula}$") == ["correct"]


# Each with a term that gives a wrong answer the letters of a right one.
QUESTIONS = [
    (r"\int Kt^3\dt", "t"),
    (r"\int e^{-Kt^2}\dt", "t"),
    (r"2\int t^n\dt", "(nt)"),
    (r"\int_0^K t\dt", "1"),
    (r"\int_0^\infty e^{-Kat}\dt", "a"),
]
ANSWERS = [r"\text{erf}(3\cdot @)", r"\half @^7", r"\sin @ + 1", "@ \\\\\n &\\quad + \\frac{@^9}{7}", r"\sq{@}"]
FRAMES = [
    "é \\[ @ = «» \\] and so on.",
    r"\[ @ = \boxed{«»}, \label{a} \]",
    r"\begin{align} @ &= «» & \int 6t^5\dt &= t^6 \end{align}",
    r"\begin{align} \int 6t^5\dt &= t^6 \\ @ &= «»\nonumber \end{align}",
    r"\eq{@}{«»}",
]
MACROS = r"\def\dt{\,dt}\def\half{\frac12}\def\sq#1{#1^2}\def\eq#1#2{\[#1 = #2\]}"


@pytest.mark.parametrize("seed", range(25))
def test_a_fix_makes_the_claim_correct_and_changes_nothing_else(seed):
    rng = random.Random(seed)
    (question, term), frame = QUESTIONS[seed % 5], FRAMES[seed // 5]
    answer = rng.choice([each for each in ANSWERS if "&" not in each or frame == FRAMES[3]]).replace("@", term)
    before, after = (MACROS + frame.replace("@", question.replace("K", str(rng.randrange(3, 7))))).split("«»")
    text = before + answer + after
    (slip,) = [each for each in findings(text) if each.verdict == "incorrect"]
    assert text[slice(*slip.span)] == answer
    fixed = text[: slip.fix.span[0]] + slip.fix.text + text[slip.fix.span[1] :]
    assert set(verdicts(fixed)) == {"correct"}
    assert fixed.startswith(before) and fixed.endswith(after)


def test_a_fix_keeps_the_form_of_a_side_with_one_wrong_number():
    text = r"\def\rp{\sqrt\pi} $\int e^{-4t^2}dt = \boxed{\tfrac{\rp}{2}\text{erf}(2t)} + C$"
    ((span, replacement),) = [each.fix for each in findings(text)]
    assert text[: span[0]] + replacement + text[span[1] :] == text.replace("{2}", "{4}")


@pytest.mark.parametrize(
    "text",
    [
        r"\def\law{\int_0^1 x\,dx = 1} $\law$",
        "\\[\\int_0^1 x\\,dx = 1 % mine\n + 1\\]",
        r"\[\int_0^1 x dx = 1 \label{a} + 1\]",
    ],
)
def test_no_fix_where_more_would_be_lost(text):
    (slip,) = findings(text)
    assert (slip.expected, slip.fix) == (r"\frac{1}{2}", None)


def test_a_bare_formula_is_a_text():
    records = asyncio.run(check_text(request, r"\int_0^2 3x^2\,dx = 9"))
    assert [(r["line"], r["column"], r["verdict"], r["expected"]) for r in records] == [(1, 21, "incorrect", "8")]
