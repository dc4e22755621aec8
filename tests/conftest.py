import os
import subprocess
import sys

import pytest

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
