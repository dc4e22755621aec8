"""A LaTeX or Markdown document in the editor. What the kernel cannot read is passed over quietly."""

import asyncio
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path

from liouville.client.asynchronous import AsyncKernel
from liouville.lsp.document import TIMEOUT, TYPING_PAUSE, Document, Explanation, Section, diagnostic, integral_sections
from liouville.lsp.integrals import Found, integral_at
from liouville.lsp.source import Source
from liouville.proofreader.conditions import with_conditions
from liouville.proofreader.findings import CORRECT, INCORRECT, Finding, Fix, finding_of, judged
from liouville.proofreader.manuscript import Manuscript, Question
from liouville.proofreader.project import Project
from liouville_protocol.errors import LiouvilleError

_IN_FLIGHT = 16
_REPLACE, _INSERT = "Replace with the answer", "Insert the answer"


class Prose(Document):
    """The text is read again after a pause in the typing, or when a request needs it."""

    def __init__(
        self, uri: str, kernel: AsyncKernel, changed: Callable[[], None], markdown: bool, project: Project
    ) -> None:
        super().__init__(uri, kernel, changed)
        self._markdown, self._project = markdown, project
        self._path = Path(name) if uri.startswith("file:") and (name := to_fs_path(uri)) else None
        self._checks: dict[Question, asyncio.Task[dict[str, Any]]] = {}
        self._read: Manuscript | None = None
        self._pause: asyncio.TimerHandle | None = None
        self._shown: list[types.Diagnostic] = []
        self._slots = asyncio.Semaphore(_IN_FLIGHT)

    def update(self, source: Source) -> None:
        self.source, self._read = source, None
        if self._pause:
            self._pause.cancel()
        self._pause = asyncio.get_running_loop().call_later(TYPING_PAUSE, self._recheck)

    @property
    def _manuscript(self) -> Manuscript:
        if self._read is None:
            self._read = Manuscript(self.source.text, self._markdown, self._path, self._project)
        return self._read

    def _recheck(self) -> None:
        earlier, self._checks = self._checks, {}
        for question in dict.fromkeys(claim.question for claim in self._manuscript.claims if not claim.silenced):
            if question not in earlier or _reply_of(earlier[question]) == {}:
                earlier[question] = asyncio.create_task(self._check(question))
                earlier[question].add_done_callback(lambda _: self.changed())
            self._checks[question] = earlier.pop(question)
        for task in earlier.values():
            task.cancel()
        self.changed()

    async def close(self) -> None:
        if self._pause:
            self._pause.cancel()
        for task in self._checks.values():
            task.cancel()

    async def _check(self, question: Question) -> dict[str, Any]:
        """Empty if the kernel could not take it. The next edit then asks again."""
        async with self._slots:
            try:
                return await judged(self.kernel.request, question, TIMEOUT)
            except LiouvilleError:
                return {}

    async def _ask(self, method: str, **params: Any) -> dict[str, Any]:
        try:
            return await self.kernel.request(method, {"syntax": "latex", "timeout": TIMEOUT, **params})
        except LiouvilleError:
            return {}

    def _findings(self) -> list[Finding]:
        """Those that there is something to say about."""
        findings: dict[Finding, None] = {}
        for claim in self._manuscript.claims:
            reply = None if claim.silenced else _reply_of(self._checks.get(claim.question))
            if reply and (reply["verdict"] == INCORRECT or reply.get("partly")):
                findings[finding_of(self._manuscript, claim, reply)] = None
        return [each for each in findings if each.verdict == INCORRECT or each.notable]

    def diagnostics(self) -> list[types.Diagnostic]:
        if self._read is not None:
            between, severity = self.source.between, types.DiagnosticSeverity
            self._shown = [
                diagnostic(between(at, at + 1), text, severity.Information) for at, text in self._read.notices
            ]
            self._shown += [
                diagnostic(
                    between(*each.span), each.message, severity.Information if each.notable else severity.Warning
                )
                for each in self._findings()
            ]
        return self._shown

    async def explain(self, position: types.Position) -> Explanation | None:
        source, manuscript, offset = self.source, self._manuscript, self.source.offset(position)
        found = integral_at(manuscript, offset)
        claims = await self._conditional_claims(manuscript, offset)
        if found is None:
            return Explanation(claims, source.between(offset, offset)) if claims else None
        where = source.between(*manuscript.expansion.span(found.start, found.end))
        question = {"expr": found.text, "output": "plain", "real": True}
        lesson = await self._ask("explain", **question)
        reply = lesson.get("algorithm") or await self._ask("integrate", **question)
        sections = claims + (integral_sections(reply, lesson) if reply else [])
        return Explanation(sections, where) if sections else None

    async def _conditional_claims(self, manuscript: Manuscript, offset: int) -> list[Section]:
        """What the correct links on either side of an offset of the source rest on."""
        lines = []
        for claim in manuscript.claims:
            first, last = (manuscript.expansion.offset(at) for at in (claim.sides[-2].start, claim.sides[-1].end))
            if first <= offset <= last and not claim.silenced:
                reply = _reply_of(self._checks.get(claim.question)) or await self._check(claim.question)
                if reply.get("verdict") == CORRECT:
                    lines += [f"assuming {each}" for each in reply.get("assumptions") or ()]
        return [Section("The claim is correct", list(dict.fromkeys(lines)))] if lines else []

    async def actions(self, position: types.Position) -> list[types.CodeAction]:
        source, manuscript, offset = self.source, self._manuscript, self.source.offset(position)
        found = integral_at(manuscript, offset)
        first, last = manuscript.expansion.span(found.start, found.sides[-1].end) if found else (offset, offset)
        slips = [each.fix for each in self._findings() if each.fix]
        fixes = [fix for fix in slips if fix.span[0] <= offset <= fix.span[1]]
        fixes = fixes or [fix for fix in slips if first <= fix.span[0] <= last]
        title = _REPLACE
        if found and not fixes:
            reply = await self._ask("integrate", expr=found.text, real=True, latex=True)
            fix = self._answer(found, reply) if source is self.source else None
            title, fixes = _INSERT if found.alone else _REPLACE, [fix] if fix else []
            title += "".join(f" (warning: {warning})" for warning in reply.get("warnings", ()))
        return [self.action(title, source.between(*fix.span), fix.text) for fix in fixes]

    def _answer(self, found: Found, reply: dict[str, Any]) -> Fix | None:
        """In place of an integral that is part of a side, or else after it, unless something follows already."""
        manuscript, last = self._manuscript, found.sides[-1]
        if (answer := reply.get("antiderivative") or reply.get("value")) is None:
            return None
        rest = manuscript.text[last.end : manuscript.formula_at(last.relation_at).end]
        if not found.alone:
            span = manuscript.replaceable(found.start, found.end)
            text = with_conditions(answer if reply.get("cases") else rf"\left({answer}\right)", reply, rest, False)
            return span and Fix(span, rf"\left({text}\right)" if reply.get("cases") else text)
        if reply.get("value") is None:
            answer += " + " + next((name for name in "CKc" if name not in found.text), r"\mathrm{const}")
        text = with_conditions(answer, reply, rest, last.is_last)
        if len(found.sides) == 1:
            span = manuscript.replaceable(found.start, found.end)
            return span and Fix((span[1], span[1]), f" = {text}")
        if last.parts or not (span := manuscript.replaceable(last.relation_at, last.end)):
            return None
        # Markdown does not close a formula at a dollar sign that follows a space.
        gap = re.compile(r" *(?=\$)").match(self.source.text, span[1])
        return Fix((span[1], gap.end() if gap else span[1]), f" {text}")


def _reply_of(task: asyncio.Task[dict[str, Any]] | None) -> dict[str, Any] | None:
    return task.result() if task and task.done() and not task.cancelled() else None
