"""No jump hides in a narrow peak, far from 0 or beside a large term, and a warning names all the places."""

import mpmath
import pytest
from tests.benchmarks.continuity.families import scaled_integrand
from tests.benchmarks.continuity.judging import first_jump, first_jump_near, reply_to, warns
from tests.oracle import function_of


@pytest.mark.parametrize(
    ("integrand", "centre"),
    [
        ("(x**2 - 10000 + 2*x*sin(x)*cos(x))/(cos(x)**2 + (x**2 - 10000)**2*sin(x)**2)", "0"),
        ("(x**3 + x - 10**6 + (3*x**2 + 1)*sin(x)*cos(x))/(cos(x)**2 + (x**3 + x - 10**6)**2*sin(x)**2)", "100"),
        ("(Abs(x - 100) + x - 100)*Abs(sin(x))/(x + 1)", "105"),
        ("Abs(x**5 + x + 3) + 10**12", "0"),
    ],
)
def test_a_hidden_jump_gets_a_warning(integrand, centre):
    reply = reply_to(integrand)
    assert first_jump_near(integrand, reply["antiderivative"], centre, "1") is not None
    assert "sin(x) = 0" in reply["jumps"] or "cos(x/2) = 0" in reply["jumps"] or "x**5 + x + 3 = 0" in reply["jumps"]


@pytest.mark.parametrize("start", [100, 10**15])
def test_waves_are_examined_where_the_integrand_is_real(start):
    assert "where sin(x) = 0" in reply_to(f"sqrt(x - {start})*Abs(sin(x))")["jumps"]


@pytest.mark.parametrize("seed", [2, 3, 34, 47, 52])
def test_a_scaled_answer_jumps_only_if_the_reply_warns(seed):
    integrand, centre, unit = scaled_integrand(seed)
    reply = reply_to(integrand)
    assert warns(reply) or first_jump_near(integrand, reply["antiderivative"], centre, unit) is None


def test_a_pole_far_out_on_the_grid_is_no_jump():
    assert not warns(reply_to("x**3*tan(x)**4"))


def test_a_double_zero_at_a_pole_is_no_jump():
    assert not warns(reply_to("1/(x**3*(a*c + b*c*x**2 + d*sqrt(a + b*x**2)))", assume={"d": "positive"}))


@pytest.mark.parametrize("f", ["Abs(x*sin(x) + 10**9)", "Abs(exp(x)*sin(x) + 10**400)"])
def test_places_beyond_the_search_get_a_warning(f):
    assert "though no jump was found" in reply_to(f)["jumps"]


def test_every_set_of_places_is_named():
    warning = reply_to("Abs(x**5 + x + 3)*Abs(sin(x))")["jumps"]
    assert "where sin(x) = 0 or x**5 + x + 3 = 0;" in warning


def test_a_warning_says_if_there_may_be_other_places():
    assert "and perhaps elsewhere" in reply_to("Abs(x**5 + x + 3) + x*log(2 + exp(I*x))")["jumps"]


@pytest.mark.parametrize(
    ("integrand", "centre"),
    [
        ("Abs(sin(x)) + Abs(cos(pi*x))", 0),
        ("x*(Abs(sin(x)) + Abs(sin(sqrt(2)*x)))", 0),
        ("Abs(x - 100)*Abs(sin(x))", 100),
    ],
)
def test_the_parts_of_an_integrand_are_repaired_one_by_one(integrand, centre):
    reply = reply_to(integrand)
    assert not warns(reply)
    assert first_jump_near(integrand, reply["antiderivative"], centre, 1) is None


def test_a_kink_among_waves_may_lie_anywhere():
    reply = reply_to("Abs(x - a)*Abs(sin(x))")
    assert not warns(reply)
    assert first_jump("Abs(x - a)*Abs(sin(x))", reply["antiderivative"]) is None


@pytest.mark.parametrize(
    ("integrand", "antiderivative"),
    [
        ("Abs(x - 100)*exp(x)", "sign(x - 100)*((x - 101)*exp(x) + exp(100))"),
        ("Abs(x)*Abs(sin(x))", "sign(x)*((-1)**floor(x/pi)*(sin(x) - x*cos(x)) + floor(x/pi)*(floor(x/pi) + 1)*pi)"),
        (
            "asin(200*x/(10000 + x**2))",
            "x*asin(200*x/(10000 + x**2)) + sign(x**2 - 10000)*(100*log(10000 + x**2) - 100*log(20000))",
        ),
    ],
)
def test_the_form_is_plain(integrand, antiderivative):
    assert reply_to(integrand)["antiderivative"] == antiderivative


def test_the_greater_of_two_waves_has_no_tangent():
    answer = reply_to("Max(sin(x), cos(x))")["antiderivative"]
    big_f = function_of(answer, ["x"])
    assert "tan" not in answer
    assert abs(big_f(mpmath.pi) - big_f(mpmath.mpf(0)) - 1 - mpmath.sqrt(2)) < 1e-12
