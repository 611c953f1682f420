"""A column's distinct spellings sorted into numbers, dates and labels, with what they prove."""

import re
import unicodedata
from functools import cached_property
from typing import cast

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.hashing import factorize
from mpsgen.model.timestamps import CLOCK, both_readings
from mpsgen.tables.cells.numbers import CODES, Reading, Readings, read_number
from mpsgen.tables.sheet import Cell, Spellings, Unreadable, Verbatim, cell_text, is_blank

# Nearly every label starts with three letters that rule out a number and a blank.
_WORTH_READING = re.compile(rf"[\W\d]|$|inf|tru|fal|[a-z]{{1,2}}\$|(?:{CODES})(?![a-z])", re.I)


def _worth_reading(texts: list[str], codes: Ints) -> list[int]:
    if len(codes) < 1000:
        return [code for code in codes.tolist() if _WORTH_READING.match(texts[code])]
    starts = np.array(texts, "U3")[codes]
    own, firsts = factorize(starts.view(np.uint32).reshape(-1, 3) @ (1 << 21 * np.arange(3)))
    is_worth = np.array([bool(_WORTH_READING.match(text)) for text in starts[firsts].tolist()])
    return list(codes[is_worth[own]].tolist())


def _texts(cells: list[Cell]) -> list[str]:
    if set(map(type, cells)) == {str}:  # a million labels should not cost a Python call each
        texts = cast(list[str], cells)
        joined = "".join(texts)
        if joined.isascii() and '="' not in joined:
            return list(map(str.strip, texts))
    return [_unwrapped(unicodedata.normalize("NFC", cell_text(cell)), cell) for cell in cells]


def _unwrapped(text: str, cell: Cell) -> str:
    """`="007"` is how exports protect leading zeros."""
    is_wrapped = text.startswith('="') and text.endswith('"') and text.count('"') == 2
    return text[2:-1].strip() if is_wrapped and isinstance(cell, str) else text


class Survey:
    """Every attribute speaks of spellings by their codes."""

    def __init__(self, spellings: Spellings) -> None:
        self.spellings = spellings
        self.texts = _texts(spellings.distinct)
        self.blanks: list[int] = []
        self.unreadable: list[int] = []
        self.numbers: dict[int, Readings] = {}
        self.day_first, self.month_first = both_readings(self.texts)
        is_timestamp = (self.day_first.kinds | self.month_first.kinds) > 0
        for code in _worth_reading(self.texts, np.flatnonzero(~is_timestamp)):
            self._read(code, self.texts[code])
        self.dates = np.flatnonzero(is_timestamp & (self.day_first.kinds != CLOCK))
        if len(self.dates) and Verbatim in map(type, spellings.distinct):
            self.dates = self.dates[[type(spellings.distinct[c]) is str for c in self.dates]]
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
        day, month = (r.kinds[self.dates] > 0 for r in (self.day_first, self.month_first))
        self.date_orders = {o for o, valid in [("day", month), ("month", day)] if not valid.all()}

    def _read(self, code: int, text: str) -> None:
        cell = self.spellings.distinct[code]
        if isinstance(cell, Unreadable):
            self.unreadable.append(code)
            cell = Verbatim(text) if cell.value is None else cell.value
        if isinstance(cell, Verbatim):
            pass
        elif not isinstance(cell, str):
            reading = Reading(cell, "plain")
            self.numbers[code] = Readings(reading, reading)
        elif not text:
            self.blanks.append(code)
        elif readings := read_number(text):
            if cell.startswith("=") and readings.point and re.fullmatch(r"\d+\.\d*0", text):
                readings = Readings(readings.point._replace(form="code"), None)
            self.numbers[code] = readings

    @property
    def holds_quantities(self) -> bool:
        """Whether it is all numbers, and none of them a code such as `03.2024`."""
        forms = (r.form for readings in self.numbers.values() for r in readings if r)
        return not self.has_labels and "code" not in forms

    @cached_property
    def is_blank(self) -> Bools:
        return is_blank(self.spellings, self.blanks)

    def values(self, mark: str) -> Floats:
        """Each cell's number, or NaN."""
        codes, distinct, bulk = self.spellings
        values = np.full(len(distinct) + 1, np.nan)
        for code, readings in self.numbers.items():
            values[code] = part.value if (part := readings.under(mark)) else np.nan
        return values[codes] if bulk is None else np.where(codes < 0, bulk, values[codes])

    def first_cell(self, code: int) -> int:
        return int((self.spellings.codes == code).argmax())
