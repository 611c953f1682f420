"""Notes under a table, which would otherwise become entries."""

import re

from mpsgen.errors import warn
from mpsgen.tables.header import Header
from mpsgen.tables.sheet import Sheet, cell_text, filled

_NOTE = r"(?i)[#*※] |※|```|(?:sources?|notes?|出典|注)\s*[:：]"
_LONGEST_FOOTER = 20


def without_notes(body: Sheet, header: Header) -> int:
    """How many rows stand above any closing notes. Each note gets a warning."""
    end = len(body)
    if len(header.keys) + len(header.others) < 2:
        return end  # in a plain list, a note cannot be told from a member
    for row in reversed(range(max(1, end - _LONGEST_FOOTER), end)):
        if not (columns := filled(body.row(row))):
            continue
        if len(columns) > 1 or not _is_note(body, row, cell_text(body.row(row)[columns[0]])):
            break
        warn(
            "this line is taken as a note, and left out",
            body.place(row, columns[0]),
            "delete it to stop this warning; if it is an entry, move it up",
        )
        end = row
    return end


def _is_note(body: Sheet, row: int, text: str) -> bool:
    """A lone cell that says it is one, or a sentence that stands apart."""
    if re.match(_NOTE, text):
        return True
    above, here = (body.place(r, 0).line or 0 for r in (row - 1, row))
    return text.count(" ") >= 2 and (here > above + 1 or not filled(body.row(row - 1)))
