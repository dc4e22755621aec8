"""SymPy's objects as the kernel's trees, and back."""

import ast
import re
from contextlib import suppress
from typing import Any

import sympy
from gmpy2 import mpz
from sympy.core.function import AppliedUndef

from liouville.client.sympy_cases import piecewise_tree
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.functions import CONSTANTS, SIGNATURES, Signature

# The kernel reads lowergamma as a difference.
_SIGNATURES = (*SIGNATURES, Signature("lowergamma", 2, "lowergamma", (), entire=False, reserved=True))
_BY_NAME = {(each.name, each.arity): each for each in _SIGNATURES}
_BY_CALL = {(getattr(sympy, each.sympy), each.lists, each.arity): each for each in _SIGNATURES}
_OPERATIONS = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow}
_CONSTANTS = {name: getattr(sympy, name) for name in ("E", *CONSTANTS)}
_HEADS = {kind: head for head, kind in _OPERATIONS.items()}
_PLAIN_CONSTANTS = {"i": "I", "e": "E"} | {name: name for name in CONSTANTS if name != "I"}
_REWRITTEN = (sympy.Max, sympy.Min, sympy.Heaviside, sympy.ceiling, sympy.atan2)  # by the kernel, so in no reply
NOT_ANALYTIC = (sympy.Abs, sympy.sign, sympy.floor, sympy.Piecewise, sympy.DiracDelta, *_REWRITTEN)

Tree = list[Any]


class InexpressibleError(Exception):
    """One side has no name for something that the other wrote."""


class Translation:
    """The kernel sees made-up names, so the caller's symbols come back as the very same objects."""

    def __init__(self, variable: Any) -> None:
        self._variable = variable
        self._names = {variable: "x"}
        self._functions: dict[Any, str] = {}  # the undefined ones

    @property
    def parameters(self) -> dict[Any, str]:
        return {value: name for value, name in self._names.items() if value != self._variable}

    def tree(self, expr: Any) -> Tree:
        if expr in self._names:
            return ["sym", self._names[expr]]
        if expr.is_Rational:
            return ["rat", str(mpz(expr.p)), str(mpz(expr.q))]
        if expr is -sympy.oo:
            return ["mul", ["int", -1], ["const", "oo"]]
        if expr in _CONSTANTS.values():
            return ["const", str(expr)]
        if expr.func in _HEADS:
            return [_HEADS[expr.func], *map(self.tree, expr.args)]
        lists = tuple(len(arg) for arg in expr.args if isinstance(arg, sympy.Tuple))
        args = [item for arg in expr.args for item in (arg if isinstance(arg, sympy.Tuple) else [arg])]
        signature = _BY_CALL.get((expr.func, lists, len(args)))
        if signature and not self._is_opaque(expr):
            return [signature.name, *map(self.tree, args)]
        is_real_function = isinstance(expr, (*_REWRITTEN, sympy.DiracDelta))
        if is_real_function and expr.has(self._variable) and not expr.has(sympy.I, sympy.oo, -sympy.oo):
            return [expr.func.__name__, *map(self.tree, expr.args)]
        if self._variable in expr.free_symbols and (derivative := _as_derivative(expr)):
            function, order, argument = derivative
            name = self._functions.setdefault(function, f"f{len(self._functions)}")
            return ["derivative_at", ["sym", name], ["int", order], self.tree(argument)]
        if isinstance(expr, sympy.Piecewise) and expr.has(self._variable):
            with suppress(InvalidParamsError):
                if not any(holds.has(sympy.I) for _, holds in expr.args):
                    return piecewise_tree(expr, self.tree)
        if self._variable in expr.free_symbols or not expr.is_commutative or expr in (sympy.nan, sympy.zoo):
            raise InexpressibleError
        # A symbol, or a constant such as f(y) that the kernel can take for one.
        self._names[expr] = f"p{len(self._names):03}"
        return self.tree(expr)

    def _is_opaque(self, expr: Any) -> bool:
        """Whether a call does better as a parameter. The kernel would take Abs(a)**2 for a**2."""
        return not expr.has(self._variable) and isinstance(expr, NOT_ANALYTIC) and not expr.args[0].is_real

    def expression(self, tree: Tree, bound: dict[str, Any]) -> Any:
        head, *parts = tree
        if head in ("int", "rat"):
            return sympy.Rational(*[int(mpz(part)) for part in parts])
        if head == "const":
            return _CONSTANTS[parts[0]]
        if head == "sym":
            return ({name: value for value, name in self._names.items()} | bound)[parts[0]]
        if head == "RootSum":
            root = sympy.Dummy("t")
            polynomial, _, body = (self.expression(part, {**bound, parts[1][1]: root}) for part in parts)
            return sympy.RootSum(polynomial, sympy.Lambda(root, body), root, auto=False)
        if head == "derivative_at":
            function = next(each for each, name in self._functions.items() if name == parts[0][1])
            at = sympy.Dummy("xi")
            return function(at).diff(at, parts[1][1]).subs(at, self.expression(parts[2], bound))
        args = [self.expression(part, bound) for part in parts]
        if head in _OPERATIONS:
            return _OPERATIONS[head](*args)
        if head == "DiracDelta":
            return sympy.DiracDelta(*args)
        signature, flat = _BY_NAME[head, len(args)], iter(args)
        lists = [[next(flat) for _ in range(length)] for length in signature.lists]
        return getattr(sympy, signature.sympy)(*lists, *flat)

    def sentence(self, text: str) -> str:
        """With the caller's own names for the made-up ones."""
        meanings = {name: str(value) if value.is_Atom else f"({value})" for value, name in self._names.items()}
        return re.sub(r"\w+", lambda word: meanings.get(word[0], word[0]), text)

    def side(self, text: str) -> Any:
        """One side of a condition, which a reply of trees has as plain text. It is parsed, never evaluated."""
        try:
            return self.expression(_tree_of(ast.parse(text.replace("^", "**"), mode="eval").body), {})
        except (SyntaxError, KeyError) as error:
            raise InexpressibleError from error


