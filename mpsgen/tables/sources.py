"""From a file's bytes, a frame or a deck's `|` lines to a `Table`."""

from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.progress import stage
from mpsgen.tables.entries import GridTable, SheetTable
from mpsgen.tables.footer import without_footer, without_total_column
from mpsgen.tables.header import find_header, no_header
from mpsgen.tables.kinds.delimited import read_delimited
from mpsgen.tables.sheet import Cell, RowSheet, Sheet, Verbatim
from mpsgen.tables.table import Table, TableRequest

_ZIP = b"PK\x03\x04"
_UNREADABLE_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"PAR1\x15": "a Parquet file",
    b"%PDF-": "a PDF file",
}


def from_bytes(
    data: bytes, file: str, request: TableRequest, limits: Limits = DEFAULT_LIMITS
) -> Table:
    """Delimited text or an xlsx workbook, told apart by the bytes. `file` names it in errors."""
    for signature, kind in _UNREADABLE_KINDS.items():
        if data.startswith(signature):
            raise MpsgenError(f"this is {kind}", Place(file), "save the table as CSV or plain xlsx")
    with stage("reading", file):
        if data.startswith(_ZIP):
            from mpsgen.tables.kinds.workbook import read_workbook

            sheet, header, delimiter = *read_workbook(data, file, request, limits), ""
        else:
            if request.sheet is not None:
                warn(f"{file} is not a workbook, so it has no sheets", request.place)
            sheet, header, delimiter = read_delimited(data, file, request)
        body = without_footer(sheet.take(slice(header.row + 1, None)), header)
        if request.grid:
            header = without_total_column(sheet, body, header)
        return _kind(request)(sheet, header, body, request, delimiter)


def from_frame(frame: object, request: TableRequest) -> Table:
    """A pandas or polars frame, or a dict of columns."""
    from mpsgen.tables.kinds.frames import frame_sheet

    return _headed(frame_sheet(frame, request), request)


def from_cells(rows: list[list[tuple[str, Place]]], request: TableRequest) -> Table:
    """A deck's `|` lines, header first. A cell in quotes is text, whatever it looks like."""

    def locate(row: int, column: int) -> Place:
        return rows[row][min(column, len(rows[row]) - 1)][1]

    kept = [r for r, row in enumerate(rows) if row and not _is_rule([text for text, _ in row])]
    cells = [[_deck_cell(text) for text, _ in rows[r]] for r in kept]
    return _headed(RowSheet(list(cells), kept, locate), request)


def _is_rule(texts: list[str]) -> bool:
    """The `|---|---|` under a Markdown table's header."""
    return all("--" in text and not text.strip("-:") for text in texts)


def _deck_cell(text: str) -> Cell:
    if len(text) >= 2 and text[0] == text[-1] == '"':
        return Verbatim(text[1:-1]) if len(text) > 2 else ""
    return text


def _headed(sheet: Sheet, request: TableRequest) -> Table:
    """A table from a sheet that has nothing but its header and its entries."""
    header = find_header(sheet, request, titled=False)
    if header is None:
        error = no_header([sheet.take(slice(1))], request, request.place.file)
        if error.line is None:
            raise MpsgenError(error.message, request.place, error.hint)
        raise error
    return _kind(request)(sheet, header, sheet.take(slice(1, None)), request, ",")


def _kind(request: TableRequest) -> type[SheetTable]:
    return GridTable if request.grid else SheetTable
