"""A column's cells, read in the light of the whole column and of the other columns in use."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError, Place, more, warn
from mpsgen.model.listing import Cells
from mpsgen.model.table_summary import ColumnSummary
from mpsgen.model.timestamps import CLOCK, Timestamps
from mpsgen.tables.cells.date_format import apply_format
from mpsgen.tables.cells.dates import spell_dates
from mpsgen.tables.cells.doubts import (
    may_group_thousands,
    warn_of_changed_code,
)
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.cells.zones import apply_zone, zone_of
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Sheet, Spellings, Unreadable, cell_text


class Column:
    """The cells of one or more of a sheet's columns, numbered row by row."""

    def __init__(self, title: str, sheet: Sheet, columns: Sequence[int], is_key: bool) -> None:
        self.title = title
        self.sheet = sheet
        self.columns = columns
        self.is_key = is_key
        self.aliases: dict[str, str] = {}
        """The ISO text of dates that can be read only in the light of their table."""

    @cached_property
    def spellings(self) -> Spellings:
        return self.sheet.spellings(self.columns)

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.spellings)

    def place(self, cell: int) -> Place:
        row, at = divmod(cell, len(self.columns))
        return self.sheet.place(row, self.columns[at])

    def text(self, cell: int) -> str:
        row, at = divmod(cell, len(self.columns))
        return cell_text(self.sheet.row(row)[self.columns[at]])


class Surroundings(NamedTuple):
    delimiter: str
    """A hint at the decimal mark. Frames and decks count as comma-separated; a workbook has ""."""
    keys: Sequence[Column]
    values: Sequence[Column]
    request: TableRequest

    def marks(self) -> set[str]:
        surveys = [column.survey for column in self.values]
        return {mark for survey in surveys if survey.holds_quantities for mark in survey.marks}

    def aliases(self) -> list[tuple[str, str]]:
        if self.request.zone:  # they would lack their offsets
            return []
        return [pair for c in (*self.keys, *self.values) for pair in c.aliases.items()]

    def date_orders(self) -> set[str]:
        return {order for c in (*self.keys, *self.values) for order in c.survey.date_orders}


def read_column(column: Column, around: Surroundings) -> tuple[Cells, ColumnSummary]:
    _report_unreadable(column.survey, column)
    zone = None if around.request.zone is None else zone_of(around.request)
    if around.request.date_format is not None:
        apply_format(column, around.request)
    survey = column.survey
    mark = _decimal_mark(survey, column, around)
    if survey.spellings.numbers is not None and {*survey.marks, *survey.doubtful} - {mark}:
        # The bulk may have been read with the other mark.
        survey = column.survey = Survey(column.sheet.spellings(column.columns, mark))
    timestamps = spell_dates(column, around) if len(survey.dates) else survey.day_first
    if zone and len(survey.dates):
        timestamps = apply_zone(column, timestamps, zone, around.keys)
        survey = column.survey
    cells = _cells(survey, mark, column.is_key)
    if column.is_key and mark == "." and (survey.marks or survey.doubtful):
        warn_of_changed_code(column, cells)
    return cells, _summary(column, cells, mark, timestamps)


def _report_unreadable(survey: Survey, column: Column) -> None:
    distinct = survey.spellings.distinct
    faults = [(cell, c) for c in survey.unreadable if isinstance(cell := distinct[c], Unreadable)]
    for cell, code in sorted(faults, key=lambda fault: fault[0].value is not None)[:1]:
        place = column.place(survey.first_cell(code))
        if cell.value is None:
            raise MpsgenError(cell.message, place, cell.hint)
        warn(cell.message + more(len(faults)), place, cell.hint)


def _summary(column: Column, cells: Cells, mark: str, timestamps: Timestamps) -> ColumnSummary:
    survey, numbers = column.survey, cells.numbers
    blanks = 0 if column.is_key else int(survey.is_blank.sum())
    marked = mark if survey.marks or survey.doubtful else None
    summary = ColumnSummary(column.title, "text", marked, blanks, None, None, None, column.is_key)
    if blanks == len(numbers):
        return summary._replace(kind="blank")
    if cells.text_codes is not None:
        is_number = cells.text_codes < 0 if column.is_key else ~np.isnan(numbers)
        if is_number.any():
            numbers = numbers[is_number]
        elif not len(codes := np.flatnonzero(timestamps.kinds)):
            return summary._replace(decimal_mark=None)
        else:
            kind = (
                timestamps.take(codes).kind
                if len(codes) + len(survey.blanks) == len(survey.texts)
                else 0
            )
            times = timestamps.times[codes]
            least, greatest = (survey.texts[codes[at]] for at in (times.argmin(), times.argmax()))
            name = "time" if kind == CLOCK else "date" if kind else "mixed"
            return summary._replace(kind=name, least=least, greatest=greatest)
    with np.errstate(all="ignore"):
        total = None if column.is_key else float(np.nansum(numbers) if blanks else numbers.sum())
    return summary._replace(
        kind="mixed"
        if cells.text_codes is not None and len(numbers) + blanks < len(cells.numbers)
        else "number",
        least=float(np.fmin.reduce(numbers)),
        greatest=float(np.fmax.reduce(numbers)),
        sum=total,
    )


