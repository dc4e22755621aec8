"""Changes of a context."""

import pytest
from tests.oracle import text_of, tree

from liouville_kernel.contexts import MAX_HEIGHT, Context
from liouville_kernel.fields.structure import Structure
from liouville_kernel.integrals.verdict import Options
from liouville_protocol.errors import ConflictError, DomainError, InvalidParamsError, TooLargeError

WAYS = {"t' = ": "adjoin_primitive", "t'/t = ": "adjoin_hyperexponential", "": "adjoin"}


def adjoin(context, text, name=None):
    prefix = next(prefix for prefix in WAYS if text.startswith(prefix))
    return getattr(context, WAYS[prefix])(tree(text.removeprefix(prefix)), name)


def tower(*texts):
    context = Context.create("x")
    for text in texts:
        context, _ = adjoin(context, text)
    return context


def rows(context):
    return [(g.name, g.kind, g.expr, g.derivative) for g in context.generators]


def same(context, a, b):
    return context.is_zero(a - tree(b))


@pytest.mark.parametrize(
    ("text", "kind", "derivative"),
    [
        ("exp(x**2)", "exponential", "2*x*t1"),
        ("log(x + 1)", "logarithm", "1/(x + 1)"),
        ("tan(x)", "tangent", "1 + t1**2"),
        ("atan(x)", "arctangent", "1/(1 + x**2)"),
        ("sqrt(1/x)", "radical", "-t1/(2*x)"),
    ],
)
def test_each_kind_of_function_becomes_a_generator(text, kind, derivative):
    context, adjoined = adjoin(Context.create("x"), text)
    assert (adjoined.new, adjoined.name, adjoined.kind, adjoined.value) == (True, "t1", kind, tree("t1"))
    (generator,) = context.generators
    assert generator.expr == tree(text)
    assert same(context, generator.derivative, derivative)


@pytest.mark.parametrize(
    ("built", "text", "value"),
    [
        (["exp(x)", "exp(x**2)"], "exp(x**2 + x)", "t1*t2"),
        (["exp(x)"], "exp(x + 1)", "E*t1"),
        (["log(x)"], "log(2*x)", "t1 + log(2)"),
        (["2**x"], "4**x", "t1**2"),
        (["tan(x)"], "sin(2*x)", "2*t1/(t1**2 + 1)"),
        (["sqrt(x)"], "x**(3/2)", "x*t1"),
        (["log(x)"], "t' = 1/x", "t1"),
        ([], "t' = 1/x**2", "-1/x"),
        (["exp(x)"], "t'/t = 1 + 1/x", "x*t1"),
        ([], "t'/t = 2/(x**2 - 1)", "(x - 1)/(x + 1)"),
        (["t' = exp(-x**2)"], "t' = 2*x**2*exp(-x**2)", "t1 - x*t1_1"),
        (["t'/t = exp(x)/x"], "t'/t = -2*exp(x)/x", "1/t1**2"),
        (["erf(x)"], "t' = exp(-x**2)", "sqrt(pi)*t1/2"),
    ],
)
def test_what_is_not_new_gets_its_value_in_the_generators(built, text, value):
    context = tower(*built)
    after, adjoined = adjoin(context, text)
    assert after is context
    assert (adjoined.new, adjoined.name) == (False, None)
    assert adjoined.value.free == tree(value).free
    assert same(context, adjoined.value, value)


@pytest.mark.parametrize(
    ("built", "text", "meaning"),
    [
        ([], "t' = 1/x", "log(x)"),
        ([], "t' = 1/(1 + x**2)", "atan(x)"),
        ([], "t' = 2/(1 - x**2) + (x + 1)**3", "log(x + 1) - log(x - 1) + ((x + 1)**4 - 1)/4"),
        ([], "t' = log(x) + 1/(x + 1)**2", "x*log(x) - x - 1/(x + 1)"),
        ([], "t'/t = 2*x", "exp(x**2)"),
        ([], "t'/t = 1/(2*x + 2)", "sqrt(x + 1)"),
        ([], "t'/t = a/x", "x**a"),
        (["t' = exp(-x**2)"], "t' = exp(-x**2) + 1/x", "t1 + log(x)"),
        (["t' = exp(-x**2)"], "t'/t = exp(-x**2)", "exp(t1)"),
        (["t'/t = exp(x)/x"], "t'/t = exp(x)/(2*x)", "sqrt(t1)"),
    ],
)
def test_an_elementary_solution_is_adjoined_as_that_function(built, text, meaning):
    context, adjoined = adjoin(tower(*built), text, "s")
    assert adjoined.new
    assert same(context, tree("s"), meaning)


def test_a_solution_that_is_not_elementary_is_known_by_its_derivative():
    assert rows(tower("t' = exp(-x**2)", "t'/t = t1/x")) == [
        ("t1_1", "exponential", tree("exp(-x**2)"), tree("-2*x*t1_1")),
        ("t1", "primitive", None, tree("t1_1")),
        ("t2", "hyperexponential", None, tree("t1*t2/x")),
    ]


def test_a_special_function_that_differs_from_a_generator_by_a_constant_is_not_new():
    assert not adjoin(tower("t' = exp(-x**2)"), "erf(x)")[1].new
    assert adjoin(tower("t' = exp(-x**2)"), "erf(2*x)")[1].new


