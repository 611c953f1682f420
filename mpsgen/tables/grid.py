"""A grid: a table whose header holds the members of its last key."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from mpsgen.errors import Place, more, warn
from mpsgen.model.listing import Cells, taken
from mpsgen.model.timestamp_spellings import MONTH_NAME, looks_like_a_date
from mpsgen.model.timestamps import read_timestamps
from mpsgen.tables import line_checks, plain_totals, totals
from mpsgen.tables.cells.column import Column, Surroundings
from mpsgen.tables.cells.doubts import warn_of_bare_percentage
from mpsgen.tables.entries import Entries, Origin, Table
from mpsgen.tables.header import Header, folded
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Sheet, filled

_COMPARED = 50
"""How many lines or columns must add up, for one with no label to pass for a total."""
_PERIOD = rf"(?i){MONTH_NAME}|(?:\d+\W?)?(?:q|[ck]w|wk|week|fy) ?\d+(?:\W\d+)?|\d{{4}}-w?\d\d"
_FOREIGN_MONTH = r"(?i)(?:...|sept|märz|mars|maart|ju[nl]i|\w+(?:[ou]ber|mber|uari?))(?:\W+\d*)?"
"""What stands among English months in the languages that share most of them."""


def _is_period(text: str) -> bool:
    return bool(re.fullmatch(_PERIOD, text)) or looks_like_a_date(text)


class Grid(Table):
    """Its first header is empty and stands for the cells; the others are its listed columns."""

    def __init__(self, sheet: Sheet, header: Header, request: TableRequest, origin: Origin) -> None:
        super().__init__(sheet, header, request, origin)
        listed = set(map(folded, request.columns))
        self._listed = [c for c, title in enumerate(self.titles) if folded(title) in listed]
        self._header = header._replace(others=tuple(sorted({*header.others} - {*self._listed})))
        self.headers = ["", *(self.titles[column] for column in self._listed)]

    def read(self, positions: Sequence[int], named: Collection[str] = ()) -> Entries:
        header, last = self._header, self._request.keys[-1]
        lines = self._lines(header.others, named)
        body = lines.body
        is_plain = not self._warn_of_layout()
        start, width = max(header.keys, default=-1) + 1, self._top.widths()[0]
        line_checks.refuse_filled(
            body,
            sorted(set(range(start, width)) - {*filled(self._top.row(0))}),
            f"this cell of the grid has no {last} above it",
            "fill in the header, or delete the cell",
        )
        if self._origin.delimiter == ",":
            line_checks.warn_of_split_numbers(body, header, header.others)
        across = self._without_totals(body, named)
        listed = [position for position in positions if position]
        columns = [self._listed[position - 1] for position in listed]
        keys = [*lines.columns(header.keys), Column(last, self._top, across, is_key=True)]
        values = [Column("(cells)", body, across, is_key=False), *lines.columns(columns)]
        around = Surroundings(self._mark_hint, keys, values, self._request)
        (*down, members), (cells, *others), summaries = self._read_columns(keys, values, around)
        summaries[: len(keys)] = [
            summary._replace(name=name)
            for summary, name in zip(summaries, self._request.keys, strict=False)
        ]
        if is_plain:
            meant = {*named, *(text for key in down for text in key.texts)}  # as in a from/to grid
            self._warn_of_odd_headings(members, keys[-1], meant)
        warn_of_bare_percentage(values[0], cells, lambda c: lines.is_named(c // len(across), named))
        matrix = cells.numbers.reshape(len(body), len(across))
        lines.warn_of_plain_totals(list(matrix.T[:_COMPARED]), named)
        for at in plain_totals.find(list(matrix[:_COMPARED]))[:1]:
            if members.text_codes is not None and self.titles[across[at]] not in named:
                totals.warn_of_kept("column", keys[-1].place(at), 1)

        has_text = False if cells.text_codes is None else cells.text_codes >= 0
        chosen = np.flatnonzero(~np.isnan(cells.numbers) | has_text)
        rows, ats = np.divmod(chosen, len(across))
        listed_columns = self._listed

        def place(entry: int, position: int | None = None) -> Place:
            if position:
                return body.place(entry, listed_columns[position - 1])
            # The cell itself, since a line's entries all share its first key.
            row, at = divmod(int(chosen[entry]), len(across))
            return body.place(row, across[at])

        return Entries(
            [*(taken(key, rows) for key in down), taken(members, ats)],
            {0: taken(cells, chosen), **dict(zip(listed, others, strict=True))},
            place,
            self._summary(lines, summaries),
            down,
            lambda row: body.place(row, min(header.keys or header.others)),
            rows,
            aliases=around.aliases(),
        )

    def _without_totals(self, body: Sheet, named: Collection[str]) -> list[int]:
        across = self._header.others
        found = totals.settle(
            [self._top.spellings(across, "")],
            lambda: totals.numbers_of(body, across, turned=True),
            named,
            self._request.totals,
            are_keys=True,
            noun="column",
            place=lambda at: self._top.place(0, across[at]),
        )
        return list(np.delete(across, found.certain).tolist())

    def _warn_of_odd_headings(self, members: Cells, column: Column, named: Collection[str]) -> None:
        if members.text_codes is None:
            return
        is_name = read_timestamps(members.texts).kinds[members.text_codes] == 0
        odd = np.flatnonzero(is_name & np.isnan(members.numbers)).tolist()
        others = [at for at in odd if not _is_period(column.text(at))]
        if len(odd) - len(others) > len(others):
            odd = [at for at in others if not re.fullmatch(_FOREIGN_MONTH, column.text(at))]
        unnamed = [at for at in odd if column.text(at) not in named]
        regular = len(is_name) - len(odd)
        if unnamed and (regular > len(odd) or (odd[-1] < len(odd) and regular >= min(2, len(odd)))):
            title = column.text(unnamed[0])
            entry = title if title.isidentifier() else f'name = "{title}"'
            warn(
                f'the column headed "{title}" is read as a member of {self._request.keys[-1]}, '
                f"among numbers or dates{more(len(unnamed))}",
                column.place(unnamed[0]),
                f"if it is not part of the grid, add `columns {entry}` to the statement\n"
                f"if this line is a title, head the first column {self._request.keys[0]} below it",
            )

    def _warn_of_layout(self) -> bool:
        """A grid is read by position, so a header that suggests another layout is worth a word."""
        *leading, last = self._request.keys
        names = {folded(key) for key in self._request.keys if len(key) > 1}  # `j` may be a member
        keys = self._header.keys
        for column, title in enumerate(self.titles):
            if not title or column in self._listed:
                continue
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
                "leave out `grid`; if not, correct the header",
            )
            return True
        return False
