"""A sheet and its header as a table: which lines are entries, and where each cell stands."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.errors import MpsgenError, Place
from mpsgen.model.listing import Cells
from mpsgen.model.table_summary import LISTED_LINES, ColumnSummary, TableSummary
from mpsgen.tables import line_checks, plain_totals, totals
from mpsgen.tables.blank_marks import MarkedSheet
from mpsgen.tables.cells.column import Column, Surroundings, read_column
from mpsgen.tables.cells.doubts import warn_of_bare_percentage
from mpsgen.tables.header import Header, folded
from mpsgen.tables.notes import without_notes
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Sheet, cell_text, filled, is_blank, trimmed


class Entries(NamedTuple):
    """One entry for each line, or for each filled cell of a grid.

    A cell that reads as a number is that number and not text, except that one such as `007` is
    both: text as a member, a number in arithmetic. Dates are ISO text. No key is blank.
    """

    keys: list[Cells]
    columns: dict[int, Cells]
    """By position in the table's `headers`."""
    place: Callable[..., Place]
    """Where an entry stands: its cell at a `position`, or else its first key."""
    summary: TableSummary
    line_keys: list[Cells]
    """The keys of the lines. A grid's columns, other than the first, go by these."""
    line_place: Callable[[int], Place]
    lines: Ints | None = None
    """In a grid, the line of each entry."""
    aliases: Sequence[tuple[str, str]] = ()
    """Dates as typed and as ISO text, where only their table shows how to read them."""


class Origin(NamedTuple):
    file: str | None
    sheet: str | None = None
    delimiter: str = ""
    """Only that of a delimited file."""


class Table:
    """A table whose header is known. Its cells are read once it is known which columns are used."""

    def __init__(self, sheet: Sheet, header: Header, request: TableRequest, origin: Origin) -> None:
        self._sheet = sheet
        self._top = sheet.take(slice(header.row, header.row + 1))
        self._header = header
        self._request = request
        self._origin = origin
        self.titles = list(map(cell_text, self._top.row(0)))
        self.headers = [self.titles[column] for column in header.others]
        """The other columns' headers, trimmed."""
        if header.by_name:
            for column in header.keys:
                self._refuse_repeated(self.titles[column])

    def find(self, header: str) -> int | None:
        """The position in `headers`, ignoring case and spacing. A repeated header is an error."""
        names = [folded(title) for title in self.headers]
        if folded(header) not in names:
            return None
        self._refuse_repeated(header)
        return names.index(folded(header))

    def header_place(self, position: int) -> Place:
        """Where one of `headers` stands."""
        return self._top.place(0, self._header.others[position])

    def read(self, positions: Sequence[int], named: Collection[str] = ()) -> Entries:
        """The keys and some columns. The others can neither cause an error nor decide a doubt.

        A line or column whose label is among the texts `named` is meant, whatever it looks like.
        """
        used = [self._header.others[position] for position in positions]
        lines = self._lines(used, named)
        keys, values = lines.columns(self._header.keys), lines.columns(used)
        around = Surroundings(self._mark_hint, keys, values, self._request)
        key_cells, cells, summaries = self._read_columns(keys, values, around)
        if self._origin.delimiter == ",":
            line_checks.warn_of_split_numbers(lines.body, self._header, used)
        for column, read in zip(values, cells, strict=True):
            warn_of_bare_percentage(column, read, lambda row: lines.is_named(row, named))
        numbers = [read.numbers for read in cells if read.text_codes is None]
        lines.warn_of_plain_totals(numbers, named)
        body, others = lines.body, self._header.others
        first = min(self._header.keys or others)

        def place(entry: int, position: int | None = None) -> Place:
            return body.place(entry, first if position is None else others[position])

        key_cells = key_cells or [Cells(np.arange(1.0, len(body) + 1))]
        columns = dict(zip(positions, cells, strict=True))
        summary = self._summary(lines, summaries)
        return Entries(
            key_cells, columns, place, summary, key_cells, place, aliases=around.aliases()
        )

    @property
    def _mark_hint(self) -> str:
        return self._origin.delimiter or ("" if self._origin.sheet else ",")

    def _lines(self, used: Sequence[int], named: Collection[str]) -> "Lines":
        header, name = self._header, self._request.name
        below = self._sheet.take(slice(header.row + 1, None))
        if marks := {trimmed(mark) for mark in self._request.blanks}:
            decimal_mark = "," if self._origin.delimiter == ";" else "."
            below = MarkedSheet(below, marks, header.keys, decimal_mark)
        lines = Lines(below, self.titles, header)
        if self._origin.delimiter or self._origin.sheet:
            lines.keep(np.arange(len(below)) < without_notes(below, header), skipped=True)
        line_checks.refuse_stray_cells(lines.body, self._top, header)
        lines.drop_empty()
        lines.drop_totals(used, named, self._request)
        for key, column in zip(self._request.keys, lines.columns(header.keys), strict=False):
            if (blank := column.survey.is_blank).any():
                raise MpsgenError(
                    f'the key "{key}" of table {name} is blank',
                    column.place(int(blank.argmax())),
                    "fill it in on every line, or delete the line if it is not an entry",
                )
        for column in lines.columns(header.keys[:1] or used[:1]):
            line_checks.refuse_second_header(lines.body, self.titles, column)
        line_checks.warn_of_short_lines(lines.body, header)
        return lines

    @staticmethod
    def _read_columns(
        keys: Sequence[Column], values: Sequence[Column], around: Surroundings
    ) -> tuple[list[Cells], list[Cells], list[ColumnSummary]]:
        read = [read_column(column, around) for column in (*keys, *values)]
        cells = [cells for cells, _ in read]
        return cells[: len(keys)], cells[len(keys) :], [summary for _, summary in read]

    def _summary(self, lines: "Lines", columns: Sequence[ColumnSummary]) -> TableSummary:
        titles = [row for row in range(self._header.row) if filled(self._sheet.row(row))]
        skipped = [*titles, *(self._header.row + 1 + row for row in sorted(lines.skipped))]
        listed = tuple(self._sheet.place(row, 0).line or 0 for row in skipped[:LISTED_LINES])
        file, sheet, _ = self._origin
        line, name = self._top.place(0, 0).line, self._request.name
        counts = len(lines.body), len(skipped), 0
        return TableSummary(name, file, sheet, line, *counts, listed, (), tuple(columns))

    def _refuse_repeated(self, header: str) -> None:
        columns = [c for c, title in enumerate(self.titles) if folded(title) == folded(header)]
        if len(columns) > 1:
            raise MpsgenError(
                f'table {self._request.name} has two columns headed "{header}"',
                self._top.place(0, columns[1]),
                "rename one; letter case, spacing and underscores do not tell headers apart",
            )


