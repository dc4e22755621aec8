import asyncio

import pytest
from tests.service.harness import Server

import liouville


@pytest.fixture
async def kernel(server):
    async with liouville.connect_async(state=server.state) as connected:
        yield connected


async def test_many_calls_are_in_flight_at_once(kernel, tmp_path):
    slow = asyncio.create_task(kernel.integrate(f"!await {tmp_path / 'go'}"))
    texts = [f"!echo {number}" for number in range(500)]
    assert [result.antiderivative for result in await asyncio.gather(*map(kernel.integrate, texts))] == texts
    assert not slow.done()
    (tmp_path / "go").touch()
    assert (await slow).status == "elementary"


async def test_cancelling_the_task_cancels_the_request(kernel):
    task = asyncio.create_task(kernel.integrate("!flint", timeout=600, on_progress=lambda *progress: task.cancel()))
    with pytest.raises(asyncio.CancelledError):
        await task
    assert (await kernel.stats())["queue"]["running"] == 0


async def test_integrate_many_keeps_the_order_and_yields_errors(kernel):
    first, second, third = [each async for each in kernel.integrate_many(["!sleep 0.05", "!flint", "!echo"], timeout=1)]
    assert (first.antiderivative, type(second), third.antiderivative) == (
        "!sleep 0.05",
        liouville.TimeLimitError,
        "!echo",
    )


async def test_closing_ends_the_calls_in_flight(server):
    kernel = await liouville.connect_async(state=server.state)
    task = asyncio.create_task(kernel.integrate("!sleep 600", timeout=600))
    await asyncio.sleep(0)
    await kernel.close()
    with pytest.raises(liouville.KernelUnavailableError, match="closed"):
        await task
    assert server.client().wait_until_running(0)


async def test_a_request_outlives_a_restart_but_not_a_kernel_that_stays_dead(state, tmp_path):
    with Server(state, hazards={}) as server:

        def restart(stage, elapsed):
            server.kill()
            (tmp_path / "go").touch()
            server.start()

        async with liouville.connect_async(server.connection.endpoint, patience=2) as kernel:
            assert (await kernel.integrate(f"!await {tmp_path / 'go'}", on_progress=restart)).status == "elementary"
            with pytest.raises(liouville.KernelUnavailableError):
                await kernel.integrate("!sleep 600", on_progress=lambda *progress: server.kill())
            server.start()
            assert (await kernel.info())["protocol"] == 1
