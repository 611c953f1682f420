"""Lines whose cells may not stand under the headers that they were meant for."""

import re
from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.errors import MpsgenError, warn
from mpsgen.tables.cells.column import Column
from mpsgen.tables.header import Header
from mpsgen.tables.sheet import Sheet, cell_text, is_blank

_QUOTE_IT = 'put quotes around a cell that holds the delimiter, such as "1,200"'
_THOUSANDS = r"-?\D{0,3}[1-9]\d{0,2},\d{3}(?:\.\d*)?\D{0,3}"
_MOST_EXAMINED = 200


def _named_width(header: Header) -> int:
    return max(header.keys + header.others) + 1


def refuse_stray_cells(body: Sheet, top: Sheet, header: Header) -> None:
    """A line longer than the header usually has a delimiter inside one of its cells."""
    widths = body.widths()
    if len(rows := np.flatnonzero(widths > top.widths()[0])):
        columns = range(max(c for c, x in enumerate(top.row(0)) if cell_text(x)) + 1, widths.max())
        message = "this line has more cells than the header"
        refuse_filled(
            body.take(rows), columns, message, f"{_QUOTE_IT}, or give the column a header"
        )


def refuse_filled(sheet: Sheet, columns: Sequence[int], message: str, hint: str) -> None:
    for column in columns:
        sheet = sheet.take(np.flatnonzero(sheet.widths() > column))
        if not len(sheet):
            return
        if not (blank := is_blank(sheet.spellings([column]))).all():
            raise MpsgenError(message, sheet.place(int(blank.argmin()), column), hint)


def refuse_second_header(body: Sheet, titles: list[str], column: Column) -> None:
    """Files joined end to end have one, and it would become an entry."""
    survey = column.survey
    if sum(map(bool, titles)) > 1 and column.title in survey.texts:
        row = survey.first_cell(survey.texts.index(column.title))
        if list(map(cell_text, body.row(row))) == titles:
            raise MpsgenError("this line repeats the header", body.place(row, 0), "delete it")


def warn_of_short_lines(body: Sheet, header: Header) -> None:
    widths = body.widths()
    if len(rows := np.flatnonzero(widths < _named_width(header))):
        others = f", as do {len(rows) - 1:,} more" if len(rows) > 1 else ""
        warn(
            f"this line has fewer cells than the header{others}; the last are taken as blank",
            body.place(int(rows[0]), int(widths[rows[0]])),
            "look for a missing cell, or a file that was cut short",
        )


def warn_of_split_numbers(body: Sheet, header: Header, used: Sequence[int]) -> None:
    """The second half of an unquoted `1,200` may fall where it draws no attention."""
    widths = body.widths()
    if len(body):
        for column in used:
            suspects: list[tuple[Ints, str]] = [(np.flatnonzero(widths > widths.min()), _THOUSANDS)]
            if widths.min() < _named_width(header):
                suspects = [(np.flatnonzero(widths > _named_width(header)), _THOUSANDS)]
            if column + 1 not in header.keys + header.others and widths.max() > column + 1:
                filled = np.flatnonzero(~is_blank(body.spellings([column + 1])))
                suspects.append((filled, r"-?\D{0,3}\d+,\d+(?:\.\d*)?%?"))
            elif column + 2 == _named_width(header) and column + 1 not in (*used, *header.keys):
                suspects.append(
                    (_misfits(body.take(slice(10 * _MOST_EXAMINED)), column), _THOUSANDS)
                )
            for rows, pattern in suspects:
                for row in rows[:_MOST_EXAMINED].tolist():
                    halves = [cell_text(cell) for cell in body.row(row)[column : column + 2]]
                    if len(halves) == 2 and re.fullmatch(pattern, joined := ",".join(halves)):
                        message = f"{joined} is read as two cells, so this one is {halves[0]}"
                        hint = f"{_QUOTE_IT}; if they are two, give every column a header"
                        warn(message, body.place(row, column), hint)
                        return


def _misfits(sheet: Sheet, column: int) -> Ints:
    """The rows with a number in a column of remarks, if only they are tiny in the one before."""
    own, beside = (Column("", sheet, [c], False).survey.values(".") for c in (column, column + 1))
    has_number = ~np.isnan(beside)
    rest = np.abs(own[~has_number & ~np.isnan(own) & (own != 0)])
    is_apart = len(rest) and has_number.any() and 5 * np.abs(own[has_number]).max() < rest.min()
    return np.flatnonzero(has_number & bool(is_apart))
