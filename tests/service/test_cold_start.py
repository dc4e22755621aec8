"""One integral from the command line imports no more than it needs, and keeps its limits."""

import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from tests.service.harness import COMMAND, PATIENCE, Server, command, environment, is_gone, short_folder, wait_for

NEVER = ("asyncio", "sympy", "rich", "subprocess", "liouville.client.blocking", "liouville.display")
NOT_ALONE = (
    *("zmq", "json", "sqlite3", "platformdirs", "liouville.client", "liouville_kernel.service.server"),
    *(f"liouville_kernel.{name}" for name in ("certify", "claims", "contexts", "definite", "equations", "graphs")),
    *(f"liouville_kernel.{name}" for name in ("higher", "lessons", "recheck", "syntax.latex", "syntax.mathematica")),
    *(f"liouville_kernel.{name}" for name in ("continuity.repair", "indefinite.special", "risch.special.search")),
)
NOT_WITH_A_KERNEL = ("flint", "gmpy2", "liouville_kernel", "dataclasses", "inspect", "liouville_protocol.messages")
ENDLESS = "1/(x^9000 + 3*x^17 + x + 1)^3"


def imported(*arguments):
    """By all its processes, with a name for each time that a module was loaded."""
    done = command("integrate", "x", *arguments, env={**environment(), "PYTHONPROFILEIMPORTTIME": "1"})
    assert (done.returncode, done.stdout) == (0, "x^2/2\n")
    return re.findall(r"^import time:.*\| +([\w.]+)$", done.stderr, re.MULTILINE)


def among(modules, unwanted):
    return [module for module in modules if f"{module}.".startswith(tuple(f"{name}." for name in unwanted))]


def test_alone():
    modules = imported()
    assert modules.count("flint") == modules.count("msgpack") == 1  # the worker is a copy of the command
    assert among(modules, NEVER + NOT_ALONE) == []


def test_with_a_running_kernel():
    with short_folder() as folder, Server(folder, "--workers", 1):
        modules = imported("--state", folder)
    assert "zmq" in modules
    assert among(modules, NEVER + NOT_WITH_A_KERNEL) == []


@pytest.mark.parametrize(("seed", "expected"), [("0", "True"), ("1", "False")])
def test_only_a_process_that_hashes_as_workers_do_is_copied(seed, expected):
    program = "from liouville_kernel.service.workers.forking import can_fork; print(can_fork())"
    variables = {**environment(), "PYTHONHASHSEED": seed, "MALLOC_ARENA_MAX": "1"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=variables, text=True, timeout=PATIENCE)
    assert printed.strip() == expected


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [([ENDLESS, "--timeout", 0.1], "time limit"), (["1/(x + (a + b + c + d + 1)^45)", "--memory", 32], "memory limit")],
)
def test_a_copied_worker_has_its_limits(arguments, limit):
    done = command("integrate", *arguments)
    assert done.returncode == 1
    assert limit in done.stderr


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_copied_worker_ends_with_the_command(sent, status):
    def as_at_a_terminal():
        os.setpgid(0, 0)
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    line = [*COMMAND, "integrate", ENDLESS]
    with psutil.Popen(line, env=environment(), stderr=subprocess.PIPE, preexec_fn=as_at_a_terminal) as process:
        (worker,) = wait_for(process.children)
        wait_for(lambda: worker.num_threads() > 1)  # it has loaded the engine
        os.killpg(process.pid, sent)
        assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == (b"", status)
    wait_for(lambda: is_gone(worker))
