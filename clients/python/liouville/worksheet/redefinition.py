"""Giving a name a new meaning at a prompt.

The kernel never changes what a name of a context means. So the context's journal is rewritten without the name, in a
copy, and the copy takes its place. What was defined with the old meaning keeps its value.
"""

import contextlib
import os
import re
from collections.abc import Iterator
from typing import Any

from liouville.client.blocking import Kernel
from liouville.worksheet.grammar import Statement
from liouville.worksheet.scratch import is_scratch, scratch_name
from liouville_protocol.errors import ConflictError, LiouvilleError

Export = dict[str, Any]
Entry = dict[str, Any]


def exported(kernel: Kernel, context: str) -> Export:
    data: Export = kernel.request("context/export", {"context": context})["data"]
    return data


def gives(data: Export, name: str | None) -> bool:
    """Whether a line of the user's gave this name."""
    return any(_gives(entry, name) for entry in data["journal"])


def redefined(kernel: Kernel, data: Export, statement: Statement) -> tuple[Export, dict[str, Any]]:
    """The context with the statement in place of the name's old meaning, and the reply to that statement."""
    params, name = statement.params, statement.params["name"]
    at = next(index for index, entry in enumerate(data["journal"]) if _gives(entry, name))
    old, later = data["journal"][at], data["journal"][at + 1 :]
    if statement.method == "context/define":  # it is read while the name has its old meaning, as in f = f + 1
        with _copy(kernel, data) as copy:
            kernel.request("context/define", {**params, "context": copy, "name": f"new_{os.urandom(8).hex()}"})
            (text,) = _written_out(exported(kernel, copy)["journal"][-1], old)["args"]
        params = {"name": name, "expr": text, "syntax": "sympy"}
    journal = [*data["journal"][:at], *(_written_out(entry, old) for entry in later)]
    with _copy(kernel, {**data, "journal": journal}) as copy:
        reply = kernel.request(statement.method, {**params, "context": copy})
        return exported(kernel, copy), reply


def replace(kernel: Kernel, context: str, data: Export, version: int) -> None:
    """If this is interrupted between the deletion and the fork, a stored context survives under the staging name."""
    staging = scratch_name() if is_scratch(context) else f"redefining/{os.urandom(6).hex()}"
    kernel.request("context/import", {"data": data, "name": staging})
    try:
        kernel.request("context/delete", {"context": context, "version": version})
    except ConflictError:
        kernel.request("context/delete", {"context": staging})
        raise
    kernel.request("context/fork", {"context": staging, "name": context})
    kernel.request("context/delete", {"context": staging})


def _gives(entry: Entry, name: str | None) -> bool:
    return entry["op"] != "assume" and name in entry["names"]


def _written_out(entry: Entry, old: Entry) -> Entry:
    """With their values in place of the names that `old` gave. A journal is in SymPy's syntax."""
    if entry["op"] == "assume":
        return entry
    values: dict[str, str] = dict(old.get("meanings") or {})
    if old["op"] in ("define", "expr"):
        values[old["names"][0]] = old["args"][0]
    derivatives = [f"{old['names'][0]}_{order}" for order in range(1, len(old["args"]) - 1) if old["op"] == "ode"]
    names = "|".join(map(re.escape, {*values, *old["names"], *derivatives}))

    def value(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        if name not in values:
            raise ConflictError(f"{name} is known only by its derivative and is in use, so it cannot be redefined")
        return f"({values[name]})"

    def written(text: str) -> str:
        return re.sub(rf"\bSymbol\('({names})'\)|(?<![\w'])({names})(?![\w'(=])", value, text)

    changed = {**entry, "args": [written(text) for text in entry["args"]]}
    if entry.get("meanings"):
        changed["meanings"] = {name: written(text) for name, text in entry["meanings"].items()}
    return changed


@contextlib.contextmanager
def _copy(kernel: Kernel, data: Export) -> Iterator[str]:
    name = kernel.import_context(data, scratch_name()).name
    try:
        yield name
    finally:
        with contextlib.suppress(LiouvilleError):
            kernel.request("context/delete", {"context": name})
