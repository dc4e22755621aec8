import random

import pytest
from tests.oracle import answer, assert_antiderivative, decide, say, tree


@pytest.mark.parametrize(
    ("integrand", "wanted"),
    [
        ("sin(700*x)*cos(x)", "-cos(701*x)/1402 - cos(699*x)/1398"),
        ("cos(x) + sin(900*x)", "sin(x) - cos(900*x)/900"),
        ("sinh(400*x)*sinh(x)", "sinh(401*x)/802 - sinh(399*x)/798"),
        ("(sin(500*x)*cos(x) + cos(500*x)*sin(x))/cos(501*x)**2", "1/(501*cos(501*x))"),
        ("sin(3*x)**800*cos(3*x)**3", "sin(3*x)**801/2403 - sin(3*x)**803/2409"),
        ("tanh(x)**60*sech(x)**2", "tanh(x)**61/61"),
    ],
)
def test_the_answer_is_as_short_as_the_integrand(integrand, wanted):
    assert tree(answer(integrand)) == tree(wanted)


@pytest.mark.parametrize("seed", range(12))
def test_products_of_far_apart_sinusoids(seed):
    rng = random.Random(seed)
    angles = [f"{rng.randrange(30, 300)}*x", rng.choice(["x/2", "x + a", "-3*(x + 1)"])]
    suffix = "h" if seed % 3 == 0 else ""
    waves = [f"{rng.choice(['sin', 'cos'])}{suffix}({angle})**{rng.randrange(1, 4)}" for angle in angles]
    integrand = f"{rng.choice(['1', 'x', 'exp(x)'])}*({waves[0]} + 2)*{waves[1]}"
    found = answer(integrand)
    assert len(found) < 2500
    assert_antiderivative(integrand, found)


@pytest.mark.parametrize(
    "integrand",
    [
        "cosh(x)**41*sinh(x)**2",
        "sinh(x)**43/cosh(x)",
        "sec(x)**42*tan(x)",
        "csc(x)**41",
        "sin(x)**41/(2 + cos(x))**2",
        "cos(x)*sin(x)**44*sqrt(3 + cos(x)**2)*sin(x)",
        "sin(60*x)*cos(x)*cosh(50*x)*sinh(x)",
    ],
)
def test_large_powers_and_mixed_kinds(integrand):
    assert_antiderivative(integrand, answer(integrand))


def test_a_large_power_states_its_slope():
    verdict = decide("cos(a + b*x)**50*sin(a + b*x)")
    assert [say(statement) for statement in verdict.assumptions] == ["b != 0"]


def test_a_large_power_of_a_tangent_does_not_jump():
    assert "atan" not in answer("tan(x)**40")


def test_a_proof_does_not_come_from_the_summands():
    assert decide("sin(9*x)*cos(x)/x").status == "nonelementary"
    assert answer("(9*cos(9*x)*cos(x) - sin(9*x)*sin(x))/x - sin(9*x)*cos(x)/x**2")


def test_the_steps_show_the_sinusoids():
    assert say(decide("sin(8*x)*cos(x)", steps=True).steps[0].statement).startswith("write sin(8*x)*cos(x) as ")
