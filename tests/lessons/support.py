"""Lessons, and what their notation means in mpmath."""

import mpmath
from tests.oracle import function_of, text_of

from liouville_kernel.expressions.tree import Call
from liouville_kernel.requests.table import HANDLERS


def explain(expr, **params):
    return HANDLERS["explain"]({"expr": expr, "syntax": "sympy", "var": "x", **params}, lambda stage: None)


def rules(reply):
    return [step["rule"] for step in reply["steps"]]


def value(tree, point):
    """Of a formula with no integral sign, in which sums may be kept in order and factors apart."""
    if type(tree) is Call and tree.name in ("+", "*", "()"):
        parts = [value(arg, point) for arg in tree.args]
        return mpmath.fprod(parts) if tree.name == "*" else mpmath.fsum(parts)
    names = sorted(tree.free)
    return function_of(text_of(tree), names)(*[point[name] for name in names])
