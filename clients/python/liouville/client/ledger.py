"""What a client has asked and not yet been told. No input or output happens here."""

import itertools
from collections import deque
from collections.abc import Callable
from typing import Any

from liouville.results import Result
from liouville_protocol.codec import encode_notification, encode_request
from liouville_protocol.errors import KernelUnavailableError, LiouvilleError, TooLargeError, error_from_wire
from liouville_protocol.limits import MAX_MESSAGE_BYTES

OnProgress = Callable[[str, float], object]

_RESENDS = 2
_KEPT_CHANGES = 10_000


class Pending:
    __slots__ = ("data", "id", "method", "on_done", "on_progress", "outcome", "resends")

    def __init__(self, request_id: int, method: str, data: bytes, on_progress: OnProgress | None) -> None:
        self.id, self.method, self.data, self.on_progress = request_id, method, data, on_progress
        self.resends = 0
        self.outcome: dict[str, Any] | LiouvilleError | None = None
        self.on_done: Callable[[], object] | None = None

    def settle(self, outcome: dict[str, Any] | LiouvilleError) -> None:
        self.outcome = outcome
        if self.on_done:
            self.on_done()

    def result(self) -> dict[str, Any]:
        if isinstance(self.outcome, LiouvilleError):
            raise self.outcome
        return self.outcome or {}


class Ledger:
    def __init__(self) -> None:
        self.pending: dict[int, Pending] = {}
        self.changes: deque[Result] = deque(maxlen=_KEPT_CHANGES)
        self._subscriptions: set[str] = set()
        self._ids = itertools.count(1)

    def open(self, method: str, params: dict[str, Any], on_progress: OnProgress | None) -> Pending:
        """A request to send, or one that has failed already."""
        request_id = next(self._ids)
        try:
            data = encode_request(request_id, method, params)
            if len(data) > MAX_MESSAGE_BYTES:
                raise TooLargeError(f"a message may have at most {MAX_MESSAGE_BYTES} bytes")
        except TooLargeError as error:
            failed = Pending(request_id, method, b"", None)
            failed.settle(error)
            return failed
        if method == "context/subscribe" and isinstance(params.get("context"), str):
            self._subscriptions.add(params["context"])
        elif method in ("context/unsubscribe", "context/delete"):
            self._subscriptions.discard(str(params.get("context")))
        pending = self.pending[request_id] = Pending(request_id, method, data, on_progress)
        return pending

    def abandon(self, pending: Pending) -> bytes | None:
        """The message that cancels it, if it is unanswered."""
        if self.pending.pop(pending.id, None) is None:
            return None
        return encode_notification("$/cancelRequest", {"id": pending.id})

    def receive(self, message: dict[str, Any]) -> None:
        method, params = message.get("method"), message.get("params", {})
        if method == "context/changed":
            self.changes.append(Result(params))
        elif method == "$/progress":
            pending = self.pending.get(params["id"])
            if pending and pending.on_progress:
                pending.on_progress(params["stage"], params["elapsed"])
        elif method is None and (pending := self.pending.pop(message["id"], None)):
            pending.settle(error_from_wire(message["error"]) if "error" in message else message["result"])

    def note_loss(self) -> None:
        """Queries change nothing and changes carry a `change_id`, so sending again is safe; but not for ever."""
        for pending in list(self.pending.values()):
            pending.resends += 1
            if pending.method == "shutdown":
                self.pending.pop(pending.id).settle({})
            elif pending.resends > _RESENDS:
                self.pending.pop(pending.id).settle(
                    KernelUnavailableError("the kernel keeps dying during this request")
                )

    def replay(self) -> list[bytes]:
        """What to send on a new link."""
        renewals = [
            encode_request(next(self._ids), "context/subscribe", {"context": each}) for each in self._subscriptions
        ]
        return renewals + [pending.data for pending in self.pending.values()]

    def fail_all(self, error: LiouvilleError) -> None:
        while self.pending:
            self.pending.popitem()[1].settle(error)
