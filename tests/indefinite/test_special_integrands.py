"""Special functions that are no primitives, and those that depend on each other."""

import random

import pytest
from tests.benchmarks.proofs.pieces import derivative
from tests.oracle import decide, say, text_of, tree

from liouville_kernel.algebra.balls import ball, precision
from liouville_kernel.fields.solutions import special_calls
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.integrals.reasons import Gap, Setback
from liouville_kernel.substitutions.on_trees.dependent import in_independent_functions

PARAMETERS = {"a": ball(0.71875), "b": ball(-1.40625), "c": ball(2.28125), "n": ball(1.34375), "m": ball(0.3125)}
PLACES = [ball(k) / 16 for k in (-53, -21, -7, 5, 13, 23, 59)]


def assert_equal_everywhere(left, right, places=PLACES):
    with precision(200):
        gaps = [left(at := Point({**PARAMETERS, "x": x}, "x")) - right(at) for x in places]
    finite = [gap for gap in gaps if gap.is_finite()]
    assert finite and all(abs(gap) < 1e-25 for gap in finite)


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("x*besselj(0, x)", "x*besselj(1, x)"),
        ("x*besselj(0, x)**2", "x**2*(besselj(0, x)**2 + besselj(1, x)**2)/2"),
        ("x**(n + 1)*besseli(n, x)", "x**(n + 1)*besseli(n + 1, x)"),
        ("x**4*besselk(3, x)", "-x**4*besselk(4, x)"),
        ("1/(x*besselj(0, x)**2)", "pi*bessely(0, x)/(2*besselj(0, x))"),
        ("1/airyai(x)**2", "pi*airybi(x)/airyai(x)"),
        ("airyai(x)**2", "x*airyai(x)**2 - airyaiprime(x)**2"),
        ("x*elliptic_k(x)", "2*(x + 4)*elliptic_e(x)/9 + 2*(3*x + 4)*(x - 1)*elliptic_k(x)/9"),
        ("LambertW(x)/x**2", "Ei(-LambertW(x)) - LambertW(x)/x"),
        ("polygamma(1, x)*polygamma(0, x)", "polygamma(0, x)**2/2"),
        ("x*polygamma(1, x)", "x*polygamma(0, x) - loggamma(x)"),
        ("gamma(x)*polygamma(0, x)", "gamma(x)"),
        ("polylog(n, x)*log(x)/x", "log(x)*polylog(n + 1, x) - polylog(n + 2, x)"),
        ("besselj(1, x)/(1 + besselj(0, x)**2)", "-atan(besselj(0, x))"),
        ("besselj(0, x)", "x*hyper((1/2,), (1, 3/2), -x**2/4)"),
        ("x*besselj(0, x) + exp(x**2)", "x*besselj(1, x) + sqrt(pi)*erfi(x)/2"),
    ],
)
def test_a_closed_form_is_found_and_proves_nothing(integrand, expected):
    verdict = decide(integrand)
    assert (verdict.status, verdict.reason.cause) == ("unknown", Setback.SPECIAL_ANSWER)
    assert verdict.antiderivative == tree(expected), text_of(verdict.antiderivative)


@pytest.mark.parametrize(
    "integrand",
    [
        "x**21*besselj(0, x)",
        "x*besselj(0, a*x)*besselj(0, b*x)",
        "legendre(n, x)",
        "x*chebyshevt(n, x)",
        "exp(-x**2)*hermite(n, x)",
        "x*zeta(n, x)",
        "x**2*LambertW(a + b*x)",
        "x**4*sqrt(c*LambertW(a*x**2))",
        "x**m*LambertW(a*x)",
        "x*hyper((a, b), (c,), x)",
        "x*hyper((a,), (c,), x)",
        "x**m*hyper((a, b), (c,), x**2/16)",
        "x**m*besseli(n, a*x)",
        "airyai(x) + besselk(1/3, x) + x",
        "x**m*polylog(2, a*x)",
        "Ei(x)/x - (Chi(x) + Shi(x))/x",
    ],
)
def test_its_derivative_is_the_integrand(integrand):
    answer = decide(integrand).antiderivative
    assert_equal_everywhere(lambda at: at.slope(answer), lambda at: at.value(tree(integrand)))


def test_derivatives_of_random_expressions_are_integrated():
    rng = random.Random(16)
    pairs = ["besselj(n, U) bessely(n+1,U)", "besseli(2, U) besselk(3,U)", "airyai(U) airybiprime(U)"]
    pairs += ["elliptic_k(U) elliptic_e(U)", "gamma(U) polygamma(1,U)", "LambertW(U) log(U)", "erf(U) erfc(U)"]
    for pair in pairs * 3:
        f, g = pair.replace("U", rng.choice(["x", "a*x", "x**2", "exp(x)", "sqrt(x)"])).rsplit(" ", 1)
        p, q = rng.sample(["x", "(x + 1)", "x**-1", "(x**2 - 2)", "3"], 2)
        integrand = derivative(rng.choice([f"{p}*{f}/{g}", f"{p}*{f}*{g} + {q}*{f}", f"log({f} + {p}) + {q}*{g}"]))
        answer = decide(integrand).antiderivative
        assert answer is not None, integrand
        assert_equal_everywhere(
            lambda at, e=answer: at.slope(e), lambda at, e=integrand: at.value(tree(e)), PLACES[3:5]
        )


