"""Files as the editor has them, and the editor's positions in them.

A Source is in Unicode's composed form, with LF line ends and no byte-order mark. An editor's text
need not be, and it counts columns in UTF-16 or UTF-8 code units.
"""

import os
import re
from bisect import bisect_right
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from unicodedata import is_normalized, normalize

from mpsgen.errors import Place
from mpsgen.files.encoding import decode
from mpsgen.limits import DEFAULT_LIMITS
from mpsgen.program.data_files import DataFiles

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def canonical(path: str | os.PathLike[str]) -> str:
    """One name for a file, however it is reached."""
    try:
        return os.path.realpath(path)
    except (OSError, ValueError):
        return os.fspath(path)


def with_lf(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text)


class EditorFiles(DataFiles):
    """Where a file is open in the editor, its text there stands in for what is saved."""

    def __init__(self, open_texts: Mapping[str, str]) -> None:
        super().__init__(DEFAULT_LIMITS)
        self.open_texts = open_texts

    def exists(self, path: str) -> bool:
        return canonical(path) in self.open_texts or super().exists(path)

    def content(self, path: str) -> bytes:
        if (text := self.open_texts.get(canonical(path))) is None:
            return super().content(path)
        return with_lf(text).encode(errors="replace")

    def text(self, path: str) -> str:
        if (text := self.open_texts.get(canonical(path))) is None:
            return decode(self.content(path), path)
        return text


class Text:
    """Converts between offsets in a Source and the editor's lines and columns, which start at 0."""

    def __init__(self, written: str, encoding: str) -> None:
        self._written = with_lf(written).split("\n")
        self._codec, self._unit = _UNITS[encoding]
        self.lines = normalize("NFC", with_lf(written).lstrip("\ufeff")).split("\n")
        """As a Source has them."""

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines[:-1])]

    def _units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def _composed_length(self, line: int, count: int) -> int:
        part = self._written[line][:count]
        return len(normalize("NFC", part if line else part.lstrip("\ufeff")))

    def column(self, line: int, index: int) -> int:
        """The editor's column for an index into one of `lines`."""
        written = self._written[line]
        if written.startswith("\ufeff") or not is_normalized("NFC", written):
            counts = range(len(written) + 1)
            index = bisect_right(counts, index, key=lambda n: self._composed_length(line, n)) - 1
        return self._units(written[:index])

    def position(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset) - 1
        return line, self.column(line, offset - self._starts[line])

    def offset_of(self, place: Place) -> int:
        return self._starts[(place.line or 1) - 1] + (place.column or 1) - 1

    def offset(self, line: int, column: int) -> int:
        """A position past the end of its line, or of the text, is at that end."""
        if line >= len(self.lines):
            return self._starts[-1] + len(self.lines[-1])
        written = self._written[line]
        counts = range(len(written) + 1)
        count = bisect_right(counts, column, key=lambda n: self._units(written[:n])) - 1
        return self._starts[line] + self._composed_length(line, count)
