import inspect
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from tests.service.harness import Server, command, is_gone, wait_for

import liouville


@pytest.fixture
def kernel(server):
    with liouville.connect(state=server.state) as connected:
        yield connected


def test_importing_the_package_loads_neither_flint_nor_the_kernel():
    program = "from liouville import *; import sys; print([m for m in sys.modules if 'flint' in m or '_kernel' in m])"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_both_clients_have_the_same_documented_methods():
    def surface(kind):
        methods = inspect.getmembers(kind, inspect.isfunction)
        return {
            name: (list(inspect.signature(each).parameters), bool(each.__doc__))
            for name, each in methods
            if name[0] != "_"
        }

    assert surface(liouville.Kernel) == surface(liouville.AsyncKernel)
    assert surface(liouville.Context) == surface(liouville.AsyncContext)
    assert surface(liouville.Kernel)["integrate"] == (["self", "expr", "var", "options"], True)


def test_errors_are_raised_by_class(kernel):
    with pytest.raises(liouville.TimeLimitError):
        kernel.integrate("!flint", timeout=0.05)
    with pytest.raises(liouville.UnknownMethodError):
        kernel.request("factor")
    with pytest.raises(liouville.InvalidParamsError, match="timout"):
        kernel.integrate("x", timout=1)
    with pytest.raises(liouville.TooLargeError):
        kernel.integrate("x" * 40_000_000)


def test_an_interrupt_cancels_the_request_and_the_client_goes_on(kernel):
    def interrupt(stage, elapsed):
        raise KeyboardInterrupt(stage)

    with pytest.raises(KeyboardInterrupt, match="sleep"):
        kernel.integrate("!sleep 600", timeout=600, on_progress=interrupt)
    assert kernel.stats()["queue"]["running"] == 0
    assert kernel.integrate("!echo").antiderivative == "!echo"


def test_threads_share_a_client_without_waiting_for_each_other(kernel, tmp_path):
    with ThreadPoolExecutor(5) as threads:
        slow = threads.submit(kernel.integrate, f"!await {tmp_path / 'go'}")
        texts = [f"!echo {number}" for number in range(40)]
        assert [result.antiderivative for result in threads.map(kernel.integrate, texts)] == texts
        (tmp_path / "go").touch()
        assert slow.result().status == "elementary"


def test_integrate_many_keeps_the_order_yields_errors_and_waits_out_a_full_queue(state):
    texts = ["!sleep 0.05", "!flint", *(f"!echo {number}" for number in range(30))]
    with Server(state, hazards={"queue": 10}), liouville.connect() as kernel:
        results = list(kernel.integrate_many(iter(texts), timeout=1, window=20))
    assert isinstance(results.pop(1), liouville.TimeLimitError)
    assert [result.antiderivative for result in results] == [texts[0], *texts[2:]]


def test_leaving_integrate_many_cancels_the_rest(kernel):
    results = kernel.integrate_many(["!echo", *["!sleep 600"] * 5], timeout=600)
    next(results)
    results.close()
    queue = kernel.stats()["queue"]
    assert (queue["running"], queue["waiting"]) == (0, 0)


def test_a_closed_client_says_so(kernel):
    kernel.close()
    with pytest.raises(liouville.KernelUnavailableError, match="closed"):
        kernel.ping()


def test_no_kernel_is_an_error_where_none_may_be_started(state):
    with pytest.raises(liouville.KernelUnavailableError, match="no kernel is running"):
        liouville.connect(start=False)
    with pytest.raises(liouville.KernelUnavailableError, match="no kernel answers"):
        liouville.connect(f"ipc://{state}/none.sock", patience=0.2)


def test_clients_that_connect_at_once_get_the_same_kernel(state):
    program = "import liouville; print(liouville.connect().stats()['pid'])"
    clients = [subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) for _ in range(4)]
    (pid,) = {int(client.communicate()[0]) for client in clients}
    assert f"process {pid}," in command("status").stdout
    assert (state / "kernel.log").read_text().count("serving") == 1
    kernel = psutil.Process(pid)
    assert command("stop").stdout == "stopped\n"
    assert wait_for(lambda: is_gone(kernel))
    assert command("status").returncode == 3


def test_a_kernel_that_cannot_start_gives_its_reason(state):
    state.mkdir()
    (state / "contexts.sqlite3").write_bytes(b"rubbish" * 100)
    with pytest.raises(liouville.KernelUnavailableError, match="is damaged"):
        liouville.connect()


def test_a_killed_kernel_is_started_again(state):
    with liouville.connect() as kernel:
        first = kernel.stats()["pid"]
        psutil.Process(first).kill()
        assert kernel.stats()["pid"] != first


def test_a_request_in_flight_is_sent_again_to_the_next_kernel(state, tmp_path):
    with Server(state, hazards={}) as server, liouville.connect(server.connection.endpoint) as kernel:

        def restart(stage, elapsed):
            server.kill()
            (tmp_path / "go").touch()
            server.start()

        assert kernel.integrate(f"!await {tmp_path / 'go'}", on_progress=restart).status == "elementary"


@pytest.mark.parametrize("fate", ["kill", "suspend"])
def test_a_dead_or_frozen_kernel_is_an_error_and_not_a_hang(state, fate):
    with Server(state, hazards={}) as server, liouville.connect(server.connection.endpoint, patience=1) as kernel:
        strike = getattr(psutil.Process(server.process.pid), fate)
        with pytest.raises(liouville.KernelUnavailableError):
            kernel.integrate("!sleep 600", timeout=600, on_progress=lambda stage, elapsed: strike())


def test_a_verification_is_its_status_and_has_the_grounds(kernel):
    result = kernel.verify("abs(x-3)", "3x - x^2/2")
    assert (result, f"{result}") == ("incorrect", "incorrect")
    assert result.witness.point == {"x": "5"}
    assert [(each.lower, each.upper) for each in result.intervals] == [("-oo", "3")]
    assert kernel.verify("1/x", "log(x)").witness is None
