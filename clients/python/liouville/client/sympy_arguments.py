"""SymPy objects among a call's arguments. They travel as trees, which no reader can take for something else."""

from collections.abc import Iterator
from typing import Any

import sympy
from gmpy2 import mpz
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from liouville.client.assumptions import with_signs
from liouville.client.sympy_cases import piecewise_tree
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.functions import CONSTANTS, SIGNATURES

# The parameters that hold expressions, and in how many lists.
_EXPRESSIONS = {
    **dict.fromkeys(("expr", "antiderivative", "f", "g", "derivative", "log_derivative", "lower", "upper", "rhs"), 0),
    **{"w": 1, "ode": 1, "coefficients": 1, "system": 2},
}
_OPERATIONS = {sympy.Add: "add", sympy.Mul: "mul", sympy.Pow: "pow"}
_KINDS = ("real", "integer", "even", "odd", "positive", "negative")
_CONSTANTS = {getattr(sympy, name): name for name in ("E", *CONSTANTS)}
_WITH_LISTS = {(getattr(sympy, each.sympy), each.lists): each.name for each in SIGNATURES if each.lists}


def translated(method: str, params: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Plain parameters, and the signs of those symbols that are not the variable."""
    if method in ("integrate", "explain"):
        params = _with_limits_apart(params)
    if isinstance(params.get("system"), sympy.MatrixBase):
        params = {**params, "system": params["system"].tolist()}
    if any(isinstance(value, sympy.MatrixBase) for value in params.values()):
        raise InvalidParamsError("a matrix is taken only as the `system` of `adjoin`")
    sources = [each for key, depth in _EXPRESSIONS.items() if key in params for each in _items(params[key], depth)]
    objects = [each for each in sources if isinstance(each, sympy.Basic)]
    symbols = _symbols(objects)
    syntax = params.get("syntax") if any(isinstance(each, str) for each in sources) else None

    def written(value: Any, depth: int) -> Any:
        if depth and isinstance(value, list):
            return [written(item, depth - 1) for item in value]
        return _source(value, syntax) if isinstance(value, sympy.Basic) else value

    params = _with_conditions_as_text(params)
    plain = {
        key: written(value, _EXPRESSIONS[key]) if key in _EXPRESSIONS else _named(value)
        for key, value in params.items()
    }
    if objects and syntax is None:
        asked = plain.pop("syntax", None)
        if asked or isinstance(sources[0], sympy.Basic):
            plain.setdefault("output", asked or "sympy")
    signs = {name: "positive" if each.is_positive else "negative" for name, each in symbols.items() if _is_signed(each)}
    if "var" not in plain and (len(symbols) == 1 or len(objects) < len(sources)):
        return plain, {}  # any of them may turn out to be the variable
    signs.pop(plain.get("var", "x"), None)
    return plain, signs


def with_equation_as_text(params: dict[str, Any]) -> dict[str, Any]:
    """Trees have no derivatives, so a differential equation travels as SymPy's text."""
    equation = params["equation"]
    variables = {each for derivative in equation.atoms(sympy.Derivative) for each in derivative.variables}
    symbols = _symbols(list(equation.free_symbols))
    if taken := {"E", "I"}.intersection(symbols):
        raise InvalidParamsError(f"a symbol named {min(taken)} would be read as the constant; give the coefficients")
    signed = [each for each in symbols.values() if _is_signed(each) and each not in variables]
    signs = {each.name: "positive" if each.is_positive else "negative" for each in signed}
    assume = with_signs(_named(_with_conditions_as_text(params).get("assume")), signs)
    output = params.get("output") or params.get("syntax")
    return {**params, "equation": str(equation), "syntax": "sympy", "output": output, "assume": assume or None}


def _is_signed(symbol: Any) -> bool:
    return bool(symbol.is_positive or symbol.is_negative)


def _with_limits_apart(params: dict[str, Any]) -> dict[str, Any]:
    """`Integral(f, (x, a, b))` and `var=(x, a, b)` give the variable and the limits."""
    params, expr = dict(params), params["expr"]
    if isinstance(expr, sympy.Integral) and "var" not in params:
        *inner, params["var"] = expr.limits
        params["expr"] = sympy.Integral(expr.function, *inner) if inner else expr.function
    if isinstance(limit := params.get("var"), list | sympy.Tuple):
        if len(limit) not in (1, 3) or (len(limit) == 3 and ("lower" in params or "upper" in params)):
            raise InvalidParamsError("give the limits once: as (x, a, b), or as `lower` and `upper`", {"param": "var"})
        params.update(zip(("var", "lower", "upper"), limit, strict=False))
    return params


def _with_conditions_as_text(params: dict[str, Any]) -> dict[str, Any]:
    params, assumed = dict(params), params.get("assume")
    if isinstance(assumed, list | sympy.Basic):
        given = assumed if isinstance(assumed, list) else [assumed]
        params["assume"] = [text for each in given for text in _conditions(each, params.get("syntax"))]
    if isinstance(stated := params.get("condition"), sympy.Basic):
        if len(texts := _conditions(stated, None)) != 1:
            raise InvalidParamsError(f"a context takes one condition at a time, not {stated}", {"param": "condition"})
        params["condition"] = texts[0]
    return params


def _conditions(condition: Any, syntax: str | None) -> list[Any]:
    """SymPy has already decided those that follow from what its symbols were declared to be."""
    if not isinstance(condition, sympy.Basic):
        return [condition]
    if isinstance(condition, sympy.And) or condition is sympy.true:
        return [text for each in condition.args for text in _conditions(each, syntax)]
    if condition is sympy.false:
        raise InvalidParamsError("SymPy has found one of the conditions to be false", {"param": "assume"})
    if syntax not in (None, "tree", "sympy"):
        raise InvalidParamsError(f"a SymPy condition cannot stand beside syntax={syntax!r}; leave `syntax` out")
    _symbols([condition])
    write = _Printer().doprint
    if condition.is_Relational:
        return [f"{write(condition.lhs)} {condition.rel_op} {write(condition.rhs)}"]
    if isinstance(condition, sympy.AppliedPredicate) and condition.function.name in _KINDS:
        return [f"{write(condition.arguments[0])} {condition.function.name}"]
    message = f"{condition} is no condition that the kernel takes: write it as a > 1, Ne(a, b) or Q.integer(n)"
    raise InvalidParamsError(message, {"param": "assume"})


def _items(value: Any, depth: int) -> Iterator[Any]:
    if depth and isinstance(value, list):
        for item in value:
            yield from _items(item, depth - 1)
    else:
        yield value


def _symbols(objects: list[Any]) -> dict[str, Any]:
    symbols: dict[str, Any] = {}
    for expr in objects:
        if unknown := expr.atoms(AppliedUndef):
            raise InvalidParamsError(f"{min(map(str, unknown))} is an undefined function")
        for symbol in expr.free_symbols:
            name = _named(symbol)
            if not name.isidentifier() or name in ("pi", "oo") or not symbol.is_commutative:
                raise InvalidParamsError(f"the kernel cannot take {name!r} as a symbol; liouville.sympy takes any name")
            if symbols.setdefault(name, symbol) != symbol:
                raise InvalidParamsError(f"two different symbols are named {name}")
    return symbols


def _named(value: Any) -> Any:
    """With names in place of symbols."""
    if isinstance(value, list):
        return [_named(item) for item in value]
    if isinstance(value, dict):
        return {_named(key): item for key, item in value.items()}
    if isinstance(value, sympy.Symbol):
        return value.name
    if isinstance(value, sympy.Integer):
        return int(value)
    if isinstance(value, sympy.Number):
        return float(value)
    if isinstance(value, sympy.Basic):
        raise InvalidParamsError(f"expected a symbol, not {value}")
    return value


def _source(expr: Any, syntax: str | None) -> Any:
    """`syntax` is the one that the request names for its text, which the kernel then wants of every expression."""
    if syntax in (None, "tree"):
        return _tree(expr)
    if syntax == "sympy" or expr.is_Rational:
        return _Printer().doprint(expr)
    if expr in (sympy.oo, -sympy.oo):
        return float(expr)
    raise InvalidParamsError(f"a SymPy expression cannot stand beside text with syntax={syntax!r}; leave `syntax` out")


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Any) -> str:
        """Or a symbol named E would be read as the constant."""
        return f"Symbol({symbol.name!r})"

    _print_Dummy = _print_Symbol


