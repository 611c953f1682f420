"""A table as it stands on the page. Text, HTML and workbooks all draw the same grid."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.errors import counted
from mpsgen.model import Cells, Member, Subscript, taken
from reportgen.layout.digits import decimals_for, spelled
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, selected, without_zeros

_MOST_ACROSS = 400
_MOST_PIVOTED_CELLS = 20_000_000
_LINES_IN_A_GROUP = 3
_WITH_THOUSANDS = 10_000  # whole numbers below this may be years


class Column(NamedTuple):
    heading: Member
    cells: Cells
    decimals: Ints
    """For each line: after a pivot, the lines of one column may show different measures."""
    thousands: Bools

    @property
    def is_text(self) -> bool:
        text = cells.is_text(self.cells)
        return bool(text.any() and (text | np.isnan(self.cells.numbers)).all())

    def spelled(self, *, thousands: bool = False) -> list[str]:
        styles = zip(self.decimals.tolist(), (self.thousands & thousands).tolist(), strict=True)
        return [
            spelled(value, decimals, thousands=grouped) if isinstance(value, float) else str(value)
            for value, (decimals, grouped) in zip(_or_empty(self.cells), styles, strict=True)
        ]


def _or_empty(column: Cells) -> list[Member]:
    return ["" if value is None else value for value in cells.values(column)]


class Grid(NamedTuple):
    size: int
    stub: Sequence[Subscript]
    """The leading columns, which say what a line is about. Each is named by its heading."""
    body: Sequence[Column]
    spanner: str = ""
    """The subscript whose members head the body, after a pivot."""
    measure: str = ""
    """What the body shows after a pivot, where it is one measure."""
    remarks: tuple[str, ...] = ()
    cut: int = 0
    """How many more lines there are."""
    unit_depth: int = 0
    """How many leading columns name a unit, where the user has said so."""

    @property
    def caption(self) -> str:
        return f"{self.measure} by {self.spanner}".strip() if self.spanner else ""

    def prefix(self, column: Column) -> str:
        """`period`, for a column that would otherwise be headed by a bare `3`."""
        return "" if isinstance(column.heading, str) else self.spanner

    def repeats(self) -> Ints:
        """How many leading cells of each line go without saying. A group's first line says all."""
        same = self._same_as_above()
        return np.where(same < self.group_depth(), 0, same)

    def _same_as_above(self) -> Ints:
        """For each line, how many leading columns of the stub are the same as in the line above."""
        repeats = np.zeros(self.size, np.int64)
        same = np.ones(max(self.size - 1, 0), bool)
        for key in self.stub:
            same &= key.codes[1:] == key.codes[:-1]
            repeats[1:] += same
        return repeats

    def group_depth(self) -> int:
        """How many leading columns name a group worth setting apart, such as a unit. Perhaps 0."""
        if self.unit_depth:
            return self.unit_depth
        repeats = self._same_as_above()
        for depth in range(len(self.stub) - 1, 0, -1):
            if np.count_nonzero(repeats < depth) * _LINES_IN_A_GROUP <= self.size:
                return depth
        return 0


def spelled_key(key: Subscript) -> list[str]:
    members = key.members
    return ["" if code < 0 else str(members[code]) for code in key.codes.tolist()]


def grid_of(table: Table, most_lines: int | None = None) -> Grid:
    across = next((key for key in table.subscripts if key.name == table.across), None)
    if across is None or not table.size:
        return _listed(table, most_lines)
    if not table.differences_only:  # there, a case with no lines is a difference to be shown
        across = keys.compacted(across)
    if len(across.members) <= _MOST_ACROSS and (grid := _pivoted(table, across, most_lines)):
        return grid
    grid = _listed(table, most_lines)
    remark = f"{across.label or across.name} has too many members to run across the page."
    return grid._replace(remarks=(*grid.remarks, remark))


def _remarks(table: Table, zeros: int) -> tuple[str, ...]:
    hidden = f"{counted(zeros, 'line')} of zeros left out; --all shows zeros too." if zeros else ""
    return tuple(filter(None, [table.note, hidden]))


def _styles(table: Table, column: Cells) -> tuple[Ints, Bools]:
    """Each line's decimals, and whether it takes commas. Gathered families each have their own."""
    numbers = np.where(cells.is_text(column), np.nan, column.numbers)
    kinds = keys.constant_key("", "", table.size)
    if table.gathered_by:
        kinds = table.subscripts[table.gathered_by]
    decimals, thousands = np.zeros(table.size, np.int64), np.zeros(table.size, bool)
    for code in range(len(kinds.members)):
        lines = kinds.codes == code
        decimals[lines] = places = decimals_for(numbers[lines])
        thousands[lines] = places > 0 or (np.abs(numbers[lines]) >= _WITH_THOUSANDS).any()
    return decimals, thousands


