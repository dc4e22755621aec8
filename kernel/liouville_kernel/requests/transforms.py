"""Integral transforms, as the definite integrals that they are."""

from liouville_kernel.expressions.tree import DIRAC_DELTA, OO, ZERO, Call, Expr, I, Sym, call, substitute, walk
from liouville_kernel.requests.exchange import Exchange, checked_name
from liouville_kernel.syntax.reading import Reading
from liouville_protocol.errors import InvalidParamsError


def as_integral(exchange: Exchange, reading: Reading, variable: str) -> Reading:
    """The function times the kernel of the transform, with the limits."""
    params = exchange.params
    if "transform" not in params:
        raise InvalidParamsError("`at` needs `transform`", {"param": "at"})
    if "lower" in params or "upper" in params or reading.is_integral or reading.variable is not None:
        raise InvalidParamsError("a transform takes a function, and has its own limits", {"param": "transform"})
    kind = params["transform"]
    name = checked_name(params.get("at", "k" if kind == "fourier" else "s"), "at")
    if name == variable or name in reading.expr.free or name in exchange.defined:
        raise InvalidParamsError(f"{name} is in use; give the transform another variable with `at`", {"param": "at"})
    deltas = [node for node in walk(reading.expr) if type(node) is Call and node.name == DIRAC_DELTA]
    if kind == "laplace" and any(substitute(delta.args[0], {variable: ZERO}) == ZERO for delta in deltas):
        raise InvalidParamsError(
            "a delta at 0 counts whole or half by convention; write it at a > 0", {"param": "expr"}
        )
    exchange.names.add(name)
    x, s = Sym(variable), Sym(name)
    kernels: dict[str, Expr] = {
        "laplace": call("exp", -s * x),
        "fourier": call("exp", -I * s * x),
        "mellin": x ** (s - 1),
    }
    lower = -OO if kind == "fourier" else ZERO
    return Reading(reading.expr * kernels[kind], reading.syntax, lower=lower, upper=OO)
