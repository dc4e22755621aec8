"""Contexts in SQLite. A write has reached the disk when `commit` returns."""

import contextlib
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from liouville_kernel.service.journal import Snapshot, snapshot
from liouville_kernel.service.settings import StartError
from liouville_protocol.errors import StorageError

APPLICATION_ID = 0x4C696F75  # "Liou"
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


class Store:
    """`commit` belongs to one thread and everything else to another: each has its own connection."""

    def __init__(self, path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self._path = path
        with contextlib.ExitStack() as opened:
            try:
                self._writer = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
                opened.callback(self._writer.close)
                self._prepare(migrations)
                self._reader = sqlite3.connect(path, isolation_level=None)
                opened.callback(self._reader.close)
                self.count: int = self._reader.execute("SELECT count(*) FROM contexts").fetchone()[0]
            except sqlite3.Error as error:
                damaged = getattr(error, "sqlite_errorcode", 0) & 0xFF in (
                    sqlite3.SQLITE_CORRUPT,
                    sqlite3.SQLITE_NOTADB,
                )
                raise self._damaged(error) if damaged else StartError(f"cannot open {path}: {error}") from error
            opened.pop_all()

    def close(self) -> None:
        self._reader.close()
        self._writer.close()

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
        try:
            with self._transaction() as database:
                removed = database.execute("DELETE FROM contexts WHERE name = ?", (name,)).rowcount
                if context:
                    row = (name, context.variable, context.version, context.digest, context.journal.decode())
                    database.execute("INSERT INTO contexts VALUES (?, ?, ?, ?, ?)", row)
                if receipt:
                    latest = database.execute("INSERT OR REPLACE INTO receipts VALUES (?, ?, ?)", receipt).lastrowid
                    database.execute("DELETE FROM receipts WHERE rowid <= ? - ?", (latest, KEPT_RECEIPTS))
        except sqlite3.Error as error:
            raise StorageError(f"the change was not applied: cannot write to {self._path}: {error}") from error
        self.count += bool(context) - removed

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        self._writer.execute("BEGIN IMMEDIATE")
        with self._writer:
            yield self._writer

    def _read(self, query: str, *values: str) -> list[Any]:
        try:
            return self._reader.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise StorageError(f"cannot read {self._path}: {error}") from error

    def _prepare(self, migrations: Sequence[str]) -> None:
        """Nothing is written until the file is known to be ours, whole and not from the future."""
        database = self._writer
        owner = database.execute("PRAGMA application_id").fetchone()[0]
        found = database.execute("PRAGMA user_version").fetchone()[0]
        if owner != APPLICATION_ID and (owner or found or database.execute("SELECT 1 FROM sqlite_master").fetchall()):
            raise StartError(f"{self._path} is not a Liouville store; it was left as it is")
        if found > len(migrations):
            raise StartError(
                f"{self._path} has format {found}, and this version reads up to {len(migrations)}; "
                "it was left as it is. Upgrade Liouville, or choose another folder with --state"
            )
        verdict = database.execute("PRAGMA quick_check(1)").fetchone()[0]
        if verdict != "ok":
            raise self._damaged(" ".join(verdict.split()))
        database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")
        if 0 < found < len(migrations):
            with contextlib.closing(sqlite3.connect(self._path.with_suffix(f".format{found}.sqlite3"))) as copy:
                database.backup(copy)
        for number, script in enumerate(migrations[found:], found + 1):
            stamp = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {number}"
            database.executescript(f"BEGIN IMMEDIATE; {script}; {stamp}; COMMIT")

    def _damaged(self, cause: object) -> StartError:
        return StartError(
            f"{self._path} is damaged ({cause}); it was left as it is. Restore it, or move it away to start empty"
        )
