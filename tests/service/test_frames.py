import random

import pytest

from liouville_kernel.service.workers import wire
from liouville_protocol.codec import pack
from liouville_protocol.errors import TooLargeError


@pytest.mark.parametrize("length", [0, 1, 4091, 4092, 70_000, 3 << 20])
def test_frames_arrive_whole_however_the_socket_cuts_them(length):
    rng, waiting = random.Random(length), bytearray()

    def receive(most):
        count = min(most, rng.choice([1, 2, 3, most]))
        data = bytes(waiting[:count])
        del waiting[:count]
        return data

    inbox = wire.Inbox(receive)
    for kind in (wire.JOB, wire.RESULT, wire.ERROR | wire.WORN) * 3:
        payload = rng.randbytes(length)
        waiting += wire.frame(kind, payload)
        while (message := inbox.read()) is None:
            assert waiting
        assert message == (kind, payload)
    with pytest.raises(ConnectionResetError):
        inbox.read()


def test_a_kept_packer_packs_as_the_protocol_does_after_any_value():
    packer, deep = wire.Packer(), []
    for _ in range(5000):
        deep = [deep]
    with pytest.raises(TooLargeError):
        packer.pack(deep)
    with pytest.raises(TypeError):
        packer.pack(["half", object()])
    for value in ({"a": [1, None]}, ["x", "\udcff"], "y" * 100_000, 7):
        assert packer.pack(value) == pack(value)
