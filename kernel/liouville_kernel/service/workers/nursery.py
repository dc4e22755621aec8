"""The owner's side of the nursery and of one worker."""

import contextlib
import os
import signal
import socket
import sys
import threading
import zlib
from collections.abc import Callable

from liouville_kernel.service.workers import wire
from liouville_protocol.codec import pack, unpack
from liouville_protocol.errors import InternalError, LiouvilleError, MemoryLimitError, TimeLimitError, error_from_wire
from liouville_protocol.limits import WORKER_ENVIRONMENT


class Answer:
    def __init__(self, packed: bytes, cacheable: bool = True) -> None:
        self.packed, self.cacheable = packed, cacheable


Outcome = Answer | LiouvilleError


def outcome_of(kind: int, payload: bytes) -> Outcome:
    kind &= ~wire.WORN
    return error_from_wire(unpack(payload)) if kind == wire.ERROR else Answer(payload, kind == wire.RESULT)


class Worker:
    def __init__(self, channel: socket.socket, slate: int) -> None:
        self.channel = channel
        self.pid = 0  # known once it is ready
        self.jobs = 0
        self.inbox = wire.Inbox(channel.recv)
        self._slate = slate

    @property
    def stage(self) -> str:
        return os.pread(self._slate, wire.SLATE_HEAD - 1, 1).partition(b"\0")[0].decode(errors="replace")

    @property
    def began_last_job(self) -> bool:
        return os.pread(self._slate, 1, 0)[0] == self.jobs % 256

    @property
    def last_words(self) -> str:
        start = max(wire.SLATE_SIZE, os.fstat(self._slate).st_size - 1000)
        return " ".join(os.pread(self._slate, 1000, start).decode(errors="replace").split())

    @property
    def _interim(self) -> Answer | None:
        written = os.pread(self._slate, wire.SLATE_SIZE - wire.SLATE_HEAD, wire.SLATE_HEAD)
        length, checksum = wire.INTERIM.unpack_from(written)
        packed = written[wire.INTERIM.size :][:length]
        return Answer(packed, cacheable=False) if packed and zlib.crc32(packed) == checksum else None

    def outcome_of_timeout(self, seconds: float) -> Outcome:
        return self._interim or TimeLimitError(f"the time limit of {seconds:g} s was reached", {"stage": self.stage})

    def outcome_of_death(self, method: str) -> Outcome:
        # FLINT and GMP abort when an allocation fails, after saying so.
        if "allocate" in self.last_words:
            return MemoryLimitError("the memory limit was reached")
        reason = "the worker process crashed"
        if method != "integrate":
            return InternalError(reason)
        verdict = {"status": "unknown", "antiderivative": None, "reason": reason, "partial": None}
        return Answer(pack({**verdict, "assumptions": []}), cacheable=False)

    def close(self) -> None:
        self.channel.close()
        os.close(self._slate)


class Nursery:
    """Starts with the first worker asked for, and again if it has died. Safe to share between threads."""

    def __init__(self, handlers: str, memory_mb: int, *, warm: bool) -> None:
        self._arguments = [handlers, str(memory_mb), "warm" if warm else "cold"]
        self._running: tuple[int, socket.socket, Callable[[], int]] | None = None
        self._lock = threading.RLock()

    def spawn(self) -> Worker:
        """Returns at once; the worker sends READY when it is up."""
        ours, theirs = socket.socketpair()
        slate = new_slate()
        command = [wire.COMMAND.pack(wire.SPAWN, 0)]
        with self._lock, theirs:
            try:
                socket.send_fds(self._control(), command, [theirs.fileno(), slate])
            except OSError:
                self.close()
                with contextlib.suppress(OSError):  # the owner learns of it when the worker's socket closes
                    socket.send_fds(self._control(), command, [theirs.fileno(), slate])
        return Worker(ours, slate)

    def kill(self, worker: Worker) -> None:
        with self._lock, contextlib.suppress(OSError):
            if self._running:
                self._running[1].sendall(wire.COMMAND.pack(wire.KILL, worker.pid))
        worker.close()

    def close(self) -> None:
        """End the nursery and all its workers."""
        with self._lock:
            if self._running is None:
                return
            (pid, control, wait), self._running = self._running, None
            # Asked first, so that it reaps its workers; the signal is for one that is still importing.
            with control, contextlib.suppress(OSError):
                control.shutdown(socket.SHUT_WR)
                control.settimeout(0.25)
                control.recv(1)
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(pid, signal.SIGKILL)
            wait()

    def _control(self) -> socket.socket:
        if self._running is None:
            import subprocess  # a single question has no nursery

            ours, theirs = socket.socketpair()
            with theirs:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", f"{__package__}.child", str(theirs.fileno()), *self._arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    pass_fds=[theirs.fileno()],
                    env={**os.environ, **WORKER_ENVIRONMENT},
                    process_group=0,  # Ctrl-C at a terminal is for the owner alone
                )
            self._running = process.pid, ours, process.wait
        return self._running[1]


def new_slate() -> int:
    if hasattr(os, "memfd_create"):
        slate = os.memfd_create("liouville-slate")
    else:
        import tempfile

        with tempfile.TemporaryFile() as file:
            slate = os.dup(file.fileno())
    os.ftruncate(slate, wire.SLATE_SIZE)
    return slate
