"""The totals that a deck asks for, as further lines of a table that is about to be laid out."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.model import Cells, Subscript
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, selected


def totalled(table: Table) -> set[str]:
    """The subscripts that some column is added up over."""
    return {name for style in table.styles.values() for name in style.totals}


def is_total(key: Subscript) -> Bools:
    has_total = len(key.members) and key.members[-1] is keys.TOTAL
    return np.asarray(key.codes == (len(key.members) - 1 if has_total else len(key.members)))


def with_totals(table: Table, labels: Collection[str]) -> Table:
    """`labels` are keys that only describe the subscript before them, such as a unit's owner."""
    if not table.size or not (wanted := totalled(table)):
        return table
    table = replace(table, subscripts=tuple(map(keys.compacted, table.subscripts)), zeros=None)
    for position in reversed(range(len(table.subscripts))):
        if table.subscripts[position].name in wanted:
            table = _with_total_over(table, position, labels)
    return table


def _with_total_over(table: Table, position: int, labels: Collection[str]) -> Table:
    """A total follows the lines that share the subscripts before the one that it runs over."""
    leading, (over, *rest) = table.subscripts[:position], table.subscripts[position:]
    trailing = [key for key in rest if key.name not in labels]
    groups, firsts = keys.grouped([*leading, *trailing], table.size)
    blocks = keys.grouped(leading, table.size)[0]

    def extended(key: Subscript, codes: Ints | int) -> Subscript:
        return key._replace(codes=np.append(key.codes, np.broadcast_to(codes, len(firsts))))

    subscripts = (
        *(extended(key, key.codes[firsts]) for key in leading),
        extended(over, len(over.members))._replace(members=[*over.members, keys.TOTAL]),
        *(extended(key, keys.ABSENT if key.name in labels else key.codes[firsts]) for key in rest),
    )
    columns = {}
    for title, column in table.columns.items():
        wanted = over.name in table.style(title).totals
        sums = _sums(column, groups, len(firsts)) if wanted else cells.blanks(len(firsts))
        columns[title] = cells.joined([column, sums])
    totals = np.lexsort([*(key.codes[firsts] for key in reversed(trailing)), blocks[firsts]])
    lines = np.append(np.arange(table.size), table.size + totals)
    order = np.argsort(np.append(blocks, blocks[firsts[totals]]), kind="stable")
    return selected(replace(table, subscripts=subscripts, columns=columns), lines[order])


def _sums(column: Cells, groups: Ints, size: int) -> Cells:
    """Blank where a group has no number."""
    counts = ~(np.isnan(column.numbers) | cells.is_text(column))
    sums = np.bincount(groups[counts], column.numbers[counts], size)
    return Cells(np.where(np.bincount(groups[counts], minlength=size) > 0, sums, np.nan))
