"""Charts that can be zoomed and read by pointing: what plotly.js is given to draw."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpsgen.arrays import Floats
from reportgen.layout import ticks, times
from reportgen.layout.plots import FINEST_STACK, MOST_BARS, Plot, peaks_of, thinned
from reportgen.tables import keys
from reportgen.tables.cells import NOISE

_MOST_POINTS = 40_000  # a year of quarter hours is whole
_LONGEST_TICK = 20


def library() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())


def figure(plot: Plot, colours: Sequence[str]) -> tuple[dict[str, Any], Sequence[str]]:
    """The chart as `zooming.js` takes it, and the remarks that go under it."""
    plot = thinned(plot, _MOST_POINTS)
    x: Sequence[object]
    if (clock := times.on_the_clock(plot.points)) is not None:
        axis, x = "date", clock.astype(np.int64).tolist()
    elif plot.is_to_scale:
        axis, x = "linear", list(plot.points)
    else:
        axis, x = "category", [_plain(str(point)) for point in plot.points]
    timestamps = keys.timestamps(plot.points)
    form = plot.format
    digits = ",.6~r"
    if form is not None:
        digits = f"{',' * form.thousands}.{form.decimals}f"
    scale = 100 if form is not None and form.is_percent else 1
    chart = {
        "kind": plot.kind,
        "few": len(x) <= MOST_BARS,
        "axis": axis,
        "precision": times.precision(timestamps) if timestamps else "",
        "x": x,
        "xLabel": _plain(plot.x_label),
        "yLabel": _plain(plot.y_label),
        "digits": digits,
        "before": _plain(form.before) if form else "",
        "after": _plain(form.after) if form else "",
        "series": [
            {"name": _plain(name), "colour": colour, "y": _listed(scale * heights)}
            for name, colour, heights in zip(plot.series, colours, plot.heights, strict=True)
        ],
    }
    if axis == "category":
        names = ticks.shortened(list(map(str, plot.points)), _LONGEST_TICK)
        chart["ticks"] = list(map(_plain, names))
    if peaks := peaks_of(plot):
        at, heights = [x[point] for point in peaks.points.tolist()], _listed(scale * peaks.heights)
        chart["peaks"] = {"name": peaks.name, "x": at, "y": heights, "from": FINEST_STACK}
    return chart, plot.remarks


def _plain(text: str) -> str:
    """plotly.js reads tags and `%{...}` in its labels."""
    return html.escape(text, quote=False).replace("{", "&#123;")


def _listed(heights: Floats) -> list[float | None]:
    cleaned = np.where(np.abs(heights) < NOISE, 0, heights).tolist()
    return [float(f"{height:.12g}") if height == height else None for height in cleaned]
