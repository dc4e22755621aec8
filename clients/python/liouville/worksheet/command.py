"""`liouville run FILE`."""

import argparse
import asyncio
import io
import json
import sys
from itertools import groupby
from typing import Any

from liouville.cli import options as shared
from liouville.client.asynchronous import connect_async
from liouville.textfile import UndecodableError, open_lines
from liouville.worksheet.evaluation import Evaluation, delete_abandoned
from liouville.worksheet.grammar import parse_lines
from liouville.worksheet.outcome import Outcome
from liouville_protocol.errors import InvalidParamsError


def run(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("file", metavar="FILE", help="the worksheet, or - for standard input")
    parser.add_argument("--timeout", type=shared.seconds, metavar="SECONDS", help="time limit of each query")
    parser.add_argument("--json", action="store_true", help="print one JSON line for each statement")
    shared.add_state(parser)
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a character of the input
    try:
        lines = list(open_lines(options.file))
    except UndecodableError as error:
        raise InvalidParamsError(str(error)) from error
    return asyncio.run(_run(lines, options))


async def _run(lines: list[str], options: argparse.Namespace) -> int:
    failed = False
    async with connect_async(state=options.state) as kernel:
        await delete_abandoned(kernel)
        evaluation = Evaluation(kernel, timeout=options.timeout)
        try:
            evaluation.update(parse_lines(lines))
            for number, group in groupby(evaluation.jobs, lambda job: job.statement.line):
                jobs = list(group)
                await asyncio.gather(*[job.task for job in jobs])
                outcomes = [outcome for job in jobs if (outcome := job.outcome)]
                failed |= any(outcome.error or outcome.refuted for outcome in outcomes)
                if options.json:
                    print(*[json.dumps(_record(outcome)) for outcome in outcomes], sep="\n", flush=True)
                else:
                    _show(options.file, lines[number], outcomes)
        finally:
            await evaluation.close()
    return int(failed)


def _record(outcome: Outcome) -> dict[str, Any]:
    record: dict[str, Any] = {"line": outcome.statement.line + 1, "method": outcome.statement.method}
    if outcome.error is None:
        return {**record, "result": outcome.reply}
    error = {"code": outcome.error.code, "message": outcome.error.message, "column": outcome.fault[0] + 1}
    return {**record, "error": error}


def _show(file: str, text: str, outcomes: list[Outcome]) -> None:
    print(text[slice(*outcomes[0].statement.span)])
    remarks: dict[str, None] = {}
    for outcome in outcomes:
        for line in outcome.lines:
            print(f"    {line}")
        place = f"{file}:{outcome.statement.line + 1}"
        if outcome.error:
            remarks[f"{place}:{outcome.fault[0] + 1}: error: {outcome.error.message}"] = None
        remarks |= dict.fromkeys(f"{place}: warning: {warning}" for warning in outcome.warnings)
    sys.stdout.flush()
    for remark in remarks:
        print(remark, file=sys.stderr)
