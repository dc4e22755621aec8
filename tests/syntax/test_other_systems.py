"""The real SymPy and the real Maxima give our output the value that it has for us."""

import builtins
import keyword
import random
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy
from tests.frontends.support import require
from tests.oracle import decide, tree
from tests.service.harness import PATIENCE

from liouville_kernel.expressions.tree import Sym, call, substitute
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.syntax import read, render

# To put an odd root for a symbolic exponent is to ask Maxima for the real one, so the denominators of a are even.
POINTS = [
    {"x": "-17/7", "a": "5/16"},
    {"x": "-4/13", "a": "-21/8"},
    {"x": "6/11", "a": "-3/8"},
    {"x": "23/9", "a": "13/8"},
]
INTEGRANDS = [
    "exp(x**3)",
    "x/(x**3 - 1)**(1/3)",
    "1/(x**3 + a)",
    "x**(1/3)*(1 + x)",
    "log(x**2)",
    "log(1/x)",
    "log(a*x**3)/x",
    "sqrt(x**3)",
    "sqrt(a/x)",
    "(1/x)**a",
    "sqrt((x + 1)/(x - 1))",
    "1/sqrt(a**2 - x**2)",
    "exp(a*x**2)",
    "log(x)/(1 + x)",
    "asech(x)",
    "sin(acot(x))",
]
ROOT_SUMS = ["1/(x**3 + a*x + 1)", "1/(x**5 + x + 3)", "1/(x**5 + pi*x + 1)", "x/(x**5 + sqrt(2)*x + a)"]
FORMULAS = """(-8)**(1/3); (-x**3)**(1/3); (x**2)**(1/3); (x**2)**(1/6); (x**6)**(1/4); (a*x)**(2/3); (a*x)**(1/2)
(a*x)**a; sqrt(-1/x); sqrt(a*x**3); sqrt(exp(2*I*x)); exp(2*I*x)**a; log(exp(2*I*x)); log(x**3); log(x**a); log(-x**2)
log((x**2)**(1/3)); log(1/sqrt(x)); Abs(sqrt(x)); Abs(a*x**(3/2)); asech(-x); tan(asec(x)); cos(-acsc(x))
real_root(x, 3)**2; real_root(a*x, 5); acot(x); acoth(x); asin(x); acosh(x); atanh(x); Ei(x); Ci(x); Chi(x)
expint(2/3, x); polylog(3, x); uppergamma(1/3, x); hyper((1/3, 1/2), (4/3,), x); fresnels(x); erfi(x); sign(x)
cosh(acsch(x))"""


def maxima(script):
    require(shutil.which("maxima"), "Maxima")
    line = ["maxima", "--very-quiet"]
    done = subprocess.run(line, input=script, capture_output=True, text=True, timeout=PATIENCE, check=True)
    return done.stdout.splitlines()


def values_in_maxima(questions, numerically=True):
    """Each is a text, and the values that are put in once Maxima has simplified it."""
    script = ["display2d: false$ linel: 100000$"]
    for text, point in questions:
        values = ", ".join(f"{name} = {value}" for name, value in point.items())
        number = f"subst([{values}], {text})"
        script.append(f'print("value", string({f"float(rectform({number}))" if numerically else number}))$')
    printed = maxima("\n".join(script) + "\n")
    rows = [line.removeprefix("value ") for line in printed if line.startswith("value ")]
    assert len(rows) == len(questions), printed
    return [value_in_sympy(render(read(row, "maxima").expr, "sympy"), {}) for row in rows]


def value_in_sympy(text, point):
    expr = sympy.sympify(text).subs({sympy.Symbol(name): sympy.Rational(value) for name, value in point.items()})
    written_out = {each: sum(map(each.fun, each.poly.nroots(30))) for each in expr.atoms(sympy.RootSum)}
    return complex(expr.xreplace(written_out).evalf(30))


def assert_the_same_in_both(exprs, numerically=True):
    questions = [(expr, point) for expr in exprs for point in POINTS]
    found = values_in_maxima([(render(expr, "maxima"), point) for expr, point in questions], numerically)
    different = [
        (render(expr, "sympy"), render(expr, "maxima"), point)
        for (expr, point), value in zip(questions, found, strict=True)
        if value != pytest.approx(value_in_sympy(render(expr, "sympy"), point), rel=1e-7, abs=1e-9)
    ]
    assert not different, "\n".join(map(str, different))


def test_answers_keep_their_values_in_maxima():
    assert_the_same_in_both([decide(integrand).antiderivative for integrand in INTEGRANDS])


def test_formulas_keep_their_values_in_maxima():
    assert_the_same_in_both([tree(text) for text in FORMULAS.replace("\n", ";").split(";")])


