"""What can be chosen about a kernel when it starts."""

import os
from pathlib import Path
from typing import NamedTuple

from liouville_kernel.service.workers import HANDLERS
from liouville_protocol.limits import DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT


class StartError(Exception):
    """The kernel cannot start; the message says why, in the user's terms."""


class StateInUseError(StartError):
    pass


class Settings(NamedTuple):
    state: Path
    workers: int
    bind: str | None = None  # None: a socket in the state folder
    timeout: float = DEFAULT_TIMEOUT
    memory_mb: int = DEFAULT_MEMORY_MB
    queue: int = 4096
    drain_seconds: float = 5.0
    handlers: str = HANDLERS  # the module whose `HANDLERS` and `warm_up` the workers use


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
