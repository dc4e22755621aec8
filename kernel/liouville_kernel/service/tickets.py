"""The requests in hand: who may add one, and the single reply that ends each."""

import asyncio
from collections.abc import Callable
from typing import Any, Final

from liouville_kernel.service.incoming import encode_reply
from liouville_kernel.service.scheduling import Relay
from liouville_kernel.service.transport import Peer, Transport
from liouville_kernel.service.workers.nursery import Answer, Outcome
from liouville_protocol.codec import RequestId, encode_error, encode_notification
from liouville_protocol.errors import BusyError, InvalidRequestError

_SMALL_SHARE: Final = 8
_QUEUE_BYTES: Final = 256 << 20


def _too_late() -> None:
    """Cancelling a request that is past the point of no return."""


class Ticket:
    def __init__(self, peer: Peer, request_id: RequestId, size: int, timeout: float) -> None:
        self.peer, self.id, self.size, self.timeout = peer, request_id, size, timeout
        self.cancel: Callable[[], Any] = _too_late
        self.is_change = False

    def protect(self) -> None:
        self.cancel = _too_late


class _Share:
    def __init__(self) -> None:
        self.tickets: dict[RequestId, Ticket] = {}
        self.size = 0


class Desk:
    def __init__(self, transport: Transport, capacity: int) -> None:
        self.capacity = capacity
        self.count = 0
        self._size = 0
        self._transport = transport
        self._relay, self._lone = Relay(), False
        self._shares: dict[bytes, _Share] = {}
        self._paused: set[bytes] = set()
        self._emptied: asyncio.Event | None = None  # present once the kernel is stopping

    def admit(self, ticket: Ticket) -> None:
        """The second half of the queue is kept for clients with little in it, so a flood cannot lock them out."""
        if self._emptied:
            raise BusyError("the kernel is stopping", {"stopping": True})
        share = self._shares.get(ticket.peer.identity) or _Share()
        if ticket.id in share.tickets:
            raise InvalidRequestError("a request with this id is still in progress")
        modest = len(share.tickets) < _SMALL_SHARE and share.size < _QUEUE_BYTES // 64
        scale = 1 if modest else 2
        full = scale * self.count >= self.capacity and scale * self._count_against(share) >= self.capacity
        if full or scale * self._size >= _QUEUE_BYTES:
            raise BusyError("the queue is full")
        self._shares[ticket.peer.identity] = share
        share.tickets[ticket.id] = ticket
        share.size += ticket.size
        self.count += 1
        self._size += ticket.size
        if self._lone != (self.count == 1):
            self._lone = not self._lone
            self._relay.set_quiet(self._lone)

    def set_paused(self, identity: bytes, paused: bool) -> None:
        if paused:
            self._paused.add(identity)
        else:
            self._paused.discard(identity)

    def _count_against(self, own: _Share) -> int:
        """The requests of a paused client may wait for ever, so they take no room from others."""
        paused = [self._shares[identity] for identity in self._paused if identity in self._shares]
        return self.count - sum([len(share.tickets) for share in paused if share is not own])

    def finish(self, ticket: Ticket, outcome: Outcome) -> None:
        if isinstance(outcome, Answer):
            self._transport.send(ticket.peer, encode_reply(ticket.id, outcome.packed))
        else:
            self._transport.send(ticket.peer, encode_error(ticket.id, outcome))
        ticket.protect()
        share = self._shares[ticket.peer.identity]
        del share.tickets[ticket.id]
        share.size -= ticket.size
        if not share.tickets:
            del self._shares[ticket.peer.identity]
        self.count -= 1
        self._size -= ticket.size
        if self._emptied and not self.count:
            self._emptied.set()

    def progress(self, ticket: Ticket, stage: str, elapsed: float) -> None:
        if not ticket.peer.lockstep:
            params = {"id": ticket.id, "stage": stage, "elapsed": round(elapsed, 3)}
            self._transport.notify(ticket.peer, encode_notification("$/progress", params), fleeting=True)

    def cancel(self, identity: bytes, request_id: RequestId) -> None:
        share = self._shares.get(identity)
        if share and request_id in share.tickets:
            share.tickets[request_id].cancel()

    def cancel_client(self, identity: bytes) -> None:
        if share := self._shares.get(identity):
            # Newest first, or each freed worker would begin a request that is about to be cancelled.
            for ticket in reversed(list(share.tickets.values())):
                ticket.cancel()

    def cancel_all(self) -> None:
        for identity in list(self._shares):
            self.cancel_client(identity)

    async def drain(self, seconds: float) -> None:
        """Admit no more, let the requests in hand run for `seconds`, and cancel what is left."""
        self._emptied = asyncio.Event()
        if self.count:
            deadline = asyncio.get_running_loop().call_later(seconds, self.cancel_all)
            await self._emptied.wait()
            deadline.cancel()
