"""Reading text files the same way whichever editor or system saved them."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from io import BufferedIOBase
from typing import cast

_CHUNK = 1 << 16
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LINE_END = re.compile(r"\r\n?|\n")
# One space for each, so that columns stay where they were.
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff", " "))


class UndecodableError(ValueError):
    """A file that is not Unicode text. The message names the file, the line and the cause."""


def open_lines(path_or_dash: str | os.PathLike[str], longest: int = sys.maxsize) -> Iterator[str]:
    """The lines of a file, or of standard input for `-`, without their ends, as they arrive.

    Blank lines and comments are kept, so that counting gives line numbers. A file that cannot be opened raises
    `OSError` at once; bytes that are not text raise `UndecodableError` after the lines before them, and so does a
    line that runs on past `longest` characters.
    """
    if os.fspath(path_or_dash) == "-":
        return _lines(nullcontext(cast(BufferedIOBase, sys.stdin.buffer)), "standard input", longest)
    return _lines(open(path_or_dash, "rb"), os.fspath(path_or_dash), longest)


def ordinary_spaces(line: str) -> str:
    """The line with non-breaking and invisible spaces made ordinary."""
    return line if line.isascii() else line.translate(_SPACES)


def _lines(source: AbstractContextManager[BufferedIOBase], name: str, longest: int) -> Iterator[str]:
    number, pending, after_return = 1, "", False
    with source as stream:
        try:
            for text in _decoded(stream):
                # A CRLF may be split between two reads.
                *complete, rest = _LINE_END.split(text.removeprefix("\n") if after_return else text)
                after_return = text.endswith("\r")
                for line in complete:
                    yield _clean(pending + line)
                    number, pending = number + 1, ""
                pending += rest
                if len(pending) > longest:
                    raise UndecodableError(f"{name}, line {number}: a line may have at most {longest} characters")
            if pending:
                yield _clean(pending)
        except UnicodeError as error:
            raise UndecodableError(f"{name}, line {number}: {error}; save the file as UTF-8") from None


def _clean(line: str) -> str:
    if "\0" in line:
        raise UnicodeError("a zero byte, so this is not text")
    return ordinary_spaces(line.removeprefix("\ufeff"))


def _decoded(stream: BufferedIOBase) -> Iterator[str]:
    chunk = stream.read1(_CHUNK)
    # Four bytes tell the encoding, but a pipe that has sent one short line is waiting for its answer.
    while 0 < len(chunk) < 4 and (len(chunk) < 2 or not chunk.endswith(b"\n")) and (more := stream.read1(_CHUNK)):
        chunk += more
    encoding = _encoding(chunk)
    decoder = codecs.getincrementaldecoder(encoding)()
    while True:
        try:
            if text := decoder.decode(chunk, final=not chunk):
                yield text
        except UnicodeDecodeError as error:
            yield error.object[: error.start].decode(encoding)
            raise UnicodeError(f"the byte 0x{error.object[error.start]:02X} is not {encoding.upper()}") from None
        if not chunk:
            return
        chunk = stream.read1(_CHUNK)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Mathematics is mostly ASCII, which UTF-16 pads with a zero byte on one side.
    sample = head[:1024]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 8 > len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"
