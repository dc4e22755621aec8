import pytest
from tests.service.harness import Server, short_folder


@pytest.fixture
def state():
    with short_folder() as folder:
        yield folder / "state"


@pytest.fixture(scope="module")
def server():
    """A kernel with two workers that take orders, shared by the tests of a module."""
    with short_folder() as folder, Server(folder, hazards={"memory_mb": 300}) as running:
        yield running


@pytest.fixture
def wire(server):
    return server.client()
