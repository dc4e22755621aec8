"""The ROUTER socket on the event loop. No peer can make it block."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Final

import zmq
import zmq.backend

from liouville_protocol.limits import MAX_FRAME_BYTES, MAX_RESULT_BYTES

log = logging.getLogger("liouville.transport")

# Plain integers: arithmetic on pyzmq's enums costs more than the calls that they go to.
_POLLIN: Final = int(zmq.POLLIN)
_NOBLOCK: Final = int(zmq.NOBLOCK)
_MORE: Final = int(zmq.NOBLOCK | zmq.SNDMORE)
# pyzmq's own Python around these, and around reading the socket's events, takes longer than the calls themselves.
_send: Final[Any] = zmq.backend.Socket.send
_receive: Final[Any] = zmq.backend.Socket.recv
_poll: Final[Any] = zmq.zmq_poll

_BURST: Final = 64  # messages read before timers and workers get their turn
_HIGH_WATER: Final = 64
_MAX_ENVELOPE: Final = 8
_MESSAGE_OVERHEAD: Final = 200
_PEER_BACKLOG_BYTES: Final = 2 * MAX_RESULT_BYTES
_TOTAL_BACKLOG_BYTES: Final = 8 * MAX_RESULT_BYTES
_RETRY_SECONDS: Final = 0.05


class Peer:
    def __init__(self, envelope: list[bytes], lockstep: bool) -> None:
        """`lockstep` is for a REQ socket: exactly one reply to each message, and nothing else."""
        self.envelope, self.identity, self.lockstep = envelope, envelope[0], lockstep


@dataclass(slots=True)
class _Backlog:
    messages: deque[tuple[Peer, bytes]] = field(default_factory=deque)
    size: int = 0


def router_socket(context: zmq.Context[zmq.Socket[bytes]]) -> zmq.Socket[bytes]:
    socket = context.socket(zmq.ROUTER)
    socket.router_mandatory = True  # report a full or vanished peer, where the default is to drop the reply
    socket.maxmsgsize = MAX_FRAME_BYTES
    socket.sndhwm = socket.rcvhwm = _HIGH_WATER
    socket.backlog = 1024
    socket.tcp_keepalive = 1
    socket.linger = 500
    return socket


class Transport:
    def __init__(self, socket: zmq.Socket[bytes]) -> None:
        self._socket = socket
        self._watched = [(socket, _POLLIN)]
        self._loop = asyncio.get_running_loop()
        self._backlogs: dict[bytes, _Backlog] = {}
        self._backlog_bytes = 0
        self._retry: asyncio.TimerHandle | None = None
        self._reading = self._closed = False

    def start(self, on_message: Callable[[Peer, bytes], None], on_lost: Callable[[bytes], None]) -> None:
        self._on_message, self._on_lost = on_message, on_lost
        self._loop.add_reader(self._socket.fileno(), self._read)
        self._loop.call_soon(self._read)

    async def close(self) -> None:
        for _ in range(20):
            if not self._backlogs:
                break
            await asyncio.sleep(_RETRY_SECONDS)
        self._loop.remove_reader(self._socket.fileno())
        self._closed = True
        self._socket.close()

    def send(self, peer: Peer, data: bytes) -> None:
        if self._closed:
            return
        if (self._backlogs and peer.identity in self._backlogs) or not self._try_send(peer, data):
            self._hold(peer, data)
        # The descriptor signals edges, and a send can swallow the edge of a message that has just come in.
        if not self._reading and self._readable():
            self._loop.call_soon(self._read)

    def _readable(self) -> bool:
        return bool(_poll(self._watched, 0))

    def _read(self) -> None:
        if self._closed:
            return
        self._reading = True
        try:
            if self._backlogs:
                self._flush()
            for _ in range(_BURST):
                if not (self._take_message() and self._readable()):
                    return
            self._loop.call_soon(self._read)
        finally:
            self._reading = False

    def _take_message(self) -> bool:
        """False if there was none, which is rare enough not to ask first."""
        try:
            envelope = [_receive(self._socket, _NOBLOCK)]
        except zmq.Again:
            return False
        frame = _receive(self._socket, _NOBLOCK, False)
        while frame.more:
            if len(envelope) <= _MAX_ENVELOPE:
                envelope.append(frame.bytes)
            frame = _receive(self._socket, _NOBLOCK, False)
        lockstep = False
        if len(envelope) > 1:
            if len(envelope) > _MAX_ENVELOPE or max(map(len, envelope)) > 255:
                del envelope[1:]  # no routing envelope looks like this, and echoing it would cost memory
            else:
                lockstep = _socket_type(frame) != "DEALER"
        try:
            self._on_message(Peer(envelope, lockstep), frame.bytes)
        except Exception:
            log.exception("fault on a message")
        return True

    def _try_send(self, peer: Peer, data: bytes) -> bool:
        """False if the peer's pipe is full."""
        try:
            for part in peer.envelope:
                _send(self._socket, part, _MORE)
            _send(self._socket, data, _NOBLOCK)
        except zmq.Again:
            return False
        except zmq.ZMQError as error:
            if error.errno != zmq.EHOSTUNREACH:
                raise
            self._loop.call_soon(self._on_lost, peer.identity)
        return True

    def _hold(self, peer: Peer, data: bytes) -> None:
        backlog = self._backlogs.setdefault(peer.identity, _Backlog())
        backlog.messages.append((peer, data))
        backlog.size += len(data) + _MESSAGE_OVERHEAD
        self._backlog_bytes += len(data) + _MESSAGE_OVERHEAD
        if backlog.size > _PEER_BACKLOG_BYTES or self._backlog_bytes > _TOTAL_BACKLOG_BYTES:
            worst = max(self._backlogs, key=lambda identity: self._backlogs[identity].size)
            log.warning("a client does not read its replies; dropping them and its requests")
            self._backlog_bytes -= self._backlogs.pop(worst).size
            self._loop.call_soon(self._on_lost, worst)
        if self._retry is None:
            self._retry = self._loop.call_later(_RETRY_SECONDS, self._retry_backlogs)

    def _retry_backlogs(self) -> None:
        self._read()
        waiting = self._backlogs and not self._closed
        self._retry = self._loop.call_later(_RETRY_SECONDS, self._retry_backlogs) if waiting else None

    def _flush(self) -> None:
        for identity, backlog in list(self._backlogs.items()):
            while backlog.messages and self._try_send(*backlog.messages[0]):
                freed = len(backlog.messages.popleft()[1]) + _MESSAGE_OVERHEAD
                backlog.size -= freed
                self._backlog_bytes -= freed
            if not backlog.messages:
                del self._backlogs[identity]


def _socket_type(frame: zmq.Frame) -> object:
    try:
        return frame.get("Socket-Type")
    except zmq.ZMQError:
        return None
