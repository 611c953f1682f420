"""The tables of a comparison, in the order that they are read: totals, decisions, then duals."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpsgen.model import Cells
from reportgen.report import Report
from reportgen.scenarios.charts import Swept, charted
from reportgen.scenarios.differences import differences, lines_by_case, stacked
from reportgen.scenarios.largest import Difference, largest_first, largest_in, largest_table
from reportgen.scenarios.measures import (
    decision_columns,
    dual_columns,
    split_by_kind,
    unit_positions,
)
from reportgen.scenarios.totals import totals_by_unit
from reportgen.tables.rekeying import keyed_alike
from reportgen.tables.table import Table

_MOST_TOTALS = 8
"""A model of sixty families would otherwise bury its largest differences."""
_SEEN_AT_ONCE = 20
"""So few differing entries need no table of the largest."""
_LONG = 50


def compared_tables(
    reports: Mapping[str, Report], base: str, swept: Swept
) -> tuple[list[Table], list[str]]:
    """The tables, and the titles of those that are the same in every case."""
    origin, entries, same = list(reports).index(base), 0, []
    briefs: list[Table] = []
    details: dict[str, list[Table]] = {"decisions": [], "duals": []}
    largest: dict[str, list[Difference]] = {"decisions": [], "duals": []}
    for title in dict.fromkeys(title for report in reports.values() for title in report):
        versions = keyed_alike({name: report.get(title) for name, report in reports.items()})
        own = next(table for table in versions.values() if table is not None)
        whole = stacked(versions)
        if (table := differences(whole)) is None:
            same.append(title)
            continue
        units = unit_positions(whole, own.across)
        decisions, duals = (
            [column for column in of_kind(whole) if column in table.columns]
            for of_kind in (decision_columns, dual_columns)
        )
        largest["decisions"] += largest_in(table, decisions, units, origin)
        largest["duals"] += largest_in(table, duals, units, origin)
        entries += len(lines_by_case(table)[1])
        table = _ordered(table, decisions or duals, origin)
        if decisions and dual_columns(whole):
            whole, of_duals = split_by_kind(whole)
            if part := differences(whole):
                table = replace(table, read_as=_ordered(part, decisions, origin))
            if duals and (part := differences(of_duals)):
                details["duals"].append(_ordered(part, duals, origin))

        # The duals of a family of rows are seldom worth a mean, but a deck's own prices are.
        wanted = decisions or ([] if own.automatic else duals)
        is_by_unit = all(
            s in units or len(k.members) < 2 for s, k in enumerate(whole.subscripts[:-1])
        )
        if wanted and len(briefs) < _MOST_TOTALS:
            if brief := totals_by_unit(whole, units, wanted):
                briefs.append(charted(brief, next(iter(brief.columns)), swept))
            elif is_by_unit and decisions:
                # It is by unit as it stands. Its chart shows the units that stay put too.
                if swept or not _is_yes_or_no(whole.columns[decisions[0]]):
                    drawn = charted(whole, decisions[0], swept)
                    table = replace(table, chart=drawn.chart, drawn_as=drawn.drawn_as)
                briefs.append(table)
                continue
        is_of_duals = not decisions and bool(dual_columns(whole) or own.automatic)
        details["duals" if is_of_duals else "decisions"].append(table)

    tables = briefs
    for kind, found in largest.items():
        if found and entries > _SEEN_AT_ONCE:
            tables.append(largest_table(kind, found, base))
        tables += details[kind]
    return tables, same


def _is_yes_or_no(column: Cells) -> bool:
    """Bars that are all of one length say less than their table does."""
    return bool(np.isin(np.nan_to_num(column.numbers).round(6), (0, 1)).all())


def _ordered(table: Table, columns: Sequence[str], origin: int) -> Table:
    """A long table starts with the largest differences in the first of these columns."""
    if not columns or table.gathered_by or len(lines_by_case(table)[1]) <= _LONG:
        return table
    table = largest_first(table, columns[0], origin)
    return replace(table, note=f"The largest differences come first. {table.note}".strip())
