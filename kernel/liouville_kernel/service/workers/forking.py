"""Workers for a single question: copies of the command's own process, which share its imports and need no nursery."""

import contextlib
import os
import signal
import socket
import sys
import threading

from liouville_kernel.service.workers.nursery import Worker, new_slate
from liouville_protocol.limits import WORKER_ENVIRONMENT


def can_fork() -> bool:
    """Whether a copy of this process would answer as any worker does. Only on Linux does it end with its owner."""
    is_alike = not sys.flags.hash_randomization and WORKER_ENVIRONMENT.items() <= os.environ.items()
    return is_alike and sys.platform == "linux" and threading.active_count() == 1


class Copies:
    """Stands in for a `Nursery`, in a process with one thread."""

    def __init__(self, handlers: str, memory_mb: int) -> None:
        self._handlers, self._memory_mb = handlers, memory_mb
        self._pids: dict[Worker, int] = {}

    def spawn(self) -> Worker:
        ours, theirs = socket.socketpair()
        worker = Worker(ours, slate := new_slate())
        with theirs:
            if (pid := os.fork()) == 0:
                try:
                    os.setpgid(0, 0)  # Ctrl-C at a terminal is for the owner alone
                    ours.close()
                    from liouville_kernel.service.workers import child

                    handlers = child.load(self._handlers, warm=False)
                    child.become_worker(theirs.fileno(), slate, handlers, self._memory_mb)
                except Exception as error:
                    sys.excepthook(type(error), error, error.__traceback__)
                finally:
                    os._exit(0)
            self._pids[worker] = pid
        return worker

    def kill(self, worker: Worker) -> None:
        _end(self._pids.pop(worker))
        worker.close()

    def close(self) -> None:
        while self._pids:
            _end(self._pids.popitem()[1])


def _end(pid: int) -> None:
    with contextlib.suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored, it may have gone
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
