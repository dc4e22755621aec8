"""Binding the socket so that only its owner, or holders of listed keys, can reach it."""

import contextlib
import json
import logging
import os
import shutil
import socket as sockets
import tempfile
from pathlib import Path

import zmq

from liouville_kernel.service.gate import Gate
from liouville_kernel.service.settings import StartError
from liouville_kernel.service.whole_file import create_private
from liouville_protocol.connection import CONNECTION_FILE, Connection, write_private

log = logging.getLogger("liouville.security")

KEYS_FILE = "keys.json"
ALLOW_LIST = "authorized_keys"
_KEY_NAMES = ("server_public", "server_secret", "client_public", "client_secret")


class Binding:
    """The socket's endpoint, and the connection file that tells of it."""

    def __init__(
        self, socket: zmq.Socket[bytes], endpoint: str | None, state: Path, cleanup: contextlib.ExitStack
    ) -> None:
        self._socket, self._state, self._cleanup = socket, state, cleanup
        self._file: tuple[Path, os.stat_result] | None = None
        self.gate: Gate | None = None
        cleanup.callback(self._remove_file)
        self.connection = self._bind(endpoint)

    def announce(self) -> None:
        write_private(self._state / CONNECTION_FILE, self.connection._asdict())

    def mend(self) -> None:
        """Make again what has been deleted. Connections that are open stay so."""
        before = self.connection
        if self._file and not self._has_file():
            try:
                self.connection = self._bind(before.endpoint)
            except StartError:
                self.connection = self._bind(None)
            log.warning("the socket file was deleted; serving %s", self.connection.endpoint)
        if self.connection != before or not (self._state / CONNECTION_FILE).exists():
            self.announce()

    def _bind(self, endpoint: str | None) -> Connection:
        if endpoint is None:
            usual = self._state / "kernel.sock"
            endpoint = f"ipc://{usual}"
            if is_taken := os.path.lexists(usual) and not usual.is_socket():
                log.warning("%s is not a socket, and is left as it is", usual)
            if is_taken or len(os.fsencode(usual)) > zmq.IPC_PATH_MAX_LEN:
                folder = tempfile.mkdtemp(prefix="liouville-")
                self._cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
                endpoint = f"ipc://{folder}/kernel.sock"
        try:
            if endpoint.startswith("ipc://"):
                path = _bind_ipc(self._socket, endpoint.removeprefix("ipc://"))
                self._file = path, path.stat()
                return Connection(f"ipc://{path}")
            if endpoint.startswith("tcp://"):
                return self._bind_tcp(endpoint)
        except zmq.ZMQError as error:
            raise StartError(f"cannot bind {endpoint}: {error}") from error
        raise StartError(f"cannot bind {endpoint}: an endpoint starts with ipc:// or tcp://")

    def _bind_tcp(self, endpoint: str) -> Connection:
        if not zmq.has("curve"):
            raise StartError("tcp:// needs CURVE, which this build of ZeroMQ lacks")
        socket, keys = self._socket, _load_keys(self._state / KEYS_FILE)
        with contextlib.suppress(FileExistsError):
            create_private(self._state / ALLOW_LIST)
        # Without a running authenticator ZeroMQ admits any key, so it starts first.
        self.gate = Gate(socket.context, keys["client_public"], self._state / ALLOW_LIST)
        self._cleanup.callback(self.gate.close)
        socket.zap_domain = b"liouville"
        socket.curve_server = True
        socket.curve_secretkey = keys["server_secret"].encode()
        socket.ipv6 = "[" in endpoint
        socket.bind(endpoint)
        bound = socket.getsockopt_string(zmq.LAST_ENDPOINT)
        bound = bound.replace("//0.0.0.0:", "//127.0.0.1:").replace("[::]", "[::1]")
        return Connection(bound, keys["server_public"], keys["client_public"], keys["client_secret"])

    def _has_file(self) -> bool:
        try:
            return self._file is not None and os.path.samestat(self._file[0].stat(), self._file[1])
        except (FileNotFoundError, NotADirectoryError):
            return False

    def _remove_file(self) -> None:
        if self._file and self._has_file():
            self._file[0].unlink(missing_ok=True)


def _bind_ipc(socket: zmq.Socket[bytes], address: str) -> Path:
    if address in ("", "*") or address.startswith("@"):
        raise StartError("an ipc:// endpoint must name a file, since file permissions are what guards it")
    path = Path(address).absolute()
    # ZeroMQ would unlink whatever is there.
    if os.path.lexists(path):
        if not path.is_socket():
            raise StartError(f"cannot bind {path}: it exists and is not a socket")
        with sockets.socket(sockets.AF_UNIX) as probe:
            probe.settimeout(1)
            if probe.connect_ex(str(path)) == 0:
                raise StartError(f"cannot bind {path}: another process is listening there")
    mask = os.umask(0o177)
    try:
        socket.bind(f"ipc://{path}")
    finally:
        os.umask(mask)
    return path


def _load_keys(path: Path) -> dict[str, str]:
    """Keys are kept, so that copies of the connection file work after a restart."""
    if not path.exists():
        fresh = (*zmq.curve_keypair(), *zmq.curve_keypair())
        write_private(path, {name: key.decode() for name, key in zip(_KEY_NAMES, fresh, strict=True)})
    if path.stat().st_mode & 0o077:
        raise StartError(f"{path} holds secret keys but is open to other users; run: chmod 600 {path}")
    try:
        content = json.loads(path.read_bytes())
        return {name: str(content[name]) for name in _KEY_NAMES}
    except (ValueError, KeyError, TypeError) as error:
        raise StartError(f"{path} is damaged; remove it to get new keys") from error
