"""From a file's bytes, a frame or a deck's `|` lines to a `Table`."""

from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.progress import stage
from mpsgen.tables.entries import Origin, Table
from mpsgen.tables.header import Header, find_header, no_header
from mpsgen.tables.kinds.delimited import read_delimited
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Cell, RowSheet, Sheet, Verbatim

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def from_bytes(
    data: bytes, file: str, request: TableRequest, limits: Limits = DEFAULT_LIMITS
) -> Table:
    """Delimited text, a workbook or Parquet, told apart by the bytes. `file` names it in errors."""
    if data.startswith(b"%PDF-"):
        raise MpsgenError("this is a PDF file", Place(file), "save the table as CSV or xlsx")
    with stage("reading", file):
        if data.startswith(_WORKBOOKS):
            from mpsgen.tables.kinds.workbooks.reading import read_workbook

            sheet, header, name = read_workbook(data, file, request, limits)
            return _table(sheet, header, request, Origin(file, sheet=name))
        if request.cell_range is not None:
            message = f"{file} is not a workbook, so it has no ranges"
            raise MpsgenError(message, request.place, "leave out `range`, or name a workbook")
        if request.sheet is not None:
            warn(f"{file} is not a workbook, so it has no sheets", request.place)
        if data.startswith(b"PAR1\x15") or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
            from mpsgen.tables.kinds.frames import frame_sheet
            from mpsgen.tables.kinds.parquet import read_parquet

            return _headed(
                frame_sheet(read_parquet(data, file, limits), request, file), request, file
            )
        sheet, header, delimiter = read_delimited(data, file, request)
        return _table(sheet, header, request, Origin(file, delimiter=delimiter))


def from_frame(frame: object, request: TableRequest) -> Table:
    """A pandas or polars frame, or a dict of columns."""
    from mpsgen.tables.kinds.frames import frame_sheet

    return _headed(frame_sheet(frame, request, f"<table {request.name}>"), request, None)


def from_cells(rows: list[list[tuple[str, Place]]], request: TableRequest) -> Table:
    """A deck's `|` lines, header first. A cell in quotes is text, whatever it looks like."""

    def locate(row: int, column: int) -> Place:
        return rows[row][min(column, len(rows[row]) - 1)][1]

    kept = [r for r, row in enumerate(rows) if row and not _is_rule([text for text, _ in row])]
    cells = [[_deck_cell(text) for text, _ in rows[r]] for r in kept]
    return _headed(RowSheet(list(cells), kept, locate), request, request.place.file)


def _is_rule(texts: list[str]) -> bool:
    """The `|---|---|` under a Markdown table's header."""
    return all("--" in text and not text.strip("-:") for text in texts)


def _deck_cell(text: str) -> Cell:
    if len(text) >= 2 and text[0] == text[-1] == '"':
        return Verbatim(text[1:-1]) if len(text) > 2 else ""
    return text


def _headed(sheet: Sheet, request: TableRequest, file: str | None) -> Table:
    """A table from a sheet that has nothing but its header and its entries."""
    header = find_header(sheet, request, titled=False)
    if header is None:
        error = no_header([sheet.take(slice(1))], request, request.place.file)
        if error.line is None:
            raise MpsgenError(error.message, request.place, error.hint)
        raise error
    return _table(sheet, header, request, Origin(file))


def _table(sheet: Sheet, header: Header, request: TableRequest, origin: Origin) -> Table:
    if not request.grid:
        return Table(sheet, header, request, origin)
    from mpsgen.tables.grid import Grid

    return Grid(sheet, header, request, origin)
