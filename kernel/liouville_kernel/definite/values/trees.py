"""Small operations on trees that the parts of this package share."""

from liouville_kernel.expressions.tree import (
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    I,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    factors_of,
    mul,
    number,
    sqrt,
    terms_of,
)
from liouville_kernel.functions.derivative import OF_RECIPROCAL

_MAX_EXPANDED = 24
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": ("", "cos"), "csc": ("", "sin")}


def times(a: Expr, b: Expr) -> Expr:
    """Short sums are multiplied out, so that equal terms meet and cancel."""
    if type(a) is Num and type(b) is Num:
        return number(a.value * b.value)
    left, right = terms_of(a), terms_of(b)
    if min(len(left), len(right)) > 1 and len(left) * len(right) > _MAX_EXPANDED:
        return mul(a, b)
    return add(*[mul(p, q) for p in left for q in right])


def minus(a: Expr, b: Expr) -> Expr:
    return add(a, *[-term for term in terms_of(b)])


def as_integer(tree: Expr) -> int | None:
    return int(tree.value) if type(tree) is Num and tree.value.denominator == 1 else None


def constant_factor(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The factors without the variable, and the others."""
    factors = factors_of(tree)
    return mul(*[f for f in factors if variable not in f.free]), mul(*[f for f in factors if variable in f.free])


def constant_term(tree: Expr, variable: str) -> tuple[Expr, Expr]:
    """The terms without the variable, and the others."""
    terms = terms_of(tree)
    return add(*[t for t in terms if variable not in t.free]), add(*[t for t in terms if variable in t.free])


def as_linear(tree: Expr, variable: str) -> tuple[Expr, Expr] | None:
    """a and b, if the tree is a + b*variable."""
    if variable not in tree.free:
        return tree, ZERO
    if type(tree) is Sym:
        return ZERO, ONE
    if type(tree) is Mul:
        factor, rest = constant_factor(tree, variable)
        inner = None if type(rest) is Mul else as_linear(rest, variable)
        return inner and (times(factor, inner[0]), times(factor, inner[1]))
    if type(tree) is Add:
        parts = [part for term in tree.args if (part := as_linear(term, variable))]
        if len(parts) == len(tree.args):
            return add(*[a for a, _ in parts]), add(*[b for _, b in parts])
    return None


def base_and_exponent(tree: Expr) -> tuple[Expr, Expr]:
    return (tree.base, tree.exponent) if type(tree) is Pow else (tree, ONE)


def in_basic_functions(node: Call) -> Expr | None:
    """Quotients by their sines and cosines, and the functions that are another one of a simple argument."""
    name, u = node.name, node.args[-1]
    if name in OF_RECIPROCAL:
        return call(OF_RECIPROCAL[name], 1 / u)
    if name.removesuffix("h") in _QUOTIENTS:
        top, bottom = _QUOTIENTS[name[:3]]
        return (call(top + name[3:], u) if top else ONE) / call(bottom + name[3:], u)
    if name == "li":
        return call("Ei", call("log", u))
    return 1 - call("erf", u) if name == "erfc" else None


def without_reciprocals(node: Expr) -> Expr:
    """1/sec(u) as cos(u), which has fewer singular points."""
    if type(node) is Pow and type(node.base) is Call and (as_integer(node.exponent) or 0) < 0:
        name = node.base.name
        if name.removesuffix("h") in _RECIPROCALS:
            return call(_RECIPROCALS[name[:3]] + name[3:], node.base.args[0]) ** -node.exponent
    return node


def in_logarithms(name: str, u: Expr) -> Expr:
    """An inverse function, with the same values on its branch cuts."""
    if name == "atanh":
        return (call("log", 1 + u) - call("log", minus(ONE, u))) / 2
    if name == "atan":
        return I * (call("log", minus(ONE, times(I, u))) - call("log", 1 + times(I, u))) / 2
    if name == "asinh":
        return call("log", u + sqrt(1 + u**2))
    if name == "acosh":
        return call("log", u + sqrt(u + 1) * sqrt(u - 1))
    arcsine = -I * call("log", I * u + sqrt(1 - u**2))
    return arcsine if name == "asin" else PI / 2 - arcsine
