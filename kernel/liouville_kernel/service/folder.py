"""Sole use of a state folder."""

import contextlib
import fcntl
import os
import time
from pathlib import Path

from liouville_kernel.service.settings import StateInUseError
from liouville_protocol.connection import LOCK_FILE


class FolderLock:
    """Locks the lock file, and the folder itself, which stays locked if that file is deleted."""

    def __init__(self, state: Path) -> None:
        self._state = state
        state.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder = os.open(state, os.O_RDONLY)
        try:
            with contextlib.suppress(OSError):  # NFS locks files only
                self._take(self._folder)
            self._file = self._lock_file()
        except BaseException:
            os.close(self._folder)
            raise

    def close(self) -> None:
        os.close(self._file)
        os.close(self._folder)

    @property
    def is_in_place(self) -> bool:
        """False once the folder has been deleted or moved."""
        return _is_at(self._folder, self._state)

    def mend(self) -> None:
        if not _is_at(self._file, self._state / LOCK_FILE):
            deleted, self._file = self._file, self._lock_file()
            os.close(deleted)

    def _lock_file(self) -> int:
        descriptor = os.open(self._state / LOCK_FILE, os.O_WRONLY | os.O_CREAT, 0o600)
        try:
            self._take(descriptor)
        except BaseException:
            os.close(descriptor)
            raise
        return descriptor

    def _take(self, descriptor: int) -> None:
        # A client that looks for a running kernel holds the lock for an instant.
        for _ in range(20):
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return
            time.sleep(0.01)
        raise StateInUseError(
            f"another kernel is using {self._state}; stop it with `liouville stop`, or choose another --state"
        )


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (FileNotFoundError, NotADirectoryError):
        return False
