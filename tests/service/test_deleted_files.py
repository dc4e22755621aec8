"""A kernel whose files are deleted under it can still be reached and stopped."""

import shutil

import pytest
from tests.service.harness import PATIENCE, Server, command, wait_for

import liouville


@pytest.mark.parametrize(
    "names", [["kernel.sock"], ["connection.json"], ["kernel.sock", "connection.json", "kernel.lock"]]
)
def test_the_kernel_makes_its_files_again(state, names):
    def delete():
        for name in names:
            (state / name).unlink()

    with Server(state, hazards={}) as server:
        wire = server.client()
        wire.result("ping")
        delete()
        with liouville.connect(state=state, start=False) as kernel:
            assert kernel.stats()["pid"] == server.process.pid
        assert wire.result("ping") == {}
        assert {(state / name).stat().st_mode & 0o777 for name in names} == {0o600}
        delete()
        assert command("stop", "--state", state).stdout == "stopped\n"
        assert server.process.wait(PATIENCE) == 0
        assert not (state / "kernel.sock").exists()


def test_a_deleted_lock_file_lets_no_second_kernel_in(state):
    with Server(state, hazards={}):
        (state / "kernel.lock").unlink()
        assert command("serve", "--state", state).returncode == 3


def test_a_socket_whose_folder_has_gone_moves_to_the_state_folder(state):
    folder = state.with_name("sockets")
    folder.mkdir()
    with Server(state, hazards={"bind": f"ipc://{folder}/k"}) as server:
        shutil.rmtree(folder)
        with liouville.connect(state=state, start=False) as kernel:
            assert kernel.stats()["pid"] == server.process.pid
        assert (state / "kernel.sock").is_socket()


def test_a_kernel_whose_state_folder_has_gone_stops(state):
    with Server(state, hazards={}) as server:
        state.rename(state.with_name("moved"))
        assert server.process.wait(PATIENCE) == 0
        assert "deleted or moved" in server.log
        assert not state.exists()


def test_a_file_in_the_place_of_the_socket_is_left_alone(state):
    with Server(state, hazards={}) as server:
        (state / "notes").write_text("keep")
        (state / "notes").replace(state / "kernel.sock")
        for _ in ("while it runs", "at its start"):
            with liouville.connect(state=state, start=False) as kernel:
                assert kernel.stats()["pid"] == server.process.pid
            assert server.stop() == 0
            server.start()
        server.stop()
        assert (state / "kernel.sock").read_text() == "keep"


@pytest.mark.parametrize("then", ["kill", "stop"])
@pytest.mark.parametrize("overwrite", [False, True])
def test_the_store_is_written_back(state, overwrite, then):
    store = state / "contexts.sqlite3"
    with Server(state, hazards={}) as server:
        wire, older = server.client(), store.read_bytes()
        wire.result("context/create", name="c")
        store.write_bytes(older) if overwrite else store.unlink()
        if then == "kill":
            wait_for(lambda: store.exists() and store.read_bytes() != older)
        getattr(server, then)()
        assert "writing it back" in server.log
        assert [path.read_bytes() for path in state.glob("contexts.foreign-*")] == [older] * overwrite
        server.start()
        assert [each["name"] for each in server.client().result("context/list")["contexts"]] == ["c"]
