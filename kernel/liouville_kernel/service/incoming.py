"""A client's bytes as a request with checked parameters, and a result as its reply. For the event loop's thread."""

from typing import Any, Final, NamedTuple

import msgpack

from liouville_kernel.expressions.limits import too_deep
from liouville_kernel.service.workers.wire import Packer
from liouville_protocol.codec import RequestId, is_request_id
from liouville_protocol.errors import InvalidRequestError, LiouvilleError, TooLargeError
from liouville_protocol.limits import MAX_MESSAGE_BYTES
from liouville_protocol.shapes import EXPRESSION, Record

_unpack: Final[Any] = msgpack.unpackb
_packer: Final = Packer()
_ANY_FORMULA: Final = object()
_MAP_HEADERS: Final = frozenset([*range(0x80, 0x90), 0xDE, 0xDF])


class Request:
    def __init__(self, request_id: RequestId | None, method: str, params: object) -> None:
        """A notification has no id."""
        self.id, self.method, self.params = request_id, method, params


class Refusal(NamedTuple):
    """What to answer to bytes that are not a request."""

    id: RequestId | None
    error: LiouvilleError


class Screen:
    """The check of one method's parameters. It is not repeated while only the formulas differ from the last time."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._accepted: dict[str, object] = {}

    def check(self, params: object) -> dict[str, Any]:
        """As `Record.check`, but sorted by name."""
        if isinstance(params, dict) and (familiar := self._if_familiar(params)) is not None:
            return familiar
        checked = dict(sorted(self._record.check(params).items()))
        # Equal containers can hold values of different types, as [1] and [True] do.
        if all(type(value) in (str, int, float, bool) for value in checked.values()):
            fields = self._record.fields
            self._accepted = {
                name: _ANY_FORMULA if fields[name].shape is EXPRESSION else value for name, value in checked.items()
            }
        return checked

    def _if_familiar(self, params: dict[Any, Any]) -> dict[str, Any] | None:
        if not params or len(params) != len(self._accepted):
            return None
        checked: dict[str, Any] = {}
        for name, known in self._accepted.items():
            checked[name] = value = params.get(name)
            if not (isinstance(value, str) if known is _ANY_FORMULA else type(value) is type(known) and value == known):
                return None
        return checked


def decode_request(data: bytes) -> Request | Refusal:
    if len(data) > MAX_MESSAGE_BYTES:
        return Refusal(_salvage_id(data), TooLargeError(f"a message may have at most {MAX_MESSAGE_BYTES} bytes"))
    try:
        message = _unpack(data)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        if isinstance(error, msgpack.StackError) and data[0] in _MAP_HEADERS:
            return Refusal(_salvage_id(data), too_deep())
        fault = "the message is not well-formed msgpack with UTF-8 text and string keys"
        return Refusal(_salvage_id(data), InvalidRequestError(fault))
    if type(message) is not dict:
        return Refusal(None, InvalidRequestError("a message must be a map"))
    request_id, method, params = message.get("id"), message.get("method"), message.get("params")
    if request_id is not None and type(request_id) is not int and not is_request_id(request_id):
        return Refusal(None, InvalidRequestError("`id` must be an integer or a short string"))
    if type(method) is not str:
        return Refusal(request_id, InvalidRequestError("`method` must be a string"))
    return Request(request_id, method, {} if params is None else params)


def encode_reply(request_id: RequestId | None, packed_result: bytes) -> bytes:
    """Wrap a result that is packed already, so that the server never decodes a worker's answer."""
    return b"\x82\xa2id" + _packer.pack(request_id) + b"\xa6result" + packed_result


def _salvage_id(data: bytes) -> RequestId | None:
    """Find the id of a message that cannot be decoded whole, so that its sender is not left waiting."""
    reader = msgpack.Unpacker(max_buffer_size=len(data) + 1, max_array_len=16, max_map_len=16)
    try:
        reader.feed(data)
        for _ in range(min(reader.read_map_header(), 8)):
            if reader.unpack() == "id":
                value = reader.unpack()
                return value if is_request_id(value) else None
            reader.skip()
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
        pass
    return None
