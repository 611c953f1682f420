"""What differs between the cases' versions of one table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Ints, stable_order
from mpsgen.model import Subscript
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, in_reading_order, made_distinct, selected


def differences(whole: Table) -> Table | None:
    """The lines and columns of a `stacked` table that differ. None if nothing does."""
    groups, line_at = lines_by_case(whole)
    varying = {title: cells.varies(column, line_at) for title, column in whole.columns.items()}
    differs = np.logical_or.reduce(list(varying.values()))
    if not differs.any():
        return None
    # Text that never varies, such as a unit's name, stays to say what a line is about.
    columns = {
        title: column
        for title, column in whole.columns.items()
        if cells.is_text(column).all() or varying[title].any()
    }
    lines = np.flatnonzero(differs[groups])
    # A total of only the lines that differ would mislead.
    styles = {title: style._replace(totals=()) for title, style in whole.styles.items()}
    table = selected(
        replace(whole, columns=columns, styles=styles), lines[stable_order(groups[lines])]
    )
    # Lines that the first case lacks would otherwise trail behind, away from their groups.
    return in_reading_order(table) if (line_at[:, 0] < 0).any() else table


def lines_by_case(whole: Table) -> tuple[Ints, Ints]:
    """Each line's entry, and for each entry its line in each case: -1 where the case lacks it."""
    *subscripts, case = whole.subscripts
    groups, firsts = keys.grouped(subscripts, whole.size)
    line_at = np.full((len(firsts), len(case.members)), -1)
    line_at[groups, case.codes] = np.arange(whole.size)
    return groups, line_at


def stacked(versions: Mapping[str, Table | None]) -> Table:
    """Every version end to end, with the case as a last subscript, which runs across."""
    tables = [table for table in versions.values() if table is not None]
    first = tables[0]
    subscripts = [
        keys.joined(key.name, [table.subscripts[s] for table in tables], key.label)
        for s, key in enumerate(first.subscripts)
    ]
    sizes = [0 if table is None else table.size for table in versions.values()]
    name = made_distinct([*first.fields(), "scenario"])[-1]
    case = Subscript(name, list(versions), np.repeat(np.arange(len(sizes)), sizes))
    columns = {
        title: cells.joined([t.columns.get(title) or cells.blanks(t.size) for t in tables])
        for title in dict.fromkeys(title for table in tables for title in table.columns)
    }
    return Table(
        first.title,
        sum(sizes),
        (*subscripts, case),
        columns,
        across=name,
        automatic=True,
        gathered_by=first.gathered_by,
        differences_only=True,
        styles=first.styles,
        note=first.note if all(table.note == first.note for table in tables) else "",
        dual_columns=first.dual_columns,
        mean_columns=first.mean_columns,
    )
