"""Each method of the clients, once: the request that it makes and how it reads the reply."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypedDict, TypeVar, Unpack

from liouville.client.arguments import is_sympy, params_of
from liouville.client.assumptions import with_signs
from liouville.client.ledger import OnProgress
from liouville.explanation import Explanation
from liouville.results import Adjoined, Description, Formula, Integral, Recheck, Result, Solution, Verification


class SymPyObject(Protocol):
    @property
    def free_symbols(self) -> Any: ...


T = TypeVar("T")
Expression = str | float | list[Any] | Adjoined | SymPyObject
Name = str | SymPyObject
Variable = Name | tuple[Name, Expression, Expression]  # of an integral, perhaps with its limits
Equation = str | Sequence[Expression] | SymPyObject  # as it is typed, or its coefficients
Sign = Literal["positive", "negative"]
Syntax = Literal["plain", "sympy", "maxima", "mathematica", "latex", "tree"]


class Call(NamedTuple, Generic[T]):
    method: str
    params: dict[str, Any]
    read: Callable[[dict[str, Any]], T]
    on_progress: OnProgress | None = None
    unsigned: dict[str, Any] | None = None  # without the signs of SymPy symbols, since a context has its own

    def within(self, context: str) -> "Call[T]":
        return self._replace(params={**(self.unsigned or self.params), "context": context})

    def result(self, reply: dict[str, Any], location: dict[str, Any]) -> T:
        result = self.read(reply)
        if isinstance(result, Result):  # a notebook shows what was assumed, and `plot` asks again
            result._asked, result._location = self.params, location
        return result


class ShowOptions(TypedDict, total=False):
    output: Syntax | None
    latex: bool
    timeout: float | None


class QueryOptions(ShowOptions, total=False):
    context: str | None
    syntax: Syntax | None
    assume: Mapping[Any, Sign] | Sequence[Any] | None
    cache: bool
    on_progress: OnProgress | None


class IntegrateOptions(QueryOptions, total=False):
    lower: Expression | None
    upper: Expression | None
    digits: int | None
    principal_value: bool
    transform: str
    at: str
    real: bool
    steps: bool
    certificate: bool


class ChangeOptions(ShowOptions, total=False):
    version: int | None


class EditOptions(ChangeOptions, total=False):
    syntax: Syntax | None


def document(method: Any, build: Callable[..., Any]) -> None:
    """Give a client's method the name, docstring and parameters of the function below that it runs."""
    own = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
    method.__signature__ = inspect.Signature([own, *inspect.signature(build).parameters.values()])
    method.__name__ = method.__qualname__ = build.__name__
    method.__doc__ = build.__doc__


def _call(method: str, read: Callable[[dict[str, Any]], T], **arguments: Any) -> Call[T]:
    on_progress = arguments.pop("on_progress", None)
    params, signs = params_of(method, arguments)
    if not signs or method.startswith("context/") or "context" in params:
        return Call(method, params, read, on_progress)
    return Call(method, {**params, "assume": with_signs(params.get("assume"), signs)}, read, on_progress, params)


def _shown(method: str, read: Callable[[dict[str, Any]], T], **params: Any) -> Call[T]:
    return _call(method, read, **{"latex": True, **params})


def _token() -> str:
    return os.urandom(16).hex()


def _nothing(reply: dict[str, Any]) -> None:
    """For a reply that only acknowledges."""


def _formula(name: str) -> Callable[[dict[str, Any]], Formula]:
    return lambda reply: getattr(Result(reply), name)


def request(
    method: str, params: Mapping[str, Any] | None = None, *, on_progress: OnProgress | None = None
) -> Call[dict[str, Any]]:
    """Any method of the protocol, with its result as plain data."""
    params = dict(params or {})
    if method.removeprefix("context/") in ("create", "import", "fork", "adjoin", "define", "assume", "undo", "delete"):
        params.setdefault("change_id", _token())
    return Call(method, params, dict, on_progress)


