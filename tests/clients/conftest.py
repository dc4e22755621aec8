import pytest
from tests.service.harness import Server, command, short_folder

from liouville.client import launcher


@pytest.fixture
def state(monkeypatch):
    """A state folder that stands for the user's own. A kernel that a test starts there is stopped after it."""
    with short_folder() as folder:
        monkeypatch.setenv("LIOUVILLE_STATE", str(folder / "state"))
        yield folder / "state"
        if launcher.find(folder / "state"):
            command("stop")


@pytest.fixture(scope="module")
def server():
    """A kernel with two workers that take orders, shared by the tests of a module."""
    with short_folder() as folder, Server(folder, hazards={}) as running:
        yield running
