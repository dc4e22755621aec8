"""The nursery process and the workers that it forks."""

import contextlib
import gc
import importlib
import logging
import mmap
import os
import resource
import signal
import socket
import sys
import threading
from collections.abc import Mapping

from liouville_kernel.requests.handler import Handler
from liouville_kernel.service.workers import wire
from liouville_kernel.service.workers.jobs import work

_STACK_BYTES = 256 << 20
_RECURSION_LIMIT = 50_000  # over 5 kB of stack for each frame, so Python's limit is met before the stack's end
_PR_SET_PDEATHSIG = 1


def main(control_fd: int, handlers_module: str, memory_mb: int, warm: bool) -> None:
    handlers = load(handlers_module, warm)
    try:
        _run_nursery(socket.socket(fileno=control_fd), handlers, memory_mb)
    finally:
        os.killpg(os.getpid(), signal.SIGKILL)


def load(handlers_module: str, warm: bool) -> Mapping[str, Handler]:
    """Set this process up as workers need it, and import the engine."""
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
    handlers: Mapping[str, Handler] = module.HANDLERS
    return handlers


def _run_nursery(control: socket.socket, handlers: Mapping[str, Handler], memory_mb: int) -> None:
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
                        become_worker(fds[0], fds[1], handlers, memory_mb)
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


def become_worker(channel_fd: int, slate_fd: int, handlers: Mapping[str, Handler], memory_mb: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    slate = mmap.mmap(slate_fd, wire.SLATE_SIZE)
    os.lseek(slate_fd, wire.SLATE_SIZE, os.SEEK_SET)
    os.dup2(slate_fd, 1)
    os.dup2(slate_fd, 2)
    # A thread is the portable way to get a large stack.
    threading.stack_size(_STACK_BYTES)
    thread = threading.Thread(target=work, args=(socket.socket(fileno=channel_fd), slate, handlers, memory_mb))
    thread.start()
    thread.join()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4] == "warm")
