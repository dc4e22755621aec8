import json
import stat

import pytest
import zmq
from tests.service.harness import PATIENCE, Server, command, wait_for

import liouville


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def keyed(server, public, secret):
    return server.client(
        curve_serverkey=server.connection.server_key.encode(), curve_publickey=public, curve_secretkey=secret
    )


def test_everything_that_the_kernel_makes_is_for_its_owner_only(state):
    with Server(state, hazards={}):
        assert mode(state) == 0o700
        assert {path.name: mode(path) for path in state.iterdir() if mode(path) != 0o600} == {}
        assert (state / "kernel.sock").is_socket()


def test_a_deep_state_folder_gets_its_socket_in_a_private_folder(state):
    with Server(state / ("deep" * 40), hazards={}) as server:
        socket = state / server.connection.endpoint.removeprefix("ipc://")
        assert server.client().result("ping") == {}
        assert mode(socket.parent) == 0o700
        server.stop()
        assert not socket.parent.exists()


def test_binding_destroys_neither_a_file_nor_the_socket_of_another_kernel(state, server, wire):
    notes = state.with_name("notes.txt")
    notes.write_text("keep")
    assert "not a socket" in command("serve", "--state", state, "--bind", f"ipc://{notes}").stderr
    assert notes.read_text() == "keep"
    assert "is listening" in command("serve", "--state", state, "--bind", server.connection.endpoint).stderr
    assert server.client().result("ping") == {}


@pytest.mark.parametrize("endpoint", ["ipc://@liouville-test", "inproc://kernel", "kernel.sock"])
def test_endpoints_that_nothing_guards_are_refused(state, endpoint):
    done = command("serve", "--state", state, "--bind", endpoint)
    assert done.returncode == 1
    assert done.stderr.startswith("liouville: ")


def test_tcp_serves_listed_keys_and_nobody_else(state):
    with Server(state, hazards={"bind": "tcp://127.0.0.1:*"}) as server:
        assert mode(state / "connection.json") == mode(state / "keys.json") == 0o600
        public, secret = zmq.curve_keypair()
        strangers = [server.client(), keyed(server, public, secret)]
        for stranger in strangers:
            stranger.send("shutdown")
        wait_for(lambda: "not listed" in server.log)
        with liouville.connect(state / "connection.json") as kernel:
            assert kernel.integrate("!echo").status == "elementary"
        assert not any(stranger.socket.poll(100) for stranger in strangers)
        for stranger in strangers:
            stranger.socket.close()

        guest = state / "guest.json"
        guest.touch(0o600)
        keys = server.connection._replace(public_key=public.decode(), secret_key=secret.decode())
        guest.write_text(json.dumps(keys._asdict()))
        with pytest.raises(liouville.KernelUnavailableError, match="does not accept"):
            liouville.connect(guest)
        (state / "authorized_keys").write_text(f"{public.decode()} a guest\n")
        with liouville.connect(guest) as kernel:
            assert kernel.info()["protocol"] == 1

        guest.chmod(0o644)
        with pytest.raises(liouville.KernelUnavailableError, match="chmod 600"):
            liouville.connect(guest)
        with pytest.raises(liouville.KernelUnavailableError, match="needs keys"):
            liouville.connect(server.connection.endpoint)

        before = server.connection
        server.stop()
        server.start()
        assert server.connection[1:] == before[1:]


def test_a_revoked_key_loses_its_connections_and_its_work(state):
    with Server(state, hazards={"bind": "tcp://127.0.0.1:*"}) as server:
        revoked, kept = zmq.curve_keypair(), zmq.curve_keypair()
        (state / "authorized_keys").write_bytes(revoked[0] + b"\n" + kept[0])
        listener, asker, bystander = keyed(server, *revoked), keyed(server, *revoked), keyed(server, *kept)
        bystander.result("context/create", name="c")
        for client in (listener, bystander):
            client.result("context/subscribe", context="c")
        asker.send("integrate", expr="!sleep 600", timeout=600)
        bystander.wait_until_running(1)
        monitors = [client.socket.get_monitor_socket(zmq.EVENT_DISCONNECTED) for client in (listener, asker)]

        (state / "authorized_keys").write_bytes(kept[0])
        asker.send("context/delete", context="c")
        for client, monitor in zip((listener, asker), monitors, strict=True):
            with monitor:
                assert monitor.poll(1000 * PATIENCE)
                client.socket.disable_monitor()
        bystander.wait_until_running(0)
        bystander.result("context/define", context="c", name="f", expr="x")
        assert "context/changed" in [each["method"] for each in bystander.notifications]
        while listener.socket.poll(100):
            assert listener.receive()["method"] != "context/changed"


def test_the_first_start_makes_an_empty_allow_list_and_later_ones_keep_it(state):
    with Server(state, hazards={"bind": "tcp://127.0.0.1:*"}) as server:
        listed = state / "authorized_keys"
        assert (listed.read_text(), mode(listed)) == ("", 0o600)
        listed.write_text("a key\n")
        server.stop()
        server.start()
        assert listed.read_text() == "a key\n"
