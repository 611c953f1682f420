"""A report as a workbook: a summary, then a sheet for each table."""

import io
import math
import re
import tempfile
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter
import xlsxwriter.exceptions

from mpsgen.errors import MpsgenError, warn
from mpsgen.model import taken
from mpsgen.progress import Stage, stage
from reportgen.layout.digits import is_too_small
from reportgen.layout.grid import Grid, grid_of
from reportgen.tables import cells, keys
from reportgen.tables.contents import Contents, Summary
from reportgen.tables.table import made_distinct

LINES_ON_A_SHEET = 1_048_575  # Excel's limit, less the heading
_LONGEST_SHEET_NAME = 31
_LONGEST_TEXT = 32_767
_BLOCK = 20_000
_RESERVED_SHEETS = ("Summary", "History")  # Excel keeps the second for itself


class _Sheet(NamedTuple):
    title: str
    grid: Grid
    lines: range


def render(document: Contents) -> bytes:
    sheets = []
    for title, table in document.items():
        grid = grid_of(table)
        sheets += [
            _Sheet(title, grid, range(start, min(start + LINES_ON_A_SHEET, grid.size)))
            for start in range(0, max(grid.size, 1), LINES_ON_A_SHEET)
        ]
        if grid.size > LINES_ON_A_SHEET:
            warn(f'"{title}" has {grid.size:,} lines, so it goes on over several sheets')
    names = _sheet_names([sheet.title for sheet in sheets])
    packed = io.BytesIO()
    total = sum(len(sheet.lines) for sheet in sheets)
    with tempfile.TemporaryDirectory() as scratch, stage("writing", "workbook", total) as progress:
        # Streaming keeps a file open for each sheet, so it is only for few and long ones.
        streaming = total > _BLOCK and len(sheets) < 200
        options = {"tmpdir": scratch, "constant_memory": streaming, "in_memory": not streaming}
        book = _Book(xlsxwriter.Workbook(packed, {**options, "use_zip64": total > 10**7}))
        book.add_summary(document.summary, sheets, names)
        for sheet, name in zip(sheets, names, strict=True):
            book.add_table(sheet, name, progress)
        book.close(document.summary.title)
    return packed.getvalue()


