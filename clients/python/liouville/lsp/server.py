"""`liouville lsp`: the protocol's requests, handed to the open documents."""

import argparse
import asyncio
import os
import sys
from collections.abc import Sequence
from functools import reduce
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from liouville.cli import options as shared
from liouville.client.asynchronous import connect_async
from liouville.lsp.document import Document, hover_of
from liouville.lsp.lifecycle import Protocol, delete_own_contexts
from liouville.lsp.prose import Prose
from liouville.lsp.source import Source
from liouville.lsp.worksheets import Worksheet
from liouville.proofreader.project import Project
from liouville.worksheet.evaluation import delete_abandoned

_LANGUAGES = {
    **dict.fromkeys(("liouville", ".liou"), "worksheet"),
    **dict.fromkeys(("latex", "tex", "plaintex", ".tex", ".ltx"), "latex"),
    **dict.fromkeys(("markdown", "quarto", "rmd", ".md", ".markdown", ".qmd"), "markdown"),
}
# Results that come in close together are published together.
_GATHERING_SECONDS = 0.02


def lsp(parser: argparse.ArgumentParser, arguments: list[str]) -> int:
    parser.add_argument("--stdio", action="store_true", help="accepted because editors pass it; it is the only mode")
    shared.add_state(parser)
    parser.add_argument(
        "--preamble", action="append", default=[], type=Path, metavar="FILE", help="take macros from here"
    )
    options = parser.parse_args(arguments)
    for path in options.preamble:
        path.open("rb").close()
    server = Server(options.state, options.preamble)
    _register(server)
    # pygls closes the stream that it is given, and the command still flushes its own.
    server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    if server.may_have_contexts:
        delete_own_contexts(options.state)
    return 0 if server.protocol.was_shut_down else 1


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self, state: str | None, preambles: Sequence[Path] = ()) -> None:
        version = metadata.version("liouville")
        super().__init__("liouville", version, types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        # It connects on first use, so a Markdown file without integrals starts no kernel.
        self.kernel = connect_async(state=state)
        self.documents: dict[str, Document] = {}
        self.may_have_contexts = False
        self._preambles = preambles
        self._stale: set[str] = set()
        self._sweep: asyncio.Task[None] | None = None

    @property
    def refreshes_hints(self) -> bool:
        workspace = self.client_capabilities.workspace
        return bool(workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support)

    @property
    def hover_format(self) -> types.MarkupKind:
        """The editor's first choice; Markdown if it names none."""
        document = self.client_capabilities.text_document
        formats = document and document.hover and document.hover.content_format
        return types.MarkupKind(formats[0]) if formats else types.MarkupKind.Markdown

    @property
    def project(self) -> Project:
        """A document's root is looked for within the editor's folders."""
        names = [self.workspace.root_path, *map(to_fs_path, self.workspace.folders)]
        folders = [Path(name) for name in names if name]
        return Project(self._preambles, folders)

    def open(self, item: types.TextDocumentItem) -> None:
        uri = item.uri
        kind = _LANGUAGES.get(item.language_id) or _LANGUAGES.get(PurePosixPath(uri).suffix.lower())
        if kind == "worksheet" and uri not in self.documents:
            self.may_have_contexts = True
            self._sweep = self._sweep or asyncio.create_task(delete_abandoned(self.kernel))
            self.documents[uri] = Worksheet(uri, self.kernel, lambda: self._changed(uri))
        elif kind and uri not in self.documents:
            self.documents[uri] = Prose(uri, self.kernel, lambda: self._changed(uri), kind == "markdown", self.project)
        if document := self.documents.get(uri):
            document.update(Source(item.text, self.workspace.position_codec.client_num_units))
            self._changed(uri)

    def edit(self, uri: str, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        """Whole texts are asked for, but some editors send ranges all the same."""
        if document := self.documents.get(uri):
            document.update(reduce(Source.after, changes, document.source))
            self._changed(uri)

    def worksheet(self, identifier: types.TextDocumentIdentifier) -> Worksheet | None:
        document = self.documents.get(identifier.uri)
        return document if isinstance(document, Worksheet) else None

    def _changed(self, uri: str) -> None:
        if not self._stale:
            asyncio.get_running_loop().call_later(_GATHERING_SECONDS, self._publish)
        self._stale.add(uri)

    def _publish(self) -> None:
        documents = [self.documents[uri] for uri in self._stale if uri in self.documents]
        self._stale.clear()
        for document in documents:
            version = self.workspace.get_text_document(document.uri).version
            params = types.PublishDiagnosticsParams(document.uri, document.diagnostics(), version)
            self.text_document_publish_diagnostics(params)
        if self.refreshes_hints and any(isinstance(document, Worksheet) for document in documents):
            self.workspace_inlay_hint_refresh(None)


def _register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        server.open(params.text_document)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        server.edit(params.text_document.uri, params.content_changes)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        # Not a coroutine: an editor may reopen the document in its very next message.
        if document := server.documents.pop(params.text_document.uri, None):
            server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(document.uri, []))
            closing.add(task := asyncio.create_task(document.close()))
            task.add_done_callback(closing.discard)

    closing: set[asyncio.Task[None]] = set()

    @server.feature(types.SHUTDOWN)
    async def shutdown(params: Any) -> None:
        documents, server.documents = server.documents, {}
        await asyncio.gather(*closing, *[document.close() for document in documents.values()])
        await server.kernel.close()
        server.may_have_contexts = False

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        document = server.documents.get(params.text_document.uri)
        explanation = await document.explain(params.position) if document else None
        return hover_of(explanation, server.hover_format) if explanation else None

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
    async def code_action(params: types.CodeActionParams) -> list[types.CodeAction]:
        document = server.documents.get(params.text_document.uri)
        return await document.actions(params.range.start) if document else []

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hint(params: types.InlayHintParams) -> list[types.InlayHint]:
        worksheet = server.worksheet(params.text_document)
        if worksheet and not server.refreshes_hints:
            await worksheet.settled()
        return worksheet.hints(params.range) if worksheet else []

    @server.feature(types.TEXT_DOCUMENT_COMPLETION)
    def completion(params: types.CompletionParams) -> list[types.CompletionItem]:
        worksheet = server.worksheet(params.text_document)
        return worksheet.completions(params.position) if worksheet else []

    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> types.Location | None:
        worksheet = server.worksheet(params.text_document)
        return worksheet.definition(params.position) if worksheet else None
