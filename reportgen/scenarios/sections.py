"""The tables of a comparison, in the order that they are read: from totals down to entries."""

from collections.abc import Mapping
from dataclasses import replace

from reportgen.report import Report
from reportgen.scenarios.charts import Swept, charted
from reportgen.scenarios.differences import differences, lines_by_case, stacked
from reportgen.scenarios.largest import Difference, largest_first, largest_in, largest_table
from reportgen.scenarios.measures import decision_columns, dual_columns, unit_positions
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
        entries += (count := len(lines_by_case(table)[1]))
        if count > _LONG and (decisions or duals) and not table.gathered_by:
            table = largest_first(table, (decisions or duals)[0], origin)
            table = replace(table, note=f"The largest differences come first. {table.note}".strip())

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
                drawn = charted(whole, decisions[0], swept)
                briefs.append(replace(table, chart=drawn.chart, drawn_as=drawn.drawn_as))
                continue
        is_of_duals = not decisions and bool(dual_columns(whole) or own.automatic)
        details["duals" if is_of_duals else "decisions"].append(table)

    tables = briefs
    if entries > _SEEN_AT_ONCE:
        tables += [largest_table(kind, found, base) for kind, found in largest.items() if found]
    return [*tables, *details["decisions"], *details["duals"]], same
