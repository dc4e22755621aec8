"""The result cache: recent results in memory, many more in a file that outlives the kernel."""

import asyncio
import hashlib
import logging
import sqlite3
from collections import OrderedDict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Final

from liouville_protocol.codec import pack

log = logging.getLogger("liouville.results")

_LONGEST_PLAIN_KEY: Final = 160
_ENTRY_OVERHEAD: Final = 200 + _LONGEST_PLAIN_KEY
_LARGEST_RESULT: Final = 1 << 20
_FLUSH_SECONDS: Final = 0.5
_FILTER_BYTES: Final = 1 << 18


def key_of(message: bytes) -> bytes:
    """A short message is its own key. It is a msgpack array, so it never begins as the key of a long one does."""
    return message if len(message) <= _LONGEST_PLAIN_KEY else b"#" + hashlib.blake2b(message, digest_size=20).digest()


def request_key(method: str, params: dict[str, Any], context_digest: bytes = b"") -> bytes:
    return key_of(pack([method, context_digest, sorted(params.items())]))


class ResultCache:
    """The file is disposable: trouble with it is logged, and never fails a request."""

    def __init__(self, path: Path, engine: str, memory_bytes: int = 2 << 20, file_bytes: int = 256 << 20) -> None:
        self._path, self._memory_limit, self._file_limit = path, memory_bytes, file_bytes
        self._recent: OrderedDict[bytes, bytes] = OrderedDict()
        self._memory_bytes = self._hits = self._misses = self._stored = 0
        self._unwritten: dict[bytes, bytes] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._thread = ThreadPoolExecutor(1, "results")
        self._maybe_stored = bytearray(_FILTER_BYTES)  # spares most misses a visit to the file
        self._reader: sqlite3.Connection | None = None
        self._writer: sqlite3.Connection | None = None
        try:
            self._open_or_renew(engine)
        except (sqlite3.Error, OSError) as error:
            log.warning("results are cached in memory only: %s: %s", path, error)
            self._disconnect()

    def get(self, key: bytes) -> bytes | None:
        packed = self._recent.get(key)
        if packed is not None:
            self._recent.move_to_end(key)
        elif (packed := self._unwritten.get(key) or self._load(key)) is not None:
            self._remember(key, packed)
        else:
            self._misses += 1
            return None
        self._hits += 1
        return packed

    def put(self, key: bytes, packed: bytes) -> None:
        if len(packed) > _LARGEST_RESULT or key in self._recent:
            return
        self._remember(key, packed)
        if self._writer:
            self._unwritten[key] = packed
            self._maybe_stored[_slot(key)] = 1
            if self._timer is None:
                self._timer = asyncio.get_running_loop().call_later(_FLUSH_SECONDS, self._flush)

    def stats(self) -> dict[str, int]:
        return {
            "hits": self._hits,
            "misses": self._misses,
            "size": len(self._recent),
            "bytes": self._memory_bytes,
            "stored": self._stored,
        }

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._flush()
        self._thread.shutdown()
        self._disconnect()

    def _open_or_renew(self, engine: str) -> None:
        try:
            self._open(engine)
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise
            self._disconnect()
            aside = self._path.replace(self._path.with_suffix(".damaged"))
            log.warning("the result cache was damaged (%s); it was moved to %s", error, aside)
            self._open(engine)

    def _open(self, engine: str) -> None:
        # Each size of batch is another large statement, which is not worth keeping.
        self._writer = writer = sqlite3.connect(self._path, check_same_thread=False, cached_statements=0)
        writer.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; CREATE TABLE IF NOT EXISTS engine (id TEXT)"
        )
        if writer.execute("SELECT id FROM engine").fetchall() != [(engine,)]:
            with writer:
                writer.execute("DELETE FROM engine")
                writer.execute("DROP TABLE IF EXISTS results")
                writer.execute("CREATE TABLE results (key BLOB NOT NULL UNIQUE, result BLOB NOT NULL)")
                writer.execute("INSERT INTO engine VALUES (?)", (engine,))
        self._stored = writer.execute("SELECT count(*) FROM results").fetchone()[0]
        if self._stored > _FILTER_BYTES // 8:
            self._maybe_stored = bytearray(b"\1") * _FILTER_BYTES  # reading every key would delay the start
        else:
            for (key,) in writer.execute("SELECT key FROM results WHERE typeof(key) = 'blob'"):
                self._maybe_stored[_slot(key)] = 1
        self._reader = sqlite3.connect(self._path, timeout=0)

    def _disconnect(self) -> None:
        for connection in (self._reader, self._writer):
            if connection:
                connection.close()
        self._reader = self._writer = None

    def _load(self, key: bytes) -> bytes | None:
        if self._reader is None or not self._maybe_stored[_slot(key)]:
            return None
        try:
            row = self._reader.execute("SELECT result FROM results WHERE key = ?", (key,)).fetchone()
        except sqlite3.Error:
            return None
        # SQLite does not notice a changed byte inside a value, and a changed byte is a wrong answer.
        if row is None or type(row[0]) is not bytes or row[0][:8] != _checksum(key, row[0][8:]):
            return None
        return row[0][8:]

    def _remember(self, key: bytes, packed: bytes) -> None:
        self._recent[key] = packed
        self._memory_bytes += len(packed) + _ENTRY_OVERHEAD
        while self._memory_bytes > self._memory_limit:
            self._memory_bytes -= len(self._recent.popitem(last=False)[1]) + _ENTRY_OVERHEAD

    def _flush(self) -> None:
        batch, self._unwritten, self._timer = self._unwritten, {}, None
        self._thread.submit(self._write, self._writer, batch)

    def _write(self, writer: Any, batch: dict[bytes, bytes]) -> None:
        rows = [(key, _checksum(key, packed) + packed) for key, packed in batch.items()]
        try:
            with writer:
                # Many rows to a statement: each statement takes the interpreter's lock from the event loop anew.
                for start in range(0, len(rows), 400):
                    some = rows[start : start + 400]
                    statement = "INSERT OR REPLACE INTO results VALUES " + ",".join(["(?,?)"] * len(some))
                    writer.execute(statement, [value for row in some for value in row])
                self._stored += len(rows)
                self._trim(writer)
        except sqlite3.Error as error:
            log.warning("results could not be written to %s: %s", self._path, error)

    def _trim(self, writer: sqlite3.Connection) -> None:
        """Drop the oldest quarter of a full file."""
        used = "SELECT (page_count - freelist_count) * page_size FROM "
        used += "pragma_page_count, pragma_freelist_count, pragma_page_size"
        while self._stored and writer.execute(used).fetchone()[0] > self._file_limit:
            oldest = "DELETE FROM results WHERE rowid IN (SELECT rowid FROM results ORDER BY rowid LIMIT ?)"
            writer.execute(oldest, (self._stored // 4 + 1,))
            self._stored = writer.execute("SELECT count(*) FROM results").fetchone()[0]


def _slot(key: bytes) -> int:
    return hash(key) & (_FILTER_BYTES - 1)


def _checksum(key: bytes, packed: bytes) -> bytes:
    return hashlib.blake2b(key + packed, digest_size=8).digest()
