"""One exception class for each error code of the protocol."""

from typing import Any, ClassVar


class LiouvilleError(Exception):
    """An error reply. `code` is its name on the wire; `data` holds details such as a position."""

    code: ClassVar[str] = "internal"

    def __init__(self, message: str, data: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.data = data or {}


class InvalidParamsError(LiouvilleError):
    code = "invalid_params"


class ParseError(LiouvilleError):
    """`data["position"]` is the offset of the fault in `data["text"]`, in code points."""

    code = "parse_error"


class DomainError(LiouvilleError):
    code = "domain_error"


class TooLargeError(LiouvilleError):
    code = "too_large"


class InvalidRequestError(LiouvilleError):
    code = "invalid_request"


class UnknownMethodError(LiouvilleError):
    code = "unknown_method"


class NotFoundError(LiouvilleError):
    code = "not_found"


class ConflictError(LiouvilleError):
    code = "conflict"


class BusyError(LiouvilleError):
    code = "busy"


class TimeLimitError(LiouvilleError):
    code = "timeout"


class MemoryLimitError(LiouvilleError):
    code = "memory_limit"


class CancelledError(LiouvilleError):
    code = "cancelled"


class StorageError(LiouvilleError):
    code = "storage_error"


class InternalError(LiouvilleError):
    code = "internal"


class KernelUnavailableError(LiouvilleError):
    """Raised on the caller's side, never sent: no kernel could be reached or started."""

    code = "unavailable"


MEANINGS: dict[type[LiouvilleError], str] = {
    InvalidRequestError: "The message is not a request. `id` is nil where it cannot be read.",
    UnknownMethodError: "No such method.",
    InvalidParamsError: "A parameter is missing, unknown or of the wrong type.",
    ParseError: "An expression cannot be read. `data.position` is the offset in `data.text`, in code points.",
    DomainError: "An expression has no value: division by zero, `log(0)`.",
    NotFoundError: "No such context.",
    ConflictError: "The name is taken, or the context is not at the expected version (`data.version` is its own).",
    TooLargeError: "A stated limit is exceeded.",
    BusyError: "The queue is full, or the kernel is stopping. Nothing was done; try again.",
    TimeLimitError: "The time limit ran out, and the work was stopped.",
    MemoryLimitError: "The worker reached its memory limit.",
    CancelledError: "The request was cancelled, by its client or by a shutdown.",
    StorageError: "The change could not be stored, for example on a full disk. It was not applied.",
    InternalError: "A fault of the kernel, or a crashed worker.",
}
_BY_CODE = {kind.code: kind for kind in MEANINGS}


def error_to_wire(error: LiouvilleError) -> dict[str, Any]:
    wire: dict[str, Any] = {"code": error.code, "message": error.message}
    if error.data:
        wire["data"] = error.data
    return wire


def error_from_wire(wire: dict[str, Any]) -> LiouvilleError:
    return _BY_CODE.get(wire["code"], LiouvilleError)(wire["message"], wire.get("data"))
