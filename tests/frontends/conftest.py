import os
import sys
from pathlib import Path

import pytest
from tests.service.harness import Server, short_folder

import liouville


@pytest.fixture(scope="package")
def running():
    with short_folder() as folder, Server(folder, "--workers", 2) as server:
        yield server


@pytest.fixture(autouse=True)
def kernel(running, monkeypatch):
    """A client of the kernel that the frontends under test will find as the user's own.

    Automatic, so that the environment is set before any other fixture starts a frontend.
    """
    monkeypatch.setenv("LIOUVILLE_STATE", str(running.state))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    with liouville.connect(start=False) as client:
        yield client