@pytest.mark.parametrize(
    ("integrand", "expected"),
    [
        ("besselj(0, x) + besselj(2, x) - 2*besselj(1, x)/x + x", "x**2/2"),
        ("x*(besselj(1, x)*bessely(0, x) - besselj(0, x)*bessely(1, x))", "2*x/pi"),
        ("sqrt(x)*besselj(1/2, x)", "-sqrt(2)*cos(x)/sqrt(pi)"),
        ("x*(erf(x) + erfc(x))", "x**2/2"),
        ("(li(x) - Ei(log(x)))*exp(x**2) + 1", "x"),
        ("gamma(x + 1)/gamma(x)", "x**2/2"),
        ("(uppergamma(n + 1, x) - n*uppergamma(n, x))/x**n", "-exp(-x)"),
    ],
)
def test_functions_that_cancel_leave_an_elementary_integral(integrand, expected):
    verdict = decide(integrand)
    assert (verdict.status, verdict.antiderivative) == ("elementary", tree(expected))


@pytest.mark.parametrize(
    "related",
    [
        "erf(x) + 2*erfc(-x)",
        "erfi(x) + erf(I*x)",
        "Si(x) + 3*Si(-x)",
        "Ci(x) + 3*Ci(-x)",
        "li(x) + Ei(log(x))",
        "Ei(x) + 2*Shi(x) + 3*Chi(x)",
        "Ei(x) + 2*Ei(-x) + 5*Shi(x)",
        "expint(1, x) + 2*Ei(-x)",
        "expint(3, x) + 2*uppergamma(0, x)",
        "expint(n, x) + 2*uppergamma(3 - n, x)",
        "uppergamma(n + 2, x) + uppergamma(n, x)",
        "uppergamma(-3/2, x) + erf(sqrt(x))",
        "gamma(x + 2) + gamma(x)",
        "loggamma(x + 2) + loggamma(x)",
        "polygamma(2, x + 1) + polygamma(2, x)",
        "polylog(3, x) + 2*polylog(3, -x) + polylog(3, x**2)",
        *[f"polylog(2, x) + 2*polylog(2, {u})" for u in ("1 - x", "1/x", "1/(1 - x)", "1 - 1/x", "x/(x - 1)")],
    ],
)
def test_a_relation_holds_on_every_branch(related):
    given = tree(related)
    reduced = in_independent_functions(given, "x")
    assert len(special_calls(reduced, "x")) < len(special_calls(given, "x"))
    places = [*PLACES, *[x + ball(0, y) for x in PLACES for y in (-0.75, 2)]]
    assert_equal_everywhere(lambda at: at.value(given), lambda at: at.value(reduced), places)


def test_independent_functions_are_left_alone():
    assert in_independent_functions(tree("erfc(x) + erf(2*x) + Ei(x) + Shi(x) + polylog(2, x)"), "x") is None


@pytest.mark.parametrize("integrand", ["gamma(x)", "exp(airyai(x))", "besselj(0, x)**3", "polylog(n, x)"])
def test_a_failed_search_proves_nothing(integrand):
    verdict = decide(integrand)
    assert (verdict.status, verdict.antiderivative, verdict.reason.cause) == (
        "unknown",
        None,
        Gap.SOLUTIONS_OF_EQUATION,
    )


def test_what_the_answer_divides_by_is_assumed():
    assert [say(each) for each in decide("besselj(1, a*x)").assumptions] == ["a != 0"]
    assert [say(each) for each in decide("x**3*besselj(2, a*x)").assumptions] == ["a != 0"]
    assert [say(each) for each in decide("LambertW(a*x)").assumptions] == ["a != 0"]
    assert [say(each) for each in decide("zeta(n, x)").assumptions] == ["n != 1", "generic values of n"]


@pytest.mark.parametrize("integrand", ["besselj(x, 1)", "x*zeta(x)", "LambertW(floor(x))", "besselj(0, x*floor(x))"])
def test_a_function_without_a_derivative_is_no_error(integrand):
    assert decide(integrand).status == "unknown"


@pytest.mark.parametrize(
    ("integrand", "wanted"),
    [("besselj(1, x)", "-besselj(0, x)"), ("besselj(3, x)", "besselj(0, x) - 4*besselj(1, x)/x")],
)
def test_an_odd_order_goes_down_to_the_lowest(integrand, wanted):
    assert text_of(decide(integrand).antiderivative) == wanted


def test_a_half_integer_order_keeps_its_condition():
    assert [say(each) for each in decide("x*besselj(3/2, a*x)**2").assumptions] == ["a != 0"]
