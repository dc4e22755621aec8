"""What passes between a worker, its nursery and their owner."""

import struct
from typing import Any, Final

import msgpack

from liouville_protocol.codec import pack

# Owner to nursery: a command and a process id. SPAWN carries the new worker's socket and slate.
COMMAND: Final = struct.Struct("=cI")
SPAWN, KILL = b"s", b"k"

# Between owner and worker, a frame is the length of a msgpack payload in four bytes, its kind in one, and the payload.
_HEAD: Final = 5
JOB: Final = 0
READY: Final = 1
RESULT: Final = 2
VOLATILE: Final = 3
ERROR: Final = 4
WORN: Final = 0x80  # added to the kind of a reply by a worker that should be replaced

# The slate is a small file that both share. Its head holds a job counter and the current stage, which costs the worker
# no system call. Then comes the job's interim result, after its length and a checksum, since it may be read while it is
# written. Whatever C libraries print goes last, and tells why a worker aborted.
SLATE_HEAD: Final = 128
INTERIM: Final = struct.Struct("=II")
SLATE_SIZE: Final = 1 << 16

_SHORT: Final = 4096  # bytes that hold most messages
_LONGEST_READ: Final = 1 << 20


class Packer:
    """The protocol's `pack` for one thread, which can keep its buffer."""

    def __init__(self) -> None:
        self._renew()

    def _renew(self) -> None:
        self._pack: Any = msgpack.Packer(buf_size=_SHORT).pack

    def pack(self, value: object) -> bytes:
        try:
            packed: bytes = self._pack(value)
        except ValueError:
            self._renew()
            return pack(value)
        if len(packed) > _SHORT:
            self._renew()
        return packed


def frame(kind: int, payload: bytes) -> bytes:
    return (len(payload) << 8 | kind).to_bytes(_HEAD, "big") + payload


class Inbox:
    """Frames from a socket on which each waits for its answer, so that no two can arrive together."""

    def __init__(self, receive: Any) -> None:
        """`receive` is the socket's `recv`."""
        self._receive = receive
        self._parts: list[bytes] = []
        self._missing = 0  # known once the head is there

    def read(self) -> tuple[int, bytes] | None:
        """One read: the kind and the payload, if that ends a frame. Raises what the socket does, and at its end."""
        data: bytes = self._receive(min(self._missing, _LONGEST_READ) or _SHORT)
        if not data:
            raise ConnectionResetError
        if self._missing:
            self._missing -= len(data)
        else:
            data = self._parts.pop() + data if self._parts else data
            if len(data) < _HEAD:
                self._parts.append(data)
                return None
            self._missing = _HEAD + (data[0] << 24 | data[1] << 16 | data[2] << 8 | data[3]) - len(data)
        if self._missing or self._parts:
            self._parts.append(data)
            if self._missing:
                return None
            data, self._parts = b"".join(self._parts), []
        return data[_HEAD - 1], data[_HEAD:]
