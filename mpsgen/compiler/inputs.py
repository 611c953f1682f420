"""Where a model's text and tables come from."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mpsgen.compiler.syntax import statements as st
from mpsgen.compiler.syntax.source import Language, Source
from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.files.encoding import decode
from mpsgen.files.input import read_bytes
from mpsgen.limits import Limits
from mpsgen.tables import sources
from mpsgen.tables.table import Table, TableRequest

PathLike = str | os.PathLike[str]


class TableFile(NamedTuple):
    path: str
    content: bytes


class Inputs:
    """Finds each text, and each table: the caller's frame, the model's own lines, or a file."""

    def __init__(
        self,
        path: PathLike,
        parse: "Callable[[Inputs], list[st.Statement]]",
        data: PathLike | None,
        frames: Mapping[str, object] | None,
        limits: Limits,
    ) -> None:
        """`parse` is the front end. It asks `source` for the text of `file`, and of any others."""
        self.file = os.fspath(path)
        self._parse = parse
        self._sources: dict[str, Source] = {}
        self.limits = limits
        self._data = None if data is None else Path(data)
        self._frames = dict(frames or {})
        self._files: dict[str, TableFile] = {}
        if self._data is not None and not self._data.is_dir():
            hint = "name the folder that holds the table files"
            raise MpsgenError("there is no such folder", Place(str(self._data)), hint)

    def source(self, file: str, language: Language) -> Source:
        if file not in self._sources:
            self._sources[file] = Source(
                decode(read_bytes(file, self.limits), file), file, language
            )
        return self._sources[file]

    @property
    def language(self) -> Language:
        return self._sources[self.file].language

    def statements(self) -> list[st.Statement]:
        statements = self._parse(self)
        tables = [s.name.text for s in statements if isinstance(s, st.TableStatement)]
        for name in self._frames:
            if name not in tables:
                hint = did_you_mean(name, tables, f"its tables are: {', '.join(tables) or 'none'}")
                message = f"the {self.language.noun} has no table {name}"
                raise MpsgenError(message, Place(self.file), hint)
        return statements

    def hold_files(self, statements: Sequence[st.Statement]) -> None:
        """Read every table file now, so that compiling needs none of them later."""
        for s in statements:
            if isinstance(s, st.TableStatement) and s.file and s.name.text not in self._frames:
                self._files[s.file.text] = self._file(s.file)

    def table(self, statement: st.TableStatement, request: TableRequest) -> Table:
        if statement.name.text in self._frames:
            return sources.from_frame(self._frames[statement.name.text], request)
        if statement.file is not None:
            path, content = self._file(statement.file)
            return sources.from_bytes(content, path, request, self.limits)
        if not statement.cells:
            hint = statement.name.hint("table with no data")
            raise MpsgenError(f"the table {request.name} has no data", request.place, hint)
        return sources.from_cells(statement.cells, request)

    def _file(self, written: st.Word) -> TableFile:
        if written.text in self._files:
            return self._files[written.text]
        relative = Path(written.text.replace("\\", "/"))  # a deck from Windows works anywhere
        if self._data is None:
            candidates = [Path(written.source.file).parent / relative]
        elif relative.is_absolute() or ".." in relative.parts:
            candidates = [self._data / relative.name]
        else:
            candidates = [self._data / relative, self._data / relative.name]
        for path in candidates:
            if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (never raise)
                return TableFile(str(path), read_bytes(str(path), self.limits))
        path = candidates[0]
        beside = os.listdir(path.parent) if os.path.isdir(path.parent) else []  # noqa: PTH112, PTH208
        hint = did_you_mean(path.name, beside, written.hint("paths"))
        raise written.error(f"there is no file {path}", hint)
