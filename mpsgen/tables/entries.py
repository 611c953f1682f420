"""A sheet and its header as a `Table`: which rows are entries, and where each cell stands."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.model.listing import Cells, taken
from mpsgen.tables.cells.column import Column, Surroundings, read_column
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.header import Header, folded
from mpsgen.tables.sheet import Sheet, cell_text, filled
from mpsgen.tables.table import TableRequest


class SheetTable:
    """One entry for each row. `body` is the rows of `sheet` that may hold entries."""

    def __init__(
        self, sheet: Sheet, header: Header, body: Sheet, request: TableRequest, delimiter: str
    ) -> None:
        self._top = sheet.take(slice(header.row, header.row + 1))
        self._header = header
        self._body = body
        self._request = request
        titles = self._top.row(0)
        self.headers: Sequence[str] = [cell_text(titles[column]) for column in header.others]
        self._around = Surroundings(
            delimiter,
            cache(lambda: [Survey(column.spellings(None)) for column in self._key_columns()]),
            cache(lambda: [Survey(column.spellings(None)) for column in self._value_columns()]),
        )
        self._refuse_stray_cells()
        for column in header.keys if header.by_name else ():
            self._refuse_repeated(cell_text(titles[column]))
        self.keys: Sequence[Cells] = self._read_keys()
        self._refuse_second_header()
        if not request.grid:
            self._warn_of_short_rows()

    def find(self, header: str) -> int | None:
        names = [folded(title) for title in self.headers]
        if folded(header) not in names:
            return None
        self._refuse_repeated(header)
        return names.index(folded(header))

    def column(self, position: int) -> Cells:
        return read_column(self._column([self._header.others[position]]), self._around)

    def place(self, entry: int, position: int | None = None) -> Place:
        if position is None:
            return self._body.place(entry, min(self._header.keys, default=0))
        return self._body.place(entry, self._header.others[position])

    def _column(self, columns: Sequence[int], is_key: bool = False) -> Column:
        return Column(
            lambda mark: self._body.spellings(columns, mark),
            lambda cell: self._body.place(cell // len(columns), columns[cell % len(columns)]),
            is_key,
        )

    def _key_columns(self) -> list[Column]:
        return [self._column([column], is_key=True) for column in self._header.keys]

    def _value_columns(self) -> list[Column]:
        return [self._column([column]) for column in self._header.others]

    def _read_keys(self) -> list[Cells]:
        columns = self._header.keys
        keys = [read_column(self._column([c], is_key=True), self._around) for c in columns]
        kept = np.ones(len(self._body), bool)
        for key in keys:
            kept &= ~_blank(key)
        if kept.all():
            return keys
        for row in map(int, np.flatnonzero(~kept)):
            if filled(self._body.row(row)):
                first = next(k for k, key in enumerate(keys) if _blank(key)[row])
                raise MpsgenError(
                    f'the key "{self._request.keys[first]}" of table {self._request.name} is blank',
                    self._body.place(row, columns[first]),
                    "fill it in on every line, or delete the line if it is not an entry",
                )
        rows = np.flatnonzero(kept)
        self._body = self._body.take(rows)
        return [taken(key, rows) for key in keys]

    def _refuse_repeated(self, header: str) -> None:
        titles = [folded(cell_text(cell)) for cell in self._top.row(0)]
        columns = [column for column, title in enumerate(titles) if title == folded(header)]
        if len(columns) > 1 and not self._request.grid:
            raise MpsgenError(
                f'table {self._request.name} has two columns headed "{header}"',
                self._top.place(0, columns[1]),
                "rename one; letter case, spacing and underscores do not tell headers apart",
            )

    def _refuse_second_header(self) -> None:
        """Files joined end to end have one, and it would become an entry."""
        if not self._header.keys or len(self._header.keys + self._header.others) < 2:
            return
        titles = list(map(cell_text, self._top.row(0)))
        key, title = self.keys[0], titles[self._header.keys[0]]
        if key.text_codes is not None and title in key.texts:
            row = int((key.text_codes == key.texts.index(title)).argmax())
            if list(map(cell_text, self._body.row(row))) == titles:
                raise MpsgenError(
                    "this line repeats the header", self._body.place(row, 0), "delete it"
                )

    def _named_width(self) -> int:
        return max(self._header.keys + self._header.others) + 1

    def _refuse_stray_cells(self) -> None:
        """A line longer than the header usually has a delimiter inside one of its cells."""
        widths = self._body.widths()
        rows = np.flatnonzero(widths > self._top.widths()[0])
        if len(rows):
            self._refuse_filled(
                self._body.take(rows),
                range(self._named_width(), int(widths.max())),
                "this line has more cells than the header",
                'put quotes around a cell that holds the delimiter, such as "1,200", '
                "or give the column a header",
            )

    @staticmethod
    def _refuse_filled(sheet: Sheet, columns: Sequence[int], message: str, hint: str) -> None:
        for column in columns:
            sheet = sheet.take(np.flatnonzero(sheet.widths() > column))
            if not len(sheet):
                return
            survey = Survey(sheet.spellings([column]))
            codes, _, numbers = survey.spellings
            is_filled = ~np.isin(codes, [*survey.blanks, -1])
            if numbers is not None:
                is_filled |= ~np.isnan(numbers)
            if is_filled.any():
                raise MpsgenError(message, sheet.place(int(is_filled.argmax()), column), hint)

    def _warn_of_short_rows(self) -> None:
        widths = self._body.widths()
        rows = np.flatnonzero(widths < self._named_width())
        if len(rows):
            others = f", as do {len(rows) - 1:,} more" if len(rows) > 1 else ""
            warn(
                f"this line has fewer cells than the header{others}; the last are taken as blank",
                self._body.place(int(rows[0]), int(widths[rows[0]])),
                "look for a missing cell, or a file that was cut short",
            )


class GridTable(SheetTable):
    """One entry for each filled cell. The header holds the last key's members."""

    def __init__(
        self, sheet: Sheet, header: Header, body: Sheet, request: TableRequest, delimiter: str
    ) -> None:
        super().__init__(sheet, header, body, request, delimiter)
        self._warn_of_layout()
        self._refuse_filled(
            self._body,
            sorted(
                set(range(max(header.keys, default=-1) + 1, self._top.widths()[0]))
                - {*filled(self._top.row(0))}
            ),
            f"this cell of the grid has no {request.keys[-1]} above it",
            "fill in the header, or delete the cell",
        )
        members = read_column(self._key_columns()[-1], self._around)
        values = read_column(self._value_columns()[0], self._around)
        self._cells = np.flatnonzero(~_blank(values))
        rows, columns = np.divmod(self._cells, len(header.others))
        self._values = taken(values, self._cells)
        self.keys = [*(taken(key, rows) for key in self.keys), taken(members, columns)]
        self.headers = [""]

    def _warn_of_layout(self) -> None:
        """A grid is read by position, so a header that suggests another layout is worth a word."""
        *leading, last = self._request.keys
        names = {folded(key) for key in self._request.keys if len(key) > 1}  # `j` may be a member
        titles, keys = self._top.row(0), self._header.keys
        for column in filled(titles):
            title = cell_text(titles[column])
            if column in keys:
                key = leading[keys.index(column)]
                if folded(title) not in names - {folded(key)}:
                    continue
                what = f"is read as the key {key}"
            elif column < max(keys, default=0):
                what = "stands before a key of the grid, and is left out"
            elif folded(title) in names:
                what = f"is read as a member of {last}"
            else:
                continue
            warn(
                f'the column headed "{title}" {what}',
                self._top.place(0, column),
                f"this grid needs {', '.join(leading) or 'no key'} down its left side and {last} "
                "along the top\nif the file is laid out otherwise, change the table's keys or "
                "leave out `grid`; if not, mend the header",
            )
            return

    def column(self, position: int) -> Cells:
        return self._values

    def place(self, entry: int, position: int | None = None) -> Place:
        # Always the cell itself, since a row's entries all share its first key.
        return self._value_columns()[0].place(int(self._cells[entry]))

    def _key_columns(self) -> list[Column]:
        columns = self._header.others
        members = Column(
            lambda mark: self._top.spellings(columns, mark),
            lambda cell: self._top.place(0, columns[cell]),
            is_key=True,
        )
        return [*super()._key_columns(), members]

    def _value_columns(self) -> list[Column]:
        return [self._column(self._header.others)]


def _blank(cells: Cells) -> Bools:
    blank: Bools = np.isnan(cells.numbers)
    return blank if cells.text_codes is None else blank & (cells.text_codes < 0)
