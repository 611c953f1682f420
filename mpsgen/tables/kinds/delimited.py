"""CSV and its kin: encoding, line ends and delimiter."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from mpsgen.errors import MpsgenError, Place, counted, warn
from mpsgen.files.encoding import plain_text
from mpsgen.tables.header import SEARCHED_ROWS, Header, find_header, no_header
from mpsgen.tables.kinds.splitter import Splitter
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import RowSheet, Sheet

if TYPE_CHECKING:
    from mpsgen.tables.kinds.bulk import BulkSheet

BULK_BYTES = 1 << 13
"""Below this size, importing and setting up the array code costs more than it saves."""

_DELIMITERS = ",;\t|"


def read_delimited(data: bytes, file: str, request: TableRequest) -> tuple[Sheet, Header, str]:
    """The file's rows, its header and its delimiter."""
    data = plain_text(data, file, request.encoding)
    if 0 in data:
        raise MpsgenError(
            "this line holds a NUL byte, so the file is damaged or is not text",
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
    if b'"' in data and data.count(b"\n", 0, -1) >= len(sheet):
        _warn_of_swallowed_lines(sheet, header, delimiter)
    return sheet, header, delimiter


def _warn_of_swallowed_lines(sheet: Sheet, header: Header, delimiter: str) -> None:
    """Two ditto or inch marks make one valid cell of all that lies between them."""
    width = max(header.keys + header.others) + 1
    rows: Iterable[int] = range(len(sheet))
    if not isinstance(sheet, RowSheet):
        rows = cast("BulkSheet", sheet).rows_with_line_breaks().tolist()
    for row in (row for row in rows if row >= header.row + (width == 1)):
        cells = cast(Sequence[str], sheet.row(row))
        for column, cell in enumerate(cells):
            if "\n" not in cell or cell.count(delimiter) < width - 1:
                continue
            first, *others = (line.split(delimiter) for line in cell.split("\n"))
            if any('"' in part and part != '"' for line in (first, *others) for part in line):
                continue  # whoever doubled a quote inside it knew that the cell was quoted
            first[:0] = cells[:column]
            others[-1] += cells[column + 1 :]
            if any(len(line) >= width and _is_like(line, first) for line in others):
                warn(
                    f"this quote runs on over {counted(len(others), 'more line')}, "
                    "so what looks like an entry is read as part of one cell",
                    sheet.place(row, column),
                    'delete a stray quote or write it as """"; '
                    "if the cell is meant, take out its line breaks",
                )
                return


def _is_like(line: list[str], entry: list[str]) -> bool:
    """Whether it has a number, or a blank, under one of the entry's numbers. An address has not."""
    under = [cell.strip() for cell, above in zip(line, entry, strict=False) if _has_digit(above)]
    return not under or any(not cell or _has_digit(cell) for cell in under)


def _has_digit(cell: str) -> bool:
    return re.match(r"\W*\d\S*\s*$", cell) is not None


def _delimiter(data: bytes, file: str, request: TableRequest) -> str:
    """The one under which the header appears, and most lines are as wide as it."""
    start = re.match(rb"(?:\n*+[^\n]++){0,%d}" % SEARCHED_ROWS, data)
    head = start[0].decode() if start else ""
    candidates = [delimiter for delimiter in _DELIMITERS if delimiter in head or delimiter == ","]
    if len(candidates) == 1:
        return candidates[0]
    sheets = {d: Splitter(d, file).sheet(head, whole=False) for d in candidates}
    scores = {}
    for delimiter, sheet in sheets.items():
        if header := find_header(sheet, request):
            width = len(sheet.row(header.row))
            alike = Counter(sheet.widths()[header.row :].tolist())[width]
            scores[delimiter] = (width > 1, header.by_name, alike, delimiter != "," and width > 1)
    if not scores:
        raise no_header(list(sheets.values()), request, file)
    return max(scores, key=scores.__getitem__)
