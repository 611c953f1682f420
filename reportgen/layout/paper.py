"""A table on paper: a wide one goes on below, and a long one is summarised or left out."""

from collections.abc import Sequence

import numpy as np

from mpsgen.model import Cells, Subscript
from reportgen.tables import cells, keys
from reportgen.tables.table import Table

CHARACTERS_ACROSS = 100
"""Digits of 8 pt that fit between the margins of A4 or Letter, in the widest common font."""
PADDING = 2
_MOST_SHEETS = 20
_LINES_ON_A_SHEET = 52
_MOST_SUMMARY_LINES = 40
_MOST_KEPT_ACROSS = 12


def parts_across(key_width: int, widths: Sequence[int]) -> list[range]:
    """Runs of columns, each of which fits the paper beside the keys."""
    starts, used = [0], key_width
    for number, width in enumerate(widths):
        if used + width + PADDING > CHARACTERS_ACROSS and number > starts[-1]:
            starts.append(number)
            used = key_width
        used += width + PADDING
    return list(map(range, starts, [*starts[1:], len(widths)]))


def shortened(whole: Sequence[int], brief: Sequence[int]) -> list[bool]:
    """Which sections print in brief, given the lines that each takes whole and in brief.

    The list ends where the paper does. The first half of the paper goes to whole sections, and a
    later one is whole only if that leaves room for all the rest in brief.
    """
    room = _MOST_SHEETS * _LINES_ON_A_SHEET
    used, rest = 0, sum(brief)
    are_brief: list[bool] = []
    for long, short in zip(whole, brief, strict=True):
        if used >= room:
            break
        rest -= short
        are_brief.append(short < long and used + long > max(room // 2, room - rest))
        used += short if are_brief[-1] else long
    return are_brief


def summary_of(table: Table) -> Table | None:
    """Each measure's lowest, mean and highest over the longest subscripts, zeros included.

    Its title names those subscripts. None if the table has no numbers.
    """
    measures = {}
    for title, column in table.columns.items():
        counted = np.isfinite(column.numbers) & ~cells.is_text(column)
        if counted.any():
            measures[table.style(title).heading(title)] = (column.numbers, counted)
    kept, over = _split(table, _MOST_SUMMARY_LINES // max(len(measures), 1))
    if not measures or not over:
        return None
    groups, firsts = keys.grouped(kept, table.size)
    figures = np.full((3, len(firsts), len(measures)), np.nan)
    for m, (numbers, counted) in enumerate(measures.values()):
        where, values = groups[counted], numbers[counted]
        np.fmin.at(figures[0, :, m], where, values)
        np.fmax.at(figures[2, :, m], where, values)
        counts = np.bincount(where, minlength=len(firsts))
        sums = np.bincount(where, values, len(firsts))
        np.divide(sums, counts, out=figures[1, :, m], where=counts > 0)
    group, measure = np.nonzero(~np.isnan(figures[0]))
    stub = [keys.taken(key, firsts[group]) for key in kept]
    stub.append(Subscript("measure", list(measures), measure))
    names = ("lowest", "mean", "highest")
    columns = {name: Cells(figures[n, group, measure]) for n, name in enumerate(names)}
    return Table(", ".join(over), len(group), tuple(stub), columns)


def _split(table: Table, most_groups: int) -> tuple[list[Subscript], list[str]]:
    """The subscripts that a summary keeps, and the headings of those that it runs over."""
    headings = keys.headings(table.subscripts)
    kept = dict(enumerate(map(keys.compacted, table.subscripts)))
    # Different families, or different cases, are never mixed in one figure.
    free = [
        position
        for position, key in kept.items()
        if not (table.gathered_by and position == table.gathered_by)
        and not (
            key.name == table.across
            and (table.differences_only or len(key.members) <= _MOST_KEPT_ACROSS)
        )
    ]
    over = []
    for position in sorted(free, key=lambda position: -len(kept[position].members)):
        del kept[position]
        over.append(headings[position])
        if len(keys.grouped(list(kept.values()), table.size)[1]) <= most_groups:
            break
    return list(kept.values()), over
