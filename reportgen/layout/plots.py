"""What a table's `chart` shows: which subscript runs along, and what the series and panels are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Member, Subscript
from reportgen.tables import cells, keys
from reportgen.tables.table import Table

MOST_SERIES = 10
_MOST_PANELS = 8
_MOST_POINTS = 1000


class Plot(NamedTuple):
    """One panel. `heights[s, p]` is series `s` at point `p`, NaN where it has no value."""

    kind: str
    title: str
    x_label: str
    y_label: str
    points: Sequence[Member]
    legend_title: str
    series: Sequence[str]
    heights: Floats
    remarks: tuple[str, ...] = ()


def plots_of(table: Table) -> list[Plot]:
    """Points are the `across` subscript, or else the last. Other subscripts make the series.

    With no other subscript the columns are the series. Otherwise each column has its own panel,
    as their units may differ, and so has each member of a first subscript that has few.
    """
    measures = {
        title: np.where(np.isfinite(column.numbers), column.numbers, np.nan)
        for title, column in table.columns.items()
        if table.charted in (None, title)
        and not cells.is_text(column).any()
        and np.isfinite(column.numbers).any()
    }
    if not table.chart or not measures:
        return []
    titles = list(measures)
    if not table.subscripts:
        heights = np.array([[numbers[0] for numbers in measures.values()]])
        return [Plot(table.chart, "", "", table.title, titles, "", [table.title], heights)]

    names = [key.name for key in table.subscripts]
    headed = zip(table.subscripts, keys.headings(table.subscripts), strict=True)
    others = [key._replace(name=heading) for key, heading in headed]
    along = keys.compacted(others.pop(names.index(table.across) if table.across else -1))
    if not others:
        heights = np.full((len(measures), len(along.members)), np.nan)
        heights[:, along.codes] = list(measures.values())
        y_label = titles[0] if len(titles) == 1 else table.title
        plot = Plot(table.chart, "", along.name, y_label, along.members, "", titles, heights)
        return [_thinned(plot)]

    panels = {"": np.arange(table.size)}
    if len(others) > 1 and len((first := keys.compacted(others[0])).members) <= _MOST_PANELS:
        others = others[1:]
        panels = {
            f"{first.name} {member}": np.flatnonzero(first.codes == code)
            for code, member in enumerate(first.members)
        }
    return [
        _thinned(_panel(table.chart, panel, title, numbers, lines, along, others))
        for title, numbers in measures.items()
        for panel, lines in panels.items()
    ]


def _panel(
    kind: str,
    title: str,
    measure: str,
    numbers: Floats,
    lines: Ints,
    along: Subscript,
    others: Sequence[Subscript],
) -> Plot:
    others = [keys.taken(key, lines) for key in others]
    numbers, points = numbers[lines], along.codes[lines]
    groups, firsts = keys.grouped(others, len(lines))
    kept = np.arange(len(firsts))
    if len(firsts) > MOST_SERIES:
        sizes = np.bincount(groups, np.abs(np.nan_to_num(numbers)))
        kept = np.sort(np.argsort(-sizes, kind="stable")[: MOST_SERIES - (kind == "stacked")])
    series = [", ".join(str(key.members[key.codes[f]]) for key in others) for f in firsts[kept]]
    series_of = np.full(len(firsts), -1)
    series_of[kept] = np.arange(len(kept))
    drawn = series_of[groups] >= 0
    heights = np.full((len(kept), len(along.members)), np.nan)
    heights[series_of[groups[drawn]], points[drawn]] = numbers[drawn]

    remarks: tuple[str, ...] = ()
    if len(kept) < len(firsts) and kind == "stacked":
        rest = np.bincount(points[~drawn], np.nan_to_num(numbers[~drawn]), len(along.members))
        heights = np.vstack([heights, rest])
        series.append(f"{len(firsts) - len(kept):,} others")
    elif len(kept) < len(firsts):
        remarks = (f"The {len(kept)} largest of {len(firsts):,} series.",)
    legend_title = ", ".join(key.name for key in others)
    return Plot(
        kind, title, along.name, measure, along.members, legend_title, series, heights, remarks
    )


def _thinned(plot: Plot) -> Plot:
    """Average neighbouring points where there are more than a picture can show."""
    step = -(-len(plot.points) // _MOST_POINTS)
    if step == 1:
        return plot
    starts = np.arange(0, len(plot.points), step)
    counts = np.add.reduceat(~np.isnan(plot.heights), starts, axis=1, dtype=np.int64)
    sums = np.add.reduceat(np.nan_to_num(plot.heights), starts, axis=1)
    return plot._replace(
        points=plot.points[::step],
        heights=np.where(counts > 0, sums / np.maximum(counts, 1), np.nan),
        remarks=(*plot.remarks, f"Each point is the mean of {step:,} in the table."),
    )
