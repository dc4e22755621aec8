"""What a worker knows of a handler."""

from collections.abc import Callable
from typing import Any

Stage = Callable[[str], None]
Handler = Callable[[dict[str, Any], Stage], dict[str, Any]]


class Volatile(dict[str, Any]):
    """A result that came of a fault and must not be cached."""
