"""Building a context from its journal. A worker keeps what it has built, by the digest of the lines that led there."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from liouville_kernel.algebra.caches import Cache
from liouville_kernel.conditions.condition import of_signs
from liouville_kernel.conditions.reading import read_conditions
from liouville_kernel.contexts import Adjoined, Context
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.requests import journal
from liouville_kernel.requests.exchange import SIGNS, Exchange, checked_name
from liouville_kernel.syntax import read
from liouville_protocol.errors import InvalidParamsError

# Estimates for the cache's bound: a built tower cannot be weighed.
_BYTES_PER_GENERATOR = 4000
_BYTES_PER_NAME = 100
_BYTES_PER_CHARACTER = 20

_built: Cache[Context] = Cache("contexts", 64 << 20)


def open_context(params: dict[str, Any]) -> tuple[Context, Exchange]:
    """The context of a request, and an exchange that knows its names."""
    context = build(*params["context"])
    longer_parameters = [name for name in context.parameters if len(name) > 1]
    assumed = [*context.signs, *[name for condition in context.conditions for name in condition.free]]
    exchange = Exchange(params, (context.variable, *context.names, *assumed, *longer_parameters))
    exchange.defined = context.names
    if exchange.conditions or (context.conditions and exchange.signs):
        conditions = context.with_conditions(exchange.conditions or of_signs(exchange.signs))
        named = {name for condition in conditions for name in condition.free}
        signs = {name: sign for name, sign in context.signs.items() if name in named - exchange.signs.keys()}
        exchange.check_consistent(list(dict.fromkeys([*conditions, *of_signs(signs)])))
    return context, exchange


def assuming(context: Context, signs: Mapping[str, int]) -> Context:
    for name, sign in signs.items():
        context = context.assume(name, sign)
    return context


def build(variable: str, text: bytes, digest: bytes) -> Context:
    """Only the lines after the longest prefix that is still built are replayed."""
    if (context := _built.get(digest)) is not None:
        return context
    lines, running = text.splitlines(keepends=True), journal.hasher(variable)
    digests = [running.digest()]
    for line in lines:
        running.update(line)
        digests.append(running.digest())
    done = len(lines)
    while context is None and done:
        done -= 1
        context = _built.get(digests[done])
    if context is None:
        context = Context.create(checked_name(variable, "var"))
        remember(digests[0], context, 0)
    size = sum(map(len, lines[:done]))
    for line, reached in zip(lines[done:], digests[done + 1 :], strict=True):
        context, size = apply(context, journal.decode(line)[0])[0], size + len(line)
        remember(reached, context, size)
    return context


def remember(digest: bytes, context: Context, journal_bytes: int) -> None:
    size = _BYTES_PER_GENERATOR * (len(context.tower.meanings) + 1) + _BYTES_PER_NAME * len(context.names)
    _built.put(digest, context, size + min(_BYTES_PER_CHARACTER * journal_bytes, _built.capacity // 8))


def apply(context: Context, entry: journal.Entry, choosing: bool = False) -> tuple[Context, Adjoined | None]:
    """An imported entry may be anything of the right type, so its shape is checked here.

    Only a new entry is applied with `choosing`. A stored one holds every name and meaning that was chosen for it.
    """
    op, names = entry["op"], entry["names"]
    if op == "assume":
        if len(names) == len(entry["args"]) == 1 and entry["args"][0] in SIGNS:
            return context.assume(checked_name(names[0], "name"), SIGNS[entry["args"][0]]), None
    elif op == "condition":
        texts = entry["args"]
        conditions = [each for text in texts for each in read_conditions(text, lambda side: read(side, "sympy").expr)]
        return context.assume_all(conditions), None
    elif names or choosing:
        meanings = {name: read(text, "sympy").expr for name, text in entry.get("meanings", {}).items()}
        stored = None if choosing else meanings
        args = [read(text, "sympy").expr for text in entry["args"]]
        name = names[0] if names else None
        if op == "system":
            return context.adjoin_system(_square(args), names or None, stored)
        if op == "ode" and len(names) <= 1:
            return context.adjoin_ode(args, name, stored)
        if op == "define" and len(names) == len(args) == 1:
            return context.define(names[0], args[0]), None
        ways = {
            "expr": context.adjoin,
            "derivative": context.adjoin_primitive,
            "log_derivative": context.adjoin_hyperexponential,
        }
        if op in ways and len(args) == 1 and len(names) <= 1:
            return ways[op](args[0], name, stored)
    raise InvalidParamsError(f"a journal entry `{op}` has the wrong names or arguments")


def _square(entries: Sequence[Expr]) -> list[Sequence[Expr]]:
    width = math.isqrt(len(entries)) or 1
    return [entries[start : start + width] for start in range(0, len(entries), width)]
