"""What a system under test replies, and the kernel as one of them."""

import contextlib
import re
import time
from pathlib import Path
from typing import NamedTuple

import psutil
from tests.benchmarks.integration.problems import Problem
from tests.service.harness import PATIENCE, Server, short_folder

# Every system loads parts of itself on first use. These are run, untimed, after each start.
WARM_UP = [
    Problem(integrand)
    for integrand in (
        "(x + 7)/((x**2 + 11)*(x - 7)**2)",
        "1/((a*x + 7)*(x**2 + 7))",
        "x*exp(7*x) + log(x)**2/x",
        "sin(7*x)**2 + 1/(7 + cos(x))",
        "x**2*sqrt(x**2 + 7)",
        "exp(-7*x**2) + exp(7*x)/x",
    )
]
WARM_UP_SECONDS = 30
_LONG_SECONDS = 0.1  # a request that is shorter has met no limit


class Reply(NamedTuple):
    kind: str  # answer, unsolved, timeout or error
    seconds: float
    text: str = ""  # the antiderivative, or what went wrong
    nonelementary: bool = False  # the system says that there is no elementary antiderivative


def peak_megabytes(pid):
    """Resident; 0 for a process that has gone."""
    with contextlib.suppress(OSError, TypeError):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return 0


def processor_seconds(pid):
    with contextlib.suppress(OSError):
        return time.clock_gettime(~pid << 3 | 2)  # the clock that Linux's clock_getcpuclockid gives
    return 0


class Kernel:
    """`liouville serve` with one worker, on an ipc socket in a temporary state folder."""

    name = "Liouville"
    warm_up = WARM_UP
    _may_be_replaced = False

    def __init__(self, timeout):
        self._timeout = timeout
        longest = max(timeout, WARM_UP_SECONDS)
        with contextlib.ExitStack() as stack:
            folder = stack.enter_context(short_folder())
            server = stack.enter_context(Server(folder, "--workers", 1, "--timeout", longest))
            self._wire = server.client(rcvtimeo=int(1000 * (longest + PATIENCE)))
            self.version = self._wire.result("initialize")["version"]
            self._warm_worker, self.other_pids = None, [server.process.pid]
            self.close = stack.pop_all().close

    def warm_worker(self):
        """The process id of the worker, which is warmed up first if a limit has made the kernel replace it."""
        # Asking the kernel before each problem would warm the processor's caches, as nothing does for the peers.
        if self._warm_worker and not self._may_be_replaced and psutil.pid_exists(self._warm_worker):
            return self._warm_worker
        self._may_be_replaced = False
        (worker,) = self._wire.wait_for_workers(1)
        if worker["pid"] != self._warm_worker:
            self._warm_worker = worker["pid"]
            for problem in self.warm_up:
                self._ask(problem, WARM_UP_SECONDS)
        return worker["pid"]

    def pid(self):
        return self.warm_worker()

    def integrate(self, problem):
        self.warm_worker()
        reply = self._ask(problem, self._timeout)
        self._may_be_replaced = reply.kind != "answer" or reply.seconds > _LONG_SECONDS
        return reply

    def _ask(self, problem, timeout):
        params = {"expr": problem.integrand, "var": problem.var, "syntax": "sympy", "timeout": timeout, "cache": False}
        began = time.perf_counter()
        reply = self._wire.reply(self._wire.send("integrate", **params))
        seconds = time.perf_counter() - began
        if error := reply.get("error"):
            kind = "timeout" if error["code"] == "timeout" else "error"
            return Reply(kind, seconds, f"{error['code']}: {error['message']}")
        result = reply["result"]
        answer, proved = result.get("antiderivative"), result["status"] == "nonelementary"
        return Reply("answer" if answer else "unsolved", seconds, answer or result["reason"], proved)
