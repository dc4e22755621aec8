"""From a message to its reply."""

import asyncio
import logging
import os
import time
from collections import Counter
from collections.abc import Callable, Coroutine, Hashable
from functools import partial
from importlib import metadata
from typing import Any, Final

from liouville_kernel import COMPILED
from liouville_kernel.expressions import limits as expression_limits
from liouville_kernel.requests.journal import Snapshot
from liouville_kernel.service.contexts import Contexts, Params
from liouville_kernel.service.incoming import Request, Screen, decode_request, encode_reply
from liouville_kernel.service.results import ResultCache, key_of, request_key
from liouville_kernel.service.settings import Settings
from liouville_kernel.service.store import Store
from liouville_kernel.service.tickets import Desk, Ticket
from liouville_kernel.service.transport import Listener, Peer, Transport
from liouville_kernel.service.workers.nursery import Answer, Outcome
from liouville_kernel.service.workers.pool import Job, Pool, Seat
from liouville_kernel.service.workers.wire import Packer
from liouville_protocol import limits
from liouville_protocol.codec import encode_error, pack, unpack
from liouville_protocol.errors import (
    BusyError,
    CancelledError,
    InternalError,
    InvalidRequestError,
    LiouvilleError,
    UnknownMethodError,
)
from liouville_protocol.messages import METHODS

log = logging.getLogger("liouville.dispatch")

_EMPTY: Final = pack({})
_STATS: Final = pack(["stats", {}])