def ping() -> Call[None]:
    """Return when the kernel has answered."""
    return Call("ping", {}, _nothing)


def info() -> Call[dict[str, Any]]:
    """The kernel's `protocol`, `version`, `methods` and `limits`."""
    return Call("initialize", {}, dict)


def stats() -> Call[dict[str, Any]]:
    """Workers, queue and caches."""
    return Call("stats", {}, dict)


def shutdown() -> Call[None]:
    """Ask the kernel to finish the requests in hand and exit."""
    return Call("shutdown", {}, _nothing)


def integrate(expr: Expression, var: Variable | None = None, **options: Unpack[IntegrateOptions]) -> Call[Integral]:
    """Decide an integral; with `lower` and `upper`, a definite one."""
    return _shown("integrate", Integral, expr=expr, **_with_limits(var, options))


def explain(expr: Expression, var: Variable | None = None, **options: Unpack[IntegrateOptions]) -> Call[Explanation]:
    """Derive an integral step by step, by the methods of a calculus course."""
    return _shown("explain", Explanation, expr=expr, **_with_limits(var, options))


def _with_limits(var: Variable | None, options: IntegrateOptions) -> dict[str, Any]:
    if isinstance(var, tuple) and len(var) == 3 and isinstance(var[0], str):
        return {**options, "var": var[0], "lower": var[1], "upper": var[2]}
    return {"var": var, **options}


def differentiate(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Formula]:
    """The derivative."""
    return _shown("differentiate", _formula("derivative"), expr=expr, var=var, **options)


def verify(
    expr: Expression, antiderivative: Expression, var: Name | None = None, **options: Unpack[QueryOptions]
) -> Call[Verification]:
    """Whether the derivative of `antiderivative` is `expr` wherever that is real."""
    return _shown("verify", Verification.from_reply, expr=expr, antiderivative=antiderivative, var=var, **options)


def recheck(
    certificate: Mapping[str, Any],
    expr: str | None = None,
    var: str | None = None,
    *,
    syntax: Syntax | None = None,
    timeout: float | None = None,
) -> Call[Recheck]:
    """Check the certificate of a proof; with `expr`, also that it is for that integrand."""
    return _call("recheck", Recheck, certificate=certificate, expr=expr, var=var, syntax=syntax, timeout=timeout)


def solve_ode(
    equation: Equation | None = None,
    var: Name | None = None,
    *,
    coefficients: Sequence[Expression] | None = None,
    rhs: Expression | None = None,
    **options: Unpack[QueryOptions],
) -> Call[Solution]:
    """Decide a linear differential equation: `"y'' + x y = 0"`, or the coefficients of y, y' and y''."""
    if isinstance(equation, list | tuple) and coefficients is None:
        return _shown("solve_ode", Solution, coefficients=equation, rhs=rhs, var=var, **options)
    given: dict[str, Any] = {"equation": equation, "coefficients": coefficients, "rhs": rhs, "var": var, **options}
    if is_sympy(equation):
        from liouville.client.sympy_arguments import with_equation_as_text

        given = with_equation_as_text(given)
    return _shown("solve_ode", Solution, **given)


def normalize(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Formula]:
    """The canonical form in the field."""
    return _shown("normalize", _formula("value"), expr=expr, var=var, **options)


