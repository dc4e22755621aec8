"""What the server asks of an open document, and the pieces that its two kinds share."""

import re
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from liouville.client.asynchronous import AsyncKernel
from liouville.lsp.source import Source
from liouville.results import Integral

# Cancelling a request that is running costs the kernel a worker, so work waits for a pause in the typing.
TYPING_PAUSE = 0.15
TIMEOUT = 10.0


class Document:
    """`changed` is to be called whenever the diagnostics or hints may be different."""

    source: Source

    def __init__(self, uri: str, kernel: AsyncKernel, changed: Callable[[], None]) -> None:
        self.uri, self.kernel, self.changed = uri, kernel, changed

    def update(self, source: Source) -> None:
        raise NotImplementedError

    async def close(self) -> None:
        raise NotImplementedError

    def diagnostics(self) -> list[types.Diagnostic]:
        raise NotImplementedError

    async def hover(self, position: types.Position) -> types.Hover | None:
        raise NotImplementedError

    async def actions(self, position: types.Position) -> list[types.CodeAction]:
        raise NotImplementedError

    def action(self, title: str, where: types.Range, text: str) -> types.CodeAction:
        edit = types.WorkspaceEdit(changes={self.uri: [types.TextEdit(where, text)]})
        return types.CodeAction(title, types.CodeActionKind.QuickFix, edit=edit)


def diagnostic(where: types.Range, message: str, severity: types.DiagnosticSeverity) -> types.Diagnostic:
    return types.Diagnostic(where, message, severity, source="liouville")


def section(title: str, lines: list[str]) -> str:
    """Markdown in which the lines stay text, whatever names they hold."""
    body = "\n".join(lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"**{title}**\n{fence}text\n{body}\n{fence}" if lines else ""


def integral_sections(reply: dict[str, Any]) -> list[str]:
    result = Integral(reply)
    bounds = f" from {result.lower} to {result.upper}" if result.lower is not None else ""
    return [
        section(result.status, [line.removeprefix(f"{result.status}: ") for line in str(result).split("\n")]),
        section("Read as", [f"∫ {result.integrand} d{result.var}{bounds}", *result.warnings]),
        section("Derivation", [f"{number}. {step.text}" for number, step in enumerate(result.steps or (), 1)]),
    ]


def hover_of(sections: list[str], where: types.Range) -> types.Hover | None:
    text = "\n\n".join(filter(None, sections))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), where) if text else None
