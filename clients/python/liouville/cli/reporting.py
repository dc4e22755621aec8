"""Errors as a terminal shows them."""

import unicodedata

from liouville_protocol.errors import LiouvilleError

_SHOWN_EACH_SIDE = 50


def describe_error(error: LiouvilleError | OSError) -> str:
    """The message; for a parse error also the input, with a caret under the place."""
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
    text, position = error.data.get("text"), error.data.get("position")
    if not isinstance(text, str) or not isinstance(position, int):
        return error.message
    start, end = max(0, position - _SHOWN_EACH_SIDE), position + _SHOWN_EACH_SIDE
    before = ("..." if start else "") + printable(text[start:position])
    after = printable(text[position:end]) + ("..." if end < len(text) else "")
    return f"{error.message}\n  {before}{after}\n  {' ' * sum(map(_width, before))}^"


def printable(text: str) -> str:
    """A user's text must neither steer the terminal nor pass for another line of a report."""
    return "".join(character if character.isprintable() else " " for character in text)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