def is_zero(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[bool | None]:
    """Whether the expression is identically zero; None where that is not decided."""
    return _call("is_zero", itemgetter("zero"), expr=expr, var=var, **options)


def squarefree(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Result]:
    """The squarefree decomposition in the top generator."""
    return _shown("squarefree", Result, expr=expr, var=var, **options)


def partial_fractions(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Result]:
    """The partial fraction decomposition in the top generator."""
    return _shown("partial_fractions", Result, expr=expr, var=var, **options)


def hermite_reduce(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Result]:
    """Split off a derivative, leaving only simple poles."""
    return _shown("hermite_reduce", Result, expr=expr, var=var, **options)


def residues(expr: Expression, var: Name | None = None, **options: Unpack[QueryOptions]) -> Call[Result]:
    """The residues at the poles in the top generator."""
    return _shown("residues", Result, expr=expr, var=var, **options)


def solve_risch_de(
    f: Expression, g: Expression, var: Name | None = None, **options: Unpack[QueryOptions]
) -> Call[Result]:
    """Solve y' + f*y = g in the field."""
    return _shown("solve_risch_de", Result, f=f, g=g, var=var, **options)


def limited_integrate(
    f: Expression, w: Sequence[Expression], var: Name | None = None, **options: Unpack[QueryOptions]
) -> Call[Result]:
    """Solve f = y' + c1*w1 + ... + cn*wn for y in the field and constants c."""
    return _shown("limited_integrate", Result, f=f, w=w, var=var, **options)


def contexts() -> Call[list[Result]]:
    """The `name`, `var` and `version` of every context."""
    return Call("context/list", {}, lambda reply: [Result(each) for each in reply["contexts"]])


def create(name: str, var: Name | None, exist_ok: bool) -> Call[str]:
    return _call("context/create", itemgetter("name"), name=name, var=var, exist_ok=exist_ok, change_id=_token())


def import_(data: Mapping[str, Any], name: str | None) -> Call[str]:
    return _call("context/import", itemgetter("name"), data=data, name=name, change_id=_token())


def fork(name: str) -> Call[str]:
    return _call("context/fork", itemgetter("name"), name=name, change_id=_token())


def describe(**options: Unpack[ShowOptions]) -> Call[Description]:
    """The tower, definitions and assumptions."""
    return _shown("context/describe", Description, **options)


def adjoin(
    expr: Expression | None = None,
    name: Name | None = None,
    *,
    derivative: Expression | None = None,
    log_derivative: Expression | None = None,
    ode: Sequence[Expression] | None = None,
    system: Sequence[Sequence[Expression]] | None = None,
    names: Sequence[Name] | None = None,
    **options: Unpack[EditOptions],
) -> Call[Adjoined]:
    """Extend the field by a function, by t with t' = `derivative` or t'/t = `log_derivative`, or by a solution."""
    given = {"expr": expr, "derivative": derivative, "log_derivative": log_derivative, "ode": ode, "system": system}
    return _shown("context/adjoin", Adjoined, name=name, names=names, change_id=_token(), **given, **options)


def define(name: Name, expr: Expression, **options: Unpack[EditOptions]) -> Call[Result]:
    """Name an expression."""
    return _shown("context/define", Result, name=name, expr=expr, change_id=_token(), **options)


def assume(name: Name, sign: Sign | None = None, *, version: int | None = None) -> Call[int]:
    """State the sign of a parameter or, with one argument, a condition such as "a < b". Returns the new version."""
    stated = {"name": name, "sign": sign} if sign else {"condition": name}
    return _call("context/assume", itemgetter("version"), **stated, version=version, change_id=_token())


def undo(steps: int = 1, **options: Unpack[ChangeOptions]) -> Call[Description]:
    """Take back the latest changes."""
    return _shown("context/undo", Description, steps=steps, change_id=_token(), **options)


def delete(*, version: int | None = None) -> Call[None]:
    """Remove the context for good."""
    return _call("context/delete", _nothing, version=version, change_id=_token())


def export() -> Call[dict[str, Any]]:
    """Plain data, fit for JSON, that `import_context` takes."""
    return Call("context/export", {}, itemgetter("data"))


def subscribe() -> Call[int]:
    """Have the kernel's `next_change` report changes to this context. Returns its version."""
    return Call("context/subscribe", {}, itemgetter("version"))


def unsubscribe() -> Call[None]:
    """End the subscription."""
    return Call("context/unsubscribe", {}, _nothing)
