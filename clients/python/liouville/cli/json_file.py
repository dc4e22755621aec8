"""A file of JSON values: one on each line, or several lines to a value. A list stands for its items."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from liouville.textfile import open_lines
from liouville_protocol.limits import MAX_RESULT_BYTES

MAX_LENGTH = MAX_RESULT_BYTES  # characters of a line, or of a file whose values span lines
_SPACE = re.compile(r"[ \t\n]*")


class Entry(NamedTuple):
    line: int  # on which it, or its list, begins
    data: Any = None
    error: str | None = None


def entries(path_or_dash: str) -> Iterator[Entry]:
    """With a value on each line, a bad line costs only itself, and memory does not grow with the file."""
    lines = enumerate(open_lines(path_or_dash, MAX_LENGTH), 1)
    first, text = next(((number, line) for number, line in lines if line.strip()), (0, ""))
    if text and not text.lstrip().startswith(("{", "[")):  # or each line of some other file would be an error
        yield Entry(first, error=f"a file of JSON must begin with {{ or [, not with {text.strip()[:20]!r}")
        return
    if not text.rstrip().endswith(("{", "[", ",", ":")):
        for number, line in chain([(first, text)], lines):
            yield from _values(line, number)
        return
    parts, length = [text], len(text)
    for number, line in lines:
        parts.append(line)
        if (length := length + len(line) + 1) > MAX_LENGTH:
            yield Entry(number, error=f"JSON that spans lines may have at most {MAX_LENGTH} characters")
            return
    yield from _values("\n".join(parts), first)


def _values(text: str, first: int) -> Iterator[Entry]:
    start, end, line = 0, 0, first
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        start, line = space.end(), line + text.count("\n", start, space.end())
        try:
            data, end = _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            yield Entry(first + error.lineno - 1, error=f"not valid JSON in column {error.colno}: {error.msg}")
            return
        except (ValueError, RecursionError) as error:
            yield Entry(line, error=str(error) if isinstance(error, ValueError) else "the JSON is nested too deeply")
            return
        yield from (Entry(line, item) for item in (data if isinstance(data, list) else [data]))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers differ on which of two entries counts, so a person and the program could see different claims."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {key!a:.40} stands twice in one object")
        found[key] = value
    return found


# An integer too wide for msgpack stays text.
_DECODER = json.JSONDecoder(object_pairs_hook=_object, parse_int=lambda text: int(text) if len(text) < 19 else text)
