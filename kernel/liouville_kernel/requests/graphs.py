"""`plot`: an integral at given values of its parameters, with points on its graphs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from liouville_kernel.conditions.condition import Condition, of_signs
from liouville_kernel.conditions.points import holds
from liouville_kernel.conditions.reading import written
from liouville_kernel.expressions.tree import DIRAC_DELTA, INNER_INTEGRAL, OO, Call, Expr, substitute, walk
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.undefined import DERIVATIVE_AT
from liouville_kernel.graphs.picture import Graph, picture
from liouville_kernel.requests.calculus import integrate, read_question
from liouville_kernel.requests.exchange import Exchange
from liouville_kernel.requests.handler import Stage, Volatile, interim
from liouville_kernel.syntax import read, render
from liouville_protocol.errors import InvalidParamsError

_WITHOUT_VALUES = {
    DIRAC_DELTA: "Dirac's delta",
    INNER_INTEGRAL: "a multiple integral",
    DERIVATIVE_AT: "an undefined function",
}
_LARGEST = 1e100
_NARROWEST = 1e-9  # of a range, beside the size of its ends


def plot(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    """The integral is done at the values, so no assumption of a general answer can fail at them."""
    context, exchange, reading, variable, limits = read_question(params)
    trees = {"expr": reading.expr, **limits}
    conditions = [*exchange.conditions, *of_signs(exchange.signs)]
    if context:
        trees = {key: context.expand(tree) for key, tree in trees.items()}
        conditions += [*context.conditions, *of_signs(context.signs)]
    _refuse_without_values(trees, list(context.tower.derivatives) if context else [])
    names = (trees["expr"].free - {variable}).union(*[trees[key].free for key in limits])
    values = _values(exchange, variable, names)
    _check_conditions(conditions, values)
    trees = {key: substitute(tree, values) for key, tree in trees.items()}
    ends = [_real(trees[key], key) for key in limits]
    given = _range(exchange)

    options: dict[str, Any] = {key: params[key] for key in ("principal_value", "real") if key in params}
    asked = {key: render(tree, "tree") for key, tree in trees.items()}
    keep, interim.keep = interim.keep, None  # an unfinished reply to `integrate` is none to `plot`
    try:
        integral = integrate({**asked, **options, "var": variable, "syntax": "tree"}, stage)
    finally:
        interim.keep = keep
    found = {key: read(integral[key], "tree").expr for key in ("antiderivative", "value") if integral.get(key)}
    stage("sampling")
    drawn = picture(trees["expr"], found.get("antiderivative"), variable, ends, given)
    if drawn.right - drawn.left < _NARROWEST * max(abs(drawn.left), abs(drawn.right)):
        raise InvalidParamsError("the range is too narrow, for its distance from 0, to draw in floats")
    if not any(graph.of == "integrand" for graph in drawn.graphs):
        raise InvalidParamsError(
            f"the integrand has no value of a size below 1e150 from {drawn.left:g} to {drawn.right:g}"
        )
    for warning in integral["warnings"]:
        exchange.warn(warning)
    shown = {"integrand": trees.pop("expr"), **trees, **found, "values": values}
    result = exchange.reply({"status": integral["status"], "approx": integral.get("approx"), **shown})
    result["range"], result["graphs"] = [drawn.left, drawn.right], [_graph(graph) for graph in drawn.graphs]
    result["shaded"] = [max(drawn.left, min(drawn.right, end)) for end in ends] or None
    return Volatile(result) if isinstance(integral, Volatile) else result


def _refuse_without_values(trees: Mapping[str, Expr], abstract: Sequence[str]) -> None:
    for param, tree in trees.items():
        kinds = [_WITHOUT_VALUES[n.name] for n in walk(tree) if type(n) is Call and n.name in _WITHOUT_VALUES]
        kinds += [f"{name}, which is known only by its derivative," for name in abstract if name in tree.free]
        if kinds:
            raise InvalidParamsError(f"{kinds[0]} cannot be drawn", {"param": param})


def _values(exchange: Exchange, variable: str, names: frozenset[str]) -> dict[str, Expr]:
    given = exchange.params.get("values", {})
    if variable in names:
        raise InvalidParamsError(f"limits that hold the variable {variable} cannot be drawn", {"param": "upper"})
    if unused := sorted(given.keys() - names):
        known = f"the parameters are {', '.join(sorted(names))}" if names else "there is none"
        raise InvalidParamsError(f"{unused[0][:40]!r} is not a parameter; {known}", {"param": "values"})
    if missing := sorted(names - given.keys()):
        raise InvalidParamsError(f"a plot needs a value for {', '.join(missing)}", {"missing": missing})
    values = {name: exchange.expression("values", given[name]) for name in sorted(names)}
    for name, value in values.items():
        if math.isinf(_real(value, "values", f"the value of {name}")):
            raise InvalidParamsError(f"the value of {name} must be finite", {"param": "values"})
    return values


def _check_conditions(conditions: Sequence[Condition], values: Mapping[str, Expr]) -> None:
    for condition in conditions:
        if condition.free <= values.keys() and not holds(condition, values):
            text = written(condition, lambda side: render(side, "plain"))
            raise InvalidParamsError(f"the values do not meet the assumption {text}", {"param": "values"})


def _range(exchange: Exchange) -> list[float]:
    if "range" not in exchange.params:
        return []
    ends = [
        _real(exchange.expression("range", end), "range", "an end of the range") for end in exchange.params["range"]
    ]
    if len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
        raise InvalidParamsError("a range is two finite numbers, the lesser first", {"param": "range"})
    return ends


def _real(tree: Expr, param: str, what: str = "a limit") -> float:
    if tree in (OO, -OO):
        return math.inf if tree == OO else -math.inf
    value = None if tree.free else Point({}).value(tree)
    if value is None or not (value.imag.contains(0) and abs(value.real) < _LARGEST):
        raise InvalidParamsError(f"{what} must be a real number below {_LARGEST:g} in size", {"param": param})
    return float(value.real)


def _graph(graph: Graph) -> dict[str, Any]:
    trace = graph.trace
    return {
        "of": graph.of,
        "part": graph.part,
        "lines": [[[spot.x, spot.y] for spot in line] for line in trace.lines],
        "poles": trace.poles,
        "open_ends": [[spot.x, spot.y] for spot in trace.open_ends],
        "window": [trace.bottom, trace.top],
    }
