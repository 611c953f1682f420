"""xlsx workbooks, through openpyxl, which tells a blank from an error or a bare formula."""

import io
import re
import warnings
import zipfile
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from mpsgen.errors import MpsgenError, Place, did_you_mean, warn
from mpsgen.limits import Limits
from mpsgen.tables.header import SEARCHED_ROWS, Header, find_header, folded, no_header
from mpsgen.tables.kinds.frames import cell_of
from mpsgen.tables.sheet import Cell, RowSheet, Sheet, Unreadable, cell_text, filled
from mpsgen.tables.table import TableRequest

_Rows = dict[int, list[Cell]]
"""The cells of each row that has any, by its number."""

_LAST_ROW = 1 << 20
# A cell held in Python takes several times the bytes of its XML, so workbooks get only this share
# of the limit on decompressed size: 256 MiB by default, or about five million cells.
_SHARE_OF_LIMIT = 64
_NO_VALUE = "open the workbook in a spreadsheet program, recalculate it and save it"

warnings.filterwarnings("ignore", module=r"openpyxl\.(styles|worksheet)")  # of parts we do not use


def read_workbook(
    data: bytes, file: str, request: TableRequest, limits: Limits
) -> tuple[Sheet, Header]:
    with _reading(file):
        _refuse_oversized(data, file, limits)
        book = _Workbook(data, file, limits)
        name = _sheet_name(book, request, file)
        rows = book.rows(name)
        sheet = _sheet(rows, f"{file}[{name}]")
        header = find_header(sheet, request)
        if header is None:
            raise no_header([sheet], request, file)
        _fill_merged(rows, book.merged_ranges(name), sheet.place(header.row, 0).line or 0)
        return sheet, header


class _CellPlace(Place):
    """`text` is the row's cells between bars. The column shows as its letter."""

    def __str__(self) -> str:
        if self.column is None or self.text is None:
            return super().__str__()
        letter = get_column_letter(self.text.count("|", 0, self.column - 1) + 1)
        return f"{self.file}:{self.line}:{letter}"


def _sheet(rows: _Rows, file: str) -> Sheet:
    def locate(number: int, column: int) -> Place:
        texts = [cell_text(cell).replace("|", "¦") for cell in rows[number]]
        texts += [""] * (column + 1 - len(texts))
        offset = sum(len(text) + 3 for text in texts[:column])
        return _CellPlace(file, number, offset + 1, " | ".join(texts))

    numbers = [number for number, cells in rows.items() if filled(cells)]
    return RowSheet([rows[number] for number in numbers], numbers, locate, ragged=False)


def _fill_merged(rows: _Rows, ranges: list[str], header: int) -> None:
    """A cell merged down several entries belongs to each of them."""
    numbers = list(rows)
    for text in ranges:
        left, top, _, bottom = (bound or 0 for bound in range_boundaries(text))
        if top > header and 0 < left <= len(rows.get(top, ())):
            for number in numbers[bisect(numbers, top) : bisect(numbers, bottom)]:
                rows[number] += [""] * (left - len(rows[number]))
                rows[number][left - 1] = rows[top][left - 1]


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except (MpsgenError, MemoryError, Warning):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl share no base class
        raise MpsgenError(
            f"cannot read this as an xlsx workbook: {str(error)[:200] or type(error).__name__}",
            Place(file),
            "save it from a spreadsheet program as xlsx or CSV",
        ) from None


def _refuse_oversized(data: bytes, file: str, limits: Limits) -> None:
    """`zipfile` never unpacks more than a member declares, so the declared sizes can be trusted."""
    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    size = sum(member.file_size for member in members)
    if size > limits.bytes // _SHARE_OF_LIMIT:
        raise MpsgenError(
            f"the workbook unpacks to {size:,} bytes, "
            f"and the limit for a workbook is {limits.bytes // _SHARE_OF_LIMIT:,}",
            Place(file),
            f"save the sheet as CSV, or pass --max-bytes {size * _SHARE_OF_LIMIT}",
        )


