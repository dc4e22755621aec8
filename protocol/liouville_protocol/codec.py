"""Messages to and from msgpack. Nothing but plain data is ever built from bytes."""

from typing import Any, NamedTuple

import msgpack

from liouville_protocol.errors import InvalidRequestError, LiouvilleError, TooLargeError, error_to_wire
from liouville_protocol.limits import MAX_MESSAGE_BYTES, MAX_NAME_LENGTH

RequestId = int | str


class Request(NamedTuple):
    id: RequestId | None  # None for a notification
    method: str
    params: Any


class Refusal(NamedTuple):
    """What to answer to bytes that are not a request."""

    id: RequestId | None
    error: LiouvilleError


def pack(value: Any) -> bytes:
    # A lone surrogate, as a wrongly encoded command line gives, becomes "?" and is then the parser's to refuse.
    try:
        packed: bytes = msgpack.Packer(unicode_errors="replace", buf_size=1024).pack(value)
    except ValueError as error:
        raise TooLargeError("the message is nested too deeply") from error
    return packed


def unpack(data: bytes | bytearray | memoryview) -> Any:
    return msgpack.unpackb(data)


def encode_request(request_id: RequestId, method: str, params: dict[str, Any]) -> bytes:
    return pack({"id": request_id, "method": method, "params": params})


def encode_notification(method: str, params: dict[str, Any]) -> bytes:
    return pack({"method": method, "params": params})


def encode_reply(request_id: RequestId | None, packed_result: bytes) -> bytes:
    """Wrap a result that is packed already, so that the server never decodes a worker's answer."""
    return b"\x82\xa2id" + pack(request_id) + b"\xa6result" + packed_result


def encode_error(request_id: RequestId | None, error: LiouvilleError) -> bytes:
    return pack({"id": request_id, "error": error_to_wire(error)})


def decode_request(data: bytes) -> Request | Refusal:
    if len(data) > MAX_MESSAGE_BYTES:
        return Refusal(_salvage_id(data), TooLargeError(f"a message may have at most {MAX_MESSAGE_BYTES} bytes"))
    try:
        message = msgpack.unpackb(data)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
        fault = "the message is not well-formed msgpack with UTF-8 text and string keys"
        return Refusal(_salvage_id(data), InvalidRequestError(fault))
    if type(message) is not dict:
        return Refusal(None, InvalidRequestError("a message must be a map"))
    request_id, method, params = message.get("id"), message.get("method"), message.get("params")
    if request_id is not None and not is_request_id(request_id):
        return Refusal(None, InvalidRequestError("`id` must be an integer or a short string"))
    if type(method) is not str:
        return Refusal(request_id, InvalidRequestError("`method` must be a string"))
    return Request(request_id, method, {} if params is None else params)


def is_request_id(value: object) -> bool:
    return type(value) is int or (type(value) is str and len(value) <= MAX_NAME_LENGTH)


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
