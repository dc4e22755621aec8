"""`liouville recheck`. Verdicts go to standard output; errors, and what was taken on trust, to stderr."""

import argparse
import json
import sys
from collections import Counter
from typing import Any

from liouville.cli import options as shared
from liouville.cli.json_file import Entry, entries
from liouville.cli.queries import EXIT_INCORRECT, EXIT_UNDECIDED
from liouville.cli.reporting import printable
from liouville.results import Recheck
from liouville.textfile import UndecodableError
from liouville_kernel.service.workers.local import LocalWorkers
from liouville_protocol.errors import InvalidParamsError, KernelUnavailableError, LiouvilleError

_EXITS = {"refused": EXIT_INCORRECT, "error": 1, "uncertified": EXIT_UNDECIDED, "confirmed": 0}  # the gravest first


def recheck(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("file", metavar="FILE", help="certificates, or results that hold them; - is standard input")
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each certificate")
    shared.add_limits(parser)
    options = parser.parse_args(arguments)
    name = "standard input" if options.file == "-" else options.file
    counts: Counter[str] = Counter()
    trusted: dict[str, None] = {}
    with LocalWorkers(options.memory) as workers:
        try:
            for entry in entries(options.file):
                if reply := _reply(workers, entry, options.timeout):
                    counts[reply["status"]] += 1
                    trusted |= dict.fromkeys(reply.get("trusted", ()))
                    _show(name, entry, reply, options.json)
        except UndecodableError as error:
            raise InvalidParamsError(str(error)) from error
    if not counts:
        raise InvalidParamsError(f"{name} holds no certificate and no proof")
    if not options.json:
        remarks = [f"taken on trust: {each}" for each in trusted]
        if counts.total() > 1:
            remarks.append(", ".join(f"{counts[status]} {status}" for status in reversed(_EXITS) if counts[status]))
        print(*remarks, sep="\n", end="\n" if remarks else "", file=sys.stderr)
    return next(code for status, code in _EXITS.items() if counts[status])


def _reply(workers: LocalWorkers, entry: Entry, timeout: float | None) -> dict[str, Any] | None:
    """None for a result that claims no proof."""
    data = entry.data
    if entry.error or not isinstance(data, dict):
        return {"status": "error", "reason": entry.error or "a certificate or a result is a JSON object"}
    params: dict[str, Any] = {"certificate": data}
    if "format" not in data and ("status" in data or "certificate" in data):
        if data.get("certificate") is None:
            why = data.get("uncertified") or "it was made without --certificate"
            return {"status": "uncertified", "reason": str(why)} if data.get("status") == "nonelementary" else None
        # What a result says that it is about must be what its certificate is about.
        params = {"expr": data.get("integrand")} | {key: data.get(key) for key in ("certificate", "var", "syntax")}
    try:
        return workers.call("recheck", {**params, "timeout": timeout})
    except KernelUnavailableError:
        raise
    except LiouvilleError as error:
        return {"status": "error", "reason": error.message}


def _show(name: str, entry: Entry, reply: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps({"line": entry.line, **reply}), flush=True)
    elif reply["status"] == "error":
        print(f"liouville: {name}, line {entry.line}: {printable(reply['reason'])}", file=sys.stderr)
    else:
        print(f"line {entry.line}: {printable(str(Recheck(reply)))}", flush=True)
