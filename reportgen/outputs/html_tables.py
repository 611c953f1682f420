"""A grid as the cells of an HTML table, as the parts that print, and as data for `page.js`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np

from mpsgen.aligning import width_of
from mpsgen.arrays import Ints
from mpsgen.model import Subscript, taken
from reportgen.layout import paper
from reportgen.layout.grid import Column, Grid, spelled_key
from reportgen.outputs.text import printable
from reportgen.tables import cells, keys

_LONGEST_UNBROKEN = 40
_WIDEST_PRINTED_KEYS = 50
_WIDEST_PRINTED_WORD = 24
_BOLD = 1.1  # times as wide as plain digits


class Cell(NamedTuple):
    text: str
    style: str = ""
    link: str = ""


class Heading(NamedTuple):
    text: str
    style: str
    prefix: str = ""


class Line(NamedTuple):
    style: str
    cells: Sequence[Cell]


class Sheet(NamedTuple):
    """One `<table>`."""

    headings: Sequence[Heading]
    lines: Sequence[Line]
    keys: int
    """How many of the columns are the stub."""
    depth: int


def sheet_of(grid: Grid, links: Mapping[str, str], most_lines: int) -> Sheet:
    """The first lines of a grid."""
    shown = np.arange(min(grid.size, most_lines))
    repeats, depth = grid.repeats()[shown].tolist(), grid.group_depth()
    columns = [
        [
            Cell(
                text,
                _key_style(key) + (" repeat" if same > s else ""),
                "" if s else links.get(text, ""),
            )
            for text, same in zip(_key_texts(key, shown), repeats, strict=True)
        ]
        for s, key in enumerate(grid.stub)
    ]
    columns += [_body_cells(_lines_of(column, shown)) for column in grid.body]
    totals = grid.is_total()[shown].tolist()
    lines = [
        Line("total" if total else ("opens" if same < depth else ""), line)
        for same, total, line in zip(repeats, totals, zip(*columns, strict=True), strict=True)
    ]
    headings = [Heading(key.name, "key") for key in grid.stub]
    headings += [Heading(c.heading, _style_of(c), c.prefix) for c in grid.body]
    return Sheet(headings, lines, len(grid.stub), depth)


def _key_texts(key: Subscript, lines: Ints) -> list[str]:
    """A few lines' dates are spelled as in the whole column."""
    return [printable(text) for text in np.array(spelled_key(key), object)[lines]]


def _key_style(key: Subscript) -> str:
    return "key" if keys.timestamps(key.members[:1]) is None else "key unbroken"


def _lines_of(column: Column, lines: Ints) -> Column:
    return column._replace(
        cells=taken(column.cells, lines), format_codes=column.format_codes[lines]
    )


def _style_of(column: Column) -> str:
    if column.member is keys.TOTAL:
        return "total"
    if keys.timestamps([column.member or ""]):
        return "unbroken"
    return "text" if column.is_text else ""


def _body_cells(column: Column) -> list[Cell]:
    style = _style_of(column)
    return [
        Cell(text, style or ("zero" if abs(value) < cells.NOISE else ""))
        if isinstance(value, float)
        else Cell(printable(text), style + (" long" if len(text) > _LONGEST_UNBROKEN else ""))
        for text, value in zip(
            column.spelled(thousands=True), cells.values(column.cells), strict=True
        )
    ]


def printed_parts(sheet: Sheet) -> list[Sheet]:
    """Tables that each fit the paper's width, and each have the keys."""
    widths = []
    for c, heading in enumerate(sheet.headings):
        word = max(
            map(width_of, f"{heading.prefix} {heading.text}".replace(",", ", ").split()), default=0
        )
        text = max(map(width_of, {line.cells[c].text for line in sheet.lines}), default=0)
        text = min(text, _LONGEST_UNBROKEN)
        widths.append(max(round(_BOLD * min(word, _WIDEST_PRINTED_WORD)), text))
    stub = round(_BOLD * sum(widths[: sheet.keys])) + paper.PADDING * sheet.keys
    parts = []
    for run in paper.parts_across(min(stub, _WIDEST_PRINTED_KEYS), widths[sheet.keys :]):
        kept = [*range(sheet.keys), *(sheet.keys + c for c in run)]
        lines = [Line(line.style, [line.cells[c] for c in kept]) for line in sheet.lines]
        parts.append(sheet._replace(headings=[sheet.headings[c] for c in kept], lines=lines))
    return parts


def data_of(grid: Grid, links: Mapping[str, str]) -> dict[str, Any]:
    """Every line. A column lists its distinct cells once, and then a code for each line.

    A distinct cell has a text, and a value if it is a number: what it sorts by, and what CSV gets.
    """
    columns = []
    for key in grid.stub:
        _, firsts, codes = np.unique(key.codes, return_index=True, return_inverse=True)
        members = cells.key_values(keys.taken(key, firsts))
        texts = spelled_key(keys.taken(key, firsts))
        columns.append(_coded(_key_style(key), texts, members, codes))
    for column in grid.body:
        _, numbers = np.unique(column.cells.numbers, return_inverse=True)
        words = cells.text_key(column.cells).codes + 1
        kinds = (numbers * (words.max() + 1) + words) * len(column.formats) + column.format_codes
        _, firsts, codes = np.unique(kinds, return_index=True, return_inverse=True)
        distinct = _lines_of(column, firsts)
        texts = distinct.spelled(thousands=True)
        columns.append(_coded(_style_of(column), texts, cells.values(distinct.cells), codes))
    return {
        "columns": columns,
        "keys": len(grid.stub),
        "totals": np.flatnonzero(grid.is_total()).tolist(),
        "links": [[text, quote(path)] for text, path in links.items()],
        "cut": grid.cut,
    }


def _coded(
    style: str, texts: Sequence[str], values: Sequence[cells.Value], codes: Ints
) -> dict[str, Any]:
    # JSON has no infinity, but JavaScript's Number() reads its name.
    infinite: dict[object, str] = {np.inf: "Infinity", -np.inf: "-Infinity"}
    return {
        "style": style,
        "texts": list(map(printable, texts)),
        "values": [None if isinstance(v, str) else infinite.get(v, v) for v in values],
        "codes": codes.tolist(),
    }
