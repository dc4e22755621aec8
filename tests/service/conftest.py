import pytest
from jsonschema import Draft202012Validator
from tests.service.harness import Server, short_folder

from liouville_protocol.reference import json_schema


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


@pytest.fixture(scope="module")
def real():
    """A client of `liouville serve` itself."""
    with short_folder() as folder, Server(folder, "--workers", 2) as running:
        yield running.client()


@pytest.fixture
def ask(real):
    """A result of the real kernel, which must also fit the published schema."""
    definitions = json_schema()["$defs"]

    def ask(method, **params):
        result = real.result(method, **params)
        Draft202012Validator({"$defs": definitions, "$ref": f"#/$defs/{method.replace('/', '.')}.result"}).validate(
            result
        )
        return result

    return ask
