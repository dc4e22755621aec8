"""A document's text, and positions in it as the editor counts them."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate

from lsprotocol import types

# The protocol knows these three; `str.splitlines` also breaks at form feeds and more.
_LINE_END = re.compile(r"\r\n?|\n")


class Source:
    """Offsets and columns count code points. `units` is a text's length for the editor, usually in UTF-16."""

    def __init__(self, text: str, units: Callable[[str], int]) -> None:
        self.text, self._units = text, units
        self.lines = _LINE_END.split(text)
        self._starts = [0, *(match.end() for match in _LINE_END.finditer(text))]
        self._counts: dict[int, Sequence[int]] = {}

    def line(self, number: int) -> str:
        """Empty past the end, where an editor may ask."""
        return self.lines[number] if number < len(self.lines) else ""

    def _characters(self, number: int) -> Sequence[int]:
        """The editor's count at each column of a line."""
        if (line := self.line(number)).isascii():
            return range(len(line) + 1)
        if number not in self._counts:
            self._counts[number] = list(accumulate(map(self._units, line), initial=0))
        return self._counts[number]

    def position(self, line: int, column: int) -> types.Position:
        return types.Position(line, self._characters(line)[min(column, len(self.line(line)))])

    def columns(self, line: int, span: tuple[int, int]) -> types.Range:
        return types.Range(self.position(line, span[0]), self.position(line, span[1]))

    def between(self, start: int, end: int) -> types.Range:
        first, last = bisect_right(self._starts, start) - 1, bisect_right(self._starts, end) - 1
        return types.Range(
            self.position(first, start - self._starts[first]), self.position(last, end - self._starts[last])
        )

    def column(self, position: types.Position) -> int:
        return bisect_right(self._characters(position.line), position.character) - 1

    def offset(self, position: types.Position) -> int:
        if position.line >= len(self.lines):
            return len(self.text)
        return self._starts[position.line] + self.column(position)

    def after(self, change: types.TextDocumentContentChangeEvent) -> "Source":
        """A position past the end of a line, or of the text, stands for that end."""
        if not isinstance(change, types.TextDocumentContentChangePartial):
            return Source(change.text, self._units)
        start, end = sorted((self.offset(change.range.start), self.offset(change.range.end)))
        return Source(self.text[:start] + change.text + self.text[end:], self._units)