def _listed(table: Table, most_lines: int | None) -> Grid:
    kept = without_zeros(table)
    shown = kept
    if most_lines is not None and kept.size > most_lines:
        shown = selected(kept, np.arange(most_lines))
    stub, measures = _split(shown, None)
    body = [Column(title, column, *_styles(shown, column)) for title, column in measures.items()]
    remarks = _remarks(table, table.size - kept.size)
    cut = kept.size - shown.size
    return Grid(shown.size, stub, body, remarks=remarks, cut=cut, unit_depth=table.gathered_by)


def _split(table: Table, across: str | None) -> tuple[list[Subscript], dict[str, Cells]]:
    """The stub, and the measures that are left for the body.

    Leading text that the first few subscripts determine, such as a unit's name, joins the stub
    right after them, so that it heads its group and is not repeated on every line. So do whole
    numbers that follow such text, such as the year the unit is built.
    """
    named = zip(table.subscripts, keys.headings(table.subscripts), strict=True)
    down = [key._replace(name=heading) for key, heading in named if key.name != across]
    measures = dict(table.columns)
    following: list[list[Subscript]] = [[] for _ in down]
    for title, column in list(measures.items())[:-1]:
        label = _as_label(column, title, numbers_too=any(following) and not across)
        depth = label and _determining(label, down if across else down[:-1], table.size)
        if label is None or depth is None:
            break
        following[depth].append(label)
        del measures[title]
    stub = [part for key, labels in zip(down, following, strict=True) for part in (key, *labels)]
    return stub, measures


def _as_label(column: Cells, title: str, *, numbers_too: bool) -> Subscript | None:
    text = cells.is_text(column)
    if text.all():
        return cells.text_key(column, title)
    numbers, codes = np.unique(column.numbers, return_inverse=True)
    known = numbers[~np.isnan(numbers)]  # blanks sort last
    is_whole = (known == known.round()).all() and np.isfinite(known).all()
    if not numbers_too or text.any() or len(known) < 2 or not is_whole:
        return None
    return Subscript(title, list(map(int, known)), np.where(codes < len(known), codes, keys.ABSENT))


def _determining(label: Subscript, down: Sequence[Subscript], size: int) -> int | None:
    for depth in range(len(down)):
        groups, firsts = keys.grouped(down[: depth + 1], size)
        if np.array_equal(label.codes[firsts][groups], label.codes):
            return depth
    return None


def _pivoted(table: Table, across: Subscript, most_lines: int | None) -> Grid | None:
    """A line for each measure and each combination of the other subscripts. None if too sparse."""
    stub, measures = _split(table, across.name)
    groups, firsts = keys.grouped(stub, table.size)
    if len(firsts) * len(measures) * len(across.members) > _MOST_PIVOTED_CELLS:
        return None
    line_at = np.full((len(firsts), len(across.members)), -1)
    line_at[groups, across.codes] = np.arange(table.size)
    zero_groups = np.zeros(len(firsts), bool)
    if table.zeros is not None:
        zero_groups = np.append(table.zeros, True)[line_at].all(axis=1)

    pool = cells.joined([*measures.values(), cells.blanks(1)])
    group, measure = np.divmod(np.arange(len(firsts) * len(measures)), len(measures))
    cell_at = np.where(line_at[group] < 0, -1, line_at[group] + table.size * measure[:, None])
    wanted = ~zero_groups[group]
    if table.differences_only:
        wanted &= cells.varies(pool, cell_at)
    lines = np.flatnonzero(wanted)[:most_lines]
    group, measure, cell_at = group[lines], measure[lines], cell_at[lines]

    stub = [keys.taken(key, firsts[group]) for key in stub]
    if len(measures) > 1 or not stub:
        stub.append(Subscript("", list(measures), measure))
    styles = zip(*(_styles(table, column) for column in measures.values()), strict=True)
    decimals, thousands = (np.array(part)[measure, firsts[group]] for part in styles)
    body = [
        Column(member, taken(pool, cell_at[:, m]), decimals, thousands)
        for m, member in enumerate(across.members)
    ]
    names = [key.name for key in table.subscripts]
    return Grid(
        len(lines),
        stub,
        body,
        spanner=keys.headings(table.subscripts)[names.index(across.name)],
        measure=next(iter(measures)) if stub[-1].name else "",
        remarks=_remarks(table, int(zero_groups.sum()) * len(measures)),
        cut=int(wanted.sum()) - len(lines),
        unit_depth=table.gathered_by,
    )
