"""From a line of input to its record."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from liouville_kernel.service.workers.local import LocalWorkers
from liouville_protocol.errors import InvalidParamsError, KernelUnavailableError, LiouvilleError, error_to_wire
from liouville_protocol.messages import METHODS

_JSON_OBJECT = re.compile(r'\{\s*["}]')  # a LaTeX line may begin with a brace too
_LINE_PARAMS = METHODS["integrate"].params.fields.keys() - {"context", "cache"}


class Problem(NamedTuple):
    line: int
    text: str


class Record(NamedTuple):
    json: str
    failed: bool


def problems(lines: Iterable[str]) -> Iterator[Problem]:
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if text and not text.startswith("#"):
            yield Problem(number, text)


def solve(workers: LocalWorkers, problem: Problem, defaults: dict[str, Any]) -> Record:
    record: dict[str, Any] = {"line": problem.line, "input": problem.text}
    try:
        given = _given(problem.text)
        if "id" in given:
            record["id"] = given.pop("id")
        if "context" in given:
            raise InvalidParamsError("a batch has no contexts; use `integrate_many` of the Python client")
        record |= workers.call("integrate", {**defaults, **{key: given[key] for key in given if key in _LINE_PARAMS}})
        if unused := [key for key in given if key not in _LINE_PARAMS]:
            record["ignored"] = unused
    except KernelUnavailableError:
        raise
    except LiouvilleError as error:
        # How far the work had come differs from run to run, and records should not.
        error.data.pop("stage", None)
        record |= {"status": "error", "error": error_to_wire(error)}
    return Record(json.dumps(record), "error" in record)


def _given(text: str) -> dict[str, Any]:
    if not _JSON_OBJECT.match(text):
        return {"expr": text.partition(" #")[0].rstrip()}
    try:
        given: dict[str, Any] = json.loads(text, parse_int=_integer)
    except (ValueError, RecursionError) as error:
        raise InvalidParamsError(f"the line is not valid JSON: {error}") from error
    if "expr" not in given and "integrand" in given:
        given["expr"] = given.pop("integrand")
    return given


def _integer(digits: str) -> int | str:
    """One too wide for msgpack stays text, which reads as the same number."""
    return int(digits) if len(digits) < 19 else digits
