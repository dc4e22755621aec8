"""Running problems side by side while their records come out in order."""

import itertools
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from liouville.batch.records import Problem, Record, solve
from liouville_kernel.service.workers import HANDLERS
from liouville_kernel.service.workers.local import LocalWorkers


class Promise(Protocol):
    def result(self) -> list[Record]: ...


class Backend(Protocol):
    chunk: int  # most problems in one task
    window: int  # tasks that may run ahead of the oldest unfinished one

    def submit(self, problems: list[Problem]) -> Promise: ...

    def close(self) -> None: ...


class Cores:
    """This machine. Each thread only waits for its worker process."""

    def __init__(self, count: int, memory_mb: int, defaults: dict[str, Any], handlers: str = HANDLERS) -> None:
        self.chunk, self.window = 16, 128 * count
        self._defaults = defaults
        self._workers = LocalWorkers(memory_mb, warm=True, handlers=handlers)
        self._threads = ThreadPoolExecutor(count, "batch")

    def submit(self, problems: list[Problem]) -> Promise:
        return self._threads.submit(lambda: [solve(self._workers, each, self._defaults) for each in problems])

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.close()


def run(problems: Iterator[Problem], backend: Backend) -> Iterator[Record]:
    """Input is read on a thread of its own, so a pipe that pauses does not hold back finished records."""
    ahead: queue.Queue[Promise | Exception | None] = queue.Queue(backend.window)

    def feed() -> None:
        failure = None
        try:
            # Large tasks save hand-overs, but a short batch of hard problems needs small ones to use every core.
            for tasks in itertools.count():
                chunk: list[Problem] = []
                size = min(backend.chunk, 1 + 8 * tasks // backend.window)
                try:
                    chunk.extend(itertools.islice(problems, size))
                finally:  # the lines before an unreadable one still count
                    if chunk:
                        ahead.put(backend.submit(chunk))
                if not chunk:
                    break
        except Exception as error:
            failure = error
        ahead.put(failure)

    threading.Thread(target=feed, name="batch-input", daemon=True).start()
    while (promise := ahead.get()) is not None:
        if isinstance(promise, Exception):
            raise promise
        yield from promise.result()
