"""The results file of a batch, and carrying on where an earlier run stopped."""

import fcntl
import json
from collections.abc import Iterator
from typing import BinaryIO

from liouville.batch.records import Problem
from liouville_protocol.errors import ConflictError


def claim(results: BinaryIO, resume: bool) -> None:
    """Refuse a file that another batch is writing, or that holds something and is not to be resumed."""
    try:
        fcntl.flock(results, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise ConflictError(f"another batch is writing {results.name}") from error
    if not resume and results.seek(0, 2):
        raise ConflictError(f"{results.name} is not empty; add --resume to continue it, or remove it")


def skip_finished(results: BinaryIO, problems: Iterator[Problem]) -> tuple[int, int]:
    """Consume the problems that `results` answers, and cut off a half-written last record.

    Returns the number of records kept, and how many of them are errors.
    """
    results.seek(0)
    kept = failed = size = 0
    for line in results:
        if not line.endswith(b"\n") and b'{"line": '.startswith(line[:9]):
            break
        try:
            record = json.loads(line)
            answered = Problem(record["line"], record["input"])
        except (ValueError, KeyError, TypeError) as error:
            raise ConflictError(f"line {kept + 1} of {results.name} is not a batch record") from error
        if answered != next(problems, None):
            raise ConflictError(f"{results.name} comes from another input: they differ at input line {answered.line}")
        kept, failed, size = kept + 1, failed + ("error" in record), size + len(line)
    results.truncate(size)
    return kept, failed
