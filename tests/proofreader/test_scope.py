"""What a correct claim rests on. The cases are model-labelled."""

import pytest
from tests.proofreader.support import findings

from liouville.results import Verification
from liouville_kernel.requests.handler import interim
from liouville_kernel.requests.table import HANDLERS

DECAY = r"\int_0^\infty e^{-ax}dx = \frac1a"
DIRICHLET = r"\int_0^\infty \frac{\sin ax}{x}dx = \frac\pi2"
ORTHOGONAL = r"\int_0^\pi \sin(mx)\sin(nx)dx = 0"


@pytest.mark.parametrize(
    ("text", "assumptions"),
    [
        (r"$\int_1^\infty x^{-p}dx = \frac1{p-1}$", {"p > 1"}),
        (r"$\int \frac{dx}{\sqrt{\alpha^2-x^2}} = \arcsin\frac x\alpha + C$", {r"\alpha > 0"}),
        (r"$\int_0^a x\,dx = a^2/2$", set()),
        (r"$\int x^n dx = \frac{x^{n+1}}{n+1}$", {"n != -1"}),
        (r"$\int_0^\infty x^n e^{-ax}dx = \frac{n!}{a^{n+1}}$", {"a > 0", "n > -1"}),
        (r"For $a>0$, $\int a^x dx = \frac{a^x}{\ln a}$.", {"a != 1"}),
        (r"For $t>3$, $\int |t-3|\,dt = \frac{(t-3)^2}{2}$.", {"t > 3"}),
        (r"When $m=-1$, $\int x^m dx = \ln|x|$.", {"m == -1"}),
        (f"${ORTHOGONAL}$", {"m integer", "n integer", "n != m", "m + n != 0"}),
        (f"${DIRICHLET}$", {"a > 0"}),
        (f"${DECAY}$ for some real $a$.", {"a > 0"}),
        (f"Let $a$ be real and positive. ${DECAY}$.", {"a > 0"}),
        (f"Let $a$ be a real number greater than 1. ${DECAY}$.", {"a > 0"}),
        (f"For $a<5$, ${DECAY}$.", {"a > 0"}),
        (f"The sine is odd for real $a$. ${DIRICHLET}$.", {"a > 0"}),
    ],
)
def test_a_correct_claim_says_what_it_rests_on(text, assumptions):
    (found,) = findings(text)
    assert (found.verdict, set(found.record["assumptions"])) == ("correct", assumptions)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (f"For all real $a$, ${DIRICHLET}$.", "a = -"),
        (f"${DECAY}$ for all real $a$", "a = -"),
        (rf"\[{DECAY} \quad \forall a \in \mathbb{{R}}\]", "a = -"),
        (r"Let $n=-1$. $\int_0^1 x^n dx = \frac1{n+1}$", "n = -1"),
        (r"For $p>0$, $\int_1^\infty x^{-p}dx = \frac1{p-1}$", "p = 1/5"),
        (f"Let $m,n$ be integers. ${ORTHOGONAL}$", "m = 4, n = 4"),
        (f"Let $m$ and $n$ be integers. Then ${ORTHOGONAL}$", "m = 4, n = 4"),
    ],
)
def test_the_text_can_rule_the_favourable_reading_out(text, place):
    (found,) = findings(text)
    assert found.verdict == "undecided" and f"fails at {place}" in found.reason


@pytest.mark.parametrize(
    "frame", ["For $a<0$, $@$", "$@$ for negative $a$.", "Let $a<0$. Then $@$.", r"\[@, \quad a<0\]"]
)
def test_a_claim_that_is_false_under_its_own_condition(frame):
    (found,) = findings(frame.replace("@", DIRICHLET))
    assert (found.verdict, found.expected) == ("incorrect", r"-\frac{\pi}{2}")


@pytest.mark.parametrize(
    "frame",
    [
        "$@$, for $a<0$ the sign changes.",
        "$@$. For $a<0$ it does not.",
        "It is negative for $a<0$. $@$",
        "Except for $a<0$, $@$",
        r"\[@ \quad\text{except for } a<0\]",
        r"\[@, \quad\text{but } -\frac\pi2 \text{ for } a<0\]",
        r"\[@, \quad s = -1 \quad (a<0)\]",
    ],
)
def test_a_condition_of_another_sentence_refutes_nothing(frame):
    assert findings(frame.replace("@", DIRICHLET))[0].verdict != "incorrect"


def test_conditions_are_kept_for_when_the_time_runs_out(monkeypatch):
    kept = []
    monkeypatch.setattr(interim, "keep", kept.append)
    HANDLERS["check"]({"sides": DECAY.split("=")}, lambda stage: None)
    assert (kept[0]["verdict"], kept[0]["assumptions"]) == ("correct", ["a > 0", "both sides are finite and real"])


def test_a_verified_value_has_the_conditions_of_its_integral():
    def verify(**options):
        params = {"expr": r"\int_0^\infty e^{-ax}dx", "antiderivative": "1/a", "latex": True, **options}
        return Verification.from_reply(HANDLERS["verify"](params, lambda stage: None))

    result = verify()
    assert (result, result.assumptions, result.verdict) == ("correct", ["a > 0"], "correct: assuming a > 0")
    assert all("a > 0" in shown for shown in (repr(result), result._repr_markdown_(), result._repr_latex_()))
    assert verify(assume=["a > 0"]).verdict == "correct"
