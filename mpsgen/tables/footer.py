"""Notes and totals under a table or beside a grid, which would otherwise become entries."""

import re
from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.errors import warn
from mpsgen.tables.cells.numbers import read_number
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.header import Header, folded
from mpsgen.tables.sheet import Sheet, cell_text, filled

_TOTALS = {
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "合計",
    "総計",
    "計",
}
_NOTE = r"(?i)[#*※] |※|```|(?:sources?|notes?|出典|注)\s*[:：]"
_LONGEST_FOOTER = 20
_ROUNDING = 1e-3
"""How far a total that is shown rounded may be from the sum."""


def without_footer(body: Sheet, header: Header) -> Sheet:
    """The rows above any closing notes and total. Each line left out gets a warning."""
    if len(header.keys) + len(header.others) < 2:
        return body  # in a plain list, a note cannot be told from a member
    end = len(body)
    for row in reversed(range(max(1, end - _LONGEST_FOOTER), end)):
        columns = filled(body.row(row))
        if not columns:
            continue
        text = cell_text(body.row(row)[columns[0]])
        if len(columns) == 1 and _is_note(body, row, text):
            what = "a note"
        elif _says_total(text) and _is_total(body, row, columns[1:]):
            what = "the total of those above"
        else:
            break
        warn(
            f"this line is taken as {what}, and left out",
            body.place(row, columns[0]),
            "delete it to be rid of this warning; if it is an entry, move it up",
        )
        end = row
    return body.take(slice(end)) if end < len(body) else body


def _is_note(body: Sheet, row: int, text: str) -> bool:
    """A lone cell that says it is one, or a sentence that stands apart."""
    if re.match(_NOTE, text):
        return True
    above, here = (body.place(r, 0).line or 0 for r in (row - 1, row))
    return text.count(" ") >= 2 and (here > above + 1 or not filled(body.row(row - 1)))


def _is_total(body: Sheet, row: int, columns: list[int]) -> bool:
    """Whether any of the row's numbers is the sum of two or more above it."""
    for column in columns if row > 1 else ():
        total = read_number(cell_text(body.row(row)[column]))
        for mark in ".,":
            if total and (reading := total.under(mark)) and reading.value:
                above = _numbers(body.take(slice(row)), [column], mark).sum()
                if abs(above - reading.value) <= _ROUNDING * abs(reading.value):
                    return True
    return False


def without_total_column(sheet: Sheet, body: Sheet, header: Header) -> Header:
    """A grid's header, less a last column that sums the others. Leaving it out gets a warning."""
    *members, last = header.others
    if len(members) < 2 or not _says_total(cell_text(sheet.row(header.row)[last])):
        return header
    for mark in ".,":
        cells = _numbers(body, header.others, mark).reshape(-1, len(header.others))
        totals = cells[:, -1]
        if totals.any() and np.allclose(cells[:, :-1].sum(axis=1), totals, _ROUNDING, 0):
            warn(
                "this column is taken as the total of those before it, and left out",
                sheet.place(header.row, last),
                "delete it to be rid of this warning; if it is a member, move it left",
            )
            return header._replace(others=tuple(members))
    return header


def _says_total(text: str) -> bool:
    return folded(text).rstrip(":") in _TOTALS


def _numbers(sheet: Sheet, columns: Sequence[int], mark: str) -> Floats:
    """The cells of some columns, row by row, with 0 for any that is no number."""
    survey = Survey(sheet.spellings(columns, mark))
    codes, distinct, bulk = survey.spellings
    values = np.zeros(len(distinct) + 1)
    for code, readings in survey.numbers.items():
        values[code] = part.value if (part := readings.under(mark)) else 0
    numbers = values[codes] if bulk is None else np.where(codes < 0, bulk, values[codes])
    return np.nan_to_num(numbers, posinf=0, neginf=0)
