"""Messages to and from msgpack. Nothing but plain data is ever built from bytes."""

from typing import Any

import msgpack

from liouville_protocol.errors import LiouvilleError, TooLargeError, error_to_wire
from liouville_protocol.limits import MAX_NAME_LENGTH

RequestId = int | str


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


def encode_error(request_id: RequestId | None, error: LiouvilleError) -> bytes:
    return pack({"id": request_id, "error": error_to_wire(error)})


def is_request_id(value: object) -> bool:
    return type(value) is int or (type(value) is str and len(value) <= MAX_NAME_LENGTH)
