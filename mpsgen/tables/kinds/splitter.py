"""Delimited text split into cells, line by line."""

import re
from collections.abc import Sequence

from mpsgen.errors import MpsgenError, Place
from mpsgen.tables.sheet import Cell, RowSheet


class Splitter:
    """Splits text whose lines end in LF.

    Unlike the `csv` module it allows spaces around a quoted cell, knows where each cell starts, and
    does not let an unclosed quote swallow the rest of the file.
    """

    def __init__(self, delimiter: str, file: str) -> None:
        self._delimiter = delimiter
        self._file = file
        self._cell = rf' *"((?:[^"]|"")*+)" *(?=[{delimiter}\n]|\Z)|[^{delimiter}\n]*'

    def sheet(self, text: str, whole: bool = True) -> RowSheet:
        rows: list[Sequence[Cell]] = []
        offsets = []

        def locate(offset: int, column: int) -> Place:
            return self.place(text, offset, column)

        start = 0
        while start < len(text):
            end = text.find("\n", start) % (len(text) + 1)
            line = text[start:end]
            if '"' in line:
                matches = self._matches(text, start)
                cells, end = self.cells(text, start), matches[-1].end()
                for column, match in enumerate(matches):
                    if whole and match[0].lstrip().startswith('"') and match[0].count('"') == 1:
                        raise MpsgenError(
                            "this quote is never closed",
                            locate(start, column),
                            'end the cell with a quote, and write a quote inside it as ""',
                        )
            else:
                cells = line.split(self._delimiter)
            if line.strip(self._delimiter):
                rows.append(cells)
                offsets.append(start)
            start = end + 1
        return RowSheet(rows, offsets, locate)

    def cells(self, text: str, start: int = 0) -> list[str]:
        """The cells of the row that begins at `start`."""
        matches = self._matches(text, start)
        return [match[0] if match[1] is None else match[1].replace('""', '"') for match in matches]

    def place(self, text: str, start: int, column: int, lines_before: int = 0) -> Place:
        """A cell of the row that begins at `start`, or that row's end if it has no such cell."""
        matches = self._matches(text, start)
        offset = matches[-1].end()
        if column < len(matches):
            cell = matches[column]
            offset = cell.end() - len(cell[0].lstrip(" "))
        first = text.rfind("\n", 0, offset) + 1
        last = text.find("\n", offset) % (len(text) + 1)
        line = lines_before + text.count("\n", 0, offset) + 1
        return Place(self._file, line, offset - first + 1, text[first:last])

    def _matches(self, text: str, start: int) -> list[re.Match[str]]:
        match_cell = re.compile(self._cell).match
        matches = []
        while match := match_cell(text, start):
            matches.append(match)
            if not text.startswith(self._delimiter, match.end()):
                break
            start = match.end() + 1
        return matches
