"""Binding the socket so that only its owner, or holders of listed keys, can reach it."""

import asyncio
import contextlib
import json
import logging
import os
import shutil
import socket as sockets
import tempfile
from pathlib import Path

import zmq
from zmq.utils import z85

from liouville_kernel.service.settings import StartError
from liouville_protocol.connection import Connection, write_private

log = logging.getLogger("liouville.security")

KEYS_FILE = "keys.json"
ALLOW_LIST = "authorized_keys"
_KEY_NAMES = ("server_public", "server_secret", "client_public", "client_secret")


def bind(socket: zmq.Socket[bytes], endpoint: str | None, state: Path, cleanup: contextlib.ExitStack) -> Connection:
    if endpoint is None:
        endpoint = f"ipc://{state / 'kernel.sock'}"
        if len(os.fsencode(state / "kernel.sock")) > zmq.IPC_PATH_MAX_LEN:
            folder = tempfile.mkdtemp(prefix="liouville-")
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
            endpoint = f"ipc://{folder}/kernel.sock"
    try:
        if endpoint.startswith("ipc://"):
            return _bind_ipc(socket, endpoint.removeprefix("ipc://"), cleanup)
        if endpoint.startswith("tcp://"):
            return _bind_tcp(socket, endpoint, state, cleanup)
    except zmq.ZMQError as error:
        raise StartError(f"cannot bind {endpoint}: {error}") from error
    raise StartError(f"cannot bind {endpoint}: an endpoint starts with ipc:// or tcp://")


def _bind_ipc(socket: zmq.Socket[bytes], address: str, cleanup: contextlib.ExitStack) -> Connection:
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
    cleanup.callback(path.unlink, missing_ok=True)
    return Connection(f"ipc://{path}")


def _bind_tcp(socket: zmq.Socket[bytes], endpoint: str, state: Path, cleanup: contextlib.ExitStack) -> Connection:
    if not zmq.has("curve"):
        raise StartError("tcp:// needs CURVE, which this build of ZeroMQ lacks")
    keys = _load_keys(state / KEYS_FILE)
    # Without a running authenticator ZeroMQ admits any key, so it starts first.
    cleanup.callback(_Authenticator(socket.context, keys["client_public"], state / ALLOW_LIST).close)
    socket.zap_domain = b"liouville"
    socket.curve_server = True
    socket.curve_secretkey = keys["server_secret"].encode()
    socket.ipv6 = "[" in endpoint
    socket.bind(endpoint)
    bound = socket.getsockopt_string(zmq.LAST_ENDPOINT).replace("//0.0.0.0:", "//127.0.0.1:").replace("[::]", "[::1]")
    return Connection(bound, keys["server_public"], keys["client_public"], keys["client_secret"])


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


class _Authenticator:
    """Answers ZeroMQ's authentication requests (RFC 27) from the allow-list, read anew for each connection."""

    def __init__(self, context: zmq.Context[zmq.Socket[bytes]], own_key: str, allow_list: Path) -> None:
        self._own_key, self._allow_list = own_key, allow_list
        self._socket = context.socket(zmq.REP)
        self._socket.linger = 0
        self._socket.bind("inproc://zeromq.zap.01")
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._socket.fileno(), self._answer)
        self._answer()  # arms the descriptor

    def close(self) -> None:
        self._loop.remove_reader(self._socket.fileno())
        self._socket.close()

    def _answer(self) -> None:
        while self._socket.poll(0):
            version, request_id, _, address, _, mechanism, *credentials = self._socket.recv_multipart()
            allowed = mechanism == b"CURVE" and z85.encode(credentials[0]).decode() in self._allowed_keys()
            if not allowed:
                log.warning("refused a connection from %s: its key is not listed", address.decode(errors="replace"))
            self._socket.send_multipart([version, request_id, b"200" if allowed else b"400", b"", b"", b""])

    def _allowed_keys(self) -> set[str]:
        try:
            lines = self._allow_list.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        except OSError:
            lines = []
        return {self._own_key, *(line.split()[0] for line in lines if line.strip())}
