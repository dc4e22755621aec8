"""The two ways to start a nursery. It leads a process group, since Ctrl-C at a terminal is for its owner alone."""

import contextlib
import os
import socket
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple

from liouville_protocol.limits import WORKER_ENVIRONMENT


class Launched(NamedTuple):
    pid: int
    control: socket.socket
    wait: Callable[[], object]


def by_command(handlers: str, memory_mb: int, warm: bool) -> Launched:
    import subprocess

    ours, theirs = socket.socketpair()
    with theirs:
        arguments = [str(theirs.fileno()), handlers, str(memory_mb), "warm" if warm else "cold"]
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.child", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            env={**os.environ, **WORKER_ENVIRONMENT},
            process_group=0,
        )
    return Launched(process.pid, ours, process.wait)


def can_fork() -> bool:
    """Whether a copy of this process would answer as a new one does."""
    is_alike = not sys.flags.hash_randomization and WORKER_ENVIRONMENT.items() <= os.environ.items()
    return is_alike and threading.active_count() == 1


def by_fork(handlers: str, memory_mb: int, warm: bool) -> Launched:
    ours, theirs = socket.socketpair()
    pid = os.fork()
    if pid == 0:
        try:
            os.setpgid(0, 0)
            ours.close()
            with open(os.devnull, "r+b", buffering=0) as nothing:
                for descriptor in (0, 1):
                    os.dup2(nothing.fileno(), descriptor)
            from liouville_kernel.service.workers import child

            child.main(theirs.fileno(), handlers, memory_mb, warm)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
        finally:
            os._exit(1)
    theirs.close()
    with contextlib.suppress(OSError):  # on both sides, so that the group exists whichever runs first
        os.setpgid(pid, pid)
    return Launched(pid, ours, lambda: _reap(pid))


def _reap(pid: int) -> None:
    with contextlib.suppress(ChildProcessError):  # where SIGCHLD is ignored, the system has done it
        os.waitpid(pid, 0)
