"""An editor for the tests: a real client of a real `mpsgen lsp`."""

import asyncio
import re
from pathlib import Path

from lsprotocol import types

PATIENCE = 60


def units(text):
    return len(text.encode("utf-16-le")) // 2


def index_of(text, position):
    """Of a UTF-16 position, worked out apart from the server's own conversion."""
    starts = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]
    rest = text[starts[position.line] :].encode("utf-16-le")
    return starts[position.line] + len(rest[: 2 * position.character].decode("utf-16-le"))


def position_of(text, index):
    lines = re.split(r"\r\n|\r|\n", text[:index])
    return types.Position(len(lines) - 1, units(lines[-1]))


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.documents = {}

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
        return path

    def open(self, name, text=None):
        """With a text, the file need not be on disk."""
        path = self.folder / name
        text = path.read_bytes().decode() if text is None else text
        self.documents[path.as_uri()] = document = Document(self, path, text)
        item = types.TextDocumentItem(document.uri, "deck", 0, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return document

    def close_all(self):
        for document in self.documents.values():
            self.client.text_document_did_close(types.DidCloseTextDocumentParams(document.id))

    def text_of(self, uri):
        if uri in self.documents:
            return self.documents[uri].text
        return (self.folder / uri.removeprefix(self.folder.as_uri())[1:]).read_bytes().decode()

    def shown(self, location):
        """The file's name, the line's number and the text of a location."""
        text, marked = self.text_of(location.uri), location.range
        written = text[index_of(text, marked.start) : index_of(text, marked.end)]
        return Path(location.uri).name, marked.start.line + 1, written

    def applied(self, edit):
        """The new text of each file, by name."""
        texts = {}
        for uri, edits in edit.changes.items():
            old = new = self.text_of(uri)
            for each in sorted(edits, key=lambda each: -index_of(old, each.range.start)):
                start, end = index_of(old, each.range.start), index_of(old, each.range.end)
                new = new[:start] + each.new_text + new[end:]
            texts[Path(uri).name] = new
        return texts

    async def until(self, look):
        """What the server says in its own time."""
        async with asyncio.timeout(PATIENCE):
            while not (found := await look()):
                await asyncio.sleep(0.02)
        return found

    async def problems_in(self, name, *, wanted=True):
        async def look():
            found = self.client.published.get((self.folder / name).as_uri())
            return found is not None and bool(found.diagnostics) == wanted and found

        return (await self.until(look)).diagnostics


class Document:
    def __init__(self, editor, path, text):
        self.editor, self.client, self.path, self.text = editor, editor.client, path, text
        self.uri, self.version = path.as_uri(), 0
        self.id = types.TextDocumentIdentifier(self.uri)

    def type(self, text):
        self.text, self.version = text, self.version + 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.version, self.uri),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
        )

    def save(self):
        self.path.write_bytes(self.text.encode())
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id))

    def at(self, marked):
        """The position of the `|` in a piece of the text, or of an index."""
        if isinstance(marked, str):
            marked = self.text.index(marked.replace("|", "", 1)) + marked.index("|")
        return {"text_document": self.id, "position": position_of(self.text, marked)}

    async def diagnostics(self):
        async def look():
            found = self.client.published.get(self.uri)
            return found is not None and found.version == self.version and found

        return list((await self.editor.until(look)).diagnostics)

    async def problems(self):
        """Each one's line, marked text and first line of message."""
        return [
            (
                *self.editor.shown(types.Location(self.uri, each.range))[1:],
                each.message.split("\n")[0],
            )
            for each in await self.diagnostics()
        ]

    async def hover(self, marked):
        found = await self.client.text_document_hover_async(types.HoverParams(**self.at(marked)))
        return found.contents.value if found else ""

    async def fact(self, marked):
        """What hover says of the data, once it is bound."""

        async def look():
            return (await self.hover(marked)).partition("\n---\n")[2].strip()

        return await self.editor.until(look)

    async def definition(self, marked):
        params = types.DefinitionParams(**self.at(marked))
        return await self.client.text_document_definition_async(params)

    async def defined(self, marked):
        return list(map(self.editor.shown, await self.definition(marked)))

    async def uses(self, marked):
        params = types.ReferenceParams(context=types.ReferenceContext(True), **self.at(marked))
        return list(
            map(self.editor.shown, await self.client.text_document_references_async(params))
        )

    async def outline(self):
        params = types.DocumentSymbolParams(self.id)
        return await self.client.text_document_document_symbol_async(params)

    async def rename(self, marked, name):
        params = types.RenameParams(new_name=name, **self.at(marked))
        return self.editor.applied(await self.client.text_document_rename_async(params))

    async def completions(self, marked):
        params = types.CompletionParams(**self.at(marked))
        items = await self.client.text_document_completion_async(params)
        return [item.label for item in sorted(items, key=lambda item: item.sort_text)]

    async def signature(self, marked):
        """The label, and the part of it that is being typed."""
        params = types.SignatureHelpParams(**self.at(marked))
        if (found := await self.client.text_document_signature_help_async(params)) is None:
            return None
        (signature,) = found.signatures
        active = [
            signature.label[slice(*each.label)]
            for each in signature.parameters[found.active_parameter :][:1]
        ]
        return signature.label, *active

    async def fixed(self):
        """The text after each quick fix."""
        whole = types.Range(types.Position(0, 0), position_of(self.text, len(self.text)))
        params = types.CodeActionParams(self.id, whole, types.CodeActionContext([]))
        actions = await self.client.text_document_code_action_async(params)
        return [self.editor.applied(action.edit)[self.path.name] for action in actions]
