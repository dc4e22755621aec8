"""Who may use a `tcp://` endpoint: the holders of listed keys, for as long as they are listed."""

import asyncio
import logging
import os
from pathlib import Path

import zmq
from zmq.utils import z85

from liouville_kernel.service.connections import descriptor_of, hang_up

log = logging.getLogger("liouville.security")


class Gate:
    """Answers ZeroMQ's authentication requests (RFC 27), and follows the connections that it has let in."""

    def __init__(self, context: zmq.Context[zmq.Socket[bytes]], own_key: str, allow_list: Path) -> None:
        self._own_key, self._allow_list = own_key, allow_list
        self._keys: set[str] = set()
        self._stamp: tuple[int, int, int] | None = None
        # By identity, key and descriptor: the inode of the connection, since descriptors are used again.
        self._guests: dict[tuple[bytes, str, int], int | None] = {}
        self._socket = context.socket(zmq.REP)
        self._socket.linger = 0
        self._socket.bind("inproc://zeromq.zap.01")
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._socket.fileno(), self._answer)
        self._answer()  # arms the descriptor

    def close(self) -> None:
        self._loop.remove_reader(self._socket.fileno())
        self._socket.close()

    def admits(self, identity: bytes, frame: zmq.Frame) -> bool:
        """Whether the sender's key is listed at this moment."""
        key = str(frame.get("User-Id"))
        if key == self._own_key:
            return True
        descriptor = descriptor_of(frame)
        self._guests[identity, key, descriptor] = _inode(descriptor)
        if self._stamp != _stamp(self._allow_list):
            self._read_list()
        return key in self._keys

    def expel_revoked(self) -> list[bytes]:
        """Close the connections of keys that have left the list, and give their identities."""
        if self._guests:
            self._read_list()
        expelled = []
        for guest, inode in list(self._guests.items()):
            identity, key, descriptor = guest
            is_open = inode is not None and inode == _inode(descriptor)
            if key not in self._keys:
                expelled.append(identity)
                if is_open:
                    log.warning("closed a connection whose key is no longer listed")
                    hang_up(descriptor)
            if key not in self._keys or not is_open:
                del self._guests[guest]
        return expelled

    def _answer(self) -> None:
        while self._socket.poll(0):
            version, request_id, _, address, _, mechanism, *credentials = self._socket.recv_multipart()
            key = z85.encode(credentials[0]) if mechanism == b"CURVE" else b""
            self._read_list()
            allowed = key.decode() in self._keys
            if not allowed:
                log.warning("refused a connection from %s: its key is not listed", address.decode(errors="replace"))
            self._socket.send_multipart([version, request_id, b"200" if allowed else b"400", b"", key, b""])

    def _read_list(self) -> None:
        self._stamp = _stamp(self._allow_list)
        try:
            lines = self._allow_list.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        except OSError:
            lines = []
        self._keys = {self._own_key, *(line.split()[0] for line in lines if line.strip())}


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_ctime_ns


def _inode(descriptor: int) -> int | None:
    try:
        return os.fstat(descriptor).st_ino
    except OSError:
        return None
