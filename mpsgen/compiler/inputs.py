"""Where a model's text and tables come from."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.files.encoding import plain_text
from mpsgen.files.input import read_bytes
from mpsgen.limits import Limits
from mpsgen.program import statements as st
from mpsgen.program.source import Language, Source
from mpsgen.tables import Table, TableRequest, sources

PathLike = str | os.PathLike[str]


class TableFile(NamedTuple):
    path: str
    content: bytes


def is_workbook(file: str) -> bool:
    return Path(file).suffix.lower().startswith(".xls")


def _path(written: st.Word) -> Path:
    return Path(written.text.replace("\\", "/"))  # a deck from Windows works anywhere


def _existing(written: st.Word, candidates: Sequence[Path], hint: str | None) -> str:
    for path in candidates:
        if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (never raise)
            return str(path)
    path = candidates[0]
    beside = os.listdir(path.parent) if os.path.isdir(path.parent) else []  # noqa: PTH112, PTH208
    raise written.error(f"there is no file {path}", did_you_mean(path.name, beside, hint))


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
        self.texts: dict[str, str] = {}
        """Given by the caller, in place of files."""
        self._parse = parse
        self._sources: dict[str, Source] = {}
        self.limits = limits
        self._data = None if data is None else Path(data)
        self._frames = dict(frames or {})
        self._files: dict[tuple[str, str], TableFile] = {}
        if self._data is not None and not self._data.is_dir():
            hint = "name the folder that holds the table files"
            raise MpsgenError("there is no such folder", Place(str(self._data)), hint)

    def source(self, file: str, language: Language) -> Source:
        if file not in self._sources:
            given = self.texts.get(file)
            data = (
                read_bytes(file, self.limits) if given is None else given.encode(errors="replace")
            )
            text = plain_text(data, file).decode()
            self._sources[file] = Source(text, file, language)
        return self._sources[file]

    def included(self, written: st.Word) -> Source:
        """The text that another one names, relative to itself."""
        path = Path(written.source.file).parent / _path(written)
        if str(path) not in self._sources:
            _existing(written, [path], "the path is relative to the file that includes it")
        return self.source(str(path), written.source.language)

    @property
    def language(self) -> Language:
        return self._sources[self.file].language

    def statements(self) -> list[st.Statement]:
        statements = self._parse(self)
        tables = [s.name.text for s in statements if isinstance(s, st.TableStatement)]
        for name in self._frames if st.is_whole(statements) else ():
            self.require("table", name, tables)
        return statements

    def require(
        self,
        kind: str,
        name: str,
        known: Collection[str],
        at: Place | None = None,
        purpose: str = "",
    ) -> None:
        if name not in known:
            hint = did_you_mean(name, known, f"its {kind}s are: {', '.join(known) or 'none'}")
            message = f"the {self.language.noun} has no {kind} {name}{purpose}"
            raise MpsgenError(message, at or Place(self.file), hint)

    def hold_files(self, statements: Sequence[st.Statement]) -> None:
        """Read every table file now, so that compiling needs none of them later."""
        for name, given in self._frames.items():
            if isinstance(given, str | os.PathLike):
                self._frames[name] = self._read(os.fspath(given))
        swaps = [
            swap for s in statements if isinstance(s, st.ScenarioStatement) for swap in s.swaps
        ]
        tables = [s for s in statements if isinstance(s, st.TableStatement)]
        for name, file in [(s.name.text, s.file) for s in tables] + [
            (s.name.text, s.file) for s in swaps
        ]:
            if file and name not in self._frames:
                # Where scenarios choose among files, a missing one fails only those that need it.
                with suppress(*[MpsgenError] * any(swap.name.text == name for swap in swaps)):
                    self._files[file.source.file, file.text] = self._file(file)

    def table(self, statement: st.TableStatement, request: TableRequest) -> Table:
        if statement.name.text in self._frames:
            given = self._frames[statement.name.text]
            if isinstance(given, str | os.PathLike):
                given = self._read(os.fspath(given))
            if not isinstance(given, TableFile):
                return sources.from_frame(given, request)
            request = request if is_workbook(given.path) else request._replace(sheet=None)
            return sources.from_bytes(given.content, given.path, request, self.limits)
        if statement.file is not None:
            path, content = self._file(statement.file)
            return sources.from_bytes(content, path, request, self.limits)
        if not statement.cells:
            hint = statement.name.hint("table with no data")
            raise MpsgenError(f"the table {request.name} has no data", request.place, hint)
        return sources.from_cells(statement.cells, request)

    def _file(self, written: st.Word) -> TableFile:
        if held := self._files.get((written.source.file, written.text)):
            return held
        relative = _path(written)
        if self._data is None:
            candidates = [Path(written.source.file).parent / relative]
        elif relative.is_absolute() or ".." in relative.parts:
            candidates = [self._data / relative.name]
        else:
            candidates = [self._data / relative, self._data / relative.name]
        return self._read(_existing(written, candidates, written.hint("paths")))

    def _read(self, file: str) -> TableFile:
        return TableFile(file, read_bytes(file, self.limits))
