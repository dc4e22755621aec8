"""An acknowledged change survives whatever happens to the kernel."""

import itertools
import random
import shutil
import sys
from pathlib import Path

import psutil
import pytest
from tests.service.harness import Server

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


def test_a_hundred_kills_under_concurrent_writes(state):
    generator = random.Random(1)
    writers = [Writer(number) for number in range(WRITERS)]
    with Server(state, hazards={"handlers": "tests.service.scribe"}) as server:
        wire = server.client()
        for writer in writers:
            wire.result("context/create", name=writer.name)
        for _ in range(100):
            # After a kill this is a retry of the change whose reply was lost, applied or not.
            for writer in writers:
                writer.send(wire)
            for writer in itertools.islice(itertools.cycle(writers), generator.randint(1, 5)):
                writer.receive(wire)
                writer.send(wire)
            wire.socket.poll(generator.choice([0, 0, 1, 2]))
            server.kill()
            wire.socket.close()
            server.start()
            wire = server.client()
            for writer in writers:
                assert writer.stored(wire) - writer.acknowledged in (0, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="sets a limit on another process")
def test_a_full_disk_refuses_the_change_and_loses_nothing(state):
    with Server(state, hazards={}) as server:
        wire, process = server.client(), psutil.Process(server.process.pid)
        wire.result("context/create", name="c")
        wire.result("context/define", context="c", name="kept", expr="x")
        allowed = process.rlimit(psutil.RLIMIT_FSIZE)
        process.rlimit(psutil.RLIMIT_FSIZE, ((state / "contexts.sqlite3-wal").stat().st_size + 5000, allowed[1]))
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
