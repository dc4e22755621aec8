import pytest
from tests.oracle import assert_antiderivative, decide, say, text_of

from liouville_kernel.indefinite import special
from liouville_kernel.risch.special import search


@pytest.mark.parametrize(
    "integrand",
    [
        "x/log(sin(x))",
        "tan(x)/x",
        "exp(x)*log(x)**2",
        "erf(x)/x",
        "log(x)*log(x + 1)*log(x + 2)/(x + 3)",
        "x**90*tan(x)",
    ],
)
def test_a_proof_stands_without_a_closed_form(integrand):
    verdict = decide(integrand)
    assert (verdict.status, verdict.antiderivative) == ("nonelementary", None)


def test_an_error_in_the_search_keeps_the_proof_and_the_partial_integral(monkeypatch):
    monkeypatch.setattr(special, "closed_form", lambda f, reduced: 1 // 0)
    verdict = decide("exp(x)/x + cos(x)")
    assert (verdict.status, verdict.antiderivative) == ("nonelementary", None)
    assert text_of(verdict.partial.integrated) == "sin(x)"


def test_a_wrong_closed_form_is_withheld(monkeypatch):
    def doubled(f, reduced):
        found = search.closed_form(f, reduced)
        found.special = found.special.map(lambda c: c * 2)
        return found

    monkeypatch.setattr(special, "closed_form", doubled)
    assert decide("exp(x)/x").antiderivative is None


def test_a_wrongly_printed_closed_form_is_withheld(monkeypatch):
    write = special.write_special
    monkeypatch.setattr(special, "write_special", lambda display, terms: write(display, terms) * 2)
    assert decide("exp(x)/x").antiderivative is None


@pytest.mark.parametrize("integrand", ["erf(x)*exp(-x**2)", "Ei(x)", "polylog(2, x/4)", "exp(x)/(x*Ei(x)**2)"])
def test_an_integrand_that_is_not_elementary_has_no_elementary_integral(integrand):
    verdict = decide(integrand)
    assert verdict.status == "nonelementary"
    assert_antiderivative(integrand, text_of(verdict.antiderivative))


@pytest.mark.parametrize(
    "integrand",
    [
        "(erf(x) + erfc(x) - 1)*exp(x)/x",
        "(erf(x) + erf(-x))/log(x)",
        "polylog(2, x) + polylog(2, 1 - x) + log(x)*log(1 - x)",
        "polylog(2, x) + polylog(2, 1 - x) + exp(x)*(Ei(x) - li(exp(x)))/x",
        "(expint(2, x) + x*expint(1, x))*exp(x)",
    ],
)
def test_dependent_special_functions_prove_nothing(integrand):
    assert decide(integrand).status != "nonelementary"


@pytest.mark.parametrize("integrand", ["polylog(1, x)", "uppergamma(2, x)", "x*expint(0, x)"])
def test_elementary_orders_are_recognised(integrand):
    assert decide(integrand).status == "elementary"


def test_a_special_constant_keeps_an_answer_from_being_called_elementary():
    verdict = decide("gamma(a)*x")
    assert (verdict.status, text_of(verdict.antiderivative)) == ("unknown", "gamma(a)*x**2/2")


def test_denominators_inside_special_functions_are_assumed_nonzero():
    assert {"a != 0", "b != 0"} <= set(map(say, decide("log(x)/(a + b*x)").assumptions))


def test_the_derivation_names_the_functions_that_were_found():
    def steps(integrand):
        return [say(step.statement) for step in decide(integrand, steps=True).steps if step.kind == "special"]

    assert "Ei(x - 3)" in steps("exp(x)/(x - 3)**2")[-1]
    assert steps("log(x)**2/(x + 1)")[-1].endswith("polylog(3, z) for z = -x")
    assert not steps("x/log(sin(x))")


def test_the_symbol_of_a_sum_over_roots_stays_out_of_the_reason():
    verdict = decide("cos(1/(x + a)**(1/3))/(x + b)")
    assert verdict.status == "nonelementary" and "RootSum" in text_of(verdict.antiderivative)
    assert all(formula.free <= {"x", "a", "b", "u"} for formula in verdict.reason.formulas)


def test_an_assumption_does_not_name_the_symbol_of_a_sum_over_roots():
    verdict = decide("log(x + c)/(x**5 + x + a)")
    assert "RootSum" in text_of(verdict.antiderivative)
    assert all(formula.free <= {"a", "c"} for statement in verdict.assumptions for formula in statement.formulas)
    assert "a != c + c**5" in map(say, verdict.assumptions)
