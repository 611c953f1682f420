"""The `|` lines of a table written in the deck."""

import re

from mpsgen.errors import Place
from mpsgen.program.statements import Word

_CELL = re.compile(r'\|(\s*)("[^"]*"(?=\s*(?:\||$))|[^|]*)\s*')
_RULE = re.compile(r"\|(\s*:?-{3,}:?\s*\|?)+\s*")


def split_cells(lines: list[Word]) -> list[list[tuple[str, Place]]]:
    """Each line's trimmed cells. A `#` starts a comment only after the line's closing bar."""
    rows: list[list[tuple[str, Place]]] = []
    for line in lines:
        if len(rows) == 1 and _RULE.fullmatch(line.text):  # as under a Markdown header
            continue
        matches = list(_CELL.finditer(line.text))
        cells = [
            (match[2].strip(), line.source.place(line.start + match.end(1))) for match in matches
        ]
        width = len(rows[0]) if rows else len(cells)
        for position, (text, _) in enumerate(cells):
            is_last = position == len(cells) - 1
            if (text.startswith("#") and (is_last or position >= width)) or (is_last and not text):
                del cells[position:]
                break
        else:
            if "#" in cells[-1][0]:
                raise line.source.error(
                    line.start + line.text.rindex("#"),
                    "this `#` could be part of the cell or start a comment",
                    "close the cell with `|`, before the `#` if it starts a comment",
                )
        rows.append(cells)
    return rows
