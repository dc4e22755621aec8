"""The result cache. A hazard's `var` is the time at which it ran, so an equal one means a hit."""

from contextlib import closing

import pytest
from tests.service.harness import Server

from liouville_kernel.service.results import ResultCache


def test_a_repeat_is_a_hit_whatever_its_time_limit(wire):
    before = wire.result("stats")["caches"]["results"]
    first = wire.result("integrate", expr="!echo repeat")
    assert wire.result("integrate", timeout=3, expr="!echo repeat") == first
    assert wire.result("integrate", expr="!echo repeat", cache=False) != first
    assert wire.result("integrate", expr="!echo repeat", real=True) != first
    after = wire.result("stats")["caches"]["results"]
    assert [after[key] - before[key] for key in ("hits", "misses", "size")] == [1, 2, 2]


@pytest.mark.parametrize("length", [1, 300])
def test_a_request_is_known_by_all_its_parameters_in_any_order(wire, length):
    expr = "!echo " + "a" * length
    first = wire.result("integrate", expr=expr, real=True)
    assert wire.result("integrate", real=True, expr=expr) == first
    assert wire.result("integrate", expr=expr + "b", real=True) != first


def test_time_outs_and_crashes_are_not_cached(wire):
    assert wire.error("integrate", expr="!sleep 0.3", timeout=0.01)["code"] == "timeout"
    assert wire.result("integrate", expr="!sleep 0.3")["status"] == "elementary"
    before = wire.result("stats")["restarts"]
    for _ in range(2):
        wire.result("integrate", expr="!crash")
    assert wire.result("stats")["restarts"] == before + 2


def test_results_survive_a_restart(state):
    with Server(state, hazards={}) as server:
        first = server.client().result("integrate", expr="!echo")
        server.stop()
        server.start()
        assert server.client().result("integrate", expr="!echo") == first


@pytest.fixture
async def path(tmp_path):
    with closing(ResultCache(tmp_path / "results.sqlite3", "engine 1")) as cache:
        cache.put(b"key", b"an answer")
    return tmp_path / "results.sqlite3"


async def test_another_engine_drops_the_results(path):
    for engine, expected in (("engine 1", b"an answer"), ("engine 2", None), ("engine 1", None)):
        with closing(ResultCache(path, engine)) as cache:
            assert cache.get(b"key") == expected


async def test_an_altered_result_is_a_miss(path):
    path.write_bytes(path.read_bytes().replace(b"an answer", b"no answer"))
    with closing(ResultCache(path, "engine 1")) as cache:
        assert cache.get(b"key") is None


async def test_a_damaged_file_is_moved_aside(path, caplog):
    path.write_bytes(b"rubbish" * 1000)
    with closing(ResultCache(path, "engine 1")) as cache:
        cache.put(b"key", b"again")
    assert "damaged" in caplog.text
    assert path.with_suffix(".damaged").read_bytes() == b"rubbish" * 1000
    with closing(ResultCache(path, "engine 1")) as cache:
        assert cache.get(b"key") == b"again"


async def test_memory_and_file_are_bounded_and_keep_the_newest(path):
    with closing(ResultCache(path, "engine 1", memory_bytes=20_000, file_bytes=200_000)) as cache:
        for number in range(1000):
            cache.put(b"%d" % number, bytes(1000))
        assert cache.stats()["bytes"] <= 20_000
    with closing(ResultCache(path, "engine 1")) as cache:
        assert cache.stats()["stored"] < 200
        assert (cache.get(b"0"), cache.get(b"999")) == (None, bytes(1000))
