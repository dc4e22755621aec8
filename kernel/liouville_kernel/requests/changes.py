"""A worker's part in the context methods. A change gives back, as `entry`, the line to add to the journal, if any."""

import math
from typing import Any

from liouville_kernel.conditions.condition import of_signs
from liouville_kernel.conditions.reading import written
from liouville_kernel.contexts import Adjoined, Context
from liouville_kernel.expressions.tree import Sym
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.requests import journal, replay
from liouville_kernel.requests.exchange import SIGNS, Exchange, fields_of
from liouville_kernel.requests.handler import Stage
from liouville_kernel.requests.journal import Entry
from liouville_kernel.syntax.dialects import stored_text
from liouville_protocol.errors import InvalidParamsError

_WAYS = ("expr", "derivative", "log_derivative", "ode", "system")


def describe(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    stage("building")
    context, exchange = replay.open_context(params)
    signs = {name: "positive" if sign > 0 else "negative" for name, sign in context.signs.items()}
    values: dict[str, Any] = {"generators": context.generators, "definitions": context.definitions, "signs": signs}
    plain = of_signs(context.signs)
    if conditions := [Statement.of(each.relation, *each.sides) for each in context.conditions if each not in plain]:
        values["conditions"] = conditions
    return exchange.show(values)


def adjoin(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    stage("building")
    context, exchange = _open(params)
    entry = _adjunction(exchange)
    stage("adjoining")
    line = None
    if entry["names"] and _is_stored(params, entry):
        held = context.adjoin(Sym(entry["names"][0]))[1]
        adjoined = Adjoined(False, entry["names"][0], held.kind, held.value)
    else:
        changed, outcome = replay.apply(context, entry, choosing=True)
        assert outcome is not None
        adjoined = outcome
        if adjoined.name:
            entry = _with_choices(entry, context, changed)
            if entry["meanings"]:  # go on from what every other worker will build
                changed = replay.apply(context, entry)[0]
            line = _keep(params, entry, changed)
            exchange.names.update(changed.names)
    return {**exchange.reply(fields_of(adjoined)), "entry": line}


def define(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    context, exchange = _open(params)
    expr = exchange.expression("expr")
    entry = Entry(op="define", names=[params["name"]], args=[stored_text(expr)])
    line = None if _is_stored(params, entry) else _keep(params, entry, replay.apply(context, entry)[0])
    return {**exchange.reply({"name": params["name"], "value": expr}), "entry": line}


def assume(params: dict[str, Any], stage: Stage) -> dict[str, Any]:
    context, exchange = _open(params)
    if params.keys() & {"condition", "name", "sign"} not in ({"condition"}, {"name", "sign"}):
        raise InvalidParamsError("give `name` and `sign`, or else `condition`")
    if "condition" in params:
        read = exchange.read_conditions([params["condition"]], "condition")
        texts = [written(each, stored_text) for each in read if each.map(context.expand) not in context.conditions]
        if not texts:
            return {"entry": None}
        entry = Entry(op="condition", names=[], args=texts)
        return {"entry": _keep(params, entry, replay.apply(context, entry)[0])}
    if context.signs.get(params["name"]) == SIGNS[params["sign"]]:
        return {"entry": None}
    entry = Entry(op="assume", names=[params["name"]], args=[params["sign"]])
    return {"entry": _keep(params, entry, replay.apply(context, entry)[0])}


def _open(params: dict[str, Any]) -> tuple[Context, Exchange]:
    context, exchange = replay.open_context(params)
    exchange.variable = context.variable
    return context, exchange


def _adjunction(exchange: Exchange) -> Entry:
    """What is stored is the expression as it was read, so no later change to a lenient reader can alter it."""
    params = exchange.params
    given = [way for way in _WAYS if way in params]
    if len(given) != 1:
        raise InvalidParamsError(f"give exactly one of {', '.join(f'`{way}`' for way in _WAYS)}")
    (way,) = given
    if ("name" if way == "system" else "names") in params:
        raise InvalidParamsError("a `system` takes `names`, and anything else takes `name`")
    sources = params[way] if way in ("ode", "system") else [params[way]]
    if way == "system":
        if any(len(row) != len(sources) for row in sources):
            raise InvalidParamsError("the matrix of a system must be square", {"param": way})
        sources = [source for row in sources for source in row]
    names = [params["name"]] if "name" in params else params.get("names", [])
    return Entry(op=way, names=names, args=[stored_text(exchange.expression(way, each)) for each in sources])


def _with_choices(entry: Entry, before: Context, after: Context) -> Entry:
    """With the names and meanings that the kernel chose, since a later release may choose others."""
    added = {name: meaning for name, meaning in after.meanings.items() if name not in before.meanings}
    names = list(added)[: math.isqrt(len(entry["args"])) if entry["op"] == "system" else 1]
    if entry["op"] == "expr":
        del added[names[0]]
    meanings = {name: stored_text(meaning) for name, meaning in added.items() if meaning != Sym(name)}
    return Entry(op=entry["op"], names=names, args=entry["args"], meanings=meanings)


def _is_stored(params: dict[str, Any], entry: Entry) -> bool:
    """Giving a name the meaning that it has is no conflict: a script that builds a context can be run again."""
    return journal.holds(params["context"][1], entry)


def _keep(params: dict[str, Any], entry: Entry, changed: Context) -> bytes:
    variable, text, _ = params["context"]
    line = journal.encode([entry])
    replay.remember(journal.snapshot("", variable, 0, text + line).digest, changed, len(text) + len(line))
    return line
