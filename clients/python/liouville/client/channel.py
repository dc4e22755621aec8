"""Blocking requests as plain data, over a link that is opened again if it is lost."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

from liouville.client.ledger import Ledger, OnProgress, Pending
from liouville.client.link import Link, Location, Target
from liouville_protocol.errors import KernelUnavailableError

TURN_SECONDS = 0.02
PATIENCE = 10.0


def ask_once(method: str, params: dict[str, Any], where: Location | None, state: Location | None) -> dict[str, Any]:
    """For the command line, which would spend longer on importing the whole client than on its request."""
    with contextlib.closing(Channel(Target(where, state, True, PATIENCE))) as channel:
        return channel._finish(channel._send(method, params))


class Channel:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._ledger = Ledger()
        self._lock = threading.Lock()
        self._gate = threading.Lock()
        self._holder: int | None = None
        self._closed = False
        self._link: Link | None = target.open()

    def close(self) -> None:
        """Cancel what is unanswered and disconnect. The kernel keeps running."""
        with self._turn():
            for pending in list(self._ledger.pending.values()):
                self._abandon(pending)
                pending.settle(KernelUnavailableError("the client is closed"))
            if self._link:
                self._link.close(linger_ms=200)
            self._link, self._closed = None, True

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        """Sole use of the socket. Whoever waits holds the gate, so the last user cannot take it straight back."""
        if self._holder == threading.get_ident():
            yield
            return
        with self._gate:
            self._lock.acquire()
        try:
            self._holder = threading.get_ident()
            yield
        finally:
            self._holder = None
            self._lock.release()

    def _send(self, method: str, params: dict[str, Any], on_progress: OnProgress | None = None) -> Pending:
        with self._turn():
            if self._link and self._link.lost:
                self._pump(0)
            link = self._connected()
            pending = self._ledger.open(method, params, on_progress)
            if pending.outcome is None:
                link.send(pending.data)
            return pending

    def _finish(self, pending: Pending) -> dict[str, Any]:
        try:
            while pending.outcome is None:
                with self._turn():
                    if pending.outcome is None:
                        self._pump(TURN_SECONDS)
        except BaseException:
            self._abandon(pending)
            raise
        return pending.result()

    def _abandon(self, pending: Pending) -> None:
        with self._turn():
            if (cancel := self._ledger.abandon(pending)) and self._link:
                self._link.send(cancel)

    def _pump(self, seconds: float) -> None:
        link = self._connected()
        lost = link.wait(seconds)
        for message in link.messages():
            self._ledger.receive(message)
        if lost:
            link.close()
            self._link = None
            self._ledger.note_loss()

    def _connected(self) -> Link:
        if self._closed:
            raise KernelUnavailableError("the client is closed")
        if self._link is None:
            try:
                self._link = self._target.open()
            except KernelUnavailableError as failure:
                self._ledger.fail_all(failure)
                raise
            for data in self._ledger.replay():
                self._link.send(data)
        return self._link
