"""A file that is never written under its own name, so that whoever opens it reads one whole version."""

import contextlib
import fcntl
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path

_Stamp = tuple[int, int, int]


class WholeFile:
    """Each version is made in a draft and renamed into place.

    The version that it replaces is the next draft, so a change costs no copy of the file unless somebody is still
    reading that version.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.draft = path.with_name(f".{path.name}.draft")
        self._replaced = path.with_name(f".{path.name}.replaced")
        self._version = _stamp(path)
        self._version_before: _Stamp | None = None  # while that is the draft

    @property
    def is_intact(self) -> bool:
        """False if another program has deleted, replaced or written to the file."""
        return _stamp(self.path) == self._version

    def begin(self) -> bool:
        """Make the draft ready. True if it is the version before this one; otherwise it is a copy of this one."""
        before, self._version_before = self._version_before, None
        if before and _is_unshared(self.draft) and before == _stamp(self.draft):
            return True
        self.discard()
        create_private(self.draft)
        shutil.copyfile(self.path, self.draft)
        return False

    def publish(self, on_intrusion: Callable[[], None] | None = None) -> None:
        """The draft is on disk under the file's name when this returns.

        `on_intrusion` is called just before the draft replaces a file that is not intact.
        """
        now = time.time_ns()  # finer than the file system's clock, so that a write in the same tick shows
        os.utime(self.draft, ns=(now, now))
        sync(self.draft)
        stamp = _stamp(self.draft)
        if on_intrusion and not self.is_intact:
            on_intrusion()
        with contextlib.suppress(OSError):  # there may be no file yet, or no hard links
            os.link(self.path, self._replaced)
        self.draft.replace(self.path)
        try:
            sync(self.path.parent)
        except OSError:
            self._replaced.replace(self.path)
            raise
        before, self._version = self._version, stamp
        with contextlib.suppress(OSError):
            self._replaced.replace(self.draft)
            self._version_before = before

    def discard(self) -> None:
        self._version_before = None
        for path in (self.draft, self._replaced):
            with contextlib.suppress(OSError):
                path.unlink()


def create_private(path: Path) -> None:
    os.close(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600))


def sync(path: Path) -> None:
    """Of a file or a folder."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        if sys.platform == "darwin":
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        else:
            os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _stamp(path: Path) -> _Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _is_unshared(path: Path) -> bool:
    """Whether the file has no other name and is open nowhere: Linux grants a write lease only then."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError), open(path, "r+b", buffering=0) as file:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # for a broken lease; SIGIO would end the process
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            return os.fstat(file.fileno()).st_nlink == 1
    return False
