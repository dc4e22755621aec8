"""A `.liou` worksheet in the editor."""

import asyncio
import contextlib
import re
from collections.abc import Callable, Iterator
from itertools import groupby

from lsprotocol import types

from liouville.client.asynchronous import AsyncKernel
from liouville.lsp.document import TIMEOUT, TYPING_PAUSE, Document, Explanation, Section, diagnostic, integral_sections
from liouville.lsp.source import Source
from liouville.results import Description, Integral
from liouville.worksheet.evaluation import Evaluation, Job
from liouville.worksheet.grammar import FUNCTIONS, KEYWORDS, NAME, Statement, parse_lines
from liouville.worksheet.outcome import Outcome
from liouville_protocol.errors import LiouvilleError

_LONGEST_HINT = 160
# The comment that an earlier insertion has left, up to the user's own.
_CONDITIONS = re.compile(r"\s*+# assuming (?:\s*+[^#\s])*+")


class Worksheet(Document):
    def __init__(self, uri: str, kernel: AsyncKernel, changed: Callable[[], None]) -> None:
        super().__init__(uri, kernel, changed)
        self._evaluation = Evaluation(kernel, TYPING_PAUSE, timeout=TIMEOUT)

    def update(self, source: Source) -> None:
        self.source = source
        known = {job.task for job in self._evaluation.jobs}
        self._evaluation.update(parse_lines(source.lines))
        for task in {job.task for job in self._evaluation.jobs} - known:
            task.add_done_callback(lambda _: self.changed())

    async def close(self) -> None:
        await self._evaluation.close()

    async def settled(self, line: int | None = None) -> None:
        """Wait for the results of one line, or of all."""
        while waiting := [job.task for job in self._jobs(line) if not job.task.done()]:
            await asyncio.wait(waiting)

    def _jobs(self, line: int | None) -> list[Job]:
        return [job for job in self._evaluation.jobs if line in (None, job.statement.line)]

    def _outcomes(self, line: int | None = None) -> list[Outcome]:
        return [outcome for job in self._jobs(line) if (outcome := job.outcome)]

    def diagnostics(self) -> list[types.Diagnostic]:
        found: dict[tuple[int, str], types.Diagnostic] = {}
        for outcome in self._outcomes():
            line = outcome.statement.line
            for warning in outcome.warnings:
                where = self.source.columns(line, outcome.statement.span)
                found[line, warning] = diagnostic(where, warning, types.DiagnosticSeverity.Warning)
            if outcome.error or outcome.refuted:
                message = outcome.error.message if outcome.error else outcome.lines[0]
                where = self.source.columns(line, outcome.fault)
                found[line, message] = diagnostic(where, message, types.DiagnosticSeverity.Error)
        return list(found.values())

    def hints(self, within: types.Range) -> list[types.InlayHint]:
        hints = []
        for line, jobs in groupby(self._evaluation.jobs, lambda job: job.statement.line):
            outcome = [job.outcome for job in jobs][-1]
            if within.start.line <= line <= within.end.line and outcome and (label := self._label(outcome)):
                position = self.source.position(line, outcome.statement.span[1])
                hints.append(types.InlayHint(position, label, padding_left=True))
        return hints

    def _after(self, statement: Statement) -> str:
        """What follows the question on its line: nothing, or an equals sign and perhaps an answer."""
        return self.source.lines[statement.line][max(statement.spans.values())[1] : statement.span[1]].strip()

    def _label(self, outcome: Outcome) -> str | None:
        if not outcome.lines or outcome.refuted:
            return None
        written, remarks = self._after(outcome.statement), outcome.conditions
        if outcome.answer is None:
            text = outcome.reply["status"] if outcome.reply.get("reason") else outcome.lines[0]
            if outcome.statement.method == "verify":
                remarks = [each for each in remarks if each not in self._comment(outcome.statement)]
        elif written.lstrip("= ") == outcome.answer:
            text = ""
            remarks = [each for each in remarks if each not in self._comment(outcome.statement)]
        else:
            text = ("" if written == "=" else "= ") + outcome.answer
            status = outcome.reply.get("status", "exact")
            remarks = [status] * (status not in ("elementary", "exact")) + remarks
        if text:
            remarks += map(str, Integral(outcome.reply).cases)
        text = text if len(text) <= _LONGEST_HINT else text[:_LONGEST_HINT] + "…"  # the remarks are never cut
        return f"{text}  ({'; '.join(remarks)})".lstrip() if remarks else text

    def _comment(self, statement: Statement) -> str:
        return self.source.lines[statement.line][statement.span[1] :]

    async def explain(self, position: types.Position) -> Explanation | None:
        await self.settled(position.line)
        outcomes = [outcome for outcome in self._outcomes(position.line) if not outcome.error]
        if not outcomes:
            return None
        where = self.source.columns(position.line, outcomes[0].statement.span)
        sections = []
        for outcome in outcomes:
            if outcome.statement.method != "integrate":
                sections.append(Section("Check" if outcome.statement.method == "verify" else "Result", outcome.lines))
                continue
            try:
                sections += integral_sections(outcome.reply, await self._evaluation.explain(outcome))
            except LiouvilleError:
                sections += integral_sections(outcome.reply, {})
        if context := outcomes[-1].context:
            with contextlib.suppress(LiouvilleError):
                tower = Description(await self.kernel.request("context/describe", {"context": context}))
                lines = [line.strip() for line in str(tower).split("\n")[1:]]
                sections.append(Section("Tower", [f"{tower.var}' = 1", *lines]))
        return Explanation(sections, where)

    async def actions(self, position: types.Position) -> list[types.CodeAction]:
        await self.settled(position.line)
        outcomes = self._outcomes(position.line)
        if not outcomes or (answer := outcomes[0].answer) is None:
            return []
        question = outcomes[0].statement
        written = self._after(question).lstrip("= ")
        if written == answer or outcomes[-1].reply.get("status") == "correct":
            return []
        stale = _CONDITIONS.match(self._comment(question))
        span = max(question.spans.values())[1], question.span[1] + (stale.end() if stale else 0)
        text = f" = {outcomes[0].commented_answer}"
        title = "Replace with the answer" if written else "Insert the answer"
        return [self.action(title, self.source.columns(position.line, span), text)]

    def _names(self, last_line: int) -> Iterator[tuple[str, Statement]]:
        """Each name given down to a line, the nearest first."""
        for job in reversed(self._evaluation.jobs):
            name = job.statement.name or (job.outcome.reply.get("name") if job.outcome else None)
            if name and job.statement.line <= last_line:
                yield name, job.statement

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        kind = types.CompletionItemKind
        names = {name: self.source.lines[statement.line].strip() for name, statement in self._names(position.line - 1)}
        items = [types.CompletionItem(name, kind=kind.Variable, detail=line) for name, line in names.items()]
        before = self.source.line(position.line)[: self.source.column(position)]
        if re.fullmatch(r"\s*\w*", before):
            items += [types.CompletionItem(word, kind=kind.Keyword, detail=usage) for word, usage in KEYWORDS.items()]
        return items + [types.CompletionItem(name, kind=kind.Function) for name in FUNCTIONS]

    def definition(self, position: types.Position) -> types.Location | None:
        column = self.source.column(position)
        words = re.finditer(NAME, self.source.line(position.line))
        word = next((match[0] for match in words if match.start() <= column <= match.end()), None)
        for name, statement in self._names(position.line):
            if name == word:
                where = self.source.columns(statement.line, statement.spans.get("name", statement.span))
                return types.Location(self.uri, where)
        return None
