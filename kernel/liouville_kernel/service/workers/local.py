"""Workers without a server, for the command line and for batches: the same handlers under the same limits."""

import threading
from types import TracebackType
from typing import Any, Self

from liouville_kernel.service.workers import HANDLERS, wire
from liouville_kernel.service.workers.forking import Copies, can_fork
from liouville_kernel.service.workers.nursery import Answer, Nursery, Outcome, Worker, outcome_of
from liouville_protocol.codec import pack, unpack
from liouville_protocol.errors import KernelUnavailableError, TooLargeError
from liouville_protocol.limits import DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT, MAX_MESSAGE_BYTES
from liouville_protocol.messages import METHODS


class LocalWorkers:
    """Blocking calls, from any number of threads; each call in progress has a worker to itself."""

    def __init__(self, memory_mb: int = DEFAULT_MEMORY_MB, *, warm: bool = False, handlers: str = HANDLERS) -> None:
        self._nursery: Nursery | Copies = Nursery(handlers, memory_mb, warm=warm)
        self._idle: list[Worker] = []
        self._closed = False
        self._lock = threading.Lock()

    @classmethod
    def of_command(cls, memory_mb: int) -> Self:
        """For a process that has only just started, and asks one question."""
        workers = cls(memory_mb)
        if can_fork():
            workers._nursery = Copies(HANDLERS, memory_mb)
        return workers

    def call(self, method: str, params: dict[str, Any]) -> dict[str, Any]:
        params = METHODS[method].params.check(params)
        seconds = params.pop("timeout", DEFAULT_TIMEOUT)
        job = pack([method, params])
        if len(job) > MAX_MESSAGE_BYTES:
            raise TooLargeError(f"a message may have at most {MAX_MESSAGE_BYTES} bytes")
        outcome = None
        while outcome is None:
            outcome = self._attempt(self._take_worker(), method, job, seconds)
        if not isinstance(outcome, Answer):
            raise outcome
        result: dict[str, Any] = unpack(outcome.packed)
        return result

    def close(self) -> None:
        """Calls in progress in other threads end with an error."""
        with self._lock:
            self._closed = True
            self._nursery.close()
            while self._idle:
                self._idle.pop().close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def _attempt(self, worker: Worker, method: str, job: bytes, seconds: float) -> Outcome | None:
        """None if the worker turns out to have died while it was idle."""
        reusable = False
        try:
            worker.jobs += 1
            worker.channel.settimeout(seconds)
            worker.channel.sendall(wire.frame(wire.JOB, job))
            kind, payload = _receive(worker)
            reusable = not kind & wire.WORN
            return outcome_of(kind, payload)
        except TimeoutError:
            return worker.outcome_of_timeout(seconds)
        except ConnectionError:
            if self._closed or (worker.jobs > 1 and not worker.began_last_job):
                return None
            return worker.outcome_of_death(method)
        finally:
            with self._lock:
                if reusable and not self._closed:
                    self._idle.append(worker)
                else:
                    self._nursery.kill(worker)

    def _take_worker(self) -> Worker:
        for _ in range(2):  # the first try may have gone to a nursery that was dying
            with self._lock:
                if self._closed:
                    raise KernelUnavailableError("the workers were stopped")
                if self._idle:
                    return self._idle.pop()
                worker = self._nursery.spawn()
            try:
                worker.pid = unpack(_receive(worker)[1])
                return worker
            except ConnectionError:
                worker.close()
        raise KernelUnavailableError("a worker process could not be started")


def _receive(worker: Worker) -> tuple[int, bytes]:
    while (message := worker.inbox.read()) is None:
        pass
    return message
