import codecs
import io
import sys

import pytest

from liouville import textfile
from liouville.textfile import UndecodableError, open_lines

LINES = ["x·e^(x²)", "", "# 𝑥", "sin x"]


@pytest.mark.parametrize("chunk", [1, 3, 1 << 16])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_way_of_saving_reads_the_same(tmp_path, monkeypatch, encoding, end, chunk):
    monkeypatch.setattr(textfile, "_CHUNK", chunk)
    (tmp_path / "f").write_bytes(end.join(LINES).replace("n x", "n\u00a0x").encode(encoding))
    assert list(open_lines(tmp_path / "f")) == LINES


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"x\ny\nx\xb2\n", "line 3: the byte 0xB2 is not UTF-8"),
        (b"x\ny\nx\xc2", "line 3: the byte 0xC2 is not UTF-8"),
        (b"x\ny\nlonger text \0\n", "line 3: a zero byte"),
        (codecs.BOM_UTF16_LE + "x\ny\n".encode("utf-16-le") + b"z", "line 3: the byte 0x7A is not UTF-16"),
    ],
)
def test_bad_bytes_are_reported_after_the_good_lines(tmp_path, content, cause):
    (tmp_path / "f").write_bytes(content)
    lines = open_lines(tmp_path / "f")
    assert [next(lines), next(lines)] == ["x", "y"]
    with pytest.raises(UndecodableError, match=cause):
        next(lines)


def test_standard_input_is_streamed(monkeypatch):
    stream = io.BytesIO(b"x\n" * 200_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert next(open_lines("-")) == "x"
    assert stream.tell() < 100_000


def test_a_missing_file_fails_at_once(tmp_path):
    with pytest.raises(FileNotFoundError):
        open_lines(tmp_path / "missing")
