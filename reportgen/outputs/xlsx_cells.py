"""A workbook's cells: numbers and dates as such, and text that stays text."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from mpsgen.errors import warn
from mpsgen.model import Member, NumberFormat, Subscript
from reportgen.layout import times
from reportgen.tables import keys

Value = int | float | str | datetime | None

_LONGEST_TEXT = 32_767
_FIRST_DAY = datetime(1900, 3, 1)  # Excel's calendar is wrong before it
_DATE_CODES = {
    "days": "yyyy-mm-dd",
    "minutes": "yyyy-mm-dd hh:mm",
    "seconds": "yyyy-mm-dd hh:mm:ss",
    "microseconds": "yyyy-mm-dd hh:mm:ss.000",
}


class AsCells(NamedTuple):
    values: Sequence[Value]
    date_code: str = ""
    """The format that shows them, if they are dates."""


def as_cells(members: Sequence[Member]) -> AsCells:
    """Dates become local times as written, since a cell has no room for an offset."""
    timestamps = keys.timestamps(members)
    if timestamps is None:
        return AsCells(members)
    local = [timestamp.replace(tzinfo=None) for timestamp in timestamps]
    if min(local) < _FIRST_DAY:
        return AsCells(times.spelled(members))
    return AsCells([*local, *members[len(local) :]], _DATE_CODES[times.precision(timestamps)])


def offsets_of(key: Subscript) -> list[Subscript]:
    """A column of offsets for times that have them, which tells a repeated hour from its twin."""
    timestamps = keys.timestamps(key.members)
    if timestamps is None or timestamps[0].tzinfo is None:
        return []
    offsets, codes = np.unique(
        [timestamp.tzname() or "" for timestamp in timestamps], return_inverse=True
    )
    codes = np.append(codes, [keys.ABSENT] * 2)  # for a total, and for an absent member
    return [Subscript("offset", offsets.tolist(), codes[key.codes])]


def format_code(form: NumberFormat) -> str:
    def literal(text: str) -> str:
        return "".join(f"\\{character}" for character in text)

    digits = ("#,##0" if form.thousands else "0") + ("." + "0" * form.decimals) * bool(
        form.decimals
    )
    after = literal(form.after).replace("\\%", "%", form.is_percent)
    return literal(form.before) + digits + after


class CellWriter:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def write(self, page: Any, row: int, column: int, value: Value, **look: Any) -> None:
        """Not xlsxwriter's `write`, which makes `=1+1` a formula and a URL a link."""
        if value is None:
            return
        if (style := self._styles.get(key := tuple(look.items()))) is None:
            style = self._styles[key] = self._workbook.add_format({k: v for k, v in key if v})
        if isinstance(value, datetime):
            page.write_datetime(row, column, value, style)
        elif not isinstance(value, str) and math.isfinite(value):
            page.write_number(row, column, value, style)
        else:
            _write_text(page, row, column, str(value), style)

    def heading(
        self, page: Any, row: int, column: int, value: Value, align: str = "left", code: str = ""
    ) -> None:
        look = {"bold": True, "bg_color": "#E8EDF3", "bottom": 1, "num_format": code}
        self.write(page, row, column, value, align=align, **look)


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        warn(f"a cell holds {_LONGEST_TEXT:,} characters, so {text[:20]!r}... was cut short")
    if text.startswith("<r>") and text.endswith("</r>"):  # xlsxwriter would take it for XML
        page.write_rich_string(row, column, text[0], text[1], text[2:_LONGEST_TEXT])
    else:
        page.write_string(row, column, text, style)