def _sheet_name(book: "_Workbook", request: TableRequest, file: str) -> str:
    """The sheet asked for; else the one named like the table, or the first with its headers."""
    wanted = folded(request.sheet or request.name)
    named = [name for name in book.names if folded(name) == wanted]
    if request.sheet is not None:
        if not named:
            listed = ", ".join(f'"{name}"' for name in book.names)
            hint = did_you_mean(request.sheet, book.names, f"its sheets are {listed}")
            raise MpsgenError(f'{file} has no sheet "{request.sheet}"', request.place, hint)
        return named[0]
    if len(book.names) == 1:
        return book.names[0]
    heads = {
        name: _sheet(book.rows(name, SEARCHED_ROWS), f"{file}[{name}]")
        for name in book.visible_names or book.names
    }
    headers = {
        name: header for name, head in heads.items() if (header := find_header(head, request))
    }
    if named and named[0] in headers:
        return named[0]
    fitting = [name for name, header in headers.items() if header.by_name] or list(headers)
    if not fitting:
        raise no_header(list(heads.values()), request, file)
    if len(fitting) > 1:
        warn(
            f'table {request.name} is read from the sheet "{fitting[0]}", '
            f'but "{fitting[1]}" would fit too',
            request.place,
            f'say which: from "..." sheet "{fitting[0]}"',
        )
    return fitting[0]


class _Workbook:
    def __init__(self, data: bytes, file: str, limits: Limits) -> None:
        self._data = data
        self._file = file
        self._limits = limits
        self._formulas = self._open(data_only=False)
        sheets = self._formulas.worksheets
        self.names: list[str] = [sheet.title for sheet in sheets]
        self.visible_names = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]

    def _open(self, data_only: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
        )

    def _stream(self, book: Any, name: str, last: int) -> Iterator[tuple[int, Any]]:
        sheet = book[name]
        sheet.reset_dimensions()  # some programs declare a size that is too small
        total = 0
        for number, row in enumerate(sheet.iter_rows(max_row=last), 1):
            total += len(row)
            if total > self._limits.domain:
                raise MpsgenError(
                    f"the sheet spans more than {self._limits.domain:,} cells",
                    Place(f"{self._file}[{name}]", number),
                    "delete stray cells far to the right, or raise --max-domain",
                )
            if row:
                yield number, row

    def rows(self, name: str, last: int = _LAST_ROW) -> _Rows:
        rows: _Rows = {}
        formulas: dict[int, list[int]] = {}
        for number, row in self._stream(self._formulas, name, last):
            cells = list(map(_cell, row))
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                rows[number] = cells
            if columns := [c for c, cell in enumerate(row) if cell.data_type == "f"]:
                formulas[number] = columns
        if formulas:
            self._put_stored_values(name, last, rows, formulas)
        return rows

    def _put_stored_values(
        self, name: str, last: int, rows: _Rows, formulas: dict[int, list[int]]
    ) -> None:
        stored = {
            (number, column): row[column]
            for number, row in self._stream(self._open(data_only=True), name, last)
            for column in formulas.get(number, ())
        }
        # XlsxWriter stores 0 for every formula, and asks for a calculation on opening.
        zeros_are_fake = self._asks_for_calculation() and not any(c.value for c in stored.values())
        for (number, column), cell in stored.items():
            is_missing = cell.value is None and cell.data_type != "str"
            if is_missing or (zeros_are_fake and cell.value == 0 and cell.data_type == "n"):
                formula = cell_text(rows[number][column])
                where = f"{get_column_letter(column + 1)}{number}"
                rows[number][column] = Unreadable(
                    formula if formula.startswith("=") else "=...",
                    f"the formula in {where} was never calculated, so it has no value",
                    _NO_VALUE,
                )
            else:
                rows[number][column] = _cell(cell)

    def _asks_for_calculation(self) -> bool:
        # openpyxl reports this flag as set even where the file lacks it.
        return re.search(rb'fullCalcOnLoad="(1|true)"', self._part("xl/workbook.xml")) is not None

    def _part(self, path: str) -> bytes:
        archive = zipfile.ZipFile(io.BytesIO(self._data))
        return archive.read(path) if path in archive.namelist() else b""

    def merged_ranges(self, name: str) -> list[str]:
        # openpyxl's streaming mode skips them, and its other mode makes an object for each cell.
        xml = self._part(getattr(self._formulas[name], "_worksheet_path", ""))
        return [text.decode() for text in re.findall(rb'mergeCell ref="([A-Z0-9:]+)"', xml)]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        text = value if str(value).startswith("#") else "#ERROR"
        return Unreadable(
            text, f"cell {cell.coordinate} holds the error {text}", "mend its formula"
        )
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and value >= 0 and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # the user sees 007, and so would a CSV
    return cell_of(value)
