"""The asyncio client."""

import asyncio
import contextlib
from collections import deque
from collections.abc import AsyncGenerator, Callable, Coroutine, Generator, Iterable, Mapping
from types import TracebackType
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, Unpack

from liouville.client import calls
from liouville.client.calls import Call, Expression, IntegrateOptions, Name, Variable
from liouville.client.ledger import Ledger
from liouville.client.link import Link, Location, Target
from liouville.results import Integral, Result
from liouville_protocol.errors import BusyError, KernelUnavailableError, LiouvilleError

P = ParamSpec("P")
T = TypeVar("T")

_BUSY_SECONDS = 0.02


def connect_async(
    where: Location | None = None, *, state: Location | None = None, start: bool = True, patience: float = 10.0
) -> "AsyncKernel":
    """Like `connect`, for `async with` or `await`."""
    return AsyncKernel(Target(where, state, start, patience))


def _method(build: Callable[P, Call[T]]) -> Callable[Concatenate["_Queries", P], Coroutine[Any, Any, T]]:
    async def method(self: "_Queries", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await self._run(build(*args, **kwargs))

    calls.document(method, build)
    return method


class _Queries:
    """What can be asked both of a kernel and of a context."""

    _kernel: "AsyncKernel"

    integrate = _method(calls.integrate)
    explain = _method(calls.explain)
    differentiate = _method(calls.differentiate)
    verify = _method(calls.verify)
    solve_ode = _method(calls.solve_ode)
    normalize = _method(calls.normalize)
    is_zero = _method(calls.is_zero)
    squarefree = _method(calls.squarefree)
    partial_fractions = _method(calls.partial_fractions)
    hermite_reduce = _method(calls.hermite_reduce)
    residues = _method(calls.residues)
    solve_risch_de = _method(calls.solve_risch_de)
    limited_integrate = _method(calls.limited_integrate)

    async def integrate_many(
        self,
        exprs: Iterable[Expression],
        var: Variable | None = None,
        *,
        window: int = 128,
        **options: Unpack[IntegrateOptions],
    ) -> AsyncGenerator[Integral | LiouvilleError, None]:
        """Results in input order, with up to `window` in flight. A failed one is yielded as its error."""
        flight: deque[asyncio.Task[Integral | LiouvilleError]] = deque()

        async def attempt(expr: Expression) -> Integral | LiouvilleError:
            while True:
                try:
                    return await self.integrate(expr, var, **options)
                except BusyError:
                    await asyncio.sleep(_BUSY_SECONDS)
                except LiouvilleError as error:
                    return error

        async def oldest() -> Integral | LiouvilleError:
            result = await flight.popleft()
            if isinstance(result, KernelUnavailableError):
                raise result
            return result

        try:
            for expr in exprs:
                flight.append(asyncio.create_task(attempt(expr)))
                if len(flight) >= window:
                    yield await oldest()
            while flight:
                yield await oldest()
        finally:
            for task in reversed(flight):
                task.cancel()

    def _scoped(self, call: Call[T]) -> Call[T]:
        return call

    async def _run(self, call: Call[T]) -> T:
        kernel, call = self._kernel, self._scoped(call)
        return call.result(await kernel._exchange(call), kernel._target.location)


class AsyncKernel(_Queries):
    """A connection to a kernel, with any number of calls in flight. Cancelling a task cancels its request."""

    request = _method(calls.request)
    recheck = _method(calls.recheck)
    ping = _method(calls.ping)
    info = _method(calls.info)
    stats = _method(calls.stats)
    shutdown = _method(calls.shutdown)
    contexts = _method(calls.contexts)

    def __init__(self, target: Target) -> None:
        self._kernel = self
        self._target = target
        self._ledger = Ledger()
        self._link: Link | None = None
        self._opening: asyncio.Task[KernelUnavailableError | None] | None = None
        self._news = asyncio.Event()  # a change has come, or the link has gone
        self._closed = False

    async def context(self, name: str, var: Name | None = None, *, exist_ok: bool = True) -> "AsyncContext":
        """The context of this name, created if there is none."""
        return AsyncContext(self, await self._run(calls.create(name, var, exist_ok)))

    async def import_context(self, data: Mapping[str, Any], name: str | None = None) -> "AsyncContext":
        """A new context from what `AsyncContext.export` gave."""
        return AsyncContext(self, await self._run(calls.import_(data, name)))

    async def next_change(self, timeout: float | None = None) -> Result | None:
        """The `context`, `version` and `method` of the next change to a subscribed context; None after `timeout`."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while not self._ledger.changes:
                    self._news.clear()
                    await self._connected()
                    await self._news.wait()
        return self._ledger.changes.popleft() if self._ledger.changes else None

    async def close(self) -> None:
        """Cancel what is unanswered and disconnect. The kernel keeps running."""
        self._closed = True
        if self._opening:
            await asyncio.shield(self._opening)
        for pending in list(self._ledger.pending.values()):
            self._send(self._ledger.abandon(pending))
            pending.settle(KernelUnavailableError("the client is closed"))
        self._drop(linger_ms=200)

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        await self._connected()
        return self

    async def __aexit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        await self.close()

    async def _exchange(self, call: Call[Any]) -> dict[str, Any]:
        await self._connected()
        pending = self._ledger.open(call.method, call.params, call.on_progress)
        if pending.outcome is None:
            answered = asyncio.Event()
            pending.on_done = answered.set
            try:
                self._send(pending.data)
                await answered.wait()
            finally:
                self._send(self._ledger.abandon(pending))
        return pending.result()

    async def _connected(self) -> None:
        while self._link is None or self._closed:
            if self._closed:
                raise KernelUnavailableError("the client is closed")
            if failure := await asyncio.shield(self._begin_opening()):
                raise failure

    def _begin_opening(self) -> asyncio.Task[KernelUnavailableError | None]:
        self._opening = self._opening or asyncio.create_task(self._open())
        return self._opening

    async def _open(self) -> KernelUnavailableError | None:
        try:
            self._link = link = await asyncio.to_thread(self._target.open)
        except KernelUnavailableError as failure:
            self._ledger.fail_all(failure)
            return failure
        finally:
            self._opening = None
        loop = asyncio.get_running_loop()
        loop.add_reader(link.socket.fileno(), self._read)
        loop.add_reader(link.monitor.fileno(), self._check)
        for data in self._ledger.replay():
            link.send(data)
        loop.call_soon(self._check)
        return None

    def _send(self, data: bytes | None) -> None:
        if data and self._link:
            self._link.send(data)
            # The descriptor signals edges, and a send can swallow the edge of a reply that has just come in.
            if self._link.readable:
                asyncio.get_running_loop().call_soon(self._read)

    def _read(self) -> None:
        for message in self._link.messages() if self._link else ():
            try:
                self._ledger.receive(message)
            except Exception as error:  # the caller's `on_progress`; the replies behind it must still be read
                asyncio.get_running_loop().call_exception_handler({"message": "on_progress failed", "exception": error})
        if self._ledger.changes:
            self._news.set()

    def _check(self) -> None:
        lost = self._link and self._link.lost
        self._read()
        if lost:
            self._drop()
            self._ledger.note_loss()
            if self._ledger.pending and not self._closed:
                self._begin_opening()

    def _drop(self, linger_ms: int = 0) -> None:
        if self._link:
            loop = asyncio.get_running_loop()
            loop.remove_reader(self._link.socket.fileno())
            loop.remove_reader(self._link.monitor.fileno())
            self._link.close(linger_ms)
            self._link = None
        self._news.set()


class AsyncContext(_Queries):
    """A differential field that the kernel keeps. Its queries may use its names."""

    describe = _method(calls.describe)
    adjoin = _method(calls.adjoin)
    define = _method(calls.define)
    assume = _method(calls.assume)
    undo = _method(calls.undo)
    delete = _method(calls.delete)
    export = _method(calls.export)
    subscribe = _method(calls.subscribe)
    unsubscribe = _method(calls.unsubscribe)

    def __init__(self, kernel: AsyncKernel, name: str) -> None:
        self._kernel, self.name = kernel, name

    async def fork(self, name: str) -> "AsyncContext":
        """A copy under a new name."""
        return AsyncContext(self._kernel, await self._run(calls.fork(name)))

    def __repr__(self) -> str:
        return f"AsyncContext({self.name!r})"

    def _scoped(self, call: Call[T]) -> Call[T]:
        return call.within(self.name)
