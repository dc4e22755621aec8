"""A worker's loop: one job at a time, until its owner goes."""

import contextlib
import gc
import logging
import mmap
import os
import resource
import select
import socket
import sys
import zlib
from collections.abc import Mapping
from typing import Any, Final

import msgpack

from liouville_kernel.requests.handler import Handler, Stage, Volatile, interim
from liouville_kernel.service.workers import wire
from liouville_protocol.codec import pack
from liouville_protocol.errors import InternalError, LiouvilleError, MemoryLimitError, TooLargeError, error_to_wire
from liouville_protocol.limits import MAX_RESULT_BYTES

log = logging.getLogger("liouville.worker")

_PAUSE_MS: Final = 1
_JOBS_BETWEEN_COLLECTIONS: Final = 16
_NO_INTERIM: Final = wire.INTERIM.pack(0, 0)
_INTERIM_HEAD: Final = slice(wire.SLATE_HEAD, wire.SLATE_HEAD + wire.INTERIM.size)
_unpack: Final[Any] = msgpack.unpackb
_usage: Final[Any] = resource.getrusage
_SELF: Final = resource.RUSAGE_SELF


def _limit_memory(memory_mb: int) -> None:
    """Allow `memory_mb` more than the libraries and the stack have mapped already."""
    with contextlib.suppress(OSError, ValueError), open("/proc/self/statm") as statm:
        limit = int(statm.read().split()[0]) * mmap.PAGESIZE + (memory_mb << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def work(channel: socket.socket, slate: mmap.mmap, handlers: Mapping[str, Handler], memory_mb: int) -> None:
    writings: dict[str, tuple[slice, bytes]] = {}  # the stages are few

    def set_stage(stage: str) -> None:
        if stage not in writings:
            text = stage.encode()[: wire.SLATE_HEAD - 2] + b"\0"
            writings[stage] = slice(1, len(text) + 1), text
        place, text = writings[stage]
        slate[place] = text

    def keep(result: dict[str, Any]) -> None:
        packed = pack(result)
        written = wire.INTERIM.pack(len(packed), zlib.crc32(packed)) + packed
        if wire.SLATE_HEAD + len(written) <= wire.SLATE_SIZE:
            slate[wire.SLATE_HEAD : wire.SLATE_HEAD + len(written)] = written

    interim.keep = keep
    _limit_memory(memory_mb)
    # Memory that a large request took, or that a C library leaks, must not count against later requests for ever.
    worn_at = _peak_megabytes() + memory_mb / 8
    # After running out, its caches may be half updated.
    out_of_memory = wire.ERROR | wire.WORN, pack(error_to_wire(MemoryLimitError("the memory limit was reached")))
    inbox, packer, incoming, count = wire.Inbox(channel.recv), wire.Packer(), select.poll(), 0
    incoming.register(channel, select.POLLIN)
    with contextlib.suppress(ConnectionError):
        channel.sendall(wire.frame(wire.READY, pack(os.getpid())))
        while True:
            message = inbox.read()
            slate[0] = count = (count + 1) % 256
            set_stage("reading")
            try:
                while message is None:
                    message = inbox.read()
                kind, payload = _answer(handlers, message[1], set_stage, packer)
            except MemoryError:
                kind, payload = out_of_memory
            slate[_INTERIM_HEAD] = _NO_INTERIM  # before the reply, so that the next job cannot be given it
            channel.sendall(wire.frame(kind | wire.WORN if _peak_megabytes() > worn_at else kind, payload))
            # A field is a cycle. Freed soon, its memory serves the next request, which fresh pages would slow down.
            # Freed at once, it would hold up the reply, whose next steps are often given the same core.
            if count % _JOBS_BETWEEN_COLLECTIONS == 0 or not incoming.poll(_PAUSE_MS):
                gc.collect(0 if count else 2)  # the job counter wraps now and then


def _peak_megabytes() -> float:
    peak: int = _usage(_SELF).ru_maxrss
    return peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def _answer(handlers: Mapping[str, Handler], job: bytes, set_stage: Stage, packer: wire.Packer) -> tuple[int, bytes]:
    method, params = _unpack(job)
    try:
        result = handlers[method](params, set_stage)
        packed = packer.pack(result)
        if len(packed) > MAX_RESULT_BYTES:
            raise TooLargeError(f"the result has more than {MAX_RESULT_BYTES} bytes")
        return wire.VOLATILE if type(result) is Volatile else wire.RESULT, packed
    except LiouvilleError as error:
        failure = error
    except MemoryError:
        raise
    except RecursionError:
        failure = TooLargeError("the expression is nested too deeply")
    except Exception as error:
        log.exception("fault on %.300r", params)
        failure = InternalError(f"{type(error).__name__}: {error}"[:500])
    return wire.ERROR, pack(error_to_wire(failure))
