"""The blocking client."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import TracebackType
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, Unpack

from liouville.client import calls
from liouville.client.calls import Call, Expression, IntegrateOptions, Name, Variable
from liouville.client.channel import PATIENCE, TURN_SECONDS, Channel
from liouville.client.ledger import Pending
from liouville.client.link import Location, Target
from liouville.results import Integral, Result
from liouville_protocol.errors import BusyError, KernelUnavailableError, LiouvilleError

P = ParamSpec("P")
T = TypeVar("T")


def connect(
    where: Location | None = None, *, state: Location | None = None, start: bool = True, patience: float = PATIENCE
) -> "Kernel":
    """Connect to the user's kernel, starting it if there is none and `start` allows.

    `state` picks the kernel of another state folder. `where` is an `ipc://` endpoint or a connection file; that
    kernel is never started. A kernel that gives no sign of life for `patience` seconds counts as lost.
    """
    return Kernel(Target(where, state, start, patience))


def _method(build: Callable[P, Call[T]]) -> Callable[Concatenate["_Queries", P], T]:
    def method(self: "_Queries", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._run(build(*args, **kwargs))

    calls.document(method, build)
    return method


class _Queries:
    """What can be asked both of a kernel and of a context."""

    _kernel: "Kernel"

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

    def integrate_many(
        self,
        exprs: Iterable[Expression],
        var: Variable | None = None,
        *,
        window: int = 128,
        **options: Unpack[IntegrateOptions],
    ) -> Iterator[Integral | LiouvilleError]:
        """Results in input order, with up to `window` in flight. A failed one is yielded as its error."""
        kernel = self._kernel
        flight: deque[tuple[Call[Integral], Pending] | LiouvilleError] = deque()

        def oldest() -> Integral | LiouvilleError:
            entry = flight.popleft()
            if isinstance(entry, LiouvilleError):
                return entry
            call, pending = entry
            while True:
                try:
                    return call.result(kernel._finish(pending), kernel._target.location)
                except KernelUnavailableError:
                    raise
                except BusyError:
                    time.sleep(TURN_SECONDS)
                    pending = kernel._begin(call)
                except LiouvilleError as error:
                    return error

        try:
            for expr in exprs:
                try:
                    call = self._scoped(calls.integrate(expr, var, **options))
                except LiouvilleError as error:
                    flight.append(error)
                else:
                    flight.append((call, kernel._begin(call)))
                if len(flight) >= window:
                    yield oldest()
            while flight:
                yield oldest()
        finally:
            for entry in reversed(flight):
                if not isinstance(entry, LiouvilleError):
                    kernel._abandon(entry[1])

    def _scoped(self, call: Call[T]) -> Call[T]:
        return call

    def _run(self, call: Call[T]) -> T:
        kernel, call = self._kernel, self._scoped(call)
        return call.result(kernel._finish(kernel._begin(call)), kernel._target.location)


class Kernel(_Queries, Channel):
    """A connection to a kernel; get one from `connect`. Threads may share it. Ctrl-C cancels the call in progress."""

    request = _method(calls.request)
    recheck = _method(calls.recheck)
    ping = _method(calls.ping)
    info = _method(calls.info)
    stats = _method(calls.stats)
    shutdown = _method(calls.shutdown)
    contexts = _method(calls.contexts)

    def __init__(self, target: Target) -> None:
        self._kernel = self
        super().__init__(target)

    def context(self, name: str, var: Name | None = None, *, exist_ok: bool = True) -> "Context":
        """The context of this name, created if there is none."""
        return Context(self, self._run(calls.create(name, var, exist_ok)))

    def import_context(self, data: Mapping[str, Any], name: str | None = None) -> "Context":
        """A new context from what `Context.export` gave."""
        return Context(self, self._run(calls.import_(data, name)))

    def next_change(self, timeout: float | None = None) -> Result | None:
        """The `context`, `version` and `method` of the next change to a subscribed context; None after `timeout`."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            with self._turn():
                if not self._ledger.changes:
                    self._pump(min(TURN_SECONDS, deadline - time.monotonic()))
                if self._ledger.changes:
                    return self._ledger.changes.popleft()
            if time.monotonic() >= deadline:
                return None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def _begin(self, call: Call[Any]) -> Pending:
        return self._send(call.method, call.params, call.on_progress)


class Context(_Queries):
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

    def __init__(self, kernel: Kernel, name: str) -> None:
        self._kernel, self.name = kernel, name

    def fork(self, name: str) -> "Context":
        """A copy under a new name."""
        return Context(self._kernel, self._run(calls.fork(name)))

    def __repr__(self) -> str:
        return f"Context({self.name!r})"

    def _scoped(self, call: Call[T]) -> Call[T]:
        return call.within(self.name)
