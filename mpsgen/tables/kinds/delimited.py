"""CSV and its kin: finding the delimiter, and splitting any file into cells."""

import re
from collections import Counter
from collections.abc import Sequence

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.encoding import as_utf8
from mpsgen.tables.header import SEARCHED_ROWS, Header, find_header, no_header
from mpsgen.tables.sheet import Cell, RowSheet, Sheet
from mpsgen.tables.table import TableRequest

BULK_BYTES = 1 << 15
"""Below this size, importing and setting up the array code costs more than it saves."""

_DELIMITERS = ",;\t|"


def read_delimited(data: bytes, file: str, request: TableRequest) -> tuple[Sheet, Header, str]:
    """The file's rows, its header and its delimiter."""
    data = as_utf8(data, file, request.encoding)
    if b"\r" in data:
        # CR CR LF is what Python's csv module writes on Windows unless told otherwise.
        data = data.replace(b"\r\n", b"\n")
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
    data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if 0 in data:
        raise MpsgenError(
            "this is not a text file, nor an xlsx workbook",
            Place(file, data.count(b"\n", 0, data.index(0)) + 1),
            "save the table as CSV or xlsx",
        )
    delimiter = _delimiter(data, file, request)
    sheet: Sheet | None = None
    if len(data) >= BULK_BYTES:
        from mpsgen.tables.kinds.bulk import bulk_sheet

        sheet = bulk_sheet(data, file, delimiter)
    if sheet is None:
        sheet = Splitter(delimiter, file).sheet(data.decode())
    header = find_header(sheet, request)
    if header is None:
        raise no_header([sheet], request, file)
    return sheet, header, delimiter


def _delimiter(data: bytes, file: str, request: TableRequest) -> str:
    """The one under which the header appears, and most lines are as wide as it."""
    start = re.match(rb"(?:\n*+[^\n]++){0,%d}" % SEARCHED_ROWS, data)
    head = start[0].decode() if start else ""
    candidates = [delimiter for delimiter in _DELIMITERS if delimiter in head] or [","]
    if len(candidates) == 1:
        return candidates[0]
    sheets = {d: Splitter(d, file).sheet(head, whole=False) for d in candidates}
    scores = {}
    for delimiter, sheet in sheets.items():
        if header := find_header(sheet, request):
            width = len(sheet.row(header.row))
            alike = Counter(sheet.widths()[header.row :].tolist())[width]
            scores[delimiter] = (width > 1, header.by_name, alike, delimiter != ",")
    if not scores:
        raise no_header(list(sheets.values()), request, file)
    return max(scores, key=scores.__getitem__)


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
