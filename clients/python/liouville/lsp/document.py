"""What the server asks of an open document, and the pieces that its two kinds share."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from lsprotocol import types

from liouville.client.asynchronous import AsyncKernel
from liouville.explanation import Explanation as Lesson
from liouville.lsp.source import Source
from liouville.results import Integral

# Cancelling a request that is running costs the kernel a worker, so work waits for a pause in the typing.
TYPING_PAUSE = 0.15
TIMEOUT = 10.0


class Section(NamedTuple):
    title: str
    lines: list[str]


class Explanation(NamedTuple):
    """What a hover says, before it is given a format."""

    sections: list[Section]
    where: types.Range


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

    async def explain(self, position: types.Position) -> Explanation | None:
        raise NotImplementedError

    async def actions(self, position: types.Position) -> list[types.CodeAction]:
        raise NotImplementedError

    def action(self, title: str, where: types.Range, text: str) -> types.CodeAction:
        edit = types.WorkspaceEdit(changes={self.uri: [types.TextEdit(where, text)]})
        return types.CodeAction(title, types.CodeActionKind.QuickFix, edit=edit)


def diagnostic(where: types.Range, message: str, severity: types.DiagnosticSeverity) -> types.Diagnostic:
    return types.Diagnostic(where, message, severity, source="liouville")


def integral_sections(reply: dict[str, Any], lesson: dict[str, Any]) -> list[Section]:
    """Of the replies to `integrate` and to `explain`, which is empty if it failed."""
    result, derivation = Integral(reply), Lesson(lesson) if lesson else None
    bounds = f" from {result.lower} to {result.upper}" if result.lower is not None else ""
    return [
        Section(result.status, [line.removeprefix(f"{result.status}: ") for line in result._lines]),
        Section("Read as", [f"∫ {result.integrand} d{result.var}{bounds}"]),
        Section("Warnings", list(result.warnings)),
        Section("Derivation", [*derivation.lines, *derivation.notes] if derivation else []),
    ]


def hover_of(explanation: Explanation, kind: types.MarkupKind) -> types.Hover | None:
    write = _markdown if kind is types.MarkupKind.Markdown else _plain
    text = "\n\n".join(write(section) for section in explanation.sections if section.lines)
    return types.Hover(types.MarkupContent(kind, text), explanation.where) if text else None


def _plain(section: Section) -> str:
    return "\n  ".join([f"{section.title}:", *section.lines])


def _markdown(section: Section) -> str:
    """The lines stay text, whatever names they hold."""
    body = "\n".join(section.lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
    return f"**{section.title}**\n{fence}text\n{body}\n{fence}"
