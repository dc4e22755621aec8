"""An acknowledged change survives whatever happens to the kernel."""

import contextlib
import itertools
import multiprocessing
import random
import shutil
import sys
import time
from pathlib import Path

import psutil
import pytest
from tests.service.harness import Server, Wire, environment, wait_for

from liouville.client import launcher
from liouville_kernel.service.server import serve
from liouville_kernel.service.settings import Settings

WRITERS = 3


class Writer:
    """Defines d0, d1, ... in its own context, one change in flight at a time."""

    def __init__(self, number):
        self.name, self.acknowledged = f"c{number}", 0

    def send(self, wire):
        number = self.acknowledged
        change = {"name": f"d{number}", "expr": f"x + {number}", "change_id": f"{self.name}/{number}"}
        self.request = wire.send("context/define", context=self.name, **change)

    def receive(self, wire):
        self.acknowledged += 1
        assert wire.reply(self.request)["result"]["version"] == self.acknowledged

    def stored(self, wire):
        journal = wire.result("context/export", context=self.name)["data"]["journal"]
        assert [entry["names"] for entry in journal] == [[f"d{number}"] for number in range(len(journal))]
        return len(journal)


@contextlib.contextmanager
def doomed_kernel(state):
    """A client of a kernel that is killed on leaving. It is forked, since a hundred imports would take a minute."""
    launch = multiprocessing.get_context("forkserver")
    launch.set_forkserver_preload(["liouville_kernel.service.server", "pytest"])
    process = launch.Process(target=serve, args=[Settings(state, workers=2, handlers="tests.service.scribe")])
    (state / "connection.json").unlink(missing_ok=True)
    process.start()
    try:
        wire = Wire(wait_for(lambda: launcher.find(state)).endpoint)
        yield wire
    finally:
        process.kill()
        process.join()
    wire.socket.close()


def test_a_hundred_kills_under_concurrent_writes(state, monkeypatch):
    for name, value in environment().items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    generator = random.Random(1)
    writers = [Writer(number) for number in range(WRITERS)]
    with doomed_kernel(state) as wire:
        for writer in writers:
            wire.result("context/create", name=writer.name)
    for _ in range(100):
        with doomed_kernel(state) as wire:
            for writer in writers:
                assert writer.stored(wire) - writer.acknowledged in (0, 1)
            # These retry the changes whose replies were lost, applied or not.
            for writer in writers:
                writer.send(wire)
            for writer in itertools.islice(itertools.cycle(writers), generator.randint(1, 5)):
                writer.receive(wire)
                writer.send(wire)
            time.sleep(generator.uniform(0, 0.003))


@pytest.mark.skipif(sys.platform != "linux", reason="sets a limit on another process")
def test_a_full_disk_refuses_the_change_and_loses_nothing(state):
    with Server(state, hazards={}) as server:
        wire, process = server.client(), psutil.Process(server.process.pid)
        wire.result("context/create", name="c")
        wire.result("context/define", context="c", name="kept", expr="x")
        allowed = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, (5000, allowed[1]))
        error = wire.error("context/define", context="c", name="refused", expr="x")
        assert error["code"] == "storage_error"
        assert "not applied" in error["message"]
        assert list(wire.result("context/describe", context="c")["definitions"]) == ["kept"]
        process.rlimit(psutil.RLIMIT_FSIZE, allowed)
        assert wire.result("context/define", context="c", name="later", expr="x")["version"] == 2
        server.kill()
        server.start()
        assert list(server.client().result("context/describe", context="c")["definitions"]) == ["kept", "later"]


def test_a_store_of_format_1_still_opens(state):
    state.mkdir()
    shutil.copy(Path(__file__).with_name("format1.sqlite3"), state / "contexts.sqlite3")
    with Server(state, hazards={}) as server:
        wire = server.client()
        description = wire.result("context/describe", context="tower")
        assert (description["var"], description["version"], description["signs"]) == ("z", 6, {"a": "positive"})
        assert [each["name"] for each in description["generators"]] == ["t", "u", "p", "h"]
        assert wire.result("is_zero", context="tower", expr="f - a*exp(z)*log(z)")["zero"] is True