class Lines:
    """The lines under a header, while those that are no entries are taken out."""

    def __init__(self, body: Sheet, titles: Sequence[str], header: Header) -> None:
        self.body = body
        self.skipped: list[int] = []
        self._titles = titles
        self._header = header
        self._labels = header.keys or header.others[:1]
        self._rows: Ints | None = None
        self._has_doubtful_total = False
        self._columns: dict[int, Column] = {}

    def columns(self, columns: Sequence[int]) -> list[Column]:
        for c in set(columns) - set(self._columns):
            self._columns[c] = Column(self._titles[c], self.body, [c], c in self._header.keys)
        return [self._columns[column] for column in columns]

    def keep(self, kept: Bools, skipped: bool) -> None:
        if not kept.all():
            rows = np.arange(len(kept)) if self._rows is None else self._rows
            self.skipped += rows[~kept].tolist() if skipped else []
            self.body, self._rows = self.body.take(np.flatnonzero(kept)), rows[kept]
            self._columns.clear()

    def drop_empty(self) -> None:
        (first,) = self.columns(self._labels[:1])
        rows = np.flatnonzero(is_blank(first.spellings))
        for column in range(int(self.body.widths()[rows].max(initial=0))):
            rows = rows[is_blank(self.body.take(rows).spellings([column]))] if len(rows) else rows
        if len(rows):
            self.keep(~np.isin(np.arange(len(self.body)), rows), skipped=False)

    def drop_totals(
        self, used: Sequence[int], named: Collection[str], request: TableRequest
    ) -> None:
        header = self._header
        if request.grid and not header.keys:
            return
        columns = header.keys or list(dict.fromkeys([*self._labels, *used]))
        labels = [column.spellings for column in self.columns(columns)]
        if any(re.search(r"\d", label) for label in request.totals):  # it may be read as a number
            labels = [self.body.spellings([column], "") for column in columns]
        found = totals.settle(
            labels,
            lambda: totals.numbers_of(self.body, header.others),
            named,
            request.totals,
            are_keys=bool(header.keys),
            noun="line",
            place=lambda row: self.body.place(row, columns[0]),
        )
        self._has_doubtful_total = len(found.doubtful) > 0
        if len(found.certain):
            self.keep(~np.isin(np.arange(len(self.body)), found.certain), skipped=True)

    def is_named(self, row: int, named: Collection[str]) -> bool:
        cells = self.body.row(row)
        return any(cell_text(cells[column]) in named for column in self._header.keys)

    def warn_of_plain_totals(self, numbers: Sequence[Floats], named: Collection[str]) -> None:
        rows = [row for row in plain_totals.find(numbers) if not self.is_named(row, named)]
        if rows and not self._has_doubtful_total:
            totals.warn_of_kept("line", self.body.place(rows[0], self._labels[0]), 1)
