"""F(b) - F(a) is the integral, or the reply warns that it may not be."""

import mpmath
import pytest
from tests.benchmarks.continuity.families import integrand as generated
from tests.benchmarks.continuity.judging import first_jump, reply_to, warns
from tests.oracle import function_of

from liouville_kernel.requests.calculus import verify


@pytest.mark.parametrize(
    ("integrand", "antiderivative"),
    [
        ("Abs(cos(x))", "(-1)**floor(x/pi + 1/2)*sin(x) + 2*floor(x/pi + 1/2)"),
        ("log(2 + Abs(x))", "sign(x)*((2 + Abs(x))*log(2 + Abs(x)) - 2*log(2)) - x"),
        ("exp(-Abs(x))", "sign(x)*(1 - exp(-Abs(x)))"),
        ("Abs(a*x + b)*exp(x)", "sign(a*x + b)*((a*x - a + b)*exp(x) + a*exp(-b/a))"),
        ("1/(1 + tan(x))", "x/2 + log(cos(x) + sin(x))/2"),
        ("1/(a*sin(x) + b*cos(x))", "atanh((b*sin(x) - a*cos(x))/sqrt(a**2 + b**2))/sqrt(a**2 + b**2)"),
        ("(exp(x) - 1)/x", "Ei(x) - log(Abs(x))"),
        ("Abs(x)", "x*Abs(x)/2"),
        ("1/x", "log(x)"),
        ("tan(x)", "-log(cos(x))"),
    ],
)
def test_the_continuous_form_is_short(integrand, antiderivative):
    reply = reply_to(integrand)
    assert (reply["antiderivative"], reply["warnings"]) == (antiderivative, [])


@pytest.mark.parametrize(
    "integrand",
    [
        *("sqrt(1 + sin(x))", "1/(6 - 2*cos(x)**3)", "Abs(x**2 - 1)", "sqrt(x**4 + 2*x**2)", "Abs(sin(x))*exp(x/3)"),
        *("Abs(cos(x) - 1/2)", "Abs(x - a)*Abs(x - 1)", "Abs(x**2 - a)", "x*atan(a/x)", "1/(2*cos(x) + 1)"),
        *("sqrt(Abs(x**3 - 2))", "sqrt(a + a*sin(c + d*x))", "floor(x)*exp(x)", "1/(5 + sin(a*x)**3)"),
        "(x*cos(x) - sin(x) - cos(x))/((x - 1)**2 + sin(x)**2)",
    ],
)
def test_jumps_are_closed(integrand):
    reply = reply_to(integrand)
    assert not warns(reply)
    assert first_jump(integrand, reply["antiderivative"]) is None


def test_a_parameter_may_vanish_from_the_integrand_when_its_angle_becomes_the_variable():
    integrand = "atan(tan(a + 3*b*x))"
    reply = reply_to(integrand)
    assert reply["status"] == "elementary"
    assert warns(reply) or first_jump(integrand, reply["antiderivative"]) is None


@pytest.mark.parametrize(
    ("integrand", "point"),
    [("Abs(cos(x))", "pi/2"), ("sqrt(1 + sin(x))", "-pi/2"), ("log(2 + Abs(x))", "0"), ("Abs(x - 1)*exp(x)", "1")],
)
def test_the_answer_has_its_limit_for_a_value_at_the_kink(integrand, point):
    big_f, at = function_of(reply_to(integrand)["antiderivative"], ["x"]), function_of(point, [])()
    assert abs(big_f(mpmath.mpf(at)) - big_f(at + mpmath.mpf("1e-9"))) < 1e-6


@pytest.mark.parametrize(("integrand", "place"), [("Abs(x**5 + x + 3)", "x**5 + x + 3"), ("Abs(sin(x))/x", "sin(x)")])
def test_a_jump_that_remains_is_named(integrand, place):
    reply = reply_to(integrand)
    (warning,) = reply["warnings"]
    assert f"may jump where {place} = 0" in warning
    assert first_jump(integrand, reply["antiderivative"]) is not None


@pytest.mark.parametrize("integrand", ["Abs(sin(10**7*x))", "Abs(x - 5000)*exp(x)"])
def test_a_jump_is_seen_on_any_scale(integrand):
    reply = reply_to(integrand)
    assert "floor" in reply["antiderivative"] or "sign" in reply["antiderivative"]


@pytest.mark.parametrize(
    "integrand", ["(x + 1)*(x**4 - x**3)**(1/4)/(x**2 - x + 1)", "1/(a + b*cos(x))", "1/(x**5 + x + 3)", "Abs(x)/x**3"]
)
def test_there_is_no_false_warning(integrand):
    assert not warns(reply_to(integrand))


def test_arctangents_of_imaginary_arguments_are_logarithms():
    reply = reply_to("1/(1 + sqrt(x**2 + a))")
    assert warns(reply) == (first_jump("1/(1 + sqrt(x**2 + a))", reply["antiderivative"]) is not None)


def test_a_definite_integral_has_no_such_warning():
    assert not warns(reply_to("Abs(x**5 + x + 3)", lower=0, upper=1))


def test_an_impulse_keeps_its_jump_and_the_rest_loses_its_own():
    reply = reply_to("Abs(x - 1)*exp(x) + DiracDelta(x - 3)")
    assert reply["antiderivative"] == "sign(x - 1)*((x - 2)*exp(x) + E) + (1 + sign(x - 3))/2"


def test_the_kernel_confirms_its_own_staircase():
    claim = {"expr": "sqrt(1 + sin(x))", "antiderivative": reply_to("sqrt(1 + sin(x))")["antiderivative"]}
    assert verify({**claim, "syntax": "sympy"}, lambda stage: None)["status"] == "correct"


def test_the_steps_show_the_repair():
    assert any("its continuous form is" in step["text"] for step in reply_to("Abs(cos(x))", steps=True)["steps"])


def test_the_judge_sees_a_jump():
    assert first_jump("Abs(cos(x))", "Abs(cos(x))*tan(x)")[1] == pytest.approx(-1.5 * mpmath.pi)


@pytest.mark.parametrize("seed", range(12))
def test_a_generated_answer_jumps_exactly_if_the_reply_warns(seed):
    integrand = generated(seed)[1]
    reply = reply_to(integrand)
    assert warns(reply) == (first_jump(integrand, reply["antiderivative"], seed) is not None)
