"""A report as a workbook: a summary, then a sheet for each table."""

import io
import math
import re
import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter
import xlsxwriter.exceptions

from mpsgen.errors import MpsgenError, warn
from mpsgen.model import Subscript
from mpsgen.progress import Stage, stage
from reportgen.layout.digits import is_too_small
from reportgen.layout.grid import Column, Grid, grid_of
from reportgen.layout.plots import Plot, plots_of
from reportgen.outputs.xlsx_cells import CellWriter, Value, as_cells, format_code, offsets_of
from reportgen.outputs.xlsx_charts import Charts
from reportgen.tables import cells, keys
from reportgen.tables.contents import Contents, Summary
from reportgen.tables.table import made_distinct
from reportgen.tables.years import are_years

LINES_ON_A_SHEET = 1_048_575  # Excel's limit, less the heading
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 50
_MOST_COLUMNS_BESIDE_CHARTS = 7
_MOST_LINES_ABOVE = 30
_BLOCK = 20_000
_RESERVED_SHEETS = ("Summary", "History")  # Excel keeps the second for itself


class _Sheet(NamedTuple):
    title: str
    grid: Grid
    lines: range
    plots: Sequence[Plot]


def render(document: Contents) -> bytes:
    sheets = []
    for title, table in document.items():
        grid, plots = grid_of(table), plots_of(table)
        for start in range(0, max(grid.size, 1), LINES_ON_A_SHEET):
            lines = range(start, min(start + LINES_ON_A_SHEET, grid.size))
            sheets.append(_Sheet(title, grid, lines, [] if start else plots))
        if grid.size > LINES_ON_A_SHEET:
            warn(f'"{title}" has {grid.size:,} lines, so it goes on over several sheets')
    *names, chart_data = _sheet_names([*(sheet.title for sheet in sheets), "Chart data"])
    packed = io.BytesIO()
    total = sum(len(sheet.lines) for sheet in sheets)
    with tempfile.TemporaryDirectory() as scratch, stage("writing", "workbook", total) as progress:
        # Streaming keeps a file open for each sheet, so it is only for few and long ones.
        streaming = total > _BLOCK and len(sheets) < 200
        options = {"tmpdir": scratch, "constant_memory": streaming, "in_memory": not streaming}
        book = _Book(
            xlsxwriter.Workbook(packed, {**options, "use_zip64": total > 10**7}), chart_data
        )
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
        cut = [_start(name, room).strip("' ") or "Table" for name in cleaned]
        names = made_distinct([*_RESERVED_SHEETS, *cut], str.casefold)[len(_RESERVED_SHEETS) :]
        if all(name == _start(name, _LONGEST_SHEET_NAME) for name in names):
            return names
        room -= 1


def _start(text: str, units: int) -> str:
    """Excel counts UTF-16 units, of which an emoji takes two."""
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


