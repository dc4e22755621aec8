"""SymPy's objects as the kernel's trees, and back."""

import ast
from typing import Any

import sympy
from gmpy2 import mpz

_CIRCULAR = [a + name + h for a in ("", "a") for h in ("", "h") for name in ("sin", "cos", "tan", "cot", "sec", "csc")]
_ARITY = {
    **dict.fromkeys((*_CIRCULAR, "exp", "log", "Abs", "sign", "floor", "gamma", "LambertW"), 1),
    **dict.fromkeys(("Ei", "li", "Si", "Ci", "Shi", "Chi", "erf", "erfc", "erfi", "fresnels", "fresnelc"), 1),
    **dict.fromkeys(("uppergamma", "lowergamma", "expint", "polylog", "elliptic_f", "elliptic_e"), 2),
}
_OPERATIONS = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow}
_CONSTANTS = {"pi": sympy.pi, "I": sympy.I, "E": sympy.E, "oo": sympy.oo}
_HEADS = {kind: head for head, kind in _OPERATIONS.items()} | {getattr(sympy, name): name for name in _ARITY}
_PLAIN_CONSTANTS = {"pi": "pi", "i": "I", "e": "E", "oo": "oo"}
_REWRITTEN = (sympy.Max, sympy.Min, sympy.Heaviside, sympy.ceiling)  # by the kernel, so they are in no reply
NOT_ANALYTIC = (sympy.Abs, sympy.sign, sympy.floor, *_REWRITTEN)

Tree = list[Any]


class InexpressibleError(Exception):
    """One side has no name for something that the other wrote."""


class Translation:
    """The kernel sees made-up names, so the caller's symbols come back as the very same objects."""

    def __init__(self, variable: Any) -> None:
        self._variable = variable
        self._names = {variable: "x"}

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
        head = _HEADS.get(expr.func)
        # The kernel would take Abs(a)**2 for a**2.
        opaque = isinstance(expr, NOT_ANALYTIC) and not expr.has(self._variable) and not expr.args[0].is_real
        if head and not opaque and len(expr.args) == _ARITY.get(head, len(expr.args)):
            return [head, *map(self.tree, expr.args)]
        if isinstance(expr, _REWRITTEN) and expr.has(self._variable) and not expr.has(sympy.I, sympy.oo, -sympy.oo):
            return [expr.func.__name__, *map(self.tree, expr.args)]
        if isinstance(expr, sympy.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
            return ["hyper", *map(self.tree, (*expr.ap, *expr.bq, expr.argument))]
        if self._variable in expr.free_symbols or not expr.is_commutative or expr in (sympy.nan, sympy.zoo):
            raise InexpressibleError
        # A symbol, or a constant such as f(y) or EulerGamma that the kernel can take for one.
        self._names[expr] = f"p{len(self._names):03}"
        return self.tree(expr)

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
        args = [self.expression(part, bound) for part in parts]
        if head == "hyper":
            return sympy.hyper(args[:2], args[2:3], args[3])
        return (_OPERATIONS.get(head) or getattr(sympy, head))(*args)

    def side(self, text: str) -> Any:
        """One side of a condition, which a reply of trees has as plain text. It is parsed, never evaluated."""
        try:
            return self.expression(_tree_of(ast.parse(text.replace("^", "**"), mode="eval").body), {})
        except (SyntaxError, KeyError) as error:
            raise InexpressibleError from error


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
        case ast.Call(ast.Name(name), args) if name in (*_ARITY, "abs", "sqrt", "hyper", "RootSum"):
            return ["Abs" if name == "abs" else name, *map(_tree_of, args)]
    raise InexpressibleError