def _as_derivative(expr: Any) -> tuple[Any, int, Any] | None:
    """An undefined function of one argument, how often it is differentiated, and where."""
    if isinstance(expr, AppliedUndef):
        return (expr.func, 0, expr.args[0]) if len(expr.args) == 1 and expr.is_commutative else None
    inner = _as_derivative(expr.expr) if isinstance(expr, sympy.Derivative | sympy.Subs) else None
    if inner is None:
        return None
    function, order, argument = inner
    if isinstance(expr, sympy.Subs):
        return (function, order, expr.point[0]) if expr.variables == (argument,) else None
    (variable, count), *others = expr.variable_count
    return (
        (function, order + int(count), argument) if variable == argument and count.is_Integer and not others else None
    )


def _tree_of(node: ast.expr) -> Tree:
    match node:
        case ast.Constant(int(value)):
            return ["int", value]
        case ast.Name(name):
            return ["const", _PLAIN_CONSTANTS[name]] if name in _PLAIN_CONSTANTS else ["sym", name]
        case ast.UnaryOp(ast.USub(), operand):
            return ["mul", ["int", -1], _tree_of(operand)]
        case ast.BinOp(left, ast.Sub(), right):
            return ["add", _tree_of(left), ["mul", ["int", -1], _tree_of(right)]]
        case ast.BinOp(left, ast.Div(), right):
            return ["mul", _tree_of(left), ["pow", _tree_of(right), ["int", -1]]]
        case ast.BinOp(left, operator, right):
            return [{ast.Add: "add", ast.Mult: "mul", ast.Pow: "pow"}[type(operator)], _tree_of(left), _tree_of(right)]
        case ast.Call(ast.Name("sqrt"), [radicand]):
            return ["pow", _tree_of(radicand), ["rat", 1, 2]]
        case ast.Call(ast.Name(name), args) if (name, len(args)) in _BY_NAME or name in ("abs", "RootSum"):
            return ["Abs" if name == "abs" else name, *map(_tree_of, args)]
    raise InexpressibleError
