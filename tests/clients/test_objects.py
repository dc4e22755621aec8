"""Results and contexts as the Python clients give them."""

import pickle

import pytest

import liouville
from liouville.results import Integral


@pytest.fixture
def kernel(server):
    with liouville.connect(state=server.state) as connected:
        yield connected


def test_an_answer_prints_as_text_and_renders_as_latex(kernel):
    result = kernel.integrate("x*exp(x^2)")
    assert (result.status, str(result.antiderivative), str(result)) == ("elementary", "exp(x^2)/2", "exp(x^2)/2")
    assert result.antiderivative.latex in result._repr_latex_()
    assert r"\int" in result._repr_latex_()
    assert repr(result).startswith("Integral(status='elementary', antiderivative='exp(x^2)/2'")
    assert pickle.loads(pickle.dumps(result)).antiderivative.latex == result.antiderivative.latex
    assert kernel.integrate("x", latex=False)._repr_latex_() is None


def test_an_unfinished_answer_shows_its_verdict_and_parts(kernel):
    result = kernel.integrate("x + exp(exp(x^2))")
    verdict, integrated, _ = str(result).splitlines()
    assert (verdict, integrated) == (f"nonelementary: {result.reason}", "integrated: x^2/2")
    assert result.partial.remainder.latex in result._repr_latex_()


def test_a_definite_result_shows_its_value_and_enclosure():
    result = Integral({"status": "exact", "value": "pi", "approx": "[3.14 +/- 0.01]", "assumptions": ["a > 0"]})
    assert str(result) == "pi\napproximately [3.14 +/- 0.01]\nassuming a > 0"


def test_trees_and_wide_integers_pass(kernel):
    tree = kernel.integrate(10**30, output="tree").antiderivative
    assert kernel.differentiate(tree, output="plain") == str(10**30)


def test_a_context_is_an_object(kernel):
    field = kernel.context("blocking")
    t = field.adjoin("exp(x)")
    assert (t.new, t.name, field.differentiate(t)) == (True, "t1", "t1")
    assert field.is_zero(f"{t}^2 - exp(2*x)") is True
    assert field.normalize("exp(2*x)") == "t1^2"
    assert field.partial_fractions(f"1/({t}^2 - 1)").fractions[0].denominator.latex
    assert field.squarefree(f"{t}^2").factors[0].multiplicity == 2
    assert field.residues(f"{t}/({t} + 1)").residues[0].constant is True
    assert field.hermite_reduce(f"{t}/({t} + 1)^2").simple == "0"
    assert field.solve_risch_de(1, f"2*{t}").solution == "t1"
    assert field.limited_integrate("2/x", ["1/x"]).constants == ["2"]
    field.define("partial", "x*t1")
    assert field.assume("a", "negative") == 3
    assert str(kernel.context("blocking").describe()).splitlines()[1:] == [
        "  t1 = exp(x)  (exponential; t1' = t1)",
        "  partial := x*t1",
        "  a is negative",
    ]
    with pytest.raises(liouville.ConflictError):
        field.undo(version=0)
    copy = kernel.import_context(field.fork("fork").export(), "copy")
    assert copy.undo().signs == {}
    field.delete()
    assert [each.name for each in kernel.contexts()] == ["copy", "fork"]


async def test_an_async_context_is_an_object_whose_changes_can_be_awaited(server):
    async with liouville.connect_async(state=server.state) as kernel:
        field = await kernel.context("async", "z")
        await field.subscribe()
        assert await kernel.next_change(timeout=0) is None
        t = await field.adjoin(derivative="exp(-z^2)", name="t")
        assert (await kernel.next_change()).version == t.version
        assert (await field.integrate("2*t*exp(-z^2)")).antiderivative == "t^2"
        await (await field.fork("async fork")).delete()
        await field.delete()


def test_a_subscription_outlives_a_restart(server, kernel):
    field = kernel.context("watched")
    field.subscribe()
    server.kill()
    server.start()
    kernel.info()
    field.describe()
    server.client().result("context/delete", context="watched")
    assert kernel.next_change().method == "context/delete"


def test_a_whole_number_is_not_approximated():
    assert str(Integral({"status": "exact", "value": "-2", "approx": "-2.00"})) == "-2"
