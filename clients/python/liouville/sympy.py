"""SymPy in, SymPy out: `integrate(x*exp(x**2), x)`. Needs the `sympy` extra."""

from functools import cache
from typing import Any

from gmpy2 import mpz

from liouville.client.blocking import Kernel, connect

try:
    import sympy
except ImportError as error:
    raise ImportError("liouville.sympy needs SymPy: pip install 'liouville[sympy]'") from error

__all__ = ["integrate"]

_CIRCULAR = [a + name + h for a in ("", "a") for h in ("", "h") for name in ("sin", "cos", "tan", "cot", "sec", "csc")]
_ARITY = {
    **dict.fromkeys((*_CIRCULAR, "exp", "log", "Abs", "sign", "floor", "gamma", "LambertW"), 1),
    **dict.fromkeys(("Ei", "li", "Si", "Ci", "Shi", "Chi", "erf", "erfc", "erfi", "fresnels", "fresnelc"), 1),
    **dict.fromkeys(("uppergamma", "lowergamma", "expint", "polylog", "elliptic_f", "elliptic_e"), 2),
}
_OPERATIONS = {"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow}
_CONSTANTS = {"pi": sympy.pi, "I": sympy.I, "E": sympy.E, "oo": sympy.oo}
_HEADS = {kind: head for head, kind in _OPERATIONS.items()} | {getattr(sympy, name): name for name in _ARITY}

Tree = list[Any]


class _InexpressibleError(Exception):
    """A function of the variable that the kernel has no name for."""


def integrate(expr: Any, *limits: Any, kernel: Kernel | None = None, timeout: float | None = None) -> Any:
    """Like `sympy.integrate`: each of `limits` is `x` or `(x, a, b)`.

    Where there is no closed form, the result is an unevaluated `Integral`.
    """
    result = sympy.sympify(expr, strict=True)
    for limit in limits or sympy.Integral(result).limits:
        variable, *bounds = limit if isinstance(limit, tuple | list | sympy.Tuple) else (limit,)
        if not isinstance(variable, sympy.Symbol) or len(bounds) not in (0, 2):
            raise ValueError(f"expected a symbol or (symbol, lower, upper), not {limit}")
        bounds = [sympy.sympify(bound, strict=True) for bound in bounds]
        answer = _closed_form(result, variable, bounds, kernel or _kernel(), timeout)
        result = sympy.Integral(result, (variable, *bounds)) if answer is None else answer
    return result


@cache
def _kernel() -> Kernel:
    return connect()


def _closed_form(expr: Any, variable: Any, bounds: list[Any], kernel: Kernel, timeout: float | None) -> Any:
    if any(variable in bound.free_symbols for bound in bounds):
        dummy = sympy.Dummy()
        return _closed_form(expr.subs(variable, dummy), dummy, bounds, kernel, timeout)
    translation = _Translation(variable)
    try:
        trees = dict(zip(("expr", "lower", "upper"), map(translation.tree, (expr, *bounds)), strict=False))
    except _InexpressibleError:
        return None
    params = {**trees, "var": "x", "syntax": "tree", "assume": translation.signs(), "timeout": timeout}
    answer = kernel.request("integrate", params).get("value" if bounds else "antiderivative")
    return None if answer is None else translation.expression(answer, {})


class _Translation:
    """The kernel sees made-up names, so the caller's symbols come back as the very same objects."""

    def __init__(self, variable: Any) -> None:
        self._variable = variable
        self._names = {variable: "x"}

    def signs(self) -> dict[str, str]:
        return {
            name: "positive" if value.is_positive else "negative"
            for value, name in self._names.items()
            if value != self._variable and (value.is_positive or value.is_negative)
        }

    def tree(self, expr: Any) -> Tree:
        if expr in self._names:
            return ["sym", self._names[expr]]
        if expr.is_Float:
            expr = sympy.Rational(str(expr))
        if expr.is_Rational:
            return ["rat", str(mpz(expr.p)), str(mpz(expr.q))]
        if expr is -sympy.oo:
            return ["mul", ["int", -1], ["const", "oo"]]
        if expr in _CONSTANTS.values():
            return ["const", str(expr)]
        head = _HEADS.get(expr.func)
        if head and len(expr.args) == _ARITY.get(head, len(expr.args)):
            return [head, *map(self.tree, expr.args)]
        if isinstance(expr, sympy.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
            return ["hyper", *map(self.tree, (*expr.ap, *expr.bq, expr.argument))]
        if self._variable in expr.free_symbols or not expr.is_commutative or expr in (sympy.nan, sympy.zoo):
            raise _InexpressibleError
        # A symbol, or a constant such as f(y) or EulerGamma that the kernel can take for one.
        self._names[expr] = f"p{len(self._names)}"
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
