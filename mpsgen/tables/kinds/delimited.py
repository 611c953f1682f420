"""CSV and its kin: encoding, line ends and delimiter."""

import re
from collections import Counter

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.encoding import plain_text
from mpsgen.tables.header import SEARCHED_ROWS, Header, find_header, no_header
from mpsgen.tables.kinds.splitter import Splitter
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Sheet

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
    return sheet, header, delimiter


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
