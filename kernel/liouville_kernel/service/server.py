"""The life of a kernel: take the state folder, serve, drain, clean up."""

import asyncio
import contextlib
import gc
import logging
import os
import signal

import uvloop
import zmq

from liouville_kernel.service.dispatch import Dispatcher
from liouville_kernel.service.fingerprint import engine_fingerprint
from liouville_kernel.service.folder import FolderLock
from liouville_kernel.service.results import ResultCache
from liouville_kernel.service.security import Binding
from liouville_kernel.service.settings import Settings, StartError
from liouville_kernel.service.store import STORE_FILE, Store
from liouville_kernel.service.transport import Transport, router_socket
from liouville_kernel.service.workers.nursery import Nursery
from liouville_kernel.service.workers.pool import Pool
from liouville_protocol.connection import CONNECTION_FILE

log = logging.getLogger("liouville")

RESULTS_FILE = "results.sqlite3"
_UPKEEP_SECONDS = 0.25


def serve(settings: Settings) -> None:
    """Run until `shutdown`, SIGTERM, SIGINT or SIGHUP. Raises `StartError`."""
    os.umask(0o077)
    uvloop.run(_serve(settings))


async def _serve(settings: Settings) -> None:
    with contextlib.ExitStack() as cleanup:
        try:
            lock = cleanup.enter_context(contextlib.closing(FolderLock(settings.state)))
            binding, transport, dispatcher = _start(settings, cleanup)
        except OSError as error:
            raise StartError(f"cannot use {error.filename or settings.state}: {error.strerror}") from error
        gc.freeze()
        upkeep = asyncio.create_task(_stay_reachable(lock, binding, transport, dispatcher))
        await dispatcher.stop_requested.wait()
        upkeep.cancel()
        log.info("stopping")
        if lock.is_in_place:
            (settings.state / CONNECTION_FILE).unlink(missing_ok=True)
        await dispatcher.desk.drain(settings.drain_seconds)
        await transport.close(settings.drain_seconds)


async def _stay_reachable(lock: FolderLock, binding: Binding, transport: Transport, dispatcher: Dispatcher) -> None:
    """A kernel that nobody can find again stops, or it would hold its folder for ever."""
    failing = False
    while not dispatcher.stop_requested.is_set():
        await asyncio.sleep(_UPKEEP_SECONDS)
        try:
            if not lock.is_in_place:
                raise StartError("the state folder has been deleted or moved")
            lock.mend()
            dispatcher.contexts.mend()
            binding.mend()
            failing = False
        except StartError as error:
            log.error("%s", error)
            dispatcher.stop_requested.set()
        except OSError as error:  # a full disk, say, which may pass
            if not failing:
                log.error("cannot keep the state folder in order: %s", error)
            failing = True
        transport.wake()
        for identity in binding.gate.expel_revoked() if binding.gate else ():
            dispatcher.on_lost(identity)


def _start(settings: Settings, cleanup: contextlib.ExitStack) -> tuple[Binding, Transport, Dispatcher]:
    state = settings.state
    (state / CONNECTION_FILE).unlink(missing_ok=True)
    store = cleanup.enter_context(contextlib.closing(Store(state / STORE_FILE)))
    cleanup.callback(store.mend)
    context: zmq.Context[zmq.Socket[bytes]] = cleanup.enter_context(zmq.Context())
    socket = cleanup.enter_context(router_socket(context))
    binding = Binding(socket, settings.bind, state, cleanup.enter_context(contextlib.ExitStack()))
    pool = Pool(Nursery(settings.handlers, settings.memory_mb, warm=True), settings.workers)
    cleanup.callback(pool.close)
    results = cleanup.enter_context(contextlib.closing(ResultCache(state / RESULTS_FILE, engine_fingerprint())))
    transport = Transport(socket, binding.gate.admits if binding.gate else None)
    dispatcher = Dispatcher(settings, transport, pool, store, results)
    cleanup.callback(dispatcher.contexts.close)

    def on_signal() -> None:
        if dispatcher.stop_requested.is_set():
            dispatcher.desk.cancel_all()
            transport.hurry()
        dispatcher.stop_requested.set()

    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup is respected
            asyncio.get_running_loop().add_signal_handler(number, on_signal)
    transport.start(dispatcher)
    binding.announce()
    log.info("serving %s with %d workers; state in %s", binding.connection.endpoint, settings.workers, state)
    return binding, transport, dispatcher
