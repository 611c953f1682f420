"""A column's dates: the order of day and month, the century, and their ISO texts."""

import re
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.errors import MpsgenError, warn
from mpsgen.model.timestamps import ZONED, Timestamps, iso_texts, may_be_name
from mpsgen.tables.cells.doubts import warn_of_swapped_dates

if TYPE_CHECKING:
    from mpsgen.tables.cells.column import Column, Surroundings

_ISO_LINES = re.compile(r"(?:\d{4}-\d\d-\d\d(?:T(?!00:00|24)\d\d:\d\d)?\n)*+", re.ASCII)
_EARLIEST_START = 30
"""A column that starts in the year `30` starts in 1930, as in spreadsheets; `29` is 2029."""


def spell_dates(column: "Column", around: "Surroundings") -> Timestamps:
    """Give the survey's dates their ISO texts, and return the timestamp of every spelling."""
    survey = column.survey
    if not column.aliases and _ISO_LINES.fullmatch("\n".join([*survey.texts, ""])):
        return survey.day_first
    dates, other = (r.take(survey.dates) for r in (survey.day_first, survey.month_first))
    doubtful = np.flatnonzero((dates.kinds > 0) & (other.kinds > 0) & (dates.times != other.times))
    orders = survey.date_orders or (around.date_orders() if len(doubtful) else set())
    labels = [code for code in survey.dates[doubtful].tolist() if may_be_name(survey.texts[code])]
    if len(doubtful) and len(orders) != 1:
        if len(labels) == len(doubtful) and around.request.zone is None:
            survey.dates = survey.dates[:0]
            return Timestamps.none(len(survey.texts))
        code = int(survey.dates[doubtful[0]])
        one, two = (iso_texts(reading.local[doubtful[:1]])[0] for reading in (dates, other))
        raise MpsgenError(
            f'"{survey.texts[code]}" could be {one} or {two}, and the file does not show which',
            column.place(survey.first_cell(code)),
            "write dates year first, as in 2024-01-31, or give the table the workbook itself\n"
            'or state their format after the file\'s name, such as `dates "%d/%m/%Y"`',
        )
    if survey.date_orders and not len(doubtful):
        warn_of_swapped_dates(column, dates.local, (dates.kinds > 0) & (other.kinds > 0))
    swapped = other.kinds > 0 if orders == {"month"} else dates.kinds == 0
    dates.put(swapped, other.take(swapped))
    labels += survey.dates[_keep_years_together(column, dates)].tolist()
    texts, zoned = np.array(survey.texts, object), dates.kinds == ZONED
    texts[survey.dates[~zoned]] = np.array(iso_texts(dates.local[~zoned]), object)
    if zoned.any():
        texts[survey.dates[zoned]] = np.array(
            iso_texts(dates.local[zoned], dates.offsets[zoned]), object
        )
    respelt = {survey.texts[code]: texts[code] for code in labels}
    column.aliases = {typed: respelt.get(t, t) for typed, t in column.aliases.items()} or respelt
    survey.texts = texts.tolist()
    survey.day_first.put(survey.dates, dates)
    return survey.day_first


def _keep_years_together(column: "Column", dates: Timestamps) -> Bools:
    """Move two-digit years by a century where that brings them closer, and say which were moved."""
    survey, months = column.survey, dates.local.astype("M8[M]")
    years = months.view(np.int64) // 12 + 1970
    if np.ptp(years) <= 50:
        return np.zeros(len(years), bool)
    typed = {iso: text for text, iso in column.aliases.items()}
    texts = [typed.get(survey.texts[code], survey.texts[code]) for code in survey.dates.tolist()]
    is_short = np.array([f"{year:04}" not in text for year, text in zip(years, texts, strict=True)])
    distinct = np.unique(years[is_short])
    if not len(distinct):
        return is_short
    start = distinct[np.diff(distinct, prepend=distinct[-1] - 100).argmax()]
    if start == distinct[0]:
        return np.zeros(len(years), bool)
    first = start - 100 if start % 100 >= _EARLIEST_START else start
    shifts = (first + (years - first) % 100 - years) * is_short
    dates.times[:] += ((months + 12 * shifts).astype("M8[us]") - months).view(np.int64)
    at = int((shifts != 0).argmax())
    warn(
        f'"{texts[at]}" is read as a date in {years[at] + shifts[at]}, to keep the years of '
        "its column together",
        column.place(survey.first_cell(survey.dates[at])),
        "write years in four digits",
    )
    return np.asarray(shifts != 0)
