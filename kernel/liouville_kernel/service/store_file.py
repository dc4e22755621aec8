"""The store as a file: telling whether one is sound, and copying one together with its write-ahead log.

A store that this version writes has no log, and says so in its header. Only one of release 0.1.0 may need its log.
"""

import contextlib
import logging
import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from liouville_kernel.service.whole_file import create_private, sync
from liouville_protocol.errors import StorageError

log = logging.getLogger("liouville.store")

APPLICATION_ID = 0x4C696F75  # "Liou"
_SIDE_FILES = ("-wal", "-shm", "-journal")


class DamagedStoreError(StorageError):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged ({cause})")


def connect(path: Path, options: str = "immutable=1") -> sqlite3.Connection:
    """By default SQLite then reads the file alone, and takes no locks."""
    uri = f"{path.absolute().as_uri()}?{options}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)


def private_copy(path: Path) -> sqlite3.Connection:
    """In memory while it is small, and then in a temporary file with no name. With no room, the file itself."""
    original = connect(path)
    copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
    try:
        copy.execute("PRAGMA journal_mode = MEMORY")
        original.backup(copy)
    except sqlite3.Error as error:
        log.warning("cannot hold a copy of %s, which guards against its being overwritten: %s", path, error)
        copy.close()
        return original
    original.close()
    return copy


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns SQLite's errors into ones that name the file."""
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedStoreError(path, error) from error
        raise StorageError(f"cannot use {path}: {error}") from error


def checked_format(path: Path, newest: int, shown: Path, thorough: bool = True) -> int:
    """The format of a file that is ours, whole and not from the future. Errors call it `shown`."""
    with reading(shown), contextlib.closing(connect(path)) as database:
        owner, found, pages, page_size = (
            database.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "page_count", "page_size")
        )
        if not (owner or found or database.execute("SELECT 1 FROM sqlite_master").fetchall()):
            cause = "it is empty: a copy taken while release 0.1.0 ran needs its -wal file" if pages else "it is empty"
            raise DamagedStoreError(shown, cause)
        if owner != APPLICATION_ID or found < 1:
            raise StorageError(f"{shown} is not a Liouville store")
        if found > newest:
            raise StorageError(f"{shown} has format {found}, and this version reads up to {newest}: upgrade Liouville")
        if path.stat().st_size < pages * page_size:
            raise DamagedStoreError(shown, "it is cut short")
        verdict = database.execute(f"PRAGMA {'integrity' if thorough else 'quick'}_check(1)").fetchone()[0]
        if verdict != "ok":
            raise DamagedStoreError(shown, " ".join(verdict.split()))
        return int(found)


def is_logged(path: Path) -> bool:
    """Whether the header says that the latest changes may be in a write-ahead log."""
    with open(path, "rb") as file:
        return file.read(20)[18:] == b"\2\2"


def copy_whole(source: Path, target: Path, newest: int) -> bool:
    """Make `target` a sound store that needs no log. True if it took changes from one. The source is not changed."""
    if is_logged(source) and _has_content(_beside(source.resolve(), "-wal")):
        try:
            _copy_database(source, "mode=ro", target, newest)
        except DamagedStoreError:
            _copy_database(source, "immutable=1", target, newest)
            log.warning("the write-ahead log beside %s is that of another file, and was not applied", source)
            return False
        return True
    _copy_database(source, "immutable=1", target, newest)
    return False


def _copy_database(source: Path, options: str, target: Path, newest: int) -> None:
    if options == "immutable=1":
        checked_format(source, newest, source, thorough=False)  # SQLite's copy would pad a file that is cut short
    target.unlink(missing_ok=True)
    create_private(target)
    with (
        reading(source),
        contextlib.closing(connect(source, options)) as original,
        contextlib.closing(connect(target, "mode=rw")) as copy,
    ):
        original.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
    checked_format(target, newest, source)


def unused_name(path: Path, label: str) -> Path:
    """For something that is kept beside the store."""
    stem = f"{path.stem}.{label}-{time.strftime('%Y%m%d-%H%M%S')}"
    names = (path.with_name(f"{stem}{f'-{number}' if number > 1 else ''}{path.suffix}") for number in count(1))
    return next(name for name in names if not any(os.path.lexists(_beside(name, end)) for end in ("", *_SIDE_FILES)))


def keep_as_it_is(path: Path, kept: Path) -> None:
    """Copy the bytes of a store and of its log, whatever state they are in."""
    for end in ("", "-wal", "-journal"):
        if _beside(path, end).exists():
            create_private(_beside(kept, end))
            shutil.copyfile(_beside(path, end), _beside(kept, end))
            sync(_beside(kept, end))
    sync(kept.parent)


def remove_side_files(path: Path) -> None:
    for end in _SIDE_FILES:
        _beside(path, end).unlink(missing_ok=True)


def set_aside_stale_logs(path: Path) -> None:
    """Beside a store that needs none, a log is what was left by the file that the store has replaced."""
    for end in ("-wal", "-journal"):
        if _has_content(stale := _beside(path, end)):
            kept = stale.replace(_beside(unused_name(path, "stale"), end))
            log.warning("%s does not belong to the store beside it; it was moved to %s", stale, kept.name)
    remove_side_files(path)


def _beside(path: Path, end: str) -> Path:
    return path.with_name(path.name + end)


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0
