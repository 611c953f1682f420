"""Where a deck's tables come from: the caller's frame, the deck's own lines, or a file."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.files import note_input
from mpsgen.program import statements as st
from mpsgen.program.data_files import DataFiles, Memory
from mpsgen.tables import Entries, Table, TableRequest, sources


def path_of(written: st.Word) -> Path:
    return Path(written.text.replace("\\", "/"))  # a deck from Windows works anywhere


def existing(files: DataFiles, written: st.Word, paths: Sequence[Path], hint: str | None) -> str:
    candidates = [files.located(path) for path in paths]
    for candidate in candidates:
        if files.exists(candidate):
            return candidate
    path = Path(candidates[0])
    beside = os.listdir(path.parent) if os.path.isdir(path.parent) else []  # noqa: PTH112, PTH208
    raise written.error(f"there is no file {path}", did_you_mean(path.name, beside, hint))


def require_folder(data: str | os.PathLike[str] | None) -> Path | None:
    if data is not None and not Path(data).is_dir():
        hint = "name the folder that holds the table files"
        raise MpsgenError("there is no such folder", Place(str(Path(data))), hint)
    return None if data is None else Path(data)


def swapped(table: st.TableStatement, swaps: Iterable[st.Swap]) -> st.TableStatement:
    """The table with its other file. A sheet of the same name is looked for in a workbook."""
    for swap in swaps:
        if swap.name.text == table.name.text:
            if not _is_workbook(swap.file.text):
                table = table._replace(sheet=None, cell_range=None)
            table = table._replace(
                file=swap.file,
                sheet=swap.sheet or table.sheet,
                cell_range=swap.cell_range or table.cell_range,
                encoding=swap.encoding or table.encoding,
            )
    return table


def _is_workbook(file: str) -> bool:
    return Path(file).suffix.lower().startswith((".xls", ".ods"))


class TableSources:
    """Those of one `bind`. `memory` lasts, so a file that is unchanged is not parsed again."""

    def __init__(
        self, files: DataFiles, memory: Memory, folder: Path | None, given: Mapping[str, object]
    ) -> None:
        self._files, self._memory, self._folder, self._given = files, memory, folder, given
        self._keys: dict[Table, object] = {}
        """Each opened table's key in the memory. A frame has none."""

    def file_of(self, statement: st.TableStatement) -> str | None:
        """None for a frame, and for the deck's own lines."""
        if statement.name.text in self._given:
            given = self._given[statement.name.text]
            return os.fspath(given) if isinstance(given, str | os.PathLike) else None
        if (written := statement.file) is None:
            return None
        relative = path_of(written)
        candidates = self._in_folder(relative) or [Path(written.source.file).parent / relative]
        return existing(self._files, written, candidates, written.hint("paths"))

    def protect(self, tables: Iterable[st.TableStatement], swaps: Iterable[st.Swap]) -> None:
        """Every file that the deck names is an input, even if this run reads another instead."""
        named = [table.file for table in tables if table.file is not None]
        named += [swap.file for swap in swaps]
        for written in named:
            note_input(self._files.located(Path(written.source.file).parent / path_of(written)))
            for candidate in self._in_folder(path_of(written)):
                note_input(self._files.located(candidate))

    def _in_folder(self, relative: Path) -> list[Path]:
        if self._folder is None:
            return []
        if relative.is_absolute() or ".." in relative.parts:
            return [self._folder / relative.name]
        return [self._folder / relative, self._folder / relative.name]

    def open(self, statement: st.TableStatement) -> Table:
        request = request_of(statement)
        is_given = statement.name.text in self._given
        if (file := self.file_of(statement)) is not None:
            if is_given and not _is_workbook(file):
                request = request._replace(sheet=None, cell_range=None)
            content = self._files.content(file)
            make = partial(sources.from_bytes, content, file, request, self._files.limits)
        elif is_given:
            return sources.from_frame(self._given[statement.name.text], request)
        elif statement.cells:
            content, make = b"", partial(sources.from_cells, statement.cells, request)
        else:
            hint = statement.name.hint("table with no data")
            raise MpsgenError(f"the table {request.name} has no data", request.place, hint)
        table = self._memory.recall((file, request), content, make)
        self._keys[table] = file, request
        return table

    def read(self, table: Table, positions: list[int], named: Collection[str]) -> Entries:
        read = partial(table.read, positions, named)
        if table not in self._keys:
            return read()
        return self._memory.recall((self._keys[table], "entries"), (table, positions, named), read)


def request_of(statement: st.TableStatement) -> TableRequest:
    return TableRequest(
        statement.name.text,
        tuple(key.header.text for key in statement.keys),
        statement.name.place,
        columns=tuple(column.header.text for column in statement.columns or ()),
        grid=statement.grid is not None,
        sheet=_text(statement.sheet),
        encoding=_text(statement.encoding),
        cell_range=_text(statement.cell_range),
        zone=_text(statement.zone),
        date_format=_text(statement.date_format),
        blanks=tuple(mark.text for mark in statement.blanks),
        totals=tuple(label.text for label in statement.totals),
    )


def _text(word: st.Word | None) -> str | None:
    return None if word is None else word.text
