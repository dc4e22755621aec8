"""Each request that a kernel leaves unanswered ends with an error in the project's own clients."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from tests.service.harness import PATIENCE, Server, wait_for

import liouville

COUNT = 6
FATES = pytest.mark.parametrize(
    ("fate", "error"), [("stop", liouville.CancelledError), ("kill", liouville.KernelUnavailableError)]
)


def end_when_asked(server, fate):
    wire = server.client()
    wait_for(lambda: (queue := wire.result("stats")["queue"])["running"] + queue["waiting"] == COUNT)
    getattr(server, fate)()


@FATES
def test_blocking(state, fate, error):
    with (
        Server(state, hazards={"drain_seconds": 0.1}) as server,
        ThreadPoolExecutor(COUNT) as threads,
        liouville.connect(state=state, start=False) as kernel,
    ):
        calls = [threads.submit(kernel.integrate, f"!sleep 600 {number}") for number in range(COUNT)]
        end_when_asked(server, fate)
        assert [type(call.exception(PATIENCE)) for call in calls] == [error] * COUNT


@FATES
async def test_asynchronous(state, fate, error):
    with Server(state, hazards={"drain_seconds": 0.1}) as server:
        async with asyncio.timeout(PATIENCE), liouville.connect_async(state=state, start=False) as kernel:
            calls = [kernel.integrate(f"!sleep 600 {number}") for number in range(COUNT)]
            ending = asyncio.to_thread(end_when_asked, server, fate)
            outcomes = await asyncio.gather(*calls, ending, return_exceptions=True)
        assert [type(outcome) for outcome in outcomes[:COUNT]] == [error] * COUNT
