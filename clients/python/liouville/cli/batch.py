"""`liouville batch`."""

import argparse
import contextlib
import io
import logging
import os
import signal
import sys
from typing import BinaryIO

from liouville.batch import pipeline, resume
from liouville.batch.records import problems
from liouville.cli import options as shared
from liouville.cli.progress import progress_bar
from liouville.textfile import UndecodableError, open_lines
from liouville_kernel.service.settings import usable_cores
from liouville_protocol.errors import InvalidParamsError
from liouville_protocol.messages import METHODS


def batch(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("file", metavar="FILE", help="an integrand or a JSON object on each line; - is standard input")
    parser.add_argument("--results", metavar="FILE", help="write the records here, not to standard output")
    parser.add_argument("--resume", action="store_true", help="continue the --results file of an interrupted run")
    parser.add_argument("--workers", type=shared.count, metavar="N", help="(default: one for each core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")
    parser.add_argument("--strict", action="store_true", help="exit with status 1 if any record is an error")
    shared.add_reading(parser)
    shared.add_integration(parser)
    shared.add_limits(parser)
    options = shared.parse_with_formulas(parser, arguments)
    if options.resume and not options.results:
        parser.error("--resume needs --results FILE")
    if options.scheduler and options.workers:
        parser.error("--workers is for this machine; a cluster has its own")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        done, failed = _run(options)
    except UndecodableError as error:
        raise InvalidParamsError(str(error)) from error
    if failed:
        print(f"liouville: {failed} of {done} lines gave an error record", file=sys.stderr)
    return 1 if failed and options.strict else 0


def _run(options: argparse.Namespace) -> tuple[int, int]:
    METHODS["integrate"].params.check({**shared.request_params(options), "expr": ""})
    waiting = problems(open_lines(options.file))
    if options.file == "-" and isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.detach()  # or an early exit would abort, closing a stream that the input thread is reading
    done = failed = 0
    with contextlib.ExitStack() as cleanup:
        results: BinaryIO = sys.stdout.buffer
        if options.results:
            results = cleanup.enter_context(open(options.results, "a+b"))
            resume.claim(results, options.resume)
            done, failed = resume.skip_finished(results, waiting)
        backend = cleanup.enter_context(contextlib.closing(_backend(options)))
        # Records that scroll past on the terminal are their own progress display.
        shown = sys.stderr.isatty() and not results.isatty()
        advance = cleanup.enter_context(progress_bar(_total(options.file), done)) if shown else None
        for record in pipeline.run(waiting, backend):
            results.write(record.json.encode() + b"\n")
            results.flush()
            done, failed = done + 1, failed + record.failed
            if advance:
                advance()
    return done, failed


def _backend(options: argparse.Namespace) -> pipeline.Backend:
    defaults = shared.request_params(options)
    if options.scheduler:
        from liouville.batch.cluster import Cluster

        cluster = Cluster(options.scheduler, options.memory, defaults)
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # what matters is raised, and reported in a line
        return cluster
    cores = pipeline.Cores(options.workers or usable_cores(), options.memory, defaults)
    if not _is_file(options.file):
        cores.chunk = 1  # whoever writes to a pipe may be waiting for the answer to its last line
    return cores


def _is_file(path: str) -> bool:
    return path != "-" and os.path.isfile(path)


def _total(path: str) -> int | None:
    if _is_file(path):  # a pipe can be read only once
        with contextlib.suppress(UndecodableError):
            return sum(1 for _ in problems(open_lines(path)))
    return None
