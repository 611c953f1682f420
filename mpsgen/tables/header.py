"""Finding the header line, under any title and notes."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.tables.cells.numbers import read_number
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Sheet, cell_text, filled

SEARCHED_ROWS = 100
_SHOWN_HEADERS = 12
_BETWEEN_WORDS = re.compile(r"(?<=[^\W_])_(?=[^\W_])|(?<=[^\W\d_])-(?=[^\W\d_])")


class Header(NamedTuple):
    row: int
    keys: tuple[int, ...]
    """The column of each key; in a grid, of each key but the last."""
    others: tuple[int, ...]
    """The other columns that have a header."""
    by_name: bool = True


@lru_cache(1024)
def folded(header: str) -> str:
    """A header without its letter case, spacing or character widths.

    `_` and `-` between words count as spacing, so that `start_up_cost` names `Start-up cost`.
    """
    return " ".join(
        _BETWEEN_WORDS.sub(" ", unicodedata.normalize("NFKC", header)).casefold().split()
    )


def _folded_row(sheet: Sheet, row: int) -> list[str]:
    return [folded(cell_text(cell)) for cell in sheet.row(row)]


def _wanted(request: TableRequest) -> tuple[str, ...]:
    return request.keys[:-1] if request.grid else request.keys + request.columns


def find_header(sheet: Sheet, request: TableRequest, titled: bool = True) -> Header | None:
    """The first row that has every header the statement names; the top row, if not `titled`."""
    rows = range(min(SEARCHED_ROWS if titled else 1, len(sheet)))
    wanted = [folded(name) for name in _wanted(request)]
    keys = wanted if request.grid else wanted[: len(request.keys)]
    found = None
    if wanted or not request.grid:
        for row in rows:
            if found and len(sheet.row(row)) <= len(found.keys + found.others):
                continue
            names = _folded_row(sheet, row)
            if not all(name in names for name in wanted) or not any(names):
                continue
            if found and not wanted and any(map(read_number, filter(None, names))):
                break  # with no header to go by, a wider line with a number is an entry
            columns = tuple(map(names.index, keys))
            first = max(columns) if request.grid else 0
            others = tuple(c for c in filled(sheet.row(row)) if c not in columns and c >= first)
            if found is None or len(columns + others) > len(found.keys + found.others):
                found = Header(row, columns, others)
            if len(found.keys + found.others) > 2:
                break  # anything narrower may yet be a title, such as `Period` or `Period,2024`
    if request.grid and not (found and len(found.others) > _listed_among(sheet, found, request)):
        return _grid_header(sheet, rows, request, titled)
    return found


def _listed_among(sheet: Sheet, header: Header, request: TableRequest) -> int:
    names, listed = _folded_row(sheet, header.row), set(map(folded, request.columns))
    return sum(names[column] in listed for column in header.others)


def _grid_header(sheet: Sheet, rows: range, request: TableRequest, titled: bool) -> Header | None:
    """A grid's corner is often blank or says `from/to`, so its header is known by its width."""
    columns = {row: cells for row in rows if (cells := filled(sheet.row(row)))}
    if not columns:
        return None
    header = max(columns, key=lambda row: columns[row][-1])
    margin = min(cells[0] for row, cells in columns.items() if row >= header) if titled else 0
    names, listed = _folded_row(sheet, header), set(map(folded, request.columns))
    unlisted = [c for c in range(margin, len(names)) if names[c] not in listed]
    keys = tuple(unlisted[: len(request.keys) - 1])
    members = tuple(c for c in unlisted[len(keys) :] if names[c])
    return Header(header, keys, members, by_name=False) if members else None


def no_header(sheets: Sequence[Sheet], request: TableRequest, file: str) -> MpsgenError:
    """The error for a source without the headers, pointing at the row that comes closest."""
    wanted = _wanted(request)
    rows = [
        (sheet, row, names)
        for sheet in sheets
        for row in range(min(SEARCHED_ROWS, len(sheet)))
        if any(names := _folded_row(sheet, row))
    ]
    if not rows:
        return MpsgenError(
            f"table {request.name} is empty",
            Place(file),
            f"it needs at least a header line: {', '.join(wanted) or 'its columns by name'}",
        )
    sheet, row, names = max(
        rows, key=lambda r: (sum(folded(w) in r[2] for w in wanted), sum(map(bool, r[2])) > 1)
    )
    place = sheet.place(row, 0)._replace(column=None)
    if request.grid:
        return MpsgenError(
            f"table {request.name} is a grid, but no line lists the members of {request.keys[-1]}",
            place,
            "put them in the header after the other keys, with commas, semicolons or tabs between",
        )
    missing = next(name for name in wanted if folded(name) not in names)
    headers = [text for cell in sheet.row(row) if (text := cell_text(cell))]
    listed = ", ".join(f'"{header[:40]}"' for header in headers[:_SHOWN_HEADERS])
    remedy = did_you_mean(missing, headers) or f"the headers found are {listed}"
    return MpsgenError(
        f'table {request.name} has no column "{missing}"',
        place,
        f'{remedy}\nto use another header, write name = "Header text" at {request.place}',
    )
