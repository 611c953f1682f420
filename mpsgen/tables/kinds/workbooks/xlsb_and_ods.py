"""xlsb and ods, through calamine.

It gives a blank for an error cell, knows no merged cells of an ods, and holds a sheet as a full
rectangle. So each file is first scanned for those cells and for its extent.
"""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mpsgen.limits import Limits
from mpsgen.tables.kinds.frames import cell_of
from mpsgen.tables.kinds.workbooks.cells import (
    DefinedName,
    Range,
    Worksheet,
    error_cell,
    uncalculated_cell,
)
from mpsgen.tables.kinds.workbooks.xlsx import targets
from mpsgen.tables.sheet import Cell

_BYTES_A_CELL = 512  # with the share of the limit that workbooks get
_ROW, _BLANK, _ERROR, _LAST_CELL, _SHEET, _MERGED = 0, 1, 3, 11, 156, 176
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A"}


@dataclass
class _Scan:
    faults: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int, limits: Limits) -> None:
        self.height, self.width = max(height, self.height), max(width, self.width)
        if self.height * self.width > limits.bytes // _BYTES_A_CELL:
            raise ValueError(f"a sheet spans {self.height:,} rows of {self.width:,} cells")


class XlsbOrOds:
    def __init__(self, data: bytes, archive: ZipFile, part: str | None, limits: Limits) -> None:
        """`part` is the main one of an xlsb."""
        self._scans = dict(
            _scan_xlsb(archive, part, limits) if part else _scan_ods(archive, limits)
        )
        self._ods = None if part else archive
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def defined_names(self) -> list[DefinedName] | None:
        return list(_ods_names(self._ods)) if self._ods else None

    def worksheet(self, name: str, whole: bool) -> Worksheet:
        sheet = self._book.get_sheet_by_name(name, load_merged_cells=False)
        rows = sheet.to_python(skip_empty_area=False)
        cells = {
            (row, column): _cell(value)
            for row, values in enumerate(rows)
            for column, value in enumerate(values)
            if value != ""
        }
        return Worksheet.of(cells | self._scans[name].faults, self._scans[name].merged)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str) and (
        parts := re.fullmatch(r"PT(\d{1,7})H(\d\d)M(\d\d\.?\d*)S", value)
    ):
        hours, minutes, seconds = map(float, parts.groups())  # an ods time of 24:00 or more
        value = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    elif isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        value = value if isinstance(value, datetime) else datetime.combine(value, time())
        if datetime(1899, 12, 31) <= value < datetime(1900, 2, 1):  # 24:00 in a time's format
            value -= datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        value = timedelta(seconds=round(value.total_seconds()))
    elif isinstance(value, datetime):
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
    return cell_of(value)


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _ods_names(archive: ZipFile) -> Iterator[DefinedName]:
    sheet = None
    for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if tag == "table":
            sheet = _attributes(element).get("name") if event == "start" else None
        elif event == "start" and tag in ("named-range", "database-range", "named-expression"):
            said = _attributes(element)
            address = said.get("cell-range-address") or said.get("target-range-address", "")
            # `$Sheet.$A$5:.$D$20`, where the second corner may repeat the sheet.
            parts = re.fullmatch(r"\$?(.+?)\.([$\w]+)(?::\$?\1?\.([$\w]+))?", address)
            reference = f"{parts[1]}!{parts[2]}:{parts[3] or parts[2]}" if parts else "a formula"
            yield DefinedName(said.get("name", ""), sheet, reference)
        if event == "end":
            element.clear()


def _scan_ods(archive: ZipFile, limits: Limits) -> Iterator[tuple[str, _Scan]]:
    scan, row = _Scan(), 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag.endswith("}table"):
            yield _attributes(element).get("name", ""), scan
            scan, row = _Scan(), 0
        elif element.tag.endswith("}table-row"):
            column, rows = 0, int(_attributes(element).get("number-rows-repeated", 1))
            for cell in element:
                said = _attributes(cell)
                columns = int(said.get("number-columns-repeated", 1))
                if len(cell) or "value-type" in said or "formula" in said:
                    scan.reach(row + rows, column + columns, limits)
                    down, across = (
                        int(said.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns")
                    )
                    if down * across > 1:
                        scan.merged.append((row, column, row + down - 1, column + across - 1))
                    text, fault = "".join(cell.itertext()).strip(), None
                    if said.get("value-type") == "error" or (
                        "formula" in said and text in _ERRORS.values()
                    ):
                        fault = error_cell(text, row, column)
                    elif "formula" in said and "value-type" not in said and not len(cell):
                        fault = uncalculated_cell(row, column)
                    if fault:
                        for at in range(rows * columns):
                            scan.faults[row + at // columns, column + at % columns] = fault or ""
                column += columns
            row += rows
            element.clear()


def _scan_xlsb(archive: ZipFile, part: str, limits: Limits) -> Iterator[tuple[str, _Scan]]:
    links = targets(archive, part)
    for sheet in (body for kind, body in _records(archive.read(part)) if kind == _SHEET):
        link, rest = _string(sheet[8:])
        scan, row = _Scan(), 0
        if link in links:
            for kind, body in _records(archive.read(links[link][1])):
                if kind == _ROW:
                    (row,) = struct.unpack_from("<I", body)
                elif _BLANK < kind <= _LAST_CELL:
                    (column,) = struct.unpack_from("<I", body)
                    scan.reach(row + 1, column + 1, limits)
                    if kind in (_ERROR, _LAST_CELL):  # the last is a formula that gave an error
                        scan.faults[row, column] = error_cell(_ERRORS.get(body[8], ""), row, column)
                elif kind == _MERGED:
                    top, bottom, left, right = struct.unpack_from("<4I", body)
                    scan.merged.append((top, left, bottom, right))
        yield _string(rest)[0], scan


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has its kind and its size in front, seven bits to a byte."""
    at = 0
    while at < len(data):
        fields = [0, 0]
        for which in range(2):
            for shift in range(0, 28, 7):
                fields[which] |= (data[at] & 127) << shift
                at += 1
                if data[at - 1] < 128:
                    break
        yield fields[0], data[at : at + fields[1]]
        at += fields[1]


def _string(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * max(0, struct.unpack_from("<i", data)[0])
    return data[4:end].decode("utf-16-le"), data[end:]
