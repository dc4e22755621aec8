"""The ROUTER socket on the event loop. No peer can make it block.

A peer with too much unread is paused: its requests wait until it reads, so no reply has to be dropped.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from typing import Any, Final

import zmq
import zmq.backend

from liouville_kernel.service.connections import bytes_in_transit, descriptor_of, hang_up
from liouville_protocol.limits import MAX_FRAME_BYTES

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
# ZeroMQ's queue counts messages. From this size on they are followed until it lets go of them.
_TRACKED_BYTES: Final = 16 << 10
_PAUSE_BYTES: Final = 4 << 20  # unread by one peer
_PAUSE_ALL_BYTES: Final = 64 << 20  # unread by all; then a peer with anything unread is paused
_WAITING_BYTES: Final = 32 << 20  # of a paused peer's requests; later ones get `busy`
_ALL_WAITING_BYTES: Final = 128 << 20
_SHORT_MESSAGE_BYTES: Final = 32 << 20  # of refusals and notifications for one peer, which no pause holds back
_FIRST_RETRY: Final = 0.002
_LAST_RETRY: Final = 0.1
_LEAST_GRACE_SECONDS: Final = 1.0
_MOST_CLOSING_SECONDS: Final = 15.0
_SETTLING_SECONDS: Final = 0.2


class Peer:
    def __init__(self, envelope: list[bytes], lockstep: bool) -> None:
        """`lockstep` is for a REQ socket: exactly one reply to each message, and nothing else."""
        self.envelope, self.identity, self.lockstep = envelope, envelope[0], lockstep


class Listener:
    """What the transport tells the rest of the server."""

    def on_message(self, peer: Peer, data: bytes) -> None:
        raise NotImplementedError

    def on_surplus(self, peer: Peer, data: bytes) -> None:
        """A message that there is no room to keep until its sender reads."""
        raise NotImplementedError

    def on_pause(self, identity: bytes, paused: bool) -> None:
        raise NotImplementedError

    def on_lost(self, identity: bytes) -> None:
        raise NotImplementedError


class _Backlog:
    """Of one peer."""

    def __init__(self) -> None:
        self.unsent: deque[tuple[Peer, bytes]] = deque()
        self.queued: deque[tuple[zmq.MessageTracker, int]] = deque()  # in ZeroMQ
        self.unread_bytes = 0  # of both
        self.short_bytes = 0  # of the unsent ones that are too short to be tracked
        self.waiting: deque[tuple[Peer, bytes]] = deque()  # its requests
        self.waiting_bytes = 0
        self.paused = self.cut_off = False


def _weight(data: bytes) -> int:
    return len(data) + _MESSAGE_OVERHEAD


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
    def __init__(self, socket: zmq.Socket[bytes], admits: Callable[[bytes, zmq.Frame], bool] | None = None) -> None:
        """`admits` is asked about each message, given its sender and its last frame."""
        self._socket, self._admits = socket, admits
        self._watched = [(socket, _POLLIN)]
        self._loop = asyncio.get_running_loop()
        self._backlogs: dict[bytes, _Backlog] = {}
        self._unread_bytes = self._waiting_bytes = 0
        self._retry: asyncio.TimerHandle | None = None
        self._retry_seconds = _FIRST_RETRY
        self._reading = self._closed = self._hurried = False

    def start(self, listener: Listener) -> None:
        self._listener = listener
        self._loop.add_reader(self._socket.fileno(), self._read)
        self.wake()

    def wake(self) -> None:
        """To be called after any other use of the socket, which can swallow the edge of an incoming message."""
        self._loop.call_soon(self._read)

    async def close(self, grace: float) -> None:
        """Peers get their unread replies, until none of them has read any for `grace` seconds."""
        for identity, backlog in list(self._backlogs.items()):
            while backlog.waiting:
                self._listener.on_surplus(*self._next_waiting(backlog))
            self._flush_peer(identity, backlog)
        await self._wait_for_readers(max(grace, _LEAST_GRACE_SECONDS))
        if clients := max(len(self._backlogs), len(bytes_in_transit())):
            held = sum([len(each.unsent) + len(each.queued) + len(each.waiting) for each in self._backlogs.values()])
            log.warning(
                "%d client(s) did not read: %d messages were not delivered, nor perhaps the last ones sent to each",
                clients,
                held,
            )
        self._loop.remove_reader(self._socket.fileno())
        self._closed = True
        self._socket.close()

    def hurry(self) -> None:
        """Wait for no peer when closing."""
        self._hurried = True

    async def _wait_for_readers(self, grace: float) -> None:
        """The system's buffers count too: a peer whose own queue is full drops them when the connection ends."""
        moved, before = self._loop.time(), 0
        latest = moved + max(grace, _MOST_CLOSING_SECONDS)
        patience = 0.0  # once nothing is unread
        while not self._hurried and self._loop.time() < latest:
            await asyncio.sleep(_LAST_RETRY / 10)
            unread = self._unread_bytes + sum(bytes_in_transit())
            if unread != before:
                moved, before, patience = self._loop.time(), unread, _SETTLING_SECONDS
            if self._loop.time() - moved >= (grace if unread or self._backlogs else patience):
                return

    def send(self, peer: Peer, data: bytes) -> None:
        if self._closed:
            return
        if (
            len(data) >= _TRACKED_BYTES
            or (self._backlogs and peer.identity in self._backlogs)
            or not self._try_send(peer, data)
        ):
            self._hold(peer, data)
        # The descriptor signals edges, and a send can swallow the edge of a message that has just come in.
        if not self._reading and self._readable():
            self.wake()

    def notify(self, peer: Peer, data: bytes, fleeting: bool = False) -> None:
        """A `fleeting` notification is not worth keeping for a peer that is behind."""
        backlog = self._backlogs.get(peer.identity)
        if backlog is None or not (backlog.unsent if fleeting else backlog.short_bytes > _SHORT_MESSAGE_BYTES):
            self.send(peer, data)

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
            self.wake()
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
        if self._admits is not None and not self._admits(envelope[0], frame):
            return True
        peer = Peer(envelope, lockstep)
        backlog = self._backlogs.get(peer.identity) if self._backlogs else None
        if backlog is not None and (backlog.paused or backlog.waiting):
            self._postpone(backlog, peer, frame)
        else:
            self._deliver(peer, frame.bytes)
        return True

    def _deliver(self, peer: Peer, data: bytes) -> None:
        try:
            self._listener.on_message(peer, data)
        except Exception:
            log.exception("fault on a message")

    def _postpone(self, backlog: _Backlog, peer: Peer, frame: zmq.Frame) -> None:
        """A ROUTER cannot stop reading from one peer, so its requests are kept here."""
        data: bytes = frame.bytes
        if backlog.cut_off:
            return
        if backlog.short_bytes > _SHORT_MESSAGE_BYTES:
            log.warning("a client goes on sending and does not read its replies; closing its connection")
            backlog.cut_off = True
            hang_up(descriptor_of(frame))
            self._drop_waiting(backlog)
        elif backlog.waiting_bytes > _WAITING_BYTES or self._waiting_bytes > _ALL_WAITING_BYTES:
            self._listener.on_surplus(peer, data)
        else:
            backlog.waiting.append((peer, data))
            backlog.waiting_bytes += _weight(data)
            self._waiting_bytes += _weight(data)

    def _next_waiting(self, backlog: _Backlog) -> tuple[Peer, bytes]:
        peer, data = backlog.waiting.popleft()
        backlog.waiting_bytes -= _weight(data)
        self._waiting_bytes -= _weight(data)
        return peer, data

    def _drop_waiting(self, backlog: _Backlog) -> None:
        backlog.waiting.clear()
        self._waiting_bytes -= backlog.waiting_bytes
        backlog.waiting_bytes = 0

    def _try_send(self, peer: Peer, data: object) -> bool:
        """Bytes or a frame. False if the peer's pipe is full."""
        try:
            for part in peer.envelope:
                _send(self._socket, part, _MORE)
            _send(self._socket, data, _NOBLOCK)
        except zmq.Again:
            return False
        except zmq.ZMQError as error:
            if error.errno != zmq.EHOSTUNREACH:
                raise
            self._loop.call_soon(self._listener.on_lost, peer.identity)
            if (backlog := self._backlogs.get(peer.identity)) is not None:
                self._drop_waiting(backlog)
        return True

    def _hold(self, peer: Peer, data: bytes) -> None:
        backlog = self._backlogs.get(peer.identity)
        if backlog is None:
            backlog = self._backlogs[peer.identity] = _Backlog()
        backlog.unsent.append((peer, data))
        self._count_unread(backlog, _weight(data))
        if len(data) < _TRACKED_BYTES:
            backlog.short_bytes += _weight(data)
        if len(backlog.unsent) == 1:
            self._send_unsent(backlog)
        if not backlog.paused and self._is_behind(backlog):
            backlog.paused = True
            self._listener.on_pause(peer.identity, True)
        self._retry_soon()

    def _count_unread(self, backlog: _Backlog, change: int) -> None:
        backlog.unread_bytes += change
        self._unread_bytes += change

    def _is_behind(self, backlog: _Backlog) -> bool:
        return backlog.unread_bytes > (_PAUSE_BYTES if self._unread_bytes <= _PAUSE_ALL_BYTES else 0)

    def _send_unsent(self, backlog: _Backlog) -> None:
        while backlog.unsent:
            peer, data = backlog.unsent[0]
            if len(data) < _TRACKED_BYTES:
                if not self._try_send(peer, data):
                    return
                backlog.short_bytes -= _weight(data)
                self._count_unread(backlog, -_weight(data))
            else:
                frame: Any = zmq.Frame(data, track=True, copy=False)
                if not self._try_send(peer, frame):
                    return
                backlog.queued.append((frame.tracker, _weight(data)))
            backlog.unsent.popleft()

    def _retry_soon(self) -> None:
        if self._retry is not None:
            if self._retry_seconds == _FIRST_RETRY:
                return
            self._retry.cancel()
        self._retry_seconds = _FIRST_RETRY
        self._retry = self._loop.call_later(_FIRST_RETRY, self._retry_backlogs)

    def _retry_backlogs(self) -> None:
        """Nothing signals that ZeroMQ has let go of a message. It is asked less often while nothing moves."""
        self._retry = None
        self._read()
        self._retry_later()

    def _retry_later(self) -> None:
        """Apart from its caller, where compiled code would take `_retry` to be None still."""
        if self._retry is None and self._backlogs and not self._closed:
            self._retry_seconds = min(2 * self._retry_seconds, _LAST_RETRY)
            self._retry = self._loop.call_later(self._retry_seconds, self._retry_backlogs)

    def _flush(self) -> None:
        for identity, backlog in list(self._backlogs.items()):
            self._flush_peer(identity, backlog)

    def _flush_peer(self, identity: bytes, backlog: _Backlog) -> None:
        before = backlog.unread_bytes
        while backlog.queued and backlog.queued[0][0].done:
            self._count_unread(backlog, -backlog.queued.popleft()[1])
        self._send_unsent(backlog)
        if backlog.unread_bytes < before:
            self._retry_soon()
        if backlog.paused and not self._is_behind(backlog):
            backlog.paused = False
            self._listener.on_pause(identity, False)
        for _ in range(_BURST):
            if backlog.paused or not backlog.waiting:
                break
            self._deliver(*self._next_waiting(backlog))
        if backlog.waiting and not backlog.paused:
            self.wake()
        elif not (backlog.unread_bytes or backlog.paused):
            del self._backlogs[identity]


def _socket_type(frame: zmq.Frame) -> object:
    try:
        return frame.get("Socket-Type")
    except zmq.ZMQError:
        return None