class Dispatcher(Listener):
    def __init__(
        self, settings: Settings, transport: Transport, pool: Pool, store: Store, results: ResultCache
    ) -> None:
        self.stop_requested = asyncio.Event()
        self.desk = Desk(transport, settings.queue)
        self.contexts = Contexts(store, transport, self._compute)
        self._settings, self._transport, self._pool, self._results = settings, transport, pool, results
        self._timeout = settings.timeout
        self._packer = Packer()
        self._screens = {name: Screen(method.params) for name, method in METHODS.items()}
        self._began = time.monotonic()
        self._version = metadata.version("liouville")
        self._worker_caches: dict[int, dict[str, dict[str, int]]] = {}

    def on_message(self, peer: Peer, data: bytes) -> None:
        request = decode_request(data)
        if not isinstance(request, Request):
            self._transport.send(peer, encode_error(request.id, request.error))
            return
        try:
            packed = self._handle(peer, request, len(data))
        except LiouvilleError as error:
            # An unknown or faulty notification is passed over, as in JSON-RPC; REQ would wait for ever.
            if request.id is not None or peer.lockstep or not request.method.startswith("$/"):
                self._transport.send(peer, encode_error(request.id, error))
            return
        if packed is not None and (request.id is not None or peer.lockstep):
            self._transport.send(peer, encode_reply(request.id, packed))

    def on_surplus(self, peer: Peer, data: bytes) -> None:
        request = decode_request(data)
        if not isinstance(request, Request) or request.id is None:
            self.on_message(peer, data)
            return
        stopping = self.stop_requested.is_set()
        error = (
            BusyError("the kernel is stopping", {"stopping": True})
            if stopping
            else BusyError("this client has too many replies unread")
        )
        self._transport.send(peer, encode_error(request.id, error))

    def on_pause(self, identity: bytes, paused: bool) -> None:
        self.desk.set_paused(identity, paused)
        self._pool.set_paused(identity, paused)

    def on_lost(self, identity: bytes) -> None:
        self.desk.cancel_client(identity)
        self.contexts.forget_client(identity)

    def _handle(self, peer: Peer, request: Request, size: int) -> bytes | None:
        """The packed result, or None if the request now has a ticket and is answered through that."""
        name = request.method
        screen = self._screens.get(name)
        if screen is None:
            raise UnknownMethodError(f"there is no method {name[:80]!r}")
        params = screen.check(request.params)
        if name == "$/cancelRequest":
            self.desk.cancel(peer.identity, params["id"])
            return _EMPTY
        if request.id is None:
            raise InvalidRequestError("a request needs an `id`")
        if name == "ping":
            return _EMPTY
        if name == "initialize":
            log.debug("client: %s", params.get("client"))
            return pack(self._introduce())
        if name == "shutdown":
            self.stop_requested.set()
            return _EMPTY
        ticket = Ticket(peer, request.id, size, _take(params, "timeout", self._timeout))
        if name == "stats":
            return self._stats(ticket)
        if name.startswith("context/"):
            # At once, so that a large reply pauses its client before the next is made.
            if name == "context/list":
                return pack(self.contexts.listing())
            if name == "context/export":
                return pack(self.contexts.export(params["context"]))
            self._run_task(ticket, partial(self.contexts.handle, ticket, name, params))
            return None
        return self._query(ticket, name, params)

    def _query(self, ticket: Ticket, method: str, params: Params) -> bytes | None:
        context = self.contexts.get(params.pop("context")) if "context" in params else None
        key, cached = None, _take(params, "cache", True)
        # With no context, the worker's message is all that the result depends on.
        message = b"" if context else self._packer.pack([method, params])
        if cached:
            key = request_key(method, params, context.digest) if context else key_of(message)
            if (packed := self._results.get(key)) is not None:
                return packed
        if context:
            message = _message(method, params, context)
        self.desk.admit(ticket)
        job = self._submit(ticket, method, message, context, key, partial(self.desk.finish, ticket))
        ticket.cancel = partial(self._pool.cancel, job)
        return None

    async def _compute(self, ticket: Ticket, method: str, params: Params, context: Snapshot) -> Params:
        """A worker's part in a context method."""
        key = request_key(method, params, context.digest) if method == "context/describe" else None
        packed = self._results.get(key) if key else None
        if packed is None:
            finished: asyncio.Future[Outcome] = asyncio.get_running_loop().create_future()
            job = self._submit(ticket, method, _message(method, params, context), context, key, finished.set_result)
            try:
                outcome = await asyncio.shield(finished)
            finally:
                self._pool.cancel(job)
            if not isinstance(outcome, Answer):
                raise outcome
            packed = outcome.packed
        result: Params = unpack(packed)
        return result

    def _submit(
        self,
        ticket: Ticket,
        method: str,
        message: bytes,
        context: Snapshot | None,
        key: bytes | None,
        then: Callable[[Outcome], None],
    ) -> Job:
        def done(outcome: Outcome) -> None:
            then(outcome)
            if key and isinstance(outcome, Answer) and outcome.cacheable:
                self._results.put(key, outcome.packed)

        # A change keeps other clients from its context, so it is queued apart, where no pause holds it back.
        client: Hashable = (ticket.peer.identity,) if ticket.is_change else ticket.peer.identity
        job = Job(client, method, message, ticket.timeout, done)
        job.progress = partial(self.desk.progress, ticket)
        job.affinity = context.name if context else None
        self._pool.submit(job)
        return job

    def _run_task(self, ticket: Ticket, work: Callable[[], Coroutine[Any, Any, Params]]) -> None:
        self.desk.admit(ticket)
        task = asyncio.create_task(work())
        ticket.cancel = task.cancel
        task.add_done_callback(lambda _: self.desk.finish(ticket, _outcome_of(task)))

    def _introduce(self) -> Params:
        in_force = {
            "message_bytes": limits.MAX_MESSAGE_BYTES,
            "result_bytes": limits.MAX_RESULT_BYTES,
            "expression_length": expression_limits.MAX_LENGTH,
            "nesting": expression_limits.MAX_NESTING,
            "exponent": expression_limits.MAX_EXPONENT,
            "digits": expression_limits.MAX_DIGITS,
            "tower_height": limits.MAX_TOWER_HEIGHT,
            "contexts": limits.MAX_CONTEXTS,
            "context_changes": limits.MAX_JOURNAL_ENTRIES,
            "default_timeout": self._settings.timeout,
            "max_timeout": limits.MAX_TIMEOUT,
            "memory_mb": self._settings.memory_mb,
            "queue": self._settings.queue,
        }
        return {
            "protocol": limits.PROTOCOL_VERSION,
            "version": self._version,
            "methods": [*METHODS],
            "limits": in_force,
        }

    def _stats(self, ticket: Ticket) -> bytes | None:
        """Idle workers are asked for their counts; for busy ones the last counts stand, so this never waits."""
        idle = self._pool.idle
        if not idle:
            return pack(self._report())
        self.desk.admit(ticket)
        waiting = set(idle)

        def done(seat: Seat, outcome: Outcome) -> None:
            if isinstance(outcome, Answer):
                self._worker_caches[seat.worker.pid] = unpack(outcome.packed)
            waiting.remove(seat)
            if not waiting:
                self.desk.finish(ticket, Answer(pack(self._report())))

        for seat in idle:
            self._pool.submit_to(seat, Job(ticket.peer.identity, "stats", _STATS, 1.0, partial(done, seat)))
        return None

    def _report(self) -> Params:
        seats = [seat for seat in self._pool.seats if seat.worker.pid]
        self._worker_caches = {seat.worker.pid: self._worker_caches.get(seat.worker.pid, {}) for seat in seats}
        caches = {"results": Counter(self._results.stats())}
        for counts in self._worker_caches.values():
            for name, count in counts.items():
                caches.setdefault(name, Counter()).update(count)
        workers = [{"pid": seat.worker.pid, "busy": bool(seat.job), "requests": seat.worker.jobs} for seat in seats]
        running = sum(bool(seat.job) for seat in seats)
        return {
            "pid": os.getpid(),
            "uptime": round(time.monotonic() - self._began, 3),
            "compiled": COMPILED,
            "workers": workers,
            "restarts": self._pool.restarts,
            "queue": {"waiting": self._pool.waiting, "running": running, "capacity": self.desk.capacity},
            "contexts": self.contexts.count,
            "caches": caches,
        }


def _take(params: Params, name: str, default: object) -> Any:
    """`pop`, which mypyc has no quick way to call."""
    if name not in params:
        return default
    value = params[name]
    del params[name]
    return value


def _message(method: str, params: Params, context: Snapshot) -> bytes:
    return pack([method, {**params, "context": context.for_worker}])


def _outcome_of(task: asyncio.Task[Params]) -> Outcome:
    if task.cancelled():
        return CancelledError("the request was cancelled")
    error = task.exception()
    if error is None:
        return Answer(pack(task.result()))
    if isinstance(error, LiouvilleError):
        return error
    log.error("fault in a context method", exc_info=error)
    return InternalError(f"{type(error).__name__}: {error}")
