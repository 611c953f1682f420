"""Notes and totals under a table, which would otherwise become entries."""

import re

import numpy as np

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
        elif folded(text).rstrip(":") in _TOTALS and _is_total(body, row, columns[1:]):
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
                survey = Survey(body.take(slice(row)).spellings([column], mark))
                codes, distinct, bulk = survey.spellings
                values = np.zeros(len(distinct) + 1)
                for code, readings in survey.numbers.items():
                    values[code] = part.value if (part := readings.under(mark)) else 0
                above = values[codes].sum() + (0 if bulk is None else np.nansum(bulk[codes < 0]))
                if abs(above - reading.value) <= 1e-3 * abs(reading.value):  # shown rounded
                    return True
    return False