def _tree(expr: Any) -> list[Any]:
    if isinstance(expr, sympy.Symbol):
        return ["sym", expr.name]
    if isinstance(expr, sympy.Rational):
        return ["rat", str(mpz(expr.p)), str(mpz(expr.q))]
    if isinstance(expr, sympy.Float):
        digits, _, exponent = str(expr).partition("e")  # the kernel limits the power
        return ["mul", _tree(sympy.Rational(digits)), ["pow", ["int", 10], ["int", exponent.lstrip("+") or 0]]]
    if isinstance(expr, sympy.Poly):
        return _tree(expr.as_expr())
    if expr is -sympy.oo:
        return ["mul", ["int", -1], ["const", "oo"]]
    if expr in _CONSTANTS:
        return ["const", _CONSTANTS[expr]]
    if expr is sympy.GoldenRatio:
        return _tree(expr.expand(func=True))
    lists = [arg for arg in expr.args if isinstance(arg, sympy.Tuple)]
    if name := _WITH_LISTS.get((expr.func, tuple(map(len, lists)))):
        return [name, *[_tree(item) for items in (*lists, expr.args[len(lists) :]) for item in items]]
    if isinstance(expr, sympy.RootSum):
        root = sympy.Symbol("t" + "_" * max((len(each.name) for each in expr.free_symbols), default=0))
        return ["RootSum", *map(_tree, (expr.poly.as_expr(root), root, expr.fun(root)))]
    if isinstance(expr, sympy.Integral) and all(len(limit) == 3 for limit in expr.limits):
        tree = _tree(expr.function)
        for limit in expr.limits:
            tree = ["DefiniteIntegral", tree, *map(_tree, limit)]
        return tree
    if isinstance(expr, sympy.Piecewise):
        return piecewise_tree(expr, _tree)
    is_call = isinstance(expr, sympy.Function | sympy.Max | sympy.Min)
    if expr.func in _OPERATIONS or (is_call and all(isinstance(arg, sympy.Expr) for arg in expr.args)):
        return [_OPERATIONS.get(expr.func, expr.func.__name__), *map(_tree, expr.args)]
    raise InvalidParamsError(f"the kernel cannot take SymPy's {type(expr).__name__} within an expression")
