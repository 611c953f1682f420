"""What a table's `chart` shows: which subscript runs along, and what the series and panels are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.model import Member, NumberFormat, Subscript
from reportgen.tables import cells, keys
from reportgen.tables.table import Table

MOST_SERIES = 10
_MOST_PANELS = 8
_COLOURS = (
    *("#2f6690", "#e69f00", "#3a9d7a", "#c8553d", "#8064a2"),
    *("#56b4e9", "#8c6d4f", "#cc79a7", "#a3b535", "#7f8a96"),
)
MOST_BARS = 60
"""Beyond this, bars are too thin to see, and each series becomes the outline of its bars."""
FINEST_STACK = 500
_PEAKS = 366
_MOST_NARROW_POINTS = 24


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
    format: NumberFormat | None = None
    """That which the deck states for all of the series."""

    @property
    def is_wide(self) -> bool:
        """A series in time, or any long one, takes the page's width and can be zoomed."""
        return len(self.points) > _MOST_NARROW_POINTS or keys.timestamps(self.points) is not None

    @property
    def is_to_scale(self) -> bool:
        """Do numbers stand at their true distances? Bars do unless that would make them slivers."""
        if not keys.is_numeric(self.points):
            return False
        if self.kind == "line" or not 1 < len(self.points) <= MOST_BARS:
            return True
        steps = np.diff(np.array(self.points, float))
        return bool(steps.sum() <= MOST_BARS * steps.min())


def plots_of(table: Table) -> list[Plot]:
    """Points are the `across` subscript, or else the last. Other subscripts make the series.

    With no other subscript the columns are the series, in a panel for each unit. Otherwise each
    column has its own panel, and so has each member of a first subscript that has few.
    """
    table = table.drawn_as or table
    by_unit: dict[tuple[str, ...], dict[str, Floats]] = {}
    if table.chart:
        for title, column in table.columns.items():
            is_finite, style = np.isfinite(column.numbers), table.style(title)
            if (
                table.charted in (None, title)
                and is_finite.any()
                and not cells.is_text(column).any()
            ):
                form = style.format or NumberFormat(0)  # its $ or % is a unit too
                measures = by_unit.setdefault((style.unit, form.before, form.after), {})
                measures[style.heading(title)] = np.where(is_finite, column.numbers, np.nan)
    return [
        _ascending(plot)
        for measures in by_unit.values()
        for plot in _plots_in_one_unit(table, measures)
    ]


def _ascending(plot: Plot) -> Plot:
    """Numbers run up the axis, whatever their order in the table."""
    if not keys.is_numeric(plot.points):
        return plot
    order = np.argsort(np.array(plot.points, float), kind="stable")
    return plot._replace(
        points=[plot.points[point] for point in order.tolist()], heights=plot.heights[:, order]
    )


def _plots_in_one_unit(table: Table, measures: dict[str, Floats]) -> list[Plot]:
    assert table.chart is not None
    titles = list(measures)
    styles = {table.style(title).heading(title): table.style(title) for title in table.columns}
    forms = {styles[title].format for title in titles}
    shared_label = styles[titles[0]].unit or table.title
    shared_format = forms.pop() if len(forms) == 1 else None
    if not table.subscripts:
        heights = np.array([[numbers[0] for numbers in measures.values()]])
        plot = Plot(table.chart, "", "", shared_label, titles, "", [table.title], heights)
        return [plot._replace(format=shared_format)]

    names = [key.name for key in table.subscripts]
    headed = zip(table.subscripts, keys.headings(table.subscripts), strict=True)
    others = [key._replace(name=heading) for key, heading in headed]
    along = keys.compacted(others.pop(names.index(table.across) if table.across else -1))
    if not others:
        heights = np.full((len(measures), len(along.members)), np.nan)
        heights[:, along.codes] = list(measures.values())
        y_label = titles[0] if len(titles) == 1 else shared_label
        plot = Plot(table.chart, "", along.name, y_label, along.members, "", titles, heights)
        return [plot._replace(format=shared_format)]

    panels = {"": np.arange(table.size)}
    if len(others) > 1 and len((first := keys.compacted(others[0])).members) <= _MOST_PANELS:
        others = others[1:]
        panels = {
            f"{first.name} {member}": np.flatnonzero(first.codes == code)
            for code, member in enumerate(first.members)
        }
    return [
        _panel(table.chart, panel, title, numbers, lines, along, others)._replace(
            format=styles[title].format
        )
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


def thinned(plot: Plot, most_points: int) -> Plot:
    """Fewer points, all of them real: in each stretch, those where a series is highest or lowest.

    A stack keeps the extremes of its outline too.
    """
    size = len(plot.points)
    if size <= most_points:
        return plot
    curves = plot.heights
    if plot.kind == "stacked":
        outline = [np.fmax(curves, 0).sum(axis=0), np.fmin(curves, 0).sum(axis=0)]
        curves = np.vstack([curves, *outline])
    step = -(-size * 2 * len(curves) // most_points)
    stretches = np.pad(curves, [(0, 0), (0, -size % step)], "edge").reshape(len(curves), -1, step)
    extremes = [np.nan_to_num(sign * stretches, nan=-np.inf).argmax(axis=2) for sign in (1, -1)]
    kept = np.union1d(np.array(extremes) + np.arange(0, size, step), [0, size - 1])
    remark = f"Of every {step:,} points, the highest and the lowest are drawn."
    return plot._replace(
        points=[plot.points[point] for point in kept.tolist()],
        heights=plot.heights[:, kept],
        remarks=(*plot.remarks, remark),
    )


class Peaks(NamedTuple):
    name: str
    points: Ints
    heights: Floats


def peaks_of(plot: Plot) -> Peaks | None:
    """A line along the top of a stack so long that a lone peak is thinner than a pixel."""
    size = len(plot.points)
    if plot.kind != "stacked" or size <= FINEST_STACK:
        return None
    top, step = np.fmax(plot.heights, 0).sum(axis=0), -(-size // _PEAKS)
    stretches = np.pad(top, (0, -size % step), "edge").reshape(-1, step)
    points = stretches.argmax(axis=1) + np.arange(0, size, step)
    return Peaks(f"peak of every {step:,}", points, top[points])


def colours_of(plots: Sequence[Plot]) -> list[list[str]]:
    """A colour for each series of each panel, the same throughout where there are enough."""
    names = list(dict.fromkeys(name for plot in plots for name in plot.series))
    orders = [names if len(names) <= len(_COLOURS) else plot.series for plot in plots]
    return [
        [_COLOURS[order.index(name) % len(_COLOURS)] for name in plot.series]
        for plot, order in zip(plots, orders, strict=True)
    ]