def test_elliptic_and_hypergeometric_functions_keep_their_values():
    """Against our own balls, which settles the conventions: the amplitude, the parameter, and the sign of n."""
    texts = """elliptic_f(x, a); elliptic_e(x, a); elliptic_pi(a, x, 1/3); elliptic_pi(-2, 5*x, a); elliptic_k(a)
    elliptic_e(a); elliptic_pi(a, 1/3); elliptic_f(asin(x), a); hyper((), (a,), x); hyper((a,), (1/3,), 5*x)
    hyper((1, a), (2/3, 3/2), x); hyper((1, a, 1/2), (2/3, 3/2), x); appellf1(1/3, a, 2, 5/2, x, -1/4)"""
    exprs, point = [tree(text) for text in texts.replace("\n", ";").split(";")], POINTS[2]
    at = Point({name: Point({}).value(tree(value)) for name, value in point.items()})
    wanted = [pytest.approx(complex(at.value(expr)), rel=1e-9) for expr in exprs]
    assert [value_in_sympy(render(expr, "sympy"), point) for expr in exprs] == wanted
    floats = {name: f"float({value})" for name, value in point.items()}
    assert values_in_maxima([(render(expr, "maxima"), floats) for expr in exprs[:-1]]) == wanted[:-1]


def test_maxima_leaves_appells_function_as_it_is():
    expr = tree("appellf1(1/3, a, 2, 5/2, x, -1/4)")
    (line,) = filter(str.strip, maxima(f"display2d: false$ print({render(expr, 'maxima')})$\n"))
    assert read(line, "maxima").expr == expr


def nested_powers(rng, depth):
    if not depth:
        return rng.choice(["x", "a", "-x", "(x - 1)", "(x**2 + 1)", "a*x", "x/a", "(x + I)"])
    inner, exponent = (
        nested_powers(rng, depth - 1),
        rng.choice(["2", "3", "-1", "-2", "1/2", "-1/2", "1/3", "3/4", "a"]),
    )
    raised = f"({inner})**({exponent})"
    return rng.choice([raised, raised, f"-{raised}", f"a*{raised}", f"log({raised})", f"(2 + {raised})"])


def test_nested_powers_keep_their_values_in_maxima():
    rng = random.Random(5)
    texts = ["sqrt(log(x)**2)", "sqrt((x + I)**2)", *(nested_powers(rng, 2) for _ in range(120))]
    # Maxima's `rectform` does not reduce the angle of a complex product, so SymPy evaluates the simplified numbers.
    assert_the_same_in_both(list(map(tree, texts)), numerically=False)


def test_what_maxima_reads_rightly_is_left_as_it_is():
    text = "2^(1/3)*sqrt(x - a) + (x^2 + 1)^(2/3) + x^a + log(a*x) + 1/x^(3/4)"
    assert render(read(text, "maxima").expr, "maxima") == text


@pytest.mark.parametrize("integrand", ROOT_SUMS)
def test_a_sum_over_roots_in_sympy(integrand):
    answer = decide(integrand).antiderivative
    text = render(answer, "sympy")
    assert "RootSum" in text
    assert read(text, "sympy").expr == answer
    step = sympy.Rational(1, 10**5)
    for point in POINTS[2:]:
        before, after = (value_in_sympy(text, point | {"x": sympy.Rational(point["x"]) + h}) for h in (-step, step))
        assert (after - before) / float(2 * step) == pytest.approx(value_in_sympy(integrand, point), rel=1e-6)


def test_a_sum_over_roots_in_maxima():
    answer = decide(ROOT_SUMS[0]).antiderivative
    text = render(answer, "maxima")
    # Maxima keeps such a sum as a noun, so its roots are put in by hand.
    roots = "map(rhs, allroots(first(third(s))))"
    total = f"block([s: subst([x = 3, a = 2], {text})], lsum(subst(r, second(s), first(s)), r, {roots}))"
    wanted = value_in_sympy(render(answer, "sympy"), {"x": 3, "a": 2})
    assert values_in_maxima([(total, {})]) == [pytest.approx(wanted)]


def test_every_name_is_a_symbol_in_sympy():
    names = sorted({*sympy.__all__, *vars(builtins), *keyword.kwlist, *keyword.softkwlist, "mass", "α"})
    for start in range(0, len(names), 100):
        some = names[start : start + 100]
        texts = [render(Sym(name), "sympy") for name in some]
        assert sympy.sympify(f"[{', '.join(texts)}]") == [sympy.Symbol(name) for name in some]
        assert [read(text, "sympy").expr for text in texts] == list(map(Sym, some))


def test_the_variable_of_a_sum_over_roots_may_have_a_taken_name():
    polynomial, body = (substitute(tree(text), {"t": Sym("N")}) for text in ("t**3 + a*t + 1", "t*log(x - t)"))
    expr = call("RootSum", polynomial, Sym("N"), body)
    assert read(render(expr, "sympy"), "sympy").expr == expr
    assert sympy.sympify(render(expr, "sympy")).free_symbols == set(sympy.symbols("a x"))


def test_every_name_is_a_symbol_in_maxima():
    listed = maxima(f'load("{Path(__file__).with_name("maxima_names.lisp")}")$\n')
    names = [name for line in listed if line.startswith("name ") and (name := line[5:].strip()).isidentifier()]
    assert {"do", "numer", "inf"} <= set(names)
    names += ["sin", "beta", "gamma", "lambda", "e", "i", "pi", "in", "a_1", "α"]
    texts = [render(Sym(name), "maxima") for name in names]
    assert [read(text, "maxima").expr for text in texts] == list(map(Sym, names))
    questions = [(f"diff(sqrt({text}^2)*{text}, {text})", {text: -3}) for text in texts]
    assert values_in_maxima(questions) == [6] * len(names)
