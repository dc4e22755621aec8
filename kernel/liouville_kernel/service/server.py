"""The life of a kernel: take the state folder, serve, drain, clean up."""

import asyncio
import contextlib
import fcntl
import gc
import logging
import os
import signal
import time
from pathlib import Path

import uvloop
import zmq

from liouville_kernel.service import security
from liouville_kernel.service.dispatch import Dispatcher
from liouville_kernel.service.fingerprint import engine_fingerprint
from liouville_kernel.service.results import ResultCache
from liouville_kernel.service.settings import Settings, StartError, StateInUseError
from liouville_kernel.service.store import Store
from liouville_kernel.service.transport import Transport, router_socket
from liouville_kernel.service.workers.nursery import Nursery
from liouville_kernel.service.workers.pool import Pool
from liouville_protocol.connection import CONNECTION_FILE, LOCK_FILE, write_private

log = logging.getLogger("liouville")

STORE_FILE = "contexts.sqlite3"
RESULTS_FILE = "results.sqlite3"


def serve(settings: Settings) -> None:
    """Run until `shutdown`, SIGTERM, SIGINT or SIGHUP. Raises `StartError`."""
    os.umask(0o077)
    uvloop.run(_serve(settings))


async def _serve(settings: Settings) -> None:
    with contextlib.ExitStack() as cleanup:
        try:
            transport, dispatcher = _start(settings, cleanup)
        except OSError as error:
            raise StartError(f"cannot use {error.filename or settings.state}: {error.strerror}") from error
        gc.freeze()
        await dispatcher.stop_requested.wait()
        log.info("stopping")
        (settings.state / CONNECTION_FILE).unlink(missing_ok=True)
        await dispatcher.desk.drain(settings.drain_seconds)
        await transport.close()


def _start(settings: Settings, cleanup: contextlib.ExitStack) -> tuple[Transport, Dispatcher]:
    state = settings.state
    state.mkdir(mode=0o700, parents=True, exist_ok=True)
    _lock(state, cleanup)
    (state / CONNECTION_FILE).unlink(missing_ok=True)
    store = cleanup.enter_context(contextlib.closing(Store(state / STORE_FILE)))
    context: zmq.Context[zmq.Socket[bytes]] = cleanup.enter_context(zmq.Context())
    socket = cleanup.enter_context(router_socket(context))
    connection = security.bind(socket, settings.bind, state, cleanup)
    pool = Pool(Nursery(settings.handlers, settings.memory_mb, warm=True), settings.workers)
    cleanup.callback(pool.close)
    results = cleanup.enter_context(contextlib.closing(ResultCache(state / RESULTS_FILE, engine_fingerprint())))
    transport = Transport(socket)
    dispatcher = Dispatcher(settings, transport, pool, store, results)
    cleanup.callback(dispatcher.contexts.close)

    def on_signal() -> None:
        if dispatcher.stop_requested.is_set():
            dispatcher.desk.cancel_all()
        dispatcher.stop_requested.set()

    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup is respected
            asyncio.get_running_loop().add_signal_handler(number, on_signal)
    transport.start(dispatcher.on_message, dispatcher.on_lost)
    write_private(state / CONNECTION_FILE, connection._asdict())
    log.info("serving %s with %d workers; state in %s", connection.endpoint, settings.workers, state)
    return transport, dispatcher


def _lock(state: Path, cleanup: contextlib.ExitStack) -> None:
    lock = cleanup.enter_context((state / LOCK_FILE).open("ab"))
    # A client that looks for a running kernel holds the lock for an instant.
    for _ in range(20):
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(0.01)
    raise StateInUseError(f"another kernel is using {state}; stop it with `liouville stop`, or choose another --state")
