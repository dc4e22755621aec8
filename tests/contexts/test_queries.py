import gc
import random

import pytest
from tests.oracle import say, text_of, tree

from liouville_kernel.algebra.ring import Ring
from liouville_kernel.contexts import Context
from liouville_kernel.fields.fork import fork
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import DomainError, InvalidParamsError

PLAIN = Context.create("x")
GAUSS = PLAIN.adjoin_primitive(tree("exp(-x**2)"), "t")[0]
AIRY = PLAIN.adjoin_ode([tree("-x"), tree("0"), tree("1")], "y")[0]
EXPONENTIAL = PLAIN.adjoin(tree("exp(x)"), "t")[0]
LOGARITHMIC_INTEGRAL = PLAIN.adjoin_primitive(tree("1/log(x)"), "L")[0]


def integrate(context, text):
    return context.integrate(tree(text), Options())


@pytest.mark.parametrize(
    ("context", "integrand", "integral"),
    [
        (EXPONENTIAL, "x*t**2", "t**2*(2*x - 1)/4"),
        (GAUSS, "exp(-x**2)", "t"),
        (GAUSS, "t", "x*t + t_1/2"),
        (GAUSS, "t + exp(-x**2)", "x*t + t + t_1/2"),
        (GAUSS, "exp(-x**2)/(1 + t**2)", "atan(t)"),
        (GAUSS, "exp(t - x**2)", "exp(t)"),
        (LOGARITHMIC_INTEGRAL, "(1 + 1/x)/log(x)", "L + log(log(x))"),
        (AIRY, "y**2", "x*y**2 - y_1**2"),
        (AIRY, "y_1/y", "log(y)"),
    ],
)
def test_integrals_in_the_field(context, integrand, integral):
    verdict = integrate(context, integrand)
    assert verdict.status == "elementary"
    assert verdict.antiderivative.free == tree(integral).free
    assert context.is_zero(verdict.antiderivative - tree(integral))


def test_an_answer_has_names_only_if_the_query_has():
    assert integrate(EXPONENTIAL, "2*exp(2*x)").antiderivative == tree("exp(2*x)")
    assert integrate(EXPONENTIAL.define("f", tree("2*t**2")), "f").antiderivative == tree("t**2")


def test_the_root_of_a_sum_over_roots_does_not_capture_a_name():
    answer = integrate(EXPONENTIAL, "t/(t**3 + t + 1)").antiderivative
    assert answer.free == {"t"}


def test_a_proof_covers_the_whole_field():
    assert integrate(GAUSS, "t/x").status == "nonelementary"
    assert integrate(GAUSS, "1/t").assumptions == ()
    assert integrate(LOGARITHMIC_INTEGRAL, "L").status == "nonelementary"


def test_solutions_of_a_differential_equation_give_no_proofs():
    system = PLAIN.adjoin_system([[tree("0"), tree("1")], [tree("x"), tree("0")]], ["y", "y_1"])[0]
    verdict = integrate(system, "y")
    assert verdict.status == integrate(AIRY, "y").status == "unknown"
    assert "y, y_1 are algebraically independent" in say(verdict.assumptions[0])
    assert system.solve_risch_de(tree("2*x"), tree("1")).status == "unknown"
    assert integrate(AIRY, "exp(x**2)").status == "nonelementary"


def test_a_special_function_of_an_abstract_generator_is_not_taken_for_a_constant():
    assert integrate(GAUSS, "erf(t)").status == "unknown"
    assert GAUSS.is_zero(GAUSS.differentiate(tree("erf(t)")) - tree("2*exp(-t**2 - x**2)/sqrt(pi)"))


def test_definite_integrals_use_names_and_signs():
    context = PLAIN.adjoin(tree("exp(a*x)"), "t")[0].assume("a", -1)
    verdict = context.integrate_definite(tree("t"), tree("0"), tree("oo"), Options())
    assert (verdict.value, verdict.assumptions) == (tree("-1/a"), ())
    assert GAUSS.integrate_definite(tree("t"), tree("0"), tree("1"), Options()).status == "unknown"


def test_equal_expressions_have_one_normal_form():
    forms = {text_of(EXPONENTIAL.normalize(tree(text))) for text in ("1 - 1/(t + 1)", "1/(1 + exp(-x))")}
    assert forms == {"t/(t + 1)"}


@pytest.mark.parametrize(
    ("text", "zero"),
    [
        ("sin(x)**2 + cos(x)**2 - 1", True),
        ("exp(x/2)**2 - t", True),
        ("sqrt(x**2) - x", False),
        ("log(x**2) - 2*log(x)", False),
        ("exp(10**-60) - 1", False),
        ("gamma(x + 1) - x*gamma(x)", None),
    ],
)
def test_is_zero_never_guesses(text, zero):
    assert EXPONENTIAL.is_zero(tree(text)) is zero