def _decimal_mark(survey: Survey, column: Column, around: Surroundings) -> str:
    may_be_labels = column.is_key or survey.has_labels
    if len(survey.marks) == 2:
        if may_be_labels and not survey.doubtful:
            return "."
        first, second = survey.marks.values()
        raise MpsgenError(
            f'"{survey.texts[second]}" has another decimal mark than "{survey.texts[first]}" '
            f"on line {column.place(survey.first_cell(first)).line}",
            column.place(survey.first_cell(second)),
            "write all of a column's numbers with a point, or all with a comma",
        )
    if "," in survey.marks:
        if may_be_labels and around.delimiter in (",", "") and "," not in around.marks():
            return "."  # a label such as "1,2"
        if survey.doubtful and "." in around.marks():
            raise _ambiguous(survey, column)
        return ","
    if survey.marks or not survey.doubtful:
        return "."
    return _mark_from_elsewhere(survey, column, around)


def _mark_from_elsewhere(survey: Survey, column: Column, around: Surroundings) -> str:
    """For a column whose only marks are those of `1,200` or `1.200`."""
    marks = around.marks()
    looks_clean = "," not in survey.doubtful and around.delimiter == ","
    if marks == {"."} or (looks_clean and not marks and not may_group_thousands(column)):
        return "."
    if marks == {","} and not looks_clean:
        return ","
    if (
        marks
        or around.delimiter == ";"
        or (around.delimiter in ("\t", "|") and "," in survey.doubtful)
    ):
        raise _ambiguous(survey, column)
    code = survey.doubtful.get(",", survey.doubtful.get(".", 0))
    point, comma = survey.numbers[code]
    assert point and comma
    warn(
        f'"{survey.texts[code]}" is read as {point.value:.15g}, not {comma.value:.15g}',
        column.place(survey.first_cell(code)),
        _HOW_TO_SETTLE,
    )
    return "."


_HOW_TO_SETTLE = (
    "write one number in the column so that it shows the decimal mark: "
    "1200.0 if it is a point, or 1,2 if it is a comma"
)


def _ambiguous(survey: Survey, column: Column) -> MpsgenError:
    code = min(survey.doubtful.values())
    point, comma = survey.numbers[code]
    assert point and comma
    return MpsgenError(
        f'"{survey.texts[code]}" could be {point.value:.15g} or {comma.value:.15g}, '
        "and the file does not show which",
        column.place(survey.first_cell(code)),
        "use one decimal mark throughout, and no thousands separators"
        if survey.marks
        else _HOW_TO_SETTLE,
    )


def _cells(survey: Survey, mark: str, is_key: bool) -> Cells:
    codes, distinct, bulk = survey.spellings
    readings = {code: r for code, both in survey.numbers.items() if (r := both.under(mark))}
    if len({reading.currency for reading in readings.values()} - {""}) > 1:
        readings = {code: r for code, r in readings.items() if not r.currency}
    numeric_forms = ["plain"]
    if len(readings) + len(survey.blanks) == len(distinct):
        numeric_forms += ["styled"] if is_key else ["styled", "word"]

    # Each table has one more slot at its end, for the code -1.
    values = np.full(len(distinct) + 1, np.nan)
    values[list(readings)] = [reading.value for reading in readings.values()]
    is_text = np.ones(len(distinct) + 1, bool)
    is_text[[code for code, reading in readings.items() if reading.form in numeric_forms]] = False
    is_text[[*survey.blanks, -1]] = False

    if bulk is None:
        numbers = values[codes]
    else:
        numbers = bulk  # its listed cells hold NaN until now
        if readings:
            listed = np.flatnonzero(codes >= 0)
            numbers[listed] = values[codes[listed]]
    if not is_text.any():
        return Cells(numbers)
    texts = list(compress(survey.texts, is_text.tolist()))
    text_codes = np.full(len(is_text), -1, np.int32)
    if survey.texts == distinct or len(set(texts)) == len(texts):
        if len(texts) == len(distinct):
            return Cells(numbers, codes, texts)
        text_codes[is_text] = np.arange(len(texts))
    else:  # trimming, or spelling dates alike, may have made two spellings one
        code_of: dict[str, int] = {}
        text_codes[is_text] = [code_of.setdefault(text, len(code_of)) for text in texts]
        texts = list(code_of)
    return Cells(numbers, text_codes[codes], texts)
