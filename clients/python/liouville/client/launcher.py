"""Finding the user's kernel, and starting it if there is none."""

import contextlib
import fcntl
import os
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING

from liouville_protocol.connection import CONNECTION_FILE, EXIT_STATE_IN_USE, Connection, is_locked, read_connection
from liouville_protocol.errors import KernelUnavailableError

if TYPE_CHECKING:
    import subprocess

LOG_FILE = "kernel.log"
_START_SECONDS = 30.0
_MENDING_SECONDS = 10.0
_LOG_BYTES = 1 << 20
_POLL_SECONDS = 0.01


def find(state: Path) -> Connection | None:
    """A connection file without the lock is what a killed kernel left behind."""
    path = state / CONNECTION_FILE
    if not is_locked(state):
        return None
    try:
        return read_connection(path)
    except KernelUnavailableError as error:
        if isinstance(error.__cause__, FileNotFoundError):  # it is starting or stopping
            return None
        raise


def find_running(state: Path) -> Connection | None:
    """As `find`, but a kernel is given the time to write its connection file, at its start or after a deletion."""
    deadline = time.monotonic() + _MENDING_SECONDS
    while (connection := find(state)) is None and is_locked(state) and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
    return connection


def find_or_start(state: Path) -> Connection:
    try:
        if connection := find(state):
            return connection
        state.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The kernel's own lock is what excludes a second kernel; this one saves starting it just to see it fail.
        with open(os.open(state / "launch.lock", os.O_WRONLY | os.O_CREAT, 0o600), "wb") as turn:
            fcntl.flock(turn, fcntl.LOCK_EX)
            return _wait_for_kernel(state)
    except OSError as error:
        raise KernelUnavailableError(f"cannot use {error.filename or state}: {error.strerror}") from error


def wait_until_stopped(state: Path, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while is_locked(state):
        if time.monotonic() > deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _wait_for_kernel(state: Path) -> Connection:
    process = None
    deadline = time.monotonic() + _START_SECONDS
    while time.monotonic() < deadline:
        if connection := find(state):
            return connection
        status = process.poll() if process else None
        if status not in (None, EXIT_STATE_IN_USE):
            last_line = (state / LOG_FILE).read_text(errors="replace").strip().rpartition("\n")[2]
            raise KernelUnavailableError(f"the kernel did not start: {last_line.removeprefix('liouville: ')}")
        if (process is None or status is not None) and not is_locked(state):
            process = _start(state)
        time.sleep(_POLL_SECONDS)
    raise KernelUnavailableError(f"no kernel came up in {_START_SECONDS:g} s; see {state / LOG_FILE}")


def _start(state: Path) -> "subprocess.Popen[bytes]":
    import subprocess

    log = state / LOG_FILE
    with contextlib.suppress(FileNotFoundError):
        if log.stat().st_size > _LOG_BYTES:
            log.replace(log.with_suffix(".log.old"))
    with open(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600), "ab") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "liouville", "serve", "--state", str(state)],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            cwd="/",
            start_new_session=True,
        )
    # It may outlive this process; if it does not, it must not stay a zombie.
    threading.Thread(target=process.wait, name="liouville-kernel", daemon=True).start()
    return process