@pytest.mark.parametrize(
    ("text", "content", "factors"),
    [
        ("x*(t**2 - 2*t + 1)*t/(t + x)**3", "x", [("t", 1), ("t - 1", 2), ("t + x", -3)]),
        ("(x**2 - 2*sqrt(2)*x + 2)/(x + sqrt(3))", "1", [("x - sqrt(2)", 2), ("x + sqrt(3)", -1)]),
    ],
)
def test_squarefree(text, content, factors):
    found = EXPONENTIAL.squarefree(tree(text))
    assert found.content == tree(content)
    assert [(f.factor, f.multiplicity) for f in found.factors] == [(tree(p), k) for p, k in factors]


def test_partial_fractions():
    found = EXPONENTIAL.partial_fractions(tree("t**3/(t - x)**2"))
    assert (found.generator, found.polynomial) == (tree("t"), tree("t + 2*x"))
    parts = [(f.numerator, f.denominator, f.power) for f in found.fractions]
    assert parts == [(tree("3*x**2"), tree("t - x"), 1), (tree("x**3"), tree("t - x"), 2)]


def test_hermite_reduction():
    found = EXPONENTIAL.hermite_reduce(tree("1/(t + 1)**2 + x/t"))
    assert (found.integrated, found.simple, found.reduced) == (tree("1/(t + 1)"), tree("1/(t + 1)"), tree("x/t"))


def test_residues():
    found = PLAIN.residues(tree("1/log(x) + 3/(x*(log(x) + 1))")).residues
    assert {(r.pole, r.residue, r.constant) for r in found} == {
        (tree("log(x)"), tree("x"), False),
        (tree("log(x) + 1"), tree("3"), True),
    }


def test_the_risch_equation_is_solved_in_the_whole_field():
    assert PLAIN.solve_risch_de(tree("1"), tree("x")).solution == tree("x - 1")
    assert PLAIN.solve_risch_de(tree("-2*x"), tree("1")).status == "none"
    assert GAUSS.solve_risch_de(tree("-2*x"), tree("1")).solution == tree("t/t_1")


def test_limited_integration():
    found = PLAIN.limited_integrate(tree("2/x + x"), [tree("1/(x + 1)"), tree("1/x")])
    assert (found.solution, found.constants) == (tree("x**2/2"), (tree("0"), tree("2")))
    refused = PLAIN.limited_integrate(tree("1/(x + a)"), [tree("1/x")])
    assert (refused.status, [say(each) for each in refused.assumptions]) == ("none", ["generic values of a"])


def test_steps_refuse_what_they_are_not_defined_for():
    with pytest.raises(InvalidParamsError):
        PLAIN.hermite_reduce(tree("sqrt(x)"))
    with pytest.raises(InvalidParamsError):
        AIRY.residues(tree("1/y"))
    with pytest.raises(DomainError):
        PLAIN.squarefree(tree("0"))


def mixed_context():
    context = GAUSS
    for text in ("exp(x)", "tan(x)", "sqrt(x + 1)", "atan(x)", "log(x + a)"):
        context, _ = context.adjoin(tree(text))
    return context


def test_an_answer_does_not_depend_on_earlier_queries():
    texts = [
        "t1/(1 + t1)",
        "exp(x/3)*t1",
        "sin(x)*t2",
        "1/(1 + t3)",
        "x*t4",
        "t5**2",
        "t*log(x)",
        "t1*sqrt(2)",
        "t2**3",
    ]

    def answers(context, order):
        queries = (context.normalize, context.differentiate, lambda e: context.integrate(e, Options()))
        return {text: [repr(query(tree(text))) for query in queries] for text in order}

    wanted = {text: answers(mixed_context(), [text])[text] for text in texts}
    shared, shuffle = mixed_context(), random.Random(5).sample
    assert [answers(shared, shuffle(texts, len(texts))) for _ in range(2)] == [wanted, wanted]


def test_a_fork_holds_nothing_of_the_old_ring():
    builder = mixed_context().tower.built.builder
    copied = fork(builder)
    waiting, seen, rings = [copied], set(), set()
    while waiting:
        item = waiting.pop()
        if id(item) not in seen and not isinstance(item, type):
            seen.add(id(item))
            rings.update([item] if type(item) is Ring else [])
            waiting += (item.__closure__ or ()) if hasattr(item, "__globals__") else gc.get_referents(item)
    assert rings == {copied.ring}
    assert copied.ring is not builder.ring
