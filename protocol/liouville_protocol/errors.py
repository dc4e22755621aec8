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
