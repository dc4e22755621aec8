"""Batches on a Dask cluster. A task hands its lines to a worker process of ours, so the limits hold there too."""

import concurrent.futures
import contextlib
import threading
import uuid
from typing import Any

from liouville.batch.pipeline import Promise
from liouville.batch.records import Problem, Record, solve
from liouville_kernel.service.fingerprint import engine_fingerprint
from liouville_kernel.service.workers import HANDLERS
from liouville_kernel.service.workers.local import LocalWorkers
from liouville_protocol.errors import KernelUnavailableError

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 60.0


class Cluster:
    chunk = 32

    def __init__(self, address: str, memory_mb: int, defaults: dict[str, Any], handlers: str = HANDLERS) -> None:
        try:
            import distributed
        except ImportError as error:
            raise KernelUnavailableError('--scheduler needs Dask; in your clone, run: pip install ".[dask]"') from error
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise KernelUnavailableError(f"cannot reach a Dask scheduler at {address}: {error}") from error
        self._lost = (distributed.KilledWorker, concurrent.futures.CancelledError, OSError)
        self._job = _Job(memory_mb, defaults, handlers)
        self._submitted = 0
        self.window = max(64, 8 * sum(self._client.nthreads().values()))

    def submit(self, problems: list[Problem]) -> Promise:
        self._submitted += 1
        # Earlier lines first, since output waits for them.
        key, priority = f"liouville-{self._job.id}-{self._submitted}", -self._submitted
        try:
            return _Task(self._client.submit(self._job.solve, _Chunk(problems), key=key, priority=priority), self._lost)
        except Exception as error:  # a client that has lost its scheduler raises no class of its own
            raise KernelUnavailableError(f"the cluster takes no more tasks: {error}") from error

    def close(self) -> None:
        with contextlib.suppress(Exception):  # a cluster that is gone has nothing left to release
            if self._client.status == "running":
                self._client.run(_release, self._job.id, on_error="ignore")
        self._client.close()


class _Task:
    def __init__(self, future: Any, lost: tuple[type[BaseException], ...]) -> None:
        self._future, self._lost = future, lost

    def result(self) -> list[Record]:
        try:
            records: list[Record] = self._future.result()
        except self._lost as error:
            raise KernelUnavailableError(f"the cluster lost a task: {error}") from error
        return records


class _Chunk:
    """Opaque to Dask, which would search a list's strings and tuples for the keys of tasks."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems


class _Job:
    def __init__(self, memory_mb: int, defaults: dict[str, Any], handlers: str) -> None:
        self.id, self.engine = uuid.uuid4().hex, engine_fingerprint()
        self.memory_mb, self.defaults, self.handlers = memory_mb, defaults, handlers

    def solve(self, chunk: _Chunk) -> list[Record]:
        """Runs on the cluster."""
        with _lock:
            if self.id not in _hosted:
                if engine_fingerprint() != self.engine:
                    raise KernelUnavailableError("a Dask worker has another version of Liouville or python-flint")
                _hosted[self.id] = _Hosted(self)
            hosted = _hosted[self.id]
            hosted.users += 1
        try:
            return [solve(hosted.workers, problem, self.defaults) for problem in chunk.problems]
        finally:
            with _lock:
                hosted.users -= 1
                hosted.watch()


class _Hosted:
    """The processes of one job on one Dask worker. They are let go when idle, in case the job's client was killed."""

    def __init__(self, job: _Job) -> None:
        self.workers = LocalWorkers(job.memory_mb, warm=True, handlers=job.handlers)
        self.users = 0
        self._id = job.id
        self._timer: threading.Timer | None = None

    def watch(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_IDLE_SECONDS, self._expire)
        self._timer.daemon = True
        self._timer.start()

    def _expire(self) -> None:
        with _lock:
            if not self.users:
                _release(self._id)


_hosted: dict[str, _Hosted] = {}
_lock = threading.RLock()


def _release(job_id: str) -> None:
    with _lock:
        if hosted := _hosted.pop(job_id, None):
            hosted.workers.close()
