"""A column's distinct spellings sorted into numbers, dates and labels, with what they prove."""

import re
import unicodedata
from itertools import compress, count
from typing import TYPE_CHECKING, cast

from mpsgen.tables.cells.numbers import Reading, Readings, read_number
from mpsgen.tables.sheet import Cell, Spellings, Unreadable, Verbatim, cell_text

if TYPE_CHECKING:
    from mpsgen.tables.cells.dates import DateReadings

# Nearly every label starts with two letters that rule out a number, a date and a blank.
_WORTH_READING = re.compile(
    r"[\W\d]|$|(?:inf|infinity|true|false)$|[a-z]{3,9}+\.?[- ]\d\d?\D{1,4}\d{4}", re.IGNORECASE
)
_DATE_LENGTHS = range(len("1/1/2024"), 64)


def _texts(cells: list[Cell]) -> list[str]:
    if set(map(type, cells)) == {str}:  # a million labels should not cost a Python call each
        texts = cast(list[str], cells)
        if all(map(str.isascii, texts)):
            return list(map(str.strip, texts))
    return [unicodedata.normalize("NFC", cell_text(cell)) for cell in cells]


class Survey:
    """Every attribute speaks of spellings by their codes."""

    def __init__(self, spellings: Spellings) -> None:
        self.spellings = spellings
        self.texts = _texts(spellings.distinct)
        self.blanks: list[int] = []
        self.unreadable: list[int] = []
        self.numbers: dict[int, Readings] = {}
        self.dates: dict[int, DateReadings] = {}
        for code in compress(count(), map(_WORTH_READING.match, self.texts)):
            self._read(code, self.texts[code])
        self.has_labels = len(self.blanks) + len(self.numbers) < len(self.texts)
        self.marks: dict[str, int] = {}
        """For each decimal mark, the first spelling that proves it."""
        self.doubtful: dict[str, int] = {}
        """For each mark, the first spelling in which it may as well separate thousands."""
        for code, readings in self.numbers.items():
            if readings.point is readings.comma:
                continue
            if mark := readings.proves:
                self.marks.setdefault(mark, code)
            elif readings.point and readings.comma and readings.doubtful:
                is_point = abs(readings.point.value) < abs(readings.comma.value)
                self.doubtful.setdefault("." if is_point else ",", code)
        self.date_orders = {dates.proves for dates in self.dates.values()} - {None}

    def _read(self, code: int, text: str) -> None:
        cell = self.spellings.distinct[code]
        if isinstance(cell, Unreadable):
            self.unreadable.append(code)
        elif isinstance(cell, Verbatim):
            pass
        elif not isinstance(cell, str):
            reading = Reading(cell, "plain")
            self.numbers[code] = Readings(reading, reading)
        elif not text:
            self.blanks.append(code)
        elif readings := read_number(text):
            self.numbers[code] = readings
        elif re.fullmatch('="[^"]*"', text):  # how exports protect leading zeros
            self.texts[code] = text = text[2:-1].strip()
            self._read(code, text)
        elif len(text) in _DATE_LENGTHS:
            from mpsgen.tables.cells.dates import read_date

            if dates := read_date(text):
                self.dates[code] = dates

    def first_cell(self, code: int) -> int:
        return int((self.spellings.codes == code).argmax())
