"""One connection to a kernel, which knows when it has been lost."""

import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import zmq

from liouville.client import launcher
from liouville_protocol.codec import unpack
from liouville_protocol.connection import CONNECTION_FILE, Connection, read_connection, state_folder
from liouville_protocol.errors import KernelUnavailableError

Location = str | os.PathLike[str]

_EVENTS, _POLLIN, _NOBLOCK = int(zmq.EVENTS), int(zmq.POLLIN), int(zmq.NOBLOCK)
_WATCHED = zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_HANDSHAKE_FAILED_AUTH | zmq.EVENT_DISCONNECTED


class Target:
    """Which kernel a client is for. It is looked up anew after a loss, since a new kernel may be elsewhere."""

    def __init__(self, where: Location | None, state: Location | None, start: bool, patience: float) -> None:
        if where is not None and state is not None:
            raise ValueError("give an endpoint or connection file, or a state folder, but not both")
        self.state = state_folder(state) if where is None else None
        self._where, self._start, self._patience = os.fspath(where or ""), start, patience
        # As plain data for `connect`, which a result can keep.
        self.location = {"where": self._where or None, "state": self.state and str(self.state), "start": start}

    def open(self) -> "Link":
        link = Link(self._locate(), self._patience)
        try:
            deadline = time.monotonic() + self._patience
            while not link.handshake(0.1):
                if time.monotonic() > deadline:
                    hint = ", or the keys are not its own" if link.connection.server_key else ""
                    raise KernelUnavailableError(f"no kernel answers at {link.connection.endpoint}{hint}")
                if (connection := self._locate()) != link.connection:
                    link.close()
                    link = Link(connection, self._patience)
        except BaseException:
            link.close()
            raise
        return link

    def _locate(self) -> Connection:
        if self.state is not None:
            connection = launcher.find_or_start(self.state) if self._start else launcher.find_running(self.state)
            if connection is None:
                raise KernelUnavailableError(f"no kernel is running on {self.state}")
            return connection
        if self._where.startswith("tcp://"):
            raise KernelUnavailableError(f"tcp:// needs keys: connect with a copy of the kernel's {CONNECTION_FILE}")
        return Connection(self._where) if "://" in self._where else read_connection(Path(self._where).expanduser())


class Link:
    def __init__(self, connection: Connection, patience: float) -> None:
        self.connection = connection
        context: zmq.Context[zmq.Socket[bytes]] = zmq.Context.instance()
        self.socket = context.socket(zmq.DEALER)
        address = f"inproc://liouville-{os.urandom(8).hex()}"
        self.monitor: zmq.Socket[bytes] = self.socket.get_monitor_socket(_WATCHED, address)
        self.socket.linger = self.monitor.linger = 0
        # Unbounded, since a full queue would also hold up the heartbeats; it holds only what this client asked for.
        self.socket.sndhwm = self.socket.rcvhwm = 0
        self.socket.reconnect_ivl = 20
        # Heartbeats notice a frozen kernel or a dead network, where no connection is ever closed.
        self.socket.heartbeat_ivl = int(250 * patience)
        self.socket.heartbeat_timeout = int(1000 * patience)
        try:
            if connection.server_key:
                self.socket.curve_serverkey = connection.server_key.encode()
                self.socket.curve_publickey = (connection.public_key or "").encode()
                self.socket.curve_secretkey = (connection.secret_key or "").encode()
            self.socket.ipv6 = "[" in connection.endpoint
            self.socket.connect(connection.endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise KernelUnavailableError(f"cannot connect to {connection.endpoint}: {error}") from error
        self._poller = zmq.Poller()
        self._poller.register(self.socket, zmq.POLLIN)
        self._poller.register(self.monitor, zmq.POLLIN)

    def handshake(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0 and self.monitor.poll(int(1000 * left) + 1):
            event = int.from_bytes(self.monitor.recv_multipart()[0][:2], sys.byteorder)
            if event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                return True
            if event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
                raise KernelUnavailableError(f"the kernel at {self.connection.endpoint} does not accept this key")
        return False

    @property
    def lost(self) -> bool:
        """After the handshake, the only event that can come is the disconnection."""
        return bool(int(self.monitor.get(_EVENTS)) & _POLLIN)

    @property
    def readable(self) -> bool:
        return bool(int(self.socket.get(_EVENTS)) & _POLLIN)

    def send(self, data: bytes) -> None:
        self.socket.send(data, _NOBLOCK)

    def wait(self, seconds: float) -> bool:
        """Block until there is a message or the link is lost; true if it is lost."""
        return any(ready is self.monitor for ready, _ in self._poller.poll(int(1000 * max(seconds, 0)) + 1))

    def messages(self) -> Iterator[dict[str, Any]]:
        """Those that have arrived."""
        while self.readable:
            yield unpack(self.socket.recv(_NOBLOCK))

    def close(self, linger_ms: int = 0) -> None:
        if not self.socket.closed:
            self.socket.disable_monitor()
            self.socket.close(linger_ms)
            self.monitor.close()
