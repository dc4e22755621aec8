"""What ZeroMQ has no call for: closing one connection of a ROUTER socket, and seeing what its peers have not read."""

import contextlib
import fcntl
import os
import socket
import stat
import sys
import termios
from typing import Any

import zmq


def descriptor_of(frame: zmq.Frame) -> int:
    """Of the connection that a frame came by."""
    descriptor: Any = frame.get(zmq.SRCFD)
    return int(descriptor)


def hang_up(descriptor: int) -> None:
    """ZeroMQ keeps the descriptor, and finds the connection ended as if by the peer."""
    with contextlib.suppress(OSError), _duplicate(descriptor) as connection:
        # If the peer has just gone, the number may have passed to a worker's channel, which has no name.
        if connection.getsockname():
            connection.shutdown(socket.SHUT_RDWR)


def bytes_in_transit() -> list[int]:
    """What the system holds for each peer that has not taken all that was sent. Only Linux tells."""
    try:
        descriptors = sorted(map(int, os.listdir("/proc/self/fd")))
    except OSError:
        return []
    sizes = []
    for descriptor in descriptors:
        # Only sockets are duplicated: closing a copy of a file's descriptor would release SQLite's locks on it.
        with contextlib.suppress(OSError):
            if descriptor > 2 and stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                with _duplicate(descriptor) as connection:
                    if connection.getsockname():
                        sizes.append(int.from_bytes(fcntl.ioctl(connection, termios.TIOCOUTQ, bytes(4)), sys.byteorder))
    return [size for size in sizes if size]


def _duplicate(descriptor: int) -> socket.socket:
    copy = os.dup(descriptor)
    try:
        return socket.socket(fileno=copy)
    except OSError:
        os.close(copy)
        raise
