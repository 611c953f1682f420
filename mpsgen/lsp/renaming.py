"""Rename. The renamed model is checked before the edit is offered, and must mean the same."""

import re
from collections.abc import Sequence
from unicodedata import normalize

from lsprotocol import types

from mpsgen.errors import MpsgenError
from mpsgen.lsp.analysis import Analysis, Definition, Key, Occurrence
from mpsgen.lsp.navigation import Cursor, uses, uses_in_data
from mpsgen.lsp.project import Project
from mpsgen.lsp.texts import EditorFiles
from mpsgen.program.program import NAME

_Edits = dict[str, list[tuple[int, int, str]]]
"""By file: a start, an end and the new text, in order."""


def renamable(cursor: Cursor) -> Occurrence:
    if (occurrence := cursor.occurrence) is None:
        raise MpsgenError("there is no declared name here")
    definition = occurrence.definition
    if not definition.is_declared:
        name = cursor.model.sources[cursor.file].text[occurrence.start : occurrence.end]
        hint = f"change it there, or give the table `columns NAME = {name}`"
        raise MpsgenError(f"{name} is named by its table's header", hint=hint)
    return occurrence


def rename(cursor: Cursor, new: str) -> types.WorkspaceEdit:
    project, definition = cursor.project, renamable(cursor).definition
    old, new = definition.key.name, normalize("NFC", new.strip())
    if new == old:
        return types.WorkspaceEdit({})
    if not NAME.fullmatch(new) or new[0].isdigit():
        raise MpsgenError(f'"{new}" is not a name', hint="use letters, digits and _")
    models = project.models_of(definition.key.file)
    for model in models:
        _refuse_clash(model, definition, new)
        _refuse_unchecked(model, definition, new)
    edits: _Edits = {}
    found = [*uses(project, definition), *uses_in_data(project, definition)]
    for each in found:
        written = _replacement(cursor.model, each, new)
        edits.setdefault(each.file, []).append((each.start, each.end, written))
    _require_same_meaning(project, models, edits, new)
    return types.WorkspaceEdit(
        {
            project.uri_of(file): [
                types.TextEdit(project.range(file, start, end), text) for start, end, text in listed
            ]
            for file, listed in edits.items()
        }
    )


def _refuse_clash(model: Analysis, definition: Definition, new: str) -> None:
    other = model.declared.get(new) if definition.kind == "index" else model.named(new)
    if other is not None and other.key != definition.key:
        place = other.header or model.sources[other.key.file].place(other.key.start)
        raise MpsgenError(f"{new} is already the {other.kind} at {place}")


def _refuse_unchecked(model: Analysis, definition: Definition, new: str) -> None:
    """What a word means in a statement with an error is not known."""
    file, start, old = definition.key
    words = re.compile(rf"(?<!\w)({re.escape(old)}|{re.escape(new)})(?!\w)")
    doubtful = model.unchecked
    if definition.kind == "index":
        doubtful = {each for each in doubtful if each == (file, model.statement_at(file, start))}
    for file, extent in sorted(doubtful):
        source = model.sources[file]
        if word := words.search(source.text, extent.start, extent.end):
            meaning = f"what {word[0]} means at {source.place(word.start())}"
            if model.is_changes and not model.errors:
                raise MpsgenError(f"{meaning} depends on the model that this deck changes")
            raise MpsgenError(f"an error hides {meaning}", hint="correct the errors first")
    if any(error.place is None for error in model.errors):
        raise MpsgenError("the model has too many errors", hint="correct them first")


def _replacement(model: Analysis, occurrence: Occurrence, new: str) -> str:
    """Where the name is also that of a column in a file, the column keeps its own."""
    definition = occurrence.definition
    old = definition.key.name
    if definition.table is not None and occurrence[:2] == definition.key[:2]:
        for name, header in definition.table.symbols.statement.columns or ():
            if name.start == header.start == occurrence.start:
                return f"{new} = {old}"
    if model.is_mathprog and occurrence.file in model.sources:
        extent = model.statement_at(occurrence.file, occurrence.start)
        if extent and extent.keyword == "table_in" and occurrence.end < extent.end:
            rest = model.tokens(occurrence.file, occurrence.end, extent.end)
            if rest[0] in (",", ";") and ":" not in rest:
                return f"{new} ~ {old}"
    return new


def _require_same_meaning(
    project: Project, models: Sequence[Analysis], edits: _Edits, new: str
) -> None:
    texts = dict(project.open_texts)
    for file, listed in edits.items():
        text = "\n".join(project.text(file).lines)
        for start, end, written in reversed(listed):
            text = text[:start] + written + text[end:]
        texts[file] = text
    for model in models:
        renamed = Analysis(model.file, EditorFiles(texts), project.headers, model.data)
        if len(renamed.errors) > len(model.errors):
            known = {error.message for error in model.errors}
            error = next((e for e in renamed.errors if e.message not in known), renamed.errors[0])
            raise MpsgenError(f"{new} would be an error at {error.place}: {error.message}")
        if _sameness(renamed) != _sameness(model):
            raise MpsgenError(f"{new} would clash with another use of that name")


def _sameness(model: Analysis) -> list[int]:
    """Equal for two models whose names, in order, refer to the same things."""
    numbers: dict[Key, int] = {}
    return [numbers.setdefault(each.definition.key, len(numbers)) for each in model.occurrences]
