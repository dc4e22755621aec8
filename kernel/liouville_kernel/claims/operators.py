"""Integrals, limits and evaluation bars as nodes of a tree, and the derivatives of such trees.

A symbol's name is its LaTeX. A name with `#` in it is no letter of the text: it is bound, or a rounded number.
"""

from collections.abc import Iterable
from fractions import Fraction

from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Sym, add, rebuild, substitute, walk
from liouville_kernel.functions.derivative import differentiate

DIFFERENTIAL = "Differential"  # (g): dg
PRIMITIVE = "Primitive"  # (f, g): an antiderivative of f dg
DEFINITE = "Definite"  # (f, x, lower, upper)
BETWEEN = "Between"  # (F, x, lower, upper)
LIMIT = "Limit"  # (f, x, point, side), where the side is 1 from above, -1 from below and 0 from both
_OPERATORS = (PRIMITIVE, DEFINITE, BETWEEN, LIMIT)
PLUS_MINUS = r"\pm"  # a letter whose values are 1 and -1
_USUAL_VARIABLES = ("x", "t", "u", "y", "z", r"\theta", "s", "r", "v", "w", r"\phi", r"\varphi", r"\tau")


def calls(tree: Expr, *names: str) -> list[Expr]:
    return [node for node in walk(tree) if is_call(node, *names)]


def has_operator(tree: Expr) -> bool:
    return bool(calls(tree, *_OPERATORS))


def letters(*trees: Expr) -> set[str]:
    return {name for tree in trees for name in tree.free if "#" not in name}


def likely_variable(names: Iterable[str]) -> str:
    order = {name: rank for rank, name in enumerate(_USUAL_VARIABLES)}
    return min(names, key=lambda name: (order.get(name, len(order)), name))


def shown(name: str) -> str:
    return name.replace(r"\mathrm", "").translate(dict.fromkeys(map(ord, "\\{}")))


def binding(operator: str, body: Expr, variable: str, *others: Expr) -> Expr:
    """The bound variable gets a name that nothing in the body has, so that no substitution can capture it."""
    own = Sym(f"x#{len(body.free - letters(body))}")
    return Call(operator, (substitute(body, {variable: own}), own, *others))


def rounded(value: Fraction, unit: Fraction) -> Expr:
    """A number that is written to the nearest `unit`."""
    return Sym(f"#{value}#{unit}")


def roundings(*trees: Expr) -> dict[str, tuple[Fraction, Fraction]]:
    """The value and the unit of each rounded number."""
    parts = {name: name.split("#") for tree in trees for name in tree.free if name[0] == "#"}
    return {name: (Fraction(value), Fraction(unit)) for name, (_, value, unit) in sorted(parts.items())}


def set_apart(tree: Expr) -> tuple[Expr, dict[str, Expr]]:
    """The tree with a name for each of its outermost operators, and what those names stand for."""
    names: dict[Expr, str] = {}

    def visit(node: Expr) -> Expr:
        if is_call(node, *_OPERATORS):
            return Sym(names.setdefault(node, f"operator#{len(names)}"))
        return rebuild(node, [visit(arg) for arg in node.args]) if node.args else node

    outer = visit(tree) if has_operator(tree) else tree
    return outer, {name: node for node, name in names.items()}


def derivative(tree: Expr, variable: str) -> Expr:
    outer, inner = set_apart(tree)
    chain = [
        differentiate(outer, name) * _of_operator(node, variable)
        for name, node in inner.items()
        if variable in node.free
    ]
    return substitute(add(differentiate(outer, variable), *chain), inner)


def _of_operator(node: Expr, variable: str) -> Expr:
    assert type(node) is Call
    body, own = node.args[:2]
    if node.name == PRIMITIVE:
        return body * derivative(own, variable)
    if node.name == LIMIT:
        raise UnreadableError("the derivative of a limit")
    (bound,) = own.free
    rate = body if node.name == DEFINITE else derivative(body, bound)
    ends = [  # Leibniz's rule
        sign * substitute(rate, {bound: end}) * derivative(end, variable)
        for sign, end in zip((-1, 1), node.args[2:], strict=True)
        if variable in end.free
    ]
    within = Call(node.name, (derivative(body, variable), *node.args[1:])) if variable in body.free else ZERO
    return add(within, *ends)
