"""What a compared table's columns and subscripts stand for."""

from dataclasses import replace

import numpy as np

from reportgen.building.measures import (
    ACTIVITY,
    DUAL,
    DUALS_NOTE,
    REDUCED_COST,
    REDUCED_COSTS_NOTE,
    SLACK,
    VALUE,
)
from reportgen.tables import cells, keys
from reportgen.tables.table import Table

MOST_UNITS = 50
"""A lone subscript with more members than this is added up, and not shown member by member."""


def numeric_columns(table: Table) -> list[str]:
    return [
        title
        for title, column in table.columns.items()
        if not cells.is_text(column).any() and np.isfinite(column.numbers).any()
    ]


def dual_columns(table: Table) -> list[str]:
    named = {DUAL, REDUCED_COST, *table.dual_columns}
    return [title for title in numeric_columns(table) if title in named]


def decision_columns(table: Table) -> list[str]:
    """The variables' values, and what a report computes from them. Not what rows make of them."""
    if {ACTIVITY, SLACK} <= table.columns.keys() and VALUE not in table.columns:
        return []
    duals = dual_columns(table)
    return [title for title in numeric_columns(table) if title not in duals]


def split_by_kind(table: Table) -> tuple[Table, Table]:
    """The table without its duals, and a table of those alone. Each keeps the columns of text."""
    duals, numeric = dual_columns(table), numeric_columns(table)
    note = table.note.removesuffix(DUALS_NOTE).removesuffix(REDUCED_COSTS_NOTE).strip()
    rest = {title: column for title, column in table.columns.items() if title not in duals}
    own = {title: c for title, c in table.columns.items() if title in duals or title not in numeric}
    kind = "reduced costs" if duals == [REDUCED_COST] else "duals"
    return (
        replace(table, columns=rest, note=note),
        replace(table, columns=own, title=f"{table.title}: {kind}"),
    )


def unit_positions(whole: Table, across: str | None) -> list[int]:
    """Which subscripts of a stacked table name a unit: the first that is not time, as a rule.

    `across` is the subscript that runs across in each case's own report.
    """
    *subscripts, _ = whole.subscripts
    if whole.gathered_by:
        return list(range(whole.gathered_by + 1))
    telling = [s for s, key in enumerate(subscripts) if len(key.members) > 1]
    if len(telling) == 1:
        return telling if len(subscripts[telling[0]].members) <= MOST_UNITS else []
    timeless = [s for s in telling if keys.timestamps(subscripts[s].members[:1]) is None]
    # Numbers are more often periods than units, and a set of thousands more often hours.
    return sorted(
        timeless,
        key=lambda s: (
            subscripts[s].name == across,
            keys.is_numeric(subscripts[s].members),
            len(subscripts[s].members) > MOST_UNITS,
        ),
    )[:1]
