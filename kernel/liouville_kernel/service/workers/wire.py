"""What passes between a worker, its nursery and their owner."""

import struct
from collections.abc import Callable
from typing import Any, Final

# Owner to nursery: a command and a process id. SPAWN carries the new worker's socket and slate.
COMMAND: Final = struct.Struct("=cI")
SPAWN, KILL = b"s", b"k"

# Between owner and worker: the length of a msgpack payload and its kind.
HEADER: Final = struct.Struct("=IB")
JOB: Final = 0
READY: Final = 1
RESULT: Final = 2
VOLATILE: Final = 3
ERROR: Final = 4
WORN: Final = 0x80  # added to the kind of a reply by a worker that should be replaced

# The slate is a small file that both share. Its head holds a job counter and the current stage, which costs the worker
# no system call; whatever C libraries print goes after it, and tells why a worker aborted.
SLATE_HEAD: Final = 128

Stage = Callable[[str], None]
Handler = Callable[[dict[str, Any], Stage], dict[str, Any]]


class Volatile(dict[str, Any]):
    """A result that came of a fault and must not be cached."""


def frame(kind: int, payload: bytes) -> bytes:
    return HEADER.pack(len(payload), kind) + payload


def take_frame(buffer: bytearray) -> tuple[int, bytes] | None:
    """Remove the first frame from `buffer`, if all of it is there."""
    if len(buffer) < HEADER.size:
        return None
    length, kind = HEADER.unpack_from(buffer)
    end = HEADER.size + length
    if len(buffer) < end:
        return None
    payload = bytes(buffer[HEADER.size : end])
    del buffer[:end]
    return kind, payload
