"""Rows of cells as they were typed, before anything is known about headers or numbers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, cast

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.errors import Place


class Verbatim(NamedTuple):
    """Text that must not be read as a number or a date."""

    text: str


class Unreadable(NamedTuple):
    """A cell that is an error as soon as its column is used."""

    text: str
    message: str
    hint: str
    value: float | None = None
    """If it has one that may be right, it gets a warning instead."""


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


def is_blank(spellings: Spellings, blanks: Sequence[int] | None = None) -> Bools:
    """`blanks` are the codes of the blank spellings, if they are known."""
    codes, distinct, numbers = spellings
    if blanks is None:
        texts = cast(list[str], distinct) if set(map(type, distinct)) == {str} else [""]
        plain = min(texts) > "!" and max(texts) < "\x7f"  # so each starts with something visible
        blanks = [] if plain else sorted({*range(len(distinct))} - {*filled(distinct)})
    blank = np.isin(codes, blanks) if blanks else np.zeros(len(codes), bool)
    if numbers is not None and len(codes) and codes.min() < 0:
        blank |= (codes < 0) & np.isnan(numbers)
    return blank


class Sheet(Protocol):
    def __len__(self) -> int: ...

    def row(self, row: int) -> Sequence[Cell]: ...

    def widths(self) -> Ints:
        """How many cells each row has, blank ones included."""

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        """The cells of some columns, row by row. Any read in bulk use the decimal `mark`.

        If that is "", no text is read in bulk.
        """

    def place(self, row: int, column: int) -> Place: ...

    def take(self, rows: slice | Ints) -> "Sheet":
        """A sheet of only these rows."""


class RowSheet:
    """A `Sheet` of Python lists. Each row has a tag, by which `locate` finds its cells."""

    def __init__(
        self, rows: list[Sequence[Cell]], tags: list[int], locate: Callable[[int, int], Place]
    ) -> None:
        self._rows = rows
        self._tags = tags
        self._locate = locate

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, row: int) -> Sequence[Cell]:
        return self._rows[row]

    def widths(self) -> Ints:
        return np.fromiter(map(len, self._rows), np.int32, len(self))

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        return spellings_of([row[c] if c < len(row) else "" for row in self._rows for c in columns])

    def place(self, row: int, column: int) -> Place:
        return self._locate(self._tags[row], column)

    def take(self, rows: slice | Ints) -> "RowSheet":
        kept = np.arange(len(self))[rows].tolist()
        return RowSheet([self._rows[r] for r in kept], [self._tags[r] for r in kept], self._locate)


def filled(cells: Sequence[Cell]) -> list[int]:
    """The positions of the cells that are not blank."""
    return [c for c, cell in enumerate(cells) if not isinstance(cell, str) or trimmed(cell)]
