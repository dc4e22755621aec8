"""One integral from the command line imports no more than it needs. The benchmark `start` has the times."""

import re
import subprocess
import sys

import pytest
from tests.service.harness import PATIENCE, Server, command, environment, short_folder

NEVER = ("asyncio", "sympy", "rich", "subprocess", "liouville.client.blocking", "liouville.display")
NOT_ALONE = (
    *("zmq", "json", "sqlite3", "platformdirs", "liouville.client", "liouville_kernel.service.server"),
    *(f"liouville_kernel.{name}" for name in ("certify", "claims", "contexts", "definite", "equations", "graphs")),
    *(f"liouville_kernel.{name}" for name in ("higher", "lessons", "recheck", "syntax.latex", "syntax.mathematica")),
    *(f"liouville_kernel.{name}" for name in ("continuity.repair", "indefinite.special", "risch.special.search")),
)
NOT_WITH_A_KERNEL = ("flint", "gmpy2", "liouville_kernel", "dataclasses", "inspect", "liouville_protocol.messages")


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
    program = "from liouville_kernel.service.workers.launch import can_fork; print(can_fork())"
    variables = {**environment(), "PYTHONHASHSEED": seed, "MALLOC_ARENA_MAX": "1"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=variables, text=True, timeout=PATIENCE)
    assert printed.strip() == expected
