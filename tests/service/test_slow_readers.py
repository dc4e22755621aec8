"""A client that does not read slows only itself, and loses nothing."""

import subprocess

import psutil
import pytest
from tests.service.harness import PATIENCE, Server, wait_for

MB = 1 << 20
STALLED = {"rcvhwm": 1, "sndhwm": 0}  # its ZeroMQ takes in next to nothing, as that of a stopped process does


def settle(wire):
    """Wait until the kernel has nothing that it will do."""
    previous = None

    def unchanged():
        nonlocal previous
        stats = wire.result("stats")
        before, previous = previous, (stats["queue"], stats["caches"]["results"])
        return not stats["queue"]["running"] and before == previous and stats

    return wait_for(unchanged)


def replies(client, count):
    found = []
    while len(found) < count:
        if "id" in (message := client.receive()):
            found.append((message["id"], message["error"]["code"] if "error" in message else "result"))
    assert client.result("ping") == {}
    return sorted(found)


@pytest.mark.parametrize(
    ("size", "count", "cache"), [(5000, 2000, True), (MB, 100, False), (MB // 2, 400, True), (8 * MB, 31, False)]
)
def test_every_request_gets_its_result_and_the_server_stays_small(server, wire, size, count, cache):
    wire.result("integrate", expr=f"!bulk {size}")
    process = psutil.Process(server.process.pid)
    before = process.memory_info().rss
    late = server.client(**STALLED)
    late.result("ping")
    requests = [late.send("integrate", expr=f"!bulk {size}", cache=cache) for _ in range(count)]
    assert late.socket.poll()
    settle(wire)
    assert process.memory_info().rss - before < 20 * MB + 8 * size
    assert wire.result("integrate", expr=f"!bulk {size}", cache=False)["status"] == "elementary"
    assert replies(late, count) == [(request, "result") for request in requests]


def pause(server, wire, count=20):
    late = server.client(**STALLED)
    requests = [late.send("integrate", expr=f"!bulk {4 * MB}", cache=False) for _ in range(count)]
    assert late.socket.poll()
    assert settle(wire)["queue"]["waiting"]
    return late, requests


def test_requests_beyond_what_can_be_kept_get_busy(server, wire):
    late, requests = pause(server, wire)
    requests += [late.send("integrate", expr="!echo " + "x" * (3 * MB))]
    requests += [late.send("ping", padding="x" * (3 * MB)) for _ in range(20)]
    wait_for(lambda: settle(wire) and psutil.Process(server.process.pid).cpu_percent(0.1) < 20)
    found = replies(late, len(requests))
    assert [request for request, _ in found] == requests
    assert {outcome for _, outcome in found[:21]} == {"result"}
    assert found[-1][1] == "busy"


def test_the_waiting_requests_of_a_paused_client_can_be_cancelled_and_go_with_it(server, wire):
    late, requests = pause(server, wire)
    late.cancel(requests[-1])
    assert replies(late, len(requests))[-1] == (requests[-1], "cancelled")
    late, _ = pause(server, wire)
    late.socket.close()
    wait_for(lambda: not settle(wire)["queue"]["waiting"])


def test_a_paused_client_holds_neither_the_queue_nor_a_context(state, tmp_path):
    with Server(state, hazards={"workers": 1, "queue": 40}) as server:
        wire, late = server.client(), server.client(**STALLED)
        wire.result("context/create", name="c")
        late.send("integrate", expr=f"!await {tmp_path / 'first'}")
        for _ in range(13):
            late.send("integrate", expr=f"!bulk {8 * MB}", cache=False)
        for number in range(6):
            late.send("context/define", context="c", name=f"f{number}", expr="x")
        late.result("ping")
        (tmp_path / "first").touch()
        assert wire.result("context/define", context="c", name="g", expr="x")["version"] == 7
        assert settle(wire)["queue"]["waiting"]
        requests = [wire.send("integrate", expr=f"!await {tmp_path / 'second'}", cache=False) for _ in range(20)]
        wire.result("ping")
        (tmp_path / "second").touch()
        assert all("result" in wire.reply(request) for request in requests)


def test_a_client_that_sends_without_end_and_never_reads_is_disconnected(server, wire):
    deaf, _ = pause(server, wire)
    for _ in range(12):
        deaf.send("ping", padding="x" * (3 * MB))
    for _ in range(150_000):
        deaf.send("ping")
    wait_for(lambda: "does not read" in server.log)
    deaf.socket.close()
    wait_for(lambda: not settle(wire)["queue"]["waiting"])


def test_a_stopping_kernel_answers_the_requests_of_a_paused_client(state):
    with Server(state, hazards={"drain_seconds": 0.1}) as server:
        wire = server.client()
        late, requests = pause(server, wire)
        requests.append(late.send("integrate", expr="!echo"))
        settle(wire)
        wire.result("shutdown")
        assert all({"result", "error"} & late.reply(request).keys() for request in requests)
        assert server.process.wait() == 0


def leave_unread(server, size, count):
    """A client whose requests have all been answered."""
    wire, late = server.client(), server.client(**STALLED)
    wire.result("integrate", expr=f"!bulk {size}")
    requests = [late.send("integrate", expr=f"!bulk {size}") for _ in range(count)]
    wait_for(lambda: wire.result("stats")["caches"]["results"]["hits"] == count)
    return late, requests


UNREAD = pytest.mark.parametrize(("size", "count"), [(15_000, 5), (15_000, 50), (15_000, 220), (100_000, 30)])


@UNREAD
def test_a_stopping_kernel_waits_for_a_client_to_read(state, size, count):
    with Server(state, hazards={"drain_seconds": PATIENCE}) as server:
        late, requests = leave_unread(server, size, count)
        server.process.terminate()
        with pytest.raises(subprocess.TimeoutExpired):
            server.process.wait(2)
        assert all("result" in late.reply(request) for request in requests)
        assert server.process.wait(PATIENCE) == 0
        assert "not delivered" not in server.log


@UNREAD
def test_what_a_stopping_kernel_cannot_deliver_is_logged(state, size, count):
    with Server(state, hazards={"drain_seconds": 0.1}) as server:
        leave_unread(server, size, count)
        assert server.stop() == 0
        assert server.log.count("not delivered") == 1


def test_a_second_signal_ends_the_wait_for_a_reader(state):
    with Server(state, hazards={"drain_seconds": 10 * PATIENCE}) as server:
        leave_unread(server, 100_000, 30)
        server.process.terminate()
        wait_for(lambda: "stopping" in server.log)
        assert server.stop() == 0
        assert "not delivered" in server.log