def _sheet_names(titles: Sequence[str]) -> list[str]:
    """Names that Excel takes: short, without `[]:*?/\\`, and distinct whatever their case."""
    cleaned = [" ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title).split()) for title in titles]
    room = _LONGEST_SHEET_NAME
    while True:
        cut = [name[:room].strip("' ") or "Table" for name in cleaned]
        names = made_distinct([*_RESERVED_SHEETS, *cut], str.casefold)[len(_RESERVED_SHEETS) :]
        if all(len(name) <= _LONGEST_SHEET_NAME for name in names):
            return names
        room -= 1


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._bold = workbook.add_format({"bold": True})
        self._headings = {
            align: workbook.add_format(
                {"bold": True, "bg_color": "#E8EDF3", "bottom": 1, "align": align}
            )
            for align in ("left", "right")
        }
        self._left = workbook.add_format({"align": "left"})
        self._number_formats: dict[tuple[int, bool], Any] = {}

    def close(self, title: str) -> None:
        # A fixed date, so that the same report gives the same bytes.
        self._workbook.set_properties({"title": title, "created": datetime(2000, 1, 1)})
        try:
            self._workbook.close()
        except xlsxwriter.exceptions.XlsxFileError as error:
            hint = "free some room for temporary files, or save the report as .csv"
            raise MpsgenError(f"cannot pack the workbook: {error}", hint=hint) from None

    def _number_format(self, decimals: int, thousands: bool) -> Any:
        if (decimals, thousands) not in self._number_formats:
            code = ("#,##0" if thousands else "0") + ("." + "0" * decimals if decimals else "")
            made = self._workbook.add_format({"num_format": code})
            self._number_formats[decimals, thousands] = made
        return self._number_formats[decimals, thousands]

    def _write(
        self, page: Any, row: int, column: int, value: cells.Value, style: Any = None
    ) -> None:
        """Not xlsxwriter's `write`, which makes `=1+1` a formula and a URL a link."""
        if value is None:
            return
        if not isinstance(value, str) and math.isfinite(value):
            page.write_number(row, column, value, style)
            return
        text = str(value)
        if len(text) > _LONGEST_TEXT:
            warn(f"a cell holds {_LONGEST_TEXT:,} characters, so {text[:20]!r}... was cut short")
        if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for XML
            page.write_rich_string(row, column, text[0], text[1], text[2:_LONGEST_TEXT])
        else:
            page.write_string(row, column, text, style)

    def add_summary(self, summary: Summary, sheets: Sequence[_Sheet], names: Sequence[str]) -> None:
        page = self._workbook.add_worksheet(_RESERVED_SHEETS[0])
        page.set_column(0, 0, 34)
        page.set_column(1, 1, 44)
        page.hide_gridlines(2)
        page.freeze_panes(1, 0)
        alarm = self._workbook.add_format({"bold": True, "font_color": "#B3261E"})
        large = self._workbook.add_format({"bold": True, "font_size": 15})
        opening = [(summary.alert, alarm), (summary.title, large), (summary.subtitle, None)]
        row = 0
        for text, style in opening:
            if text:
                self._write(page, row, 0, text, style)
                row += 1
        for fact in summary.facts:
            row += 1
            self._write(page, row, 0, fact.label, self._bold)
            self._write(page, row, 1, fact.value, self._left)
            self._write(page, row, 2, fact.detail or None)
        for note in summary.notes:
            row += 1
            self._write(page, row, 0, note)
        row += 2
        for column, heading in enumerate(["Sheet", "Table", "Notes"]):
            self._write(page, row, column, heading, self._headings["left"])
        for sheet, name in zip(sheets, names, strict=True):
            row += 1
            page.write_url(row, 0, "internal:'{}'!A1".format(name.replace("'", "''")))
            self._write(page, row, 0, name, self._workbook.get_default_url_format())
            self._write(page, row, 1, sheet.title)
            self._write(page, row, 2, " ".join(_remarks(sheet)) or None)

    def add_table(self, sheet: _Sheet, name: str, progress: Stage) -> None:
        grid, page = sheet.grid, self._workbook.add_worksheet(name)
        if grid.measure:  # the headings are members, so each line says what it measures
            measure = keys.constant_key("", grid.measure, grid.size)
            grid = grid._replace(stub=[*grid.stub, measure])
        headings = [key.name or "measure" for key in grid.stub]
        headings += [f"{grid.prefix(c)} {c.heading}".lstrip() for c in grid.body]
        for column, heading in enumerate(headings):
            is_left = column < len(grid.stub) or grid.body[column - len(grid.stub)].is_text
            width = max(len(heading) + 4, _text_width(grid, column), 10 if is_left else 13)
            page.set_column(column, column, min(width, 50))
            self._write(page, 0, column, heading, self._headings["left" if is_left else "right"])
        page.freeze_panes(1, len(grid.stub))
        page.autofilter(0, 0, len(sheet.lines), len(headings) - 1)
        page.repeat_rows(0)
        page.fit_to_pages(1, 0)
        if len(headings) > 8:
            page.set_landscape()
        for start in sheet.lines[::_BLOCK]:
            lines = np.arange(start, min(start + _BLOCK, sheet.lines.stop))
            self._add_lines(page, grid, lines, 1 + start - sheet.lines.start)
            progress.done += len(lines)

    def _add_lines(self, page: Any, grid: Grid, lines: Any, first_row: int) -> None:
        values = [cells.key_values(keys.taken(key, lines)) for key in grid.stub]
        styles = [[self._left] * len(lines) for _ in grid.stub]
        for column in grid.body:
            shown = taken(column.cells, lines)
            values.append(cells.values(shown))
            parts = (shown.numbers, column.decimals[lines], column.thousands[lines])
            styles.append(
                [
                    None
                    if is_too_small(number, decimals)
                    else self._number_format(decimals, commas)
                    for number, decimals, commas in zip(*(p.tolist() for p in parts), strict=True)
                ]
            )
        for offset in range(len(lines)):
            for place, (value, style) in enumerate(zip(values, styles, strict=True)):
                self._write(page, first_row + offset, place, value[offset], style[offset])


def _remarks(sheet: _Sheet) -> list[str]:
    if len(sheet.lines) == sheet.grid.size:
        return list(sheet.grid.remarks)
    part = f"Lines {sheet.lines.start + 1:,} to {sheet.lines.stop:,} of {sheet.grid.size:,}."
    return [part, *sheet.grid.remarks]


def _text_width(grid: Grid, column: int) -> int:
    in_stub = column < len(grid.stub)
    texts = grid.stub[column].members if in_stub else grid.body[column - len(grid.stub)].cells.texts
    return max((len(str(text)) + 2 for text in texts[:1000]), default=0)
