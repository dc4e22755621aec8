import ast

import pytest
import sympy

from liouville_kernel.expressions.tree import Sym, add, call
from liouville_kernel.functions.table import FUNCTIONS
from liouville_kernel.syntax import read, render


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("1/2*x", "x/2"),
        ("3/2*x*y**-1*z**-2", "3*x/(2*y*z**2)"),
        ("-b + a", "a - b"),
        ("-a - b", "-a - b"),
        ("u**(1/2) + u**(-1/2)", "sqrt(u) + 1/sqrt(u)"),
        ("exp(1)", "E"),
        ("(-2)**x*(1/2)**y", "(-2)**x*(1/2)**y"),
        ("(x**a)**b", "(x**a)**b"),
        ("hyper([1, 2], [3], z)", "hyper((1, 2), (3,), z)"),
        ("RootSum(t**5 + t + 3, Lambda(t, t*log(x - t)))", "RootSum(t**5 + t + 3, Lambda(t, t*log(x - t)))"),
    ],
)
def test_sympy_output_is_short_and_sympy_reads_it(text, printed):
    assert render(read(text, "sympy").expr, "sympy") == printed
    assert sympy.sympify(printed) == sympy.sympify(text)


@pytest.mark.parametrize("record", FUNCTIONS, ids=lambda record: record.name)
def test_sympy_knows_every_function(record):
    printed = render(call(record.name, *[Sym(f"a{k}") for k in range(record.arity)]), "sympy")
    assert sympy.sympify(printed).func is getattr(sympy, record.sympy.partition("(")[0])


def test_a_very_long_sum_does_not_nest_deeply():
    def depth(node):
        return 1 + max(map(depth, ast.iter_child_nodes(node)), default=0)

    expr = add(*[(-1) ** n * Sym("x") ** n for n in range(5_000)])
    printed = render(expr, "sympy")
    assert depth(ast.parse(printed)) < 250
    assert read(printed, "sympy").expr == expr


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("exp(x**2)/2", r"\frac{e^{x^{2}}}{2}"),
        ("2*3**x*sin(x)**2", r"2 \cdot 3^{x} \sin^{2}(x)"),
        ("atan(x/2)", r"\arctan\left(\frac{x}{2}\right)"),
        ("alpha*t1*k_B", r"\alpha t_{1} k_{B}"),
        ("input*a_b_c", r"\mathit{input} \mathit{a\_b\_c}"),
    ],
)
def test_latex_output(text, printed):
    assert render(read(text, "sympy").expr, "latex") == printed


@pytest.mark.parametrize(
    ("name", "printed"),
    [("E", "Global`E"), ("Now", "Global`Now"), ("a_1", "a$1"), ("_C0", "Global`$C0"), ("N", "N"), ("mass", "mass")],
)
def test_a_name_in_mathematica_is_neither_built_in_nor_a_pattern(name, printed):
    assert render(Sym(name), "mathematica") == printed
    assert read(f"2 {printed}", "mathematica").expr == 2 * Sym(name)


def test_known_names_need_no_quotes():
    assert render(Sym("mass"), "plain") == '"mass"'
    assert render(Sym("mass"), "plain", names=["mass"]) == "mass"
