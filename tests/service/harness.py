"""Real kernels for tests and benchmarks, and a client that knows only the wire."""

import atexit
import contextlib
import functools
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import ClassVar

import msgpack
import psutil
import zmq

from liouville.client import launcher

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "liouville"]
PATIENCE = 60  # only a hang takes this long


@functools.cache
def _bytecode_folder():
    folder = tempfile.mkdtemp(prefix="liou")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def environment():
    """Child processes get cached bytecode, as an installed package has, even where none may be written in place."""
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))}
    if variables.pop("PYTHONDONTWRITEBYTECODE", None):
        variables["PYTHONPYCACHEPREFIX"] = _bytecode_folder()
    return variables


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.005)
    return value


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def command(*arguments, **options):
    options = {"capture_output": True, "text": True, "timeout": PATIENCE, "env": environment(), **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], check=False, **options)


def refuse_tracebacks(log):
    """A fault in a callback or a worker may show in no reply."""
    assert "Traceback (most recent call last)" not in log, f"the kernel logged a traceback:\n{log[-8000:]}"


@contextlib.contextmanager
def short_folder():
    """pytest's own folders are too deep for the path of a socket."""
    with tempfile.TemporaryDirectory(prefix="liou") as folder:
        yield Path(folder)
        for log in Path(folder).glob(f"**/{launcher.LOG_FILE}"):  # of kernels that a client has started
            refuse_tracebacks(log.read_text(errors="replace"))


class Server:
    """`liouville serve` with `arguments`; or, with `hazards`, a kernel of those settings that takes orders."""

    in_use: ClassVar[set["Server"]] = set()

    def __init__(self, state, *arguments, hazards=None):
        self.state = state
        self._line = [*COMMAND, "serve", "--state", str(state), *map(str, arguments)]
        if hazards is not None:
            self._line = [
                sys.executable,
                "-m",
                "tests.service.hazards",
                str(state),
                json.dumps({"workers": 2, **hazards}),
            ]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._clients = []
        self._checked = 0
        self.start()

    def start(self):
        (self.state / "connection.json").unlink(missing_ok=True)
        self.process = subprocess.Popen(self._line, stderr=self._log, env=environment())
        self.connection = wait_for(lambda: launcher.find(self.state) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log

    @property
    def log(self):
        return os.pread(self._log.fileno(), 1 << 24, 0).decode(errors="replace")

    def take_log(self):
        """What was logged since the last call. A test that expects a traceback takes it before the harness does."""
        log = self.log
        fresh, self._checked = log[self._checked :], len(log)
        return fresh

    @property
    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def client(self, kind=zmq.DEALER, **options):
        self._clients.append(Wire(self.connection.endpoint, kind, **options))
        return self._clients[-1]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE)

    def __enter__(self):
        self.in_use.add(self)
        return self

    def __exit__(self, *exception):
        for client in self._clients:
            client.socket.close()
        self.kill()
        self.in_use.discard(self)
        with self._log:
            refuse_tracebacks(self.take_log())


class Wire:
    def __init__(self, endpoint, kind=zmq.DEALER, **options):
        self.socket = zmq.Context.instance().socket(kind)
        for name, value in {"linger": 0, "rcvtimeo": 1000 * PATIENCE, **options}.items():
            setattr(self.socket, name, value)
        self.socket.connect(endpoint)
        self.notifications = []
        self._replies = {}
        self._ids = itertools.count(1)

    def send(self, method, **params):
        request_id = next(self._ids)
        self.socket.send(msgpack.packb({"id": request_id, "method": method, "params": params}))
        return request_id

    def cancel(self, request_id):
        self.socket.send(msgpack.packb({"method": "$/cancelRequest", "params": {"id": request_id}}))

    def receive(self):
        return msgpack.unpackb(self.socket.recv_multipart()[-1])

    def _file_next(self):
        message = self.receive()
        if "id" in message:
            assert message["id"] not in self._replies
            self._replies[message["id"]] = message
        else:
            self.notifications.append(message)

    def reply(self, request_id):
        while request_id not in self._replies:
            self._file_next()
        return self._replies.pop(request_id)

    def notification(self):
        while not self.notifications:
            self._file_next()
        return self.notifications.pop(0)

    def result(self, method, **params):
        reply = self.reply(self.send(method, **params))
        assert "result" in reply, reply
        return reply["result"]

    def error(self, method, **params):
        reply = self.reply(self.send(method, **params))
        assert "error" in reply, reply
        return reply["error"]

    def wait_until_running(self, count):
        return wait_for(lambda: (stats := self.result("stats"))["queue"]["running"] == count and stats)

    def wait_for_workers(self, count):
        return wait_for(lambda: len(workers := self.result("stats")["workers"]) == count and workers)
