"""What a worker knows of a handler."""

from collections.abc import Callable
from typing import Any

Stage = Callable[[str], None]
Handler = Callable[[dict[str, Any], Stage], dict[str, Any]]


class Volatile(dict[str, Any]):
    """A result that came of a fault and must not be cached."""


class Interim:
    """In a worker, `keep` takes the result that is to be the reply if the time runs out."""

    keep: Callable[[dict[str, Any]], None] | None = None


interim = Interim()
