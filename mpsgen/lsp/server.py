"""The protocol: each message of the editor's, and the call that answers it."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from mpsgen.errors import MpsgenError
from mpsgen.lsp import completion, diagnostics, hover, navigation, renaming
from mpsgen.lsp.navigation import Cursor
from mpsgen.lsp.project import Project
from mpsgen.lsp.texts import canonical

_PAUSE_SECONDS = 0.01
"""Edits that have queued up behind a check arrive within this time, and are checked as one."""


class _RefusalError(JsonRpcException):
    CODE = types.LSPErrorCodes.RequestFailed


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except MpsgenError as error:
        where = f"{error.place}: " if error.place else ""
        raise _RefusalError("; ".join(filter(None, [where + error.message, error.hint]))) from None


def log_to_standard_error() -> None:
    """pygls logs any error response with a traceback, but a refusal is no fault of ours."""
    handler = logging.StreamHandler()
    handler.addFilter(lambda entry: not (entry.exc_info and entry.exc_info[0] is _RefusalError))
    logging.getLogger("pygls").addHandler(handler)


class Server(LanguageServer):
    def __init__(self, version: str) -> None:
        # Whole texts, since pygls applies a partial edit wrongly after a form feed or U+2028.
        whole = types.TextDocumentSyncKind.Full
        super().__init__("mpsgen", version, text_document_sync_kind=whole)
        self.project = Project(self._on_header, self._publish_soon)
        self._loop: asyncio.AbstractEventLoop
        self._timer: asyncio.TimerHandle | None = None
        self._published: dict[str, list[types.Diagnostic]] = {}
        self._versions: dict[str, int] = {}
        self._edited: set[str] = set()
        self._to_bind: set[str] = set()
        self._listen_to_edits()
        self._answer_requests()

    def _listen_to_edits(self) -> None:
        project = self.project

        @self.feature(types.INITIALIZE)
        def initialize(params: types.InitializeParams) -> None:
            self._loop = asyncio.get_running_loop()
            project.encoding = types.PositionEncodingKind(self.workspace.position_encoding).value
            folders = [each.uri for each in params.workspace_folders or ()]
            project.folders = [
                project.file_of(uri) for uri in folders or [params.root_uri or ""] if uri
            ]
            self._configure(params.initialization_options)

        @self.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
        def configured(params: types.DidChangeConfigurationParams) -> None:
            if isinstance(params.settings, dict) and "mpsgen" in params.settings:
                self._configure(params.settings["mpsgen"])
                self._reread(*project.open_texts)

        @self.feature(types.TEXT_DOCUMENT_DID_OPEN)
        def opened(params: types.DidOpenTextDocumentParams) -> None:
            self._edit(params.text_document.uri, params.text_document.version)
            self._reread(project.file_of(params.text_document.uri))

        @self.feature(types.TEXT_DOCUMENT_DID_CHANGE)
        def changed(params: types.DidChangeTextDocumentParams) -> None:
            self._edit(params.text_document.uri, params.text_document.version)

        @self.feature(types.TEXT_DOCUMENT_DID_SAVE)
        def saved(params: types.DidSaveTextDocumentParams) -> None:
            self._reread(project.file_of(params.text_document.uri))

        @self.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
        def changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
            self._reread(*(project.file_of(change.uri) for change in params.changes))

        @self.feature(types.TEXT_DOCUMENT_DID_CLOSE)
        def closed(params: types.DidCloseTextDocumentParams) -> None:
            project.close(params.text_document.uri)
            self._versions.pop(project.file_of(params.text_document.uri), None)
            self._publish_soon()

        @self.feature(types.SHUTDOWN)
        def shut_down(params: None) -> None:
            project.background.keep_only([])

    def _answer_requests(self) -> None:
        project = self.project

        @self.feature(types.TEXT_DOCUMENT_HOVER)
        def describe(params: types.HoverParams) -> types.Hover | None:
            cursor = self._cursor(params)
            return hover.hover(cursor) if cursor else None

        @self.feature(types.TEXT_DOCUMENT_DEFINITION)
        def definition(params: types.DefinitionParams) -> list[types.Location]:
            cursor = self._cursor(params)
            return navigation.definitions(cursor) if cursor else []

        @self.feature(types.TEXT_DOCUMENT_REFERENCES)
        def references(params: types.ReferenceParams) -> list[types.Location]:
            cursor = self._cursor(params)
            with_declaration = params.context.include_declaration
            return navigation.references(cursor, with_declaration) if cursor else []

        @self.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
        def outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
            cursor = navigation.cursor_at(project, params.text_document.uri, navigation.TOP.start)
            return navigation.outline(project, cursor.model, cursor.file) if cursor else []

        @self.feature(types.WORKSPACE_SYMBOL)
        def search(params: types.WorkspaceSymbolParams) -> list[types.WorkspaceSymbol]:
            return navigation.search(project, params.query)

        fixes = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])

        @self.feature(types.TEXT_DOCUMENT_CODE_ACTION, fixes)
        def quick_fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
            file = project.file_of(params.text_document.uri)
            return diagnostics.quick_fixes(project, file, params.range)

        completing = types.CompletionOptions(trigger_characters=["[", "."])

        @self.feature(types.TEXT_DOCUMENT_COMPLETION, completing)
        def complete(params: types.CompletionParams) -> list[types.CompletionItem]:
            cursor = self._cursor(params)
            return completion.completions(cursor) if cursor else []

        subscripting = types.SignatureHelpOptions(["[", ","], retrigger_characters=["]"])

        @self.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, subscripting)
        def subscripts(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
            cursor = self._cursor(params)
            return completion.signature(cursor) if cursor else None

        @self.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
        def prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
            if (cursor := self._cursor(params)) is None:
                return None
            with _refusing():
                return project.range(*renaming.renamable(cursor)[:3])

        @self.feature(types.TEXT_DOCUMENT_RENAME)
        def rename(params: types.RenameParams) -> types.WorkspaceEdit | None:
            project.reread()  # the edits must fit the files as they are now
            if (cursor := self._cursor(params)) is None:
                return None
            with _refusing():
                return renaming.rename(cursor, params.new_name)

    def report_server_error(self, error: Exception, source: Any) -> None:
        if not isinstance(error, _RefusalError):  # the editor shows that itself
            super().report_server_error(error, source)

    def _cursor(self, params: Any) -> Cursor | None:
        return navigation.cursor_at(self.project, params.text_document.uri, params.position)

    def _configure(self, settings: object) -> None:
        """`{"data": {"model.txt": ["base.dat"]}}`, with paths from the workspace's folder."""
        data = settings.get("data") if isinstance(settings, dict) else None
        folder = Path(*self.project.folders[:1])
        self.project.data_files = {
            canonical(folder / model): [
                canonical(folder / str(file))
                for file in (files if isinstance(files, list) else [files])
            ]
            for model, files in (data.items() if isinstance(data, dict) else ())
        }

    def _edit(self, uri: str, version: int) -> None:
        self.project.edit(uri, self.workspace.get_text_document(uri).source)
        self._versions[self.project.file_of(uri)] = version
        self._edited.add(self.project.file_of(uri))
        self._publish_soon()

    def _reread(self, *saved: str) -> None:
        self.project.reread()
        self._to_bind.update(saved)
        self._publish_soon()

    def _on_header(self) -> None:
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._reread)

    def _publish_soon(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = self._loop.call_later(_PAUSE_SECONDS, self._publish)

    def _publish(self) -> None:
        models = self.project.open_models()
        self.project.background.keep_only([model.file for model in models])
        for model in models:
            if self._to_bind & model.inputs:
                self.project.bind(model)
        found = diagnostics.diagnostics(self.project)
        for file in {*found, *self._published}:
            if file in self._edited or found.get(file, []) != self._published.get(file, []):
                self.text_document_publish_diagnostics(
                    types.PublishDiagnosticsParams(
                        self.project.uri_of(file), found.get(file, []), self._versions.get(file)
                    )
                )
        self._published, self._edited, self._to_bind = found, set(), set()
