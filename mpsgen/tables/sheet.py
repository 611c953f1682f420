"""Rows of cells as they were typed, before anything is known about headers or numbers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import Place


class Verbatim(NamedTuple):
    """Text that must not be read as a number or a date."""

    text: str


class Unreadable(NamedTuple):
    """A cell that is an error as soon as its column is used."""

    text: str
    message: str
    hint: str


Cell = str | float | Verbatim | Unreadable
"""A blank cell is the empty string."""

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().strip(_INVISIBLE).strip()


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return trimmed(cell)
    return cell.text if isinstance(cell, tuple) else repr(cell).removesuffix(".0")


class Spellings(NamedTuple):
    """Cells with each spelling listed once, in order of appearance: `distinct[codes[c]]`.

    A source may read plain numbers in bulk instead. Those have the code -1 and stand in `numbers`,
    as blanks may, with NaN. It still lists the first cell that proves the decimal mark (`1.5`) and
    the first that leaves it open (`1.500`), so that the evidence is the same either way.
    """

    codes: Ints
    distinct: list[Cell]
    numbers: Floats | None = None


def spellings_of(cells: Sequence[Cell]) -> Spellings:
    code_of = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return Spellings(np.fromiter(map(code_of.get, cells), np.int32, len(cells)), list(code_of))


class Sheet(Protocol):
    def __len__(self) -> int: ...

    def row(self, row: int) -> Sequence[Cell]: ...

    def widths(self) -> Ints:
        """How many cells each row has, blank ones included."""

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        """The cells of some columns, row by row. Any read in bulk use the decimal `mark`."""

    def place(self, row: int, column: int) -> Place: ...

    def take(self, rows: slice | Ints) -> "Sheet":
        """A sheet of only these rows."""


class RowSheet:
    """A `Sheet` of Python lists. Each row has a tag, by which `locate` finds its cells.

    A workbook's rows are not `ragged`: each counts as wide as the widest, whatever its list holds.
    """

    def __init__(
        self,
        rows: list[Sequence[Cell]],
        tags: list[int],
        locate: Callable[[int, int], Place],
        ragged: bool = True,
    ) -> None:
        self._rows = rows
        self._tags = tags
        self._locate = locate
        self._width = None if ragged else max(map(len, rows), default=0)

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, row: int) -> Sequence[Cell]:
        return self._rows[row]

    def widths(self) -> Ints:
        if self._width is not None:
            return np.full(len(self), self._width, np.int32)
        return np.fromiter(map(len, self._rows), np.int32, len(self))

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        return spellings_of([row[c] if c < len(row) else "" for row in self._rows for c in columns])

    def place(self, row: int, column: int) -> Place:
        return self._locate(self._tags[row], column)

    def take(self, rows: slice | Ints) -> "RowSheet":
        kept = np.arange(len(self))[rows].tolist()
        part = RowSheet([self._rows[r] for r in kept], [self._tags[r] for r in kept], self._locate)
        part._width = self._width
        return part


def filled(cells: Sequence[Cell]) -> list[int]:
    """The positions of the cells that are not blank."""
    return [c for c, cell in enumerate(cells) if not isinstance(cell, str) or trimmed(cell)]
