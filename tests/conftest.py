import os
import subprocess
import sys

import pytest
from tests.service.harness import Server, refuse_tracebacks

from liouville_kernel import COMPILED


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """A test marked `interpreted` runs in a process of its own if this one has loaded the compiled kernel."""
    if not (COMPILED and pyfuncitem.get_closest_marker("interpreted")):
        return None
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", pyfuncitem.nodeid],
        cwd=pyfuncitem.config.rootpath,
        env={**os.environ, "LIOUVILLE_COMPILED": "0"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return True


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """A traceback in the log of a shared kernel fails the test that caused it."""
    try:
        result = yield
    finally:
        logs = "".join([server.take_log() for server in Server.in_use])
    refuse_tracebacks(logs)
    return result


def pytest_terminal_summary(terminalreporter):
    for outcome, count in sorted(getattr(sys.modules.get("tests.oracle"), "PROOFS", {}).items()):
        terminalreporter.write_line(f"certificates of proofs: {count} {outcome}")
