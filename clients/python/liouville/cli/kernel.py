"""`liouville serve`, `start`, `status` and `stop`."""

import argparse
import json
import logging
import sys

from liouville.cli import options as shared
from liouville.client import launcher
from liouville_kernel.service.settings import Settings, StartError, StateInUseError, usable_cores
from liouville_protocol.connection import EXIT_STATE_IN_USE, is_locked, state_folder
from liouville_protocol.errors import KernelUnavailableError
from liouville_protocol.limits import DEFAULT_TIMEOUT

EXIT_NOT_RUNNING = 3
_MOST_DEFAULT_WORKERS = 8
_STOP_SECONDS = 30.0


def serve(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    from liouville_kernel.service import server

    parser.add_argument(
        "--bind", metavar="ENDPOINT", help="ipc://PATH or tcp://HOST:PORT (default: in the state folder)"
    )
    shared.add_state(parser)
    workers = min(max(usable_cores(), 2), _MOST_DEFAULT_WORKERS)
    parser.add_argument("--workers", type=shared.count, default=workers, metavar="N", help="(default: %(default)s)")
    shared.add_limits(parser)
    queue = Settings._field_defaults["queue"]
    parser.add_argument(
        "--queue", type=shared.count, default=queue, metavar="N", help="(default: %(default)s requests)"
    )
    options = parser.parse_args(arguments)
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    timeout = options.timeout or DEFAULT_TIMEOUT
    settings = Settings(
        state_folder(options.state), options.workers, options.bind, timeout, options.memory, options.queue
    )
    try:
        server.serve(settings)
    except StartError as error:
        print(f"liouville: {error}", file=sys.stderr)
        return EXIT_STATE_IN_USE if isinstance(error, StateInUseError) else 1
    return 0


def start(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    shared.add_state(parser)
    print(launcher.find_or_start(state_folder(parser.parse_args(arguments).state)).endpoint)
    return 0


def status(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    from liouville.client.blocking import connect

    shared.add_state(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    options = parser.parse_args(arguments)
    state = state_folder(options.state)
    connection = launcher.find_running(state)
    if connection is None:
        print(json.dumps({"running": False}) if options.json else f"no kernel is running on {state}")
        return EXIT_NOT_RUNNING
    with connect(state=state, start=False) as kernel:
        version, stats = kernel.info()["version"], kernel.stats()
    connection = launcher.find(state) or connection  # a kernel whose socket was deleted may have moved
    if options.json:
        print(json.dumps({"running": True, "version": version, "endpoint": connection.endpoint, **stats}))
        return 0
    mode = "compiled" if stats.get("compiled") else "interpreted"
    print(f"liouville {version}, {mode}, process {stats['pid']}, up {stats['uptime']:.0f} s")
    print(f"endpoint  {connection.endpoint}\nstate     {state}\ncontexts  {stats['contexts']}")
    print(f"workers   {len(stats['workers'])}, {stats['queue']['running']} busy, {stats['restarts']} replaced")
    print(f"waiting   {stats['queue']['waiting']}")
    for name, cache in stats["caches"].items():
        print(f"cache     {name}: {cache['hits']} hits, {cache['misses']} misses, size {cache['size']}")
    return 0


def stop(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    from liouville.client.blocking import connect

    shared.add_state(parser)
    state = state_folder(parser.parse_args(arguments).state)
    if not is_locked(state):
        print(f"no kernel is running on {state}")
        return 0
    if launcher.find_running(state):
        with connect(state=state, start=False) as kernel:
            kernel.shutdown()
    if not launcher.wait_until_stopped(state, _STOP_SECONDS):
        raise KernelUnavailableError(f"the kernel on {state} has not stopped after {_STOP_SECONDS:g} s")
    print("stopped")
    return 0
