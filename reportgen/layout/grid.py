"""A table as it stands on the page. Text, HTML and workbooks all draw the same grid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.errors import counted
from mpsgen.model import Cells, Member, NumberFormat, Subscript, taken
from reportgen.layout import times
from reportgen.layout.digits import decimals_for, spelled_as
from reportgen.layout.totals import is_total, totalled, with_totals
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, in_ranked_order, in_reading_order, selected, without_zeros

ZEROS_LEFT_OUT = "of zeros left out"
_MOST_ACROSS = 400
_MOST_NUMBERS_ACROSS = 53  # the weeks of a year
_MOST_DATES_ACROSS = 12
_MOST_PIVOTED_CELLS = 20_000_000
_LINES_IN_A_GROUP = 3
_WITH_THOUSANDS = 10_000  # whole numbers below this may be years


class Column(NamedTuple):
    heading: str
    cells: Cells
    formats: Sequence[NumberFormat]
    format_codes: Ints
    """For each line: after a pivot, the lines of one column may show different measures."""
    member: Member | None = None
    """What the heading spells, after a pivot."""
    prefix: str = ""
    """`period`, for a column that would otherwise be headed by a bare `3`; or its measure."""

    @property
    def title(self) -> str:
        return f"{self.prefix} {self.heading}".lstrip()

    @property
    def is_text(self) -> bool:
        text = cells.is_text(self.cells)
        return bool(text.any() and (text | np.isnan(self.cells.numbers)).all())

    def spelled(self, *, thousands: bool = False) -> list[str]:
        shown = self.cells._replace(texts=times.spelled(self.cells.texts))
        return [
            spelled_as(value, self.formats[code], thousands=thousands)
            if isinstance(value, float)
            else str(value or "")
            for value, code in zip(cells.values(shown), self.format_codes.tolist(), strict=True)
        ]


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

    def is_total(self) -> Bools:
        return _total_lines(self.stub, self.size)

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
    used = np.unique(key.codes[key.codes >= 0]).tolist()
    texts = dict(zip(used, times.spelled([key.members[code] for code in used]), strict=True))
    return [texts.get(code, "") for code in key.codes.tolist()]


def grid_of(table: Table, most_lines: int | None = None) -> Grid:
    grid = _laid_out(in_ranked_order(table.read_as or table), most_lines)
    if grid.cut and grid.is_total()[-1]:
        return grid._replace(remarks=("The total counts the lines left out too.", *grid.remarks))
    return grid


def _laid_out(table: Table, most_lines: int | None) -> Grid:
    across = next((key for key in table.subscripts if key.name == table.across), None)
    if across is None or not table.size:
        return _listed(table, most_lines)
    if not table.differences_only:  # there, a case with no lines is a difference to be shown
        across = keys.compacted(across)
    if _is_long_series(across):
        return _with_series_down(table, across, most_lines)
    if grid := _pivoted(table, across, most_lines):
        return grid
    grid = _listed(table, most_lines)
    remark = f"{across.label or across.name} has too many members to run across the page."
    return grid._replace(remarks=(*grid.remarks, remark))


def _is_long_series(key: Subscript) -> bool:
    if keys.is_numeric(key.members):
        return len(key.members) > _MOST_NUMBERS_ACROSS
    return len(key.members) > _MOST_DATES_ACROSS and keys.timestamps(key.members) is not None


def _with_series_down(table: Table, series: Subscript, most_lines: int | None) -> Grid:
    """The series changes places with the last of the other subscripts."""
    others = [key for key in table.subscripts if key.name != series.name]
    if not others or table.gathered_by:
        return _listed(table, most_lines)
    turned = in_reading_order(replace(table, subscripts=(*others[:-1], series, others[-1])))
    across = keys.compacted(turned.subscripts[-1])
    return _pivoted(turned, across, most_lines, side_by_side=True) or _listed(table, most_lines)


def _remarks(table: Table, zeros: int) -> tuple[str, ...]:
    hidden = f"{counted(zeros, 'line')} {ZEROS_LEFT_OUT}." if zeros else ""
    return tuple(filter(None, [table.note, hidden]))


def _total_lines(stub: Sequence[Subscript], size: int) -> Bools:
    return np.asarray(np.logical_or.reduce([np.zeros(size, bool), *map(is_total, stub)]))


def _formats(table: Table) -> tuple[list[NumberFormat], Ints]:
    """The formats, and which of them each column has on each line. Families each have their own."""
    kinds = keys.constant_key("", "", table.size)
    if table.gathered_by:
        kinds = table.subscripts[table.gathered_by]
    is_plain = ~_total_lines(table.subscripts, table.size)
    formats = []
    for title, column in table.columns.items():
        numbers = np.where(cells.is_text(column), np.nan, column.numbers)
        for code in range(len(kinds.members)):
            lines = kinds.codes == code
            decimals = decimals_for(numbers[lines & is_plain])
            thousands = decimals > 0 or bool((np.abs(numbers[lines]) >= _WITH_THOUSANDS).any())
            formats.append(table.style(title).format or NumberFormat(decimals, thousands))
    return formats, np.arange(len(table.columns))[:, None] * len(kinds.members) + kinds.codes


def _first_lines(stub: Sequence[Subscript], lines: Ints, most_lines: int | None) -> Ints:
    """The start of a long table, and its grand totals."""
    if most_lines is None or len(lines) <= most_lines:
        return lines
    rest = lines[most_lines:]
    summed = [is_total(key)[rest] | (key.codes[rest] == keys.ABSENT) for key in stub]
    is_grand = np.logical_and.reduce([_total_lines(stub, len(stub[0].codes))[rest], *summed])
    return np.append(lines[:most_lines], rest[is_grand])


def _headed(stub: Sequence[Subscript], lines: Ints) -> list[Subscript]:
    return [keys.taken(key, lines)._replace(name=key.label) for key in stub]


def _listed(table: Table, most_lines: int | None) -> Grid:
    kept = start = without_zeros(table)
    if most_lines is not None and kept.size > most_lines and not totalled(table):
        start = selected(kept, np.arange(most_lines))
    laid = _with_stub(start, None)
    lines = np.arange(laid.size)
    if laid.subscripts:
        lines = _first_lines(laid.subscripts, lines, most_lines)
    formats, codes = _formats(laid)
    body = [
        Column(table.style(title).heading(title), taken(column, lines), formats, codes[c, lines])
        for c, (title, column) in enumerate(laid.columns.items())
    ]
    return Grid(
        len(lines),
        _headed(laid.subscripts, lines),
        body,
        remarks=_remarks(table, table.size - kept.size),
        cut=kept.size - start.size + laid.size - len(lines),
        unit_depth=table.gathered_by,
    )


def _with_stub(table: Table, across: Subscript | None) -> Table:
    """The table with its totals, keyed by the stub and then `across`. Labels are the headings.

    Leading text that the first few subscripts determine, such as a unit's name, joins the stub
    right after them, so that it heads its group and is not repeated on every line. So do whole
    numbers that follow such text, such as the year the unit is built.
    """
    named = zip(table.subscripts, keys.headings(table.subscripts), strict=True)
    headed = {key.name: key._replace(label=heading) for key, heading in named}
    last = [] if across is None else [across._replace(label=headed.pop(across.name).label)]
    down, measures = list(headed.values()), dict(table.columns)
    following: list[list[Subscript]] = [[] for _ in down]
    for title, column in list(measures.items())[:-1]:
        style = table.style(title)
        is_plain = not (style.totals or style.format)
        label = _as_label(column, title, numbers_too=any(following) and not last and is_plain)
        depth = label and _determining(label, down if last else down[:-1], table.size)
        if label is None or depth is None:
            break
        following[depth].append(label._replace(label=style.heading(title)))
        del measures[title]
    stub = [part for key, labels in zip(down, following, strict=True) for part in (key, *labels)]
    laid = replace(table, subscripts=(*stub, *last), columns=measures)
    return with_totals(laid, labels=table.columns.keys() - measures.keys())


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


def _pivoted(
    table: Table, across: Subscript, most_lines: int | None, *, side_by_side: bool = False
) -> Grid | None:
    """A line for each combination of the other subscripts. None if too wide or too sparse.

    Each measure gets a line of its own, or else they stand `side_by_side`.
    """
    if len(across.members) > _MOST_ACROSS:
        return None
    laid = _with_stub(table, across)
    *stub, across = laid.subscripts
    titles = [table.style(title).heading(title) for title in laid.columns]
    groups, firsts = keys.grouped(stub, laid.size)
    if len(firsts) * len(titles) * len(across.members) > _MOST_PIVOTED_CELLS:
        return None
    line_at = np.full((len(firsts), len(across.members)), -1)
    line_at[groups, across.codes] = np.arange(laid.size)
    zero_groups = np.zeros(len(firsts), bool)
    if laid.zeros is not None:
        zero_groups = np.append(laid.zeros, True)[line_at].all(axis=1)

    down, beside = (1, len(titles)) if side_by_side else (len(titles), 1)
    group, line_measure = np.divmod(np.arange(len(firsts) * down), down)
    column_measure, member = np.divmod(np.arange(beside * len(across.members)), len(across.members))
    pool = cells.joined([*laid.columns.values(), cells.blanks(1)])
    line_at, measure = line_at[group][:, member], line_measure[:, None] + column_measure
    cell_at = np.where(line_at < 0, -1, line_at + laid.size * measure)
    stub = _headed(stub, firsts[group])
    # A total is left out where it has nothing to show, as for a measure that is not added up.
    is_blank = np.isnan(pool.numbers[cell_at])
    wanted = ~(zero_groups[group] | (_total_lines(stub, len(group)) & is_blank.all(axis=1)))
    if table.differences_only:
        wanted &= cells.varies(pool, cell_at)
    lines = np.flatnonzero(wanted)
    lines = _first_lines(stub, lines, most_lines) if stub else lines[:most_lines]

    stub = [keys.taken(key, lines) for key in stub]
    if down > 1 or not stub:
        stub.append(Subscript("", titles, line_measure[lines]))
    formats, codes = _formats(laid)
    headings = times.spelled(across.members)
    body = []
    for c, m in enumerate(member.tolist()):
        heading = across.members[m]
        if heading is not keys.TOTAL or not is_blank[:, c].all():
            prefix = [titles[column_measure[c]]] * (beside > 1)
            prefix += [] if isinstance(heading, str) else [across.label]
            own = codes[measure[lines, c], firsts[group[lines]]]
            shown = taken(pool, cell_at[lines, c])
            body.append(Column(headings[m], shown, formats, own, heading, ", ".join(prefix)))
    return Grid(
        len(lines),
        stub,
        body,
        spanner=across.label if beside == 1 else "",
        measure=titles[0] if stub[-1].name and beside == 1 else "",
        remarks=_remarks(table, int(zero_groups.sum()) * down),
        cut=int(wanted.sum()) - len(lines),
        unit_depth=table.gathered_by,
    )