def test_refining_keeps_every_name():
    coarse = tower("exp(x)", "log(1 + t1)").define("f", tree("t1*t2"))
    fine, adjoined = adjoin(coarse, "exp(x/2)")
    assert (adjoined.new, adjoined.name) == (True, "t3")
    assert [g.name for g in fine.generators] == ["t3", "t2"]
    assert fine.definitions == {"t1": tree("t3**2"), "f": tree("t1*t2")}
    assert same(fine, tree("f"), "exp(x)*log(1 + exp(x))")
    assert [g.name for g in coarse.generators] == ["t1", "t2"]


def test_the_rules_for_names():
    context = tower("log(log(x))", "exp(t2*x)", "sin(x)")
    assert context.names == ("t1", "t1_1", "t3", "t4", "t4_1")
    assert context.expand(tree("t1_1 + t4_1")) == tree("log(x) + tan(x/2)")
    context, adjoined = adjoin(context, "log(3*x)", "u")
    assert (adjoined.new, adjoined.name) == (False, "u")
    assert context.definitions["u"] == tree("t1_1 + log(3)")


def test_a_differential_equation_brings_the_derivatives():
    context, adjoined = Context.create("x").adjoin_ode([tree(a) for a in ("x**2", "x", "0", "2")], "y")
    assert (adjoined.new, adjoined.name, adjoined.kind) == (True, "y", "ode")
    assert [(g.name, g.derivative) for g in context.generators][:2] == [("y", tree("y_1")), ("y_1", tree("y_2"))]
    assert same(context, context.generators[2].derivative, "-(x**2*y + x*y_1)/2")


def test_a_system_brings_its_components():
    matrix = [[tree("0"), tree("exp(x)")], [tree("x"), tree("1")]]
    context, _ = Context.create("x").adjoin_system(matrix)
    assert context.names == ("t1", "t2", "t1_1")
    assert same(context, context.differentiate(tree("t1*t2")), "exp(x)*t2**2 + x*t1**2 + t1*t2")


def test_an_equation_of_order_one_is_a_hyperexponential():
    _, adjoined = tower("exp(x)").adjoin_ode([tree("2"), tree("1")])
    assert (adjoined.new, adjoined.value) == (False, tree("1/t1**2"))


def test_assumed_signs_choose_the_form():
    context = tower("exp(a*x)")
    forms = [context.assume("b", sign).integrate(tree("t1/(t1**2 + b)"), Options()) for sign in (1, -1)]
    assert ["atanh" in text_of(verdict.antiderivative) for verdict in forms] == [False, True]
    assert context.assume("a", -1).is_zero(tree("sqrt(a**2) + a"))
    assert context.signs == {}


@pytest.mark.interpreted
def test_the_twentieth_generator_is_built_alone(monkeypatch):
    context, built = tower(*[f"log(x + {k})" for k in range(19)]), []
    logarithm = Structure.logarithm
    monkeypatch.setattr(Structure, "logarithm", lambda self, wanted: built.append(wanted) or logarithm(self, wanted))
    context, _ = adjoin(context, "log(x + 19)")
    assert {wanted.shown for wanted in built} == {tree("log(x + 19)")}
    built.clear()
    assert context.integrate(tree("t7/(x + 6)"), Options()).antiderivative == tree("t7**2/2")
    assert not built


def test_the_height_is_limited():
    context = tower(*[f"log(x + {k})" for k in range(MAX_HEIGHT)])
    assert same(context, context.differentiate(tree("t1 + t64")), "1/x + 1/(x + 63)")
    with pytest.raises(TooLargeError):
        adjoin(context, "exp(x)")
    with pytest.raises(TooLargeError):
        Context.create("x").adjoin_ode([tree("1")] * 1000)


def test_definitions_cannot_grow_without_bound():
    context = Context.create("x").define("d0", tree("x + 1"))
    with pytest.raises(TooLargeError):
        for k in range(40):
            context = context.define(f"d{k + 1}", tree(f"sin(d{k}) + cos(d{k})"))


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (lambda c: adjoin(c, "log(x)", "t1"), ConflictError),
        (lambda c: adjoin(c, "log(x)", "x"), ConflictError),
        (lambda c: adjoin(c, "log(x)", "a"), ConflictError),
        (lambda c: c.define("f", tree("f + 1")), ConflictError),
        (lambda c: c.define("y_1", tree("x")).adjoin_ode([tree("x"), tree("0"), tree("1")], "y"), ConflictError),
        (lambda c: adjoin(c, "log(x)", "sin"), InvalidParamsError),
        (lambda c: adjoin(c, "log(x)", "2t"), InvalidParamsError),
        (lambda c: adjoin(c, "gamma(x)"), InvalidParamsError),
        (lambda c: adjoin(c, "log(t1**2 - exp(2*a*x))"), DomainError),
        (lambda c: c.assume("t1", 1), InvalidParamsError),
        (lambda c: c.adjoin_ode([tree("x")]), InvalidParamsError),
        (lambda c: c.adjoin_ode([tree("x"), tree("1"), tree("0")]), DomainError),
        (lambda c: c.adjoin_system([[tree("x"), tree("1")]]), InvalidParamsError),
        (lambda c: c.adjoin_system([[tree("x"), tree("1")]] * 2, ["u", "u"]), InvalidParamsError),
    ],
)
def test_bad_changes_are_refused(change, error):
    with pytest.raises(error):
        change(tower("exp(a*x)"))
