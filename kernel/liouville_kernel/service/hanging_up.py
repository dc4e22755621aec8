"""Closing one connection of a ROUTER socket, for which ZeroMQ has no call."""

import contextlib
import os
import socket
from typing import Any

import zmq


def descriptor_of(frame: zmq.Frame) -> int:
    """Of the connection that a frame came by."""
    descriptor: Any = frame.get(zmq.SRCFD)
    return int(descriptor)


def hang_up(descriptor: int) -> None:
    """ZeroMQ keeps the descriptor, and finds the connection ended as if by the peer."""
    with contextlib.suppress(OSError):
        copy = os.dup(descriptor)
        try:
            connection = socket.socket(fileno=copy)
        except OSError:
            os.close(copy)
            raise
        with connection:
            # If the peer has just gone, the number may have passed to a worker's channel, which has no name.
            if connection.getsockname():
                connection.shutdown(socket.SHUT_RDWR)
