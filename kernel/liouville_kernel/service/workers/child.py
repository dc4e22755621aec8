"""The nursery process and the workers that it forks."""

import contextlib
import gc
import importlib
import logging
import mmap
import os
import resource
import select
import signal
import socket
import sys
import threading
from collections.abc import Mapping

from liouville_kernel.service.workers import wire
from liouville_protocol.codec import pack, unpack
from liouville_protocol.errors import InternalError, LiouvilleError, MemoryLimitError, TooLargeError, error_to_wire
from liouville_protocol.limits import MAX_RESULT_BYTES

log = logging.getLogger("liouville.worker")

_STACK_BYTES = 256 << 20
_RECURSION_LIMIT = 50_000  # over 5 kB of stack for each frame, so Python's limit is met before the stack's end
_PAUSE_MS = 1
_JOBS_BETWEEN_COLLECTIONS = 16
_PR_SET_PDEATHSIG = 1


def main(control_fd: int, handlers_module: str, memory_mb: int, warm: bool) -> None:
    # Python keeps the real standard error; descriptors 1 and 2 of a worker go to its slate.
    sys.stdout = sys.stderr = open(os.dup(2), "w", buffering=1, errors="backslashreplace")  # noqa: SIM115
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.setrecursionlimit(_RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    gc.disable()
    module = importlib.import_module(handlers_module)
    if warm:
        module.warm_up()
        gc.collect()
    else:
        module.HANDLERS["integrate"]  # imports the engine, which should count against no request's limits
    # Frozen objects are never scanned, so their pages stay shared between the workers.
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    gc.enable()
    try:
        _run_nursery(socket.socket(fileno=control_fd), module.HANDLERS, memory_mb)
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)


def _run_nursery(control: socket.socket, handlers: Mapping[str, wire.Handler], memory_mb: int) -> None:
    """Serve commands until the owner closes its end or dies."""
    children: set[int] = set()
    while True:
        try:
            message, fds, _, _ = socket.recv_fds(control, wire.COMMAND.size, 2)
        except ConnectionError:
            return
        if not message:
            break
        command, pid = wire.COMMAND.unpack(message)
        if command == wire.SPAWN:
            with contextlib.suppress(OSError):  # no room for a process: the owner sees the socket close, and retries
                pid = os.fork()
                if pid == 0:
                    try:
                        control.close()
                        _become_worker(fds[0], fds[1], handlers, memory_mb)
                    finally:
                        os._exit(0)
                children.add(pid)
            for fd in fds:
                os.close(fd)
        elif pid in children:
            children.remove(pid)
            _end(pid)
    for pid in children:
        _end(pid)


def _end(pid: int) -> None:
    # A child is reaped only here, so its id cannot have passed to another process.
    os.kill(pid, signal.SIGKILL)
    os.waitpid(pid, 0)


def _become_worker(channel_fd: int, slate_fd: int, handlers: Mapping[str, wire.Handler], memory_mb: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    slate = mmap.mmap(slate_fd, wire.SLATE_HEAD)
    os.lseek(slate_fd, wire.SLATE_HEAD, os.SEEK_SET)
    os.dup2(slate_fd, 1)
    os.dup2(slate_fd, 2)
    # A thread is the portable way to get a large stack.
    threading.stack_size(_STACK_BYTES)
    thread = threading.Thread(target=_work, args=(socket.socket(fileno=channel_fd), slate, handlers, memory_mb))
    thread.start()
    thread.join()


def _limit_memory(memory_mb: int) -> None:
    """Allow `memory_mb` more than the libraries and the stack have mapped already."""
    with contextlib.suppress(OSError, ValueError), open("/proc/self/statm") as statm:
        limit = int(statm.read().split()[0]) * mmap.PAGESIZE + (memory_mb << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def _work(channel: socket.socket, slate: mmap.mmap, handlers: Mapping[str, wire.Handler], memory_mb: int) -> None:
    def set_stage(stage: str) -> None:
        text = stage.encode()[: wire.SLATE_HEAD - 2] + b"\0"
        slate[1 : len(text) + 1] = text

    _limit_memory(memory_mb)
    # Memory that a large request took, or that a C library leaks, must not count against later requests for ever.
    worn_at = _peak_megabytes() + memory_mb / 8
    # After running out, its caches may be half updated.
    out_of_memory = wire.ERROR | wire.WORN, pack(error_to_wire(MemoryLimitError("the memory limit was reached")))
    reader, incoming = channel.makefile("rb"), select.poll()
    incoming.register(channel, select.POLLIN)
    with contextlib.suppress(ConnectionError):
        channel.sendall(wire.frame(wire.READY, pack(os.getpid())))
        while len(header := reader.read(wire.HEADER.size)) == wire.HEADER.size:
            slate[0] = (slate[0] + 1) % 256
            set_stage("reading")
            try:
                kind, payload = _answer(handlers, reader.read(wire.HEADER.unpack(header)[0]), set_stage)
            except MemoryError:
                kind, payload = out_of_memory
            channel.sendall(wire.frame(kind | wire.WORN if _peak_megabytes() > worn_at else kind, payload))
            # A field is a cycle. Freed soon, its memory serves the next request, which fresh pages would slow down.
            # Freed at once, it would hold up the reply, whose next steps are often given the same core.
            if slate[0] % _JOBS_BETWEEN_COLLECTIONS == 0 or not incoming.poll(_PAUSE_MS):
                gc.collect(0 if slate[0] else 2)  # the job counter wraps now and then


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def _answer(handlers: Mapping[str, wire.Handler], job: bytes, set_stage: wire.Stage) -> tuple[int, bytes]:
    method, params = unpack(job)
    try:
        result = handlers[method](params, set_stage)
        packed = pack(result)
        if len(packed) > MAX_RESULT_BYTES:
            raise TooLargeError(f"the result has more than {MAX_RESULT_BYTES} bytes")
        return wire.VOLATILE if type(result) is wire.Volatile else wire.RESULT, packed
    except LiouvilleError as error:
        failure = error
    except MemoryError:
        raise
    except RecursionError:
        failure = TooLargeError("the expression is nested too deeply")
    except Exception as error:
        log.exception("fault on %.300r", params)
        failure = InternalError(f"{type(error).__name__}: {error}"[:500])
    return wire.ERROR, pack(error_to_wire(failure))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4] == "warm")
