"""The files that are open, and the models that each is a part of."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from lsprotocol import types
from pygls import uris

from mpsgen.errors import MpsgenError
from mpsgen.lsp.analysis import Analysis
from mpsgen.lsp.background import Background
from mpsgen.lsp.headers import Headers
from mpsgen.lsp.texts import EditorFiles, Text, canonical

_MOST_FOLDERS = 500
_DATA_SUFFIX = ".dat"
_MODEL_SUFFIXES = (".mod", ".gmpl", ".mathprog", ".txt")
_TABLE_SUFFIXES = (".csv", ".tsv")


class Project:
    def __init__(self, on_header: Callable[[], object], on_problems: Callable[[], None]) -> None:
        self.encoding = "utf-16"
        self.folders: list[str] = []
        self.data_files: dict[str, list[str]] = {}
        """Those that the editor's settings name for MathProg models."""
        self.open_texts: dict[str, str] = {}
        self.files = EditorFiles(self.open_texts)
        self.headers = Headers(on_header)
        self.background = Background(on_problems)
        self._uris: dict[str, str] = {}
        self._analyses: dict[str, Analysis] = {}
        self._texts: dict[str, Text] = {}
        self._saved_decks: dict[str, str] | None = None

    def file_of(self, uri: str) -> str:
        """A document that has never been saved goes by a name in the working folder."""
        path = uris.to_fs_path(uri) if uri.startswith("file:") else None
        return canonical(path or uri.replace("/", "_").replace(":", "_"))

    def uri_of(self, file: str) -> str:
        return self._uris.get(file) or Path(file).as_uri()

    def edit(self, uri: str, text: str) -> None:
        file = self.file_of(uri)
        self.open_texts[file], self._uris[file] = text, uri
        self._texts = {}  # a part is read from disk again with its model
        self._analyses = {
            model: analysis
            for model, analysis in self._analyses.items()
            if file != model and file not in analysis.sources and analysis.draft is not None
        }

    def close(self, uri: str) -> None:
        self.open_texts.pop(self.file_of(uri), None)
        self.reread()

    def reread(self) -> None:
        """Any file may have changed on disk."""
        self._analyses, self._texts, self._saved_decks = {}, {}, None

    def text(self, file: str) -> Text:
        if file not in self._texts:
            self._texts[file] = Text(self.files.text(file), self.encoding)
        return self._texts[file]

    def units(self, text: str) -> int:
        """Its length, as the editor counts."""
        return Text(text, self.encoding).position(len(text))[1]

    def range(self, file: str, start: int, end: int) -> types.Range:
        text = self.text(file)
        return types.Range(
            types.Position(*text.position(start)), types.Position(*text.position(end))
        )

    def location(self, file: str, start: int, end: int) -> types.Location:
        return types.Location(self.uri_of(file), self.range(file, start, end))

    def analysis(self, file: str) -> Analysis:
        if file not in self._analyses:
            self._analyses[file] = Analysis(file, self.files, self.headers, self._data_of(file))
        return self._analyses[file]

    def _data_of(self, file: str) -> list[str]:
        beside = str(Path(file).with_suffix(_DATA_SUFFIX))
        return self.data_files.get(file, [beside] if self.files.exists(beside) else [])

    def open_models(self) -> list[Analysis]:
        models = (model for file in self.open_texts for model in self.models_of(file))
        return list(dict.fromkeys(models))

    def models_of(self, file: str) -> list[Analysis]:
        """A part may use its includers' names, so it is read as they read it, and never alone."""
        suffix = Path(file).suffix.lower()
        named_by = [model for model, data in self.data_files.items() if file in data]
        if named_by or suffix == _DATA_SUFFIX:
            beside = [str(Path(file).with_suffix(each)) for each in _MODEL_SUFFIXES]
            models = map(self.analysis, filter(self.files.exists, named_by or beside))
            return [model for model in models if model.is_mathprog and file in model.data]
        if suffix in _TABLE_SUFFIXES:
            return []
        found, pending = {file: self.analysis(file)} if self._is_top(file) else {}, [file]
        seen = {file}
        while pending:
            for includer in self._includers(pending.pop()):
                if includer not in seen:
                    seen.add(includer)
                    pending.append(includer)
                    if self._is_top(includer):
                        found[includer] = self.analysis(includer)
        return list(found.values()) or [self.analysis(file)]  # they may include each other

    def _is_top(self, file: str) -> bool:
        return not any(self._includers(file))

    def _includers(self, file: str) -> Iterator[str]:
        if self._saved_decks is None:
            self._saved_decks = dict(self._decks_on_disk())
        name = Path(file).name
        for other, text in (self._saved_decks | self.open_texts).items():
            may_include = other != file and name in text and "include" in text
            if may_include and file in self.analysis(other).sources:
                yield other

    def _decks_on_disk(self) -> Iterator[tuple[str, str]]:
        """Those in the workspace, and those beside an open file or in the folder above it."""
        folders = {folder for file in self.open_texts for folder in Path(file).parents[:2]}
        for top in self.folders:
            folders.update(islice(_folders_under(top), _MOST_FOLDERS))
        for folder in sorted(folders):
            with suppress(OSError):
                for path in sorted(folder.glob("*.deck")):
                    with suppress(MpsgenError):
                        if path.is_file() and "include" in (text := self.files.text(str(path))):
                            yield canonical(path), text

    def bind(self, model: Analysis) -> None:
        if model.draft is None or model.errors or model.draft.lacks_data or model.is_changes:
            self.background.forget(model.file)
        else:
            self.background.bind(model.file, self.open_texts, model.data)


def _folders_under(top: str) -> Iterator[Path]:
    for folder, below, _ in os.walk(top):
        below[:] = sorted(name for name in below if name[0] != "." and name != "node_modules")
        yield Path(folder)
