"""Go to definition, find uses, and the outline."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types

from mpsgen.deck.table_sources import path_of
from mpsgen.errors import MpsgenError, Place, collecting_warnings
from mpsgen.lsp.analysis import KINDS, Analysis, Definition, Occurrence
from mpsgen.lsp.project import Project
from mpsgen.lsp.texts import Text, canonical
from mpsgen.mathprog.program import MathProgProgram
from mpsgen.program.statements import Word

TOP = types.Range(types.Position(0, 0), types.Position(0, 0))
_NOT_TEXT = (".xls", ".ods", ".parquet", ".pq", ".gz", ".bz2", ".xz")
_SYMBOL_KINDS = {
    "set": types.SymbolKind.Enum,
    "table": types.SymbolKind.Struct,
    "parameter": types.SymbolKind.Constant,
    "variable": types.SymbolKind.Variable,
    "let": types.SymbolKind.Function,
    "row": types.SymbolKind.Operator,
    "constraint": types.SymbolKind.Operator,
    "objective": types.SymbolKind.Event,
    "report": types.SymbolKind.Array,
    "scenario": types.SymbolKind.Namespace,
    "include": types.SymbolKind.File,
}


class Cursor(NamedTuple):
    project: Project
    model: Analysis
    file: str
    offset: int

    @property
    def occurrence(self) -> Occurrence | None:
        return self.model.occurrence_at(self.file, self.offset)


def cursor_at(project: Project, uri: str, position: types.Position) -> Cursor | None:
    file = project.file_of(uri)
    for model in project.models_of(file):
        if file in model.sources:
            offset = project.text(file).offset(position.line, position.character)
            return Cursor(project, model, file, offset)
    return None


def is_text(file: str) -> bool:
    return not Path(file).suffix.lower().startswith(_NOT_TEXT)


def definitions(cursor: Cursor) -> list[types.Location]:
    project, occurrence = cursor.project, cursor.occurrence
    if occurrence is None:
        return [types.Location(project.uri_of(file), TOP) for file in _named_files(cursor)]
    definition, found = occurrence.definition, []
    if definition.header is not None:
        found.append(_header(project, definition.header))
    elif definition.table is not None and definition.table.file is not None:
        found.append(types.Location(project.uri_of(canonical(definition.table.file)), TOP))
    file, start, name = definition.key
    if not found or (definition.is_declared and occurrence[:2] != (file, start)):
        found.append(project.location(file, start, start + len(name) * definition.is_declared))
    return found


def _header(project: Project, place: Place) -> types.Location:
    file = canonical(place.file)
    if not is_text(file) or place.line is None:
        return types.Location(project.uri_of(file), TOP)
    # From the header's own line, since the file may be large.
    column = Text(place.text or "", project.encoding).column(0, (place.column or 1) - 1)
    start = types.Position(place.line - 1, column)
    return types.Location(project.uri_of(file), types.Range(start, start))


def _named_files(cursor: Cursor) -> list[str]:
    """The file that the text in quotes under the cursor names, as after `include` or `from`."""
    extent = cursor.model.statement_at(cursor.file, cursor.offset)
    for token in cursor.model.tokens(cursor.file, extent.start, extent.end) if extent else ():
        if token[0] in "\"'" and 0 <= cursor.offset - (token.start_pos or 0) < len(token):
            file = str(Path(cursor.file).parent / path_of(Word(token[1:-1])))
            return [canonical(file)] if cursor.project.files.exists(file) else []
    return []


def uses(project: Project, definition: Definition) -> list[Occurrence]:
    """In every model that has the declaration."""
    found = {
        occurrence[:2]: occurrence
        for model in project.models_of(definition.key.file)
        for occurrence in model.occurrences
        if occurrence.definition.key == definition.key
    }
    return [found[place] for place in sorted(found)]


def uses_in_data(project: Project, definition: Definition) -> list[Occurrence]:
    """In a MathProg model's data, which is read only now. An error in it is raised."""
    found = []
    for model in project.models_of(definition.key.file):
        if isinstance(model.program, MathProgProgram) and definition.kind in ("set", "parameter"):
            with collecting_warnings():
                names = model.program.names_in_data()
            for name, place in names:
                if name == definition.key.name:
                    start = project.text(file := canonical(place.file)).offset_of(place)
                    found.append(Occurrence(file, start, start + len(name), definition))
    return sorted({each[:2]: each for each in found}.values(), key=lambda each: each[:2])


def references(cursor: Cursor, with_declaration: bool) -> list[types.Location]:
    if (occurrence := cursor.occurrence) is None:
        return []
    found = uses(cursor.project, occurrence.definition)
    with suppress(MpsgenError):
        found += uses_in_data(cursor.project, occurrence.definition)
    return [
        cursor.project.location(each.file, each.start, each.end)
        for each in found
        if with_declaration or each[:2] != occurrence.definition.key[:2]
    ]


def outline(project: Project, model: Analysis, file: str) -> list[types.DocumentSymbol]:
    source, symbols = model.sources[file], []
    for extent in source.extents:
        name = source.text[extent.name_start : extent.name_end].strip("\"' ")
        keyword = extent.keyword.removesuffix("_in").removesuffix("_out")
        kind = keyword if keyword in _SYMBOL_KINDS else KINDS.get(keyword)
        if name and kind:
            declared = model.declared.get(name)
            subscripts = declared.subscripts if declared and keyword in KINDS else ()
            symbols.append(
                types.DocumentSymbol(
                    name=name,
                    detail=f"{kind} [{', '.join(subscripts)}]" if subscripts else kind,
                    kind=_SYMBOL_KINDS[kind],
                    range=project.range(file, extent.start, extent.end),
                    selection_range=project.range(file, extent.name_start, extent.name_end),
                )
            )
    return symbols


def search(project: Project, query: str) -> list[types.WorkspaceSymbol]:
    """The outlines of the open models and of all their parts."""
    files = {file: model for model in project.open_models() for file in model.sources}
    return [
        types.WorkspaceSymbol(
            location=types.Location(project.uri_of(file), symbol.selection_range),
            name=symbol.name,
            kind=symbol.kind,
        )
        for file, model in files.items()
        for symbol in outline(project, model, file)
        if query.casefold() in symbol.name.casefold()
    ]