class _Book:
    def __init__(self, workbook: Any, chart_data: str) -> None:
        self._workbook = workbook
        self._cells = CellWriter(workbook)
        self._write = self._cells.write
        self._charts = Charts(workbook, self._cells, chart_data)

    def close(self, title: str) -> None:
        self._charts.add_data_sheet()
        # A fixed date, so that the same report gives the same bytes.
        self._workbook.set_properties({"title": title, "created": datetime(2000, 1, 1)})
        try:
            self._workbook.close()
        except xlsxwriter.exceptions.XlsxFileError as error:
            hint = "free some room for temporary files, or save the report as .csv"
            raise MpsgenError(f"cannot pack the workbook: {error}", hint=hint) from None

    def add_summary(self, summary: Summary, sheets: Sequence[_Sheet], names: Sequence[str]) -> None:
        page = self._workbook.add_worksheet(_RESERVED_SHEETS[0])
        page.set_column(0, 0, 34)
        page.set_column(1, 1, 44)
        page.hide_gridlines(2)
        page.fit_to_pages(1, 0)
        page.freeze_panes(1, 0)
        opening: list[tuple[str, dict[str, Any]]] = [
            (summary.alert, {"bold": True, "font_color": "#B3261E"}),
            (summary.title, {"bold": True, "font_size": 15}),
            (summary.subtitle, {}),
        ]
        row = 0
        for text, style in opening:
            if text:
                self._write(page, row, 0, text, **style)
                row += 1
        for fact in summary.facts_and_parts():
            row += 1
            self._write(page, row, 0, fact.label, bold=True)
            self._write(page, row, 1, fact.value, align="left")
            self._write(page, row, 2, fact.detail or None)
        for note in summary.notes:
            row += 1
            self._write(page, row, 0, note)
        row += 2
        for column, heading in enumerate(["Sheet", "Table", "Notes"]):
            self._cells.heading(page, row, column, heading)
        for sheet, name in zip(sheets, names, strict=True):
            row += 1
            page.write_url(row, 0, "internal:'{}'!A1".format(name.replace("'", "''")))
            self._write(page, row, 0, name, underline=1, font_color="#0563C1")
            self._write(page, row, 1, sheet.title)
            self._write(page, row, 2, " ".join(_remarks(sheet)) or None)

    def add_table(self, sheet: _Sheet, name: str, progress: Stage) -> None:
        grid, page = sheet.grid, self._workbook.add_worksheet(name)
        stub = [part for key in grid.stub for part in (key, *offsets_of(key))]
        if grid.measure:  # the headings are members, so each line says what it measures
            stub.append(keys.constant_key("", grid.measure, grid.size))
        grid = grid._replace(stub=stub)
        headings: list[Value] = [key.name or "measure" for key in grid.stub]
        is_yearly = bool(grid.spanner) and are_years([c.member or "" for c in grid.body])
        spelt = [c.heading if is_yearly else c.title for c in grid.body]
        dates = as_cells([c.member or "" for c in grid.body])
        is_dated = not any(column.prefix for column in grid.body) and dates.date_code
        headings += dates.values if is_dated else spelt
        for column, heading in enumerate(headings):
            is_left = column < len(grid.stub) or grid.body[column - len(grid.stub)].is_text
            width = max(len(str(heading)) + 4, _text_width(grid, column), 10 if is_left else 13)
            page.set_column(column, column, min(width, _WIDEST_COLUMN))
            align = "left" if is_left else "right"
            self._cells.heading(page, 0, column, heading, align, dates.date_code)
        page.freeze_panes(1, len(grid.stub))
        is_total = grid.is_total()[sheet.lines.start : sheet.lines.stop]
        # Totals at the foot stay there when the lines are sorted.
        page.autofilter(0, 0, int(np.flatnonzero(~is_total).max(initial=-1)) + 1, len(headings) - 1)
        page.repeat_rows(0)
        page.fit_to_pages(1, 0)
        if len(headings) > 8:
            page.set_landscape()
        self._add_lines(page, grid, sheet.lines, progress)
        if len(headings) <= _MOST_COLUMNS_BESIDE_CHARTS or len(sheet.lines) > _MOST_LINES_ABOVE:
            self._charts.draw(page, 1, len(headings) + 1, sheet.title, sheet.plots)
        else:
            self._charts.draw(page, len(sheet.lines) + 2, len(stub), sheet.title, sheet.plots)

    def _add_lines(self, page: Any, grid: Grid, lines: range, progress: Stage) -> None:
        span = slice(lines.start, lines.stop)
        columns = [_key_cells(key, span) for key in grid.stub]
        columns += [_body_cells(column, span) for column in grid.body]
        totals = grid.is_total()[span].tolist()
        for row, (is_total, *line) in enumerate(zip(totals, *columns, strict=True), 1):
            for place, (value, look) in enumerate(line):
                self._write(page, row, place, value, **{"bold": is_total, **look})
            progress.done += 1


def _key_cells(key: Subscript, span: slice) -> Iterator[tuple[Value, dict[str, Any]]]:
    members, date_code = as_cells(key.members)
    look = {"align": "left", "num_format": date_code}
    return ((None if code < 0 else members[code], look) for code in key.codes[span])


def _body_cells(column: Column, span: slice) -> Iterator[tuple[Value, dict[str, Any]]]:
    texts, date_code = as_cells(column.cells.texts)
    codes = list(map(format_code, column.formats))
    look = {"bold": True} if column.member is keys.TOTAL else {}
    parts = column.cells.numbers, cells.text_key(column.cells).codes, column.format_codes
    for number, text, chosen in zip(*(part[span] for part in parts), strict=True):
        if text >= 0:
            is_long = len(str(texts[text])) > _WIDEST_COLUMN
            yield texts[text], {"num_format": date_code, "text_wrap": is_long}
        elif math.isnan(number):
            yield None, look
        else:
            form = column.formats[chosen]
            is_hidden = not form.is_stated and is_too_small(float(number), form.decimals)
            yield float(number) + 0.0, look | {"num_format": "" if is_hidden else codes[chosen]}


def _remarks(sheet: _Sheet) -> list[str]:
    if len(sheet.lines) == sheet.grid.size:
        return list(sheet.grid.remarks)
    part = f"Lines {sheet.lines.start + 1:,} to {sheet.lines.stop:,} of {sheet.grid.size:,}."
    return [part, *sheet.grid.remarks]


def _text_width(grid: Grid, column: int) -> int:
    in_stub = column < len(grid.stub)
    texts = grid.stub[column].members if in_stub else grid.body[column - len(grid.stub)].cells.texts
    return max((len(str(text)) + 3 for text in texts[:1000]), default=0)
