"""`liouville check`."""

import argparse
import asyncio
import contextlib
import io
import json
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from liouville.cli import options as shared
from liouville.cli.progress import progress_bar
from liouville.cli.reporting import describe_error, printable
from liouville.client.asynchronous import connect_async
from liouville.proofreader.findings import CORRECT, INCORRECT, TIMEOUT, UNDECIDED, Finding, finding_of, judged
from liouville.proofreader.manuscript import Manuscript, Question
from liouville.proofreader.project import Project, read_text
from liouville.proofreader.sheets import worksheet_findings
from liouville.textfile import UndecodableError
from liouville_kernel.service.settings import usable_cores
from liouville_kernel.service.workers.local import LocalWorkers
from liouville_protocol.errors import LiouvilleError

_MARKDOWN, _WORKSHEET = (".md", ".markdown", ".qmd", ".rmd"), ".liou"
_SUFFIXES = (".tex", ".ltx", *_MARKDOWN, _WORKSHEET)
EXIT_INCORRECT, EXIT_TROUBLE = 1, 2


def check(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a document, a folder, or - for LaTeX on standard input"
    )
    parser.add_argument("--preamble", action="append", default=[], metavar="FILE", help="also take macros from here")
    parser.add_argument("--json", action="store_true", help="print one JSON line for each claim")
    parser.add_argument("--verbose", action="store_true", help="also list the undecided claims, with the reason")
    parser.add_argument("--workers", type=shared.count, metavar="N", help="(default: one for each core)")
    parser.add_argument(
        "--timeout", type=shared.seconds, default=TIMEOUT, metavar="SECONDS", help="for a claim (default: %(default)g)"
    )
    shared.add_state(parser)
    options = parser.parse_intermixed_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a character of the input
    run = _Run(options)
    if all(run.read(name) is not None for name in options.preamble):
        try:
            run.proofread()
        except LiouvilleError as error:
            run.complain(describe_error(error))
    return EXIT_TROUBLE if run.troubled else EXIT_INCORRECT if run.counts[INCORRECT] else 0


class _Run:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.troubled = options, False
        self.counts: Counter[str] = Counter()

    def complain(self, message: str) -> None:
        print(f"liouville: {printable(message)}", file=sys.stderr)
        self.troubled = True

    def read(self, name: str) -> str | None:
        try:
            return read_text(name)
        except (OSError, UndecodableError) as error:
            self.complain(describe_error(error) if isinstance(error, OSError) else str(error))
        return None

    def proofread(self) -> None:
        documents = dict(self._documents())
        manuscripts = [each for each in documents.values() if isinstance(each, Manuscript)]
        questions = list(dict.fromkeys(c.question for each in manuscripts for c in each.claims if not c.silenced))
        replies = self._replies(questions) if questions else {}
        for name, document in documents.items():
            if isinstance(document, Manuscript):
                found = [finding_of(document, each, replies.get(each.question, {})) for each in document.claims]
            else:
                found = asyncio.run(self._worksheet(document))
            # A macro may print its argument twice.
            for finding in sorted(dict.fromkeys(found), key=lambda each: each[:2]):
                self._report(name, finding)
        counts = ", ".join(f"{self.counts[verdict]} {verdict}" for verdict in (CORRECT, INCORRECT, UNDECIDED))
        if not self.options.json:
            print(f"{counts} in {len(documents)} file{'s' * (len(documents) != 1)}")

    def _named(self) -> Iterator[str]:
        for name in self.options.files:
            if not os.path.isdir(name):
                yield name
                continue
            for folder, folders, files in os.walk(name, onerror=lambda error: self.complain(describe_error(error))):
                folders[:] = sorted(each for each in folders if each[0] != "." and each != "node_modules")
                for path in (Path(folder, file) for file in sorted(files) if file.lower().endswith(_SUFFIXES)):
                    if os.path.isfile(path) and path.resolve().is_relative_to(Path(name).resolve()):
                        yield str(path)

    def _documents(self) -> Iterator[tuple[str, Manuscript | str]]:
        """Those that are named and those that they input, each once. A worksheet stays text."""
        folders = [Path(name) for name in (".", *self.options.files) if os.path.isdir(name)]
        project = Project([Path(name) for name in self.options.preamble], folders)
        names, seen = list(self._named()), set()
        for name in names:
            path = Path(os.path.realpath(name))
            if path in seen or (text := self.read(name)) is None:
                continue
            seen.add(path)
            if name.lower().endswith(_WORKSHEET):
                yield name, text
                continue
            manuscript = Manuscript(text, name.lower().endswith(_MARKDOWN), None if name == "-" else path, project)
            for offset, message in manuscript.notices:
                line, column = manuscript.line_and_column(offset)
                print(printable(f"{name}:{line}:{column}: warning: {message}"), file=sys.stderr)
            names += [str(each) if os.path.isabs(name) else os.path.relpath(each) for each in manuscript.inputs]
            yield name, manuscript

    def _replies(self, questions: Sequence[Question]) -> dict[Question, dict[str, Any]]:
        count = min(self.options.workers or usable_cores(), 1 + len(questions) // 16)
        with contextlib.ExitStack() as cleanup:
            threads = ThreadPoolExecutor(count, "check")  # each only waits for its worker process
            workers = cleanup.enter_context(LocalWorkers())
            cleanup.callback(threads.shutdown, wait=False, cancel_futures=True)
            advance: Callable[[], None] | None = None
            if sys.stderr.isatty():
                advance = cleanup.enter_context(progress_bar(len(questions), transient=True))

            async def request(method: str, params: dict[str, Any]) -> dict[str, Any]:
                return await asyncio.get_running_loop().run_in_executor(threads, workers.call, method, params)

            async def reply(question: Question) -> dict[str, Any]:
                found = await judged(request, question, self.options.timeout)
                if advance:
                    advance()
                return found

            async def replies() -> list[dict[str, Any]]:
                return await asyncio.gather(*map(reply, questions))

            return dict(zip(questions, asyncio.run(replies()), strict=True))

    async def _worksheet(self, text: str) -> list[Finding]:
        async with connect_async(state=self.options.state) as kernel:
            return await worksheet_findings(kernel, text, self.options.timeout)

    def _report(self, name: str, finding: Finding) -> None:
        self.counts[finding.verdict] += 1
        if self.options.json:
            print(json.dumps({"file": name, **finding.record}))
        elif finding.verdict == INCORRECT or (self.options.verbose and finding.verdict == UNDECIDED):
            print(printable(f"{name}:{finding.line}:{finding.column}: {finding.verdict}: {finding.message}"))
