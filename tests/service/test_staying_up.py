"""Limits, cancels, crashes and bad clients cost only the requests concerned."""

import os
import signal
import sys

import psutil
import pytest
from tests.service.harness import Server, is_gone, wait_for


def busy_worker(wire):
    (pid,) = [worker["pid"] for worker in wire.wait_until_running(1)["workers"] if worker["busy"]]
    return psutil.Process(pid)


def test_the_time_limit_stops_a_flint_call(wire):
    request = wire.send("integrate", expr="!flint", timeout=1)
    worker = busy_worker(wire)
    error = wire.reply(request)["error"]
    assert (error["code"], error["data"]) == ("timeout", {"stage": "flint"})
    assert wait_for(lambda: is_gone(worker))
    assert wire.wait_for_workers(2)


def test_a_time_limit_ends_with_its_own_request(wire):
    for limit, order in ((0.2, "!echo"), (30, "!sleep 0.4"), (30, "!echo")):
        assert wire.result("integrate", expr=order, timeout=limit, cache=False)["status"] == "elementary"
    assert wire.error("integrate", expr="!sleep 60", timeout=0.01)["code"] == "timeout"


def test_a_cancel_stops_a_flint_call_whose_progress_names_the_stage(wire):
    request = wire.send("integrate", expr="!flint")
    worker = busy_worker(wire)
    progress = wire.notification()
    assert progress["method"] == "$/progress"
    assert (progress["params"]["id"], progress["params"]["stage"]) == (request, "flint")
    wire.cancel(request)
    assert wire.reply(request)["error"]["code"] == "cancelled"
    assert wait_for(lambda: is_gone(worker))


def test_ping_answers_and_waiting_requests_cancel_while_all_workers_are_busy(wire):
    requests = [wire.send("integrate", expr="!sleep 60") for _ in range(3)]
    assert wire.wait_until_running(2)["queue"]["waiting"] == 1
    assert wire.result("ping") == {}
    for request in reversed(requests):
        wire.cancel(request)
        assert wire.reply(request)["error"]["code"] == "cancelled"


def test_a_client_cannot_cancel_the_request_of_another(server, wire, tmp_path):
    request = wire.send("integrate", expr=f"!await {tmp_path / 'go'}")
    other = server.client()
    other.wait_until_running(1)
    other.cancel(request)
    other.result("ping")
    (tmp_path / "go").touch()
    assert "result" in wire.reply(request)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory limit is enforced on Linux only")
@pytest.mark.parametrize("order", ["!hoard", "!hoard-flint"])
def test_the_memory_limit(wire, order):
    assert wire.error("integrate", expr=order)["code"] == "memory_limit"
    assert wire.result("integrate", expr="!echo", cache=False)["status"] == "elementary"


def test_a_worker_that_leaks_is_replaced_before_it_meets_the_limit(wire):
    assert {wire.result("integrate", expr="!leak", cache=False)["status"] for _ in range(40)} == {"elementary"}


def test_deep_recursion_neither_crashes_nor_stops_early(wire):
    assert wire.result("integrate", expr="!recurse 10000")["status"] == "elementary"
    assert wire.error("integrate", expr="!recurse 10000000")["code"] == "too_large"


def test_a_crash_costs_only_its_own_request(wire, tmp_path):
    bystander = wire.send("integrate", expr=f"!await {tmp_path / 'go'}")
    result = wire.result("integrate", expr="!crash")
    assert (result["status"], result["reason"]) == ("unknown", "the worker process crashed")
    assert wire.error("differentiate", expr="!crash")["code"] == "internal"
    (tmp_path / "go").touch()
    assert wire.reply(bystander)["result"]["status"] == "elementary"


def test_a_request_sent_to_a_worker_that_dies_before_taking_it_runs_on_another(wire):
    pids = [worker["pid"] for worker in wire.wait_for_workers(2)]
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    wait_for(lambda: all(psutil.Process(pid).status() == psutil.STATUS_STOPPED for pid in pids))
    request = wire.send("integrate", expr="!echo", cache=False)
    wire.result("ping")
    for pid in pids:
        os.kill(pid, signal.SIGKILL)
    assert wire.reply(request)["result"]["status"] == "elementary"


def test_a_killed_nursery_is_replaced(server, wire):
    wire.wait_for_workers(2)
    family = server.family
    psutil.Process(server.process.pid).children()[0].kill()
    wait_for(lambda: all(map(is_gone, family)) or sys.platform != "linux")
    assert wire.result("integrate", expr="!echo", cache=False)["status"] == "elementary"
    assert wire.wait_for_workers(2)


def test_the_work_of_a_vanished_client_is_stopped(server, wire):
    vanishing = server.client()
    for _ in range(5):
        vanishing.send("integrate", expr="!sleep 600", timeout=600)
    wire.wait_until_running(2)
    vanishing.socket.close()
    assert wire.wait_until_running(0)["queue"]["waiting"] == 0


def test_the_queue_is_bounded_and_clients_take_turns(state, tmp_path):
    with Server(state, hazards={"workers": 1, "queue": 40}) as server:
        greedy, modest = server.client(), server.client()
        greedy.send("integrate", expr=f"!await {tmp_path / 'go'}")
        queued = [greedy.send("integrate", expr=f"!echo {number}") for number in range(19)]
        assert greedy.error("integrate", expr="!echo")["code"] == "busy"
        request = modest.send("integrate", expr="!echo modest")
        modest.result("ping")
        (tmp_path / "go").touch()
        finished = [int(greedy.reply(each)["result"]["var"]) for each in queued]
        assert int(modest.reply(request)["result"]["var"]) < finished[1]


def test_sigterm_finishes_what_is_in_hand_and_exits_cleanly(state, tmp_path):
    with Server(state, hazards={"drain_seconds": 60}) as server:
        wire = server.client()
        request = wire.send("integrate", expr=f"!await {tmp_path / 'go'}")
        wire.wait_until_running(1)
        family = server.family
        server.process.terminate()
        wait_for(lambda: not (state / "connection.json").exists())
        assert wire.error("integrate", expr="!echo")["data"] == {"stopping": True}
        (tmp_path / "go").touch()
        assert wire.reply(request)["result"]["status"] == "elementary"
        assert server.process.wait() == 0
        assert all(map(is_gone, family))
        assert not (state / "kernel.sock").exists()


def test_shutdown_cancels_what_outlasts_the_drain(state):
    with Server(state, hazards={"drain_seconds": 0.1}) as server:
        wire = server.client()
        request = wire.send("integrate", expr="!flint")
        assert wire.result("shutdown") == {}
        assert wire.reply(request)["error"]["code"] == "cancelled"
        assert server.process.wait() == 0


def test_no_worker_outlives_a_killed_kernel(state):
    with Server(state, hazards={}) as server:
        wire = server.client()
        wire.wait_for_workers(2)
        wire.send("integrate", expr="!flint")
        wire.notification()
        family = server.family
        server.kill()
        assert len(family) == 3
        assert wait_for(lambda: all(map(is_gone, family)))


def test_a_logged_traceback_fails_the_test(state):
    with pytest.raises(AssertionError, match="ZeroDivisionError"), Server(state, hazards={}) as server:
        assert server.client().error("integrate", expr="!fault")["code"] == "internal"
