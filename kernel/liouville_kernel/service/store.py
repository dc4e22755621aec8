"""Contexts in one SQLite file, which is whole at every instant. A write has reached the disk when `commit` returns."""

import contextlib
import errno
import logging
import os
import sqlite3
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from liouville_kernel.requests.journal import Snapshot, hasher, snapshot
from liouville_kernel.service import store_file
from liouville_kernel.service.settings import StartError
from liouville_kernel.service.store_file import APPLICATION_ID, DamagedStoreError
from liouville_kernel.service.whole_file import WholeFile, create_private
from liouville_protocol.errors import StorageError

log = logging.getLogger("liouville.store")

STORE_FILE = "contexts.sqlite3"
KEPT_RECEIPTS = 10_000

# Item n takes a file from format n to format n + 1. Add to the end; never edit one that has been released.
MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE contexts (
        name TEXT PRIMARY KEY,
        variable TEXT NOT NULL,
        version INTEGER NOT NULL,
        digest BLOB NOT NULL,
        journal TEXT NOT NULL
    );
    CREATE TABLE receipts (change_id TEXT NOT NULL UNIQUE, request BLOB NOT NULL, reply BLOB NOT NULL);
    """,
)


class Receipt(NamedTuple):
    """The reply to a change, kept so that a retry gets it again."""

    change_id: str
    request: bytes
    reply: bytes


Edit = Callable[[sqlite3.Connection], int]


class Store:
    """`commit` and `mend` belong to one thread, and everything else to another.

    It reads from a copy of its own, which no other program can delete or overwrite.
    """

    def __init__(self, path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self._path, self._file = path, WholeFile(path.resolve())
        self._last_edit: Edit | None = None
        self._reader_lock = threading.Lock()
        self._folder = self._file.path.parent.stat()
        self._cannot_mend = False
        try:
            with store_file.reading(path):
                self._prepare(migrations)
                self._reader = store_file.private_copy(self._file.path)
                self.count: int = self._reader.execute("SELECT count(*) FROM contexts").fetchone()[0]
        except StorageError as error:
            advice = "Put a backup in its place with `liouville restore`, or move it away to start empty"
            if not isinstance(error, DamagedStoreError):
                advice = "You can choose another folder with --state"
            raise StartError(f"{error.message}; it was left as it is. {advice}") from error
        finally:
            self._file.discard()

    def close(self) -> None:
        self._reader.close()
        self._file.discard()

    def load(self, name: str) -> Snapshot | None:
        rows = self._read("SELECT variable, version, CAST(journal AS BLOB), digest FROM contexts WHERE name = ?", name)
        if not rows:
            return None
        variable, version, journal, digest = rows[0]
        loaded = snapshot(name, variable, version, journal)
        if loaded.digest != digest:
            raise StorageError(
                f"the context {name!r} is damaged in {self._path}; restore the file, or delete the context"
            )
        return loaded

    def version_of(self, name: str) -> int | None:
        rows = self._read("SELECT version FROM contexts WHERE name = ?", name)
        return int(rows[0][0]) if rows else None

    def summaries(self) -> list[dict[str, Any]]:
        rows = self._read("SELECT name, variable, version FROM contexts ORDER BY name")
        return [{"name": name, "var": variable, "version": version} for name, variable, version in rows]

    def receipt(self, change_id: str) -> Receipt | None:
        rows = self._read("SELECT change_id, request, reply FROM receipts WHERE change_id = ?", change_id)
        return Receipt(*rows[0]) if rows else None

    def commit(self, name: str, context: Snapshot | None, receipt: Receipt | None) -> None:
        """Write a context, or with None delete it, together with the receipt of the change."""
        edit = partial(_write, name, context, receipt)
        try:
            with contextlib.ExitStack() as on_failure:
                on_failure.callback(self._file.discard)
                missed = self._begin()
                with self._open_draft() as database:
                    database.execute("BEGIN")
                    if missed:
                        missed(database)
                    added = edit(database)
                    database.execute("COMMIT")
                self._file.publish(self._keep_foreign_file)
                on_failure.pop_all()
        except (sqlite3.Error, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise StorageError(f"the change was not applied: cannot write to {self._path}: {cause}") from error
        self._last_edit = edit
        self.count += added
        self._follow(edit)

    @property
    def is_intact(self) -> bool:
        return self._file.is_intact

    def mend(self) -> None:
        """Write the file again if another program has deleted or changed it."""
        if self.is_intact or not self._has_folder():
            return
        try:
            self._draft_from_own_copy()
            self._file.publish(self._keep_foreign_file)
            self._cannot_mend = False
        except (sqlite3.Error, OSError) as error:
            if not self._cannot_mend:
                log.error("%s was deleted or changed, and cannot be written back: %s", self._path, error)
            self._cannot_mend = True
        finally:
            self._file.discard()

    def _begin(self) -> Edit | None:
        """Make the draft ready, and give the edit that it lacks."""
        if self.is_intact:
            with contextlib.suppress(FileNotFoundError):
                is_behind = self._file.begin()
                if self.is_intact:
                    return self._last_edit if is_behind else None
        self._draft_from_own_copy()
        return None

    def _has_folder(self) -> bool:
        """Another folder in its place may be that of another kernel."""
        try:
            return os.path.samestat(self._folder, self._file.path.parent.stat())
        except OSError:
            return False

    def _draft_from_own_copy(self) -> None:
        if not self._has_folder():
            raise FileNotFoundError(errno.ENOENT, "its folder has been deleted or moved")
        self._file.discard()
        create_private(self._file.draft)
        with self._open_draft() as database, self._reader_lock:
            self._reader.backup(database)

    def _keep_foreign_file(self) -> None:
        path = self._file.path
        if not os.path.lexists(path):
            log.warning("%s was deleted; writing it back", self._path)
            return
        kept = store_file.unused_name(path, "foreign")
        try:
            os.link(path, kept)  # so that there is a store at every instant
        except OSError:
            path.rename(kept)
        log.warning("%s was changed by another program; writing it back, and keeping that as %s", self._path, kept.name)

    def _follow(self, edit: Edit) -> None:
        """Bring the private copy up to the file."""
        with self._reader_lock:
            try:
                self._reader.execute("BEGIN")
                edit(self._reader)
                self._reader.execute("COMMIT")
            except sqlite3.Error:
                self._reader.close()
                self._reader = store_file.private_copy(self._file.path)

    def _open_draft(self) -> contextlib.closing[sqlite3.Connection]:
        """A draft that fails is thrown away, and one that succeeds is synced as a whole."""
        database = store_file.connect(self._file.draft, "mode=rw")
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        return contextlib.closing(database)

    def _read(self, query: str, *values: str) -> list[Any]:
        try:
            with self._reader_lock:
                return self._reader.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise StorageError(f"cannot read {self._path}: {error}") from error

    def _prepare(self, migrations: Sequence[str]) -> None:
        """Nothing is written until the file is known to be ours, whole and not from the future."""
        file, found = self._file, 0
        file.discard()
        if file.path.exists():
            if store_file.is_logged(file.path):
                self._take_in_log(len(migrations))
            found = store_file.checked_format(file.path, len(migrations), self._path, thorough=False)
        store_file.set_aside_stale_logs(file.path)
        if found == len(migrations):
            return
        if found:
            store_file.copy_whole(file.path, self._path.with_suffix(f".format{found}.sqlite3"), found)
            file.begin()
        else:
            create_private(file.draft)
        with self._open_draft() as database:
            for script in migrations[found:]:
                database.executescript(script)
            database.executescript(f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {len(migrations)}")
        file.publish()

    def _take_in_log(self, newest: int) -> None:
        """Nothing in a log names its file. So one that fits is applied, and both are kept as they were found."""
        file = self._file
        applied = store_file.copy_whole(file.path, file.draft, newest)
        if applied:
            kept = store_file.unused_name(file.path, "found")
            store_file.keep_as_it_is(file.path, kept)
            log.info("applied the write-ahead log of %s; both are kept as they were, as %s", self._path, kept.name)
        file.publish()
        file.discard()
        if applied:
            store_file.remove_side_files(file.path)


def _write(name: str, context: Snapshot | None, receipt: Receipt | None, database: sqlite3.Connection) -> int:
    """By how many contexts the store grows."""
    removed = database.execute("DELETE FROM contexts WHERE name = ?", (name,)).rowcount
    if context:
        row = (name, context.variable, context.version, context.digest, context.journal.decode())
        database.execute("INSERT INTO contexts VALUES (?, ?, ?, ?, ?)", row)
    if receipt:
        latest = database.execute("INSERT OR REPLACE INTO receipts VALUES (?, ?, ?)", receipt).lastrowid
        database.execute("DELETE FROM receipts WHERE rowid <= ? - ?", (latest, KEPT_RECEIPTS))
    return bool(context) - removed


def count_sound_contexts(path: Path, shown: Path) -> int:
    """Each must have its digest. Errors call the file `shown`."""
    total = 0
    with store_file.reading(shown), contextlib.closing(store_file.connect(path)) as database:
        database.execute("SELECT change_id, request, reply FROM receipts LIMIT 1")
        query = "SELECT name, CAST(variable AS TEXT), CAST(journal AS BLOB), digest, version FROM contexts"
        for name, variable, journal, digest, _ in database.execute(query):
            actual = hasher(variable or "")
            actual.update(journal or b"")
            if actual.digest() != digest:
                raise DamagedStoreError(shown, f"the context {name!r} has been altered")
            total += 1
    return total
