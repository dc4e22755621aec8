"""The end of a session with an editor, orderly or not."""

import contextlib
from typing import Any

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol

from liouville.client.blocking import connect
from liouville.worksheet.scratch import scratch_name
from liouville_protocol.errors import LiouvilleError


class Protocol(LanguageServerProtocol):
    """Refuses the requests that follow `shutdown`, which pygls would leave unanswered."""

    was_shut_down = False

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        if not self.was_shut_down or method in (None, types.EXIT):
            self.was_shut_down |= method == types.SHUTDOWN
            super().handle_message(message)
        elif hasattr(message, "id"):
            error = types.ResponseError(types.ErrorCodes.InvalidRequest, "the server has been shut down")
            self._send_response(message.id, None, error)


def delete_own_contexts(state: str | None) -> None:
    """The scratch contexts of this process, once its event loop has ended."""
    prefix = scratch_name().rpartition("/")[0] + "/"
    with contextlib.suppress(LiouvilleError), connect(state=state, start=False) as kernel:
        for context in kernel.contexts():
            if context.name.startswith(prefix):
                kernel.request("context/delete", {"context": context.name})
