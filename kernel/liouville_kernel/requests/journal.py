"""A context as it is stored and sent to workers: the changes that build it, one JSON line each."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any, NamedTuple, NotRequired, TypedDict

from liouville_protocol.errors import TooLargeError
from liouville_protocol.limits import MAX_JOURNAL_BYTES, MAX_JOURNAL_ENTRIES


class Entry(TypedDict):
    op: str
    names: list[str]
    args: list[str]
    meanings: NotRequired[dict[str, str]]  # those that the kernel chose, which no replay may choose again


class Snapshot(NamedTuple):
    name: str
    variable: str
    version: int
    journal: bytes
    digest: bytes  # of the variable and the journal, which are all that an answer depends on

    @property
    def for_worker(self) -> list[Any]:
        return [self.variable, self.journal, self.digest]


def hasher(variable: str) -> hashlib.blake2b:
    """Fed a journal, or its first lines, this gives their digest."""
    return hashlib.blake2b(variable.encode() + b"\n", digest_size=20)


def snapshot(name: str, variable: str, version: int, journal: bytes) -> Snapshot:
    if len(journal) > MAX_JOURNAL_BYTES or journal.count(b"\n") > MAX_JOURNAL_ENTRIES:
        raise TooLargeError(f"a context may hold {MAX_JOURNAL_ENTRIES} changes, of {MAX_JOURNAL_BYTES} bytes in all")
    digest = hasher(variable)
    digest.update(journal)
    return Snapshot(name, variable, version, journal, digest.digest())


def encode(entries: Iterable[Entry]) -> bytes:
    return "".join(json.dumps(_row(entry)) + "\n" for entry in entries).encode()


def decode(journal: bytes) -> list[Entry]:
    return [_entry(*json.loads(line)) for line in journal.splitlines()]


def holds(journal: bytes, entry: Entry) -> bool:
    """Whether this change was made, whatever meanings were chosen for it."""
    return b"\n" + json.dumps(_row(entry)[:3]).encode().removesuffix(b"]") in b"\n" + journal


def _row(entry: Entry) -> list[Any]:
    return [entry["op"], entry["names"], entry["args"], *([entry["meanings"]] if entry.get("meanings") else [])]


def _entry(op: str, names: list[str], args: list[str], meanings: dict[str, str] | None = None) -> Entry:
    entry = Entry(op=op, names=names, args=args)
    if meanings:
        entry["meanings"] = meanings
    return entry
