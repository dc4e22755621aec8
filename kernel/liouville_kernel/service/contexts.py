"""The context methods, on the server's side: versions, retries, storage and subscribers.

A change is tried on a worker, then committed, then acknowledged. Changes to one name take turns.
"""

import asyncio
import weakref
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from liouville_kernel.requests import journal
from liouville_kernel.requests.journal import Snapshot, snapshot
from liouville_kernel.service.results import request_key
from liouville_kernel.service.store import Receipt, Store
from liouville_kernel.service.tickets import Ticket
from liouville_kernel.service.transport import Peer, Transport
from liouville_protocol.codec import encode_notification, pack, unpack
from liouville_protocol.context_messages import EXPORT_FORMAT
from liouville_protocol.errors import ConflictError, InvalidParamsError, NotFoundError, TooLargeError
from liouville_protocol.limits import MAX_CONTEXTS

Params = dict[str, Any]
Compute = Callable[[Ticket, str, Params, Snapshot], Awaitable[Params]]
# The context after a change (None if deleted), and the reply.
Planned = tuple[Snapshot | None, Params]

_LOADED_BYTES = 16 << 20
_MAX_SUBSCRIBERS = 4096


class Contexts:
    def __init__(self, store: Store, transport: Transport, compute: Compute) -> None:
        self._store, self._transport, self._compute = store, transport, compute
        self._thread = ThreadPoolExecutor(1, "store")
        self._loaded: OrderedDict[str, Snapshot] = OrderedDict()
        self._loaded_bytes = 0
        self._turns: weakref.WeakValueDictionary[str, asyncio.Lock] = weakref.WeakValueDictionary()
        self._subscribers: dict[str, dict[bytes, Peer]] = {}
        self._plans: dict[str, Callable[[Ticket, str, Params], Awaitable[Planned]]] = {
            "context/create": self._create,
            "context/import": self._import,
            "context/fork": self._fork,
            "context/adjoin": self._append,
            "context/define": self._append,
            "context/assume": self._append,
            "context/undo": self._undo,
            "context/delete": self._delete,
        }

    @property
    def count(self) -> int:
        return self._store.count

    def close(self) -> None:
        self._thread.shutdown()

    def mend(self) -> None:
        if not self._store.is_intact:
            self._thread.submit(self._store.mend)

    def get(self, name: str) -> Snapshot:
        context = self._loaded.get(name)
        if context is None:
            context = self._store.load(name)
            if context is None:
                raise _not_found(name)
            self._keep(name, context)
        self._loaded.move_to_end(name)
        return context

    def listing(self) -> Params:
        return {"contexts": self._store.summaries()}

    def export(self, name: str) -> Params:
        context = self.get(name)
        entries = journal.decode(context.journal)
        return {"data": {"format": EXPORT_FORMAT, "name": name, "var": context.variable, "journal": entries}}

    async def handle(self, ticket: Ticket, method: str, params: Params) -> Params:
        if method in self._plans:
            return await self._change(ticket, method, params)
        if method == "context/unsubscribe":
            self._subscribers.get(params["context"], {}).pop(ticket.peer.identity, None)
            return {}
        context = self.get(params["context"])
        if method == "context/subscribe":
            return self._subscribe(ticket.peer, context)
        return await self._describe(ticket, context, params)

    def forget_client(self, identity: bytes) -> None:
        for subscribers in self._subscribers.values():
            subscribers.pop(identity, None)

    async def _change(self, ticket: Ticket, method: str, params: Params) -> Params:
        name, ticket.is_change = _changed_name(method, params), True
        change_id = params.pop("change_id", None)
        request = request_key(method, params)
        async with self._turns.setdefault(name, asyncio.Lock()):
            if change_id and (earlier := self._store.receipt(change_id)):
                if earlier.request != request:
                    raise ConflictError(f"the change_id {change_id!r} was used for another change")
                reply: Params = unpack(earlier.reply)
                return reply
            before = self._store.version_of(name)
            context, reply = await self._plans[method](ticket, method, params)
            changed = context is None or context.version != before
            if changed or (change_id and method != "context/create"):
                receipt = Receipt(change_id, request, pack(reply)) if change_id else None
                ticket.protect()
                await asyncio.wrap_future(self._thread.submit(self._store.commit, name, context, receipt))
                self._keep(name, context)
            if changed:
                self._announce(name, context, method)
            return reply

    async def _create(self, ticket: Ticket, method: str, params: Params) -> Planned:
        name, variable = params["name"], params.get("var")
        if not params.get("exist_ok") or self._store.version_of(name) is None:
            return await self._new(ticket, snapshot(name, variable or "x", 0, b""), params)
        context = self.get(name)
        if variable not in (None, context.variable):
            raise ConflictError(f"the context {name!r} exists, with the variable {context.variable}")
        return context, await self._describe(ticket, context, params)

    async def _import(self, ticket: Ticket, method: str, params: Params) -> Planned:
        data = params["data"]
        if data["format"] != EXPORT_FORMAT:
            raise InvalidParamsError(f"the export has format {data['format']}, and this version reads {EXPORT_FORMAT}")
        context = snapshot(_changed_name(method, params), data["var"], 0, journal.encode(data["journal"]))
        return await self._new(ticket, context, params)

    async def _fork(self, ticket: Ticket, method: str, params: Params) -> Planned:
        return await self._new(ticket, self._expected(params)._replace(name=params["name"], version=0), params)

    async def _new(self, ticket: Ticket, context: Snapshot, params: Params) -> Planned:
        if self._store.version_of(context.name) is not None:
            raise ConflictError(f"there is already a context named {context.name!r}")
        if self.count >= MAX_CONTEXTS:
            raise TooLargeError(f"a kernel may hold {MAX_CONTEXTS} contexts")
        return context, await self._describe(ticket, context, params)

    async def _append(self, ticket: Ticket, method: str, params: Params) -> Planned:
        context = self._expected(params)
        wanted = {key: value for key, value in params.items() if key not in ("context", "version")}
        reply = await self._compute(ticket, method, wanted, context)
        if line := reply.pop("entry"):
            context = snapshot(context.name, context.variable, context.version + 1, context.journal + line)
        return context, {**reply, "version": context.version}

    async def _undo(self, ticket: Ticket, method: str, params: Params) -> Planned:
        context, steps = self._expected(params), params.get("steps", 1)
        lines = context.journal.splitlines(keepends=True)
        if steps > len(lines):
            raise InvalidParamsError(f"cannot undo {steps} of the context's {len(lines)} changes")
        context = snapshot(context.name, context.variable, context.version + 1, b"".join(lines[:-steps]))
        return context, await self._describe(ticket, context, params)

    async def _delete(self, ticket: Ticket, method: str, params: Params) -> Planned:
        # Without loading it, so that a damaged context can be deleted.
        version = self._store.version_of(params["context"])
        if version is None:
            raise _not_found(params["context"])
        _check_version(version, params)
        return None, {}

    async def _describe(self, ticket: Ticket, context: Snapshot, params: Params) -> Params:
        wanted: Params = {key: params[key] for key in ("output", "latex") if key in params}
        description = await self._compute(ticket, "context/describe", wanted, context)
        return {"name": context.name, "var": context.variable, "version": context.version, **description}

    def _expected(self, params: Params) -> Snapshot:
        context = self.get(params["context"])
        _check_version(context.version, params)
        return context

    def _keep(self, name: str, context: Snapshot | None) -> None:
        if earlier := self._loaded.pop(name, None):
            self._loaded_bytes -= _weight(earlier)
        if context:
            self._loaded[name] = context
            self._loaded_bytes += _weight(context)
        while self._loaded_bytes > _LOADED_BYTES:
            self._loaded_bytes -= _weight(self._loaded.popitem(last=False)[1])

    def _subscribe(self, peer: Peer, context: Snapshot) -> Params:
        if peer.lockstep:
            raise InvalidParamsError("a REQ socket cannot receive notifications; use a DEALER")
        subscribers = self._subscribers.setdefault(context.name, {})
        subscribers[peer.identity] = peer
        # A vanished subscriber shows only at the next change, so a quiet context would collect them for ever.
        if len(subscribers) > _MAX_SUBSCRIBERS:
            del subscribers[next(iter(subscribers))]
        return {"version": context.version}

    def _announce(self, name: str, context: Snapshot | None, method: str) -> None:
        params = {"context": name, "version": context.version if context else None, "method": method}
        subscribers = self._subscribers.get(name, {}) if context else self._subscribers.pop(name, {})
        for peer in subscribers.values():
            self._transport.notify(peer, encode_notification("context/changed", params))


def _changed_name(method: str, params: Params) -> str:
    if method == "context/import":
        return str(params.get("name", params["data"]["name"]))
    return str(params["name" if method in ("context/create", "context/fork") else "context"])


def _check_version(version: int, params: Params) -> None:
    if params.get("version", version) != version:
        raise ConflictError(f"the context is at version {version}, not {params['version']}", {"version": version})


def _not_found(name: str) -> NotFoundError:
    return NotFoundError(f"there is no context named {name!r}")


def _weight(context: Snapshot) -> int:
    return len(context.journal) + 1000
