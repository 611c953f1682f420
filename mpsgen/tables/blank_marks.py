"""A table's own marks for a blank cell, such as `-` or `-999`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.errors import Place
from mpsgen.tables.cells.numbers import read_number
from mpsgen.tables.sheet import Cell, Sheet, Spellings, Verbatim, cell_text, spellings_of


@dataclass(frozen=True, eq=False)
class MarkedSheet:
    """A `Sheet` whose marked cells are blank. Keys are left alone, since `NA` may be Namibia."""

    sheet: Sheet
    marks: Collection[str]
    keys: Collection[int]
    decimal_mark: str
    """Decides whether `-1,000` is the mark `-1`."""

    def __len__(self) -> int:
        return len(self.sheet)

    def row(self, row: int) -> Sequence[Cell]:
        cells = enumerate(self.sheet.row(row))
        return [cell if column in self.keys else self._blanked(cell) for column, cell in cells]

    def widths(self) -> Ints:
        return self.sheet.widths()

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        if any(column in self.keys for column in columns):
            return self.sheet.spellings(columns, mark)
        # Bulk reading lists one cell as proof of the decimal mark, and that one might be blanked.
        codes, distinct, numbers = self.sheet.spellings(columns, "" if self._numbers else mark)
        merged = spellings_of([self._blanked(cell) for cell in distinct])
        if numbers is not None and self._numbers:
            numbers = np.where(np.isin(numbers, self._numbers), np.nan, numbers)
        return Spellings(np.append(merged.codes, np.int32(-1))[codes], merged.distinct, numbers)

    def place(self, row: int, column: int) -> Place:
        return self.sheet.place(row, column)

    def take(self, rows: slice | Ints) -> "MarkedSheet":
        return replace(self, sheet=self.sheet.take(rows))

    @cached_property
    def _numbers(self) -> list[float]:
        return [number for mark in self.marks if (number := self._number(mark)) is not None]

    def _number(self, text: str) -> float | None:
        if not any(map(str.isdigit, text)) or not (readings := read_number(text)):
            return None
        reading = readings.under(self.decimal_mark) or readings.point or readings.comma
        return reading.value if reading else None

    def _blanked(self, cell: Cell) -> Cell:
        text = cell_text(cell)
        is_mark = text in self.marks or (self._numbers and self._number(text) in self._numbers)
        return "" if is_mark and not isinstance(cell, Verbatim) else cell
