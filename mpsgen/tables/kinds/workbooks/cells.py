"""A worksheet's filled cells as arrays, whatever file they came from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.arrays.hashing import factorize
from mpsgen.errors import Place
from mpsgen.model.timestamps import iso_text, iso_texts
from mpsgen.tables.sheet import Cell, Spellings, Unreadable, cell_text, is_blank, spellings_of

WIDTH = 1 << 15
"""A cell's address is `row * WIDTH + column`, both from 0."""
Range = tuple[int, int, int, int]
"""Top, left, bottom and right, all inclusive."""

_RECALCULATE = "open the workbook in a spreadsheet program, recalculate it and save it"
_LAST_SERIAL = 2_958_466


class Worksheet(NamedTuple):
    addresses: Ints
    cells: Spellings
    merged: Sequence[Range]

    @classmethod
    def of(cls, cells: Mapping[tuple[int, int], Cell], merged: Sequence[Range]) -> "Worksheet":
        addresses = np.array([row * WIDTH + column for row, column in cells], np.int64)
        values = list(cells.values())
        numbers = np.array([v if isinstance(v, float) else np.nan for v in values], np.float64)
        rest = spellings_of([value for value in values if not isinstance(value, float)])
        codes = np.full(len(values), -1, np.int32)
        codes[[not isinstance(value, float) for value in values]] = rest.codes
        return cls(addresses, Spellings(codes, rest.distinct, numbers), merged)


class DefinedName(NamedTuple):
    """A name for cells, or an Excel table."""

    name: str
    scope: str | None
    """The sheet that it belongs to, if not to the whole workbook."""
    reference: str
    """As in a formula: `'My sheet'!$A$5:$D$20`."""


class Workbook(Protocol):
    visible: dict[str, bool]
    """For each worksheet, by name and in order."""

    def worksheet(self, name: str, whole: bool) -> Worksheet:
        """Unless `whole`, it may stop anywhere after the rows that a header can stand in."""

    def defined_names(self) -> list[DefinedName] | None:
        """None if those of this kind of workbook cannot be read."""


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_of(name: str) -> int:
    """The inverse of `letters`."""
    return sum((ord(c) - 64) * 26**power for power, c in enumerate(name.upper()[::-1])) - 1


def reference_to(sheet: str, cells: Range) -> str:
    top, left, bottom, right = cells
    quoted = sheet.replace("'", "''")
    return f"'{quoted}'!{letters(left)}{top + 1}:{letters(right)}{bottom + 1}"


def error_cell(text: str, row: int, column: int) -> Unreadable:
    text = text if text.startswith(("#", "Err:")) else "#ERROR"
    message = f"cell {letters(column)}{row + 1} holds the error {text}"
    return Unreadable(text, message, "mend its formula")


def uncalculated_cell(row: int, column: int, stored: float | None = None) -> Unreadable:
    fault = "was never calculated, so it has no value"
    if stored is not None:
        fault = "may never have been calculated, and is read as the 0 that is stored for it"
    message = f"the formula in {letters(column)}{row + 1} {fault}"
    return Unreadable("=...", message, _RECALCULATE, stored)


def as_shown(numbers: Floats, pattern: str, from_1904: bool) -> list[Cell] | None:
    """Numbers whose format makes them dates, times or codes such as `007`; or else None."""
    if re.fullmatch("00+(?:[-. ]0+)*", plain := pattern.replace("\\", "").partition(";")[0]):
        if "." in plain:
            return None
        template, digits = plain.replace("0", "{}"), plain.count("0")
        return [
            n if n < 0 or n % 1 or n >= 10**digits else template.format(*f"{n:0{digits}.0f}")
            for n in numbers.tolist()
        ]
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", pattern.lower())
    if not re.search("[dmyhs]", bare := bare.partition(";")[0]):
        return None
    # A series made by adding 1/24 drifts by milliseconds, which its format does not show.
    unit = "ms" if "s.0" in bare else "s"
    valid = np.abs(numbers) < _LAST_SERIAL
    ticks = np.round(np.where(valid, numbers, 0) * 86_400 * (1000 if unit == "ms" else 1))
    spans = ticks.astype(np.int64).view(f"m8[{unit}]")
    # Serial numbers count a 29 February 1900.
    epoch = np.datetime64("1904-01-01" if from_1904 else "1899-12-30")
    dates = epoch + spans + ((numbers < 60) & (not from_1904)).astype("m8[D]")
    is_clock = numbers < (1 if re.search("[dy]|^[^hs]*$", bare) else np.inf if "[" in bare else 366)
    cells: list[Cell] = list(iso_texts(dates))
    for at in np.flatnonzero(is_clock | ~valid).tolist():
        cells[at] = iso_text(spans[at]) if valid[at] else float(numbers[at])
    return cells


class _CellPlace(Place):
    """`text` is the row's cells between bars. The column shows as its letter."""

    def __str__(self) -> str:
        if self.column is None or self.text is None:
            return super().__str__()
        return f"{self.file}:{self.line}:{letters(self.text.count('|', 0, self.column - 1))}"


