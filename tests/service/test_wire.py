"""The kernel as a program sees it that has only ZeroMQ and msgpack."""

import random

import msgpack
import pytest
import zmq

from liouville_protocol.limits import MAX_MESSAGE_BYTES
from liouville_protocol.messages import METHODS


def test_initialize_names_the_methods_and_limits(wire):
    result = wire.result("initialize")
    assert result["protocol"] == 1
    assert set(result["methods"]) == set(METHODS)
    assert result["limits"]["memory_mb"] == 300
    assert result["limits"]["nesting"] >= 100


def test_ids_may_be_strings_and_params_may_be_left_out(wire):
    wire.socket.send(msgpack.packb({"id": "first", "method": "ping"}))
    assert wire.receive() == {"id": "first", "result": {}}


def test_replies_come_as_they_are_ready(wire, tmp_path):
    slow = wire.send("integrate", expr=f"!await {tmp_path / 'go'}")
    assert wire.result("integrate", expr="!echo")["antiderivative"] == "!echo"
    (tmp_path / "go").touch()
    assert "result" in wire.reply(slow)


def test_a_req_socket_gets_one_reply_to_each_message_and_no_progress(server):
    req = server.client(zmq.REQ)
    assert req.result("integrate", expr="!sleep 0.4")["status"] == "elementary"
    assert req.notifications == []
    req.cancel(1)
    assert req.receive() == {"id": None, "result": {}}
    assert req.result("ping") == {}


def test_a_dealer_may_send_a_delimiter(wire):
    request = {"id": 1, "method": "integrate", "params": {"expr": "!sleep 0.6", "cache": False}}
    wire.socket.send_multipart([b"", msgpack.packb(request)])
    delimiter, message = wire.socket.recv_multipart()
    assert delimiter == b""
    assert msgpack.unpackb(message)["method"] == "$/progress"
    assert "result" in wire.reply(1)


@pytest.mark.parametrize(
    ("data", "request_id", "code"),
    [
        (b"", None, "invalid_request"),
        (b"\xc1", None, "invalid_request"),
        (b'{"id": 1, "method": "ping"}', None, "invalid_request"),
        (b"\x91" * 100_000, None, "invalid_request"),
        (msgpack.packb([1, "ping"]), None, "invalid_request"),
        (msgpack.packb({"id": 1.5, "method": "ping"}), None, "invalid_request"),
        (msgpack.packb({"method": "ping"}), None, "invalid_request"),
        (msgpack.packb({"id": 7}), 7, "invalid_request"),
        (msgpack.packb({"id": 7, "method": "ping"})[:-1], 7, "invalid_request"),
        (msgpack.packb({"id": 7, "method": "pong"}), 7, "unknown_method"),
        (msgpack.packb({"id": 7, "method": "integrate", "params": ["x"]}), 7, "invalid_params"),
        (msgpack.packb({"id": 7, "method": "integrate", "params": {"expr": "x", "timeout": -1}}), 7, "invalid_params"),
        (msgpack.packb({"id": 7, "method": "integrate", "params": {"expr": "x" * MAX_MESSAGE_BYTES}}), 7, "too_large"),
    ],
    ids=lambda value: repr(value[:24]) if isinstance(value, bytes) else None,
)
def test_a_faulty_message_gets_an_error(wire, data, request_id, code):
    wire.socket.send(data)
    reply = wire.receive()
    assert (reply["id"], reply["error"]["code"]) == (request_id, code)


def test_mangled_requests_each_get_a_reply_and_no_fault(server, wire):
    generator = random.Random(1)
    sound = msgpack.packb({"id": 3, "method": "context/export", "params": {"context": "none"}})
    for _ in range(500):
        data = bytearray(sound)
        for _ in range(generator.randint(1, 3)):
            data[generator.randrange(len(data))] = generator.randrange(256)
        wire.socket.send_multipart([b"envelope"] * generator.choice([0, 0, 1, 20]) + [data])
        assert wire.receive()["error"]["code"] != "internal"
    assert "Traceback" not in server.log


def test_an_id_in_use_is_refused_and_the_first_request_goes_on(wire):
    request = msgpack.packb({"id": 1, "method": "integrate", "params": {"expr": "!sleep 60"}})
    wire.socket.send(request)
    wire.socket.send(request)
    assert wire.reply(1)["error"]["code"] == "invalid_request"
    wire.cancel(1)
    assert wire.reply(1)["error"]["code"] == "cancelled"


def test_large_messages_pass_both_ways(wire):
    text = "!echo " + "y" * 3_000_000
    assert wire.result("integrate", expr=text)["antiderivative"] == text
    assert wire.error("integrate", expr="!bulk 40000000")["code"] == "too_large"


@pytest.mark.parametrize("depth", [600, 2000, 100_000])
def test_a_tree_that_is_too_deep_is_too_large(real, depth):
    real.socket.send(b"\x83\xa2id\xa1t\xa6method\xa9integrate\xa6params\x81\xa4expr" + b"\x92\xa3exp" * depth + b"\x01")
    error = real.reply("t")["error"]
    assert (error["code"], error["data"]["limit"]) == ("too_large", "nesting")
