"""A table's `range`: the cells that it means, and a worksheet cut down to them."""

import re
from typing import NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.tables.header import folded
from mpsgen.tables.kinds.workbooks.cells import WIDTH, Range, Workbook, Worksheet, column_of
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Spellings

_REFERENCE = r"=?\s*(?:(?:'((?:[^']|'')+)'|([^'!(),:\[]+))!)?([^!]*)"
_CORNER = r"\s*\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,6})?\s*"
_LAST_ROW, _LAST_COLUMN = 2**24, 2**14 - 1
_GIVE_CELLS = 'give the cells with their header, as in range "A5:D20"'


class Area(NamedTuple):
    sheet: str | None
    cells: Range


def area_of(book: Workbook, request: TableRequest, file: str) -> Area | None:
    """None if the table has no `range`."""
    if request.cell_range is None:
        return None
    sheet, text = _split(request.cell_range)
    if cells := _cells(text):
        area = Area(sheet or request.sheet, cells)
    else:
        area = _named(book, text, sheet or request.sheet, request, file)
    if request.sheet and folded(request.sheet) != folded(area.sheet or ""):
        raise MpsgenError(
            f'the range "{text}" is on the sheet "{area.sheet}", not on "{request.sheet}"',
            request.place,
            "leave out `sheet`, or give another range",
        )
    return area


def _split(reference: str) -> tuple[str | None, str]:
    """The sheet before a `!`, and the rest."""
    if not (parts := re.fullmatch(_REFERENCE, reference.strip())):
        return None, reference
    return parts[1].replace("''", "'") if parts[1] else parts[2], parts[3]


def _cells(text: str) -> Range | None:
    """`B2` or `A5:D20`; `A5:D` and `A:D` run to the last row, and `5:20` to the last column."""
    if not (parts := re.fullmatch(f"{_CORNER}(?::{_CORNER})?", text)):
        return None
    left, top, right, bottom = parts.groups() if ":" in text else parts.groups()[:2] * 2
    is_columns = left and right and (top or not bottom) and (":" in text or top)
    is_rows = top and bottom and not (left or right) and ":" in text
    if not (is_columns or is_rows):
        return None
    rows = sorted([int(top or 1) - 1, int(bottom or _LAST_ROW) - 1])
    columns = sorted([column_of(left), column_of(right)]) if left else [0, _LAST_COLUMN]
    return (rows[0], columns[0], rows[1], columns[1]) if columns[1] <= _LAST_COLUMN else None


def _named(book: Workbook, name: str, sheet: str | None, request: TableRequest, file: str) -> Area:
    names = book.defined_names()
    if names is None:
        raise MpsgenError(
            f'"{name}" is not a range of cells, and the names in an xlsb workbook are not read',
            request.place,
            f"{_GIVE_CELLS}, or save the workbook as xlsx",
        )
    found = [known for known in names if known.name.casefold() == name.casefold()]
    if not found:
        listed = sorted({known.name for known in names if not known.name.startswith("_")})
        others = f", or one of its names: {', '.join(listed[:12])}" if listed else ""
        raise MpsgenError(
            f'"{name}" is neither a range of cells nor a name in {file}',
            request.place,
            did_you_mean(name, listed, _GIVE_CELLS + others),
        )
    # As in a formula, a sheet's own name hides the workbook's.
    own = [known for known in found if sheet and folded(known.scope or "") == folded(sheet)]
    found = own or [known for known in found if known.scope is None] or found
    if len(found) > 1:
        message = f'several sheets of {file} define the name "{name}"'
        raise MpsgenError(message, request.place, f'say which: sheet "{found[0].scope}"')
    home, text = _split(found[0].reference)
    if home is None or (cells := _cells(text)) is None:
        raise MpsgenError(
            f'the name "{name}" stands for {found[0].reference[:80]}, which cannot be a range',
            request.place,
            _GIVE_CELLS,
        )
    return Area(home, cells)


def cropped(sheet: Worksheet, cells: Range) -> Worksheet:
    """Cells keep their addresses. A merged cell that reaches into the range brings its value."""
    top, left, bottom, right = cells
    addresses, merged = sheet.addresses.copy(), []
    for whole in sheet.merged:
        part = max(whole[0], top), max(whole[1], left), min(whole[2], bottom), min(whole[3], right)
        if part[0] <= part[2] and part[1] <= part[3]:
            merged.append(part)
            if part[:2] != whole[:2]:
                addresses[addresses == whole[0] * WIDTH + whole[1]] = part[0] * WIDTH + part[1]
    rows, columns = np.divmod(addresses, WIDTH)
    kept = (top <= rows) & (rows <= bottom) & (left <= columns) & (columns <= right)
    codes, distinct, numbers = sheet.cells
    assert numbers is not None
    return Worksheet(addresses[kept], Spellings(codes[kept], distinct, numbers[kept]), merged)