@dataclass(frozen=True, eq=False)
class CellSheet:
    """A `Sheet` of the rows that hold anything. Each counts as wide as the widest."""

    file: str
    addresses: Ints
    """Sorted, and closed by one beyond all others, which is that of a blank."""
    codes: Ints
    numbers: Floats
    distinct: list[Cell]
    rows: Ints
    width: int

    @classmethod
    def of(cls, file: str, addresses: Ints, cells: Spellings) -> "CellSheet":
        assert cells.numbers is not None
        kept = np.flatnonzero(~is_blank(cells))
        kept = kept[np.argsort(addresses[kept], kind="stable")]
        rows, columns = np.divmod(addresses[kept], WIDTH)
        return cls(
            file,
            np.append(addresses[kept], 2**62),
            np.append(cells.codes[kept], np.int32(-1)),
            np.append(cells.numbers[kept], np.nan),
            cells.distinct,
            rows[np.diff(rows, prepend=-1) > 0],
            int(columns.max(initial=-1)) + 1,
        )

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, row: int) -> Sequence[Cell]:
        start = int(self.rows[row]) * WIDTH
        cells: list[Cell] = []
        for at in range(*np.searchsorted(self.addresses, [start, start + WIDTH])):
            cells += [""] * (self.addresses[at] - start - len(cells))
            code = self.codes[at]
            cells.append(self.distinct[code] if code >= 0 else float(self.numbers[at]))
        return cells

    def widths(self) -> Ints:
        return np.full(len(self), self.width, np.int32)

    def _find(self, addresses: Ints) -> Ints:
        found = np.searchsorted(self.addresses, addresses)
        return np.where(self.addresses[found] == addresses, found, -1)

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        found = self._find((self.rows[:, None] * WIDTH + np.array(columns, np.int64)).ravel())
        codes = self.codes[found]
        listed = np.flatnonzero(codes >= 0)
        own, firsts = factorize(codes[listed].astype(np.int64))
        merged = spellings_of([self.distinct[code] for code in codes[listed[firsts]].tolist()])
        codes[listed] = merged.codes[own]
        return Spellings(codes, merged.distinct, self.numbers[found])

    def place(self, row: int, column: int) -> Place:
        texts = [cell_text(cell).replace("|", "¦") for cell in self.row(row)]
        texts += [""] * (column + 1 - len(texts))
        offset = sum(len(text) + 3 for text in texts[:column])
        return _CellPlace(self.file, int(self.rows[row]) + 1, offset + 1, " | ".join(texts))

    def take(self, rows: slice | Ints) -> "CellSheet":
        return replace(self, rows=self.rows[rows])

    def with_header_lowered(self, merged: Sequence[Range], header: int) -> "CellSheet | None":
        """Where a header has titles over groups of columns, its last row names the columns."""
        tops = [cells for cells in merged if cells[0] == self.rows[header]]
        last = max((bottom for _, _, bottom, _ in tops), default=0)
        has_groups = any(left < right and bottom < last for _, left, bottom, right in tops)
        if not has_groups or last not in self.rows:
            return None
        tall = [top * WIDTH + left for top, left, bottom, _ in tops if bottom == last]
        drops = np.isin(self.addresses, tall) * (last - self.rows[header]) * WIDTH
        return self.of(
            self.file, self.addresses + drops, Spellings(self.codes, self.distinct, self.numbers)
        )

    def with_merged(self, merged: Sequence[Range], header: int) -> "CellSheet":
        """A merged cell under the header belongs to each of its rows and columns.

        Text that has its row to itself is a note or a heading, and is not spread across.
        """
        ranges = np.array(merged, np.int64).reshape(-1, 4)
        ranges = ranges[ranges[:, 0] > self.rows[header]]
        sources = self._find(ranges[:, 0] * WIDTH + ranges[:, 1])
        ranges, sources = ranges[sources >= 0], sources[sources >= 0]
        if not len(ranges):
            return self
        top, left, bottom, right = ranges.T
        neighbours = self.addresses[sources - 1] // WIDTH, self.addresses[sources + 1] // WIDTH
        is_note = (neighbours[0] != top) & (neighbours[1] != top) & (self.codes[sources] >= 0)
        across = np.where(is_note, 1, np.minimum(right, self.width - 1) - left + 1).clip(1)
        first = np.searchsorted(self.rows, top)
        sizes = (np.searchsorted(self.rows, bottom, "right") - first).clip(1) * across
        owners = np.repeat(np.arange(len(sizes)), sizes)
        down, along = np.divmod(
            np.arange(len(owners)) - (sizes.cumsum() - sizes)[owners], across[owners]
        )
        added = self.rows[first[owners] + down] * WIDTH + left[owners] + along
        addresses, firsts = np.unique(np.append(added, self.addresses), return_index=True)
        chosen = np.append(sources[owners], np.arange(len(self.addresses)))[firsts]
        codes, numbers = self.codes[chosen], self.numbers[chosen]
        return replace(self, addresses=addresses, codes=codes, numbers=numbers)
