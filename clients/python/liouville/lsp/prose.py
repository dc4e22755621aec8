"""A LaTeX or Markdown document in the editor. What the kernel cannot read is passed over quietly."""

import asyncio
import re
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from liouville.client.asynchronous import AsyncKernel
from liouville.lsp.conditions import unstated_conditions
from liouville.lsp.document import TIMEOUT, TYPING_PAUSE, Document, Explanation, diagnostic, integral_sections
from liouville.lsp.formulas import formulas
from liouville.lsp.scanning import Found, Piece, find_integrals, without_constant
from liouville.lsp.source import Source
from liouville_protocol.errors import LiouvilleError

_IN_FLIGHT = 16


class Prose(Document):
    def __init__(self, uri: str, kernel: AsyncKernel, changed: Callable[[], None], markdown: bool) -> None:
        super().__init__(uri, kernel, changed)
        self._markdown = markdown
        self._found: list[Found] = []
        self._checks: dict[tuple[str, str], asyncio.Task[dict[str, Any]]] = {}
        self._slots = asyncio.Semaphore(_IN_FLIGHT)

    def update(self, source: Source) -> None:
        self.source = source
        self._found = find_integrals(source.text, self._markdown)
        earlier, self._checks = self._checks, {}
        for key in {(found.integral.text, claim.text) for found in self._found for claim in found.claims}:
            if key not in earlier:
                earlier[key] = asyncio.create_task(self._check(*key))
                earlier[key].add_done_callback(lambda _: self.changed())
            self._checks[key] = earlier.pop(key)
        for task in earlier.values():
            task.cancel()

    async def close(self) -> None:
        for task in self._checks.values():
            task.cancel()

    async def _check(self, integral: str, claim: str) -> dict[str, Any]:
        await asyncio.sleep(TYPING_PAUSE)
        question = {"expr": integral, "antiderivative": without_constant(claim), "output": "plain"}
        async with self._slots:
            reply = await self._ask("verify", **question)
            point = reply["witness"]["point"] if reply.get("status") == "incorrect" else {}
            parameters = {name: value for name, value in point.items() if name != reply["var"]}
            if not any(value.startswith("-") for value in parameters.values()):
                return reply
            # Tables of integrals take a > 0 for granted, as in arcsin(x/a).
            second = await self._ask("verify", **question, assume=dict.fromkeys(parameters, "positive"))
            return (
                second
                if second.get("status") == "incorrect"
                else {**reply, "if_positive": second.get("status", "unknown")}
            )

    async def _ask(self, method: str, **params: Any) -> dict[str, Any]:
        try:
            return await self.kernel.request(method, {"syntax": "latex", "timeout": TIMEOUT, **params})
        except LiouvilleError:
            return {}

    def _refuted(self, found: Found) -> list[tuple[Piece, dict[str, Any]]]:
        checks = [(claim, self._checks[found.integral.text, claim.text]) for claim in found.claims]
        replies = [(claim, task.result()) for claim, task in checks if task.done() and not task.cancelled()]
        return [(claim, reply) for claim, reply in replies if reply.get("status") == "incorrect"]

    def diagnostics(self) -> list[types.Diagnostic]:
        return [self._diagnostic(found, *refuted) for found in self._found for refuted in self._refuted(found)]

    def _diagnostic(self, found: Found, claim: Piece, reply: dict[str, Any]) -> types.Diagnostic:
        where, severity = self.source.between(claim.start, claim.end), types.DiagnosticSeverity.Information
        if reply.get("if_positive") == "correct":
            summary = "this holds for positive parameters, but not for every sign"
        elif "if_positive" in reply:
            summary = "this does not hold for every sign of the parameters"
        elif reply.get("intervals") and (found.restricted or not reply["witness"]["claim_is_real"]):
            summary = "this holds on some intervals only"
        else:
            summary, severity = "the derivative of this is not the integrand", types.DiagnosticSeverity.Warning
        return diagnostic(where, "; ".join([f"{summary}: {reply['reason']}", *reply["warnings"]]), severity)

    def _at(self, position: types.Position) -> Found | None:
        offset = self.source.offset(position)
        covering = [
            each for each in self._found if each.integral.start <= offset <= (each.integral, *each.sides)[-1].end
        ]
        return covering[-1] if covering else None

    async def explain(self, position: types.Position) -> Explanation | None:
        found = self._at(position)
        if found is None:
            return None
        where = self.source.between(found.integral.start, found.integral.end)
        question = {"expr": found.integral.text, "output": "plain", "real": True}
        lesson = await self._ask("explain", **question)
        reply = lesson.get("algorithm") or await self._ask("integrate", **question)
        return Explanation(integral_sections(reply, lesson), where) if reply else None

    async def actions(self, position: types.Position) -> list[types.CodeAction]:
        found, source = self._at(position), self.source
        if found is None:
            return []
        reply = await self._ask("integrate", expr=found.integral.text, real=True, latex=True)
        answer = reply.get("antiderivative") or reply.get("value")
        if answer is None or source is not self.source:
            return []
        warnings = "".join(f" (warning: {warning})" for warning in reply["warnings"])
        inserting, replacing = f"Insert the answer{warnings}", f"Replace with the answer{warnings}"
        start, end, _ = found.integral
        formula_end = next(stop for _, stop in formulas(source.text, self._markdown) if stop >= end)
        conditions = unstated_conditions(reply, source.text[(found.integral, *found.sides)[-1].end : formula_end])
        if not found.alone:
            text = _labelled(rf"\left({answer}\right)", conditions)
            return [self.action(replacing, source.between(start, end), text)]
        if reply.get("value") is None:
            answer += " + " + next((name for name in "CKc" if name not in found.integral.text), r"\mathrm{const}")
        final = rf"{answer} \quad {conditions}" if conditions else answer
        if not found.sides:
            return [self.action(inserting, source.between(end, end), f" = {final}")]
        if not (last := found.sides[-1]).text:
            # Markdown does not close a formula at a dollar sign that follows a space.
            gap = re.compile(r" *(?=\$)").match(source.text, last.start)
            where = source.between(last.start, gap.end() if gap else last.end)
            return [self.action(inserting, where, f" {final}")]
        return [
            self.action(
                replacing,
                source.between(claim.start, claim.end),
                final if claim == last else _labelled(answer, conditions),
            )
            for claim, _ in self._refuted(found)
        ]


def _labelled(answer: str, conditions: str) -> str:
    """For the middle of a formula."""
    return rf"\underbrace{{{answer}}}_{{{conditions}}}" if conditions else answer
